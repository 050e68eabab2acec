package eval

import (
	"neojoin/analysis/expr"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
)

type boolFunc func(*Frame) bool

// boolean compiles an expression of the type boolean.
func (c *Compiler) boolean(e expr.Expr) boolFunc {
	switch e := e.(type) {
	case *expr.Unary:
		return not(c.boolean(e.X))
	case *expr.Binary:
		return c.relation(e)
	case *expr.InstanceOf:
		x, classOf := c.value(e.X), c.model.Class
		return func(f *Frame) bool { return types.Holds(e.Of, x(f), classOf) }
	}
	x := c.value(e)
	return func(f *Frame) bool { return x(f).Bool() }
}

func not(x boolFunc) boolFunc { return func(f *Frame) bool { return !x(f) } }

func (c *Compiler) relation(e *expr.Binary) boolFunc {
	t := e.X.Type()
	switch {
	case e.Op == expr.And:
		x, y := c.boolean(e.X), c.boolean(e.Y)
		return func(f *Frame) bool { return x(f) && y(f) }
	case e.Op == expr.Or:
		x, y := c.boolean(e.X), c.boolean(e.Y)
		return func(f *Frame) bool { return x(f) || y(f) }
	case t != e.Y.Type() || !types.IsPrimitive(t) || t == types.Boolean:
		return c.equality(e)
	case types.KindOf(t).IsFloating():
		return compare(e.Op, c.floating(e.X), c.floating(e.Y))
	}
	return compare(e.Op, c.integral(e.X), c.integral(e.Y))
}

// compare relates primitive numbers. Go's operators treat NaN and -0.0 as Java's do.
func compare[N int64 | float64](op expr.Op, x, y func(*Frame) N) boolFunc {
	switch op {
	case expr.Lt:
		return func(f *Frame) bool { return x(f) < y(f) }
	case expr.Le:
		return func(f *Frame) bool { return x(f) <= y(f) }
	case expr.Gt:
		return func(f *Frame) bool { return x(f) > y(f) }
	case expr.Ge:
		return func(f *Frame) bool { return x(f) >= y(f) }
	case expr.Eq, expr.Same:
		return func(f *Frame) bool { return x(f) == y(f) }
	}
	return func(f *Frame) bool { return x(f) != y(f) }
}

func (c *Compiler) equality(e *expr.Binary) boolFunc {
	x, y := c.value(e.X), c.value(e.Y)
	wanted := e.Op == expr.Eq || e.Op == expr.Same
	if e.Op == expr.Same || e.Op == expr.NotSame {
		return func(f *Frame) bool { return value.Same(x(f), y(f)) == wanted }
	}
	return func(f *Frame) bool { return value.Equal(x(f), y(f)) == wanted }
}
