package library

import (
	"strings"
	"unicode"
	"unicode/utf16"

	"neojoin/analysis/value"
)

func defineCharacters(b *builder) {
	b.section = "Characters and booleans"
	for _, row := range []struct {
		name, doc string
		holds     func(rune) bool
	}{
		{"isDigit", "Whether c is a decimal digit of any script.", unicode.IsDigit},
		{"isLetter", "Whether c is a letter.", unicode.IsLetter},
		{"isLetterOrDigit", "Whether c is a letter or a digit.", func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }},
		{"isAlphabetic", "Whether c belongs to an alphabet.", func(r rune) bool { return unicode.In(r, unicode.L, unicode.Nl, unicode.Other_Alphabetic) }},
		{"isUpperCase", "Whether c is in upper case.", func(r rune) bool { return unicode.In(r, unicode.Lu, unicode.Other_Uppercase) }},
		{"isLowerCase", "Whether c is in lower case.", func(r rune) bool { return unicode.In(r, unicode.Ll, unicode.Other_Lowercase) }},
		{"isWhitespace", "Whether c is white space at which a line may break.", isWhitespace},
		{"isSpaceChar", "Whether c is one of Unicode's separators.", func(r rune) bool { return unicode.Is(unicode.Z, r) }},
		{"isISOControl", "Whether c is a control character.", unicode.IsControl},
		{"isJavaIdentifierStart", "Whether a Java name can start with c.", startsIdentifier},
		{"isJavaIdentifierPart", "Whether a Java name can contain c.", continuesIdentifier},
	} {
		for _, typ := range []string{"char", "int"} {
			b.test("static Character."+row.name+"(c: "+typ+"): boolean", row.doc, func(a []value.Value) bool { return row.holds(a[0].Int()) })
		}
	}
	b.test("static Character.isSurrogate(c: char): boolean", "Whether c is half of a character.", func(a []value.Value) bool { return utf16.IsSurrogate(a[0].Int()) })
	for _, typ := range []string{"char", "int"} {
		b.pure("static Character.toUpperCase(c: "+typ+"): "+typ, "The character in upper case.",
			func(a []value.Value) value.Value {
				return value.Integral(a[0].Kind(), int64(unicode.ToUpper(a[0].Int())))
			})
		b.pure("static Character.toLowerCase(c: "+typ+"): "+typ, "The character in lower case.",
			func(a []value.Value) value.Value {
				return value.Integral(a[0].Kind(), int64(unicode.ToLower(a[0].Int())))
			})
	}
	b.pure("static Character.digit(c: char, radix: int): int", "The value of c as a digit in radix, or -1.",
		func(a []value.Value) value.Value { return value.Int(digit(a[0].Int(), a[1].Int())) })
	b.pure("static Character.getNumericValue(c: char): int", "The value of a decimal digit, 10 to 35 for a to z, and else -1.",
		func(a []value.Value) value.Value { return value.Int(digit(a[0].Int(), maxRadix)) })
	b.pure("static Character.forDigit(digit: int, radix: int): char", "The character for a digit in radix, or the character 0.", forDigit)
	b.pure("Character.charValue(): char", "The primitive value.", first)
	defineBox(b, "Character", value.KindChar)

	b.pure("Boolean.booleanValue(): boolean", "The primitive value.", first)
	isTrue := func(a []value.Value) bool { return compareIgnoringCase(a[0].Text(), "true") == 0 }
	const parseDoc = `Whether s is "true", in any case.`
	b.test("static Boolean.parseBoolean(s: String?): boolean", parseDoc, isTrue)
	b.test("static Boolean.valueOf(s: String?): Boolean", parseDoc, isTrue)
	defineBox(b, "Boolean", value.KindBool)
	b.constant("static Boolean.TRUE: Boolean", "The box of true.", value.Bool(true))
	b.constant("static Boolean.FALSE: Boolean", "The box of false.", value.Bool(false))
	b.test("static Boolean.logicalAnd(x: boolean, y: boolean): boolean", "Whether both hold.", func(a []value.Value) bool { return a[0].Bool() && a[1].Bool() })
	b.test("static Boolean.logicalOr(x: boolean, y: boolean): boolean", "Whether one or both hold.", func(a []value.Value) bool { return a[0].Bool() || a[1].Bool() })
	differ := func(a []value.Value) bool { return a[0].Bool() != a[1].Bool() }
	b.test("static Boolean.logicalXor(x: boolean, y: boolean): boolean", "Whether exactly one holds.", differ)
	b.test("Boolean.xor(other: boolean): boolean", "Whether exactly one holds.", differ)
}

func first(args []value.Value) value.Value { return args[0] }

func isWhitespace(r rune) bool {
	const noBreak = "\u00a0\u2007\u202f"
	return '\t' <= r && r <= '\r' || 0x1C <= r && r <= ' ' || r > unicode.MaxASCII && unicode.Is(unicode.Z, r) && !strings.ContainsRune(noBreak, r)
}

func startsIdentifier(r rune) bool {
	return unicode.In(r, unicode.L, unicode.Nl, unicode.Sc, unicode.Pc)
}

func continuesIdentifier(r rune) bool {
	return startsIdentifier(r) || unicode.In(r, unicode.Nd, unicode.Mc, unicode.Mn, unicode.Cf) || unicode.IsControl(r) && !isWhitespace(r)
}

const (
	minRadix = 2
	maxRadix = 36
)

func digit(r rune, radix int32) int32 {
	n := int32(maxRadix)
	if lower := r | 0x20; 'a' <= lower && lower <= 'z' {
		n = lower - 'a' + 10
	}
	for _, digits := range unicode.Nd.R16 { // each script has its ten in a row
		if rune(digits.Lo) <= r && r <= rune(digits.Hi) {
			n = (r - rune(digits.Lo)) % 10
		}
	}
	if n >= radix || radix < minRadix || radix > maxRadix {
		return -1
	}
	return n
}

func forDigit(args []value.Value) value.Value {
	n, radix := args[0].Int(), args[1].Int()
	if n < 0 || n >= radix || radix < minRadix || radix > maxRadix {
		return value.Char(0)
	}
	return value.Char(uint16("0123456789abcdefghijklmnopqrstuvwxyz"[n]))
}
