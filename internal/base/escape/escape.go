// Package escape keeps names and values from models mere text in a terminal, in JSON and in Graphviz.
package escape

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Terminal returns s on one line, with every character that a terminal would
// obey spelt as in a Java string. A byte that is not UTF-8 becomes \xNN.
func Terminal(s string) string {
	if isPlain(s, "") {
		return s
	}
	return string(appendEscaped(nil, s, ""))
}

// Quote returns s in double quotes. It escapes what Terminal does, and quotes and backslashes.
func Quote(s string) string { return string(AppendQuote(nil, s)) }

// AppendQuote appends Quote(s) to buf.
func AppendQuote(buf []byte, s string) []byte {
	const special = `"\`
	buf = append(buf, '"')
	if isPlain(s, special) {
		buf = append(buf, s...)
	} else {
		buf = appendEscaped(buf, s, special)
	}
	return append(buf, '"')
}

// AppendJSON appends s to buf as a JSON string that is safe to print on a
// terminal. A byte that is not UTF-8 becomes the replacement character.
func AppendJSON(buf []byte, s string) []byte {
	if !utf8.ValidString(s) {
		var valid []byte
		for s != "" {
			r, size := decodeRune(s)
			if size == 1 {
				valid = utf8.AppendRune(valid, r)
			} else {
				valid = append(valid, s[:size]...)
			}
			s = s[size:]
		}
		s = string(valid)
	}
	return AppendQuote(buf, s)
}

// Graphviz expands entities and backslash sequences such as \N in both kinds of label.
var (
	dotString = strings.NewReplacer(`\`, `\\`, `&`, `&amp;`, `"`, `\"`)
	dotHTML   = strings.NewReplacer(`\`, `\\`, `&`, `&amp;`, `"`, `&quot;`, `<`, `&lt;`, `>`, `&gt;`, `]`, `&#93;`)
)

// DOT returns a DOT string, quotes included, that shows the given lines. A very long one is cut.
func DOT(lines ...string) string {
	text, start := []byte{'"'}, 0
	for i, line := range lines {
		if i > 0 {
			text = append(text, `\n`...)
		}
		if len(text)-start > maxDOTPiece {
			text, start = append(text, `" + "`...), len(text)
		}
		text = append(text, dotString.Replace(dotLine(line))...)
	}
	return string(append(text, '"'))
}

// Graphviz refuses more than 16 KB of text in one piece, and a node that is too wide.
const (
	maxDOTPiece = 8000
	maxDOTLine  = 1000
)

func dotLine(s string) string {
	if s = Terminal(s); utf8.RuneCountInString(s) > maxDOTLine {
		return string([]rune(s)[:maxDOTLine-1]) + "…"
	}
	return s
}

// DOTHTML returns s as text for an HTML-like label of DOT.
func DOTHTML(s string) string { return dotHTML.Replace(dotLine(s)) }

// isPlain reports whether s is printable ASCII without special characters.
func isPlain(s, special string) bool {
	for i := range len(s) {
		if s[i] < ' ' || s[i] > '~' {
			return false
		}
	}
	return !strings.ContainsAny(s, special)
}

func appendEscaped(buf []byte, s, special string) []byte {
	for s != "" {
		r, size := decodeRune(s)
		switch short := strings.IndexRune("\b\t\n\f\r", r); {
		case r == utf8.RuneError && size == 1:
			buf = fmt.Appendf(buf, `\x%02X`, s[0])
		case short >= 0:
			buf = append(buf, '\\', "btnfr"[short])
		case isControl(r):
			buf = fmt.Appendf(buf, `\u%04X`, r)
		case strings.ContainsRune(special, r):
			buf = append(buf, '\\', byte(r))
		default:
			buf = append(buf, s[:size]...)
		}
		s = s[size:]
	}
	return buf
}

// decodeRune also reads half a surrogate pair, which a Java string may hold.
func decodeRune(s string) (r rune, size int) {
	if len(s) >= 3 && s[0] == 0xED && s[1]&0xE0 == 0xA0 && s[2]&0xC0 == 0x80 {
		return 0xD000 | rune(s[1]&0x3F)<<6 | rune(s[2]&0x3F), 3
	}
	return utf8.DecodeRuneInString(s)
}

// isControl reports whether r moves the cursor, reorders the text around it, or cannot stand in XML.
func isControl(r rune) bool {
	return unicode.In(r, unicode.Cc, unicode.Cs, unicode.Bidi_Control, unicode.Zl, unicode.Zp) || r == 0xFFFE || r == 0xFFFF
}
