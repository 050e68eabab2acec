package xmlio

import (
	"fmt"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"neojoin/internal/source"
)

// tokens spells all tokens of a document on one line.
func tokens(doc string) (string, error) {
	var out strings.Builder
	r := NewReader("f", []byte(doc))
	for {
		switch r.Next() {
		case Start:
			out.WriteString("<" + spell(r.Name))
			for _, a := range r.Attrs {
				fmt.Fprintf(&out, " %s=%q", spell(a.Name), a.Value)
			}
			out.WriteString(">")
		case End:
			out.WriteString("</>")
		case Text:
			fmt.Fprintf(&out, "%q", r.Text)
		case Done:
			return out.String(), r.Err()
		}
	}
}

func spell(n Name) string {
	if n.Space == "" {
		return n.Local
	}
	return "{" + n.Space + "}" + n.Local
}

var wellFormed = []struct{ doc, want string }{
	{`<a/>`, `<a></>`},
	{"<?xml version='1.0'?>\n<!-- c --><?pi x?><a >\n <b x = '\"' y=\"'>\"\n/></a >\n<!-- d -->", `<a><b x="\"" y="'>"></></>`},
	{`<a x="&lt;&gt;&amp;&quot;&apos;&#233;&#x1F600;">&#65;</a>`, `<a x="<>&\"'é😀">"A"</>`},
	{"<a x='1\r\n2\t3&#10;'>1\r\n2\r3</a>", `<a x="1 2 3\n">"1\n2\n3"</>`},
	{`<a><![CDATA[<&amp;]]]></a>`, `<a>"<&amp;]"</>`},
	{`<größe·1 名="€"/>`, `<größe·1 名="€"></>`},
	{`<p:a xmlns:p="1" p:x="" x=""><p:b xmlns:p="2"/><p:c/></p:a>`, `<{1}a {1}x="" x=""><{2}b></><{1}c></></>`},
	{`<a xmlns="1" x=""><b xmlns=""/><c/></a>`, `<{1}a x=""><b></><{1}c></></>`},
	{`<a xsi:nil="true"/>`, `<a {` + XSI + `}nil="true"></>`},
	{`<!DOCTYPE a SYSTEM "a>.dtd" [<!ENTITY e "<x>"><!-- ' -->]><a/>`, `<a></>`},
	{"<?xml version=\"1.1\"?><a x='&#1;\u2028'/>", `<a x="\x01 "></>`},
}

func TestTokens(t *testing.T) {
	for _, test := range wellFormed {
		if got, err := tokens(test.doc); got != test.want || err != nil {
			t.Errorf("%s\n got %s, %v\nwant %s", test.doc, got, err, test.want)
		}
	}
}

var malformed = []struct{ doc, want string }{
	{"", "f:1:1: the file holds no XML element"},
	{"name,age", "f:1:1: the file is not XML"},
	{"<a>\n<b>", "f:2:4: the file ends inside <b> of line 2"},
	{"<a>\r\n<b>\r</a>", "f:3:1: found </a>, but <b> of line 2 is still open"},
	{"<a/></a>", "f:1:5: </a> closes no element"},
	{"<a/><b/>", "f:1:5: <b> is a second root element"},
	{"<a/>x", "f:1:5: there is text after"},
	{"<a x=1/>", "f:1:6: expected the value of x in quotes"},
	{"<a x/>", `f:1:5: expected "=" after x`},
	{`<a x="1"y="2"/>`, "f:1:9: expected a space"},
	{`<a x="1/>`, "f:1:6: the value of x has no closing quote"},
	{`<a é="1" é="2"/>`, "f:1:10: the attribute é is given twice"},
	{`<a xmlns:p="1" xmlns:q="1" p:x="" q:x=""/>`, "f:1:35: the attribute x is given twice"},
	{`<a x="<"/>`, `f:1:7: a value holds "<"`},
	{`<a x="R&D"/>`, `f:1:8: a plain "&" must be written &amp;`},
	{`<!DOCTYPE a [<!ENTITY e "x">]><a>&e;</a>`, "f:1:34: the entity &e; is not one of XML's five"},
	{`<a>&#0;</a>`, `f:1:4: "&#0;" is not a character`},
	{`<a>&#xD800;</a>`, `f:1:4: "&#xD800;" is not a character`},
	{`<a>&#1;</a>`, "f:1:4: the control character U+0001 needs"},
	{"<a>\x1b</a>", "f:1:4: XML does not allow the character U+001B"},
	{`<a>]]></a>`, `f:1:4: "]]>" must be written`},
	{`<p:a/>`, `f:1:2: the prefix "p" is not declared`},
	{`<a><b xmlns:p="1"/><p:c/></a>`, `f:1:21: the prefix "p" is not declared`},
	{`<a:b:c/>`, `f:1:2: "a:b:c" is not a name`},
	{`<a><!-- -- --></a>`, `f:1:9: a comment must not hold "--"`},
	{`<a><!-- </a>`, "f:1:4: this comment has no closing"},
	{`<!DOCTYPE a [`, "f:1:1: this DOCTYPE has no closing"},
	{`<?xml version="1.10"?><a/>`, "f:1:3: the version of XML must be"},
	{`<a><?xml version="1.0"?></a>`, "f:1:4: the XML declaration must come first"},
}

func TestErrors(t *testing.T) {
	for _, test := range malformed {
		if _, err := tokens(test.doc); err == nil || !strings.HasPrefix(err.Error(), test.want) {
			t.Errorf("%q\n got %v\nwant %s", test.doc, err, test.want)
		}
	}
}

func TestDepthLimit(t *testing.T) {
	nested := func(n int) string { return strings.Repeat("<a>", n) + strings.Repeat("</a>", n) }
	if _, err := tokens(nested(MaxDepth)); err != nil {
		t.Error(err)
	}
	if _, err := tokens(nested(MaxDepth + 1)); err == nil || !strings.Contains(err.Error(), "limit of 10000 levels") {
		t.Errorf("got %v, want the limit", err)
	}
}

func TestContent(t *testing.T) {
	for _, test := range []struct {
		doc, want string
		plain     bool
	}{
		{"<a/>", "", true},
		{"<a>  </a>", "  ", true},
		{"<a> x<!-- c --> <![CDATA[ <y ]]>\n</a>", " x  <y \n", true},
		{"<a>x<b>y</b>z</a>", "xz", false},
	} {
		r := NewReader("f", []byte(test.doc))
		r.Next()
		if got, plain := r.Content(); got != test.want || plain != test.plain || r.Next() != Done || r.Err() != nil {
			t.Errorf("%q: got %q, %t, %v; want %q, %t", test.doc, got, plain, r.Err(), test.want, test.plain)
		}
	}
}

func TestEscapedTextSurvives(t *testing.T) {
	awkward := rapid.RuneFrom([]rune("]>&<\"' \t\r\n\x01\x7f\u0085\u2028é😀a"))
	rapid.Check(t, func(t *rapid.T) {
		text := rapid.StringOf(awkward).Draw(t, "text")
		version := "1.0"
		if needs11, err := Check(text); err != nil {
			t.Fatal(err)
		} else if needs11 {
			version = "1.1"
		}
		r := NewReader("f", fmt.Appendf(nil, `<?xml version="%s"?><a x="%s">%[2]s</a>`, version, AppendEscaped(nil, text)))
		r.Next()
		attribute, _ := r.Attr("", "x")
		if content, _ := r.Content(); attribute != text || content != text {
			t.Fatalf("got %q and %q, %v", attribute, content, r.Err())
		}
	})
}

func TestCheckRefusesWhatXMLLacks(t *testing.T) {
	for _, text := range []string{"a\x00", "\uFFFF", "\xED\xA0\x80"} {
		if _, err := Check(text); err == nil {
			t.Errorf("%q passes", text)
		}
	}
}

func TestLocatorAgreesWithFile(t *testing.T) {
	pieces := []string{"\n", "\r\n", "\r", "é", "😀", "\t", strings.Repeat("x", 700)}
	rapid.Check(t, func(t *rapid.T) {
		parts := rapid.SliceOfN(rapid.SampledFrom(pieces), 1, 40).Draw(t, "parts")
		doc := strings.Join(parts, ".")
		file, locator := source.NewFile("f", doc), NewLocator("f", []byte(doc))
		for _, n := range rapid.SliceOf(rapid.IntRange(0, len(parts))).Draw(t, "questions") {
			offset := len(strings.Join(parts[:n], "."))
			if got, want := locator.Position(offset), file.Position(offset, source.CodePoints); got != want {
				t.Fatalf("offset %d: got %v, want %v", offset, got, want)
			}
		}
	})
}
