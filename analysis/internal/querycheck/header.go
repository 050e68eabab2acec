package querycheck

import (
	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/internal/conform"
	"neojoin/analysis/internal/imports"
	"neojoin/analysis/internal/report"
	"neojoin/analysis/symbol"
	"neojoin/analysis/types"
	"neojoin/analysis/viewdef"
	"neojoin/grammar/ast"
)

// header checks all that stands before the queries.
func (c *checker) header() {
	if export, p := c.tree.Export, c.Definition.ViewType; export != nil {
		p.Name, p.NsPrefix, p.Location = export.Name.Name, export.Name.Name, c.File.Location(export.Name.Span())
		if export.URI != nil {
			p.NsURI = export.URI.Value
			c.checkExportURI(export)
		}
		c.symbols.Define(export.Name.Span(), symbol.Package, p)
	}
	for _, imported := range c.imports.Imports {
		c.Definition.Imports = append(c.Definition.Imports, imported.Package)
	}
	for _, node := range c.tree.Params {
		c.param(node)
	}
}

// checkExportURI warns of an nsURI by which nobody could find the view type.
func (c *checker) checkExportURI(export *ast.Export) {
	uri := export.URI
	if uri.Value == "" {
		c.Warnf(uri.Span(), codeExportURI, `the nsURI is empty, so the view cannot be written as XMI; write one, as in "http://example.org/%s"`, export.Name.Name)
		return
	}
	if export.Conforms != nil && export.Conforms.URI != nil && export.Conforms.URI.Value == uri.Value {
		return // the view is meant to be read as an instance of that metamodel
	}
	sources := []*ecore.Package{ecore.Ecore}
	for _, imported := range c.imports.Imports {
		sources = append(sources, imported.Package)
	}
	for _, p := range sources {
		if p.NsURI == uri.Value {
			c.Warnf(uri.Span(), codeExportURI, "this is the nsURI of the metamodel %s, so a written view would pass for one of its models; choose another", p.Name)
			return
		}
	}
}

func (c *checker) param(node *ast.Param) {
	v := &expr.Var{Name: node.Name.Name, Type: types.Invalid, Span: node.Name.Span()}
	p := &viewdef.Param{Var: v, Type: c.paramType(node), Many: ast.Present(node.List)}
	if v.Name == "" {
		return
	}
	c.symbols.Define(v.Span, symbol.Param, v)
	c.params = c.params.WithParams(v)
	if first := c.paramByName[v.Name]; first != nil {
		c.Errorf(v.Span, codeDuplicateParameter, "there is a parameter %q already; rename or remove one", v.Name).
			See(first.Span, "the other parameter")
		return
	}
	c.paramByName[v.Name] = v
	if p.Type == nil {
		return
	}
	if v.Type = types.OfClassifier(p.Type); p.Many {
		v.Type = types.ListOf(v.Type)
	}
	c.Definition.Params = append(c.Definition.Params, p)
}

// paramType returns nil after an error.
func (c *checker) paramType(node *ast.Param) ecore.Classifier {
	classifier := c.imports.Find(node.Type, imports.Any, nil)
	t, ok := classifier.(*ecore.DataType)
	switch {
	case !ok:
		return classifier
	case ast.Present(node.List):
		c.Errorf(node.Type.Span(), codeParameterType, "an EList parameter holds objects of a class, and %s is a data type", t)
	case !isScalar(types.OfClassifier(t)):
		c.Errorf(node.Type.Span(), codeParameterType,
			"a parameter cannot be of type %s; it is a string, a number, a boolean, a class or an EList of a class", t)
	default:
		return t
	}
	return nil
}

func isScalar(t types.Type) bool {
	switch types.Unbox(t) {
	case types.String, types.Boolean, types.BigInteger, types.BigDecimal:
		return true
	case types.Char:
		return false
	}
	return types.IsNumeric(t)
}

func (c *checker) checkConformance() {
	if c.tree.Export == nil || c.tree.Export.Conforms == nil {
		return
	}
	clause := c.tree.Export.Conforms
	want := c.imports.Package(clause.URI)
	if want == nil || c.lost {
		return
	}
	for _, v := range conform.Compare(c.Definition.ViewType, want) {
		if v.Harmless && !ast.Present(clause.Strict) {
			continue
		}
		entry := c.Errorf(clause.Span(), codeNotConforming, "%s", v.Message)
		if v.Harmless {
			entry.Message += ` (only "strict" minds this)`
		}
		seeElement(entry, v.Got, "in the view type")
		seeElement(entry, v.Want, "in the metamodel")
	}
}

func seeElement(entry *report.Entry, element any, where string) {
	switch e := element.(type) {
	case *ecore.Package:
		entry.SeeElsewhere(e.Location, "%s %s", e, where)
	case ecore.Classifier:
		entry.SeeElsewhere(e.Info().Location, "%s %s", e, where)
	case *ecore.Feature:
		entry.SeeElsewhere(e.Location, "%s %s", e, where)
	}
}
