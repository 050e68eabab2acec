package session

import (
	"slices"
	"unicode/utf8"

	"neojoin/internal/pipeline/workspace"
	"neojoin/internal/source"
)

// provisional returns the diagnostics to show while a model step runs: the
// static ones, and what the last run said about text that is still there.
// Without those, a join's verdict would flicker at each keystroke.
func provisional(now *workspace.Analysis, last *workspace.Evaluation) []source.Diagnostic {
	if last == nil || source.HasErrors(now.Diagnostics) {
		return now.Diagnostics
	}
	move := mover{last.Analysis.File, now.File, difference(last.Analysis.File.Text, now.File.Text)}
	static, final := move.all(last.Analysis.Diagnostics), move.all(last.CheckDiagnostics())
	overruled := without(static, final)
	diagnostics := without(now.Diagnostics, overruled)
	diagnostics = append(diagnostics, without(without(final, static), diagnostics)...)
	source.Sort(diagnostics)
	return diagnostics
}

// without returns the diagnostics of all that say nothing that one of some says.
func without(all, some []source.Diagnostic) []source.Diagnostic {
	type key struct {
		at       source.Location
		severity source.Severity
		message  string
	}
	said := map[key]bool{}
	for _, d := range some {
		said[key{d.Location, d.Severity, d.Message}] = true
	}
	return slices.DeleteFunc(slices.Clone(all), func(d source.Diagnostic) bool { return said[key{d.Location, d.Severity, d.Message}] })
}

// A mover carries locations across an edit.
type mover struct {
	before, after *source.File
	edit          source.Edit
}

// all moves the query's own diagnostics. It drops those that the edit touches, and all fixes.
func (m mover) all(diagnostics []source.Diagnostic) (moved []source.Diagnostic) {
	for _, d := range diagnostics {
		if d.Location.Path != m.before.Path || !m.move(&d.Location) {
			continue
		}
		related := d.Related
		d.Related, d.Fixes = nil, nil
		for _, r := range related {
			if m.move(&r.Location) {
				d.Related = append(d.Related, r)
			}
		}
		moved = append(moved, d)
	}
	return moved
}

func (m mover) move(l *source.Location) bool {
	if l.Path != m.before.Path || l.Start.Line == 0 {
		return true
	}
	span, edited := m.before.Span(*l), m.edit.Span
	if span.Start < edited.End {
		return span.End <= edited.Start
	}
	shift := len(m.after.Text) - len(m.before.Text)
	*l = m.after.Location(source.Span{Start: span.Start + shift, End: span.End + shift})
	return true
}

// difference returns one edit from before to after that spares their common start and end.
func difference(before, after string) source.Edit {
	start, tail := 0, 0
	for start < min(len(before), len(after)) && before[start] == after[start] {
		start++
	}
	for !isBoundary(before, start) {
		start--
	}
	for tail < min(len(before), len(after))-start && before[len(before)-1-tail] == after[len(after)-1-tail] {
		tail++
	}
	for !isBoundary(before, len(before)-tail) {
		tail--
	}
	return source.Edit{Span: source.Span{Start: start, End: len(before) - tail}, Text: after[start : len(after)-tail]}
}

// isBoundary reports whether an editor can name offset: not inside a character or a CRLF.
func isBoundary(text string, offset int) bool {
	return offset == 0 || offset == len(text) || utf8.RuneStart(text[offset]) && text[offset-1:offset+1] != "\r\n"
}
