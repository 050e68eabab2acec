package xmlio

import "bytes"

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
