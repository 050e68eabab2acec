package decode

import (
	"bytes"
	"errors"
	"strings"
	"testing"
	"unicode/utf8"

	"neojoin/internal/source"
)

func TestText(t *testing.T) {
	for _, test := range []struct {
		name, data, want string
		encoding         Encoding
	}{
		{"empty", "", "", Encoding{}},
		{"UTF-8", "Grüße 😀\r\n", "Grüße 😀\r\n", Encoding{}},
		{"UTF-8 with mark", "\xEF\xBB\xBFé", "é", Encoding{UTF8, true}},
		{"UTF-16LE with mark", "\xFF\xFE\xE9\x00\x3D\xD8\x00\xDE", "é😀", Encoding{UTF16LE, true}},
		{"UTF-16BE with mark", "\xFE\xFF\x00\xE9\xD8\x3D\xDE\x00", "é😀", Encoding{UTF16BE, true}},
		{"UTF-16LE", "a\x00\xAC\x20", "a€", Encoding{Charset: UTF16LE}},
		{"UTF-16BE", "\x00a\x20\xAC", "a€", Encoding{Charset: UTF16BE}},
		{"Latin-1", "Gr\xFC\xDFe", "Grüße", Encoding{Charset: Windows1252}},
		{"Windows-1252", "\x80 \x93a\x94 \x81", "€ “a” \u0081", Encoding{Charset: Windows1252}},
	} {
		t.Run(test.name, func(t *testing.T) {
			if got, err := Text([]byte(test.data)); got != test.want || err != nil {
				t.Errorf("Text = %q, %v; want %q", got, err, test.want)
			}
			if got := Detect([]byte(test.data)); got != test.encoding {
				t.Errorf("Detect = %v, want %v", got, test.encoding)
			}
			if got, err := Encode(test.want, test.encoding); string(got) != test.data || err != nil {
				t.Errorf("Encode = %q, %v; want %q", got, err, test.data)
			}
		})
	}
}

func wantError(t *testing.T, err error, line, column int, cause string) {
	t.Helper()
	got, ok := errors.AsType[*Error](err)
	if !ok || got.Position != (source.Position{Line: line, Column: column}) || !strings.Contains(got.Cause, cause) {
		t.Errorf("got %#v, want %q at %d:%d", err, cause, line, column)
	}
}

func TestDamagedText(t *testing.T) {
	for _, test := range []struct {
		data         string
		line, column int
		cause        string
	}{
		{"äö\nü\xFC", 2, 2, "the byte 0xFC"},
		{"\xEF\xBB\xBFa\xE9", 1, 2, "the byte 0xE9"},
		{"\xFF\xFEa\x00\n\x00b", 2, 1, "ends in the middle"},
		{"\xFF\xFEa\x00\x3D\xD8", 1, 2, "ends in the middle"},
		{"\xFF\xFE\x3D\xD8a\x00", 1, 1, "half of a surrogate pair"},
		{"\xFF\xFE\x00\x00a\x00\x00\x00", 1, 1, "UTF-32"},
		{"\x00\x00\xFE\xFF\x00\x00\x00a", 1, 1, "UTF-32"},
	} {
		_, err := Text([]byte(test.data))
		wantError(t, err, test.line, test.column, test.cause)
	}
}

func TestEncodeRefusesWhatTheCharsetLacks(t *testing.T) {
	_, err := Encode("a\nbλ", Encoding{Charset: Windows1252})
	wantError(t, err, 2, 2, "Windows-1252 cannot hold U+03BB")
}

func declaring(encoding string) string { return `<?xml version="1.0" encoding='` + encoding + `'?>` }

func TestXML(t *testing.T) {
	for _, test := range []struct{ mark, declared, data, want string }{
		{"", "UTF-8", "é", "é"},
		{"", "ASCII", "é", "é"},
		{"", "UTF-16", "é", "é"},
		{"", "UTF-8", "\xE9\x80", "é€"},
		{"", "ISO-8859-1", "\xE9", "é"},
		{"", "latin1", "\xE9", "é"},
		{"", "ISO-8859-15", "\xA4", "€"},
		{"", "Cp1252", "\x80", "€"},
		{"", "Cp1251", "\xC4", "Д"},
		{"", "Shift_JIS", "\x93\xFA", "日"},
		{"\xEF\xBB\xBF", "ISO-8859-1", "é", "é"},
	} {
		got, err := XML([]byte(test.mark + declaring(test.declared) + test.data))
		if want := declaring(test.declared) + test.want; string(got) != want || err != nil {
			t.Errorf("got %q, %v; want %q", got, err, want)
		}
	}
}

func TestXMLErrors(t *testing.T) {
	_, err := XML([]byte(declaring("Klingon")))
	wantError(t, err, 1, 1, `unknown encoding "Klingon"`)
	_, err = XML([]byte(declaring("Shift_JIS") + "\n<\x93"))
	wantError(t, err, 2, 2, "this character is not in it")
}

func TestWhole(t *testing.T) {
	const text = "<a>é<b>㸾😀<c>"
	for _, e := range []Encoding{{}, {UTF8, true}, {UTF16LE, true}, {UTF16BE, true}, {UTF16LE, false}} {
		data, _ := Encode(text, e)
		for end := range len(data) + 1 {
			got, err := XML(Whole(data[:end]))
			if err != nil || !strings.HasPrefix(text, string(got)) || end == len(data) && string(got) != text {
				t.Errorf("%v cut at %d: got %q, %v", e, end, got, err)
			}
		}
	}
}

// FuzzText checks that decoding loses nothing: what is accepted can be encoded to the same bytes.
func FuzzText(f *testing.F) {
	for _, seed := range []string{"é", "\xE9\x81", "\xFF\xFEa\x00", "\x00a", declaring("latin1")} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		if text, err := XML(data); err == nil && !utf8.Valid(text) {
			t.Errorf("XML gives %q", text)
		}
		text, err := Text(data)
		if err != nil {
			return
		}
		if back, err := Encode(text, Detect(data)); err != nil || !bytes.Equal(back, data) || !utf8.ValidString(text) {
			t.Errorf("decoded to %q, which encodes to %q, %v", text, back, err)
		}
	})
}
