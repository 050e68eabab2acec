package value

import (
	"cmp"
	"math/big"
	"strconv"
	"strings"
)

// MaxDigits bounds the digits and the exponent of a big number, which keeps each operation on one quick.
const MaxDigits = 100_000

// A Decimal is Java's BigDecimal: Unscaled divided by ten to the power of Scale.
// Its methods never change it.
type Decimal struct {
	Unscaled *big.Int
	Scale    int32
}

// ParseDecimal reads what Java's BigDecimal reads, within [MaxDigits].
func ParseDecimal(s string) (Decimal, bool) {
	var exponent int64
	if i := strings.IndexAny(s, "eE"); i >= 0 {
		var err error
		if exponent, err = strconv.ParseInt(s[i+1:], 10, 32); err != nil {
			return Decimal{}, false
		}
		s = s[:i]
	}
	whole, fraction, _ := strings.Cut(s, ".")
	scale := int64(len(fraction)) - exponent
	if strings.ContainsAny(fraction, "+-") || max(scale, -scale) > MaxDigits {
		return Decimal{}, false
	}
	unscaled, ok := parseBigInteger(whole + fraction)
	return Decimal{unscaled, int32(scale)}, ok
}

func parseBigInteger(s string) (*big.Int, bool) {
	if len(s) > MaxDigits {
		return nil, false
	}
	return new(big.Int).SetString(s, 10)
}

// Pow10 returns ten to the power of n.
func Pow10(n int) *big.Int { return new(big.Int).Exp(big.NewInt(10), big.NewInt(int64(n)), nil) }

// Align returns the digits of d and e at the greater of their scales.
func (d Decimal) Align(e Decimal) (x, y *big.Int, scale int32) {
	scale = max(d.Scale, e.Scale)
	return d.digitsAt(scale), e.digitsAt(scale), scale
}

// digitsAt returns the unscaled value that d has at another scale, cutting digits off.
func (d Decimal) digitsAt(scale int32) *big.Int {
	switch shift := int(scale) - int(d.Scale); {
	case shift > 0:
		return new(big.Int).Mul(d.Unscaled, Pow10(shift))
	case shift < 0:
		return new(big.Int).Quo(d.Unscaled, Pow10(-shift))
	}
	return d.Unscaled
}

// Integer returns d without its fraction. The caller must not change the result.
func (d Decimal) Integer() *big.Int { return d.digitsAt(0) }

// Cmp compares d and e as numbers, whatever their scales.
func (d Decimal) Cmp(e Decimal) int {
	if bySign := cmp.Compare(d.Unscaled.Sign(), e.Unscaled.Sign()); bySign != 0 {
		return bySign
	}
	x, y, _ := d.Align(e)
	return x.Cmp(y)
}

// Precision returns the number of digits of the unscaled value.
func (d Decimal) Precision() int {
	_, digits := d.split()
	return len(digits)
}

func (d Decimal) split() (sign, digits string) {
	digits, negative := strings.CutPrefix(d.Unscaled.String(), "-")
	if negative {
		sign = "-"
	}
	return sign, digits
}

// String is Java's toString, which has an exponent for a negative scale and for tiny numbers.
func (d Decimal) String() string {
	sign, digits := d.split()
	exponent := len(digits) - 1 - int(d.Scale)
	if d.Scale >= 0 && exponent >= -6 {
		return d.Plain()
	}
	if len(digits) > 1 {
		digits = digits[:1] + "." + digits[1:]
	}
	if exponent >= 0 {
		return sign + digits + "E+" + strconv.Itoa(exponent)
	}
	return sign + digits + "E" + strconv.Itoa(exponent)
}

// Plain returns d without an exponent.
func (d Decimal) Plain() string {
	if d.Scale <= 0 {
		return d.Integer().String()
	}
	sign, digits := d.split()
	digits = strings.Repeat("0", max(0, int(d.Scale)+1-len(digits))) + digits
	point := len(digits) - int(d.Scale)
	return sign + digits[:point] + "." + digits[point:]
}
