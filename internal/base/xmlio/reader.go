// Package xmlio reads XML quickly and strictly, and escapes text for writers.
//
// The scanner is our own. A library's lexer leaves namespaces, references and well-formedness
// to a second pass over every name and value; BenchmarkLexer compares the two.
package xmlio

import (
	"fmt"
	"strings"

	"neojoin/internal/source"
)

// MaxDepth is how deeply elements may nest.
const MaxDepth = 10_000

// Namespaces that readers and writers of XMI need.
const (
	XMI = "http://www.omg.org/XMI"
	XSI = "http://www.w3.org/2001/XMLSchema-instance"
)

// IsXMI reports whether a namespace is that of some version of XMI.
func IsXMI(space string) bool {
	return space == XMI ||
		strings.HasPrefix(space, "http://www.omg.org/spec/XMI/") ||
		strings.HasPrefix(space, "http://schema.omg.org/spec/XMI/")
}

// A Kind is a kind of token.
type Kind int

// The kinds of token. Comments, processing instructions and the document type are skipped.
const (
	Done  Kind = iota // the end of the document, or an error
	Start             // a start tag; an empty element gives Start and End
	End               // an end tag
	Text              // a piece of character data that is not all white space
)

// A Name is the name of an element or attribute. Space is the namespace's URI.
type Name struct{ Space, Local string }

// An Attr is an attribute other than a namespace declaration.
type Attr struct {
	Name
	Value string
	Span  source.Span // from the name to the closing quote
}

// An Error is a place where a document is not well-formed, or passes a limit.
type Error struct {
	Location source.Location
	Cause    string
}

func (e *Error) Error() string { return e.Location.String() + ": " + e.Cause }

// A Reader gives the tokens of a document one by one. It never expands an entity that a DTD
// declares, and never opens another file. Its strings may share memory with the document.
type Reader struct {
	// The current token. The next call of Next overwrites it, the elements of Attrs included.
	Name  Name        // of Start
	Attrs []Attr      // of Start
	Text  string      // of Text
	Span  source.Span // of Start: the "<" and the name; of Text: all of it

	*Locator
	namespaces
	doc       string
	pos       int
	open      []openElement
	empty     bool // the current start tag also ends its element
	keepSpace bool
	rooted    bool // the root element has started
	version11 bool
	err       *Error
}

type openElement struct {
	tag      source.Span // the name as written
	bindings int         // how many were in force outside
}

// NewReader reads data, which must be UTF-8 as from decode.XML and must never change afterwards.
// The path only serves locations.
func NewReader(path string, data []byte) *Reader {
	locator := NewLocator(path, data)
	return &Reader{doc: locator.doc, Locator: locator}
}

// Err returns the *Error that ended reading, or nil.
func (r *Reader) Err() error {
	if r.err == nil {
		return nil
	}
	return r.err
}

// Depth returns the number of open elements, that of the current Start included.
func (r *Reader) Depth() int { return len(r.open) }

// Attr returns the value of an attribute of the current Start.
func (r *Reader) Attr(space, local string) (string, bool) {
	for i := range r.Attrs {
		if a := &r.Attrs[i]; a.Local == local && a.Space == space {
			return a.Value, true
		}
	}
	return "", false
}

// Next advances to the next token. After Done, Err tells whether the document was well-formed.
func (r *Reader) Next() Kind {
	if r.empty {
		r.empty = false
		return r.pop()
	}
	for r.err == nil {
		i := skipSpace(r.doc, r.pos)
		if i == len(r.doc) {
			return r.endOfDocument()
		}
		if r.doc[i] != '<' || r.keepSpace && i > r.pos {
			return r.characterData(i)
		}
		r.pos = i
		switch r.byteAt(i + 1) {
		case '/':
			return r.endTag()
		case '?':
			r.instruction()
		case '!':
			if r.commentOrSection() {
				return Text
			}
		default:
			return r.startTag()
		}
	}
	return Done
}

// NextVerbatim is Next, but gives white space as Text too.
func (r *Reader) NextVerbatim() Kind {
	r.keepSpace = true
	kind := r.Next()
	r.keepSpace = false
	return kind
}

// Source returns a part of the document as it is written.
func (r *Reader) Source(s source.Span) string { return r.doc[s.Start:s.End] }

// Since returns the document from an offset to the end of the current token, as it is written.
func (r *Reader) Since(offset int) string { return r.doc[offset:max(offset, r.pos)] }

// Skip reads to the end of the element that has just started.
func (r *Reader) Skip() {
	for depth := r.Depth(); r.Depth() >= depth; {
		if r.Next() == Done {
			return
		}
	}
}

// Content reads to the end of the element that has just started and returns its text, white space
// included. It skips child elements, and reports whether the element held text only.
func (r *Reader) Content() (text string, plain bool) {
	r.keepSpace = true
	defer func() { r.keepSpace = false }()
	var pieces []string
	for plain = true; ; {
		switch r.Next() {
		case Start:
			plain = false
			r.Skip()
		case Text:
			if text == "" {
				text = r.Text
			} else {
				pieces = append(pieces, r.Text)
			}
		default:
			return text + strings.Join(pieces, ""), plain
		}
	}
}

func (r *Reader) endOfDocument() Kind {
	switch {
	case len(r.open) > 0:
		name, line := r.innermost()
		return r.fail(len(r.doc), "the file ends inside <%s> of line %d; it may be cut short", name, line)
	case !r.rooted:
		return r.fail(len(r.doc), "the file holds no XML element")
	}
	return Done
}

// innermost returns the name and line of the element that must end next.
func (r *Reader) innermost() (name string, line int) {
	tag := r.open[len(r.open)-1].tag
	return brief(r.doc[tag.Start:tag.End]), r.Position(tag.Start).Line
}

// byteAt returns 0 past the end.
func (r *Reader) byteAt(i int) byte {
	if i < len(r.doc) {
		return r.doc[i]
	}
	return 0
}

func (r *Reader) fail(offset int, format string, args ...any) Kind {
	if r.err == nil {
		r.err = &Error{r.Location(source.Span{Start: offset, End: offset}), fmt.Sprintf(format, args...)}
	}
	r.empty = false
	return Done
}

// expected fails because what is at offset is not what must be there.
func (r *Reader) expected(offset int, what string) Kind {
	for _, found := range r.doc[offset:] {
		return r.fail(offset, "expected %s, found %q", what, string(found))
	}
	return r.fail(offset, "expected %s, but the file ends; it may be cut short", what)
}

// brief cuts a name from the document to a length that suits a message.
func brief(s string) string { return fmt.Sprintf("%.80s", s) }
