package value

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// Parse reads a boolean, a number or a string as Java's valueOf does, but
// refuses a boolean that is neither true nor false. The result may share memory with s.
func Parse(kind Kind, s string) (Value, error) {
	switch kind {
	case KindBool:
		if isTrue := strings.EqualFold(s, "true"); isTrue || strings.EqualFold(s, "false") {
			return Bool(isTrue), nil
		}
		return Null, malformed(s, "true or false")
	case KindByte, KindShort, KindInt, KindLong:
		return ParseIntegral(kind, s, 10)
	case KindFloat, KindDouble:
		return parseFloating(kind, s)
	case KindBigInteger:
		if n, ok := parseBigInteger(s); ok {
			return BigInteger(n), nil
		}
		return Null, malformed(s, fmt.Sprintf("a whole number of at most %d digits", MaxDigits))
	case KindBigDecimal:
		if d, ok := ParseDecimal(s); ok {
			return BigDecimal(d), nil
		}
		return Null, malformed(s, fmt.Sprintf("a decimal number of at most %d digits", MaxDigits))
	case KindString, KindOpaque:
		return text(kind, s), nil
	}
	return Null, fmt.Errorf("a %s cannot be read from text", kind)
}

// ParseIntegral reads a byte, short, int or long in a radix from 2 to 36.
func ParseIntegral(kind Kind, s string, radix int) (Value, error) {
	n, err := strconv.ParseInt(s, radix, 64)
	if v := Integral(kind, n); err == nil && v.Long() == n {
		return v, nil
	}
	least, greatest := Bounds(kind)
	return Null, malformed(s, fmt.Sprintf("a whole number from %s to %s", least, greatest))
}

// Bounds returns the least and the greatest value of a primitive numeric
// kind, which for float and double are the infinities. Other kinds have none.
func Bounds(kind Kind) (least, greatest Value) {
	switch kind {
	case KindByte:
		return Byte(math.MinInt8), Byte(math.MaxInt8)
	case KindShort:
		return Short(math.MinInt16), Short(math.MaxInt16)
	case KindChar:
		return Char(0), Char(math.MaxUint16)
	case KindInt:
		return Int(math.MinInt32), Int(math.MaxInt32)
	case KindLong:
		return Long(math.MinInt64), Long(math.MaxInt64)
	case KindFloat, KindDouble:
		return Convert(Double(math.Inf(-1)), kind), Convert(Double(math.Inf(1)), kind)
	}
	return Null, Null
}

func parseFloating(kind Kind, s string) (Value, error) {
	bitSize := 64
	if kind == KindFloat {
		bitSize = 32
	}
	number := strings.TrimFunc(s, func(r rune) bool { return r <= ' ' })
	switch number {
	case "NaN", "+NaN", "-NaN":
		return Convert(Double(math.NaN()), kind), nil
	case "Infinity", "+Infinity", "-Infinity":
	default:
		if n := len(number); n > 0 && strings.IndexByte("fFdD", number[n-1]) >= 0 {
			number = number[:n-1]
		}
		if !endsLikeNumber(number) {
			return Null, malformed(s, "a number")
		}
	}
	f, err := strconv.ParseFloat(number, bitSize)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		return Null, malformed(s, "a number")
	}
	return Convert(Double(f), kind), nil
}

// endsLikeNumber rules out what Go reads and Java does not: "inf", "nan" and underscores.
func endsLikeNumber(s string) bool {
	return s != "" && strings.IndexByte("0123456789.", s[len(s)-1]) >= 0 && strings.IndexByte(s, '_') < 0
}

func malformed(s, want string) error {
	const shown = 60
	if len(s) > shown {
		s = strings.ToValidUTF8(s[:shown], "") + "…"
	}
	return fmt.Errorf("%q is not %s", s, want)
}
