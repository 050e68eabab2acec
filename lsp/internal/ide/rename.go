package ide

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/symbol"
	"neojoin/analysis/viewdef"
	"neojoin/grammar"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// PrepareRename returns the name at offset and the text to propose for it.
// The span is empty if there is no name; the error tells the user why one cannot be renamed.
func PrepareRename(s *Snapshot, offset int) (span source.Span, placeholder string, err error) {
	n := nameAt(s, offset)
	if n == nil {
		return source.Span{}, "", nil
	}
	current := n.text(s.File)
	if _, err := renameEdits(s, n, current); err != nil {
		return source.Span{}, "", err
	}
	return n.span, current, nil
}

// Rename returns the edits that rename the name at offset, or an error for the user.
// It analyses the result, and refuses a name that would change what the query means.
func Rename(s *Snapshot, offset int, newName string) ([]source.Edit, error) {
	n := nameAt(s, offset)
	if n == nil {
		return nil, errors.New("there is no name to rename here")
	}
	newName = strings.TrimPrefix(strings.TrimSpace(newName), "^")
	edits, err := renameEdits(s, n, newName)
	switch {
	case err != nil:
		return nil, err
	case !grammar.IsName(newName):
		return nil, fmt.Errorf(`%q is not a name: one starts with a letter, "_" or "$", and goes on with those or digits`, newName)
	case newName == n.text(s.File):
		return nil, nil
	}
	slices.SortFunc(edits, func(a, b source.Edit) int { return cmp.Compare(a.Span.Start, b.Span.Start) })
	if err := sameMeaning(s, edits); err != nil {
		return nil, fmt.Errorf("cannot rename %s to %s: %w", n.text(s.File), newName, err)
	}
	return edits, nil
}

func (n *name) text(file *source.File) string { return strings.TrimPrefix(file.Slice(n.span), "^") }

// renameEdits replaces each occurrence of a name, and writes the name where it was left to a default.
func renameEdits(s *Snapshot, n *name, newName string) ([]source.Edit, error) {
	sym, text := n.symbols[0], grammar.Escape(newName)
	edits, err := spellOut(s, n, text)
	if err != nil {
		return nil, err
	}
	for _, o := range s.Result.Symbols.Occurrences {
		if edit := (source.Edit{Span: o.Span, Text: text}); o.Symbol == sym && !slices.Contains(edits, edit) {
			edits = append(edits, edit)
		}
	}
	return edits, nil
}

// spellOut returns the edits that write a name where none is, or why it is not the query's to choose.
func spellOut(s *Snapshot, n *name, text string) ([]source.Edit, error) {
	sym, old := n.symbols[0], n.text(s.File)
	switch sym.Kind {
	case symbol.Variable, symbol.Param:
		if !ast.Present(sym.Object.(*expr.Var).Span) {
			return nil, fmt.Errorf("%s is implicit; give the source an alias, or the lambda a parameter", old)
		}
		return nil, nil
	case symbol.ImportAlias:
		switch node := importOf(s, sym.Object.(*ecore.Package)); {
		case node == nil:
			return nil, fmt.Errorf("%s is built in", old)
		case node.Alias == nil:
			return []source.Edit{{Span: point(node.End), Text: " as " + text}}, nil
		}
		return nil, nil
	case symbol.ViewClass:
		return spellOutClass(s, sym.Object.(*ecore.Class), text)
	case symbol.ViewFeature:
		return spellOutFeature(s, sym.Object.(*ecore.Feature), text)
	case symbol.Func, symbol.JavaClass:
		return nil, fmt.Errorf("%s belongs to the library", old)
	}
	if sym.Object == s.Result.Definition.ViewType {
		return nil, nil
	}
	if f := s.Result.FeatureAt(n.span.Start); f != nil && f.NameSpan == n.span {
		return nil, fmt.Errorf(`%s is declared in a metamodel; to give the view's feature another name, write "NAME = " before the expression`, old)
	}
	return nil, fmt.Errorf("%s is declared in a metamodel, which a query cannot change", old)
}

func spellOutClass(s *Snapshot, class *ecore.Class, text string) ([]source.Edit, error) {
	queries := s.Result.Definition.Queries
	q := queries[slices.IndexFunc(queries, func(q *viewdef.Query) bool { return q.Class == class })]
	var name *ast.Ident
	var at int
	switch node := s.Result.QuerySyntax(q).(type) {
	case *ast.Query:
		name, at = node.Name, max(node.Create.End, node.Root.End)
	case *ast.Subquery:
		name, at = node.Name, node.Create.End
	default:
		return nil, fmt.Errorf("%s is an implicit class; to give it another name, write a query for it", class)
	}
	switch {
	case name != nil:
		return nil, nil
	case at == 0:
		return nil, fmt.Errorf(`the query of %s still lacks its "create"`, class)
	}
	return []source.Edit{{Span: point(at), Text: " " + text}}, nil
}

// spellOutFeature names the declaration and the overrides that take their names from their expressions.
func spellOutFeature(s *Snapshot, target *ecore.Feature, text string) (edits []source.Edit, err error) {
	for _, q := range s.Result.Definition.Queries {
		for _, f := range q.Features {
			switch {
			case f.Target != target || f.Named:
			case s.Result.FeatureSyntax(f) == nil:
				return nil, fmt.Errorf("%s has no body, so it copies %s under that name; list its features first", q.Class, target.Name)
			default:
				edits = append(edits, source.Edit{Span: point(f.Span.Start), Text: text + " = "})
			}
		}
	}
	return edits, nil
}
