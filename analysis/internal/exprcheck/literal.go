package exprcheck

import (
	"math/big"
	"strconv"

	"neojoin/analysis/expr"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

func constant(span source.Span, t types.Type, v value.Value) *expr.Const {
	return &expr.Const{Node: expr.At(span, t), Value: v}
}

// literal checks a constant. The sign of a number, "-" or "", belongs to it, so that the least int can be written.
func (c *checker) literal(e *ast.Literal, span source.Span, sign string) expr.Expr {
	switch e.Kind {
	case ast.Null:
		return constant(span, types.Null, value.Null)
	case ast.Bool:
		return constant(span, types.Boolean, value.Bool(e.Value == "true"))
	case ast.String:
		return constant(span, types.String, value.String(e.Value))
	}
	t, advice := numberType(e.Kind)
	if v, ok := parseNumber(types.KindOf(t), sign, e.Value, e.Hex); ok {
		return constant(span, t, v)
	}
	return c.errorf(span, codeInvalidNumber, "%s does not fit the type %s; %s", c.excerpt(span), t, advice)
}

// numberType returns the type of a literal, and what to do about one that is out of its range.
func numberType(kind ast.LiteralKind) (t types.Type, advice string) {
	switch kind {
	case ast.Int:
		return types.Int, "the suffix L makes it a long"
	case ast.Long:
		return types.Long, "the suffix bi makes it a BigInteger"
	case ast.Float:
		return types.Float, "without the suffix it is a double"
	case ast.Double:
		return types.Double, "the suffix bd makes it a BigDecimal"
	case ast.BigInteger:
		t = types.BigInteger
	default:
		t = types.BigDecimal
	}
	return t, "the limit is " + strconv.Itoa(value.MaxDigits) + " digits"
}

func parseNumber(kind value.Kind, sign, digits string, hex bool) (value.Value, bool) {
	switch {
	case hex:
		return parseHex(kind, sign, digits)
	case kind == value.KindFloat:
		f, err := strconv.ParseFloat(sign+digits, 32)
		return value.Float(float32(f)), err == nil
	case kind == value.KindDouble:
		f, err := strconv.ParseFloat(sign+digits, 64)
		return value.Double(f), err == nil
	case kind.IsIntegral():
		n, err := strconv.ParseInt(sign+digits, 10, 64)
		v := value.Integral(kind, n)
		return v, err == nil && v.Long() == n
	}
	d, ok := value.ParseDecimal(sign + digits)
	switch {
	case !ok:
		return value.Null, false
	case kind == value.KindBigInteger:
		return value.BigInteger(d.Integer()), d.Scale <= 0
	}
	return value.BigDecimal(d), true
}

// parseHex reads a pattern of bits, so that 0xFFFFFFFF is the int -1.
func parseHex(kind value.Kind, sign, digits string) (value.Value, bool) {
	if len(digits) > value.MaxDigits {
		return value.Null, false
	}
	n, ok := new(big.Int).SetString(sign+digits, 16)
	if !ok || kind == value.KindInt && n.BitLen() > 32 || kind == value.KindLong && n.BitLen() > 64 {
		return value.Null, false
	}
	return value.Convert(value.BigInteger(n), kind), true
}
