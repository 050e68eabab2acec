package syntax

import (
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/antlr4-go/antlr/v4"

	"neojoin/grammar/internal/parser"
	"neojoin/internal/source"
)

// Adaptive prediction would fill a cache that is shared and never emptied, and
// would ask the driver for more lookahead than it has.
func TestGrammarIsLL1(t *testing.T) {
	code, err := os.ReadFile("../parser/neojoin_parser.go")
	if err != nil {
		t.Fatal(err)
	}
	if n := strings.Count(string(code), "AdaptivePredict"); n > 0 {
		t.Errorf("%d choices in NeoJoin.g4 need more than one token of lookahead", n)
	}
}

func TestScannerAgreesWithTheGeneratedLexer(t *testing.T) {
	pieces := append(strings.Fields(`0 1 _ x X F e E b i d l L ^ $ é € ٣ ſ @ // /* */ "a\"" '\\' 0x 1e 1. #l #bi`), " ", "\n", "\r", "\u0301")
	pieces = append(slices.Repeat(pieces, 3), spellings()...)
	random := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		var text string
		for range 8 {
			text += pieces[random.IntN(len(pieces))]
		}
		log := newErrorLog(source.NewFile("", text))
		tokens, _ := scan(log, false)
		if len(log.problems) > 0 {
			continue // the lexer knows no comments that are never closed
		}
		lexed := parser.NewNeoJoinLexer(antlr.NewInputStream(text)).GetAllTokens()
		lexed = slices.DeleteFunc(lexed, func(t antlr.Token) bool { return t.GetTokenType() == parser.COMMENT })
		same := func(a Token, b antlr.Token) bool { return a.Kind == b.GetTokenType() && a.Text == b.GetText() }
		if !slices.EqualFunc(tokens[:len(tokens)-1], lexed, same) {
			t.Fatalf("the scanner does not read %q as %v", text, lexed)
		}
	}
}
