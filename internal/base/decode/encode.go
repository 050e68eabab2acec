package decode

import (
	"bytes"
	"fmt"
	"strings"
	"unicode/utf8"
)

// An XMLEncoding is the inverse of [XML] for one document.
type XMLEncoding struct {
	encode func(text []byte) ([]byte, error) // nil for UTF-8 without a mark
	ascii  bool                              // the document says that it has nothing else
}

// EncodingOfXML returns that of a document which [XML] has decoded.
func EncodingOfXML(data []byte) XMLEncoding {
	name := declaredEncoding(data)
	e, known := detectByStart(data)
	if !known && isLegacy(name) {
		if charset := declaredCharset(name); charset != nil {
			return XMLEncoding{encode: func(text []byte) ([]byte, error) { return charset.NewEncoder().Bytes(text) }}
		}
		e = Encoding{Charset: Windows1252}
	} else if !known {
		e = Detect(data)
	}
	result := XMLEncoding{ascii: strings.HasSuffix(strings.ToUpper(name), "ASCII")}
	if e != (Encoding{}) {
		result.encode = func(text []byte) ([]byte, error) { return Encode(string(text), e) }
	}
	return result
}

// IsPlainUTF8 reports whether the bytes of a document are its text.
func (e XMLEncoding) IsPlainUTF8() bool { return e.encode == nil }

// Encode returns the bytes of a text. The result may be text itself.
func (e XMLEncoding) Encode(text []byte) ([]byte, error) {
	if e.encode == nil {
		return text, nil
	}
	return e.encode(text)
}

// WithReferences replaces each character that the encoding lacks by a character reference.
func (e XMLEncoding) WithReferences(text string) string {
	var result bytes.Buffer
	for _, r := range text {
		lacks := r >= utf8.RuneSelf && e.ascii
		if r >= utf8.RuneSelf && !lacks {
			_, err := e.Encode([]byte(string(r)))
			lacks = err != nil
		}
		if lacks {
			fmt.Fprintf(&result, "&#x%x;", r)
		} else {
			result.WriteRune(r)
		}
	}
	return result.String()
}
