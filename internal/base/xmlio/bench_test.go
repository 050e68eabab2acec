package xmlio

import (
	"bytes"
	"encoding/xml"
	"fmt"
	"testing"

	"github.com/tdewolff/parse/v2"
	lexer "github.com/tdewolff/parse/v2/xml"
)

func sampleModel() []byte {
	doc := []byte(`<m:Model xmlns:m="http://example.org/m">` + "\n")
	for i := range 20_000 {
		doc = fmt.Appendf(doc, "  <blocks name=\"block%d\" group=\"%d\">\n", i, i/2)
		for j := range i % 9 {
			doc = fmt.Appendf(doc, "    <ports name=\"in%d_%d\" type=\"//@types.%d\"/>\n", i, j, j)
		}
		doc = append(doc, "  </blocks>\n"...)
	}
	return append(doc, "</m:Model>\n"...)
}

// BenchmarkLexer compares Reader with the libraries. Those of tdewolff are bare tokens: "checked"
// adds only the least that a reader needs on top, a look at each name and value.
func BenchmarkLexer(b *testing.B) {
	doc := sampleModel()
	run := func(name string, read func()) {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(doc)))
			for b.Loop() {
				read()
			}
		})
	}
	run("xmlio", func() {
		for r := NewReader("f", doc); r.Next() != Done; {
		}
	})
	run("tdewolff/bare", func() { lex(doc, func(*lexer.Lexer) {}) })
	run("tdewolff/checked", func() {
		lex(doc, func(l *lexer.Lexer) {
			if bytes.IndexByte(l.Text(), ':') < 0 && bytes.ContainsAny(l.AttrVal(), "&<\r") {
				b.Fatal("the sample needs no unescaping")
			}
		})
	})
	run("encoding-xml", func() {
		d := xml.NewDecoder(bytes.NewReader(doc))
		for _, err := d.Token(); err == nil; _, err = d.Token() {
		}
	})
}

func lex(doc []byte, visit func(*lexer.Lexer)) {
	l := lexer.NewLexer(parse.NewInputBytes(doc))
	for kind, _ := l.Next(); kind != lexer.ErrorToken; kind, _ = l.Next() {
		visit(l)
	}
}
