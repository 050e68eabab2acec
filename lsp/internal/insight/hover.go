package insight

import (
	"slices"

	"neojoin/grammar/ast"
	"neojoin/internal/pipeline/workspace"
	"neojoin/internal/source"
	"neojoin/lsp/internal/markup"
)

// A Subject is the view, a query, a feature or a join, as a hover explains it.
type Subject struct {
	Span source.Span // the word at the cursor

	// Shared is set if the word also names an element of a metamodel, which has a hover of its own.
	Shared bool

	Describe func(Facts) markup.Text
}

// SubjectAt returns what the word at offset stands for, or nil. It needs no
// models, so that a hover on any other word does not wait for them.
func SubjectAt(a *workspace.Analysis, offset int) (found *Subject) {
	consider := func(subject Subject, words ...source.Span) {
		for _, word := range words {
			// Of two words that meet at the cursor, the later one wins.
			if ast.Present(word) && word.Touches(offset) && (found == nil || word.Start > found.Span.Start) {
				subject.Span, found = word, &subject
			}
		}
	}
	if export := a.Tree.Export; export != nil && export.Name != nil {
		consider(Subject{Describe: Facts.describeView}, keywordOf(export, "export"), export.Name.Span())
	}
	for node, q := range a.Result.Queries {
		consider(Subject{Describe: func(f Facts) markup.Text { return f.describeQuery(q) }}, wordsOfQuery(node)...)
		for _, feature := range q.Features {
			if feature.NameSpan != q.NameSpan && feature.Target != nil {
				describe := func(f Facts) markup.Text { return f.describeFeature(q, feature) }
				consider(Subject{Shared: !feature.Named, Describe: describe}, feature.NameSpan)
			}
		}
	}
	for _, q := range a.Tree.Queries {
		if q.Source == nil {
			continue
		}
		for _, clause := range q.Source.Joins {
			describe := func(f Facts) markup.Text {
				join := f.joinOf(a.Result.Sources[clause.Class])
				return append(f.describeJoin(join), f.describePlan(join)...)
			}
			consider(Subject{Describe: describe}, wordsOfJoin(clause)...)
		}
	}
	return found
}

func wordsOfQuery(node ast.Node) (words []source.Span) {
	var name *ast.Ident
	switch node := node.(type) {
	case *ast.Query:
		words, name = []source.Span{node.Abstract, node.Create, node.Root}, node.Name
		if node.Source != nil {
			words = append(words, wordsOfSource(node.Source)...)
		}
	case *ast.Subquery:
		words, name = []source.Span{node.Create}, node.Name
	}
	if name != nil {
		words = append(words, name.Span())
	}
	return words
}

func wordsOfSource(from *ast.Source) []source.Span {
	words := []source.Span{keywordOf(from, "from")}
	for _, where := range from.Wheres {
		words = append(words, keywordOf(where, "where"))
	}
	if from.GroupBy != nil {
		words = append(words, keywordOf(from.GroupBy, "group"))
	}
	return words
}

func wordsOfJoin(join *ast.Join) []source.Span {
	var words []source.Span
	for _, condition := range join.Conditions {
		if using, ok := condition.(*ast.Using); ok {
			words = append(words, using.Keyword)
		} else {
			words = append(words, keywordOf(condition, "on"))
		}
	}
	return slices.Concat(words, []source.Span{join.Unique, join.Inner, join.Left, join.Keyword})
}

// keywordOf returns the span of the keyword that a node starts with.
func keywordOf(node ast.Node, keyword string) source.Span {
	span := node.Span()
	return source.Span{Start: span.Start, End: min(span.Start+len(keyword), span.End)}
}
