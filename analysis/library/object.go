package library

import (
	"errors"
	"fmt"
	"math"
	"math/big"

	"neojoin/analysis/value"
)

func defineObjects(b *builder) {
	b.section = "Enums and all values"
	b.pure("Enumerator.getName(): String", "The name of an enum value.", func(a []value.Value) value.Value { return value.String(a[0].Enum().Name) })
	b.pure("Enumerator.getLiteral(): String", "How files spell an enum value.", func(a []value.Value) value.Value { return value.String(a[0].Enum().Literal) })
	b.pure("Enumerator.getValue(): int", "The number of an enum value.", func(a []value.Value) value.Value { return intOf(a[0].Enum().Value) })
	b.test("Object.equals(other: Object): boolean", "Whether both are of one type and have the same content; objects equal only themselves.",
		func(a []value.Value) bool { return value.Equal(a[0], a[1]) })
	b.def("Object.toString(): String", "The value as text.", toText)
	b.def("Object.hashCode(): int", "Java's hash code. Fails for objects and enum values, whose code differs from run to run.", hashOfArgument)

	b.test("static Objects.equals(x: Object, y: Object): boolean", "Like equals, but null equals null.", func(a []value.Value) bool { return value.Equal(a[0], a[1]) })
	b.test("static Objects.isNull(x: Object): boolean", "Whether x is null.", func(a []value.Value) bool { return a[0].IsNull() })
	b.test("static Objects.nonNull(x: Object): boolean", "Whether x is not null.", func(a []value.Value) bool { return !a[0].IsNull() })
	const textDoc = `The value as text; for null, otherwise or "null".`
	b.def("static Objects.toString(x: Object): String", textDoc, toText)
	b.def("static Objects.toString(x: Object, otherwise: String?): String", textDoc, func(env *Env, a []value.Value) (value.Value, error) {
		if a[0].IsNull() {
			return a[1], nil
		}
		return toText(env, a)
	})
	b.def("static Objects.hashCode(x: Object): int", "Like hashCode, but 0 for null.", hashOfArgument)
	b.def("static Objects.hash(values: Object...): int", "The hash code of the list of the values.",
		func(env *Env, a []value.Value) (value.Value, error) {
			return hashOfArgument(env, []value.Value{value.List(a)})
		})
	const requireDoc = "The value itself. Fails if it is null."
	b.def("static Objects.requireNonNull(x: T): T", requireDoc, requireNonNull)
	b.def("static Objects.requireNonNull(x: T, message: String): T", requireDoc, requireNonNull)
	b.def("static Objects.requireNonNullElse(x: T, otherwise: T): T", "The first that is not null. Fails if both are.",
		func(env *Env, a []value.Value) (value.Value, error) {
			if a[0].IsNull() {
				return requireNonNull(env, a[1:])
			}
			return a[0], nil
		})
}

func requireNonNull(_ *Env, args []value.Value) (value.Value, error) {
	switch {
	case !args[0].IsNull():
		return args[0], nil
	case len(args) > 1:
		return value.Null, fmt.Errorf("a required value is null: %.200s", args[1].Text())
	}
	return value.Null, errors.New("a required value is null")
}

func hashOfArgument(_ *Env, args []value.Value) (value.Value, error) {
	h, err := hashCode(args[0])
	return value.Int(h), err
}

func toText(env *Env, args []value.Value) (value.Value, error) {
	return value.String(env.text(args[0])), nil
}

func hashCode(v value.Value) (h int32, err error) {
	// part hashes a value within v, and keeps the first error.
	part := func(v value.Value) (h int32) {
		if err == nil {
			h, err = hashCode(v)
		}
		return h
	}
	switch v.Kind() {
	case value.KindList:
		h = 1
		for x := range v.All() {
			h = 31*h + part(x)
		}
	case value.KindSet, value.KindMap:
		for x := range v.All() {
			h += part(x)
		}
	case value.KindPair:
		key, x := v.Pair()
		h = part(key) ^ part(x)
	default:
		return scalarHashCode(v)
	}
	return h, err
}

func scalarHashCode(v value.Value) (h int32, err error) {
	switch v.Kind() {
	case value.KindNull, value.KindByte, value.KindShort, value.KindChar, value.KindInt:
		return v.Int(), nil
	case value.KindBool:
		if v.Bool() {
			return 1231, nil
		}
		return 1237, nil
	case value.KindLong, value.KindDate:
		return int32(v.Bits() ^ v.Bits()>>32), nil
	case value.KindFloat:
		return floatBits(v), nil
	case value.KindDouble:
		return scalarHashCode(value.Long(doubleBits(v)))
	case value.KindBigInteger:
		return bigHashCode(v.BigInteger()), nil
	case value.KindBigDecimal:
		return 31*bigHashCode(v.BigDecimal().Unscaled) + v.BigDecimal().Scale, nil
	case value.KindString:
		for _, unit := range value.Units(v.Text()) {
			h = 31*h + int32(unit)
		}
		return h, nil
	}
	return 0, unsupportedError(fmt.Sprintf("hashCode is unsupported for values of the kind %s, since Java's differs from run to run", v.Kind()))
}

func bigHashCode(n *big.Int) (h int32) {
	bytes := n.FillBytes(make([]byte, (n.BitLen()+31)/32*4))
	for i := 0; i < len(bytes); i += 4 {
		h = 31*h + (int32(bytes[i])<<24 | int32(bytes[i+1])<<16 | int32(bytes[i+2])<<8 | int32(bytes[i+3]))
	}
	return h * int32(n.Sign())
}

// floatBits and doubleBits give all NaNs the one pattern that Java uses.
func floatBits(v value.Value) int32 {
	if math.IsNaN(v.Double()) {
		return 0x7fc00000
	}
	return int32(math.Float32bits(v.Float()))
}

func doubleBits(v value.Value) int64 {
	if math.IsNaN(v.Double()) {
		return 0x7ff8000000000000
	}
	return int64(v.Bits())
}
