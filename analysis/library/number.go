package library

import (
	"fmt"
	"math"
	"math/bits"
	"strconv"
	"strings"

	"neojoin/analysis/value"
)

func defineNumbers(b *builder) {
	b.section = "Numbers"
	for _, class := range []struct {
		name string
		kind value.Kind
	}{
		{"Byte", value.KindByte}, {"Short", value.KindShort}, {"Integer", value.KindInt},
		{"Long", value.KindLong}, {"Float", value.KindFloat}, {"Double", value.KindDouble},
	} {
		primitive := class.kind.String()
		b.pure("Number."+primitive+"Value(): "+primitive, "The number as a cast converts it.",
			func(a []value.Value) value.Value { return value.Convert(a[0], class.kind) })
		defineParsing(b, class.name, class.kind)
		defineBox(b, class.name, class.kind)
		if class.kind >= value.KindInt {
			two := "(x: " + primitive + ", y: " + primitive + "): " + primitive
			b.pure("static "+class.name+".min"+two, "The lesser of two numbers.", lesser)
			b.pure("static "+class.name+".max"+two, "The greater of two numbers.", greater)
			b.pure("static "+class.name+".sum"+two, "The same as x + y.", add)
		}
	}
	defineBits(b, "Integer", value.KindInt, 32)
	defineBits(b, "Long", value.KindLong, 64)
	const normalDoc = "The least positive value with full precision."
	b.constant("static Float.MIN_NORMAL: float", normalDoc, value.Float(0x1p-126))
	b.constant("static Double.MIN_NORMAL: double", normalDoc, value.Double(0x1p-1022))
	b.pure("static Byte.toUnsignedInt(x: byte): int", "The bits of x, without a sign.", func(a []value.Value) value.Value { return value.Int(a[0].Int() & 0xff) })
	b.pure("static Integer.toUnsignedLong(x: int): long", "The bits of x, without a sign.", func(a []value.Value) value.Value { return value.Long(a[0].Long() & 0xffffffff) })
	defineFloating(b, "Float", value.KindFloat, math.SmallestNonzeroFloat32, math.MaxFloat32)
	defineFloating(b, "Double", value.KindDouble, math.SmallestNonzeroFloat64, math.MaxFloat64)
}

// defineBox adds what the classes of all primitive types have.
func defineBox(b *builder, class string, kind value.Kind) {
	static, primitive := "static "+class+".", kind.String()
	b.pure(static+"valueOf(x: "+primitive+"): "+class, "The box of x.", first)
	b.def(static+"toString(x: "+primitive+"): String", "The value as text.", toText)
	b.def(static+"compare(x: "+primitive+", y: "+primitive+"): int", "The same as compareTo.", comparison(intOf))
	b.def(static+"hashCode(x: "+primitive+"): int", "The hash code of the box.", hashOfArgument)
	if size := bitsOf[kind]; size > 0 {
		b.constant(static+"SIZE: int", "The number of bits.", intOf(size))
		b.constant(static+"BYTES: int", "The number of bytes.", intOf(size/8))
	}
	if kind.IsIntegral() {
		least, greatest := value.Bounds(kind)
		b.constant(static+"MIN_VALUE: "+primitive, "The least value.", least)
		b.constant(static+"MAX_VALUE: "+primitive, "The greatest value.", greatest)
	}
}

var bitsOf = map[value.Kind]int{
	value.KindByte: 8, value.KindShort: 16, value.KindChar: 16, value.KindInt: 32, value.KindLong: 64, value.KindFloat: 32, value.KindDouble: 64,
}

// decode reads a number with a prefix for its radix.
func decode(kind value.Kind, s string) (value.Value, error) {
	digits := strings.TrimLeft(s, "+-")
	sign := s[:len(s)-len(digits)]
	for _, prefix := range []string{"0x", "0X", "#", "0"} {
		if rest, ok := strings.CutPrefix(digits, prefix); ok && rest != "" && !strings.ContainsAny(rest, "+-") {
			if prefix == "0" {
				return value.ParseIntegral(kind, sign+rest, 8)
			}
			return value.ParseIntegral(kind, sign+rest, 16)
		}
	}
	return value.Parse(kind, s)
}

func defineParsing(b *builder, class string, kind value.Kind) {
	parse := func(_ *Env, a []value.Value) (value.Value, error) {
		if len(a) == 1 {
			return value.Parse(kind, a[0].Text())
		}
		if radix := a[1].Int(); radix < minRadix || radix > maxRadix {
			return value.Null, fmt.Errorf("the radix must be from %d to %d, but is %d", minRadix, maxRadix, radix)
		}
		return value.ParseIntegral(kind, a[0].Text(), int(a[1].Int()))
	}
	const doc = "The number that s spells. Fails if it spells none."
	primitive := kind.String()
	if kind.IsIntegral() {
		b.def("static "+class+".decode(s: String): "+class, "The number that s spells, in radix 16 after 0x or #, and in radix 8 after 0.",
			func(_ *Env, a []value.Value) (value.Value, error) { return decode(kind, a[0].Text()) })
	}
	for _, params := range []string{"(s: String): ", "(s: String, radix: int): "} {
		b.def("static "+class+".parse"+strings.ToUpper(primitive[:1])+primitive[1:]+params+primitive, doc, parse)
		b.def("static "+class+".valueOf"+params+class, doc, parse)
		if kind.IsFloating() {
			break
		}
	}
}

// radixOrTen returns a radix for printing, where Java takes a wrong one for 10.
func radixOrTen(v value.Value) int {
	if v.Int() < minRadix || v.Int() > maxRadix {
		return 10
	}
	return int(v.Int())
}

func defineBits(b *builder, class string, kind value.Kind, size int) {
	static, primitive := "static "+class+".", kind.String()
	unsigned := func(v value.Value) uint64 { return v.Bits() << (64 - size) >> (64 - size) }
	b.pure(static+"toString(x: "+primitive+", radix: int): String", "The digits of x in radix.",
		func(a []value.Value) value.Value {
			return value.String(strconv.FormatInt(a[0].Long(), radixOrTen(a[1])))
		})
	digits := func(name string, radix int) {
		b.pure(static+name+"(x: "+primitive+"): String", "The bits of x, without a sign, in radix "+strconv.Itoa(radix)+".",
			func(a []value.Value) value.Value { return value.String(strconv.FormatUint(unsigned(a[0]), radix)) })
	}
	digits("toBinaryString", 2)
	digits("toOctalString", 8)
	digits("toUnsignedString", 10)
	digits("toHexString", 16)
	count := func(name, doc string, f func(v value.Value) int) {
		b.pure(static+name+"(x: "+primitive+"): int", doc, func(a []value.Value) value.Value { return intOf(f(a[0])) })
	}
	count("signum", "-1, 0 or 1, by the sign.", func(v value.Value) int { return value.Compare(v, value.Zero(kind)) })
	count("bitCount", "The number of bits that are set.", func(v value.Value) int { return bits.OnesCount64(unsigned(v)) })
	count("numberOfLeadingZeros", "The number of bits above the highest that is set.", func(v value.Value) int { return size - bits.Len64(unsigned(v)) })
	count("numberOfTrailingZeros", "The number of bits below the lowest that is set.", func(v value.Value) int { return min(size, bits.TrailingZeros64(v.Bits())) })

	b.pure(static+"highestOneBit(x: "+primitive+"): "+primitive, "Only the highest of the bits that are set.",
		func(a []value.Value) value.Value {
			return value.Integral(kind, int64(uint64(1<<63)>>bits.LeadingZeros64(unsigned(a[0]))))
		})
	b.pure(static+"lowestOneBit(x: "+primitive+"): "+primitive, "Only the lowest of the bits that are set.",
		func(a []value.Value) value.Value { return value.Integral(kind, a[0].Long()&-a[0].Long()) })
	rotate := func(name string, sign int) {
		b.pure(static+name+"(x: "+primitive+", distance: int): "+primitive, "The bits shifted, with those that leave coming in at the other end.",
			func(a []value.Value) value.Value {
				x, n := unsigned(a[0]), sign*int(a[1].Int())&(size-1)
				return value.Integral(kind, int64(x<<n|x>>(size-n)))
			})
	}
	rotate("rotateLeft", +1)
	rotate("rotateRight", -1)

	bitwise := func(name, doc string, f func(x, y int64) int64) {
		b.pure(primitive+"."+name+"(other: "+primitive+"): "+primitive, doc,
			func(a []value.Value) value.Value { return value.Integral(kind, f(a[0].Long(), a[1].Long())) })
	}
	bitwise("bitwiseAnd", "The bits that are set in both.", func(x, y int64) int64 { return x & y })
	bitwise("bitwiseOr", "The bits that are set in one or both.", func(x, y int64) int64 { return x | y })
	bitwise("bitwiseXor", "The bits that are set in exactly one.", func(x, y int64) int64 { return x ^ y })
	b.pure(primitive+".bitwiseNot(): "+primitive, "With every bit flipped.", func(a []value.Value) value.Value { return value.Integral(kind, ^a[0].Long()) })
}

func defineFloating(b *builder, class string, kind value.Kind, tiniest, greatest float64) {
	static, primitive := "static "+class+".", kind.String()
	constant := func(name, doc string, f float64) { b.constant(static+name+": "+primitive, doc, floating(kind, f)) }
	constant("MIN_VALUE", "The least value above zero.", tiniest)
	constant("MAX_VALUE", "The greatest finite value.", greatest)
	constant("POSITIVE_INFINITY", "Infinity.", math.Inf(1))
	constant("NEGATIVE_INFINITY", "Minus infinity.", math.Inf(-1))
	constant("NaN", "The value that is not a number.", math.NaN())
	test := func(name, doc string, holds func(float64) bool) {
		b.test(class+"."+name+"(): boolean", doc, func(a []value.Value) bool { return holds(a[0].Double()) })
		b.test(static+name+"(x: "+primitive+"): boolean", doc, func(a []value.Value) bool { return holds(a[0].Double()) })
	}
	test("isNaN", "Whether it is not a number.", math.IsNaN)
	test("isInfinite", "Whether it is an infinity.", func(f float64) bool { return math.IsInf(f, 0) })
	b.test(static+"isFinite(x: "+primitive+"): boolean", "Whether it is neither an infinity nor NaN.",
		func(a []value.Value) bool { return math.Abs(a[0].Double()) <= math.MaxFloat64 })
}

func floating(kind value.Kind, f float64) value.Value { return value.Convert(value.Double(f), kind) }

func add(args []value.Value) value.Value {
	if kind := args[0].Kind(); kind.IsFloating() {
		return floating(kind, args[0].Double()+args[1].Double())
	}
	return value.Integral(args[0].Kind(), args[0].Long()+args[1].Long())
}

// lesser and greater give the first of two equal numbers, and NaN if either is.
func lesser(args []value.Value) value.Value {
	if math.IsNaN(args[1].Double()) || !math.IsNaN(args[0].Double()) && value.Compare(args[1], args[0]) < 0 {
		return args[1]
	}
	return args[0]
}

func greater(args []value.Value) value.Value {
	if value.Compare(args[1], args[0]) > 0 {
		return args[1]
	}
	return args[0]
}
