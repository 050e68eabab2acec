// Package parser is the parser that ANTLR generates from NeoJoin.g4, and the
// hooks by which a [Driver] steers it. Only this file is written by hand.
package parser

import (
	"strings"

	"github.com/antlr4-go/antlr/v4"
)

// A Driver is the parser's input. It also supplies the tokens that match no
// text, and decides how to go on after an error.
type Driver interface {
	antlr.TokenStream

	// Match takes a token of the given kind, or makes one up.
	Match(kind int) antlr.Token
	// Probe makes marker the next token if what it stands for lies ahead.
	Probe(marker int)
	// Enter and Exit bracket each use of a rule.
	Enter(rule int)
	Exit()
}

// New returns a parser that fills the labelled fields of its contexts, and no lists of children.
func New(driver Driver, strategy antlr.ErrorStrategy) *NeoJoinParser {
	p := NewNeoJoinParser(driver)
	p.BuildParseTrees = false
	p.RemoveErrorListeners()
	p.SetErrorHandler(strategy)
	return p
}

// Spellings returns the text of each kind of token, or "" where it has no fixed one.
func Spellings() []string {
	NeoJoinParserInit()
	spellings := make([]string, len(NeoJoinParserStaticData.SymbolicNames))
	for kind, quoted := range NeoJoinParserStaticData.LiteralNames {
		spellings[kind] = strings.Trim(quoted, "'")
	}
	return spellings
}

func (p *NeoJoinParser) driver() Driver { return p.GetTokenStream().(Driver) }

func (p *NeoJoinParser) probe(marker int) { p.driver().Probe(marker) }

// Match hides the method of the base parser from the generated rules.
func (p *NeoJoinParser) Match(kind int) antlr.Token { return p.driver().Match(kind) }

// EnterRule hides the method of the base parser from the generated rules.
func (p *NeoJoinParser) EnterRule(context antlr.ParserRuleContext, state, rule int) {
	p.driver().Enter(rule)
	p.BaseParser.EnterRule(context, state, rule)
}

// ExitRule hides the method of the base parser from the generated rules.
func (p *NeoJoinParser) ExitRule() {
	p.BaseParser.ExitRule()
	p.driver().Exit()
}
