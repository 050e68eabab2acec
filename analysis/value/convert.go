package value

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
)

// Convert is Java's cast between numbers and char; big numbers convert as by
// their intValue, valueOf and so on. It returns v itself if either kind is not
// numeric, as for null, and null for a NaN or infinity that is to become a big number.
func Convert(v Value, to Kind) Value {
	if v.kind == to || !v.kind.IsNumeric() || !to.IsNumeric() {
		return v
	}
	switch to {
	case KindFloat:
		if v.kind.IsIntegral() {
			return Float(float32(v.Long())) // by way of a double it would be rounded twice
		}
		return Float(float32(v.toFloat(32)))
	case KindDouble:
		return Double(v.toFloat(64))
	case KindBigInteger, KindBigDecimal:
		converted, _ := ConvertChecked(v, to)
		return converted
	}
	return Integral(to, v.toLong(to))
}

// ConvertChecked is [Convert], with an error where a number has no counterpart.
func ConvertChecked(v Value, to Kind) (Value, error) {
	if v.kind == to || !v.kind.IsNumeric() || to != KindBigInteger && to != KindBigDecimal {
		return Convert(v, to), nil
	}
	d, ok := v.toDecimal()
	switch {
	case !ok:
		return Null, fmt.Errorf("%s cannot be a %s", v, to)
	case to == KindBigInteger:
		return BigInteger(d.Integer()), nil
	}
	return BigDecimal(d), nil
}

// Integral returns the low bits of n as a byte, short, char, int or long.
func Integral(kind Kind, n int64) Value {
	switch kind {
	case KindByte:
		return Byte(int8(n))
	case KindShort:
		return Short(int16(n))
	case KindChar:
		return Char(uint16(n))
	case KindInt:
		return Int(int32(n))
	}
	return Long(n)
}

func (v Value) digits() *big.Int { return (*big.Int)(v.ptr) }

func (v Value) toLong(to Kind) int64 {
	switch v.kind {
	case KindFloat, KindDouble:
		if to == KindLong {
			return truncate(v.Double(), math.MinInt64, math.MaxInt64)
		}
		return truncate(v.Double(), math.MinInt32, math.MaxInt32)
	case KindBigInteger:
		return lowBits(v.digits())
	case KindBigDecimal:
		return lowBits(v.BigDecimal().Integer())
	}
	return v.Long()
}

func truncate(f float64, least, greatest int64) int64 {
	switch {
	case math.IsNaN(f):
		return 0
	case f <= float64(least):
		return least
	case f >= float64(greatest):
		return greatest
	}
	return int64(f)
}

func lowBits(n *big.Int) int64 {
	return int64(new(big.Int).And(n, new(big.Int).SetUint64(math.MaxUint64)).Uint64())
}

func (v Value) toFloat(bitSize int) float64 {
	switch v.kind {
	case KindFloat, KindDouble:
		return v.Double()
	case KindBigInteger, KindBigDecimal:
		f, _ := strconv.ParseFloat(v.String(), bitSize) // out of range is an infinity, as in Java
		return f
	}
	return float64(v.Long())
}

func (v Value) toDecimal() (Decimal, bool) {
	switch v.kind {
	case KindFloat, KindDouble:
		return ParseDecimal(v.String())
	case KindBigInteger, KindBigDecimal:
		return Decimal{v.digits(), int32(v.bits)}, true
	}
	return Decimal{big.NewInt(v.Long()), 0}, true
}
