package syntax

import (
	"fmt"

	. "neojoin/grammar/internal/parser" //nolint:staticcheck // the kinds of tokens read best bare
)

// namesMember reports whether the keyword at i is the name after a dot. One that
// could go on with the query must touch the dot, or else a half-typed "b." would
// swallow the "create" in the next line.
func namesMember(tokens []Token, i int) bool {
	t, previous := &tokens[i], at(tokens, i-1)
	if !previous.is(DOT, SAFE_DOT) {
		return false
	}
	return previous.End == t.Start || t.is(ROOT, TO, BY, STRICT, CONFORMS, ELIST) ||
		t.isFlag() && (t.Kind != UNIQUE || !at(tokens, i+1).is(JOIN, LEFT, INNER))
}

// usedAsName reports whether what follows the keyword at i shows it to be meant as a name.
func usedAsName(tokens []Token, i int) bool {
	t, next := &tokens[i], at(tokens, i+1)
	switch {
	case t.is(TRUE, FALSE, NULL, SUPER):
		return false
	case next.is(DEFINE, ASSIGN):
		return true
	case t.Kind >= AS || t.is(CREATE, EXTENDS):
		return false
	}
	return next.IsCloser() || next.is(COMMA, COLON, DOT, SAFE_DOT, BAR) ||
		next.IsOperator() && !next.is(LT, PLUS, MINUS, NOT)
}

// A naming finds the names of features, and the keywords that are meant as names.
type naming struct {
	tokens []Token
	log    *errorLog
}

// A level is the inside of a pair of brackets, or of a body that is never closed.
type level struct {
	end        int // the index of the closer, or 0
	body       bool
	colonAhead bool // in the head of a switch or in Java's "a ? b : c", where "name :" starts no feature
}

func markNames(tokens []Token, log *errorLog) {
	n := naming{tokens, log}
	levels := []level{{}}
	for i := 0; i < len(tokens); i++ {
		t, here := &tokens[i], &levels[len(levels)-1]
		switch {
		case here.body && n.startsFeature(i, here.colonAhead):
			i = n.featureHead(i) - 1
			here.colonAhead = false
		case t.IsKeyword() && n.misplaced(i, len(levels) > 1):
			n.forgive(t)
		case t.startsDeclaration() || t.fence:
			levels = levels[:1]
		case t.is(SWITCH, QUESTION):
			here.colonAhead = true
		case t.IsOpener() && (t.partner > 0 || t.opensBody):
			here.colonAhead = here.colonAhead && t.Kind != LBRACE
			levels = append(levels, level{end: t.partner, body: t.opensBody})
		case i > 0 && i == here.end:
			levels = levels[:len(levels)-1]
		}
	}
}

// misplaced reports whether the keyword at i, outside of modifiers, can only be meant as a name.
func (n naming) misplaced(i int, bracketed bool) bool {
	switch t := &n.tokens[i]; {
	case t.Kind == UNIQUE && !bracketed:
		return usedAsName(n.tokens, i)
	case t.Kind == ROOT:
		return at(n.tokens, i-1).Kind != CREATE
	default:
		return t.isFlag() || t.is(TO, BY) && bracketed || usedAsName(n.tokens, i)
	}
}

// forgive reports a keyword that is meant as a name, and lets it be one.
func (n naming) forgive(t *Token) {
	n.log.add(problem{
		span: t.Span, code: codeKeywordAsName,
		message: fmt.Sprintf("%q is a keyword; write ^%s to use it as a name", t.Text, t.Text),
		fixes:   replace("Write ^"+t.Text, t.Span, "^"+t.Text),
	})
	t.Kind = ID
}

// startsFeature reports whether the token at i, directly in a body, is the name of a feature.
func (n naming) startsFeature(i int, colonAhead bool) bool {
	t, next := &n.tokens[i], at(n.tokens, i+1)
	if t.Kind != ID && !t.IsKeyword() || at(n.tokens, i-1).is(DOT, SAFE_DOT, COLONS) && !t.startsLine {
		return false
	}
	switch next.Kind {
	case ASSIGN, DEFINE:
		return true
	case COLON:
		return !colonAhead && t.Kind != DEFAULT
	case LBRACKET:
		return next.partner > 0 && at(n.tokens, next.partner+1).is(ASSIGN, DEFINE) || t.Kind == ID && n.onlyModifier(i+2)
	}
	return false
}

// onlyModifier reports whether the token at i starts a modifier, and no lambda.
func (n naming) onlyModifier(i int) bool {
	if at(n.tokens, i).Kind == NOT {
		i++
	}
	t := at(n.tokens, i)
	return t.is(TIMES, QUESTION) || t.isFlag() && t.Kind != ID_FLAG
}

// featureHead marks the name at i, and returns the index behind its type and modifiers.
func (n naming) featureHead(i int) int {
	t := &n.tokens[i]
	if t.IsKeyword() {
		n.forgive(t)
	}
	t.Kind, t.keyword = FEATURE_NAME, false
	for i++; at(n.tokens, i).is(COLON, DOT); i += 2 {
		if at(n.tokens, i+1).Kind != ID || at(n.tokens, i+2).Kind == COLON {
			i++
			break
		}
	}
	if at(n.tokens, i).Kind != LBRACKET {
		return i
	}
	if end := after(n.tokens, i); end > i+1 {
		return end
	}
	for i++; at(n.tokens, i).isFlag() || at(n.tokens, i).is(NOT, COMMA); {
		i++
	}
	return i
}
