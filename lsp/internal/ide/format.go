package ide

import (
	"strings"

	"neojoin/grammar"
	"neojoin/internal/source"
)

// Format returns the edits that give a file the standard layout, and none if it has a syntax error.
// Each replaces one run of white space, so that the editor's cursors and marks stay with their words.
func Format(file *source.File) (edits []source.Edit) {
	formatted, err := grammar.Format(file)
	if err != nil {
		return nil
	}
	before, after := file.Text, formatted
	for {
		start := len(file.Text) - len(before)
		old, space := cutSpace(&before), cutSpace(&after)
		if old != space {
			edits = append(edits, source.Edit{Span: source.Span{Start: start, End: start + len(old)}, Text: space})
		}
		switch {
		case before == "" && after == "":
			return edits
		case before == "" || after == "" || before[0] != after[0]: // a kind of space that only the formatter knows
			return []source.Edit{{Span: source.Span{End: len(file.Text)}, Text: formatted}}
		}
		before, after = before[1:], after[1:]
	}
}

// cutSpace takes the white space off the start of a text, and returns it.
func cutSpace(text *string) (space string) {
	rest := strings.TrimLeft(*text, whiteSpace)
	space, *text = (*text)[:len(*text)-len(rest)], rest
	return space
}
