package xmlio

import (
	"slices"
	"unicode/utf8"
)

// XML 1.1 reads these as line ends.
const (
	nextLine      = '\u0085'
	lineSeparator = '\u2028'
)

// The classes of a byte.
const (
	space     = 1 << iota
	nameStart // an ASCII character that may start a name, but not the colon
	namePart
	plain // stands for itself anywhere, in reading and in writing
)

var classes = func() (classes [256]uint8) {
	for c := ' '; c < 256; c++ {
		classes[c] = plain
	}
	// The last three bytes start the line ends of XML 1.1, U+FFFE and U+FFFF.
	for _, c := range []byte("\"'&<>\x7F\xC2\xE2\xEF") {
		classes[c] = 0
	}
	for _, c := range " \t\r\n" {
		classes[c] |= space
	}
	for _, c := range "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_" {
		classes[c] |= nameStart | namePart
	}
	for _, c := range "0123456789-." {
		classes[c] |= namePart
	}
	return classes
}()

func skip(s string, i int, class uint8) int {
	for uint(i) < uint(len(s)) && classes[s[i]]&class != 0 {
		i++
	}
	return i
}

func skipSpace(s string, i int) int { return skip(s, i, space) }
func skipPlain(s string, i int) int { return skip(s, i, plain) }

// scanName returns the end of the name at start, and whether it holds a colon.
func scanName(s string, start int) (end int, colon bool) {
	end = start
	if end < len(s) && classes[s[end]]&nameStart != 0 {
		end = skip(s, end+1, namePart)
	}
	for end < len(s) && (s[end] == ':' || s[end] >= utf8.RuneSelf) {
		c, size := utf8.DecodeRuneInString(s[end:])
		if c == ':' {
			colon = true
		} else if !wideNameStart.hold(c) && (end == start || !wideNamePart.hold(c)) {
			break
		}
		end = skip(s, end+size, namePart)
	}
	return end, colon
}

// IsName reports whether s can be the name of an element or attribute without a prefix.
func IsName(s string) bool {
	end, colon := scanName(s, 0)
	return s != "" && end == len(s) && !colon
}

// The characters beyond ASCII that may start a name, and those that may only continue one.
var (
	wideNameStart = ranges{
		{0xC0, 0xD6}, {0xD8, 0xF6}, {0xF8, 0x2FF}, {0x370, 0x37D}, {0x37F, 0x1FFF}, {0x200C, 0x200D},
		{0x2070, 0x218F}, {0x2C00, 0x2FEF}, {0x3001, 0xD7FF}, {0xF900, 0xFDCF}, {0xFDF0, 0xFFFD}, {0x10000, 0xEFFFF},
	}
	wideNamePart = ranges{{0xB7, 0xB7}, {0x300, 0x36F}, {0x203F, 0x2040}}
)

type ranges [][2]rune

func (rs ranges) hold(c rune) bool {
	return slices.ContainsFunc(rs, func(r [2]rune) bool { return r[0] <= c && c <= r[1] })
}

// isChar reports whether XML 1.1 can hold c.
func isChar(c rune) bool { return c != 0 && c != 0xFFFE && c != 0xFFFF && utf8.ValidRune(c) }

// isControl reports whether c is a control character that XML 1.0 lacks.
func isControl(c rune) bool { return c < ' ' && c != '\t' && c != '\n' && c != '\r' }
