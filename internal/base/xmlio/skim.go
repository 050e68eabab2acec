package xmlio

import (
	"bytes"
	"iter"

	"neojoin/internal/source"
)

// This file finds the bounds of markup in a document, from any place between two pieces of it. It checks nothing.

// SkipSpace returns the first offset from i on that is not white space.
func SkipSpace(doc []byte, i int) int {
	for i < len(doc) && (doc[i] == ' ' || doc[i] == '\n' || doc[i] == '\t' || doc[i] == '\r') {
		i++
	}
	return i
}

// IsStartTag reports whether one starts at i.
func IsStartTag(doc []byte, i int) bool {
	return i+1 < len(doc) && doc[i] == '<' && doc[i+1] != '/' && doc[i+1] != '!' && doc[i+1] != '?'
}

// IsEndTag reports whether one starts at i.
func IsEndTag(doc []byte, i int) bool { return bytes.HasPrefix(doc[i:], []byte("</")) }

// IsEmptyTag reports whether a start tag also ends its element.
func IsEmptyTag(tag []byte) bool { return bytes.HasSuffix(tag, []byte("/>")) }

// TagName returns the name in a start or end tag, as it is written.
func TagName(tag []byte) []byte {
	name := bytes.TrimLeft(tag, "</")
	if end := bytes.IndexAny(name, " \t\r\n/>"); end >= 0 {
		return name[:end]
	}
	return name
}

// MarkupEnd returns the end of the tag, comment, instruction, CDATA section or text at i. That of the document ends what is cut short.
func MarkupEnd(doc []byte, i int) int {
	after := func(end string) int {
		if at := bytes.Index(doc[i:], []byte(end)); at >= 0 {
			return i + at + len(end)
		}
		return len(doc)
	}
	switch rest := doc[i:]; {
	case len(rest) == 0:
		return i
	case rest[0] != '<':
		if at := bytes.IndexByte(rest, '<'); at >= 0 {
			return i + at
		}
		return len(doc)
	case bytes.HasPrefix(rest, []byte("<!--")):
		i += len("<!--")
		return after("-->")
	case bytes.HasPrefix(rest, []byte("<![CDATA[")):
		return after("]]>")
	case bytes.HasPrefix(rest, []byte("<?")):
		return after("?>")
	}
	for ; i < len(doc); i++ {
		switch c := doc[i]; c {
		case '>':
			return i + 1
		case '"', '\'':
			length := bytes.IndexByte(doc[i+1:], c)
			if length < 0 {
				return len(doc)
			}
			i += length + 1
		}
	}
	return len(doc)
}

// ElementEnd is MarkupEnd, but takes a start tag together with the rest of its element.
func ElementEnd(doc []byte, i int) int {
	for depth := 0; ; {
		end := MarkupEnd(doc, i)
		if IsStartTag(doc, i) && !IsEmptyTag(doc[i:end]) {
			depth++
		} else if IsEndTag(doc, i) {
			depth--
		}
		if i = end; depth <= 0 || i == len(doc) {
			return i
		}
	}
}

// A RawAttr is where an attribute is written.
type RawAttr struct {
	Start int // of its name
	Name  []byte
	Value source.Span // between the quotes
}

// Local returns the name without its prefix.
func Local(name []byte) []byte { return name[bytes.IndexByte(name, ':')+1:] }

// RawAttrs yields the attributes of the start tag at i, declarations of namespaces included.
func RawAttrs(doc []byte, i int) iter.Seq[RawAttr] {
	return func(yield func(RawAttr) bool) {
		tag := doc[:MarkupEnd(doc, i)]
		for i := i + 1 + len(TagName(tag[i:])); ; {
			i = SkipSpace(tag, i)
			equals := bytes.IndexByte(tag[i:], '=')
			quote := SkipSpace(tag, i+equals+1)
			if equals < 0 || quote == len(tag) {
				return
			}
			length := bytes.IndexByte(tag[quote+1:], tag[quote])
			if length < 0 || !yield(RawAttr{i, bytes.TrimSpace(tag[i : i+equals]), source.Span{Start: quote + 1, End: quote + 1 + length}}) {
				return
			}
			i = quote + length + 2
		}
	}
}

// Words yields the parts of a span between white space.
func Words(doc []byte, within source.Span) iter.Seq[source.Span] {
	return func(yield func(source.Span) bool) {
		text := doc[:within.End]
		for start := SkipSpace(text, within.Start); start < len(text); {
			end := start
			for end < len(text) && text[end] > ' ' {
				end++
			}
			if end = max(end, start+1); !yield(source.Span{Start: start, End: end}) {
				return
			}
			start = SkipSpace(text, end)
		}
	}
}

// SpaceBefore returns the start of the white space that ends at i.
func SpaceBefore(doc []byte, i int) int { return len(bytes.TrimRight(doc[:i], " \t\r\n")) }
