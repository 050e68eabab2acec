package ide

import (
	"cmp"
	"slices"
	"strings"

	"neojoin/grammar"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// FoldKind tells what a fold hides.
type FoldKind int

// The kinds of folds.
const (
	FoldCode FoldKind = iota
	FoldComment
	FoldImports
)

// A Fold hides the lines of Span after its first.
type Fold struct {
	Span source.Span
	Kind FoldKind
}

// Folds returns what can be folded, in the order of the text. A line starts at
// most one fold, and a closing bracket that starts a line stays visible.
func Folds(s *Snapshot) []Fold {
	folds := commentFolds(s.File)
	if imports := s.Tree.Imports; len(imports) > 0 {
		folds = append(folds, Fold{imports[0].Span().To(imports[len(imports)-1].Span()), FoldImports})
	}
	line := func(offset int) int { return s.File.Position(offset, source.Bytes).Line }
	ast.Inspect(s.Tree, func(node ast.Node) bool {
		if !hasLineEnd(s.File.Slice(node.Span())) {
			return false
		}
		_, isDerive := node.(*ast.Derive)
		if q, ok := node.(*ast.Query); isDerive || ok && (q.Body == nil || line(q.Body.Start) > line(q.Start)) {
			folds = append(folds, Fold{Span: trim(s.File, node.Span())})
		} else if between, ok := interior(s.File, node); ok {
			between.End = between.Start + len(strings.TrimRight(s.File.Slice(between), whiteSpace))
			folds = append(folds, Fold{Span: between})
		}
		return true
	})
	folds = slices.DeleteFunc(folds, func(f Fold) bool { return !hasLineEnd(s.File.Slice(f.Span)) })
	slices.SortStableFunc(folds, func(a, b Fold) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	return slices.CompactFunc(folds, func(a, b Fold) bool { return line(a.Span.Start) == line(b.Span.Start) })
}

// commentFolds returns the comments that start a line, with those of adjacent lines joined.
func commentFolds(file *source.File) (folds []Fold) {
	var previous source.Span
	for _, token := range grammar.Tokens(file.Text) {
		gap := file.Text[previous.End:token.Span.Start]
		switch last := len(folds) - 1; {
		case token.Kind != grammar.Comment:
		case last >= 0 && folds[last].Span.End == previous.End && lineEnds(gap) <= 1:
			folds[last].Span.End = token.Span.End
		case previous.End == 0 || hasLineEnd(gap) || hasLineEnd(token.Text):
			folds = append(folds, Fold{token.Span, FoldComment})
		}
		previous = token.Span
	}
	return folds
}

func lineEnds(text string) int { return max(strings.Count(text, "\n"), strings.Count(text, "\r")) }
