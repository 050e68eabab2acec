package library

import (
	"math"
	"strings"
	"unicode"
	"unicode/utf8"

	"neojoin/analysis/value"
)

func defineSearches(b *builder) {
	b.test("String.contains(part: String): boolean", "Whether part occurs in it.", func(a []value.Value) bool { return indexIn(a[0].Text(), a[1].Text(), 0) >= 0 })
	const startsDoc = "Whether prefix stands at the start, or at offset."
	b.test("String.startsWith(prefix: String): boolean", startsDoc, func(a []value.Value) bool { return standsAt(a[0].Text(), a[1].Text(), 0) })
	b.test("String.startsWith(prefix: String, offset: int): boolean", startsDoc,
		func(a []value.Value) bool { return standsAt(a[0].Text(), a[1].Text(), int(a[2].Int())) })
	b.test("String.endsWith(suffix: String): boolean", "Whether suffix stands at the end.", func(a []value.Value) bool {
		s, suffix := a[0].Text(), a[1].Text()
		return strings.HasSuffix(s, suffix) || !utf8.ValidString(suffix) && standsAt(s, suffix, value.Length(s)-value.Length(suffix))
	})
	b.test("String.regionMatches(offset: int, other: String, otherOffset: int, length: int): boolean",
		"Whether two parts of that length are equal.", regionMatches)
	b.test("String.regionMatches(ignoreCase: boolean, offset: int, other: String, otherOffset: int, length: int): boolean",
		"Whether two parts of that length are equal.", regionMatchesInAnyCase)
	for _, params := range []string{"part: String", "part: String, from: int", "character: int", "character: int, from: int"} {
		b.pure("String.indexOf("+params+"): int", "The index of the first occurrence, not before from; -1 for none.", locate(indexIn, 0))
	}
	for _, params := range []string{"part: String", "part: String, from: int", "character: int", "character: int, from: int"} {
		b.pure("String.lastIndexOf("+params+"): int", "The index of the last occurrence, not after from; -1 for none.", locate(lastIndexIn, math.MaxInt32))
	}
}

func locate(find func(s, part string, from int) int, start int) func([]value.Value) value.Value {
	return func(args []value.Value) value.Value {
		part, from := args[1].Text(), start
		if args[1].Kind() == value.KindInt {
			if args[1].Int() < 0 || args[1].Int() > utf8.MaxRune {
				return intOf(-1)
			}
			part = string(value.AppendRune(nil, args[1].Int()))
		}
		if len(args) > 2 {
			from = int(args[2].Int())
		}
		return intOf(find(args[0].Text(), part, from))
	}
}

// aligned returns s and part such that each code unit takes width bytes, and a search finds only whole units.
func aligned(s, part string) (_, _ string, width int) {
	if isASCII(s) && isASCII(part) {
		return s, part, 1
	}
	widen := func(s string) string {
		b := make([]byte, 0, 3*len(s))
		for _, unit := range value.Units(s) {
			b = append(b, 0x80|byte(unit>>14), byte(unit>>7)&0x7F, byte(unit)&0x7F)
		}
		return string(b)
	}
	return widen(s), widen(part), 3
}

func indexIn(s, part string, from int) int {
	if from <= 0 && utf8.ValidString(part) {
		if i := strings.Index(s, part); i >= 0 {
			return value.Length(s[:i])
		}
		return -1
	}
	s, part, width := aligned(s, part)
	start := min(max(from, 0)*width, len(s))
	if i := strings.Index(s[start:], part); i >= 0 {
		return (start + i) / width
	}
	return -1
}

func lastIndexIn(s, part string, from int) int {
	s, part, width := aligned(s, part)
	if from >= 0 {
		if i := strings.LastIndex(s[:min(from*width+len(part), len(s))], part); i >= 0 {
			return i / width
		}
	}
	return -1
}

func standsAt(s, part string, offset int) bool {
	if offset == 0 && utf8.ValidString(part) {
		return strings.HasPrefix(s, part)
	}
	s, part, width := aligned(s, part)
	return 0 <= offset && offset*width <= len(s) && strings.HasPrefix(s[offset*width:], part)
}

func regionMatches(args []value.Value) bool {
	s, offset, other, from, length := args[0].Text(), int(args[1].Int()), args[2].Text(), int(args[3].Int()), int(args[4].Int())
	if min(offset, from) < 0 || offset+length > value.Length(s) || from+length > value.Length(other) {
		return false
	}
	return length <= 0 || cut(s, offset, offset+length) == cut(other, from, from+length)
}

func regionMatchesInAnyCase(args []value.Value) bool {
	fold := func(v value.Value) value.Value {
		if !args[1].Bool() {
			return v
		}
		var folded []byte
		for _, r := range codePoints(v.Text()) {
			folded = value.AppendRune(folded, unicode.ToLower(unicode.ToUpper(r)))
		}
		return value.String(string(folded))
	}
	return regionMatches([]value.Value{fold(args[0]), args[2], fold(args[3]), args[4], args[5]})
}
