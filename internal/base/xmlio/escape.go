package xmlio

import (
	"errors"
	"fmt"
	"unicode/utf8"
)

// AppendEscaped appends text as EMF writes it inside double quotes or between tags, so that any
// reader gets it back unchanged. The text must pass Check; what does not becomes U+FFFD.
func AppendEscaped(buf []byte, text string) []byte {
	for {
		i := 0
		for i < len(text) && text[i] < utf8.RuneSelf && classes[text[i]]&plain != 0 {
			i++
		}
		buf = append(buf, text[:i]...)
		if i == len(text) {
			return buf
		}
		c, size := utf8.DecodeRuneInString(text[i:])
		switch {
		case c == '&':
			buf = append(buf, "&amp;"...)
		case c == '<':
			buf = append(buf, "&lt;"...)
		case c == '"':
			buf = append(buf, "&quot;"...)
		case c == '>' && i >= 2 && text[i-2:i] == "]]":
			buf = append(buf, "&gt;"...)
		case !isChar(c):
			buf = utf8.AppendRune(buf, utf8.RuneError)
		case c < ' ' || 0x7F <= c && c <= 0x9F || c == lineSeparator:
			buf = fmt.Appendf(buf, "&#x%X;", c)
		default:
			buf = utf8.AppendRune(buf, c)
		}
		text = text[i+size:]
	}
}

// Check fails if no XML document can hold text. It also reports whether text has control
// characters, which need a document that declares version 1.1.
func Check(text string) (needsVersion11 bool, err error) {
	for i := skipPrintable(text, 0); i < len(text); i++ {
		if b := text[i]; ' ' <= b && b < utf8.RuneSelf {
			continue
		}
		c, size := utf8.DecodeRuneInString(text[i:])
		switch {
		case c == utf8.RuneError && size == 1:
			return false, errHalfCharacter
		case !isChar(c):
			return false, fmt.Errorf("XML cannot hold the character %U", c)
		}
		needsVersion11 = needsVersion11 || isControl(c)
		i += size - 1
	}
	return needsVersion11, nil
}

var errHalfCharacter = errors.New("XML cannot hold half of a character, such as a lone surrogate")
