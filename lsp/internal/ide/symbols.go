package ide

import (
	"cmp"
	"strings"

	"neojoin/analysis/viewdef"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
	"neojoin/lsp/internal/outline"
)

// A Symbol is an entry of the outline.
type Symbol struct {
	Name     string // never empty
	Detail   string
	Kind     Kind
	Span     source.Span
	NameSpan source.Span // inside Span
	Children []Symbol
}

// Symbols returns the outline. For the search across a workspace it is also
// called on a snapshot that has only File and Tree.
func Symbols(s *Snapshot) []Symbol {
	o := outliner{file: s.File}
	if s.Result != nil {
		o.queries, o.features = s.Result.Queries, s.Result.Features
	}
	var entries []Symbol
	if export := s.Tree.Export; export != nil && written(export.Name) {
		entry := o.named(Package, export, export.Name)
		if export.URI != nil {
			entry.Detail = export.URI.Value
		}
		entries = append(entries, entry)
	}
	for _, param := range s.Tree.Params {
		if written(param.Name) {
			entry := o.named(Parameter, param, param.Name)
			if entry.Detail = param.Type.String(); ast.Present(param.List) {
				entry.Detail = "EList<" + entry.Detail + ">"
			}
			entries = append(entries, entry)
		}
	}
	for _, node := range s.Tree.Derives {
		if written(node.Feature) {
			entry := o.named(Function, node, node.Feature)
			entry.Name, entry.Detail = node.Class.String()+"."+entry.Name, "derive"
			entries = append(entries, entry)
		}
	}
	for _, q := range s.Tree.Queries {
		entries = append(entries, o.query(q)...)
	}
	return entries
}

// An outliner's maps are nil where only the syntax is known.
type outliner struct {
	file     *source.File
	queries  map[ast.Node]*viewdef.Query
	features map[*ast.Feature]*viewdef.Feature
}

func (o outliner) named(kind Kind, node ast.Node, name *ast.Ident) Symbol {
	return Symbol{Name: name.Name, Kind: kind, Span: trim(o.file, node.Span()), NameSpan: name.Span()}
}

// query returns the entry of q or, while it has no name, those of its features.
func (o outliner) query(q *ast.Query) []Symbol {
	name, detail := q.Name, ""
	switch {
	case q.Source != nil:
		classes := []string{q.Source.From.Name.String()}
		for _, join := range q.Source.Joins {
			classes = append(classes, join.Class.Name.String())
		}
		name, detail = cmp.Or(name, q.Source.From.Name.Last()), "from "+strings.Join(classes, ", ")
	case ast.Present(q.Abstract):
		detail = "abstract"
	case ast.Present(q.Root):
		detail = "root"
	}
	if !written(name) {
		return o.body(q.Body)
	}
	entry := o.named(Class, q, name)
	entry.Detail, entry.Children = detail, o.body(q.Body)
	return []Symbol{entry}
}

// subquery is like query.
func (o outliner) subquery(q *ast.Subquery) []Symbol {
	name := q.Name
	if checked := o.queries[q]; name == nil && checked != nil {
		name = &ast.Ident{Range: ast.Range(q.Create), Name: checked.Class.Name}
	}
	if !written(name) {
		return o.body(q.Body)
	}
	entry := o.named(Class, q, name)
	entry.Children = o.body(q.Body)
	return []Symbol{entry}
}

func (o outliner) body(body *ast.Body) (entries []Symbol) {
	if body == nil {
		return nil
	}
	for _, f := range body.Features {
		name := cmp.Or(f.Name, lastName(f.Value))
		if !written(name) {
			continue
		}
		entry := o.named(Attribute, f, name)
		if f.Type != nil {
			entry.Detail = f.Type.String()
		}
		if nested := cmp.Or(f.Subquery, f.Pattern); nested != nil {
			entry.Kind, entry.Children = Reference, o.subquery(nested)
		}
		if checked := o.features[f]; checked != nil && !checked.Broken {
			entry.Name, entry.Kind, entry.Detail = checked.Target.Name, featureKind(checked.Target), outline.Type(checked.Target)
		}
		entries = append(entries, entry)
	}
	return entries
}
