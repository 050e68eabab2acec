package operator

import (
	"cmp"
	"math"
	"slices"

	"neojoin/analysis/expr"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
)

// outcomes is a set of the ways in which two values can compare.
type outcomes uint8

const (
	less outcomes = 1 << iota
	equal
	greater
	unordered // one is NaN, or they merely differ

	anyOutcome = less | equal | greater | unordered
)

var outcomesOf = map[expr.Op]outcomes{
	expr.Lt: less, expr.Le: less | equal, expr.Gt: greater, expr.Ge: greater | equal,
	expr.Eq: equal, expr.Ne: anyOutcome &^ equal, expr.Same: equal, expr.NotSame: anyOutcome &^ equal,
}

func (o outcomes) mirrored() outcomes {
	return o&(equal|unordered) | o&less<<2 | o&greater>>2
}

// A formula is a condition on one object, in a form that is quick to compare.
type formula struct {
	// parts must all hold, or one of them if either is set. A formula without parts is a comparison.
	parts  []*formula
	either bool
	depth  int

	left, right int // terms; right is 0 in a comparison with bound
	bound       value.Value
	method      method
	outcomes    outcomes
}

// A method is a way to compare two terms. One says nothing about another: 1.0bd and 1.00bd differ, yet neither is less.
type method int

const (
	builtIn method = iota
	byIdentity
	byCompareTo
)

// terms numbers expressions from 1, so that those which compute the same from one object get one number.
type terms struct {
	byText map[string][]term
	count  int
}

type term struct {
	expr    expr.Expr
	subject *expr.Var
	number  int
}

func (t *terms) number(e expr.Expr, subject *expr.Var) int {
	// The text only narrows the search, so it leaves out the names that may differ.
	text := expr.Format(e, func(*expr.Var) string { return "_" })
	for _, known := range t.byText[text] {
		if expr.Equal(known.expr, e, func(a, b *expr.Var) bool { return a == b || a == known.subject && b == subject }) {
			return known.number
		}
	}
	if t.byText == nil {
		t.byText = map[string][]term{}
	}
	t.count++
	t.byText[text] = append(t.byText[text], term{e, subject, t.count})
	return t.count
}

// formula digests the condition e on the object subject, or its negation.
func (t *terms) formula(e expr.Expr, subject *expr.Var, negated bool) *formula {
	if not, ok := e.(*expr.Unary); ok && not.Op == expr.Not {
		return t.formula(not.X, subject, !negated)
	}
	var f *formula
	switch e := e.(type) {
	case *expr.Binary:
		if e.Op == expr.And || e.Op == expr.Or {
			return combine((e.Op == expr.Or) != negated, t.formula(e.X, subject, negated), t.formula(e.Y, subject, negated))
		}
		if outcomesOf[e.Op] != 0 {
			f = t.comparison(e, subject)
		}
	case *expr.Call:
		if op, ok := expr.BinaryOp(e.Func.Name); ok && op.IsOrder() && len(e.Args) == 2 {
			f = relation(t.number(e.Args[0], subject), t.number(e.Args[1], subject), byCompareTo, outcomesOf[op])
		} else if comparesLikeEq(e) {
			f = t.comparison(&expr.Binary{Node: e.Node, Op: expr.Eq, X: e.Args[0], Y: e.Args[1]}, subject)
		}
	}
	if f == nil {
		f = &formula{left: t.number(e, subject), bound: value.Bool(true), outcomes: equal}
	}
	if negated {
		f.outcomes ^= anyOutcome
	}
	return f
}

// comparesLikeEq reports whether the call is an "equals" that agrees with == wherever it has a value.
func comparesLikeEq(call *expr.Call) bool {
	if EqualsCall(call) == nil {
		return false
	}
	x, y := call.Args[0].Type(), call.Args[1].Type()
	_, isConstant := constant(call.Args[1])
	// "?." gives false for two nulls, and equals tells 0.0 from -0.0.
	return x == y && !types.KindOf(x).IsFloating() && (!call.NullSafe || isConstant && y != types.Null)
}

func (t *terms) comparison(b *expr.Binary, subject *expr.Var) *formula {
	x, y, allowed := b.X, b.Y, outcomesOf[b.Op]
	if _, ok := constant(x); ok {
		x, y, allowed = y, x, allowed.mirrored()
	}
	if bound, ok := constant(y); ok && isBound(bound, x) {
		return &formula{left: t.number(x, subject), bound: bound, outcomes: allowed}
	}
	method := builtIn
	if b.Op == expr.Same || b.Op == expr.NotSame {
		method = byIdentity
	}
	return relation(t.number(x, subject), t.number(y, subject), method, allowed)
}

// relation compares two terms, which it puts in a fixed order.
func relation(left, right int, method method, allowed outcomes) *formula {
	if right < left {
		left, right, allowed = right, left, allowed.mirrored()
	}
	return &formula{left: left, right: right, method: method, outcomes: allowed}
}

// isBound reports whether comparing x with the constant follows the order of compareBounds.
func isBound(constant value.Value, x expr.Expr) bool {
	if constant.Kind().IsFloating() {
		return types.IsPrimitive(x.Type()) && !math.IsNaN(constant.Double())
	}
	return true
}

func combine(either bool, parts ...*formula) *formula {
	f := &formula{parts: parts, either: either}
	for _, part := range parts {
		f.depth = max(f.depth, part.depth+1)
	}
	return f
}

// contradict reports whether two conjunctions, which may be empty, exclude each other.
func contradict(x, y *formula) bool {
	if x.parts == nil || y.parts == nil {
		return false
	}
	return slices.ContainsFunc(x.parts, func(part *formula) bool { return exclusive(part, y) }) ||
		slices.ContainsFunc(y.parts, func(part *formula) bool { return part.depth > 0 && exclusive(part, x) })
}

// exclusive reports whether x and y provably never hold together. Taking the deeper
// of two conjunctions apart first is what matches any condition with its negation.
func exclusive(x, y *formula) bool {
	if !x.either && (y.either || y.depth > x.depth) {
		x, y = y, x
	}
	switch {
	case x.either:
		return !slices.ContainsFunc(x.parts, func(part *formula) bool { return !exclusive(part, y) })
	case x.parts != nil:
		return slices.ContainsFunc(x.parts, func(part *formula) bool { return exclusive(part, y) })
	case x.left != y.left || x.right != y.right || x.method != y.method:
		return false
	case x.right != 0:
		return x.outcomes&y.outcomes == 0
	}
	return boundsExclude(x, y)
}

// boundsExclude decides on two comparisons of one term with constants, by
// trying each stretch in which the term can lie.
func boundsExclude(x, y *formula) bool {
	order := compareBounds(x.bound, y.bound)
	if order == 0 {
		return x.outcomes&y.outcomes == 0
	}
	if order > 0 {
		x, y = y, x
	}
	both := func(a, b outcomes) bool { return x.outcomes&a != 0 && y.outcomes&b != 0 }
	if x.bound.Kind() != y.bound.Kind() {
		return x.outcomes == equal && y.outcomes == equal && x.bound.IsNull()
	}
	integral := x.bound.Kind().IsIntegral()
	adjacent := integral && x.bound.Long()+1 == y.bound.Long()
	return !both(less, less) && !both(equal, less) && (adjacent || !both(greater, less)) &&
		!both(greater, equal) && !both(greater, greater) && (integral || !both(unordered, unordered))
}

func compareBounds(a, b value.Value) int {
	if a.Kind().IsFloating() && a.Kind() == b.Kind() && a.Double() == b.Double() {
		return 0 // 0.0 and -0.0
	}
	if a.Kind() == value.KindBigDecimal && b.Kind() == a.Kind() {
		return cmp.Or(value.Compare(a, b), cmp.Compare(a.BigDecimal().Scale, b.BigDecimal().Scale))
	}
	return value.Compare(a, b)
}
