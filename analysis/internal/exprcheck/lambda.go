package exprcheck

import (
	"slices"
	"strconv"
	"strings"

	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/types"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// maxImplicitParams is the most parameters that a function has in Xbase: $0 to $5.
const maxImplicitParams = 6

func isImplicit(e *ast.Lambda) bool { return !ast.Present(e.Bar) && len(e.Params) == 0 }

// arity returns the number of parameters that e declares or, by $1 and so on, uses.
func (c *checker) arity(e *ast.Lambda) int {
	if !isImplicit(e) {
		return len(e.Params)
	}
	n := 1
	if !strings.Contains(c.File.Slice(e.Span()), "$") {
		return n
	}
	ast.Inspect(e.Body, func(node ast.Node) bool {
		if name, ok := node.(*ast.Ident); ok && strings.HasPrefix(name.Name, "$") {
			if i, err := strconv.Atoi(name.Name[1:]); err == nil && i < maxImplicitParams {
				n = max(n, i+1)
			}
		}
		inner, isLambda := node.(*ast.Lambda)
		return !isLambda || !isImplicit(inner)
	})
	return n
}

// mayStandFor reports whether e has the shape of an argument for param, whatever its body gives.
func (c *checker) mayStandFor(e *ast.Lambda, param types.Type, lenient bool) bool {
	switch param := param.(type) {
	case *types.Func:
		return c.arity(e) == len(param.Params) || lenient && isImplicit(e)
	case *types.Var:
		return param.Bound == nil
	}
	return param == types.Object
}

func (c *checker) wrongArity(e *ast.Lambda, wanted int) {
	span := source.Span{Start: e.Start, End: e.Bar.End}
	c.errorf(span, codeWrongArguments, "this lambda must have %s, not %d", count(wanted, "parameter"), len(e.Params))
}

// lambdaArgument checks e as the argument for a parameter of f, and learns from its result.
func (c *checker) lambdaArgument(e *ast.Lambda, f *library.Func, param types.Type, inference *types.Inference, s *Scope) expr.Expr {
	wanted, ok := param.(*types.Func)
	if !ok {
		x := c.expr(e, s)
		if !inference.Match(param, x.Type()) {
			return c.mismatch(x, inference.Subst(param), "the argument of "+f.Name)
		}
		return x
	}
	given := make([]types.Type, len(wanted.Params))
	for i, t := range wanted.Params {
		given[i] = inference.Fix(t)
	}
	params, body := c.lambdaParts(e, given, s)
	if !inference.Match(wanted.Result, body.Type()) {
		body = c.wrongResult(resultOf(body), f, wanted.Result, inference)
		inference.Match(wanted.Result, types.Invalid)
	}
	// After a seed of null, only the result tells what a parameter is given.
	for i, written := range e.Params {
		if t := inference.Subst(wanted.Params[i]); written.Type != nil && !types.Identical(t, given[i]) {
			c.mustHold(written, params[i].Type, t)
		}
	}
	return c.record(e, newLambda(e.Span(), params, convert(body, wanted.Result)))
}

func (c *checker) wrongResult(x expr.Expr, f *library.Func, wanted types.Type, inference *types.Inference) expr.Expr {
	if bound := inference.Subst(wanted); types.Elem(wanted) == nil && bound != types.Null {
		wanted = bound
	}
	hint := conversionHint(x.Type(), wanted)
	if f.Aggregate != 0 && byKey(f.Name) != f.Name && types.Subtype(x.Type(), types.Comparable) {
		hint = "; " + byKey(f.Name) + " finds an element by any key that can be compared"
	}
	return c.mismatchWith(x, wanted, "the result of the lambda of "+f.Name, hint)
}

// resultOf returns the part of x that gives its value.
func resultOf(x expr.Expr) expr.Expr {
	if block, ok := x.(*expr.Block); ok && len(block.List) > 0 && !block.Returns {
		return resultOf(block.List[len(block.List)-1])
	}
	return x
}

// lambdaOfType checks e for a place with a written function type.
func (c *checker) lambdaOfType(e *ast.Lambda, t *types.Func, s *Scope) expr.Expr {
	if !c.mayStandFor(e, t, true) {
		c.wrongArity(e, len(t.Params))
		c.blindLambda(e, s)
		return c.invalid(e.Span())
	}
	params, body := c.lambdaParts(e, t.Params, s)
	return c.record(e, newLambda(e.Span(), params, c.coerce(body, t.Result, "the result of the lambda")))
}

// lambda checks e where nothing tells the types of its parameters. Those not written are Object.
func (c *checker) lambda(e *ast.Lambda, s *Scope) expr.Expr {
	params, body := c.lambdaParts(e, make([]types.Type, c.arity(e)), s)
	return newLambda(e.Span(), params, body)
}

// blindLambda checks the lambda of a call that has an error.
func (c *checker) blindLambda(e *ast.Lambda, s *Scope) {
	c.lambdaParts(e, slices.Repeat([]types.Type{types.Invalid}, c.arity(e)), s)
}

// lambdaParts checks e for arguments of the given types, which are nil where unknown.
func (c *checker) lambdaParts(e *ast.Lambda, given []types.Type, s *Scope) ([]*expr.Var, expr.Expr) {
	s = &Scope{outer: s, role: roleLambda}
	start, reach := s, e.Body.Span()
	params := make([]*expr.Var, len(given))
	for i, t := range given {
		if !isImplicit(e) {
			params[i] = c.receiving(e.Params[i], t)
			c.refuseDuplicate(params[i], s, start)
			s = c.introduce(params[i], roleValue, reach, s)
			continue
		}
		if t == nil {
			t = types.Object
		}
		params[i] = &expr.Var{Name: "$" + strconv.Itoa(i), Type: t}
		if len(given) == 1 {
			params[i].Name = expr.It
			s = &Scope{outer: s, name: "$0", variable: params[i], role: roleValue}
		}
		s = c.introduce(params[i], roleValue, reach, s)
	}
	return params, c.body(e.Body, s)
}

func newLambda(span source.Span, params []*expr.Var, body expr.Expr) *expr.Lambda {
	t := &types.Func{Params: make([]types.Type, len(params)), Result: body.Type()}
	for i, param := range params {
		t.Params[i] = param.Type
	}
	return &expr.Lambda{Node: expr.At(span, t), Params: params, Body: body}
}
