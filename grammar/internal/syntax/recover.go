package syntax

import (
	"fmt"
	"strings"

	"github.com/antlr4-go/antlr/v4"

	. "neojoin/grammar/internal/parser" //nolint:staticcheck // the kinds of tokens read best bare
	"neojoin/internal/source"
)

// Recovery never goes back and never tries alternatives. What is missing is made
// up, so every rule runs to its end. What fits nowhere is skipped by the nearest
// list of declarations, clauses or features, or by the nearest pair of brackets.

// quietTokens is how many tokens must fit after an error before the next one is told.
const quietTokens = 2

// complain reports the problem unless it is likely to follow from the last one.
func (d *driver) complain(describe func() problem) {
	d.log.fault(d.real.Start)
	if d.quiet <= 0 {
		d.log.add(describe())
	}
	d.quiet = quietTokens
}

// Sync implements antlr.ErrorStrategy. The parser calls it before each choice.
func (d *driver) Sync(antlr.Parser) {
	switch d.rule(0) {
	case RULE_file:
		d.skipUntil("a query", d.atDeclaration)
		d.next().promote(DERIVE)
		d.quiet = min(d.quiet, 1)
	case RULE_source:
		d.skipUntil(`"join", "where", "group by", "order by", "limit" or "create"`, d.atClause)
		d.next().promote(LIMIT)
	case RULE_body:
		d.skipUntil(`a feature or "}"`, func() bool { return d.next().startsExpr() || d.atFeature() })
	case RULE_abstractBody:
		d.skipUntil(`a feature, as in "name: EString", or "}"`, func() bool { return d.next().Kind == ID || d.atFeature() })
	}
}

func (d *driver) atDeclaration() bool {
	next := d.next()
	return next.startsDeclaration() || (next.Kind == CREATE || next.spells(DERIVE)) && d.atFreshStart()
}

// atFreshStart reports whether the next token starts a line or follows one that was not skipped.
func (d *driver) atFreshStart() bool {
	return d.next().startsLine || d.pos == 0 || &d.tokens[d.pos-1] == d.real
}

func (d *driver) atClause() bool {
	next := d.next()
	return next.startsClause() || next.Kind == CREATE || next.opensBody || next.startsDeclaration() ||
		next.spells(LIMIT) && d.atFreshStart()
}

// atFeature reports whether a named feature or the end of the body is next.
func (d *driver) atFeature() bool {
	next := d.next()
	unclosed := d.open[len(d.open)-1].partner == 0
	return next.Kind == FEATURE_NAME || next.startsDeclaration() || next.fence ||
		next.IsCloser() && next.partner > 0 || unclosed && next.Kind == CREATE
}

func (d *driver) skipUntil(wanted string, fits func() bool) {
	if fits() {
		return
	}
	d.complain(func() problem { return d.unexpected(wanted) })
	for !fits() {
		d.pos = after(d.tokens, d.pos)
	}
}

// ReportError implements antlr.ErrorStrategy for a rule of which no alternative fits.
func (d *driver) ReportError(antlr.Parser, antlr.RecognitionException) { d.missing(INVALID) }

// Recover implements antlr.ErrorStrategy. The caller of the failed rule just goes on.
func (d *driver) Recover(antlr.Parser, antlr.RecognitionException) {}

// RecoverInline implements antlr.ErrorStrategy for a missing token out of several.
func (d *driver) RecoverInline(antlr.Parser) antlr.Token {
	d.missing(INVALID)
	return d.last
}

// missing reports a token, and makes it up where a cursor would be about to type it.
func (d *driver) missing(kind int) {
	d.complain(func() problem { return d.lacking(d.wanted(kind)) })
	offset := d.last.End
	if !d.last.madeUp() && !d.last.is(DOT, SAFE_DOT, COLONS) {
		gap := d.log.file.Text[offset:d.next().Start]
		blanks := len(gap) - len(strings.TrimLeft(gap, " \t"))
		if blanks == len(gap) && d.next().Kind != EOF {
			blanks = min(blanks, 1)
		}
		offset += blanks
	}
	d.makeUp(kind, offset)
}

func (d *driver) makeUp(kind, offset int) {
	d.last = &Token{Kind: kind, Span: source.Span{Start: offset, End: offset}}
	// The rules that have taken nothing so far begin with this token.
	context := d.parser.GetParserRuleContext()
	for context != nil && context.GetStart() == antlr.Token(d.next()) {
		context.SetStart(d.last)
		context, _ = context.GetParent().(antlr.ParserRuleContext)
	}
}

// closeBracket takes the partner of the innermost open bracket. One without a
// partner reaches to the next token.
func (d *driver) closeBracket(kind int) *Token {
	opener := d.open[len(d.open)-1]
	d.open = d.open[:len(d.open)-1]
	switch {
	case opener.partner >= d.pos && opener.partner > 0:
		if d.pos < opener.partner {
			d.complain(func() problem { return d.unexpected(d.wanted(kind)) })
			d.pos = opener.partner
		}
		d.Consume()
	case d.next().Kind == kind && d.next().partner == 0:
		d.Consume()
	case opener.madeUp():
		d.makeUp(kind, d.last.End)
	default:
		d.complain(func() problem { return d.unclosed(opener) })
		d.makeUp(kind, d.next().Start)
	}
	return d.last
}

// abandon skips the rest of a declaration that nests too deeply.
func (d *driver) abandon() {
	if next := d.next(); !next.startsDeclaration() && !next.fence {
		d.log.add(problem{span: next.Span, code: codeSyntaxLimit, message: fmt.Sprintf(
			"this is nested more deeply than the limit of %d levels; name some of the parts with val", MaxNesting)})
	}
	d.log.fault(d.real.Start)
	for !d.next().startsDeclaration() && (d.next().Kind != CREATE || !d.next().atMargin && !d.next().fence) {
		d.pos++
	}
	d.next().fence = true
	d.marker, d.quiet = 0, quietTokens
}
