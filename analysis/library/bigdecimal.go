package library

import (
	"fmt"
	"math"
	"math/big"

	"neojoin/analysis/ecore"
	"neojoin/analysis/library/internal/decimal"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
)

// roundingMode is Java's enum of that name. Each literal's value is its [decimal.Rounding].
var roundingMode = newRoundingMode()

func newRoundingMode() types.Data {
	t := &ecore.DataType{Name: "RoundingMode"}
	for i, name := range []string{"UP", "DOWN", "CEILING", "FLOOR", "HALF_UP", "HALF_DOWN", "HALF_EVEN", "UNNECESSARY"} {
		t.Add(&ecore.Literal{Name: name, Literal: name, Value: i})
	}
	(&ecore.Package{Name: "math"}).Add(t)
	return types.Data{DataType: t}
}

// quotientDigits is the precision of Java's MathContext.DECIMAL128, which Xbase divides with.
const quotientDigits = 34

func defineBigDecimals(b *builder) {
	b.section = "BigDecimal"
	defineBig(b, "BigDecimal", value.KindBigDecimal)
	b.def("static BigDecimal.valueOf(x: double): BigDecimal", "The number with the digits that x prints.",
		func(_ *Env, a []value.Value) (value.Value, error) {
			return value.ConvertChecked(a[0], value.KindBigDecimal)
		})
	b.pure("static BigDecimal.valueOf(unscaled: long, scale: int): BigDecimal", "The digits of unscaled, with scale of them after the point.",
		func(a []value.Value) value.Value {
			return value.BigDecimal(value.Decimal{Unscaled: big.NewInt(a[0].Long()), Scale: max(a[1].Int(), -math.MaxInt32)})
		})

	defineDecimalConstructors(b)

	b.arithmetic("BigDecimal", "add", "+", "The exact sum.", total(decimal.Add))
	b.arithmetic("BigDecimal", "subtract", "-", "The exact difference.", total(decimal.Subtract))
	b.arithmetic("BigDecimal", "multiply", "*", "The exact product.", total(decimal.Multiply))
	b.def("operator /(x: BigDecimal, y: BigDecimal): BigDecimal", "The quotient, rounded to 34 digits.",
		partial(func(x, y value.Decimal) (value.Decimal, error) {
			return decimal.DivideToDigits(x, y, quotientDigits, decimal.HalfEven)
		}))
	b.arithmetic("BigDecimal", "divide", "", "The exact quotient. Fails if that has no last digit.", partial(decimal.DivideExactly))
	const divideDoc = "The quotient, rounded to scale or to that of the dividend."
	for _, mode := range roundingParams {
		b.def("BigDecimal.divide(other: BigDecimal, "+mode+"): BigDecimal", divideDoc,
			func(_ *Env, a []value.Value) (value.Value, error) {
				return divide(a[0], a[1], a[0].BigDecimal().Scale, rounding(a[2]))
			})
		b.def("BigDecimal.divide(other: BigDecimal, scale: int, "+mode+"): BigDecimal", divideDoc,
			func(_ *Env, a []value.Value) (value.Value, error) {
				return divide(a[0], a[1], a[2].Int(), rounding(a[3]))
			})
	}
	b.arithmetic("BigDecimal", "divideToIntegralValue", "", "The whole part of the quotient.", partial(decimal.DivideToInteger))
	b.arithmetic("BigDecimal", "remainder", "", "What divideToIntegralValue leaves over.", partial(decimal.Remainder))
	b.pure("BigDecimal.plus(): BigDecimal", "The same number.", first)
	defineScales(b)
	defineMathContexts(b)

	b.pure("BigDecimal.toBigInteger(): BigInteger", "The number without its fraction.", func(a []value.Value) value.Value { return value.Convert(a[0], value.KindBigInteger) })
	b.def("BigDecimal.toBigIntegerExact(): BigInteger", "The same number. Fails if it does not fit.", exactly(value.KindBigInteger))
	b.pure("BigDecimal.toPlainString(): String", "The digits, without an exponent.", func(a []value.Value) value.Value { return value.String(a[0].BigDecimal().Plain()) })
	for i, doc := range []string{
		"Rounds away from zero.", "Rounds towards zero.", "Rounds upwards.", "Rounds downwards.",
		"Rounds to the closest, and a half away from zero.", "Rounds to the closest, and a half towards zero.",
		"Rounds to the closest, and a half to the even one.", "Fails where it would have to round.",
	} {
		literal := roundingMode.DataType.Literals[i]
		b.constant("static RoundingMode."+literal.Name+": RoundingMode", doc, value.Enum(literal))
		b.constant("static BigDecimal.ROUND_"+literal.Name+": int", doc, intOf(i))
	}
}

// roundingParams are the two ways to name a rounding. The int is one of the constants ROUND_UP and so on.
var roundingParams = []string{"rounding: RoundingMode", "rounding: int"}

func defineDecimalConstructors(b *builder) {
	b.def("new BigDecimal(s: String): BigDecimal", "The number that s spells. Fails if it spells none.",
		func(_ *Env, a []value.Value) (value.Value, error) {
			return value.Parse(value.KindBigDecimal, a[0].Text())
		})
	for _, t := range []string{"long", "BigInteger"} {
		b.pure("new BigDecimal(x: "+t+"): BigDecimal", "The same number.", func(a []value.Value) value.Value { return value.Convert(a[0], value.KindBigDecimal) })
	}
	b.def("new BigDecimal(x: double): BigDecimal", "The exact value of the binary fraction: 0.1 gets 55 digits. valueOf gives those that x prints.",
		func(_ *Env, a []value.Value) (value.Value, error) {
			exact := new(big.Rat).SetFloat64(a[0].Double())
			if exact == nil {
				return value.ConvertChecked(a[0], value.KindBigDecimal)
			}
			digits, _ := exact.FloatPrec()
			return value.Parse(value.KindBigDecimal, exact.FloatString(digits))
		})
	b.pure("new BigDecimal(unscaled: BigInteger, scale: int): BigDecimal", "The digits of unscaled, with scale of them after the point.",
		func(a []value.Value) value.Value {
			return value.BigDecimal(value.Decimal{Unscaled: a[0].BigInteger(), Scale: max(a[1].Int(), -math.MaxInt32)})
		})
}

func defineScales(b *builder) {
	const setDoc = "The number with scale digits after the point. Without a rounding it fails if digits would be lost."
	one := value.Convert(value.Int(1), value.KindBigDecimal)
	b.def("BigDecimal.setScale(scale: int): BigDecimal", setDoc,
		func(_ *Env, a []value.Value) (value.Value, error) {
			return divide(a[0], one, a[1].Int(), decimal.Unnecessary)
		})
	for _, mode := range roundingParams {
		b.def("BigDecimal.setScale(scale: int, "+mode+"): BigDecimal", setDoc,
			func(_ *Env, a []value.Value) (value.Value, error) {
				return divide(a[0], one, a[1].Int(), rounding(a[2]))
			})
	}
	b.pure("BigDecimal.scale(): int", "The number of digits after the point.", func(a []value.Value) value.Value { return value.Int(a[0].BigDecimal().Scale) })
	b.pure("BigDecimal.precision(): int", "The number of digits, from the first that is not 0.", func(a []value.Value) value.Value { return intOf(a[0].BigDecimal().Precision()) })
	b.pure("BigDecimal.unscaledValue(): BigInteger", "The digits, without the point.", func(a []value.Value) value.Value { return value.BigInteger(a[0].BigDecimal().Unscaled) })
	b.pure("BigDecimal.stripTrailingZeros(): BigDecimal", "The same number at the least scale.", stripZeros)
	b.def("BigDecimal.movePointLeft(n: int): BigDecimal", "Divided by ten to the power of n.", movePoint(+1, false))
	b.def("BigDecimal.movePointRight(n: int): BigDecimal", "Times ten to the power of n.", movePoint(-1, false))
	b.def("BigDecimal.scaleByPowerOfTen(n: int): BigDecimal", "Times ten to the power of n, with the same digits.", movePoint(-1, true))
}

func rounding(v value.Value) decimal.Rounding {
	if v.Kind() == value.KindInt {
		return decimal.Rounding(v.Int())
	}
	return decimal.Rounding(v.Enum().Value)
}

func total(op func(x, y value.Decimal) value.Decimal) Impl {
	return partial(func(x, y value.Decimal) (value.Decimal, error) { return op(x, y), nil })
}

func partial(op func(x, y value.Decimal) (value.Decimal, error)) Impl {
	return func(_ *Env, args []value.Value) (value.Value, error) {
		d, err := op(args[0].BigDecimal(), args[1].BigDecimal())
		return value.BigDecimal(d), err
	}
}

func divide(x, y value.Value, scale int32, rounding decimal.Rounding) (value.Value, error) {
	if scale < -value.MaxDigits || scale > value.MaxDigits {
		return value.Null, errDigits
	}
	if rounding < decimal.Up || rounding > decimal.Unnecessary {
		return value.Null, fmt.Errorf("%d is no rounding; write one such as BigDecimal.ROUND_HALF_UP", rounding)
	}
	d, err := decimal.Divide(x.BigDecimal(), y.BigDecimal(), scale, rounding)
	return value.BigDecimal(d), err
}

func stripZeros(args []value.Value) value.Value {
	d := args[0].BigDecimal()
	if d.Unscaled.Sign() == 0 {
		return value.BigDecimal(decimal.Strip(d, 0))
	}
	return value.BigDecimal(decimal.Strip(d, math.MinInt32))
}

func movePoint(direction int64, negativeScale bool) Impl {
	return func(_ *Env, args []value.Value) (value.Value, error) {
		d := args[0].BigDecimal()
		scale := int64(d.Scale) + direction*args[1].Long()
		if max(scale, -scale) > value.MaxDigits {
			return value.Null, errDigits
		}
		if d.Scale = int32(scale); scale < 0 && !negativeScale {
			d = value.Decimal{Unscaled: d.Integer()}
		}
		return value.BigDecimal(d), nil
	}
}
