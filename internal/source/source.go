// Package source holds positions in text and the diagnostics that point at them.
package source

import (
	"fmt"
	"slices"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// A Span is a half-open range of byte offsets in the text of a File.
type Span struct{ Start, End int }

// Touches reports whether a cursor at offset is inside s or at one of its ends.
func (s Span) Touches(offset int) bool { return s.Start <= offset && offset <= s.End }

// To returns the span from the start of s to the end of last.
func (s Span) To(last Span) Span { return Span{s.Start, last.End} }

// A Position is a line and a column, both from 1. Columns count code points.
type Position struct{ Line, Column int }

// A Location is a range in a file that need not be in memory.
// A zero Start stands for the file as a whole.
type Location struct {
	Path       string
	Start, End Position
}

func (l Location) String() string {
	if l.Start.Line == 0 {
		return l.Path
	}
	return fmt.Sprintf("%s:%d:%d", l.Path, l.Start.Line, l.Start.Column)
}

// A Unit is what a column counts.
type Unit int

// The units of columns.
const (
	CodePoints Unit = iota
	Bytes
	UTF16
)

func (u Unit) width(r rune, size int) int {
	switch u {
	case Bytes:
		return size
	case UTF16:
		return utf16.RuneLen(r)
	default:
		return 1
	}
}

// A File is decoded text with its line starts. It does all position arithmetic.
type File struct {
	Path  string
	Text  string
	lines []int
}

// NewFile indexes text, whose lines may end in LF, CRLF or CR.
func NewFile(path, text string) *File {
	lines := []int{0}
	for i := range len(text) {
		if text[i] == '\n' || text[i] == '\r' && !strings.HasPrefix(text[i+1:], "\n") {
			lines = append(lines, i+1)
		}
	}
	return &File{Path: path, Text: text, lines: lines}
}

// LineCount returns the number of lines, which is at least one.
func (f *File) LineCount() int { return len(f.lines) }

// Line returns the text of line n without its line end, or "" if there is no such line.
func (f *File) Line(n int) string {
	if n < 1 || n > len(f.lines) {
		return ""
	}
	end := len(f.Text)
	if n < len(f.lines) {
		end = f.lines[n]
	}
	return strings.TrimRight(f.Text[f.lines[n-1]:end], "\r\n")
}

// Slice returns the text of s.
func (f *File) Slice(s Span) string { return f.Text[s.Start:s.End] }

// Position returns the position of offset, with the column counted in unit.
func (f *File) Position(offset int, unit Unit) Position {
	offset = min(max(offset, 0), len(f.Text))
	line, _ := slices.BinarySearch(f.lines, offset+1)
	column := 1
	for rest := f.Text[f.lines[line-1]:offset]; rest != ""; {
		r, size := utf8.DecodeRuneInString(rest)
		column += unit.width(r, size)
		rest = rest[size:]
	}
	return Position{line, column}
}

// Offset is the inverse of Position. A position past the end of its line or
// of the file means that end, and one inside a character means its start.
func (f *File) Offset(p Position, unit Unit) int {
	if p.Line < 1 {
		return 0
	}
	if p.Line > len(f.lines) {
		return len(f.Text)
	}
	offset, column := f.lines[p.Line-1], 1
	for rest := f.Line(p.Line); rest != ""; {
		r, size := utf8.DecodeRuneInString(rest)
		if column += unit.width(r, size); column > p.Column {
			break
		}
		offset += size
		rest = rest[size:]
	}
	return offset
}

// Location returns where s is.
func (f *File) Location(s Span) Location {
	return Location{f.Path, f.Position(s.Start, CodePoints), f.Position(s.End, CodePoints)}
}

// Span returns the span of a location in f.
func (f *File) Span(l Location) Span {
	return Span{f.Offset(l.Start, CodePoints), f.Offset(l.End, CodePoints)}
}
