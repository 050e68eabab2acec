package source

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// Severity grades a diagnostic. The values are those of the Language Server Protocol.
type Severity int

// The severities, gravest first.
const (
	Error Severity = iota + 1
	Warning
	Information
	Hint
)

func (s Severity) String() string {
	return [...]string{"", "error", "warning", "information", "hint"}[s]
}

// A Code names a kind of diagnostic. Codes are stable and in kebab-case.
type Code string

// A Diagnostic is a message about a place in a query, a model or a configuration file.
type Diagnostic struct {
	Location Location
	Severity Severity
	Code     Code
	Message  string
	Related  []Related
	Fixes    []Fix
}

// Related is another place that explains a diagnostic.
type Related struct {
	Location Location
	Message  string
}

// A Fix is a change to the diagnostic's own file that resolves it.
type Fix struct {
	Title string
	Edits []Edit
}

// An Edit replaces a span with new text.
type Edit struct {
	Span Span
	Text string
}

// Diagnosticf returns a diagnostic at l with a formatted message.
func (l Location) Diagnosticf(severity Severity, code Code, format string, args ...any) Diagnostic {
	return Diagnostic{Location: l, Severity: severity, Code: code, Message: fmt.Sprintf(format, args...)}
}

func (d Diagnostic) String() string {
	return fmt.Sprintf("%s: %s: %s [%s]", d.Location, d.Severity, d.Message, d.Code)
}

// HasErrors reports whether any of the diagnostics is an error.
func HasErrors(diagnostics []Diagnostic) bool {
	return slices.ContainsFunc(diagnostics, func(d Diagnostic) bool { return d.Severity == Error })
}

// Sort orders diagnostics by file and position.
func Sort(diagnostics []Diagnostic) {
	slices.SortStableFunc(diagnostics, func(a, b Diagnostic) int {
		return cmp.Or(
			cmp.Compare(a.Location.Path, b.Location.Path),
			cmp.Compare(a.Location.Start.Line, b.Location.Start.Line),
			cmp.Compare(a.Location.Start.Column, b.Location.Start.Column))
	})
}

// Apply returns text with the edits made. They must not overlap.
func Apply(text string, edits []Edit) string {
	edits = slices.Clone(edits)
	slices.SortStableFunc(edits, func(a, b Edit) int {
		return cmp.Or(cmp.Compare(a.Span.Start, b.Span.Start), cmp.Compare(a.Span.End, b.Span.End))
	})
	var result strings.Builder
	done := 0
	for _, edit := range edits {
		result.WriteString(text[done:edit.Span.Start])
		result.WriteString(edit.Text)
		done = edit.Span.End
	}
	return result.String() + text[done:]
}
