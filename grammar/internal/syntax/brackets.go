package syntax

import (
	. "neojoin/grammar/internal/parser" //nolint:staticcheck // the kinds of tokens read best bare
)

// A pairing finds the partner of each bracket. Tokens that cannot stand in a
// bracket end it, so one that is left open does not take the closer of another.
type pairing struct {
	tokens   []Token
	open     []int       // indexes of the open brackets, outermost first
	count    map[int]int // how many of them each kind of closer would fit
	unclosed int         // how many more "{" than "}" the file has
	inHeader bool        // between "create" or "abstract" and the body
	switched bool        // the declaration has a switch
	margins  []int       // each "create" at the margin since the outermost bracket opened
}

func pairBrackets(tokens []Token) {
	p := pairing{tokens: tokens, count: map[int]int{}}
	for i := range tokens {
		switch tokens[i].Kind {
		case LBRACE:
			p.unclosed++
		case RBRACE:
			p.unclosed--
		}
	}
	for i := range tokens {
		if t := &tokens[i]; t.IsKeyword() && namesMember(tokens, i) {
			t.Kind, t.keyword = ID, true
		}
		p.markContextual(i)
		p.step(i)
	}
}

func (p *pairing) step(i int) {
	t := &p.tokens[i]
	switch {
	case t.IsOpener():
		t.opensBody = t.Kind == LBRACE && (p.inHeader || p.lacksCreate(i))
		p.open = append(p.open, i)
		p.count[closerOf(t.Kind)]++
	case t.IsCloser():
		p.close(i)
	case t.IsKeyword() && usedAsName(p.tokens, i):
		return
	case t.startsDeclaration(), t.Kind == CREATE && at(p.tokens, i+1).Kind == ROOT:
		p.endDeclaration()
		t.fence = t.Kind == CREATE
	case t.is(CREATE, DEFINE, JOIN, WHERE, ORDER), t.Kind == GROUP && at(p.tokens, i+1).Kind == BY:
		p.endExpression()
		if t.Kind == CREATE && t.atMargin && len(p.open) > 0 {
			p.margins = append(p.margins, i)
		}
	case t.Kind == SWITCH:
		p.switched = true
	}
	p.inHeader = t.is(CREATE, ABSTRACT) || p.inHeader && (t.is(ROOT, ID, EXTENDS, COMMA, DOT, ONLY_IF) || t.isFlag())
}

// lacksCreate reports whether the brace at i can only be the body of a query.
func (p *pairing) lacksCreate(i int) bool {
	return len(p.open) == 0 && !p.switched && at(p.tokens, i-1).is(ID, NUMBER, STRING)
}

func (p *pairing) pop() int {
	last := p.open[len(p.open)-1]
	p.open = p.open[:len(p.open)-1]
	p.count[closerOf(p.tokens[last].Kind)]--
	return last
}

func (p *pairing) close(i int) {
	closer := &p.tokens[i]
	for p.count[closer.Kind] > 0 {
		j := p.pop()
		if opener := &p.tokens[j]; closerOf(opener.Kind) == closer.Kind {
			// A closer needs no more than to know that it has a partner.
			opener.partner, closer.partner = i, i
			break
		}
	}
	if len(p.open) == 0 {
		p.margins = p.margins[:0]
	}
}

// endExpression gives up on the brackets within the innermost body. It spares a
// block whose "}" must be there, as that would end the body instead.
func (p *pairing) endExpression() {
	for len(p.open) > 0 {
		if opener := &p.tokens[p.open[len(p.open)-1]]; opener.opensBody || opener.Kind == LBRACE && p.unclosed <= 0 {
			return
		}
		p.pop()
	}
}

// endDeclaration gives up on the open brackets. If a body is among them, a
// "create" at the margin in it was a query of its own, and no subquery.
func (p *pairing) endDeclaration() {
	for _, i := range p.margins {
		p.tokens[i].fence = true
	}
	clear(p.count)
	p.open, p.margins, p.switched = p.open[:0], p.margins[:0], false
}
