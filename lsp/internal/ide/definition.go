package ide

import (
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/symbol"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// Definition returns where the name at offset is declared: in the query or in a metamodel.
func Definition(s *Snapshot, offset int) (locations []source.Location) {
	n := nameAt(s, offset)
	if n == nil {
		return nil
	}
	for _, sym := range n.symbols {
		if f, ok := sym.Object.(*ecore.Feature); ok {
			for _, d := range s.Result.Definition.Derivations[f] {
				if !d.Shipped() && !contains(d.Span, n.span) {
					locations = append(locations, s.File.Location(d.Span))
				}
			}
		}
		if at := declaration(s, sym, n.span); at.Start.Line > 0 && !slices.Contains(locations, at) {
			locations = append(locations, at)
		}
	}
	return locations
}

// declaration returns where the symbol used at a span comes from. That of something built in is zero.
func declaration(s *Snapshot, sym symbol.Symbol, use source.Span) source.Location {
	switch o := sym.Object.(type) {
	case *expr.Var:
		return s.File.Location(origin(s, o))
	case ecore.Classifier:
		return o.Info().Location
	case *ecore.Feature:
		return o.Location
	case *ecore.Literal:
		return o.Location
	case *ecore.Package:
		// An alias leads to its import, and from there on into the metamodel.
		if node := importOf(s, o); sym.Kind == symbol.ImportAlias && node != nil && written(node.Alias) && node.Alias.Span() != use {
			return s.File.Location(node.Alias.Span())
		}
		return o.Location
	}
	return source.Location{}
}

// origin returns the name that declares v or, if it is implicit, the source or the start of the lambda that it belongs to.
func origin(s *Snapshot, v *expr.Var) source.Span {
	if ast.Present(v.Span) {
		return v.Span
	}
	for _, b := range s.Result.Symbols.Bindings {
		if b.Var == v {
			return point(b.Span.Start)
		}
	}
	for _, all := range s.Result.Definition.Derivations {
		for _, d := range all {
			if d.It == v {
				return point(d.Span.Start)
			}
		}
	}
	for _, q := range s.Result.Queries {
		for _, from := range q.Sources {
			if from.Var == v {
				return from.ClassSpan
			}
		}
	}
	return v.Span
}
