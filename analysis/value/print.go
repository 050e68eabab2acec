package value

import (
	"bytes"
	"math"
	"strconv"
	"time"
)

// String is Java's String.valueOf. An object prints as its ID, and a date in UTC.
func (v Value) String() string {
	if v.kind == KindString {
		return v.Text()
	}
	var buffer [32]byte
	return string(Append(buffer[:0], v, nil))
}

// Append appends Java's text for v to b. describe, unless nil, gives the text of an object.
func Append(b []byte, v Value, describe func(ID) string) []byte {
	switch v.kind {
	case KindNull, KindFunc:
		return append(b, v.kind.String()...)
	case KindBool:
		return strconv.AppendBool(b, v.Bool())
	case KindChar:
		return AppendRune(b, rune(v.Char()))
	case KindFloat:
		return appendFloat(b, v.Double(), 32)
	case KindDouble:
		return appendFloat(b, v.Double(), 64)
	case KindBigInteger:
		return v.digits().Append(b, 10)
	case KindBigDecimal:
		return append(b, v.BigDecimal().String()...)
	case KindString, KindOpaque:
		return append(b, v.Text()...)
	case KindDate:
		return time.UnixMilli(v.Long()).UTC().AppendFormat(b, "Mon Jan 02 15:04:05 MST 2006")
	case KindEnum:
		return append(b, v.Enum().Literal...)
	case KindObject:
		if describe != nil {
			return append(b, describe(v.Object())...)
		}
		return strconv.AppendInt(append(b, '#'), int64(v.Object()), 10)
	case KindPair:
		return appendPair(b, v, "->", describe)
	case KindRange:
		return appendRange(b, v)
	case KindList, KindSet, KindBytes, KindMap:
		return appendElements(b, v, describe)
	}
	return strconv.AppendInt(b, v.Long(), 10)
}

func appendPair(b []byte, pair Value, separator string, describe func(ID) string) []byte {
	key, value := pair.Pair()
	return Append(append(Append(b, key, describe), separator...), value, describe)
}

// appendRange prints the bounds alone. Java prints an address here.
func appendRange(b []byte, v Value) []byte {
	if v.Len() == 0 {
		return append(b, "[]"...)
	}
	return Append(append(Append(b, v.At(0), nil), ".."...), v.At(v.Len()-1), nil)
}

func appendElements(b []byte, v Value, describe func(ID) string) []byte {
	brackets := "[]"
	if v.kind == KindMap {
		brackets = "{}"
	}
	b = append(b, brackets[0])
	for i := range v.Len() {
		if i > 0 {
			b = append(b, ", "...)
		}
		if v.kind == KindMap {
			b = appendPair(b, v.At(i), "=", describe)
		} else {
			b = Append(b, v.At(i), describe)
		}
	}
	return append(b, brackets[1])
}

// appendFloat writes the fewest digits that identify f, as Java does since version 19.
func appendFloat(b []byte, f float64, bitSize int) []byte {
	switch magnitude := math.Abs(f); {
	case math.IsNaN(f):
		return append(b, "NaN"...)
	case math.IsInf(f, 1):
		return append(b, "Infinity"...)
	case math.IsInf(f, -1):
		return append(b, "-Infinity"...)
	case f == 0 || 1e-3 <= magnitude && magnitude < 1e7:
		b = strconv.AppendFloat(b, f, 'f', -1, bitSize)
		if f == math.Trunc(f) {
			b = append(b, ".0"...)
		}
		return b
	}
	var buffer [32]byte
	digits := strconv.AppendFloat(buffer[:0], f, 'e', -1, bitSize)
	if bytes.IndexByte(digits, '.') < 0 {
		digits = strconv.AppendFloat(buffer[:0], f, 'e', 1, bitSize) // 4.9E-324, not 5.0E-324
	}
	mantissa, exponent, _ := bytes.Cut(digits, []byte("e"))
	n, _ := strconv.Atoi(string(exponent))
	return strconv.AppendInt(append(append(b, mantissa...), 'E'), int64(n), 10)
}
