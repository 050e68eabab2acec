package exprcheck

import (
	"fmt"
	"slices"

	"neojoin/analysis/expr"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// convert returns x, which is assignable to t, with the conversion that this takes.
func convert(x expr.Expr, t types.Type) expr.Expr {
	if types.IsPrimitive(t) && x.Type() != types.Invalid {
		return expr.NewConvert(x, t)
	}
	return x
}

// castTo is like convert for a conversion that would not happen by itself.
func castTo(x expr.Expr, t types.Type) expr.Expr {
	if x.Type() == t {
		return x
	}
	return &expr.Convert{Node: expr.At(x.Span(), t), X: x, Explicit: true}
}

// adapt returns a literal as one of type t, where Xbase reads it so:
// 'a' as a char, #{} as a map. It returns anything else unchanged.
func adapt(x expr.Expr, t types.Type) expr.Expr {
	if set, ok := x.(*expr.Collection); ok && set.Set && len(set.Elems) == 0 && types.As(t, types.Map) != nil {
		return &expr.Collection{Node: expr.At(x.Span(), types.Map.Of(types.Null, types.Null)), Set: true}
	}
	if literal, ok := x.(*expr.Const); ok && x.Type() == types.String && types.Unbox(t) == types.Char && value.Length(literal.Value.Text()) == 1 {
		return constant(x.Span(), types.Char, value.Char(value.Units(literal.Value.Text())[0]))
	}
	return x
}

// expected checks an expression for a place of type t, which what names.
func (c *checker) expected(e ast.Expr, t types.Type, s *Scope, what string) expr.Expr {
	if lambda, ok := unparen(e).(*ast.Lambda); ok {
		if f, ok := t.(*types.Func); ok {
			return c.lambdaOfType(lambda, f, s)
		}
	}
	return c.coerce(c.value(e, s), t, what)
}

func (c *checker) coerce(x expr.Expr, t types.Type, what string) expr.Expr {
	if x = adapt(x, t); types.Assignable(x.Type(), t) {
		return convert(x, t)
	}
	return c.mismatch(x, t, what)
}

// mismatch reports that x is not of the type that its place needs.
func (c *checker) mismatch(x expr.Expr, wanted types.Type, what string) expr.Expr {
	return c.mismatchWith(x, wanted, what, conversionHint(x.Type(), wanted))
}

func (c *checker) mismatchWith(x expr.Expr, wanted types.Type, what, hint string) expr.Expr {
	if types.IsInvalid(x.Type()) || types.IsInvalid(wanted) {
		return c.invalid(x.Span())
	}
	return c.errorf(x.Span(), codeTypeMismatch, "%s must be %s, but this is %s%s", what, describe(wanted), x.Type(), hint)
}

// describe names a type that may come from a signature.
func describe(t types.Type) string {
	v, isVar := t.(*types.Var)
	switch {
	case isVar && v.Bound == types.Number:
		return "a number"
	case isVar && v.Bound == types.Comparable:
		return "comparable, as numbers, strings and dates are"
	case isVar:
		return "a value"
	}
	if g, ok := t.(*types.Generic); ok && g.Shape == types.Iterable {
		if _, isVar := g.Args[0].(*types.Var); isVar {
			return "a list or another iterable"
		}
	}
	return t.String()
}

func conversionHint(from, to types.Type) string {
	switch {
	case types.IsNumeric(from) && types.IsNumeric(to):
		return fmt.Sprintf(`; convert it with "as %s"`, types.Unbox(to))
	case to == types.String && types.Elem(from) == nil:
		return "; convert it with toString"
	case types.As(to, types.List) != nil && types.Elem(from) != nil && types.Subtype(types.Elem(from), types.Elem(to)):
		return "; convert it with toList"
	}
	return ""
}

// merge returns the type of a choice between branches. Primitive numbers widen to the widest of them.
func merge(a, b types.Type) types.Type {
	switch {
	case a == nil || types.Widens(a, b):
		return b
	case types.Widens(b, a):
		return a
	}
	return types.Common(a, b)
}

func (c *checker) cast(e *ast.Cast, s *Scope) expr.Expr {
	x, to := c.value(e.X, s), c.typ(e.Type)
	x = adapt(x, to)
	from, node := x.Type(), expr.At(e.Span(), to)
	if types.IsPrimitive(to) && !types.IsPrimitive(from) && !types.IsInvalid(from) && !types.Assignable(from, to) {
		c.extension(e.Type.Span(), fmt.Sprintf("a cast from %s to %s", from, to))
	}
	switch {
	case from == types.Invalid || to == types.Invalid:
		return &expr.Cast{Node: node, X: x}
	case types.IsPrimitive(to) && (types.Unbox(from) == to || types.IsNumeric(from) && types.IsNumeric(to)):
		return &expr.Convert{Node: node, X: x, Explicit: true}
	case !overlap(from, to) || from == types.Null && types.IsPrimitive(to):
		return c.errorf(e.Type.Span(), codeImpossibleType, "%s cannot be cast to %s%s", from, to, castHint(from, to))
	case types.IsPrimitive(to):
		return &expr.Convert{Node: node, X: &expr.Cast{Node: expr.At(e.Span(), types.Box(to)), X: x}, Explicit: true}
	}
	return &expr.Cast{Node: node, X: x}
}

func castHint(from, to types.Type) string {
	switch {
	case from == types.String && types.IsNumeric(to) && types.Unbox(to) != types.Char:
		return fmt.Sprintf("; read it with %s.valueOf(..)", types.Box(to))
	case (from == types.BigInteger || from == types.BigDecimal) && types.IsNumeric(to):
		return fmt.Sprintf("; convert it with %sValue", types.Unbox(to))
	}
	return conversionHint(from, to)
}

func (c *checker) instanceOf(e *ast.InstanceOf, s *Scope) expr.Expr {
	x := c.value(e.X, s)
	of := c.tested(x.Type(), c.typ(e.Type), e.Type.Span())
	return &expr.InstanceOf{Node: expr.At(e.Span(), types.Boolean), X: x, Of: of}
}

// tested returns the type that a value of type from has once a test shows it to be a t.
func (c *checker) tested(from, t types.Type, span source.Span) types.Type {
	g, isGeneric := t.(*types.Generic)
	switch {
	case types.IsInvalid(t):
	case types.IsPrimitive(t):
		c.errorWith(span, codeImpossibleType, fmt.Sprintf("a test cannot ask for the primitive type %s; write %s", t, types.Box(t)),
			replace(span, types.Box(t).String()))
	case isFunc(t), isGeneric && slices.ContainsFunc(g.Args, func(arg types.Type) bool { return arg != types.Object }):
		c.errorf(span, codeInvalidType, "a test cannot tell the types within %s, since a value does not carry them; write ? for each", t)
	case !overlap(from, t):
		c.errorf(span, codeImpossibleType, "a value of type %s is never %s", from, t)
	case isGeneric && g.Shape.Arity() == 1 && types.Elem(from) != nil:
		return g.Shape.Of(types.Elem(from))
	default:
		return t
	}
	return types.Invalid
}

// overlap reports whether one value can be of both types. Any two classes can
// have a common subclass, if only in a metamodel that the query does not import.
func overlap(a, b types.Type) bool {
	a, b = types.Box(a), types.Box(b)
	if types.Subtype(a, b) || types.Subtype(b, a) || types.ClassOf(a) != nil && types.ClassOf(b) != nil {
		return true
	}
	for _, shape := range []types.Shape{types.Iterable, types.Map, types.Pair} {
		if x, y := types.As(a, shape), types.As(b, shape); x != nil && y != nil {
			return slices.EqualFunc(x.Args, y.Args, overlap)
		}
	}
	return a == types.Number && b == types.Comparable || a == types.Comparable && b == types.Number
}
