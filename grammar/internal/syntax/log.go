package syntax

import (
	"cmp"
	"fmt"
	"slices"

	"neojoin/internal/source"
)

// A problem is an error whose line and column are not yet worked out.
type problem struct {
	span    source.Span
	code    source.Code
	message string
	fixes   []source.Fix
}

// An errorLog collects the errors of all steps.
type errorLog struct {
	file      *source.File
	problems  []problem
	faults    []int // where the text is broken, whether reported or not
	oddQuotes bool  // a string is never closed
	mutedFrom int   // what follows a comment that is never closed may well be prose
}

func newErrorLog(file *source.File) *errorLog {
	return &errorLog{file: file, mutedFrom: len(file.Text) + 1}
}

// fault notes broken text at offset without a word to the user.
func (l *errorLog) fault(offset int) { l.faults = append(l.faults, offset) }

func (l *errorLog) add(p problem) {
	if p.span.Start < l.mutedFrom {
		l.problems = append(l.problems, p)
	}
}

func (l *errorLog) errorf(span source.Span, code source.Code, format string, args ...any) {
	l.fault(span.Start)
	l.add(problem{span: span, code: code, message: fmt.Sprintf(format, args...)})
}

// replace returns the fix that puts text in the place of span.
func replace(title string, span source.Span, text string) []source.Fix {
	return []source.Fix{{Title: title, Edits: []source.Edit{{Span: span, Text: text}}}}
}

// diagnostics returns the first error at each place, up to the limit.
func (l *errorLog) diagnostics() []source.Diagnostic {
	slices.SortStableFunc(l.problems, func(a, b problem) int { return cmp.Compare(a.span.Start, b.span.Start) })
	problems := slices.CompactFunc(l.problems, func(a, b problem) bool { return a.span == b.span && a.code == b.code })
	if len(problems) > MaxErrors {
		problems = append(problems[:MaxErrors], problem{
			span: problems[MaxErrors].span, code: codeSyntaxLimit,
			message: fmt.Sprintf("more syntax errors follow; the limit for one file is %d", MaxErrors),
		})
	}
	var diagnostics []source.Diagnostic
	for _, p := range problems {
		diagnostics = append(diagnostics, source.Diagnostic{
			Location: l.file.Location(p.span), Severity: source.Error, Code: p.code, Message: p.message, Fixes: p.fixes,
		})
	}
	return diagnostics
}
