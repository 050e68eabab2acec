package ide

import (
	"slices"

	"neojoin/grammar"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// Selections returns the ever larger spans around offset, each containing the one before.
func Selections(s *Snapshot, offset int) (spans []source.Span) {
	last := point(offset)
	grow := func(span source.Span) {
		if span != last && contains(span, last) {
			spans, last = append(spans, span), span
		}
	}
	nodes := ast.PathAt(s.Tree, offset)
	if token := tokenAt(s.File, offset); ast.Present(token.Span) {
		if token.Kind == grammar.String {
			grow(stringContent(token))
		}
		grow(token.Span)
		nodes = pathTo(s.Tree, token.Span)
	}
	for _, node := range slices.Backward(nodes) {
		if between, ok := interior(s.File, node); ok {
			grow(trim(s.File, between))
		}
		grow(trim(s.File, node.Span()))
	}
	grow(s.Tree.Span())
	return spans
}

// tokenAt returns the token that offset touches, or the zero one. Of two, it prefers a word, and else the later.
func tokenAt(file *source.File, offset int) (found grammar.Token) {
	for _, token := range grammar.Tokens(file.Text) {
		if token.Span.Touches(offset) && !isWord(found) {
			found = token
		}
	}
	return found
}

func isWord(token grammar.Token) bool {
	return token.Kind == grammar.Name || token.Kind == grammar.Keyword
}

// stringContent returns what stands between the quotes of a string, of which the second may be missing.
func stringContent(token grammar.Token) source.Span {
	content := source.Span{Start: token.Span.Start + 1, End: token.Span.End}
	if len(token.Text) > 1 && token.Text[len(token.Text)-1] == token.Text[0] {
		content.End--
	}
	return content
}
