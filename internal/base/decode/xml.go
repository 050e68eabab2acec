package decode

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/ianaindex"
)

// XML decodes an XML document to UTF-8 without a byte-order mark. The result may be data itself.
// Its error is an *Error.
//
// Editors change the encoding of a file and leave its declaration alone. So a byte-order mark
// overrules the declaration, and a declared Unicode encoding or ASCII is only taken as a hint.
func XML(data []byte) ([]byte, error) {
	if e, ok := detectByStart(data); ok {
		return e.decode(data)
	}
	if name := declaredEncoding(data); isLegacy(name) {
		return decodeDeclared(data, name)
	}
	if utf8.Valid(data) {
		return data, nil
	}
	return Detect(data).decode(data)
}

func isLegacy(name string) bool {
	upper := strings.ToUpper(name)
	return name != "" && !strings.HasPrefix(upper, "UTF") && !strings.HasSuffix(upper, "ASCII")
}

func registeredName(name string) string {
	return strings.Replace(strings.ToLower(name), "cp125", "windows-125", 1) // Java's names
}

// declaredCharset returns nil for one that is unknown, and for Windows-1252, which we read ourselves.
func declaredCharset(name string) encoding.Encoding {
	if charset, err := ianaindex.IANA.Encoding(registeredName(name)); err == nil && registeredName(name) != "windows-1252" {
		return charset
	}
	return nil
}

func decodeDeclared(data []byte, name string) ([]byte, error) {
	if registeredName(name) == "windows-1252" {
		return decodeWindows1252(data), nil
	}
	charset := declaredCharset(name)
	if charset == nil {
		return nil, errorAfter(nil, "the file declares the unknown encoding %q; save it as UTF-8", name)
	}
	text, err := charset.NewDecoder().Bytes(data)
	if err != nil {
		return nil, errorAfter(nil, "the file is not in %s as it declares: %v", name, err)
	}
	if good, _, damaged := bytes.Cut(text, []byte("\uFFFD")); damaged {
		return nil, errorAfter(good, "the file declares the encoding %s, but this character is not in it", name)
	}
	return text, nil
}

// declaredEncoding returns the encoding named in the XML declaration, or "".
func declaredEncoding(data []byte) string {
	declaration, _, _ := strings.Cut(string(data[:min(len(data), 256)]), ">")
	if !strings.HasPrefix(declaration, "<?xml") {
		return ""
	}
	_, rest, _ := strings.Cut(declaration, "encoding")
	rest = strings.TrimLeft(rest, "= \t\r\n")
	if rest == "" || rest[0] != '"' && rest[0] != '\'' {
		return ""
	}
	name, _, _ := strings.Cut(rest[1:], rest[:1])
	return name
}

// Whole cuts the start of an XML document back to its last ">", so that no character is cut in two.
func Whole(start []byte) []byte {
	end := bytes.LastIndexByte(start, '>') + 1
	if e, _ := detectByStart(start); e.Charset == UTF16LE || e.Charset == UTF16BE {
		mark := map[Charset]string{UTF16LE: ">\x00", UTF16BE: "\x00>"}[e.Charset]
		for end = len(start) &^ 1; end > 0 && string(start[end-2:end]) != mark; {
			end -= 2
		}
	}
	return start[:end]
}
