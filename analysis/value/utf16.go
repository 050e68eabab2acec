package value

import (
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Java's strings are sequences of UTF-16 code units, and cutting one can leave
// half a surrogate pair. Such a half is kept in the three bytes that UTF-8
// would use for it (WTF-8), so that the parts can be joined again.

// DecodeRune is utf8.DecodeRuneInString, but also reads a lone surrogate.
func DecodeRune(s string) (r rune, size int) {
	if len(s) >= 3 && s[0] == 0xED && s[1]&0xE0 == 0xA0 && s[2]&0xC0 == 0x80 {
		return 0xD000 | rune(s[1]&0x3F)<<6 | rune(s[2]&0x3F), 3
	}
	return utf8.DecodeRuneInString(s)
}

// AppendRune is utf8.AppendRune, but also writes a lone surrogate.
func AppendRune(b []byte, r rune) []byte {
	if utf16.IsSurrogate(r) {
		return append(b, 0xED, 0x80|byte(r>>6)&0x3F, 0x80|byte(r)&0x3F)
	}
	return utf8.AppendRune(b, r)
}

// Length returns the number of UTF-16 code units in s.
func Length(s string) int {
	n := 0
	for i := range len(s) {
		if s[i]&0xC0 != 0x80 {
			n++
		}
		if s[i] >= 0xF0 {
			n++
		}
	}
	return n
}

// Units returns the UTF-16 code units of s.
func Units(s string) []uint16 {
	units := make([]uint16, 0, len(s))
	for s != "" {
		r, size := DecodeRune(s)
		if s = s[size:]; r > 0xFFFF {
			units = utf16.AppendRune(units, r)
		} else {
			units = append(units, uint16(r))
		}
	}
	return units
}

// FromUnits is the inverse of [Units].
func FromUnits(units []uint16) string {
	b := make([]byte, 0, len(units))
	for i := 0; i < len(units); i++ {
		r := rune(units[i])
		if i+1 < len(units) {
			if pair := utf16.DecodeRune(r, rune(units[i+1])); pair != utf8.RuneError {
				r = pair
				i++
			}
		}
		b = AppendRune(b, r)
	}
	return string(b)
}

// Joined returns the string s that was put together from parts, uniting halves of surrogate pairs that now meet.
func Joined(s string) Value {
	if strings.IndexByte(s, 0xED) >= 0 && !utf8.ValidString(s) {
		s = FromUnits(Units(s))
	}
	return String(s)
}

func compareText(a, b string) int {
	i := 0
	for i < len(a) && i < len(b) && a[i] == b[i] {
		i++
	}
	switch {
	case i == len(a) || i == len(b):
		return Length(a[i:]) - Length(b[i:])
	case a[i] < utf8.RuneSelf && b[i] < utf8.RuneSelf:
		return int(a[i]) - int(b[i])
	}
	for i > 0 && !utf8.RuneStart(a[i]) {
		i--
	}
	// Two characters decide, since a lone surrogate can equal the first half of a pair.
	const window = 2 * utf8.UTFMax
	x, y := Units(a[i:min(len(a), i+window)]), Units(b[i:min(len(b), i+window)])
	for j := range min(len(x), len(y)) {
		if x[j] != y[j] {
			return int(x[j]) - int(y[j])
		}
	}
	return Length(a[i:]) - Length(b[i:])
}
