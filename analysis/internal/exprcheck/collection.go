package exprcheck

import (
	"slices"
	"strings"

	"neojoin/analysis/expr"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/grammar/ast"
)

// collection checks a list or set literal. As in Xbase, a set of pairs is a map.
func (c *checker) collection(e *ast.Collection, s *Scope) expr.Expr {
	elems, elem := c.elements(e.Elems, s)
	t := types.ListOf(elem)
	if e.Set {
		t = types.Set.Of(elem)
		if pair := types.As(elem, types.Pair); pair != nil && !slices.ContainsFunc(elems, isNull) {
			t = types.Map.Of(pair.Args...)
		}
	}
	return &expr.Collection{Node: expr.At(e.Span(), t), Elems: elems, Set: e.Set}
}

// elements checks the items of a collection, and finds their common type.
func (c *checker) elements(items []ast.Expr, s *Scope) ([]expr.Expr, types.Type) {
	elems, common := make([]expr.Expr, len(items)), types.Null
	for i, item := range items {
		elems[i] = c.value(item, s)
		common = types.Common(common, elems[i].Type())
	}
	return elems, common
}

// factories has what the functions of Xbase's CollectionLiterals make. They need no receiver.
var factories = map[string]value.Kind{
	"emptyList": value.KindList, "newArrayList": value.KindList, "newLinkedList": value.KindList, "newImmutableList": value.KindList,
	"emptySet": value.KindSet, "newHashSet": value.KindSet, "newLinkedHashSet": value.KindSet, "newImmutableSet": value.KindSet,
	"emptyMap": value.KindMap, "newHashMap": value.KindMap, "newLinkedHashMap": value.KindMap, "newImmutableMap": value.KindMap,
}

// factory checks a call of one of the factories as the literal that it amounts to.
func (c *checker) factory(u use, s *Scope) expr.Expr {
	name, kind := u.name.Name, factories[u.name.Name]
	elems, elem := c.elements(u.args(), s)
	var t types.Type
	switch pair := types.As(elem, types.Pair); {
	case len(elems) > 0 && strings.HasPrefix(name, "empty"):
		return c.errorf(u.name.Span(), codeWrongArguments, "%s takes no arguments", name)
	case kind == value.KindList:
		t = types.ListOf(elem)
	case kind == value.KindSet:
		t = types.Set.Of(elem)
	case len(elems) == 0:
		t = types.Map.Of(types.Null, types.Null)
	case pair != nil:
		t = types.Map.Of(pair.Args...)
	case types.IsInvalid(elem):
		return c.invalid(u.span)
	default:
		return c.errorf(u.name.Span(), codeWrongArguments, "%s takes pairs, as in key -> value, but these are of type %s", name, elem)
	}
	return &expr.Collection{Node: expr.At(u.span, t), Elems: elems, Set: kind != value.KindList}
}
