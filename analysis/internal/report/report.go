// Package report collects the diagnostics of one query file.
package report

import (
	"fmt"
	"sort"
	"strings"

	"neojoin/grammar"
	"neojoin/internal/base/suggest"
	"neojoin/internal/source"
)

// A Log holds the diagnostics so far.
type Log struct {
	File    *source.File
	entries []*Entry
	muted   []source.Span
}

// An Entry is a diagnostic that can still be added to. Its methods return it, to be chained.
type Entry struct {
	source.Diagnostic
	file *source.File
}

// Add records a finished diagnostic.
func (l *Log) Add(d source.Diagnostic) { l.add(d) }

func (l *Log) add(d source.Diagnostic) *Entry {
	e := &Entry{d, l.File}
	l.entries = append(l.entries, e)
	return e
}

// Errorf records an error.
func (l *Log) Errorf(at source.Span, code source.Code, format string, args ...any) *Entry {
	return l.add(l.File.Location(at).Diagnosticf(source.Error, code, format, args...))
}

// Warnf records a warning.
func (l *Log) Warnf(at source.Span, code source.Code, format string, args ...any) *Entry {
	return l.add(l.File.Location(at).Diagnosticf(source.Warning, code, format, args...))
}

// Infof records something that is worth knowing, and no fault.
func (l *Log) Infof(at source.Span, code source.Code, format string, args ...any) *Entry {
	return l.add(l.File.Location(at).Diagnosticf(source.Information, code, format, args...))
}

// maxHelped bounds the diagnostics that are worth a search for suggestions and fixes.
const maxHelped = 200

// Flooded reports whether there are so many diagnostics that further ones should be kept cheap.
func (l *Log) Flooded() bool { return len(l.entries) > maxHelped }

// Diagnostics returns all that was recorded, in the order of the text.
func (l *Log) Diagnostics() []source.Diagnostic {
	var all []source.Diagnostic
	for _, e := range l.entries {
		if !l.isMuted(e.Location.Start) {
			all = append(all, e.Diagnostic)
		}
	}
	source.Sort(all)
	return all
}

// Mute drops the diagnostics that start in a span, whenever they are recorded.
// The spans must come in the order of the text.
func (l *Log) Mute(at source.Span) { l.muted = append(l.muted, at) }

func (l *Log) isMuted(at source.Position) bool {
	if len(l.muted) == 0 {
		return false
	}
	offset := l.File.Offset(at, source.CodePoints)
	i := sort.Search(len(l.muted), func(i int) bool { return l.muted[i].End > offset })
	return i < len(l.muted) && l.muted[i].Start <= offset
}

// See points at another place in the file.
func (e *Entry) See(at source.Span, format string, args ...any) *Entry {
	return e.SeeElsewhere(e.file.Location(at), format, args...)
}

// SeeElsewhere points at a place in any file. What is built in has no place, and is left out.
func (e *Entry) SeeElsewhere(at source.Location, format string, args ...any) *Entry {
	if at != (source.Location{}) {
		e.Related = append(e.Related, source.Related{Location: at, Message: fmt.Sprintf(format, args...)})
	}
	return e
}

// Fix offers edits that resolve the diagnostic.
func (e *Entry) Fix(title string, edits ...source.Edit) *Entry {
	e.Fixes = append(e.Fixes, source.Fix{Title: title, Edits: edits})
	return e
}

// Change offers to write text in place of what is at a span.
func (e *Entry) Change(at source.Span, text string) *Entry {
	return e.Fix(`Change to "`+strings.Trim(text, `"`)+`"`, source.Edit{Span: at, Text: text})
}

// Suggest adds "did you mean" with its fix, if one of the candidates is close to the name written at a span.
func (e *Entry) Suggest(at source.Span, name string, candidates []string) *Entry {
	if meant, ok := suggest.Closest(name, candidates); ok {
		e.Message += fmt.Sprintf("; did you mean %q?", meant)
		e.Change(at, Escape(meant))
	}
	return e
}

// Insert returns the edit that inserts text at an offset.
func Insert(offset int, text string) source.Edit {
	return source.Edit{Span: source.Span{Start: offset, End: offset}, Text: text}
}

// Escape returns a plain or qualified name as a query must spell it.
func Escape(name string) string {
	parts := strings.Split(name, ".")
	for i, part := range parts {
		parts[i] = grammar.Escape(part)
	}
	return strings.Join(parts, ".")
}

// Newline returns the line end that the file uses.
func (l *Log) Newline() string {
	text := l.File.Text
	switch i := strings.IndexAny(text, "\r\n"); {
	case i < 0:
		return "\n"
	case strings.HasPrefix(text[i:], "\r\n"):
		return "\r\n"
	default:
		return text[i : i+1]
	}
}

// maxListed bounds the names in one message.
const maxListed = 6

// List joins the first few items for a message, as in "a, b and c", with the given last word.
func List[T any](items []T, conjunction string) string {
	shown := items
	if len(items) > maxListed {
		shown = items[:maxListed-1]
	}
	var names []string
	for _, item := range shown {
		names = append(names, fmt.Sprint(item))
	}
	if rest := len(items) - len(shown); rest > 0 {
		names = append(names, fmt.Sprint(rest, " more"))
	}
	if last := len(names) - 1; last > 0 {
		return strings.Join(names[:last], ", ") + " " + conjunction + " " + names[last]
	}
	return strings.Join(names, "")
}
