package render

import (
	"math"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/base/escape"
	"neojoin/internal/objects/columns"
)

// The lengths, in bytes, after which a name or a value is cut.
const (
	whole        = math.MaxInt32
	previewWidth = 200
	drawingWidth = 60
)

// A speller writes objects and values for people: on one line, and as mere text.
type speller struct {
	*scene
	width int

	numbered map[*ecore.Class]bool
}

func (s *scene) speller(width int) *speller { return &speller{s, width, map[*ecore.Class]bool{}} }

// appendLabel appends an object's class, with its name or else the number that references to it show.
func (s *speller) appendLabel(b []byte, object id, name string) []byte {
	class := s.Class(object)
	b = append(b, escape.Terminal(class.Name)...)
	if name != "" {
		return escape.AppendQuote(append(b, ' '), cut(name, s.width))
	}
	if s.isNumbered(class) {
		return strconv.AppendInt(append(b, " #"...), int64(s.row(object)+1), 10)
	}
	return b
}

// isNumbered reports whether a reference may have to tell the objects of a class apart.
func (s *speller) isNumbered(class *ecore.Class) bool {
	numbered, known := s.numbered[class]
	if !known {
		for _, q := range s.definition.Queries {
			for _, f := range q.Class.Features {
				numbered = numbered || f.IsReference() && !f.Containment && f.Class().Package == class.Package && class.IsSubclassOf(f.Class())
			}
		}
		numbered = numbered && len(s.Instances(class, false)) > 1
		s.numbered[class] = numbered
	}
	return numbered
}

// appendTarget appends what a reference shows of an object.
func (s *speller) appendTarget(b []byte, object id) []byte {
	name := s.Name(object)
	switch {
	case name == "" && !s.Owns(object):
		return append(b, escape.Terminal(s.Describe(object))...)
	case name == "":
		return s.appendLabel(b, object, "")
	case isWord(name):
		return append(b, cut(name, s.width)...)
	}
	return escape.AppendQuote(b, cut(name, s.width))
}

func isWord(s string) bool {
	return !strings.ContainsFunc(s, func(r rune) bool {
		return !unicode.IsLetter(r) && !unicode.IsDigit(r) && !strings.ContainsRune("_-.$", r)
	})
}

// appendValue appends a value of f as an expression would spell it.
func (s *speller) appendValue(b []byte, f columns.Reader, v value.Value) []byte {
	switch kind := v.Kind(); {
	case kind.IsIterable():
		return append(s.appendElements(append(b, '['), f, v), ']')
	case kind == value.KindObject:
		return s.appendTarget(b, v.Object())
	case kind == value.KindString || kind == value.KindOpaque || kind == value.KindChar:
		return escape.AppendQuote(b, cut(v.String(), s.width))
	case kind == value.KindNull || kind.IsPrimitive():
		return value.Append(b, v, nil)
	}
	return append(b, escape.Terminal(cut(f.Literal(v), s.width))...)
}

func (s *speller) appendElements(b []byte, f columns.Reader, list value.Value) []byte {
	start := len(b)
	for i := range list.Len() {
		if i > 0 {
			b = append(b, ", "...)
		}
		if len(b)-start > s.width {
			return append(b, count(list.Len()-i)+" more…"...)
		}
		b = s.appendValue(b, f, list.At(i))
	}
	return b
}

// cell returns a value for a place of its own, where it needs no quotes or brackets.
func (s *speller) cell(f columns.Reader, v value.Value) string {
	switch {
	case !columns.IsSet(v):
		return ""
	case v.Kind().IsIterable():
		return string(s.appendElements(nil, f, v))
	case v.Kind() == value.KindString && strings.TrimSpace(v.Text()) != "":
		return s.plain(v.Text())
	case v.Kind() == value.KindObject && s.Name(v.Object()) != "":
		return s.plain(s.Name(v.Object()))
	}
	return string(s.appendValue(nil, f, v))
}

// bare returns a whole value that is set, with nothing quoted or escaped.
func (s *speller) bare(f columns.Reader, v value.Value) string {
	if v.Kind() == value.KindString {
		return v.Text()
	}
	return string(s.appendBare(nil, f, v))
}

func (s *speller) appendBare(b []byte, f columns.Reader, v value.Value) []byte {
	switch kind := v.Kind(); {
	case kind.IsIterable():
		for i := range v.Len() {
			b = s.appendBare(appendComma(b, i), f, v.At(i))
		}
		return b
	case kind == value.KindString || kind == value.KindOpaque || kind == value.KindChar:
		return append(b, v.String()...)
	case kind == value.KindObject:
		if name := s.Name(v.Object()); name != "" {
			return append(b, name...)
		}
		return s.appendTarget(b, v.Object())
	case kind == value.KindNull || kind.IsPrimitive():
		return value.Append(b, v, nil)
	}
	return append(b, f.Literal(v)...)
}

func (s *speller) plain(text string) string { return escape.Terminal(cut(text, s.width)) }

// cut shortens s to about width bytes, between two characters.
func cut(s string, width int) string {
	if len(s) <= width {
		return s
	}
	for width > 0 && !utf8.RuneStart(s[width]) {
		width--
	}
	return s[:width] + "…"
}

// count spells n with commas between thousands.
func count(n int) string {
	s := strconv.Itoa(n)
	for i := len(s) - 3; i > 0; i -= 3 {
		s = s[:i] + "," + s[i:]
	}
	return s
}
