package operator

import (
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

	left, right int // terms; right is 0 in a comparison with bound
	bound       value.Value
	identity    bool // compared by ===
	outcomes    outcomes
}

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
	switch b, _ := e.(*expr.Binary); {
	case b != nil && (b.Op == expr.And || b.Op == expr.Or):
		parts := []*formula{t.formula(b.X, subject, negated), t.formula(b.Y, subject, negated)}
		return &formula{parts: parts, either: (b.Op == expr.Or) != negated}
	case b != nil && outcomesOf[b.Op] != 0:
		f = t.comparison(b, subject)
	default:
		f = &formula{left: t.number(e, subject), bound: value.Bool(true), outcomes: equal}
	}
	if negated {
		f.outcomes ^= anyOutcome
	}
	return f
}

func (t *terms) comparison(b *expr.Binary, subject *expr.Var) *formula {
	f := &formula{outcomes: outcomesOf[b.Op]}
	x, y := b.X, b.Y
	if _, ok := constant(x); ok {
		x, y, f.outcomes = y, x, f.outcomes.mirrored()
	}
	f.left = t.number(x, subject)
	if bound, ok := constant(y); ok && isBound(bound, x) {
		f.bound = bound
		return f
	}
	f.identity = b.Op == expr.Same || b.Op == expr.NotSame
	if f.right = t.number(y, subject); f.right < f.left {
		f.left, f.right, f.outcomes = f.right, f.left, f.outcomes.mirrored()
	}
	return f
}

// isBound reports whether comparing x with the constant follows the order of compareBounds.
func isBound(constant value.Value, x expr.Expr) bool {
	if constant.Kind().IsFloating() {
		return types.IsPrimitive(x.Type()) && !math.IsNaN(constant.Double())
	}
	return true
}

func anyExclusive(xs, ys []*formula) bool {
	for _, x := range xs {
		for _, y := range ys {
			if exclusive(x, y) {
				return true
			}
		}
	}
	return false
}

// exclusive reports whether x and y provably never hold together.
func exclusive(x, y *formula) bool {
	if y.either || x.parts == nil {
		x, y = y, x
	}
	switch {
	case x.either:
		return !slices.ContainsFunc(x.parts, func(part *formula) bool { return !exclusive(part, y) })
	case x.parts != nil:
		return slices.ContainsFunc(x.parts, func(part *formula) bool { return exclusive(part, y) })
	case x.left != y.left || x.right != y.right || x.identity != y.identity:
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
	return value.Compare(a, b)
}
