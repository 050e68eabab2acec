package grammar

import (
	"neojoin/grammar/internal/parser"
	"neojoin/grammar/internal/syntax"
	"neojoin/internal/source"
)

// TokenKind is the class of a token, as an editor would colour it.
type TokenKind int

// The kinds of tokens.
const (
	Invalid     TokenKind = iota // a character that has no meaning
	Name                         // also a keyword that serves as a name, as in "s.id"
	Keyword                      // also true, false, null and a contextual keyword such as "limit", but not "owned"
	Number                       // without a sign
	String                       // one that is never closed ends with its line
	Comment                      // likewise
	Operator                     // "=" and ":=" too; ">>" is two tokens
	Punctuation                  // brackets and , ; : . ?. :: | ? #
)

// A Token is a word, a literal, a symbol or a comment.
type Token struct {
	Kind TokenKind
	Span source.Span
	Text string
}

// Tokens returns all of text but its white space, in order and as [Parse] reads it.
// A text beyond the size limit has none.
func Tokens(text string) []Token {
	result := syntax.Scan(source.NewFile("", text))
	tokens := make([]Token, 0, len(result.Tokens)+len(result.Comments))
	comments := result.Comments
	addCommentsBefore := func(offset int) {
		for ; len(comments) > 0 && comments[0].Start < offset; comments = comments[1:] {
			tokens = append(tokens, Token{Comment, comments[0], text[comments[0].Start:comments[0].End]})
		}
	}
	for i := range result.Tokens {
		if t := &result.Tokens[i]; t.Kind != parser.EOF {
			addCommentsBefore(t.Start)
			tokens = append(tokens, Token{kindOf(t), t.Span, t.Text})
		}
	}
	addCommentsBefore(len(text))
	return tokens
}

func kindOf(t *syntax.Token) TokenKind {
	switch {
	case t.Kind == parser.INVALID:
		return Invalid
	case t.Kind == parser.ID || t.Kind == parser.FEATURE_NAME:
		return Name
	case t.Kind == parser.NUMBER:
		return Number
	case t.Kind == parser.STRING:
		return String
	case t.IsKeyword() || t.IsContextual():
		return Keyword
	case t.IsOperator():
		return Operator
	default:
		return Punctuation
	}
}

// Keywords returns the reserved words, NeoJoin's and then Xbase's.
func Keywords() []string { return syntax.Keywords() }

// Escape returns a name as it must be written: with a "^" if it is a keyword.
func Escape(name string) string {
	if syntax.IsReserved(name) {
		return "^" + name
	}
	return name
}

// IsName reports whether name can be written as a name, if need be by [Escape].
func IsName(name string) bool { return syntax.IsName(name) }
