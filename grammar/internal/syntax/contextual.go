package syntax

import (
	"slices"

	. "neojoin/grammar/internal/parser" //nolint:staticcheck // the kinds of tokens read best bare
)

// A contextual keyword is scanned as a name, and becomes a keyword only where
// no name could stand. So a file that uses it as a name reads as it always has.
// The pairing of brackets marks those that end what stands before them; the
// driver marks the others when the parser arrives at them.

// contextual has the spelling of each contextual keyword.
var contextual = map[int]string{
	DERIVE: "derive", ORDER: "order", ASC: "asc", DESC: "desc", LIMIT: "limit", ONLY_IF: "if", REFERENCED: "referenced",
}

// IsContextual reports whether the token is a contextual keyword in its role as one.
func (t *Token) IsContextual() bool { return DERIVE <= t.Kind && t.Kind <= REFERENCED }

// spells reports whether the token is a name that is spelt like the contextual keyword.
func (t *Token) spells(kind int) bool { return t.Kind == ID && t.Text == contextual[kind] }

// promote makes the token the contextual keyword if it is spelt like it.
func (t *Token) promote(kind int) {
	if t.spells(kind) {
		t.Kind = kind
	}
}

// needsParser reports whether only the parser can tell the kind of one of the tokens.
func needsParser(tokens []Token) bool {
	return slices.ContainsFunc(tokens, func(t Token) bool {
		return t.spells(DERIVE) || t.spells(ASC) || t.spells(DESC) || t.spells(LIMIT) || t.spells(REFERENCED)
	})
}

// markContextual marks the token at i if the tokens after it show it to be a contextual keyword.
func (p *pairing) markContextual(i int) {
	t, previous, next := &p.tokens[i], at(p.tokens, i-1), at(p.tokens, i+1)
	switch {
	case previous.is(DOT, SAFE_DOT) && previous.End == t.Start:
	case t.Kind == IF && p.inHeader && next.Kind != LPAREN:
		t.Kind = ONLY_IF
	case t.spells(ORDER) && next.Kind == BY && (len(p.open) == 0 || !p.tokens[p.open[0]].opensBody):
		t.Kind = ORDER
	case t.spells(DERIVE) && lookahead(p.tokens).definesFeature(i+1):
		t.Kind = DERIVE
	}
}

// definesFeature reports whether `Class.feature :=` starts at i.
func (l lookahead) definesFeature(i int) bool {
	start := i
	for l.kind(i+1) == DOT && (l.kind(i) == ID || at(l, i).IsKeyword()) {
		i += 2
	}
	return i > start && l.kind(i+1) == DEFINE
}

// limitsRows reports whether the word "limit" at i, after the name of a class, is no alias.
// In "limit limit 3" it is one, and in "limit limit create" it is not.
func (l lookahead) limitsRows(i int) bool {
	return at(l, i+1).startsExpr() && !at(l, i+1).opensBody && (!at(l, i+1).spells(LIMIT) || !at(l, i+2).is(ID, NUMBER))
}
