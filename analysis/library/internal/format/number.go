package format

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"neojoin/analysis/library/internal/decimal"
	"neojoin/analysis/value"
)

func (s *specifier) integer(v value.Value) (string, error) {
	n := value.Convert(v, value.KindBigInteger).BigInteger()
	if s.verb == 'd' {
		return s.signed(n.Sign() < 0, "", s.group(strings.TrimPrefix(n.String(), "-"))), nil
	}
	radix, prefix := 16, "0x"
	if s.verb == 'o' {
		radix, prefix = 8, "0"
	}
	if !s.has("#") {
		prefix = ""
	}
	if v.Kind() == value.KindBigInteger {
		return s.signed(n.Sign() < 0, prefix, strings.TrimPrefix(n.Text(radix), "-")), nil
	}
	if strings.ContainsAny(s.flags, "+ (") {
		return "", s.misfit(v)
	}
	_, greatest := value.Bounds(v.Kind())
	return s.signed(false, prefix, strconv.FormatUint(v.Bits()&(2*greatest.Bits()+1), radix)), nil
}

// fraction rounds half up, and as Java does it starts from the digits that toString gives a double: 0.15 becomes 0.2.
func (s *specifier) fraction(v value.Value) string {
	f := v.Double()
	switch {
	case math.IsNaN(f):
		return "NaN"
	case math.IsInf(f, 0):
		unpadded := specifier{flags: s.flags}
		return unpadded.signed(f < 0, "", "Infinity")
	case v.Kind().IsFloating() && f == 0:
		v = value.Int(0)
	case v.Kind() == value.KindFloat:
		v = value.Double(f)
	}
	d := value.Convert(v, value.KindBigDecimal).BigDecimal()
	negative := d.Unscaled.Sign() < 0 || math.Signbit(f)
	return s.signed(negative, "", s.digits(decimal.Abs(d)))
}

func (s *specifier) digits(d value.Decimal) string {
	precision := int32(s.precision)
	if precision < 0 {
		precision = 6
	}
	switch s.verb {
	case 'e':
		return s.scientific(d, precision)
	case 'g':
		precision = max(precision, 1) - 1
		e := exponent(roundToDigits(d, precision))
		if e < -4 || e > precision || e != 0 && d.Unscaled.Sign() == 0 {
			return s.scientific(d, precision)
		}
		precision -= e
	}
	return s.plain(round(d, precision))
}

// exponent returns the power of ten of the first digit.
func exponent(d value.Decimal) int32 { return int32(d.Precision()) - 1 - d.Scale }

// roundToDigits keeps that many digits after the first. Zero keeps its exponent.
func roundToDigits(d value.Decimal, digits int32) value.Decimal {
	if d.Unscaled.Sign() == 0 {
		return d
	}
	return round(d, digits-exponent(d))
}

func round(d value.Decimal, scale int32) value.Decimal {
	rounded, _ := decimal.Round(d, scale, decimal.HalfUp) // this rounding cannot fail
	return rounded
}

func (s *specifier) scientific(d value.Decimal, precision int32) string {
	d = roundToDigits(d, precision)
	e := exponent(d)
	d.Scale += e
	return fmt.Sprintf("%se%+03d", s.plain(round(d, precision)), e)
}

func (s *specifier) plain(d value.Decimal) string {
	whole, fraction, hasPoint := strings.Cut(d.Plain(), ".")
	if hasPoint || s.has("#") {
		return s.group(whole) + "." + fraction
	}
	return s.group(whole)
}

func (s *specifier) group(digits string) string {
	if !s.has(",") {
		return digits
	}
	var b strings.Builder
	for i, digit := range digits {
		if i > 0 && (len(digits)-i)%3 == 0 {
			b.WriteByte(',')
		}
		b.WriteRune(digit)
	}
	return b.String()
}

// signed puts the sign, the prefix and any zeros before digits.
func (s *specifier) signed(negative bool, prefix, digits string) string {
	switch {
	case negative && s.has("("):
		prefix, digits = "("+prefix, digits+")"
	case negative:
		prefix = "-" + prefix
	case s.has("+"):
		prefix = "+" + prefix
	case s.has(" "):
		prefix = " " + prefix
	}
	if s.has("0") {
		prefix += strings.Repeat("0", max(0, s.width-len(prefix)-len(digits)))
	}
	return prefix + digits
}
