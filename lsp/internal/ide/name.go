package ide

import (
	"cmp"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/symbol"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// A name is a place in the text with what it stands for. That is one symbol,
// except after "using", where it is a feature of each side.
type name struct {
	span    source.Span
	symbols []symbol.Symbol
}

// nameAt returns the name that a cursor at offset touches, or nil.
func nameAt(s *Snapshot, offset int) (found *name) {
	for _, o := range s.Result.Symbols.Occurrences {
		switch {
		case !o.Span.Touches(offset):
		case found == nil || o.Span.Start > found.span.Start:
			found = &name{o.Span, []symbol.Symbol{o.Symbol}}
		case o.Span == found.span && !slices.Contains(found.symbols, o.Symbol):
			found.symbols = append(found.symbols, o.Symbol)
		}
	}
	return found
}

// occurrences returns the places of the symbols that match, in the order of the text.
func occurrences(s *Snapshot, match func(symbol.Symbol) bool) (all []Occurrence) {
	for _, o := range s.Result.Symbols.Occurrences {
		if match(o.Symbol) {
			all = append(all, Occurrence{o.Span, o.Definition})
		}
	}
	// In "b.name", the name of the source's feature is that of the view's too.
	for node, f := range s.Result.Features {
		if node.Name == nil && ast.Present(f.NameSpan) && match(symbol.Symbol{Kind: symbol.ViewFeature, Object: f.Target}) {
			all = append(all, Occurrence{f.NameSpan, s.File.Span(f.Target.Location) == f.NameSpan})
		}
	}
	slices.SortStableFunc(all, func(a, b Occurrence) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	return slices.CompactFunc(all, func(a, b Occurrence) bool { return a.Span == b.Span })
}

// An element identifies a part of a metamodel across queries, each of which
// may have linked its own copy of the file.
type element struct {
	name     string
	location source.Location // zero for what is built in
}

// elementOf returns the part of a metamodel that sym is, if any.
func elementOf(s *Snapshot, sym symbol.Symbol) (element, bool) {
	if sym.Kind == symbol.ViewClass || sym.Kind == symbol.ViewFeature || sym.Kind == symbol.ImportAlias {
		return element{}, false
	}
	switch o := sym.Object.(type) {
	case *ecore.Package:
		return element{o.NsURI, o.Location}, o != s.Result.Definition.ViewType
	case ecore.Classifier:
		return element{ecore.QualifiedName(o), o.Info().Location}, true
	case *ecore.Feature:
		return element{o.String(), o.Location}, true
	case *ecore.Literal:
		return element{o.Type.Name + "." + o.Name, o.Location}, true
	}
	return element{}, false
}

// importOf returns the import that gives p its alias, or nil.
func importOf(s *Snapshot, p *ecore.Package) *ast.Import {
	for _, imported := range s.Result.Imports() {
		if imported.Package == p {
			return imported.Node
		}
	}
	return nil
}
