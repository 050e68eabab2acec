package operator

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Count returns a number with its noun, as in "1 rule" and "2 Classes".
func Count(n int, noun string) string {
	if n != 1 {
		noun = plural(noun)
	}
	return fmt.Sprintf("%d %s", n, noun)
}

func plural(noun string) string {
	last := func(i int) byte {
		if len(noun) < i {
			return 0
		}
		return noun[len(noun)-i]
	}
	switch a, b := last(2), last(1); {
	case b == 's' || b == 'x' || b == 'h' && (a == 'c' || a == 's'):
		return noun + "es"
	case b == 'y' && a != 'a' && a != 'e' && a != 'o' && a != 'u':
		return noun[:len(noun)-1] + "ies"
	}
	return noun + "s"
}

// Enumerate joins names as a sentence does: "a, b and c".
func Enumerate(names []string) string {
	if len(names) < 2 {
		return strings.Join(names, "")
	}
	return strings.Join(names[:len(names)-1], ", ") + " and " + names[len(names)-1]
}

// LowerFirst returns the name of a class as that of an object.
func LowerFirst(name string) string {
	first, size := utf8.DecodeRuneInString(name)
	return string(unicode.ToLower(first)) + name[size:]
}
