package exprcheck

import (
	"fmt"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/library"
	"neojoin/analysis/symbol"
	"neojoin/analysis/types"
	"neojoin/grammar/ast"
	"neojoin/internal/base/suggest"
	"neojoin/internal/source"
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
		c.useJavaClass(name)
		if !hasArgs {
			c.warnHidden(name, java)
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

func (c *checker) useJavaClass(name *ast.QualifiedName) {
	if owner := library.Owner(name.String()); owner != "" {
		c.Table.Use(name.Last().Span(), symbol.JavaClass, owner)
	}
	c.requireQualified(name)
}

// warnHidden tells that name means a type of Java, although a metamodel has another type of that name.
func (c *checker) warnHidden(name *ast.QualifiedName, java types.Type) {
	var hidden []string
	var fixes []source.Fix
	for _, t := range c.Namespace.Candidates(name) {
		if qualified := c.Namespace.Qualified(t); !types.Identical(types.Box(types.OfClassifier(t)), types.Box(java)) {
			hidden, fixes = append(hidden, qualified), append(fixes, replace(name.Span(), qualified))
		}
	}
	if len(hidden) == 0 {
		return
	}
	message := fmt.Sprintf("%s means Java's type here; for that of the metamodel, write %s", name, enumerate(hidden, "or"))
	if qualified := qualifiedJavaName(name.String()); qualified != "" {
		message += ", and for Java's, " + qualified
		fixes = append(fixes, replace(name.Span(), qualified))
	}
	c.warn(name.Span(), codeHiddenType, message, fixes...)
}

// qualifiedJavaName returns the plain name of a class of the library with its package, or else "".
func qualifiedJavaName(plain string) string {
	for _, prefix := range []string{"java.lang.", "java.math.", "java.util.", "org.eclipse.xtext.xbase.lib.", "org.eclipse.emf.common.util."} {
		if javaType(prefix+plain) != nil || library.Owner(prefix+plain) != "" {
			return prefix + plain
		}
	}
	return ""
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
	return types.IsPrimitive(types.Named(name)) || strings.HasPrefix(qualifiedJavaName(name), "java.lang.") || name == "Pair"
}

// javaNames returns the plain names of the library's classes.
func javaNames() []string {
	var names []string
	for _, owner := range library.Owners() {
		names = append(names, owner[strings.LastIndexByte(owner, '.')+1:])
	}
	return append(names, "Object", "Number", "Iterable", "Collection")
}
