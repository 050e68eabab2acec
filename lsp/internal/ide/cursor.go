package ide

import (
	"slices"
	"sort"

	"neojoin/grammar"
	"neojoin/grammar/ast"
)

// A cursor is a place between tokens, seen from the text before it. What stands
// at the place is half typed and what follows may belong to anything, but the
// last token has been parsed as it was meant.
type cursor struct {
	offset  int
	tokens  []grammar.Token // those before offset, without comments
	last    grammar.Token   // the zero Token at the start of the text
	path    path            // to last
	newLine bool            // last stands in an earlier line
}

func cursorAt(s *Snapshot, tokens []grammar.Token, offset int) cursor {
	tokens = tokens[:sort.Search(len(tokens), func(i int) bool { return tokens[i].Span.End > offset })]
	c := cursor{offset: offset, tokens: tokens, path: path{s.Tree}, newLine: true}
	if len(tokens) > 0 {
		c.last = tokens[len(tokens)-1]
		c.path, c.newLine = pathTo(s.Tree, c.last.Span), hasLineEnd(s.File.Text[c.last.Span.End:offset])
	}
	return c
}

// after reports whether the last token is one of the given keywords or symbols.
func (c cursor) after(texts ...string) bool {
	return c.last.Kind != grammar.Name && slices.Contains(texts, c.last.Text)
}

// atEnd reports whether the last token is the last of a node.
func (c cursor) atEnd(node ast.Node) bool {
	return node != nil && node.Span().End == c.last.Span.End
}

// afterOperand reports whether the last token can end an expression.
func (c cursor) afterOperand() bool {
	switch c.last.Kind {
	case grammar.Name, grammar.Number, grammar.String:
		return true
	}
	return c.after(")", "]", "}", "true", "false", "null", "++", "--")
}

// closes reports whether the last token is the closing bracket of the innermost node.
func (c cursor) closes(node ast.Node) bool {
	return node == c.path.up(0) && c.after(")", "]", "}")
}
