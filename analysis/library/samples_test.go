package library

import (
	"hash/fnv"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"

	"neojoin/analysis/types"
)

func prefixed(prefix, words string) []string {
	list := strings.Fields(words)
	for i := range list {
		list[i] = prefix + list[i]
	}
	return list
}

func quoted(texts ...string) []string {
	for i := range texts {
		texts[i] = `"` + texts[i] + `"`
	}
	return texts
}

var (
	smallInts = strings.Fields("-1 0 0 1 1 2 2 3 5")
	texts     = quoted("", "a", "b", "ab", "AB", "abcab", "abcab", " a b~0009~000a", "~2003x~00a0", "stra~00dfe", "~039f~0394~039f~03a3",
		"~0130~00e9a", "a~d83d~de00b", "~d83d~de00", "~ff5e", "~d83d", "~de00", "TRUE")
	numerals = quoted("0", "7", "+12", "-128", "128", "010", "ff", "2147483648", "-9223372036854775808", "", " 1", "1.5", "1e3", "1_0",
		".5f", "2.D", "1e400", "-Infinity", "NaN", "inf", "0x1p3", "0x10", "1e", "3.4028235677973366e38")
	scalars = map[string][]string{
		"boolean":      {"true", "false"},
		"byte":         prefixed("b:", "0 1 -1 127 -128"),
		"short":        prefixed("s:", "0 1 -300 32767 -32768"),
		"char":         prefixed("c:", "0 9 31 32 36 48 57 65 95 97 98 122 133 160 170 223 233 452 453 1635 8195 8232 55357 56832"),
		"int":          strings.Fields("0 1 -1 2 7 -7 65 97 255 128512 46341 16777217 2147483647 -2147483648"),
		"long":         prefixed("l:", "0 1 -1 3 -7 4294967296 9007199254740993 9223372036854775807 -9223372036854775808"),
		"float":        prefixed("f:", "0.0 -0.0 0.1 0.5 -2.5 0.49999997 8388609 1.0E7 1.0E-4 3.0E10 1.4E-45 3.4028235E38 NaN Infinity -Infinity"),
		"double":       prefixed("d:", "0.0 -0.0 1.0 -1.0 0.1 0.5 -2.5 3.0 10.0 1000.0 0.001 9.999E-4 0.49999999999999994 3.141592653589793 1.0E7 2.0E23 1.0E-5 4.9E-324 1.7976931348623157E308 NaN Infinity -Infinity"),
		"BigInteger":   prefixed("bi:", "0 1 -1 7 -12 128 4294967296 -9223372036854775809 123456789012345678901234567890"),
		"BigDecimal":   prefixed("bd:", "0 0.00 1 1.0 3 -2.5 0.125 12.345 -0.055 1E+3 1200 1E-7 0.000001 99999999999999999999999999999999999.5"),
		"Date":         prefixed("date:", "0 -1 1700000000123 951782400000"),
		"RoundingMode": prefixed("enum:", "UP DOWN CEILING FLOOR HALF_UP HALF_DOWN HALF_EVEN UNNECESSARY"),
		"Instant":      prefixed("o:", "1970-01-01T00:00:00Z 1969-12-31T23:59:59.999Z 2023-11-14T22:13:20.120Z"),
		"Locale":       prefixed("o:", "en_US en_GB de de_DE fr_FR it ja_JP ko zh_CN tr"),
		"MathContext":  prefixed("o:precision=", "0~roundingMode=UP 1~roundingMode=HALF_UP 2~roundingMode=FLOOR 3~roundingMode=UNNECESSARY 7~roundingMode=HALF_EVEN"),
		"String":       texts,
		"IntegerRange": {"(range 1 7)", "(range 3 -3)", "(range 2 2)"},
	}
)

// A sampler draws the arguments of one call.
type sampler struct {
	*rand.Rand
	f        *Func
	elements []string // what a type variable stands for
}

// sampleCalls returns up to n distinct lists of arguments, the same on every run.
func sampleCalls(f *Func, n int) []string {
	seed := fnv.New64()
	seed.Write([]byte(f.String()))
	s := sampler{Rand: rand.New(rand.NewPCG(seed.Sum64(), 0)), f: f}
	if s.takes("regex") || s.takes("format") {
		n *= 20
	}
	var calls []string
	for tries := 0; len(calls) < n && tries < 3*n; tries++ {
		if call := s.call(); !slices.Contains(calls, call) {
			calls = append(calls, call)
		}
	}
	return calls
}

func (s *sampler) takes(name string) bool {
	return slices.ContainsFunc(s.f.Params, func(p Param) bool { return p.Name == name })
}

func (s *sampler) pick(from ...string) string { return from[s.IntN(len(from))] }

func (s *sampler) call() string {
	s.elements = scalars[s.pick("int", "String", "String", "double", "char", "Date", "long", "boolean", "byte", "BigInteger")]
	if s.f.Form == Operator && s.f.Section == "Ordering" {
		s.elements = scalars[s.pick("String", "Date", "BigDecimal")] // primitives have operators of their own
	}
	s.elements = s.elements[s.IntN(len(s.elements)-1):]
	s.elements = s.elements[:min(4, len(s.elements))]
	if s.takes("format") && s.takes("locale") {
		return s.value(types.Locale) + " " + s.formatCall()
	} else if s.takes("format") || s.f.Name == "formatted" {
		return s.formatCall()
	}
	var args []string
	if s.f.Owner == "Map" && len(s.f.Params) > 6 { // so many keys would nearly always repeat
		return strings.Join(scalars["char"][:len(s.f.Params)], " ")
	}
	for i, p := range s.f.Params {
		count := 1
		if s.f.Variadic && i == len(s.f.Params)-1 {
			count = s.IntN(4)
		}
		for range count {
			args = append(args, s.argument(p))
		}
	}
	return strings.Join(args, " ")
}

func (s *sampler) argument(p Param) string {
	switch {
	case p.nullable && s.IntN(6) == 0:
		return "null"
	case p.Name == "regex":
		return s.regex()
	case p.Name == "replacement":
		return s.pick(quoted("-", "-", "<$0>", "<$0>", "<$0>", "", "[$1]", "$12", "${n}", `\$\\`, "$")...)
	case s.takes("regex") && p.Type == types.String:
		return s.pick(subjects...)
	case p.Name == "s" && s.f.Owner != "Boolean":
		return s.pick(numerals...)
	case p.Name == "tag" || p.Name == "language" || p.Name == "country":
		return s.pick(map[string][]string{"tag": quoted("de-DE", "tr", "en-us"), "language": quoted("de", "tr", "EN"), "country": quoted("DE", "us", "TR")}[p.Name]...)
	case types.IsArray(p.Type):
		return s.pick("(chars)", "(chars c:97 c:98 c:99)", "(chars c:55357 c:56832)")
	case p.Name == "n" && p.Type == types.Long:
		return s.pick("l:0", "l:1", "l:-1500", "l:86400")
	case p.Type == types.Int && (s.f.Form == Constructor || s.takes("characters")) && p.Name != "radix":
		return s.pick(smallInts...)
	case p.Name == "radix":
		return s.pick("1", "2", "10", "16", "16", "36")
	case p.Type == types.Int && (s.f.Form == Method && !strings.HasPrefix(s.f.Name, "bitwise") || s.f.Form == Operator || p.Name == "scale" || p.Name == "digit") && p.Name != "character":
		return s.pick(smallInts...)
	}
	return s.value(p.Type)
}

func (s *sampler) value(t types.Type) string {
	switch t := t.(type) {
	case *types.Var:
		return s.pick(s.elements...)
	case *types.Generic:
		return s.composite(t)
	case *types.Func:
		return "fn:" + s.lambda(t)
	}
	switch {
	case t == types.Number:
		return s.pick(scalars[s.pick("short", "int", "long", "float", "double", "BigInteger", "BigDecimal")]...)
	case t == types.Object && s.IntN(3) == 0:
		v := variables["T"]
		return s.pick(s.value(types.Number), s.value(types.ListOf(v)), s.value(types.Set.Of(v)), s.value(types.Map.Of(v, v)), s.value(types.Pair.Of(v, v)))
	case t == types.Object:
		return s.pick(s.elements...)
	}
	return s.pick(scalars[types.Unbox(t).String()]...)
}

func (s *sampler) composite(t *types.Generic) string {
	head, elem := "list", t.Args[0]
	switch {
	case t.Shape == types.Pair:
		return "(pair " + s.value(t.Args[0]) + " " + s.value(t.Args[1]) + ")"
	case t.Shape == types.Map:
		head, elem = "map", types.Pair.Of(t.Args...)
	case t.Shape == types.Set || t.Shape != types.List && s.f.Name != "get" && s.IntN(5) == 0:
		head = "set"
	}
	for range s.IntN(6) {
		if elem == variables["T"] && s.IntN(10) == 0 {
			head += " null"
		} else {
			head += " " + s.value(elem)
		}
	}
	return "(" + head + ")"
}

func (s *sampler) lambda(t *types.Func) string {
	switch binary := len(t.Params) == 2; {
	case binary && t.Result == types.Boolean:
		return "shorter"
	case binary && t.Result == types.Int:
		return "byLength"
	case binary:
		return "glue"
	case t.Result == types.Boolean:
		return "short"
	case t.Result == types.String:
		return "text"
	case types.Elem(t.Result) != nil:
		return "twice"
	}
	return s.pick("length", "self")
}

var (
	subjects = quoted("", "a", "ab", "aab", "Ab1", "a,b,,", ",a, b", "a b~000a", "a~000ab~000a", "ab~000d~000a", "a.b-c]", "~00e9~00c9k~212a", "a~000bb~0085", "x12y345")
	atoms    = strings.Fields(`a a b b A , . . \. \d \D \w \W \s \S \h \v \R [ab] [^a] [a-c&&[^b]] [^a[b]] []a] [\w-] [a-] \p{L} \p{Lu} \P{Alpha} \p{Punct}
		\p{IsLatin} \pL \x61 \x{62} \u00e9 \0141 \t \cJ \Q.b\E (a) (a|b) (?<n>\w) (?:ab) (a)|(b) ] } k (?i:a)
		(?=a) (?!b) (?<=a) (?<!,) (?>a|ab) (a)\1 (\w)(?=(.))\2 (?<n>.)\k<n> (?:a*+) (?:(ab)?+) (?:(?=.)$)`)
	misspelt = strings.Fields(`( ) [ * {1 a{2,1} \ \y [b-a] (?z) (?<1>a) \x6 \08`)
)

func (s *sampler) regex() string {
	text := s.pick("", "", "", "", "", "(?i)", "(?iu)", "(?s)", "(?m)", "(?x) ") + s.pick("", "", "", "", "^", `\b`, `\A`)
	for range s.IntN(3) {
		text += s.pick(atoms...) + s.pick("", "", "", "*", "*", "+", "+", "?", "*?", "{2}", "{1,2}")
	}
	if s.IntN(20) == 0 {
		return `"` + text + s.pick("a", "b") + s.pick(misspelt...) + `"`
	}
	return `"` + text + s.pick("", "", "", "", "$", "$", `\Z`, `\z`, `\B`, "|b") + `"`
}

func (s *sampler) formatCall() string {
	conversions := map[string]string{
		"s S b": "String String int double char boolean BigDecimal Date", "c C": "char int",
		"d d x X o": "int long byte short BigInteger int long double",
		"f f e E g": "double double double float BigDecimal BigDecimal",
	}
	verbs := s.pick("s S b", "c C", "d d x X o", "d d x X o", "f f e E g", "f f e E g", "f f e E g", "t")
	if verbs == "t" {
		return `"%t` + s.pick(strings.Split("HIklMSLNpzZsQBbhAaCYyjmdeRTrDFcq", "")...) + `" ` + s.value(types.Date)
	}
	specifier := "%" + s.pick("", "", "", "1$") + s.pick("", "", "", "", "-", "0", "+", ",", "(", "#", " ", ",0", "(0") + s.pick("", "3", "12", "12")
	if strings.Contains("sf", verbs[:1]) && s.IntN(3) > 0 {
		specifier += "." + strconv.Itoa(s.IntN(4))
	}
	specifier += s.pick(strings.Fields(verbs)...) + s.pick("", "", "", "|", "|", "%%", "%n", " %<s", " %s", "%")
	argument := s.pick(scalars[s.pick(strings.Fields(conversions[verbs])...)]...)
	if s.IntN(25) == 0 {
		argument = "null"
	}
	return `"` + specifier + `" ` + argument
}
