package engine

import (
	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
)

// A bound is the condition "inner op outer", which an ordered index serves.
type bound struct {
	inner, outer expr.Expr
	op           expr.Op // one of the four orders
	negated      bool    // it comes from the negation of the opposite order, and so holds for NaN

	// With an offset, it is "inner op outer + sign * offset" in real numbers, and only approximate.
	offset expr.Expr
	sign   float64

	affix keyForm // if it is eachPrefix or eachSuffix, the condition is that inner starts or ends with outer
}

var (
	mirrored = map[expr.Op]expr.Op{expr.Lt: expr.Gt, expr.Le: expr.Ge, expr.Gt: expr.Lt, expr.Ge: expr.Le}
	opposite = map[expr.Op]expr.Op{
		expr.Lt: expr.Ge, expr.Le: expr.Gt, expr.Gt: expr.Le, expr.Ge: expr.Lt,
		expr.Eq: expr.Ne, expr.Ne: expr.Eq, expr.Same: expr.NotSame, expr.NotSame: expr.Same,
	}
)

// order recognises a comparison by size, perhaps under "!".
func order(e expr.Expr) (x, y expr.Expr, op expr.Op, negated bool) {
	switch e := e.(type) {
	case *expr.Unary:
		if x, y, op, negated = order(e.X); x != nil && e.Op == expr.Not {
			return x, y, opposite[op], !negated
		}
	case *expr.Binary:
		if e.Op.IsOrder() {
			return e.X, e.Y, e.Op, false
		}
	case *expr.Call:
		op, isOperator := expr.BinaryOp(e.Func.Name)
		if e.Func.Form == library.Method && !e.NullSafe {
			op, isOperator = map[string]expr.Op{"before": expr.Lt, "after": expr.Gt}[e.Func.Name]
		}
		if isOperator && op.IsOrder() && types.KindOf(e.Args[0].Type()) != value.KindNull && e.Args[0].Type() != types.Enumerator {
			return e.Args[0], e.Args[1], op, false
		}
	}
	return nil, nil, 0, false
}

// bounds returns those that a condition implies. exact tells that they also imply it.
func (k keyFinder) bounds(condition expr.Expr) (bounds []bound, exact bool) {
	x, y, op, negated := order(condition)
	if x == nil {
		return nil, false
	}
	if inner, _ := k.reads(x); !inner {
		x, y, op = y, x, mirrored[op]
	}
	_, xIsOuter := k.reads(x)
	switch yIsInner, _ := k.reads(y); {
	case yIsInner:
		return nil, false
	case !xIsOuter:
		return []bound{{inner: x, outer: y, op: op, negated: negated}}, true
	}
	return k.distance(expr.Written(x), op, y, negated), false
}

// distance handles "a - b op limit" and "Math.abs(a - b) < limit", where one of a and b is inner and the other outer.
func (k keyFinder) distance(e expr.Expr, op expr.Op, limit expr.Expr, negated bool) []bound {
	call, absolute := e.(*expr.Call)
	if absolute = absolute && call.Func.Owner == "Math" && call.Func.Name == "abs"; absolute {
		e = call.Args[0]
	}
	difference, ok := e.(*expr.Binary)
	if !ok || difference.Op != expr.Sub || absolute && op != expr.Lt && op != expr.Le {
		return nil
	}
	sides := k.orient(single(difference.X), single(difference.Y))
	if sides == nil {
		return nil
	}
	direct := bound{inner: sides[0].inner.parts[0], outer: sides[0].outer.parts[0], op: op, negated: negated, offset: limit, sign: +1}
	mirror := direct
	mirror.op, mirror.sign = mirrored[op], -1
	switch {
	case absolute:
		return []bound{direct, mirror}
	case direct.inner == difference.X:
		return []bound{direct}
	}
	return []bound{mirror}
}

// appendConjuncts appends conditions that all hold exactly if e has the wanted value, in the order of their evaluation.
func appendConjuncts(list []expr.Expr, e expr.Expr, wanted bool) []expr.Expr {
	switch e := e.(type) {
	case *expr.Unary:
		if e.Op == expr.Not {
			return appendConjuncts(list, e.X, !wanted)
		}
	case *expr.Binary:
		if e.Op == expr.And && wanted || e.Op == expr.Or && !wanted {
			return appendConjuncts(appendConjuncts(list, e.X, wanted), e.Y, wanted)
		}
		if e.Op.IsEquality() && !wanted {
			return append(list, &expr.Binary{Node: e.Node, Op: opposite[e.Op], X: e.X, Y: e.Y})
		}
	}
	if !wanted {
		e = &expr.Unary{Node: expr.At(e.Span(), types.Boolean), Op: expr.Not, X: e}
	}
	return append(list, e)
}
