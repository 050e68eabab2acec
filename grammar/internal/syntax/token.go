package syntax

import (
	"slices"
	"strings"
	"sync"

	"github.com/antlr4-go/antlr/v4"

	. "neojoin/grammar/internal/parser" //nolint:staticcheck // the kinds of tokens read best bare
	"neojoin/internal/source"
)

// A Token is a word, a literal or a symbol.
type Token struct {
	antlr.Token // nil: the parser asks for nothing but the kind

	source.Span
	Text string // "" if the token is made up
	Kind int    // one of the parser's constants; ID for a keyword that serves as a name

	partner    int  // the index of the other bracket, or 0
	startsLine bool // only space and comments stand before it in its line
	atMargin   bool // nothing stands before it in its line
	opensBody  bool // a "{" that holds features
	fence      bool // a "create" that starts a query although a bracket is still open
	keyword    bool // a keyword that is a name because a dot precedes it
}

// GetTokenType implements antlr.Token.
func (t *Token) GetTokenType() int { return t.Kind }

func (t *Token) is(kinds ...int) bool { return slices.Contains(kinds, t.Kind) }

func (t *Token) madeUp() bool { return t.Text == "" }

// IsOpener reports whether the token is an opening bracket.
func (t *Token) IsOpener() bool { return t.is(LPAREN, LBRACKET, LBRACE) }

// IsCloser reports whether the token is a closing bracket.
func (t *Token) IsCloser() bool { return t.is(RPAREN, RBRACKET, RBRACE) }

func (t *Token) isFlag() bool { return CHANGEABLE <= t.Kind && t.Kind <= ID_FLAG }

// startsDeclaration leaves out "create", which also starts a subquery.
func (t *Token) startsDeclaration() bool {
	return t.is(EXPORT, IMPORT, PARAM, DERIVE, ABSTRACT, FROM, EOF)
}

func (t *Token) startsClause() bool {
	return t.is(UNIQUE, INNER, LEFT, JOIN, WHERE, GROUP, ORDER, LIMIT)
}

func (t *Token) startsExpr() bool {
	return t.is(ID, NUMBER, STRING, TRUE, FALSE, NULL, LPAREN, LBRACKET, LBRACE, HASH, LT, PLUS, MINUS, NOT,
		IF, SWITCH, FOR, NEW, WHILE, DO, TRY, THROW, RETURN, SYNCHRONIZED, TYPEOF, SUPER)
}

// IsKeyword reports whether the token is a reserved word in its reserved role.
func (t *Token) IsKeyword() bool { return EXPORT <= t.Kind && t.Kind <= SUPER }

// IsOperator reports whether the token is an operator, as against a bracket or a separator.
func (t *Token) IsOperator() bool { return DEFINE <= t.Kind && t.Kind <= DECREMENT }

// closerOf returns the kind of bracket that closes opener. The grammar lists them in pairs.
func closerOf(opener int) int { return opener + 1 }

// at returns the token at index i, or the EOF for an index out of range.
func at(tokens []Token, i int) *Token {
	if i < 0 || i >= len(tokens) {
		i = len(tokens) - 1
	}
	return &tokens[i]
}

// after returns the index behind the token at i, or behind the pair of brackets that it opens.
func after(tokens []Token, i int) int { return max(i, at(tokens, i).partner) + 1 }

func hasLongString(tokens []Token) bool {
	return slices.ContainsFunc(tokens, func(t Token) bool { return t.Kind == STRING && strings.ContainsAny(t.Text, "\r\n") })
}

var spellings = sync.OnceValue(Spellings)

// kindsBySpelling maps keywords and symbols to their kinds.
var kindsBySpelling = sync.OnceValue(func() map[string]int {
	kinds := make(map[string]int)
	for kind, spelling := range spellings() {
		if spelling != "" {
			kinds[spelling] = kind
		}
	}
	return kinds
})

// Keywords returns the reserved words.
func Keywords() []string { return slices.Clone(spellings()[EXPORT : SUPER+1]) }

// IsReserved reports whether word needs a "^" to be a name.
func IsReserved(word string) bool { return (&Token{Kind: kindsBySpelling()[word]}).IsKeyword() }
