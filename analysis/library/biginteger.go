package library

import (
	"fmt"
	"math/big"

	"neojoin/analysis/library/internal/decimal"
	"neojoin/analysis/value"
)

// bigOp is the shape of the methods of big.Int.
type bigOp func(z, x, y *big.Int) *big.Int

func defineBigIntegers(b *builder) {
	b.section = "BigInteger"
	defineBig(b, "BigInteger", value.KindBigInteger)
	binary := func(name, symbol, doc string, op bigOp, check func(y *big.Int) error) {
		b.arithmetic("BigInteger", name, symbol, doc, func(_ *Env, a []value.Value) (value.Value, error) {
			if check != nil {
				if err := check(a[1].BigInteger()); err != nil {
					return value.Null, err
				}
			}
			return value.BigInteger(op(new(big.Int), a[0].BigInteger(), a[1].BigInteger())), nil
		})
	}
	binary("add", "+", "The sum.", (*big.Int).Add, nil)
	binary("subtract", "-", "The difference.", (*big.Int).Sub, nil)
	binary("multiply", "*", "The product.", (*big.Int).Mul, nil)
	binary("divide", "/", "The quotient, rounded towards zero.", (*big.Int).Quo, checkDivisor)
	binary("remainder", "", "The remainder of divide, which has the sign of the dividend.", (*big.Int).Rem, checkDivisor)
	binary("mod", "%", "The remainder that is never negative. The divisor must be positive.", (*big.Int).Mod, checkModulus)
	binary("gcd", "", "The greatest common divisor.", func(z, x, y *big.Int) *big.Int { return z.GCD(nil, nil, x, y) }, nil)
	binary("and", "", "The bits that are set in both.", (*big.Int).And, nil)
	binary("or", "", "The bits that are set in one or both.", (*big.Int).Or, nil)
	binary("xor", "", "The bits that are set in exactly one.", (*big.Int).Xor, nil)
	binary("andNot", "", "The bits that are not set in other.", (*big.Int).AndNot, nil)
	b.pure("BigInteger.not(): BigInteger", "With every bit flipped.", func(a []value.Value) value.Value { return value.BigInteger(new(big.Int).Not(a[0].BigInteger())) })
	b.def("BigInteger.shiftLeft(n: int): BigInteger", "Times 2 to the power of n.", shift(+1))
	b.def("BigInteger.shiftRight(n: int): BigInteger", "Divided by 2 to the power of n, rounded downwards.", shift(-1))
	b.def("BigInteger.sqrt(): BigInteger", "The square root, rounded downwards.", bigSqrt)
	b.def("BigInteger.modPow(exponent: BigInteger, m: BigInteger): BigInteger", "The power, modulo m.",
		func(_ *Env, a []value.Value) (value.Value, error) {
			return modPow(a[0].BigInteger(), a[1].BigInteger(), a[2].BigInteger())
		})
	b.def("BigInteger.modInverse(m: BigInteger): BigInteger", "The inverse, modulo m.",
		func(_ *Env, a []value.Value) (value.Value, error) {
			return modPow(a[0].BigInteger(), big.NewInt(-1), a[1].BigInteger())
		})
	b.pure("BigInteger.bitLength(): int", "The number of bits, without the sign.", bitLength)
	b.def("BigInteger.testBit(n: int): boolean", "Whether bit n is set.", testBit)
	for _, change := range []struct {
		name string
		op   bigOp
	}{{"setBit", (*big.Int).Or}, {"clearBit", (*big.Int).AndNot}, {"flipBit", (*big.Int).Xor}} {
		b.def("BigInteger."+change.name+"(n: int): BigInteger", "With bit n set, cleared or flipped.", changeBit(change.op))
	}
	const newDoc = "The number that s spells. Fails if it spells none."
	b.def("new BigInteger(s: String): BigInteger", newDoc, func(_ *Env, a []value.Value) (value.Value, error) {
		return value.Parse(value.KindBigInteger, a[0].Text())
	})
	b.def("new BigInteger(s: String, radix: int): BigInteger", newDoc, parseBigInteger)
	b.pure("BigInteger.toString(radix: int): String", "The digits in radix.",
		func(a []value.Value) value.Value { return value.String(a[0].BigInteger().Text(radixOrTen(a[1]))) })
}

// arithmetic adds a method of two numbers of one class and, unless symbol is empty, its operator.
func (b *builder) arithmetic(class, name, symbol, doc string, impl Impl) {
	b.def(class+"."+name+"(other: "+class+"): "+class, doc, impl)
	if symbol != "" {
		b.def("operator "+symbol+"(x: "+class+", y: "+class+"): "+class, doc, impl)
	}
}

// defineBig adds what both kinds of big number have. It computes with decimals, of which the integers are a part.
func defineBig(b *builder, class string, kind value.Kind) {
	constant := func(name string, n int32) {
		v := value.Convert(value.Int(n), kind)
		b.constant("static "+class+"."+name+": "+class, "The number "+v.String()+".", v)
	}
	constant("ZERO", 0)
	constant("ONE", 1)
	constant("TWO", 2)
	constant("TEN", 10)
	b.pure("static "+class+".valueOf(x: long): "+class, "The same number.", func(a []value.Value) value.Value { return value.Convert(a[0], kind) })
	unary := func(signature, doc string, f func(value.Decimal) value.Decimal) {
		b.pure(signature, doc, func(a []value.Value) value.Value { return value.Convert(value.BigDecimal(f(asDecimal(a[0]))), kind) })
	}
	unary(class+".abs(): "+class, "The number without its sign.", decimal.Abs)
	unary(class+".negate(): "+class, "The number with the other sign.", decimal.Negate)
	unary("operator -(x: "+class+"): "+class, "The number with the other sign.", decimal.Negate)
	b.def(class+".pow(n: int): "+class, "The number to the power of n, which must not be negative.", power)
	b.def("operator **(x: "+class+", n: int): "+class, "The number to the power of n, which must not be negative.", power)
	b.pure(class+".min(other: "+class+"): "+class, "The lesser of two numbers.", lesser)
	b.pure(class+".max(other: "+class+"): "+class, "The greater of two numbers.", greater)
	b.def(class+".divideAndRemainder(other: "+class+"): "+class+"[]", "The whole part of the quotient, and what it leaves over.",
		func(_ *Env, a []value.Value) (value.Value, error) {
			x, y := asDecimal(a[0]), asDecimal(a[1])
			whole, err := decimal.DivideToInteger(x, y)
			rest := decimal.Subtract(x, decimal.Multiply(whole, y))
			return value.List([]value.Value{value.Convert(value.BigDecimal(whole), kind), value.Convert(value.BigDecimal(rest), kind)}), err
		})
	b.pure(class+".signum(): int", "-1, 0 or 1, by the sign.", func(a []value.Value) value.Value { return intOf(asDecimal(a[0]).Unscaled.Sign()) })
	for _, to := range []value.Kind{value.KindByte, value.KindShort, value.KindInt, value.KindLong} {
		b.def(class+"."+to.String()+"ValueExact(): "+to.String(), "The same number. Fails if it does not fit.", exactly(to))
	}
}

func asDecimal(v value.Value) value.Decimal {
	return value.Convert(v, value.KindBigDecimal).BigDecimal()
}

func checkDivisor(y *big.Int) error {
	if y.Sign() == 0 {
		return decimal.ErrDivision
	}
	return nil
}

func checkModulus(m *big.Int) error {
	if m.Sign() <= 0 {
		return fmt.Errorf("the modulus must be positive, but is %.40s", m.String())
	}
	return nil
}

func power(_ *Env, args []value.Value) (value.Value, error) {
	d, n := asDecimal(args[0]), args[1].Long()
	scale := int64(d.Scale) * n
	switch {
	case n < 0:
		return value.Null, fmt.Errorf("the exponent of a %s cannot be negative, but is %d", args[0].Kind(), n)
	case int64(d.Unscaled.BitLen()-1)*n > maxBits || max(scale, -scale) > value.MaxDigits:
		return value.Null, errDigits
	}
	d = value.Decimal{Unscaled: new(big.Int).Exp(d.Unscaled, big.NewInt(n), nil), Scale: int32(scale)}
	return value.Convert(value.BigDecimal(d), args[0].Kind()), nil
}

func shift(direction int64) Impl {
	return func(_ *Env, args []value.Value) (value.Value, error) {
		x, n := args[0].BigInteger(), args[1].Long()*direction
		switch {
		case n < 0:
			return value.BigInteger(new(big.Int).Rsh(x, uint(-n))), nil
		case n > maxBits && x.Sign() != 0:
			return value.Null, errDigits
		}
		return value.BigInteger(new(big.Int).Lsh(x, uint(n))), nil
	}
}

func bigSqrt(_ *Env, args []value.Value) (value.Value, error) {
	if args[0].BigInteger().Sign() < 0 {
		return value.Null, fmt.Errorf("%.40s has no square root", args[0])
	}
	return value.BigInteger(new(big.Int).Sqrt(args[0].BigInteger())), nil
}

// maxModPowBits keeps modPow, whose time grows with the third power of the length, below a second.
const maxModPowBits = 8192

func modPow(x, exponent, m *big.Int) (value.Value, error) {
	if err := checkModulus(m); err != nil {
		return value.Null, err
	}
	if max(exponent.BitLen(), m.BitLen()) > maxModPowBits {
		return value.Null, &LimitError{message: fmt.Sprintf("the exponent or modulus is longer than the limit of %d bits", maxModPowBits)}
	}
	result := new(big.Int).Exp(new(big.Int).Mod(x, m), exponent, m)
	if result == nil {
		return value.Null, fmt.Errorf("%.40s has no inverse modulo %.40s", x.String(), m.String())
	}
	return value.BigInteger(result), nil
}

func bitLength(args []value.Value) value.Value {
	n := args[0].BigInteger()
	if n.Sign() < 0 {
		n = new(big.Int).Not(n)
	}
	return intOf(n.BitLen())
}

func parseBigInteger(_ *Env, args []value.Value) (value.Value, error) {
	s, radix := args[0].Text(), int(args[1].Int())
	if len(s) > value.MaxDigits {
		return value.Null, errDigits
	}
	if minRadix <= radix && radix <= maxRadix {
		if n, ok := new(big.Int).SetString(s, radix); ok {
			return value.BigInteger(n), nil
		}
	}
	return value.Null, fmt.Errorf("%.40q is no number in radix %d", s, radix)
}

func changeBit(op bigOp) Impl {
	return func(env *Env, args []value.Value) (value.Value, error) {
		if _, err := testBit(env, args); err != nil {
			return value.Null, err
		} else if args[1].Int() > maxBits {
			return value.Null, errDigits
		}
		return value.BigInteger(op(new(big.Int), args[0].BigInteger(), new(big.Int).Lsh(big.NewInt(1), uint(args[1].Int())))), nil
	}
}

func testBit(_ *Env, args []value.Value) (value.Value, error) {
	n := int(args[1].Int())
	if n < 0 {
		return value.Null, fmt.Errorf("the number of a bit cannot be negative, but is %d", n)
	}
	return value.Bool(args[0].BigInteger().Bit(n) == 1), nil
}
