package xmlio

import (
	"math/bits"
	"unicode/utf8"
	"unsafe"

	"neojoin/internal/source"
)

// markStride is the distance in bytes between the positions that a Locator remembers.
const markStride = 1024

// A Locator finds the lines and columns of offsets in a document. Unlike a source.File it does
// no work in advance, and is as fast for one line of 50 MB as for many short ones.
// It is not safe for concurrent use.
type Locator struct {
	path, doc string
	marks     []source.Position // of every markStride-th byte, as far as was asked
	offset    int               // the last question, since the next is usually just behind it
	position  source.Position
}

// NewLocator returns a locator for data, which must never change afterwards.
func NewLocator(path string, data []byte) *Locator {
	return &Locator{path: path, doc: unsafe.String(unsafe.SliceData(data), len(data))}
}

// Location returns where a span is.
func (l *Locator) Location(s source.Span) source.Location {
	return source.Location{Path: l.path, Start: l.Position(s.Start), End: l.Position(s.End)}
}

// NameAt returns the span of the name at an offset, together with the "<" before an element's.
func (l *Locator) NameAt(offset int) source.Span {
	start := offset
	if start < len(l.doc) && l.doc[start] == '<' {
		start++
	}
	end, _ := scanName(l.doc, start)
	return source.Span{Start: offset, End: end}
}

// Position returns the line and column of an offset.
func (l *Locator) Position(offset int) source.Position {
	offset = min(offset, len(l.doc))
	if l.marks == nil {
		l.position = source.Position{Line: 1, Column: 1}
		l.marks = append(l.marks, l.position)
	}
	if mark := min(offset/markStride, len(l.marks)-1); offset < l.offset || mark*markStride > l.offset {
		l.offset, l.position = mark*markStride, l.marks[mark]
	}
	for next := len(l.marks) * markStride; next <= offset; next += markStride {
		l.advance(next)
		l.marks = append(l.marks, l.position)
	}
	l.advance(offset)
	return l.position
}

func (l *Locator) advance(end int) {
	doc, line, column := l.doc, l.position.Line, l.position.Column
	for i := l.offset; i < end; i++ {
		next := skipPrintable(doc[:end], i)
		column += next - i
		if i = next; i == end {
			break
		}
		switch c := doc[i]; {
		case c == '\n' || c == '\r' && (i+1 == len(doc) || doc[i+1] != '\n'):
			line, column = line+1, 1
		case utf8.RuneStart(c):
			column++
		}
	}
	l.offset, l.position = end, source.Position{Line: line, Column: column}
}

// skipPrintable moves past printable ASCII, eight bytes at a time. It may stop early.
func skipPrintable(s string, i int) int {
	const ones = 0x0101010101010101
	for ; i+8 <= len(s); i += 8 {
		b := s[i : i+8]
		word := uint64(b[0]) | uint64(b[1])<<8 | uint64(b[2])<<16 | uint64(b[3])<<24 |
			uint64(b[4])<<32 | uint64(b[5])<<40 | uint64(b[6])<<48 | uint64(b[7])<<56
		if other := (word | (word - ' '*ones)) & (0x80 * ones); other != 0 {
			return i + bits.TrailingZeros64(other)/8
		}
	}
	return i
}
