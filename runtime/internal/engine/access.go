package engine

import (
	"slices"

	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/operator"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
)

// An access is a way to find the rows of a domain for which conditions can hold:
// in one of its branches, the row and the nodes bound before have a key in common.
type access struct {
	branches []branch
	uses     []expr.Expr // the conditions that it comes from
	proves   []expr.Expr // those that then need no test
}

// A branch is served by a hash index, or with bounds by an ordered one. There its keys, if any, have no list.
type branch struct {
	inner, outer keySpec
	bounds       []bound

	// guards are evaluated before the condition that gives the keys. Where one fails, an index would hide that.
	guards []operand
}

// A keySpec gives one key made of parts, or with a list one for each of its elements.
type keySpec struct {
	parts   []expr.Expr // if none, the element is the key
	list    expr.Expr
	element *expr.Var
	form    keyForm
}

// A keyForm tells what becomes of the one part of a key, which is a string.
type keyForm int

const (
	asItIs        keyForm = iota
	anyCase               // the receiver of equalsIgnoreCase
	anyCaseOrNull         // its argument
	affix                 // the argument of startsWith or endsWith
	eachPrefix            // the receiver gives a key for each length that the index has
	eachSuffix
)

// A keyFinder reads accesses from conditions. The rows to be found bind the inner variables, and the outer ones are bound before.
// Any other variable is a parameter, or bound within the condition.
type keyFinder struct{ inner, outer []*expr.Var }

// accesses returns one for all equalities together, one for each other condition
// that has keys, and last one for all bounds with the equalities.
func (k keyFinder) accesses(conditions []expr.Expr) []access {
	var accesses []access
	equalities, ranges := access{branches: make([]branch, 1)}, access{branches: make([]branch, 1)}
	for _, c := range conditions {
		if inner, outer := k.reads(c); !inner || !outer {
			continue
		}
		branches, exact := k.branches(c)
		a := access{branches: branches, uses: []expr.Expr{c}}
		if exact {
			a.proves = a.uses
		}
		switch {
		case len(branches) == 1 && branches[0].bounds != nil:
			ranges.add(a)
		case len(branches) == 1 && branches[0].inner.isPlain() && branches[0].outer.isPlain():
			equalities.add(a)
		case branches != nil:
			accesses = append(accesses, a)
		}
	}
	if equalities.uses != nil {
		accesses = slices.Insert(accesses, 0, equalities)
	}
	if ranges.uses != nil {
		ranges.add(equalities)
		accesses = append(accesses, ranges)
	}
	return accesses
}

// add narrows an access of one branch by another.
func (a *access) add(other access) {
	own, more := &a.branches[0], other.branches[0]
	own.inner.parts, own.outer.parts = append(own.inner.parts, more.inner.parts...), append(own.outer.parts, more.outer.parts...)
	own.guards = append(own.guards, more.guards...)
	own.bounds, a.uses, a.proves = append(own.bounds, more.bounds...), append(a.uses, other.uses...), append(a.proves, other.proves...)
}

func (s keySpec) isPlain() bool { return s.list == nil && s.form == asItIs }

// reads reports whether the expressions read inner variables, and whether they read outer ones.
func (k keyFinder) reads(expressions ...expr.Expr) (inner, outer bool) {
	for _, e := range expressions {
		for _, v := range expr.FreeVars(e) {
			inner, outer = inner || slices.Contains(k.inner, v), outer || slices.Contains(k.outer, v)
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
	if bounds, exact := k.bounds(condition); bounds != nil {
		return []branch{{bounds: bounds}}, exact
	}
	return k.texts(condition)
}

// texts handles equalsIgnoreCase, startsWith and endsWith.
func (k keyFinder) texts(condition expr.Expr) ([]branch, bool) {
	call, ok := condition.(*expr.Call)
	if !ok || len(call.Args) != 2 || call.Func.Form != library.Method {
		return nil, false
	}
	text, other := single(call.Args[0]), single(call.Args[1])
	atEnd := call.Func.Name == "endsWith"
	switch {
	case call.Func.Name == "equalsIgnoreCase" && call.NullSafe:
		text.form, other.form = anyCaseOrNull, anyCaseOrNull
		return k.orient(text, other), false
	case call.Func.Name == "equalsIgnoreCase":
		text.form, other.form = anyCase, anyCaseOrNull
		return k.orient(text, other), false
	case !atEnd && call.Func.Name != "startsWith":
		return nil, false
	}
	if text.form, other.form = eachPrefix, affix; atEnd {
		text.form = eachSuffix
	}
	branches := k.orient(text, other)
	if branches != nil && branches[0].inner.form != affix { // all affixes of all texts would be too many keys
		branches = []branch{{bounds: []bound{{inner: call.Args[0], outer: call.Args[1], affix: text.form}}}}
	}
	return branches, true
}

// either returns the branches of one operand of &&, preferring one that joins.
func (k keyFinder) either(x, y expr.Expr) []branch {
	first, _ := k.branches(x)
	second, _ := k.branches(y)
	guards, guarded := k.appendOperands(nil, x, isTrue)
	inner, outer := k.reads(x)
	switch {
	case len(first) == 1 && len(second) == 1 && first[0].bounds != nil && second[0].bounds != nil:
		return []branch{{bounds: append(first[0].bounds, second[0].bounds...), guards: append(first[0].guards, second[0].guards...)}}
	case second == nil || !guarded || first != nil && inner && outer:
		return first
	}
	second[0].guards = append(second[0].guards, guards...)
	return second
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
	return k.orient(keySpec{parts: []expr.Expr{x}, list: list, element: lambda.Params[0]}, single(y)), exact
}

func single(e expr.Expr) keySpec { return keySpec{parts: []expr.Expr{e}} }

// orient pairs two keys if one reads no outer node, and the other no inner one.
func (k keyFinder) orient(a, b keySpec) []branch {
	aInner, aOuter := k.reads(append(slices.Clip(a.parts), a.list)...)
	bInner, bOuter := k.reads(append(slices.Clip(b.parts), b.list)...)
	switch {
	case !aOuter && !bInner:
		return []branch{{inner: a, outer: b}}
	case !bOuter && !aInner:
		return []branch{{inner: b, outer: a}}
	}
	return nil
}

// equalKeys returns keys that are [value.Equal] wherever an equality holds, or nil.
func equalKeys(condition expr.Expr) (x, y expr.Expr, exact bool) {
	if call := operator.EqualsCall(condition); call != nil {
		return receiverKey(call), call.Args[1], false
	}
	if call, ok := condition.(*expr.Call); ok && call.Func.Owner == "Objects" && call.Func.Name == "equals" {
		return call.Args[0], call.Args[1], true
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
