package exprcheck

import (
	"neojoin/analysis/expr"
	"neojoin/analysis/types"
)

// closure types a call of closure, whose lambda is given its own results.
func (c *checker) closure(call *expr.Call) expr.Expr {
	next, ok := call.Args[1].Type().(*types.Func)
	if !ok || types.IsInvalid(next) {
		return c.invalid(call.Span())
	}
	reached := next.Result
	if elem := types.Elem(reached); elem != nil {
		reached = elem
	}
	if types.ClassOf(reached) == nil {
		return c.errorf(call.Args[1].Span(), codeTypeMismatch, "the lambda of closure must give objects, but this gives %s", next.Result)
	}
	if !types.Subtype(reached, next.Params[0]) {
		wider := widened(call.Args[1], types.Common(reached, next.Params[0]))
		if wider == nil {
			return c.errorf(call.Args[1].Span(), codeTypeMismatch,
				"the lambda of closure takes %s, and so cannot go on from the %s that it gives; add filter(%[1]s) to it, or write the type of its parameter",
				next.Params[0], reached)
		}
		call.Args[1] = wider
	}
	call.Node = expr.At(call.Span(), types.ListOf(reached))
	return call
}

// widened returns a lambda with its parameter of the class t, or nil if its body needs more than t has.
func widened(e expr.Expr, t types.Type) expr.Expr {
	lambda, ok := e.(*expr.Lambda)
	if !ok {
		return nil
	}
	old, fits := lambda.Params[0], true
	isParam := func(e expr.Expr) bool {
		ref, ok := e.(*expr.Ref)
		return ok && ref.Var == old
	}
	expr.Walk(lambda.Body, func(e expr.Expr) bool {
		switch e := e.(type) {
		case *expr.Get:
			if isParam(e.X) && types.ClassOf(t).Feature(e.Feature.Name) == e.Feature {
				return false
			}
		case *expr.Container:
			return !isParam(e.X)
		case *expr.Call:
			return !e.Func.Navigates || !isParam(e.Args[0])
		}
		fits = fits && !isParam(e)
		return true
	})
	if !fits {
		return nil
	}
	param := &expr.Var{Name: old.Name, Type: t, Span: old.Span}
	return newLambda(lambda.Span(), []*expr.Var{param}, expr.Substitute(lambda.Body, old, expr.NewRef(param, lambda.Span())))
}
