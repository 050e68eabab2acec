package syntax

import (
	. "neojoin/grammar/internal/parser" //nolint:staticcheck // the kinds of tokens read best bare
)

// Probe implements Driver. No probe looks into brackets, so all of them together take linear time.
func (d *driver) Probe(marker int) {
	switch ahead := lookahead(d.tokens); {
	case marker == LIMIT && !ahead.limitsRows(d.pos):
	case contextual[marker] != "":
		d.next().promote(marker)
	case ahead.has(marker, d.pos):
		d.marker = marker
	}
}

// A lookahead recognises phrases without parsing them. Its methods take the
// index at which one would start and return the index behind it, or none.
type lookahead []Token

const none = -1

func (l lookahead) kind(i int) int { return at(l, i).Kind }

func (l lookahead) has(marker, i int) bool {
	switch marker {
	case PARAMETERS:
		return l.kind(i) == BAR || l.kind(l.variables(i)) == BAR
	case TYPED:
		return l.kind(l.typeRef(i)) == ID
	case BINDING:
		return l.kind(l.variable(i)) == COLON
	case ENCLOSED:
		return l.kind(i) == LPAREN && l.has(BINDING, i+1)
	default: // DIMENSION
		return l.kind(i) == LBRACKET && l.kind(i+1) == RBRACKET
	}
}

func (l lookahead) variables(i int) int {
	for i = l.variable(i); l.kind(i) == COMMA; {
		i = l.variable(i + 1)
	}
	return i
}

func (l lookahead) variable(i int) int {
	if end := l.typeRef(i); l.kind(end) == ID {
		return end + 1
	}
	if l.kind(i) == ID {
		return i + 1
	}
	return none
}

func (l lookahead) typeRef(i int) int {
	for l.kind(i) == FAT_ARROW || l.kind(i) == LPAREN && l.kind(after(l, i)) == FAT_ARROW {
		i = after(l, i)
	}
	if l.kind(i) != ID {
		return none
	}
	for i++; l.kind(i) == DOT && l.kind(i+1) == ID; {
		i += 2
	}
	if l.kind(i) == LT {
		i = l.typeArguments(i)
	}
	for l.has(DIMENSION, i) {
		i += 2
	}
	return i
}

func (l lookahead) typeArguments(i int) int {
	for depth := 0; ; i = after(l, i) {
		switch t := at(l, i); {
		case t.Kind == LT:
			depth++
		case t.Kind == GT:
			if depth--; depth == 0 {
				return i + 1
			}
		case t.is(LPAREN, LBRACKET) && t.partner > 0:
		case !t.is(ID, DOT, COMMA, QUESTION, EXTENDS, SUPER, FAT_ARROW):
			return none
		}
	}
}
