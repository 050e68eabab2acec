package ide

import (
	"slices"

	"neojoin/analysis"
	"neojoin/analysis/ecore"
	"neojoin/analysis/types"
	"neojoin/analysis/viewdef"
	"neojoin/grammar"
	"neojoin/grammar/ast"
	"neojoin/lsp/internal/markup"
)

// A typeSet tells which classes and data types can stand at a place.
type typeSet struct {
	place analysis.Place
	has   func(ecore.Classifier) bool
}

func isClass(c ecore.Classifier) bool { return classifierKind(c) == Class }

var (
	sourceClasses = typeSet{analysis.AsSource, isClass}
	enums         = typeSet{analysis.InExpression, func(c ecore.Classifier) bool { return classifierKind(c) == Enum }}
	testedTypes   = typeSet{analysis.InExpression, func(c ecore.Classifier) bool { return classifierKind(c) != DataType }}
	featureTypes  = typeSet{analysis.AsType, func(c ecore.Classifier) bool { return !isClass(c) || c.Info().Package == ecore.Ecore }}

	parameterTypes = typeSet{analysis.InExpression, func(c ecore.Classifier) bool {
		t := types.Unbox(types.OfClassifier(c))
		return isClass(c) || t != types.Char && types.IsPrimitive(t) || t == types.String || t == types.BigInteger || t == types.BigDecimal
	}}
)

// classifiers proposes the members of a set under their shortest names, and the aliases that lead to them.
func (c *completer) classifiers(set typeSet) {
	found := map[*ecore.Package]bool{}
	for _, visible := range c.Result.Classifiers(set.place) {
		if set.has(visible.Classifier) {
			c.classifier(c.rankOf(visible.Classifier), visible.Name, visible.Classifier)
			for p := visible.Classifier.Info().Package; p != nil; p = p.Parent {
				found[p] = true
			}
		}
	}
	for _, imported := range c.Result.Imports() {
		if found[imported.Package] {
			c.add(rankRare, Completion{Label: imported.Alias, Kind: Package, Detail: imported.Package.NsURI})
		}
	}
}

func (c *completer) rankOf(classifier ecore.Classifier) rank {
	switch t := types.OfClassifier(classifier); {
	case known(c.expected) && known(t) && types.Subtype(types.Box(t), types.Box(c.expected)):
		return rankExpected
	case classifier.Info().Package == ecore.Ecore && isClass(classifier):
		return rankRare
	}
	return rankName
}

func (c *completer) classifier(r rank, name string, classifier ecore.Classifier) {
	info := classifier.Info()
	if !grammar.IsName(info.Name) {
		return
	}
	item := Completion{Label: name, Kind: classifierKind(classifier), Detail: ecore.QualifiedName(classifier)}
	if class, ok := classifier.(*ecore.Class); ok && class.Abstract {
		item.Detail = "abstract " + item.Detail
	}
	if info.Doc != "" {
		item.Doc = markup.Text{markup.Paragraph(summary(info.Doc))}
	}
	c.add(r, item)
}

// qualified proposes what follows the first parts of the name of a type, which belongs to owner.
func (c *completer) qualified(parts []*ast.Ident, owner ast.Node) {
	set, ofView := testedTypes, false
	switch owner := owner.(type) {
	case *ast.Class:
		set = sourceClasses
	case *ast.Param:
		if set = parameterTypes; ast.Present(owner.List) {
			set = sourceClasses
		}
	case *ast.Feature:
		set, ofView = featureTypes, true
	case *ast.Query:
		if c.namesView(parts) {
			c.parents(owner)
		}
		return
	}
	if ofView && c.namesView(parts) {
		c.viewClasses(func(*viewdef.Query) bool { return true })
	}
	c.inPackage(parts, set)
}

func (c *completer) namesView(parts []*ast.Ident) bool {
	return len(parts) == 1 && parts[0].Name == c.Result.Definition.ViewType.Name
}

func (c *completer) inPackage(parts []*ast.Ident, set typeSet) {
	p := c.Result.Qualifier(parts)
	if p == nil {
		return
	}
	for _, classifier := range p.Classifiers {
		if set.has(classifier) {
			c.classifier(rankName, classifier.String(), classifier)
		}
	}
	for _, sub := range p.Subpackages {
		c.add(rankRare, Completion{Label: sub.Name, Kind: Package, Detail: sub.NsURI})
	}
}

func (c *completer) viewClasses(fits func(*viewdef.Query) bool) {
	for _, q := range c.Result.Definition.Queries {
		if q.Kind != viewdef.ImplicitRoot && fits(q) {
			c.classifier(rankFeature, q.Class.Name, q.Class)
		}
	}
}

// writtenTypes proposes the type of a feature. Its value, if it has one yet, tells which fit.
func (c *completer) writtenTypes(node *ast.Feature) {
	t := c.Result.Symbols.Types[node.Value]
	if known(t) && t != types.Null {
		c.expected = elementType(t)
	}
	if class := types.ClassOf(c.expected); class != nil {
		for _, q := range c.Result.Definition.Queries {
			if slices.ContainsFunc(q.Sources, func(s *viewdef.Source) bool { return s.Class == class }) {
				c.classifier(rankExpected, q.Class.Name, q.Class)
			}
		}
	}
	set := featureTypes
	if c.expected != nil {
		set.has = func(t ecore.Classifier) bool { return featureTypes.has(t) && isClass(t) == holdsObjects(c.expected) }
	}
	if c.expected == nil || holdsObjects(c.expected) {
		c.viewClasses(func(*viewdef.Query) bool { return true })
	}
	c.classifiers(set)
}

// expressionTypes proposes the types that an expression can name, those at or below likely first.
func (c *completer) expressionTypes(likely types.Type) {
	if c.expected = likely; !c.Result.Portable {
		c.classifiers(testedTypes)
	}
	for _, t := range types.Basics() {
		c.add(rankKeyword, Completion{Label: t.String(), Kind: DataType})
	}
	for _, shape := range []types.Shape{types.Iterable, types.Collection, types.List, types.Set, types.Map, types.Pair} {
		c.add(rankKeyword, Completion{Label: shape.String(), Kind: DataType})
	}
}

// elementType returns the type of the elements of a list, and any other type itself.
func elementType(t types.Type) types.Type {
	if elem := types.Elem(t); elem != nil && t != types.Bytes {
		return elem
	}
	return t
}

func holdsObjects(t types.Type) bool { return known(t) && types.ClassOf(elementType(t)) != nil }
