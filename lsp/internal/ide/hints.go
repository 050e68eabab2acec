package ide

import (
	"cmp"
	"slices"

	"neojoin/analysis"
	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/viewdef"
	"neojoin/grammar"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
	"neojoin/lsp/internal/outline"
)

// A Hint is an inferred type, shown in the text at Offset.
type Hint struct {
	Offset int
	Label  string // such as ": EInt"
	Insert bool   // whether writing Label at Offset is valid and keeps the meaning
}

// TypeHints returns the inferred types of the whole query, in the order of the text.
func TypeHints(s *Snapshot) []Hint {
	hints := slices.Concat(featureHints(s), variableHints(s))
	slices.SortFunc(hints, func(a, b Hint) int { return cmp.Compare(a.Offset, b.Offset) })
	return hints
}

// featureHints gives the type of each feature that has a name and does not show its type.
func featureHints(s *Snapshot) (hints []Hint) {
	writable := writableTypes(s)
	for node, f := range s.Result.Features {
		nested := cmp.Or(node.Subquery, node.Pattern)
		if !written(node.Name) || node.Type != nil || f.Broken || nested != nil && nested.Name != nil {
			continue
		}
		name := f.Target.Type.String()
		hint := Hint{Offset: node.Name.End, Label: ": " + grammar.Escape(name), Insert: writable[name]}
		if f.Target.Many() && node.Modifiers == nil {
			hint.Label += " [" + outline.Multiplicity(f.Target) + "]"
		}
		if overrides := s.File.Span(f.Target.Location) != f.NameSpan; overrides {
			hint.Insert = false // the type is the parent's, and modifiers are out of place
		}
		hints = append(hints, hint)
	}
	return hints
}

// writableTypes returns the plain names that, written as a type, mean what inference finds.
// An implicit class is not among them, since a written type does not cause it.
func writableTypes(s *Snapshot) map[string]bool {
	names := map[string]bool{}
	for _, visible := range s.Result.Classifiers(analysis.AsType) {
		_, isDataType := visible.Classifier.(*ecore.DataType)
		names[visible.Name] = isDataType
	}
	for _, q := range s.Result.Definition.Queries {
		names[q.Class.Name] = q.Kind == viewdef.Main || q.Kind == viewdef.Subquery
	}
	return names
}

// variableHints gives the types of locals and of the parameters of lambdas.
func variableHints(s *Snapshot) (hints []Hint) {
	declared := map[source.Span]*expr.Var{}
	for _, binding := range s.Result.Symbols.Bindings {
		declared[binding.Var.Span] = binding.Var
	}
	ast.Inspect(s.Tree, func(node ast.Node) bool {
		if node, ok := node.(*ast.Variable); ok && node.Type == nil && written(node.Name) {
			if v := declared[node.Name.Span()]; v != nil && known(v.Type) {
				hints = append(hints, Hint{Offset: node.Name.End, Label: ": " + v.Type.String()})
			}
		}
		return true
	})
	return hints
}
