package engine

import (
	"slices"

	"neojoin/analysis/expr"
	"neojoin/analysis/operator"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
)

// An access is a way to find the rows of a domain for which conditions can hold:
// in one of its branches, the row and the nodes bound before have a key in common.
type access struct {
	branches []branch
	proves   []expr.Expr // the conditions that then need no test
}

type branch struct{ inner, outer keySpec }

// A keySpec gives one key made of parts, or with a list one for each of its elements.
type keySpec struct {
	parts   []expr.Expr // if none, the element is the key
	list    expr.Expr
	element *expr.Var
}

// A keyFinder reads the accesses to the inner nodes of a row from conditions.
type keyFinder struct{ row, inner []*operator.Node }

// accesses returns one for all equalities together, and one for each other condition that has keys.
func (k keyFinder) accesses(conditions []expr.Expr) []access {
	var accesses []access
	equalities := access{branches: make([]branch, 1)}
	all := &equalities.branches[0]
	for _, c := range conditions {
		if inner, outer := k.reads(c); !inner || !outer {
			continue
		}
		branches, exact := k.branches(c)
		var proves []expr.Expr
		if exact {
			proves = append(proves, c)
		}
		switch {
		case len(branches) == 1 && branches[0].inner.list == nil && branches[0].outer.list == nil:
			all.inner.parts = append(all.inner.parts, branches[0].inner.parts...)
			all.outer.parts = append(all.outer.parts, branches[0].outer.parts...)
			equalities.proves = append(equalities.proves, proves...)
		case branches != nil:
			accesses = append(accesses, access{branches, proves})
		}
	}
	if all.inner.parts != nil {
		accesses = append(accesses, equalities)
	}
	return accesses
}

// reads reports whether the expressions read inner nodes, and whether they read others.
func (k keyFinder) reads(expressions ...expr.Expr) (inner, outer bool) {
	for _, e := range expressions {
		if e == nil {
			continue
		}
		for _, n := range operator.Mentioned(k.row, e) {
			isInner := slices.Contains(k.inner, n)
			inner, outer = inner || isInner, outer || !isInner
		}
	}
	return inner, outer
}

// branches returns nil if the condition has no keys. exact tells that a common key also implies it.
func (k keyFinder) branches(condition expr.Expr) (branches []branch, exact bool) {
	if inner, outer := k.reads(condition); !inner || !outer {
		yes := &expr.Const{Node: expr.At(condition.Span(), types.Boolean), Value: value.Bool(true)}
		return k.orient(single(condition), single(yes)), true
	}
	if b, ok := condition.(*expr.Binary); ok && b.Op == expr.Or {
		first, exactFirst := k.branches(b.X)
		second, exactSecond := k.branches(b.Y)
		if first == nil || second == nil {
			return nil, false
		}
		return append(first, second...), exactFirst && exactSecond
	} else if ok && b.Op == expr.And {
		return k.either(b.X, b.Y), false
	}
	if list, element, ok := operator.Membership(condition); ok {
		return k.orient(keySpec{list: list}, single(element)), true
	}
	if call := operator.ListCall(condition); call != nil && call.Func.Name == "exists" && operator.LambdaArg(call) != nil {
		return k.exists(call.Args[0], operator.LambdaArg(call))
	}
	if x, y, exact := equalKeys(condition); x != nil {
		return k.orient(single(x), single(y)), exact
	}
	return nil, false
}

// either returns the branches of one operand of &&, preferring one that joins.
func (k keyFinder) either(x, y expr.Expr) []branch {
	if inner, outer := k.reads(x); !inner || !outer {
		x, y = y, x
	}
	branches, _ := k.branches(x)
	if branches == nil {
		branches, _ = k.branches(y)
	}
	return branches
}

// exists handles list.exists[ f(it) == other ].
func (k keyFinder) exists(list expr.Expr, lambda *expr.Lambda) ([]branch, bool) {
	x, y, exact := equalKeys(lambda.Body)
	usesElement := func(e expr.Expr) bool { return slices.Contains(expr.FreeVars(e), lambda.Params[0]) }
	if x != nil && usesElement(y) {
		x, y = y, x
	}
	if x == nil || usesElement(y) {
		return nil, false
	}
	return k.orient(keySpec{[]expr.Expr{x}, list, lambda.Params[0]}, single(y)), exact
}

func single(e expr.Expr) keySpec { return keySpec{parts: []expr.Expr{e}} }

// orient pairs two keys if one reads no outer node, and the other no inner one.
func (k keyFinder) orient(a, b keySpec) []branch {
	aInner, aOuter := k.reads(append(slices.Clip(a.parts), a.list)...)
	bInner, bOuter := k.reads(append(slices.Clip(b.parts), b.list)...)
	switch {
	case !aOuter && !bInner:
		return []branch{{a, b}}
	case !bOuter && !aInner:
		return []branch{{b, a}}
	}
	return nil
}

// equalKeys returns keys that are [value.Equal] wherever an equality holds, or nil.
func equalKeys(condition expr.Expr) (x, y expr.Expr, exact bool) {
	if call := operator.EqualsCall(condition); call != nil {
		return receiverKey(call), call.Args[1], false
	}
	x, y, ok := operator.Equality(condition)
	if !ok {
		return nil, nil, false
	}
	kind := types.KindOf(x.Type())
	if kind.IsFloating() && types.IsPrimitive(x.Type()) && types.IsPrimitive(y.Type()) {
		return unsignedZero(x), unsignedZero(y), false // NaN is a key, but equals nothing
	}
	return x, y, condition.(*expr.Binary).Op == expr.Eq || kind.FitsBits() || kind == value.KindString || kind == value.KindEnum
}

// receiverKey returns the receiver of an "equals" in a form that fails on null if the call does,
// so that an index does not hide the failure.
func receiverKey(call *expr.Call) expr.Expr {
	x, probe := call.Args[0], *call
	probe.Args = []expr.Expr{x, x}
	return &expr.If{Node: expr.At(x.Span(), x.Type()), Cond: &probe, Then: x, Else: x}
}

// unsignedZero adds 0.0, which turns -0.0 into 0.0 and changes no other number.
func unsignedZero(e expr.Expr) expr.Expr {
	at := expr.At(e.Span(), e.Type())
	return &expr.Binary{Node: at, Op: expr.Add, X: e, Y: &expr.Const{Node: at, Value: value.Zero(types.KindOf(e.Type()))}}
}
