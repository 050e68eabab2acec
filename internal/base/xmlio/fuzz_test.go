package xmlio

import (
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"testing"
	"unicode/utf8"
)

// Tokens are compared as lists of words, since encoding/xml leaves white space in attributes as it is.

func ourWords(doc string) (words []string, err error) {
	r := NewReader("f", []byte(doc))
	for {
		switch r.Next() {
		case Start:
			words = append(words, "<", r.Name.Space, r.Name.Local)
			for _, a := range r.Attrs {
				words = append(words, "@", a.Space, a.Local, a.Value)
			}
		case End:
			words = append(words, "/")
		case Text:
			words = append(words, r.Text)
		case Done:
			return strings.Fields(strings.Join(words, " ")), r.Err()
		}
	}
}

func standardWords(doc string) (words []string, err error) {
	d := xml.NewDecoder(strings.NewReader(doc))
	for {
		token, err := d.Token()
		switch token := token.(type) {
		case xml.StartElement:
			words = append(words, "<", token.Name.Space, token.Name.Local)
			for _, a := range token.Attr {
				if a.Name.Space != "xmlns" && a.Name != (xml.Name{Local: "xmlns"}) {
					words = append(words, "@", a.Name.Space, a.Name.Local, a.Value)
				}
			}
		case xml.EndElement:
			words = append(words, "/")
		case xml.CharData:
			words = append(words, string(token))
		}
		if errors.Is(err, io.EOF) {
			return strings.Fields(strings.Join(words, " ")), nil
		} else if err != nil {
			return nil, err
		}
	}
}

var (
	// We know EMF's prefixes without a declaration; encoding/xml mistakes the namespace "xmlns" for the prefix,
	// and overlooks a version with spaces.
	ourOwnWays = regexp.MustCompile(`xmi:|xsi:|version\s+=|=\s+["']1\.1|["']xmlns["']`)
	// encoding/xml has the names of an older edition, lacks version 1.1, and decodes for itself.
	theirOwnWays = regexp.MustCompile(`invalid XML name: .*[^ -~]|unsupported version|CharsetReader`)
	// encoding/xml does not check these rules of well-formedness, or does not keep them in every place.
	stricter = regexp.MustCompile(`no XML element|not XML|text after|second root|given twice|expected a space|not declared|` +
		`form prefix:name|must come first|version of XML|after "<!"|DOCTYPE|not a character|no closing|must not hold "--"`)
)

// FuzzReader checks that we accept nothing that encoding/xml refuses, refuse more only
// for the listed reasons, and otherwise read the same.
func FuzzReader(f *testing.F) {
	for _, test := range slices.Concat(wellFormed, malformed) {
		f.Add(test.doc)
	}
	f.Fuzz(func(t *testing.T, doc string) {
		if !utf8.ValidString(doc) {
			return
		}
		got, err := ourWords(doc)
		want, standardErr := standardWords(doc)
		switch {
		case ourOwnWays.MatchString(doc):
		case err == nil && standardErr != nil:
			if !theirOwnWays.MatchString(standardErr.Error()) {
				t.Errorf("we accept %q, and encoding/xml says: %v", doc, standardErr)
			}
		case err != nil && standardErr == nil:
			if !stricter.MatchString(err.Error()) {
				t.Errorf("encoding/xml accepts %q, and we say: %v", doc, err)
			}
		case err == nil && !slices.Equal(got, want):
			t.Errorf("%q\n got %q\nwant %q", doc, got, want)
		}
	})
}
