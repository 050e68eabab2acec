// Package expectation reads and writes the comments by which a query acknowledges a diagnostic.
// They are comments so that the file stays portable.
package expectation

import (
	"slices"
	"strings"

	"neojoin/internal/source"
)

const prefix = "// expect:"

// codes are those of the findings that may well be deliberate.
var codes = []source.Code{"overlap", "join-maybe-not-one-on-one", "cross-product"}

func mayBeExpected(d source.Diagnostic) bool {
	return d.Severity != source.Error && slices.Contains(codes, d.Code)
}

// IsMet reports whether a comment names the code of a diagnostic: on its line, or among the comments right above.
func IsMet(file *source.File, d source.Diagnostic) bool {
	if file == nil || !mayBeExpected(d) {
		return false
	}
	for line := d.Location.Start.Line; line >= 1; line-- {
		text := strings.TrimSpace(file.Line(line))
		if line < d.Location.Start.Line && !strings.HasPrefix(text, "//") {
			break
		} else if _, named, found := strings.Cut(text, prefix); found && slices.Contains(strings.Fields(strings.ReplaceAll(named, ",", " ")), string(d.Code)) {
			return true
		}
	}
	return false
}

// Fix returns the one that acknowledges a diagnostic, if it can be.
func Fix(file *source.File, d source.Diagnostic) (source.Fix, bool) {
	text := file.Line(d.Location.Start.Line)
	at := file.Offset(source.Position{Line: d.Location.Start.Line, Column: 1}, source.Bytes)
	comment := text[:len(text)-len(strings.TrimLeft(text, " \t"))] + prefix + " " + string(d.Code) + "\n"
	title := map[bool]string{true: "Acknowledge the overlap", false: "Acknowledge the join"}[d.Code == "overlap"]
	return source.Fix{Title: title, Edits: []source.Edit{{Span: source.Span{Start: at, End: at}, Text: comment}}}, mayBeExpected(d)
}
