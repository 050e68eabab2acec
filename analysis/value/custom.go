package value

import (
	"math/big"
	"strings"
)

// parseCustom reads a value of a data type that a metamodel declares. Its text is up to the generated
// code of the metamodel's tool, so beside Java's spellings it takes those that tools are known to write.
func parseCustom(kind Kind, s string) (Value, error) {
	v, err := Parse(kind, s)
	if err == nil || !kind.IsIntegral() && kind != KindBigInteger {
		return v, err
	}
	if s == "*" { // UML's unlimited natural
		return Convert(Int(-1), kind), nil
	}
	if v, ok := parseHexadecimal(kind, s); ok {
		return v, nil
	}
	return Null, err
}

// parseHexadecimal reads 0x1F or -0x1F. Without a sign the digits may fill all bits
// of the kind, since Java's toHexString writes a negative number that way.
func parseHexadecimal(kind Kind, s string) (Value, bool) {
	unsigned, negative := strings.CutPrefix(s, "-")
	if len(unsigned) < 3 || len(unsigned) > MaxDigits/2 || !strings.EqualFold(unsigned[:2], "0x") || strings.ContainsAny(unsigned, "+-") {
		return Null, false
	}
	n, ok := new(big.Int).SetString(unsigned[2:], 16)
	if !ok {
		return Null, false
	}
	if negative {
		n.Neg(n)
	}
	v := Convert(BigInteger(n), kind)
	if kind == KindBigInteger {
		return v, true
	}
	if negative {
		return v, n.IsInt64() && n.Int64() == v.Long()
	}
	_, greatest := Bounds(kind)
	return v, n.IsUint64() && n.Uint64()>>1 <= greatest.Bits()
}
