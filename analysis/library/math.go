package library

import (
	"fmt"
	"math"
	"math/big"

	"neojoin/analysis/library/internal/decimal"
	"neojoin/analysis/library/internal/precise"
	"neojoin/analysis/value"
)

func defineMath(b *builder) {
	b.section = "Math"
	b.constant("static Math.PI: double", "The ratio of a circle's circumference to its diameter.", value.Double(math.Pi))
	b.constant("static Math.TAU: double", "Twice PI.", value.Double(2*math.Pi))
	b.constant("static Math.E: double", "The base of the natural logarithm.", value.Double(math.E))
	for _, t := range []string{"int", "long", "float", "double"} {
		b.pure("static Math.abs(x: "+t+"): "+t, "The number without its sign. The least int or long stays as it is.", abs)
		b.pure("static Math.min(x: "+t+", y: "+t+"): "+t, "The lesser of two numbers.", lesser)
		b.pure("static Math.max(x: "+t+", y: "+t+"): "+t, "The greater of two numbers.", greater)
		b.def("static Math.clamp(x: "+t+", low: "+t+", high: "+t+"): "+t, "The number from low to high that is closest to x.", clamp)
	}
	const roundDoc = "The closest whole number; a half rounds upwards."
	b.pure("static Math.round(x: float): int", roundDoc, func(a []value.Value) value.Value { return value.Convert(roundHalfUp(a[0]), value.KindInt) })
	b.pure("static Math.round(x: double): long", roundDoc, func(a []value.Value) value.Value { return value.Convert(roundHalfUp(a[0]), value.KindLong) })
	for _, t := range []string{"float", "double"} {
		b.pure("static Math.signum(x: "+t+"): "+t, "-1.0, 0.0 or 1.0, by the sign.", signum)
		b.pure("static Math.copySign(x: "+t+", sign: "+t+"): "+t, "The number x with the sign of another.",
			func(a []value.Value) value.Value {
				return floating(a[0].Kind(), math.Copysign(a[0].Double(), a[1].Double()))
			})
		b.pure("static Math.nextUp(x: "+t+"): "+t, "The next greater number of its type.",
			func(a []value.Value) value.Value { return neighbour(a[0], math.Inf(+1)) })
		b.pure("static Math.nextDown(x: "+t+"): "+t, "The next lesser number of its type.",
			func(a []value.Value) value.Value { return neighbour(a[0], math.Inf(-1)) })
		b.pure("static Math.nextAfter(x: "+t+", towards: double): "+t, "The next number of its type in the direction of another.", nextAfter)
		b.pure("static Math.getExponent(x: "+t+"): int", "The power of 2 of the first binary digit.", binaryExponent)
		b.pure("static Math.ulp(x: "+t+"): "+t, "The value of the last binary digit of x.", ulp)
		b.pure("static Math.scalb(x: "+t+", n: int): "+t, "x times 2 to the power of n.",
			func(a []value.Value) value.Value {
				return floating(a[0].Kind(), math.Ldexp(a[0].Double(), int(a[1].Int())))
			})
	}
	b.pure("static Math.fma(x: double, y: double, z: double): double", "x * y + z, rounded once.",
		func(a []value.Value) value.Value {
			return value.Double(math.FMA(a[0].Double(), a[1].Double(), a[2].Double()))
		})
	defineRealFunctions(b)
	defineExactFunctions(b)
}

func defineRealFunctions(b *builder) {
	unary := func(name, doc string, f func(float64) float64) {
		b.pure("static Math."+name+"(x: double): double", doc, func(a []value.Value) value.Value { return value.Double(f(a[0].Double())) })
	}
	unary("floor", "The greatest whole number not above x.", math.Floor)
	unary("ceil", "The least whole number not below x.", math.Ceil)
	unary("rint", "The closest whole number; a half rounds to the even one.", math.RoundToEven)
	unary("sqrt", "The square root.", math.Sqrt)
	unary("cbrt", "The cube root.", math.Cbrt)
	unary("exp", "E to the power of x.", precise.Exp)
	unary("expm1", "exp(x) - 1, precise for a small x too.", math.Expm1)
	unary("log", "The natural logarithm.", precise.Log)
	unary("log10", "The decimal logarithm.", precise.Log10)
	unary("log1p", "log(1 + x), precise for a small x too.", math.Log1p)
	unary("sin", "The sine of an angle in radians.", precise.Sin)
	unary("cos", "The cosine of an angle in radians.", precise.Cos)
	unary("tan", "The tangent of an angle in radians.", precise.Tan)
	unary("asin", "The angle whose sine is x.", precise.Asin)
	unary("acos", "The angle whose cosine is x.", precise.Acos)
	unary("atan", "The angle whose tangent is x.", func(x float64) float64 { return precise.Atan2(x, 1) })
	unary("sinh", "The hyperbolic sine.", math.Sinh)
	unary("cosh", "The hyperbolic cosine.", math.Cosh)
	unary("tanh", "The hyperbolic tangent.", math.Tanh)
	unary("toRadians", "An angle in degrees, in radians.", func(x float64) float64 { return x * (math.Pi / 180) })
	unary("toDegrees", "An angle in radians, in degrees.", func(x float64) float64 { return x * (180 / math.Pi) })
	binary := func(signature, doc string, f func(x, y float64) float64) {
		b.pure(signature, doc, func(a []value.Value) value.Value { return value.Double(f(a[0].Double(), a[1].Double())) })
	}
	binary("static Math.pow(x: double, y: double): double", "x to the power of y.", precise.Pow)
	binary("operator **(x: double, y: double): double", "x to the power of y.", precise.Pow)
	binary("static Math.atan2(y: double, x: double): double", "The angle of the point (x, y).", precise.Atan2)
	binary("static Math.hypot(x: double, y: double): double", "The distance of the point (x, y) from the origin.", precise.Hypot)
	binary("static Math.IEEEremainder(x: double, y: double): double", "What is left of x after the closest multiple of y.", math.Remainder)
}

func defineExactFunctions(b *builder) {
	for _, form := range []string{"(x: int, y: int): int", "(x: long, y: int): int", "(x: long, y: long): long"} {
		b.def("static Math.floorMod"+form, "The remainder of floorDiv, which has the sign of y.", division(-1, true))
		b.def("static Math.ceilMod"+form, "The remainder of ceilDiv.", division(+1, true))
	}
	b.pure("static Math.multiplyFull(x: int, y: int): long", "The product, which a long always holds.",
		func(a []value.Value) value.Value { return value.Long(a[0].Long() * a[1].Long()) })
	for _, t := range []string{"int", "long"} {
		one, two := "(x: "+t+"): "+t, "(x: "+t+", y: "+t+"): "+t
		b.def("static Math.floorDiv"+two, "The quotient, rounded downwards.", division(-1, false))
		b.def("static Math.ceilDiv"+two, "The quotient, rounded upwards.", division(+1, false))
		for direction, name := range []string{"floorDivExact", "divideExact", "ceilDivExact"} {
			b.def("static Math."+name+two, "The quotient of floorDiv, / or ceilDiv. Fails where it would wrap.", exactDivision(int64(direction-1)))
		}
		b.def("static Math.addExact"+two, "The sum. Fails where it would wrap.", exact((*big.Int).Add))
		b.def("static Math.subtractExact"+two, "The difference. Fails where it would wrap.", exact((*big.Int).Sub))
		b.def("static Math.multiplyExact"+two, "The product. Fails where it would wrap.", exact((*big.Int).Mul))
		b.def("static Math.incrementExact"+one, "x + 1. Fails where it would wrap.", exact((*big.Int).Add))
		b.def("static Math.decrementExact"+one, "x - 1. Fails where it would wrap.", exact((*big.Int).Sub))
		b.def("static Math.negateExact"+one, "-x. Fails where it would wrap.", exact(func(z, x, _ *big.Int) *big.Int { return z.Neg(x) }))
		b.def("static Math.absExact"+one, "The number without its sign. Fails where it would wrap.", exact(func(z, x, _ *big.Int) *big.Int { return z.Abs(x) }))
	}
	b.def("static Math.toIntExact(x: long): int", "The number as an int. Fails if it does not fit.", exactly(value.KindInt))
}

func abs(args []value.Value) value.Value {
	if kind := args[0].Kind(); kind.IsFloating() {
		return floating(kind, math.Abs(args[0].Double()))
	}
	return value.Integral(args[0].Kind(), max(args[0].Long(), -args[0].Long()))
}

func clamp(_ *Env, args []value.Value) (value.Value, error) {
	x, low, high := args[0], args[1], args[2]
	if value.Compare(low, high) > 0 || math.IsNaN(high.Double()) {
		return value.Null, fmt.Errorf("no number lies from %s to %s", low, high)
	}
	return lesser([]value.Value{greater([]value.Value{x, low}), high}), nil
}

func roundHalfUp(v value.Value) value.Value {
	whole := math.Floor(v.Double())
	if v.Double()-whole >= 0.5 {
		whole++
	}
	return value.Double(whole)
}

func signum(args []value.Value) value.Value {
	if x := args[0].Double(); x < 0 || x > 0 {
		return floating(args[0].Kind(), math.Copysign(1, x))
	}
	return args[0]
}

func neighbour(x value.Value, towards float64) value.Value {
	if x.Kind() == value.KindFloat {
		return value.Float(math.Nextafter32(float32(x.Double()), float32(towards)))
	}
	return value.Double(math.Nextafter(x.Double(), towards))
}

func nextAfter(args []value.Value) value.Value {
	if x, towards := args[0].Double(), args[1].Double(); x < towards || x > towards {
		return neighbour(args[0], math.Copysign(math.Inf(1), towards-x))
	} else if math.IsNaN(x) {
		return args[0]
	}
	return floating(args[0].Kind(), args[1].Double())
}

func binaryExponent(args []value.Value) value.Value {
	if args[0].Kind() == value.KindFloat {
		return value.Int(floatBits(args[0])>>23&0xff - 127)
	}
	return intOf(int(doubleBits(args[0])>>52&0x7ff) - 1023)
}

func ulp(args []value.Value) value.Value {
	x := abs(args)
	if math.IsInf(x.Double(), 0) {
		return x
	}
	step := neighbour(x, math.Inf(1)).Double() - x.Double()
	if math.IsInf(step, 0) {
		step = x.Double() - neighbour(x, 0).Double()
	}
	return floating(x.Kind(), step)
}

// division rounds the quotient in a direction, and gives that or the remainder.
func division(direction int64, remainder bool) Impl {
	return func(_ *Env, args []value.Value) (value.Value, error) {
		x, y := args[0].Long(), args[1].Long()
		if y == 0 {
			return value.Null, decimal.ErrDivision
		}
		result := x / y
		if positive := (x < 0) == (y < 0); x%y != 0 && positive == (direction > 0) {
			result += direction
		}
		if remainder {
			return value.Integral(args[1].Kind(), x-result*y), nil
		}
		return value.Integral(args[0].Kind(), result), nil
	}
}

func exactDivision(direction int64) Impl {
	return func(env *Env, args []value.Value) (value.Value, error) {
		if args[1].Long() == -1 { // no other divisor can wrap
			return exact((*big.Int).Mul)(env, args)
		}
		return division(direction, false)(env, args)
	}
}

// exact applies op without wrapping. A missing second operand is 1.
func exact(op func(z, x, y *big.Int) *big.Int) Impl {
	return func(_ *Env, args []value.Value) (value.Value, error) {
		y := int64(1)
		if len(args) > 1 {
			y = args[1].Long()
		}
		return narrow(value.BigInteger(op(new(big.Int), big.NewInt(args[0].Long()), big.NewInt(y))), args[0].Kind())
	}
}

func exactly(kind value.Kind) Impl {
	return func(_ *Env, args []value.Value) (value.Value, error) { return narrow(args[0], kind) }
}

// narrow converts a number, and fails if that changes it.
func narrow(v value.Value, kind value.Kind) (value.Value, error) {
	narrowed := value.Convert(v, kind)
	if value.Compare(value.Convert(narrowed, v.Kind()), v) != 0 {
		return value.Null, fmt.Errorf("%.40s does not fit the type %s", v, kind)
	}
	return narrowed, nil
}
