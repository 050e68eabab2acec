package exprcheck

import (
	"fmt"

	"neojoin/analysis/expr"
	"neojoin/analysis/types"
	"neojoin/grammar/ast"
)

// value checks an expression that must give a value.
func (c *checker) value(e ast.Expr, s *Scope) expr.Expr {
	x := c.expr(e, s)
	if x.Type() == types.Void {
		return c.errorf(resultOf(x).Span(), codeNotAValue, "a value is needed here, but a declaration or a loop gives none; put the result after it")
	}
	return x
}

// isUntyped reports whether x has its type from null or an empty literal, as the seed of a fold may.
// Its values may be anything, so no overload can be chosen for it.
func isUntyped(x expr.Expr) bool { return x.Type() == types.Null && !isNull(x) }

func (c *checker) untyped(x expr.Expr) expr.Expr {
	return c.errorf(x.Span(), codeInvalidType, `the type of %s is not known, since it comes from null or an empty literal; give that a type with "as"`, expr.Format(x, nil))
}

// condition checks an expression that must be boolean.
func (c *checker) condition(e ast.Expr, s *Scope, what string) expr.Expr {
	return c.asCondition(c.value(e, s), e, what)
}

func (c *checker) asCondition(x expr.Expr, e ast.Expr, what string) expr.Expr {
	switch t := x.Type(); {
	case types.IsInvalid(t):
		return c.invalid(e.Span())
	case types.Unbox(t) == types.Boolean:
		return expr.NewConvert(x, types.Boolean)
	}
	message := fmt.Sprintf("%s must be boolean, but this is %s", what, x.Type())
	if hint := conditionHint(x.Type()); hint != "" {
		message += "; " + fmt.Sprintf(hint, c.excerpt(e.Span()))
	}
	return c.errorWith(e.Span(), codeTypeMismatch, message)
}

func conditionHint(t types.Type) string {
	switch {
	case types.IsNumeric(t):
		return "compare it, as in %s != 0"
	case t == types.String || types.Elem(t) != nil:
		return "test it, as in !%s.empty"
	case types.ClassOf(t) != nil:
		return "test it, as in %s !== null"
	}
	return ""
}

// expr checks any expression, and records its type.
func (c *checker) expr(e ast.Expr, s *Scope) expr.Expr { return c.record(e, c.construct(e, s)) }

// maxTypeSize bounds the names in a type. A few pairs of pairs would otherwise double it again and again.
const maxTypeSize = 200

func (c *checker) record(e ast.Expr, x expr.Expr) expr.Expr {
	if typeSize(x.Type()) > maxTypeSize {
		x = c.errorf(e.Span(), codeInvalidType, "the type of this expression has more than %d parts; nest fewer collections and pairs", maxTypeSize)
	}
	if x.Type() != types.Void {
		c.Table.Types[e] = x.Type()
	}
	c.failed = c.failed || types.IsInvalid(x.Type())
	return x
}

// typeSize counts the names in t, but stops soon after maxTypeSize.
func typeSize(t types.Type) int {
	size, parts := 1, []types.Type(nil)
	switch t := t.(type) {
	case *types.Generic:
		parts = t.Args
	case *types.Func:
		size, parts = 1+typeSize(t.Result), t.Params
	}
	for _, part := range parts {
		if size <= maxTypeSize {
			size += typeSize(part)
		}
	}
	return size
}

func (c *checker) construct(e ast.Expr, s *Scope) expr.Expr {
	switch e := e.(type) {
	case *ast.Ident:
		return c.bare(use{span: e.Span(), name: e}, s)
	case *ast.Member:
		return c.member(e, use{span: e.Span()}, s)
	case *ast.Call:
		return c.call(e, s)
	case *ast.Literal:
		return c.literal(e, e.Span(), "")
	case *ast.Collection:
		return c.collection(e, s)
	case *ast.Paren:
		return c.expr(e.X, s)
	case *ast.Lambda:
		return c.lambda(e, s)
	case *ast.Unary:
		return c.unary(e, s)
	case *ast.Binary:
		return c.binary(e, s)
	case *ast.Cast:
		return c.cast(e, s)
	case *ast.InstanceOf:
		return c.instanceOf(e, s)
	case *ast.If:
		return c.conditional(e, s)
	case *ast.Switch:
		return c.selection(e, s)
	case *ast.Block:
		return c.block(e, s)
	case *ast.Assign:
		return c.assign(e, s)
	case *ast.Postfix:
		return c.postfix(e, s)
	case *ast.ForEach:
		return c.forEach(e, s)
	case *ast.For:
		return c.loop(e, s)
	case *ast.New:
		return c.construction(e, s)
	case *ast.Return:
		return c.exit(e, s)
	case *ast.Unsupported:
		return c.unsupportedConstruct(e)
	}
	return c.invalid(e.Span())
}

func unparen(e ast.Expr) ast.Expr {
	for {
		paren, ok := e.(*ast.Paren)
		if !ok {
			return e
		}
		e = paren.X
	}
}
