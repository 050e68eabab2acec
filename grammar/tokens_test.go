package grammar_test

import (
	"slices"
	"testing"

	"neojoin/grammar"
	"neojoin/internal/source"
)

func TestTokens(t *testing.T) {
	const text = "where é.id>=1/* a */@ 'b\n'c'"
	token := func(kind grammar.TokenKind, start, end int) grammar.Token {
		return grammar.Token{Kind: kind, Span: source.Span{Start: start, End: end}, Text: text[start:end]}
	}
	want := []grammar.Token{
		token(grammar.Keyword, 0, 5), token(grammar.Name, 6, 8), token(grammar.Punctuation, 8, 9), token(grammar.Name, 9, 11),
		token(grammar.Operator, 11, 13), token(grammar.Number, 13, 14), token(grammar.Comment, 14, 21),
		token(grammar.Invalid, 21, 22), token(grammar.String, 23, 25), token(grammar.String, 26, 29),
	}
	if got := grammar.Tokens(text); !slices.Equal(got, want) {
		t.Errorf(" got %v\nwant %v", got, want)
	}
}

func TestEscapedKeywordsAreNames(t *testing.T) {
	for _, word := range grammar.Keywords() {
		if got := dump(parseExpr(t, grammar.Escape(word))); got != word || grammar.Escape(word) != "^"+word {
			t.Errorf("%s is escaped as %s and read as %s", word, grammar.Escape(word), got)
		}
	}
	for _, word := range []string{"owned", "count", "median", "it", "in", "+"} {
		if got := grammar.Escape(word); got != word {
			t.Errorf("%s is escaped as %s", word, got)
		}
	}
}

func TestIsName(t *testing.T) {
	for name, want := range map[string]bool{"größe$1": true, "from": true, "": false, "1a": false, "a-b": false, "^a": false} {
		if got := grammar.IsName(name); got != want {
			t.Errorf("IsName(%q) = %t", name, got)
		}
	}
}
