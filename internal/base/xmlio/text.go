package xmlio

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"neojoin/internal/source"
)

// A place is where text stands, which decides what is special in it.
type place int

const (
	inContent place = iota
	inAttribute
	inSection // CDATA
)

// characterData reads the text up to the next tag. Its leading white space ends at first.
func (r *Reader) characterData(first int) Kind {
	if len(r.open) == 0 {
		if !r.rooted {
			return r.fail(first, `the file is not XML: it does not start with "<"`)
		}
		return r.fail(first, "there is text after the end of the root element")
	}
	end := len(r.doc)
	if length := strings.IndexByte(r.doc[first:], '<'); length >= 0 {
		end = first + length
	}
	if i := strings.Index(r.doc[first:end], "]]>"); i >= 0 {
		return r.fail(first+i, `"]]>" must be written "]]&gt;"`)
	}
	r.Text = r.unescape(r.pos, end, inContent)
	r.Span, r.pos = source.Span{Start: first, End: end}, end
	if r.err != nil {
		return Done
	}
	return Text
}

// unescape returns a part of the document with references replaced and line ends normalised.
func (r *Reader) unescape(start, end int, where place) string {
	var out []byte
	doc, copied := r.doc[:end], start
	for i := skipPlain(doc, start); i < end && r.err == nil; i = skipPlain(doc, i) {
		c, size, changed := r.character(doc, i, where)
		if changed {
			out = utf8.AppendRune(append(out, doc[copied:i]...), c)
			copied = i + size
		}
		i += size
	}
	if copied == start {
		return doc[start:]
	}
	return string(append(out, doc[copied:]...))
}

// character returns what the bytes at i stand for, and whether that is something else than themselves.
func (r *Reader) character(doc string, i int, where place) (c rune, size int, changed bool) {
	c, size = utf8.DecodeRuneInString(doc[i:])
	switch {
	case c == '&' && where != inSection:
		c, size = r.reference(doc, i)
		return c, size, true
	case c == '<' && where == inAttribute:
		r.fail(i, `a value holds "<"; write &lt;, or close the quote before it`)
	case c == '\r' || r.version11 && (c == nextLine || c == lineSeparator):
		if strings.HasPrefix(doc[i:], "\r\n") {
			size++
		}
		if where == inAttribute {
			return ' ', size, true
		}
		return '\n', size, true
	case c == '\n' || c == '\t':
		return ' ', size, where == inAttribute
	case isControl(c) || !isChar(c):
		r.fail(i, "XML does not allow the character %U", c)
	}
	return c, size, false
}

var entities = map[string]rune{"lt": '<', "gt": '>', "amp": '&', "quot": '"', "apos": '\''}

// reference reads the entity or character reference at i.
func (r *Reader) reference(doc string, i int) (c rune, size int) {
	name, _, closed := strings.Cut(doc[i+1:], ";")
	size = len(name) + 2
	if number, ok := strings.CutPrefix(name, "#"); ok && closed {
		return r.numberedCharacter(number, i), size
	}
	if c, ok := entities[name]; ok && closed {
		return c, size
	}
	if closed && IsName(name) {
		r.fail(i, "the entity &%s; is not one of XML's five, and those of a DTD are never expanded; write its text", brief(name))
	} else {
		r.fail(i, `a plain "&" must be written &amp;`)
	}
	return '&', 1
}

func (r *Reader) numberedCharacter(number string, offset int) rune {
	base := 10
	digits, hex := strings.CutPrefix(number, "x")
	if hex {
		base = 16
	}
	code, err := strconv.ParseUint(digits, base, 31)
	c := rune(code)
	if err != nil || !isChar(c) {
		r.fail(offset, "%q is not a character of XML", "&#"+brief(number)+";")
	} else if isControl(c) && !r.version11 {
		r.fail(offset, `the control character %U needs <?xml version="1.1"?>`, c)
	}
	return c
}
