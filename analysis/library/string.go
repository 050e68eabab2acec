package library

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"

	"neojoin/analysis/value"
)

func defineStrings(b *builder) {
	b.section = "Strings"
	const plusDoc = "Both values as one text."
	b.def("operator +(x: String?, y: Object): String", plusDoc, concatenateText)
	b.def("operator +(x: Object, y: String?): String", plusDoc, concatenateText)
	b.def("String.concat(other: String): String", plusDoc, concatenateText)
	b.pure("String.length(): int", "The number of UTF-16 code units, which all indexes count.",
		func(a []value.Value) value.Value { return intOf(value.Length(a[0].Text())) })
	noText := func(a []value.Value) bool { return a[0].Text() == "" }
	b.test("String.isEmpty(): boolean", "Whether its length is 0.", noText)
	b.test("String?.isNullOrEmpty(): boolean", "Whether it is null or empty.", noText)
	b.test("String.isBlank(): boolean", "Whether it holds nothing but white space.",
		func(a []value.Value) bool { return strings.TrimFunc(a[0].Text(), isWhitespace) == "" })
	b.test("String.contentEquals(other: String): boolean", "Whether both have the same characters.",
		func(a []value.Value) bool { return value.Equal(a[0], a[1]) })
	b.test("String.equalsIgnoreCase(other: String?): boolean", "Whether both differ at most in case.",
		func(a []value.Value) bool {
			return !a[1].IsNull() && compareIgnoringCase(a[0].Text(), a[1].Text()) == 0
		})
	b.pure("String.compareToIgnoreCase(other: String): int", "Like compareTo, whatever the case.",
		func(a []value.Value) value.Value { return intOf(compareIgnoringCase(a[0].Text(), a[1].Text())) })
	defineSearches(b)
	defineStringParts(b)
	defineStringChanges(b)
	definePatterns(b)
}

func defineStringParts(b *builder) {
	b.def("String.charAt(index: int): char", "The code unit at index.", charAt)
	b.def("String.codePointAt(index: int): int", "The character that starts at index.", codePointAt)
	b.def("String.codePointBefore(index: int): int", "The character that ends at index.", codePointBefore)
	b.def("String.codePointCount(from: int, to: int): int", "The number of characters between two indexes.",
		func(env *Env, a []value.Value) (value.Value, error) {
			part, err := substring(env, a)
			return intOf(len(codePoints(part.Text()))), err
		})
	const partDoc = "The part from index from up to, but without, to or the end."
	b.def("String.substring(from: int): String", partDoc, substring)
	b.def("String.substring(from: int, to: int): String", partDoc, substring)
	b.def("String.subSequence(from: int, to: int): String", partDoc, substring)
	b.def("String.toCharArray(): char[]", "The code units.", toCharArray)
	b.pure("String.getBytes(): byte[]", "The text in UTF-8.", func(a []value.Value) value.Value {
		return value.Bytes(strings.ToValidUTF8(a[0].Text(), "?"))
	})
}

func defineStringChanges(b *builder) {
	change := func(signature, doc string, f func(string) string) {
		b.pure(signature, doc, func(a []value.Value) value.Value {
			if a[0].IsNull() {
				return value.Null
			}
			return value.String(f(a[0].Text()))
		})
	}
	change("String.toUpperCase(): String", "In upper case, by the rules of no particular language.", rootLocale.toUpper)
	change("String.toLowerCase(): String", "In lower case, by the rules of no particular language.", rootLocale.toLower)
	change("String?.toFirstUpper(): String", "With the first letter in upper case. Null stays null.", func(s string) string { return changeFirst(s, rootLocale.toUpper) })
	change("String?.toFirstLower(): String", "With the first letter in lower case. Null stays null.", func(s string) string { return changeFirst(s, rootLocale.toLower) })
	change("String.trim(): String", "Without spaces and control characters at either end.",
		func(s string) string { return strings.TrimFunc(s, func(r rune) bool { return r <= ' ' }) })
	change("String.strip(): String", "Without white space at either end.", func(s string) string { return strings.TrimFunc(s, isWhitespace) })
	change("String.stripLeading(): String", "Without white space at the start.", func(s string) string { return strings.TrimLeftFunc(s, isWhitespace) })
	change("String.stripTrailing(): String", "Without white space at the end.", func(s string) string { return strings.TrimRightFunc(s, isWhitespace) })
	change("String.intern(): String", "The string itself.", func(s string) string { return s })
	b.def("String.repeat(count: int): String", "The string count times over.", repeat)
	b.def("String.indent(n: int): String", "Each line with n more blanks before it, or fewer for a negative n, and a line feed after it.", indent)
	b.def("String.transform(f: (String) => R): R", "What f makes of the string.",
		func(env *Env, a []value.Value) (value.Value, error) { return env.call(a[1], a[0]) })
	const replaceDoc = "With new in place of each occurrence of old."
	b.def("String.replace(old: String, new: String): String", replaceDoc, replace)
	b.def("String.replace(old: char, new: char): String", replaceDoc, replace)
	for _, name := range []string{"static String.valueOf", "static String.copyValueOf", "new String"} {
		const doc = "The text of what toCharArray gave, or of count characters of it."
		b.def(name+"(characters: char[]): String", doc, fromCharacters)
		b.def(name+"(characters: char[], offset: int, count: int): String", doc, fromCharacters)
	}
	b.pure("new String(s: String): String", "The string itself.", first)
	b.def("static String.valueOf(x: Object): String", `The value as text; "null" for null.`, toText)
	const joinDoc = "The parts with separator between them. Written `^join`."
	b.def("static String.join(separator: String, parts: Iterable<String>): String", joinDoc,
		func(env *Env, a []value.Value) (value.Value, error) { return join(env, a[1:], "", a[0].Text(), "") })
	b.def("static String.join(separator: String, parts: String...): String", joinDoc,
		func(env *Env, a []value.Value) (value.Value, error) {
			return join(env, []value.Value{value.List(a[1:])}, "", a[0].Text(), "")
		})
}

func concatenateText(env *Env, args []value.Value) (value.Value, error) {
	x, y := env.text(args[0]), env.text(args[1])
	if err := env.reserveText(len(x) + len(y)); err != nil {
		return value.Null, err
	}
	return value.Joined(x + y), nil
}

func isASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}

func codePoints(s string) []rune {
	var runes []rune
	for s != "" {
		r, size := value.DecodeRune(s)
		runes, s = append(runes, r), s[size:]
	}
	return runes
}

func compareIgnoringCase(a, b string) int {
	isWide := func(r rune) bool { return r > unicode.MaxLatin1 }
	if strings.ContainsFunc(a, isWide) != strings.ContainsFunc(b, isWide) {
		a, b = separateUnits(a), separateUnits(b) // Java then compares unit by unit
	}
	for a != "" && b != "" {
		x, xSize := value.DecodeRune(a)
		y, ySize := value.DecodeRune(b)
		if x, y = unicode.ToLower(unicode.ToUpper(x)), unicode.ToLower(unicode.ToUpper(y)); x != y {
			return int(x - y)
		}
		a, b = a[xSize:], b[ySize:]
	}
	return value.Length(a) - value.Length(b)
}

// cut returns the code units of s between two valid indexes.
func cut(s string, from, to int) string {
	if isASCII(s[:to]) {
		return s[from:to]
	}
	return value.FromUnits(value.Units(s)[from:to])
}

func substring(_ *Env, args []value.Value) (value.Value, error) {
	s := args[0].Text()
	length := value.Length(s)
	from, to := int(args[1].Int()), length
	if len(args) > 2 {
		to = int(args[2].Int())
	}
	if err := checkSpan(from, to, length); err != nil {
		return value.Null, err
	}
	return value.String(cut(s, from, to)), nil
}

func charAt(_ *Env, args []value.Value) (value.Value, error) {
	s, i := args[0].Text(), int(args[1].Int())
	if 0 <= i && i < len(s) && isASCII(s[:i+1]) {
		return value.Char(uint16(s[i])), nil
	}
	units := value.Units(s)
	if err := checkIndex(i, len(units)); err != nil {
		return value.Null, err
	}
	return value.Char(units[i]), nil
}

func codePointAt(_ *Env, args []value.Value) (value.Value, error) {
	units, i := value.Units(args[0].Text()), int(args[1].Int())
	if err := checkIndex(i, len(units)); err != nil {
		return value.Null, err
	}
	r, _ := value.DecodeRune(value.FromUnits(units[i:min(i+2, len(units))]))
	return value.Int(r), nil
}

func toCharArray(env *Env, args []value.Value) (value.Value, error) {
	c := collector{env: env}
	if err := c.grow(value.Length(args[0].Text())); err != nil {
		return value.Null, err
	}
	for _, unit := range value.Units(args[0].Text()) {
		c.elems = append(c.elems, value.Char(unit))
	}
	return c.list(nil)
}

func fromCharacters(env *Env, args []value.Value) (value.Value, error) {
	characters := args[0]
	if len(args) > 1 {
		from, to := int(args[1].Int()), int(args[1].Long()+args[2].Long())
		if err := checkSpan(from, to, characters.Len()); err != nil {
			return value.Null, err
		}
		characters = characters.Slice(from, to)
	}
	return join(env, []value.Value{characters}, "", "", "")
}

func codePointBefore(_ *Env, args []value.Value) (value.Value, error) {
	units, end := value.Units(args[0].Text()), int(args[1].Int())
	if err := checkIndex(end-1, len(units)); err != nil {
		return value.Null, err
	}
	last := codePoints(value.FromUnits(units[max(0, end-2):end]))
	return value.Int(last[len(last)-1]), nil
}

func indent(env *Env, args []value.Value) (value.Value, error) {
	n, out := int(args[1].Int()), textBuilder{env: env}
	if err := env.reserveText(n); err != nil {
		return value.Null, err
	}
	for line := range strings.Lines(strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(args[0].Text())) {
		line = strings.TrimSuffix(line, "\n")
		for range min(-n, utf8.RuneCountInString(line)-utf8.RuneCountInString(strings.TrimLeftFunc(line, isWhitespace))) {
			_, size := utf8.DecodeRuneInString(line)
			line = line[size:]
		}
		if err := out.write(strings.Repeat(" ", max(0, n)) + line + "\n"); err != nil {
			return value.Null, err
		}
	}
	return out.value(nil)
}

// changeFirst changes the first code unit, and so no character that has two.
func changeFirst(s string, change func(string) string) string {
	r, size := value.DecodeRune(s)
	if utf16.RuneLen(r) != 1 {
		return s
	}
	return change(s[:size]) + s[size:]
}

func repeat(env *Env, args []value.Value) (value.Value, error) {
	s, count := args[0].Text(), int(args[1].Int())
	if count < 0 {
		return value.Null, fmt.Errorf("the count of repeat cannot be negative, but is %d", count)
	}
	if err := env.reserveText(len(s) * count); err != nil {
		return value.Null, err
	}
	return value.Joined(strings.Repeat(s, count)), nil
}

func replace(env *Env, args []value.Value) (value.Value, error) {
	s, old, replacement := args[0].Text(), args[1].String(), args[2].String()
	if !utf8.ValidString(old) {
		s, old = separateUnits(s), separateUnits(old)
	}
	if err := env.reserveText(len(s) + strings.Count(s, old)*(len(replacement)-len(old))); err != nil {
		return value.Null, err
	}
	if old != "" {
		return value.Joined(strings.ReplaceAll(s, old, replacement)), nil
	}
	text := []byte(replacement)
	for _, unit := range value.Units(s) {
		text = append(value.AppendRune(text, rune(unit)), replacement...)
	}
	return value.Joined(string(text)), nil
}

// separateUnits spells each half of a surrogate pair on its own, which value.Joined undoes.
func separateUnits(s string) string {
	b := make([]byte, 0, len(s))
	for _, unit := range value.Units(s) {
		b = value.AppendRune(b, rune(unit))
	}
	return string(b)
}
