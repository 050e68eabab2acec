package syntax

import (
	"github.com/antlr4-go/antlr/v4"

	. "neojoin/grammar/internal/parser" //nolint:staticcheck // the kinds of tokens read best bare
)

// A driver feeds tokens to the generated parser, and is its error strategy.
type driver struct {
	antlr.TokenStream // nil: an LL(1) parser needs only the methods below
	*antlr.DefaultErrorStrategy

	parser *NeoJoinParser
	log    *errorLog
	tokens []Token
	pos    int    // the index of the next token
	marker int    // the kind of a token without text that stands before it, or 0
	last   *Token // the token taken last, which may be made up
	real   *Token // the last one that is not

	rules   []int    // the rules in progress, outermost first
	open    []*Token // the brackets in progress
	nesting int
	quiet   int // how many tokens must fit before another error is worth telling
}

func newDriver(tokens []Token, log *errorLog) *driver {
	d := &driver{DefaultErrorStrategy: antlr.NewDefaultErrorStrategy(), tokens: tokens, log: log, last: &Token{}}
	d.real = d.last
	d.parser = New(d, d)
	return d
}

func (d *driver) run() IFileContext { return d.parser.File() }

func (d *driver) next() *Token { return &d.tokens[d.pos] }

// rule returns the rule in progress, or for up > 0 one of its callers.
func (d *driver) rule(up int) int { return d.rules[max(len(d.rules)-1-up, 0)] }

// LA implements antlr.TokenStream for one token of lookahead.
func (d *driver) LA(int) int {
	switch next := d.next(); {
	case d.marker != 0:
		return d.marker
	case next.fence && len(d.open) > 0:
		return END
	default:
		return next.Kind
	}
}

// LT implements antlr.TokenStream for the next token and the last one.
func (d *driver) LT(k int) antlr.Token {
	if k < 0 {
		return d.last
	}
	return d.next()
}

// Consume implements antlr.TokenStream.
func (d *driver) Consume() {
	d.last, d.real = d.next(), d.next()
	d.pos = min(d.pos+1, len(d.tokens)-1)
	d.quiet--
}

// Match implements Driver.
func (d *driver) Match(kind int) antlr.Token {
	switch kind {
	case END, EOF:
		return nil
	case d.marker:
		d.marker = 0
		return nil
	case RPAREN, RBRACKET, RBRACE:
		return d.closeBracket(kind)
	}
	if d.LA(1) == kind {
		d.Consume()
	} else {
		d.missing(kind)
	}
	if d.last.IsOpener() {
		d.open = append(d.open, d.last)
	}
	return d.last
}

func nests(rule int) bool { return rule == RULE_expr || rule == RULE_typeRef || rule == RULE_body }

// Enter implements Driver.
func (d *driver) Enter(rule int) {
	d.rules = append(d.rules, rule)
	if !nests(rule) {
		return
	}
	if d.nesting++; d.nesting > MaxNesting {
		d.abandon()
	}
}

// Exit implements Driver.
func (d *driver) Exit() {
	if nests(d.rule(0)) {
		d.nesting--
	}
	d.rules = d.rules[:len(d.rules)-1]
}
