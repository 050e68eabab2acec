package library

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"neojoin/analysis/types"
	"neojoin/analysis/value"
)

// Tests spell values in a notation that testdata/Oracle.java reads and writes too: null, true, 1,
// l:1 and the other prefixes below, "a~000ab" with UTF-16 code units in hexadecimal, fn:self,
// o:en_US for what is carried as its text, (chars c:97) for an array,
// and (list 1 2), (set 1), (pair 1 2), (map (pair 1 2)) and (range 1 2).

var prefixes = map[value.Kind]string{
	value.KindByte: "b:", value.KindShort: "s:", value.KindChar: "c:", value.KindLong: "l:",
	value.KindFloat: "f:", value.KindDouble: "d:", value.KindBigInteger: "bi:", value.KindBigDecimal: "bd:",
	value.KindDate: "date:", value.KindEnum: "enum:", value.KindOpaque: "o:",
}

func textLength(v value.Value) int { return value.Length(v.String()) }

var lambdas = map[string]func(a []value.Value) value.Value{
	"short":    func(a []value.Value) value.Value { return value.Bool(textLength(a[0]) < 2) },
	"length":   func(a []value.Value) value.Value { return intOf(textLength(a[0])) },
	"self":     first,
	"text":     func(a []value.Value) value.Value { return value.String("<" + a[0].String() + ">") },
	"twice":    func(a []value.Value) value.Value { return value.List([]value.Value{a[0], a[0]}) },
	"shorter":  func(a []value.Value) value.Value { return value.Bool(textLength(a[0]) < textLength(a[1])) },
	"byLength": func(a []value.Value) value.Value { return intOf(textLength(a[0]) - textLength(a[1])) },
	"glue":     func(a []value.Value) value.Value { return value.String(a[0].String() + "/" + a[1].String()) },

	// Java has no need of these.
	"never": func([]value.Value) value.Value { return value.Bool(false) },
	"nest":  func(a []value.Value) value.Value { return value.List([]value.Value{a[0]}) },
	"huge":  func([]value.Value) value.Value { return value.String(strings.Repeat("x", 1<<16)) },
}

var (
	tokenPattern = regexp.MustCompile(`"[^"]*"|[()]|[^ ()]+`)
	unitPattern  = regexp.MustCompile(`~....`)
)

// readValues panics on a mistake in the notation.
func readValues(text string) []value.Value {
	values, _ := readSequence(tokenPattern.FindAllString(text, -1))
	return values
}

func readSequence(tokens []string) (values []value.Value, rest []string) {
	for len(tokens) > 0 && tokens[0] != ")" {
		if tokens[0] == "(" {
			parts, rest := readSequence(tokens[2:])
			values, tokens = append(values, compose(tokens[1], parts)), rest[1:]
		} else {
			values, tokens = append(values, readAtom(tokens[0])), tokens[1:]
		}
	}
	return values, tokens
}

func compose(head string, parts []value.Value) value.Value {
	switch head {
	case "set":
		return value.Set(parts)
	case "pair":
		return value.Pair(parts[0], parts[1])
	case "map":
		return MapOf(parts)
	case "range":
		return must(Operators("..")[0].Bind(types.Range)(new(Env), parts))
	}
	return value.List(parts)
}

func readAtom(token string) value.Value {
	prefix, text, _ := strings.Cut(token, ":")
	switch {
	case token[0] == '"':
		return value.Joined(unitPattern.ReplaceAllStringFunc(token[1:len(token)-1], func(unit string) string {
			return value.FromUnits([]uint16{uint16(must(strconv.ParseUint(unit[1:], 16, 16)))})
		}))
	case token == "null":
		return value.Null
	case token == "true" || token == "false":
		return value.Bool(token == "true")
	case prefix == "fn":
		return value.Func(&value.Function{Call: func(a []value.Value) (value.Value, error) { return lambdas[text](a), nil }})
	case prefix == "o":
		return opaque(strings.ReplaceAll(text, "~", " "))
	case prefix == "enum":
		return value.Enum(roundingMode.DataType.Literal(text))
	}
	for kind, p := range prefixes {
		if p == prefix+":" && (kind == value.KindChar || kind == value.KindDate) {
			return value.FromBits(kind, must(value.Parse(value.KindLong, text)).Bits())
		} else if p == prefix+":" {
			return must(value.Parse(kind, text))
		}
	}
	return must(value.Parse(value.KindInt, token))
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func show(v value.Value) string {
	switch kind := v.Kind(); kind {
	case value.KindString:
		return showString(v.Text())
	case value.KindOpaque:
		return "o:" + strings.ReplaceAll(v.Text(), " ", "~")
	case value.KindChar, value.KindDate:
		return prefixes[kind] + strconv.FormatInt(v.Long(), 10)
	case value.KindPair:
		key, x := v.Pair()
		return "(pair " + show(key) + " " + show(x) + ")"
	case value.KindList, value.KindRange, value.KindBytes:
		return showElements("list", v)
	case value.KindSet, value.KindMap:
		return showElements(strings.ToLower(kind.String()), v)
	}
	return prefixes[v.Kind()] + v.String()
}

func showString(s string) string {
	var text []byte
	for _, unit := range value.Units(s) {
		if unit < ' ' || unit >= '~' || unit == '"' {
			text = fmt.Appendf(text, "~%04x", unit)
		} else {
			text = append(text, byte(unit))
		}
	}
	return `"` + string(text) + `"`
}

func showElements(head string, v value.Value) string {
	for x := range v.All() {
		head += " " + show(x)
	}
	return "(" + head + ")"
}
