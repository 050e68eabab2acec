package ide

import (
	"neojoin/analysis"
	"neojoin/analysis/ecore"
	"neojoin/analysis/types"
	"neojoin/grammar/ast"
)

var classesWithDerived = typeSet{analysis.AsSource, func(c ecore.Classifier) bool {
	class, ok := c.(*ecore.Class)
	return ok && len(derivedFeatures(class)) > 0
}}

func derivedFeatures(class *ecore.Class) (derived []*ecore.Feature) {
	for _, f := range class.AllFeatures() {
		if f.IsDerived() {
			derived = append(derived, f)
		}
	}
	return derived
}

func (c *completer) inDerive(node *ast.Derive) (done bool) {
	switch {
	case c.after("derive"):
		c.classifiers(classesWithDerived)
	case c.after(":="):
		c.operands()
	case ast.Present(node.Operator):
		c.infixKeywords()
		return !c.newLine
	}
	return true
}

// afterDerivedClass proposes what follows a dot before the ":=" of a definition:
// the derived features of a class, or the classes of a package.
func (c *completer) afterDerivedClass(node *ast.Derive) {
	var parts []*ast.Ident
	for _, part := range node.Class.Parts {
		if part.End <= c.last.Span.Start {
			parts = append(parts, part)
		}
	}
	if class := c.Result.ClassNamed(parts); class != nil {
		for _, f := range derivedFeatures(class) {
			c.feature("", class, f)
		}
	} else if len(parts) > 0 {
		c.inPackage(parts, classesWithDerived)
	}
}

// typeToDerive returns the type of the feature that a definition is for, or nil.
func (c *completer) typeToDerive(node *ast.Derive) types.Type {
	if class := c.Result.ClassNamed(node.Class.Parts); class != nil && written(node.Feature) && class.Feature(node.Feature.Name) != nil {
		return types.OfIn(class, class.Feature(node.Feature.Name))
	}
	return nil
}
