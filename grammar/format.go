package grammar

import (
	"fmt"
	"slices"

	"neojoin/grammar/internal/format"
	"neojoin/grammar/internal/syntax"
	"neojoin/internal/source"
)

// Format returns the text of a file in the standard layout. It changes only
// white space, keeps the line breaks within expressions, and ends lines with
// CRLF if the file has any. A file with a syntax error gives its own text and an error.
func Format(file *source.File) (string, error) {
	before := syntax.Parse(file)
	if len(before.Errors) > 0 {
		first := before.Errors[0]
		return file.Text, fmt.Errorf("%s: cannot format text with a syntax error: %s", first.Location, first.Message)
	}
	text := format.Print(file.Text, before)
	if len(text) > syntax.MaxSize {
		return file.Text, fmt.Errorf("%s: cannot format: the result would exceed the limit of %d MiB", file.Path, syntax.MaxSize>>20)
	}
	// Equal tokens make equal trees. This guards the user's file against a fault of ours.
	same := func(a, b syntax.Token) bool { return a.Kind == b.Kind && a.Text == b.Text }
	if after := syntax.Scan(source.NewFile(file.Path, text)); !slices.EqualFunc(before.Tokens, after.Tokens, same) {
		return file.Text, fmt.Errorf("%s: cannot format without changing the meaning", file.Path)
	}
	return text, nil
}
