package operator

import (
	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
)

// Equality recognises x == y and x === y.
func Equality(e expr.Expr) (x, y expr.Expr, ok bool) {
	if b, ok := e.(*expr.Binary); ok && (b.Op == expr.Eq || b.Op == expr.Same) {
		return b.X, b.Y, true
	}
	return nil, nil, false
}

// EqualsCall returns e if it is x.equals(y), and otherwise nil.
// That implies x == y, but does not follow from it where x is null.
func EqualsCall(e expr.Expr) *expr.Call {
	if call, ok := e.(*expr.Call); ok && call.Func.Form == library.Method && call.Func.Name == "equals" && len(call.Args) == 2 {
		return call
	}
	return nil
}

// Membership recognises list.contains(element).
func Membership(e expr.Expr) (list, element expr.Expr, ok bool) {
	if call := ListCall(e); call != nil && call.Func.Name == "contains" && len(call.Args) == 2 {
		return call.Args[0], call.Args[1], true
	}
	return nil, nil, false
}

// ListCall returns e if it calls a function on an iterable, without "?.", and otherwise nil.
func ListCall(e expr.Expr) *expr.Call {
	if call, ok := e.(*expr.Call); ok && !call.NullSafe && len(call.Args) > 0 && isList(call.Args[0]) {
		return call
	}
	return nil
}

// LambdaArg returns the lambda of a call such as xs.map[..], or nil.
func LambdaArg(call *expr.Call) *expr.Lambda {
	if len(call.Args) == 2 {
		if lambda, ok := call.Args[1].(*expr.Lambda); ok && len(lambda.Params) == 1 {
			return lambda
		}
	}
	return nil
}

func isList(e expr.Expr) bool { return types.Elem(e.Type()) != nil }

// cannotFail reports whether e has a value whenever the nodes are not null.
func cannotFail(e expr.Expr, nodes []*Node) bool {
	total := true
	expr.Walk(e, func(e expr.Expr) bool {
		switch e := e.(type) {
		case *expr.Const, *expr.Ref, *expr.Unary, *expr.InstanceOf:
		case *expr.Get:
			total = total && (e.NullSafe || nodeOf(nodes, e.X) != nil)
		case *expr.Binary:
			total = total && e.Op != expr.Div && e.Op != expr.Rem
		case *expr.Convert:
			total = total && types.IsPrimitive(e.X.Type())
		default:
			total = false
		}
		return total
	})
	return total
}

// constant returns the value of a literal, also under a sign or a conversion.
func constant(e expr.Expr) (value.Value, bool) {
	switch e := e.(type) {
	case *expr.Const:
		return e.Value, true
	case *expr.Convert:
		if v, ok := constant(e.X); ok && !v.IsNull() {
			return value.Convert(v, types.KindOf(e.Type())), true
		}
	case *expr.Unary:
		v, ok := constant(e.X)
		switch {
		case !ok || e.Op != expr.Neg:
		case v.Kind().IsIntegral():
			return value.Integral(v.Kind(), -v.Long()), true
		case v.Kind().IsFloating():
			return value.Convert(value.Double(-v.Double()), v.Kind()), true
		}
	}
	return value.Null, false
}
