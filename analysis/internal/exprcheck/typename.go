package exprcheck

import (
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/library"
	"neojoin/analysis/symbol"
	"neojoin/analysis/types"
	"neojoin/grammar/ast"
	"neojoin/internal/suggest"
)

// typ resolves a written type.
func (c *checker) typ(t *ast.Type) types.Type {
	resolved := c.typeWithoutDims(t)
	switch {
	case t.Dims == 0:
	case t.Dims == 1 && resolved == types.Byte:
		resolved = types.Bytes
	default:
		resolved = c.errorf(t.Span(), codeUnsupported, "arrays are unsupported; use a List").Type()
	}
	c.failed = c.failed || types.IsInvalid(resolved)
	return resolved
}

func (c *checker) typeWithoutDims(t *ast.Type) types.Type {
	args := make([]types.Type, len(t.Args))
	for i, arg := range t.Args {
		args[i] = c.typ(arg)
	}
	switch {
	case t.Wildcard && t.Bound != nil:
		if bound := c.typ(t.Bound); !t.Super {
			return bound // collections are covariant as it is
		}
		return types.Object
	case t.Wildcard:
		return types.Object
	case t.Result != nil:
		return &types.Func{Params: args, Result: c.typ(t.Result)}
	case t.Name == nil || t.Name.Incomplete():
		return types.Invalid
	}
	named := c.namedType(t.Name, len(args) > 0)
	g, isGeneric := named.(*types.Generic)
	switch {
	case len(args) == 0 || named == types.Invalid || named == types.Comparable:
		return named
	case !isGeneric:
		return c.errorf(t.Span(), codeInvalidType, "%s takes no type arguments", named).Type()
	case len(args) != len(g.Args):
		return c.errorf(t.Span(), codeInvalidType, "%s takes %s, not %d", g.Shape, count(len(g.Args), "type argument"), len(args)).Type()
	}
	return g.Shape.Of(args...)
}

// namedType resolves the name of a type. A generic one gets Object for each argument.
func (c *checker) namedType(name *ast.QualifiedName, hasArgs bool) types.Type {
	text := name.String()
	// What Xbase sees without an import keeps its meaning, whatever the metamodels declare.
	if java := javaType(text); java != nil && (hasArgs || needsNoImport(text) || !c.Namespace.Has(name)) {
		if owner := library.Owner(text); owner != "" {
			c.Table.Use(name.Last().Span(), symbol.JavaClass, owner)
		}
		return java
	}
	classifier := c.classifier(name)
	if classifier == nil {
		return types.Invalid
	}
	c.extension(name.Span(), "naming a type of a metamodel in an expression")
	return types.OfClassifier(classifier)
}

// classifier resolves a name that means no type of the library, or reports it and returns nil.
func (c *checker) classifier(name *ast.QualifiedName) ecore.Classifier {
	if !c.Namespace.Has(name) {
		if isJavaClass(name) {
			c.unsupportedClass(name)
			return nil
		}
		if _, near := suggest.Closest(name.String(), javaNames()); near && len(name.Parts) == 1 {
			c.misspelled(name.Last(), codeUnknownName, "unknown type "+quote(name.String()), javaNames(), "")
			return nil
		}
	}
	classifier := c.Namespace.Resolve(name)
	c.failed = c.failed || classifier == nil
	return classifier
}

// isType reports whether name means a type.
func (c *checker) isType(name *ast.QualifiedName) bool {
	return javaType(name.String()) != nil || c.Namespace.Has(name)
}

func javaType(name string) types.Type {
	if shape, ok := types.ShapeNamed(name); ok {
		return shape.Of(slices.Repeat([]types.Type{types.Object}, shape.Arity())...)
	}
	return types.Named(name)
}

func needsNoImport(name string) bool {
	return types.IsPrimitive(types.Named(name)) || javaType("java.lang."+name) != nil || name == "Pair"
}

// javaNames returns the plain names of the library's classes.
func javaNames() []string {
	var names []string
	for _, owner := range library.Owners() {
		names = append(names, owner[strings.LastIndexByte(owner, '.')+1:])
	}
	return append(names, "Object", "Number", "Iterable", "Collection")
}
