// Package decimal is the arithmetic of Java's BigDecimal, with the scales that it gives its results.
package decimal

import (
	"errors"
	"math/big"
	"strings"

	"neojoin/analysis/value"
)

// A Rounding tells what becomes of digits that are cut off. The order is that of Java's RoundingMode.
type Rounding int

// The roundings.
const (
	Up Rounding = iota
	Down
	Ceiling
	Floor
	HalfUp
	HalfDown
	HalfEven
	Unnecessary
)

// ErrDivision is the error of a division by zero.
var ErrDivision = errors.New("division by zero")

var errInexact = errors.New("the result needs rounding; give a scale and a RoundingMode such as HALF_UP")

func of(unscaled *big.Int, scale int32) value.Decimal {
	return value.Decimal{Unscaled: unscaled, Scale: scale}
}

// Add returns a + b.
func Add(a, b value.Decimal) value.Decimal {
	x, y, scale := a.Align(b)
	return of(new(big.Int).Add(x, y), scale)
}

// Subtract returns a - b.
func Subtract(a, b value.Decimal) value.Decimal { return Add(a, Negate(b)) }

// Negate returns -a.
func Negate(a value.Decimal) value.Decimal { return of(new(big.Int).Neg(a.Unscaled), a.Scale) }

// Abs returns a without its sign.
func Abs(a value.Decimal) value.Decimal { return of(new(big.Int).Abs(a.Unscaled), a.Scale) }

// Multiply returns a * b.
func Multiply(a, b value.Decimal) value.Decimal {
	return of(new(big.Int).Mul(a.Unscaled, b.Unscaled), a.Scale+b.Scale)
}

// Round returns a at the given scale. It fails only for Unnecessary.
func Round(a value.Decimal, scale int32, rounding Rounding) (value.Decimal, error) {
	return Divide(a, of(big.NewInt(1), 0), scale, rounding)
}

// Divide returns a / b at the given scale.
func Divide(a, b value.Decimal, scale int32, rounding Rounding) (value.Decimal, error) {
	if b.Unscaled.Sign() == 0 {
		return a, ErrDivision
	}
	x, y, _ := a.Align(of(b.Unscaled, b.Scale+scale))
	quotient, rest := new(big.Int).QuoRem(x, y, new(big.Int))
	if rest.Sign() == 0 {
		return of(quotient, scale), nil
	}
	if rounding == Unnecessary {
		return a, errInexact
	}
	sign, half := x.Sign()*y.Sign(), rest.Lsh(rest, 1).CmpAbs(y)
	away := [...]bool{
		Up: true, Down: false, Ceiling: sign > 0, Floor: sign < 0,
		HalfUp: half >= 0, HalfDown: half > 0, HalfEven: half > 0 || half == 0 && quotient.Bit(0) == 1,
	}
	if away[rounding] {
		quotient.Add(quotient, big.NewInt(int64(sign)))
	}
	return of(quotient, scale), nil
}

// DivideExactly returns a / b, and fails if that has no last digit.
func DivideExactly(a, b value.Decimal) (value.Decimal, error) {
	// A quotient that ends does so within as many more digits as the divisor has bits.
	quotient, err := Divide(a, b, a.Scale-b.Scale+int32(b.Unscaled.BitLen()), Unnecessary)
	return Strip(quotient, a.Scale-b.Scale), err
}

// DivideToDigits returns a / b with at most that many digits.
func DivideToDigits(a, b value.Decimal, digits int32, rounding Rounding) (value.Decimal, error) {
	preferred := a.Scale - b.Scale
	aDigits, bDigits := int32(a.Precision()), int32(b.Precision())
	scale := preferred + digits - aDigits + bDigits
	if Abs(of(a.Unscaled, aDigits)).Cmp(Abs(of(b.Unscaled, bDigits))) >= 0 {
		scale--
	}
	if exact, err := Divide(a, b, scale, Unnecessary); err == nil {
		return Strip(exact, preferred), nil
	}
	quotient, err := Divide(a, b, scale, rounding)
	if int32(quotient.Precision()) > digits { // 99.9 became 100.0
		quotient = Strip(quotient, scale-1)
	}
	return quotient, err
}

// RoundToDigits returns a with at most that many digits.
func RoundToDigits(a value.Decimal, digits int32, rounding Rounding) (value.Decimal, error) {
	excess := int32(a.Precision()) - digits
	if excess <= 0 {
		return a, nil
	}
	rounded, err := Round(a, a.Scale-excess, rounding)
	if int32(rounded.Precision()) > digits { // 99.9 became 100
		rounded = Strip(rounded, rounded.Scale-1)
	}
	return rounded, err
}

// DivideToInteger returns the whole part of a / b.
func DivideToInteger(a, b value.Decimal) (value.Decimal, error) {
	whole, err := Divide(a, b, 0, Down)
	if err != nil {
		return a, err
	}
	if preferred := a.Scale - b.Scale; preferred < 0 {
		return Strip(whole, preferred), nil
	}
	return Round(whole, a.Scale-b.Scale, Unnecessary)
}

// Remainder returns what DivideToInteger leaves over.
func Remainder(a, b value.Decimal) (value.Decimal, error) {
	whole, err := DivideToInteger(a, b)
	return Subtract(a, Multiply(whole, b)), err
}

// Strip drops the zeros at the end of a, but goes no lower than the given scale. Zero gets just that scale.
func Strip(a value.Decimal, scale int32) value.Decimal {
	if a.Unscaled.Sign() == 0 {
		return of(a.Unscaled, scale)
	}
	digits := a.Unscaled.String()
	zeros := min(len(digits)-len(strings.TrimRight(digits, "0")), int(a.Scale)-int(scale))
	if zeros <= 0 {
		return a
	}
	return of(new(big.Int).Quo(a.Unscaled, value.Pow10(zeros)), a.Scale-int32(zeros))
}
