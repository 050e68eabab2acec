package eval

import (
	"math"

	"neojoin/analysis/expr"
	"neojoin/analysis/types"
)

type (
	integralFunc = func(*Frame) int64   // gives a byte, short, char, int or long, within the range of its type
	floatingFunc = func(*Frame) float64 // gives a float or a double
)

// integral compiles an expression of a primitive integral type.
func (c *Compiler) integral(e expr.Expr) integralFunc {
	if v, ok := constantValue(e); ok {
		n := v.Long()
		return func(*Frame) int64 { return n }
	}
	switch e := e.(type) {
	case *expr.Ref:
		slot := c.Slot(e.Var)
		return func(f *Frame) int64 { return f.Vars[slot].Long() }
	case *expr.Convert:
		if types.Widens(e.X.Type(), e.Type()) {
			return c.integral(e.X)
		}
	case *expr.Unary:
		return wrapping(e, expr.Sub, func(*Frame) int64 { return 0 }, c.integral(e.X))
	case *expr.Binary:
		return wrapping(e, e.Op, c.integral(e.X), c.integral(e.Y))
	}
	x := c.value(e)
	return func(f *Frame) int64 { return x(f).Long() }
}

func wrapping(e expr.Expr, op expr.Op, x, y integralFunc) integralFunc {
	if e.Type() == types.Long {
		return arithmetic[int64, uint64](e, op, x, y, 63)
	}
	return arithmetic[int32, uint32](e, op, x, y, 31)
}

// arithmetic computes in N, where Go wraps around as Java does. U is the unsigned
// counterpart of N, and mask has the bits of a shift's distance that count.
func arithmetic[N int32 | int64, U uint32 | uint64](e expr.Expr, op expr.Op, x, y integralFunc, mask int64) integralFunc {
	switch op {
	case expr.Add:
		return func(f *Frame) int64 { return int64(N(x(f)) + N(y(f))) }
	case expr.Sub:
		return func(f *Frame) int64 { return int64(N(x(f)) - N(y(f))) }
	case expr.Mul:
		return func(f *Frame) int64 { return int64(N(x(f)) * N(y(f))) }
	case expr.Div:
		return func(f *Frame) int64 { return int64(N(x(f)) / N(divisor(e, y(f)))) }
	case expr.Rem:
		return func(f *Frame) int64 { return int64(N(x(f)) % N(divisor(e, y(f)))) }
	case expr.Shl:
		return func(f *Frame) int64 { return int64(N(x(f)) << (y(f) & mask)) }
	case expr.Shr:
		return func(f *Frame) int64 { return int64(N(x(f)) >> (y(f) & mask)) }
	}
	return func(f *Frame) int64 { return int64(N(U(x(f)) >> (y(f) & mask))) }
}

// divisor returns n, the right operand of a division, unless it is zero.
func divisor(division expr.Expr, n int64) int64 {
	if n == 0 {
		failOnZero(division)
	}
	return n
}

func failOnZero(division expr.Expr) {
	y := expr.Written(division.(*expr.Binary).Y)
	if _, isConst := y.(*expr.Const); isConst {
		fail(division, "division by zero")
	}
	fail(division, "division by zero: %s is 0", excerpt(y))
}

// floating compiles an expression of the type float or double.
func (c *Compiler) floating(e expr.Expr) floatingFunc {
	if v, ok := constantValue(e); ok {
		d := v.Double()
		return func(*Frame) float64 { return d }
	}
	switch e := e.(type) {
	case *expr.Convert:
		if from := e.X.Type(); e.Type() == types.Double && types.IsPrimitive(from) {
			if types.KindOf(from).IsFloating() {
				return c.floating(e.X)
			}
			x := c.integral(e.X)
			return func(f *Frame) float64 { return float64(x(f)) }
		}
	case *expr.Unary:
		x := c.floating(e.X)
		return func(f *Frame) float64 { return -x(f) }
	case *expr.Binary:
		if e.Type() == types.Float {
			return rounding[float32](e.Op, c.floating(e.X), c.floating(e.Y))
		}
		return rounding[float64](e.Op, c.floating(e.X), c.floating(e.Y))
	}
	x := c.value(e)
	return func(f *Frame) float64 { return x(f).Double() }
}

// rounding computes in the precision of N.
func rounding[N float32 | float64](op expr.Op, x, y floatingFunc) floatingFunc {
	switch op {
	case expr.Add:
		return func(f *Frame) float64 { return float64(N(x(f)) + N(y(f))) }
	case expr.Sub:
		return func(f *Frame) float64 { return float64(N(x(f)) - N(y(f))) }
	case expr.Mul:
		return func(f *Frame) float64 { return float64(N(x(f)) * N(y(f))) }
	case expr.Div:
		return func(f *Frame) float64 { return float64(N(x(f)) / N(y(f))) }
	}
	return func(f *Frame) float64 { return math.Mod(x(f), y(f)) } // exact, so there is nothing to round
}
