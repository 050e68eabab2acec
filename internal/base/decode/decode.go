// Package decode turns files into UTF-8, whichever way an editor saved them.
package decode

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"unicode/utf16"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"

	"neojoin/internal/source"
)

// An Encoding is a way to store text in bytes.
type Encoding struct {
	Charset Charset
	BOM     bool // the bytes start with a byte-order mark
}

// A Charset is a character set that can be recognised without a declaration.
type Charset int

// The charsets. Windows-1252 covers the printable characters of Latin-1.
const (
	UTF8 Charset = iota
	UTF16LE
	UTF16BE
	Windows1252
)

func (c Charset) String() string {
	return [...]string{"UTF-8", "UTF-16LE", "UTF-16BE", "Windows-1252"}[c]
}

var marks = [...]string{UTF8: "\xEF\xBB\xBF", UTF16LE: "\xFF\xFE", UTF16BE: "\xFE\xFF"}

// An Error says where bytes stop being text.
type Error struct {
	Position source.Position
	Cause    string
}

func (e *Error) Error() string { return e.Cause }

// errorAfter returns an error at the end of the text decoded so far.
func errorAfter(text []byte, format string, args ...any) *Error {
	position := source.NewFile("", string(text)).Position(len(text), source.CodePoints)
	return &Error{position, fmt.Sprintf(format, args...)}
}

// Text decodes a file that does not declare its encoding. Its error is an *Error.
func Text(data []byte) (string, error) {
	text, err := Detect(data).decode(data)
	return string(text), err
}

// Detect tells the encoding of data from its byte-order mark, else from its bytes.
func Detect(data []byte) Encoding {
	if e, ok := detectByStart(data); ok {
		return e
	}
	if utf8.Valid(data) || isDamagedUTF8(data) {
		return Encoding{Charset: UTF8}
	}
	return Encoding{Charset: Windows1252}
}

// detectByStart recognises a byte-order mark, and UTF-16 that starts with an ASCII character.
func detectByStart(data []byte) (Encoding, bool) {
	for charset, mark := range marks {
		if bytes.HasPrefix(data, []byte(mark)) {
			return Encoding{Charset(charset), true}, true
		}
	}
	switch {
	case len(data) < 2:
	case data[0] != 0 && data[1] == 0:
		return Encoding{Charset: UTF16LE}, true
	case data[0] == 0 && data[1] != 0:
		return Encoding{Charset: UTF16BE}, true
	}
	return Encoding{}, false
}

// isDamagedUTF8 reports whether most of what is not ASCII is UTF-8.
// Reading such data as Windows-1252 would garble it without a word.
func isDamagedUTF8(data []byte) bool {
	balance := 0
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size > 1 {
			balance++
		} else if r == utf8.RuneError {
			balance--
		}
		data = data[size:]
	}
	return balance > 0
}

func (e Encoding) decode(data []byte) ([]byte, error) {
	if bytes.HasPrefix(data, []byte("\xFF\xFE\x00\x00")) || bytes.HasPrefix(data, []byte("\x00\x00\xFE\xFF")) {
		return nil, errorAfter(nil, "the file is in UTF-32; save it as UTF-8")
	}
	if e.BOM {
		data = data[len(marks[e.Charset]):]
	}
	switch e.Charset {
	case UTF16LE:
		return decodeUTF16(data, binary.LittleEndian)
	case UTF16BE:
		return decodeUTF16(data, binary.BigEndian)
	case Windows1252:
		return decodeWindows1252(data), nil
	default:
		return checkUTF8(data)
	}
}

func checkUTF8(data []byte) ([]byte, error) {
	if utf8.Valid(data) {
		return data, nil
	}
	for i := 0; ; {
		r, size := utf8.DecodeRune(data[i:])
		if r == utf8.RuneError && size == 1 {
			return nil, errorAfter(data[:i], "the file is in UTF-8, but the byte 0x%02X is not; save all of it in one encoding", data[i])
		}
		i += size
	}
}

// decodeUTF16 differs from the decoder of x/text in that it reports damage and does not replace it.
func decodeUTF16(data []byte, order binary.ByteOrder) ([]byte, error) {
	text := make([]byte, 0, len(data)/2)
	for ; len(data) >= 2; data = data[2:] {
		r := rune(order.Uint16(data))
		if utf16.IsSurrogate(r) {
			if len(data) < 4 {
				break
			}
			data = data[2:]
			if r = utf16.DecodeRune(r, rune(order.Uint16(data))); r == utf8.RuneError {
				return nil, errorAfter(text, "the file is in UTF-16, but holds half of a surrogate pair")
			}
		}
		text = utf8.AppendRune(text, r)
	}
	if len(data) > 0 {
		return nil, errorAfter(text, "the file is in UTF-16, but ends in the middle of a character")
	}
	return text, nil
}

// decodeWindows1252 reads the five unassigned bytes as Latin-1, as Windows does, so that Encode restores them.
func decodeWindows1252(data []byte) []byte {
	text := make([]byte, 0, len(data)+len(data)/16)
	for _, b := range data {
		text = utf8.AppendRune(text, windows1252(b))
	}
	return text
}

func windows1252(b byte) rune {
	if r := charmap.Windows1252.DecodeByte(b); r != utf8.RuneError {
		return r
	}
	return rune(b)
}

// Encode is the inverse of Text, for the encoding that Detect gave.
func Encode(text string, e Encoding) ([]byte, error) {
	data := make([]byte, 0, len(text))
	if e.BOM && e.Charset != Windows1252 {
		data = append(data, marks[e.Charset]...)
	}
	switch e.Charset {
	case UTF16LE:
		return binary.Append(data, binary.LittleEndian, utf16.Encode([]rune(text)))
	case UTF16BE:
		return binary.Append(data, binary.BigEndian, utf16.Encode([]rune(text)))
	case Windows1252:
		for i, r := range text {
			b, ok := charmap.Windows1252.EncodeRune(r)
			if !ok {
				if b = byte(r); windows1252(b) != r {
					return nil, errorAfter([]byte(text[:i]), "%s cannot hold %#U", e.Charset, r)
				}
			}
			data = append(data, b)
		}
		return data, nil
	default:
		return append(data, text...), nil
	}
}
