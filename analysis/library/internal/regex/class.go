package regex

import (
	"regexp/syntax"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf16"
)

const maxClassDepth = 100

// class reads the rest of a class in brackets.
func (t *translator) class(depth int) set {
	if depth > maxClassDepth {
		t.unsupported("too much nesting")
	}
	negated := t.skip("^")
	result, operand := everything, set(nil)
	for first, hasOperand := true, false; ; first = false {
		switch t.skipComments(); {
		case t.rest == "":
			t.malformed("a [ is not closed")
			return nil
		case !first && t.skip("]"):
			if hasOperand {
				result = result.intersect(operand)
			}
			return result.negateIf(negated)
		case t.skip("&&"):
			if hasOperand {
				result = result.intersect(operand)
			}
			operand, hasOperand = nil, false
		case t.skip("["):
			operand, hasOperand = operand.union(t.class(depth+1)), true
		default:
			operand, hasOperand = operand.union(t.classRange()), true
		}
	}
}

// classRange reads one element, or two with a hyphen between.
func (t *translator) classRange() set {
	s, low := t.element()
	if low < 0 || strings.HasPrefix(t.rest, "-]") || strings.HasPrefix(t.rest, "-[") || !t.skip("-") {
		return s
	}
	_, high := t.element()
	if high < low {
		t.malformed("a range of characters ends before it starts")
		return nil
	}
	return t.fold(set{{low, high}})
}

// element reads a character, which it also returns, or a named class, for which it returns -1.
func (t *translator) element() (set, rune) {
	r := t.next()
	if r == '\\' {
		if t.rest == "" {
			t.malformed("it ends in a backslash")
		}
		r = t.next()
		if s, ok := t.namedClass(r); ok {
			return s.negateIf(unicode.IsUpper(r)), -1
		}
		r = t.escape(r)
	}
	return t.fold(set{{r, r}}), r
}

// fold adds the other cases where the flags ask for it. Without the flag u, only ASCII letters have any.
func (t *translator) fold(s set) set {
	switch {
	case !t.has("i"):
		return s
	case t.has("u"):
		return parseSet(s.String(), syntax.FoldCase)
	}
	for _, letters := range s.intersect(set{{'A', 'Z'}, {'a', 'z'}}) {
		s = s.union(set{{letters.low ^ 0x20, letters.high ^ 0x20}})
	}
	return s
}

func (t *translator) namedClass(letter rune) (set, bool) {
	switch letter {
	case 'd', 'D':
		return set{{'0', '9'}}, true
	case 's', 'S':
		return set{{'\t', '\r'}, {' ', ' '}}, true
	case 'w', 'W':
		return parseSet(`\w`, 0), true
	case 'h', 'H':
		return parseSet(`[\t\p{Zs}\x{180e}]`, 0), true
	case 'v', 'V':
		return parseSet(`[\n-\r\x{85}\x{2028}\x{2029}]`, 0), true
	case 'p', 'P':
		if !t.skip("{") {
			return t.property(string(t.next())), true
		}
		name, rest, closed := strings.Cut(t.rest, "}")
		if t.rest = rest; !closed {
			t.malformed(`a \p{ is not closed`)
		}
		return t.property(name), true
	}
	return nil, false
}

func (t *translator) property(name string) set {
	if t.has("i") {
		switch strings.TrimPrefix(name, "Is") {
		case "Lower", "Upper":
			name = "Alpha"
		case "Ll", "Lu", "Lt":
			return tables(unicode.Ll, unicode.Lu, unicode.Lt)
		case "Lowercase", "Uppercase", "javaLowerCase", "javaUpperCase":
			return tables(unicode.Ll, unicode.Lu, unicode.Lt, unicode.Other_Lowercase, unicode.Other_Uppercase)
		}
	}
	switch name {
	case "Lower", "Upper", "ASCII", "Alpha", "Digit", "Alnum", "Punct", "Graph", "Print", "Blank", "Cntrl", "XDigit", "Space":
		return parseSet("[[:"+strings.ToLower(name)+":]]", 0)
	case "IsAlphabetic", "javaAlphabetic":
		return tables(unicode.L, unicode.Nl, unicode.Other_Alphabetic)
	case "IsLetter", "javaLetter":
		return tables(unicode.L)
	case "IsDigit", "javaDigit":
		return tables(unicode.Nd)
	case "javaLetterOrDigit":
		return tables(unicode.L, unicode.Nd)
	case "IsLowercase", "javaLowerCase":
		return tables(unicode.Ll, unicode.Other_Lowercase)
	case "IsUppercase", "javaUpperCase":
		return tables(unicode.Lu, unicode.Other_Uppercase)
	case "IsPunctuation":
		return tables(unicode.P)
	case "IsWhite_Space", "IsWhiteSpace":
		return tables(unicode.White_Space)
	}
	return t.categoryOrScript(name)
}

func (t *translator) categoryOrScript(name string) set {
	for _, prefix := range []string{"", "Is", "gc=", "general_category="} {
		if rest, ok := strings.CutPrefix(name, prefix); ok && unicode.Categories[rest] != nil {
			return tables(unicode.Categories[rest])
		}
	}
	for _, prefix := range []string{"Is", "sc=", "script="} {
		for script, table := range unicode.Scripts {
			if strings.EqualFold(name, prefix+script) {
				return tables(table)
			}
		}
	}
	t.unsupported("the character property " + strconv.Quote(name))
	return nil
}

// escape reads the character that a backslash and r begin.
func (t *translator) escape(r rune) rune {
	if i := strings.IndexRune("tnrfae", r); i >= 0 {
		return rune("\t\n\r\f\a\x1b"[i])
	}
	switch {
	case r == 'c':
		return t.next() ^ 64
	case r == '0':
		return t.octal()
	case r == 'x' && t.skip("{"):
		code := t.hex(strings.IndexByte(t.rest, '}'))
		t.skip("}")
		return code
	case r == 'x':
		return t.hex(2)
	case r == 'u':
		code := t.hex(4)
		if utf16.IsSurrogate(code) && t.skip(`\u`) {
			return utf16.DecodeRune(code, t.hex(4))
		}
		return code
	case r == 'k' || '1' <= r && r <= '9':
		t.needBacktracking()
		t.malformed("a back reference stands in a class")
	case r == 'G' || r == 'X' || r == 'N':
		t.unsupported(`\` + string(r))
	case isAlphanumeric(r):
		t.malformed(`\` + string(r) + " means nothing here")
	}
	return r
}

func (t *translator) hex(digits int) rune {
	if 0 < digits && digits <= len(t.rest) {
		if code, err := strconv.ParseUint(t.rest[:digits], 16, 31); err == nil && code <= unicode.MaxRune {
			t.rest = t.rest[digits:]
			return rune(code)
		}
	}
	t.malformed("an escape lacks its hexadecimal digits")
	return 0
}

func (t *translator) octal() rune {
	for digits := min(3, len(t.rest)); digits > 0; digits-- {
		if code, err := strconv.ParseUint(t.rest[:digits], 8, 8); err == nil {
			t.rest = t.rest[digits:]
			return rune(code)
		}
	}
	t.malformed(`\0 lacks its octal digits`)
	return 0
}

func isAlphanumeric(r rune) bool {
	return '0' <= r && r <= '9' || 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z'
}
