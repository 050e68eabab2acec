package library

import (
	"fmt"

	"neojoin/analysis/library/internal/decimal"
	"neojoin/analysis/value"
)

// A mathContext rounds to a number of digits. With 0 it keeps all.
type mathContext struct {
	digits   int32
	rounding decimal.Rounding
}

// mathContextText is what Java prints, and how the value is carried.
const mathContextText = "precision=%d roundingMode=%s"

func (c mathContext) value() value.Value {
	return opaque(fmt.Sprintf(mathContextText, c.digits, roundingMode.DataType.Literals[c.rounding].Name))
}

func mathContextOf(v value.Value) (c mathContext) {
	var name string
	if _, err := fmt.Sscanf(v.Text(), mathContextText, &c.digits, &name); err == nil && roundingMode.DataType.Literal(name) != nil {
		c.rounding = decimal.Rounding(roundingMode.DataType.Literal(name).Value)
	}
	return c
}

func defineMathContexts(b *builder) {
	const constantDoc = "Rounds half to even to 7, 16 or 34 digits, or not at all."
	b.constant("static MathContext.DECIMAL32: MathContext", constantDoc, mathContext{7, decimal.HalfEven}.value())
	b.constant("static MathContext.DECIMAL64: MathContext", constantDoc, mathContext{16, decimal.HalfEven}.value())
	b.constant("static MathContext.DECIMAL128: MathContext", constantDoc, mathContext{quotientDigits, decimal.HalfEven}.value())
	b.constant("static MathContext.UNLIMITED: MathContext", constantDoc, mathContext{0, decimal.HalfUp}.value())
	const newDoc = "Rounds to that many digits, by default half up."
	b.def("new MathContext(digits: int): MathContext", newDoc, newMathContext)
	b.def("new MathContext(digits: int, rounding: RoundingMode): MathContext", newDoc, newMathContext)

	const doc = "The result, rounded as the context says."
	same := func(_ *Env, a []value.Value) (value.Value, error) { return a[0], nil }
	b.def("BigDecimal.round(context: MathContext): BigDecimal", doc, rounded(same))
	b.def("BigDecimal.add(other: BigDecimal, context: MathContext): BigDecimal", doc, rounded(total(decimal.Add)))
	b.def("BigDecimal.subtract(other: BigDecimal, context: MathContext): BigDecimal", doc, rounded(total(decimal.Subtract)))
	b.def("BigDecimal.multiply(other: BigDecimal, context: MathContext): BigDecimal", doc, rounded(total(decimal.Multiply)))
	b.def("BigDecimal.divide(other: BigDecimal, context: MathContext): BigDecimal", doc,
		func(env *Env, a []value.Value) (value.Value, error) {
			c := mathContextOf(a[2])
			if c.digits == 0 {
				return partial(decimal.DivideExactly)(env, a)
			}
			d, err := decimal.DivideToDigits(a[0].BigDecimal(), a[1].BigDecimal(), c.digits, c.rounding)
			return value.BigDecimal(d), err
		})
}

func newMathContext(_ *Env, args []value.Value) (value.Value, error) {
	c := mathContext{args[0].Int(), decimal.HalfUp}
	if len(args) > 1 {
		c.rounding = rounding(args[1])
	}
	if c.digits < 0 || c.digits > value.MaxDigits {
		return value.Null, fmt.Errorf("the number of digits must be from 0 to %d, but is %d", value.MaxDigits, c.digits)
	}
	return c.value(), nil
}

// rounded applies the last argument, a context, to the result of exact.
func rounded(exact Impl) Impl {
	return func(env *Env, args []value.Value) (value.Value, error) {
		v, err := exact(env, args)
		c := mathContextOf(args[len(args)-1])
		if err != nil || c.digits == 0 {
			return v, err
		}
		d, err := decimal.RoundToDigits(v.BigDecimal(), c.digits, c.rounding)
		return value.BigDecimal(d), err
	}
}
