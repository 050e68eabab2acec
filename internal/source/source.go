// Package source holds positions in text and the diagnostics that point at them.
package source

import (
	"fmt"
	"slices"
	"sort"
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
	marks []mark // within long lines, so that no conversion has to read one from its start
}

// markStride is the distance in bytes between two marks of a line.
const markStride = 256

// A mark is the start of a character, with its column in each unit.
type mark struct {
	offset  int
	columns [UTF16 + 1]int
}

func lineStart(offset int) mark { return mark{offset, [...]int{1, 1, 1}} }

// NewFile indexes text, whose lines may end in LF, CRLF or CR.
func NewFile(path, text string) *File {
	lines := []int{0}
	for i := range len(text) {
		if text[i] == '\n' || text[i] == '\r' && !strings.HasPrefix(text[i+1:], "\n") {
			lines = append(lines, i+1)
		}
	}
	f := &File{Path: path, Text: text, lines: lines}
	for i, start := range lines {
		if line := f.Line(i + 1); len(line) > markStride {
			f.markLine(line, start)
		}
	}
	return f
}

func (f *File) markLine(line string, start int) {
	at, last := lineStart(start), 0
	for i, r := range line {
		if i-last >= markStride {
			at.offset, at.columns[Bytes], last = start+i, i+1, i
			f.marks = append(f.marks, at)
		}
		at.columns[CodePoints]++
		at.columns[UTF16] += utf16.RuneLen(r)
	}
}

// lastMark returns the last mark of a line that is not past the goal, or else the line's start.
func (f *File) lastMark(line int, past func(mark) bool) mark {
	start, end := f.lines[line-1], f.lines[line-1]+len(f.Line(line))
	i := sort.Search(len(f.marks), func(i int) bool {
		m := f.marks[i]
		return m.offset >= end || m.offset > start && past(m)
	})
	if i == 0 || f.marks[i-1].offset < start {
		return lineStart(start)
	}
	return f.marks[i-1]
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
	from := f.lastMark(line, func(m mark) bool { return m.offset > offset })
	column := from.columns[unit]
	for rest := f.Text[from.offset:offset]; rest != ""; {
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
	from := f.lastMark(p.Line, func(m mark) bool { return m.columns[unit] > p.Column })
	offset, column := from.offset, from.columns[unit]
	for rest := f.Line(p.Line)[offset-f.lines[p.Line-1]:]; rest != ""; {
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
