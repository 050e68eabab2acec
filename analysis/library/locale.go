package library

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"

	"neojoin/analysis/library/internal/format"
	"neojoin/analysis/value"
)

// A locale is what a language changes in letter case and formats.
type locale struct {
	language language.Tag
	symbols  format.Symbols
}

var (
	rootLocale    locale
	decimalComma  = format.Symbols{Separators: strings.NewReplacer(".", ",", ",", "."), ForeignNames: true}
	decimalPoint  = format.Symbols{ForeignNames: true}
	localeSymbols = map[string]format.Symbols{
		"de": decimalComma, "de_DE": decimalComma, "it": decimalComma, "it_IT": decimalComma, "tr": decimalComma, "tr_TR": decimalComma,
		"fr": frenchSymbols, "fr_FR": frenchSymbols, "en_GB": decimalPoint, "en_CA": decimalPoint,
		"ja": decimalPoint, "ja_JP": decimalPoint, "ko": decimalPoint, "ko_KR": decimalPoint, "zh": decimalPoint, "zh_CN": decimalPoint,
		"": {}, "en": {}, "en_US": {},
	}
	frenchSymbols = format.Symbols{Separators: strings.NewReplacer(".", ",", ",", "\u202f"), ForeignNames: true}
)

// localeOf takes a value, which is the text that Java prints for the locale.
func localeOf(v value.Value) locale {
	l := locale{symbols: localeSymbols[v.Text()]}
	if strings.HasPrefix(v.Text(), "tr") { // the only one of ours with letter cases of its own
		l.language = language.Turkish
	}
	return l
}

func (l locale) toUpper(s string) string {
	if l.language.IsRoot() && isASCII(s) {
		return strings.ToUpper(s)
	}
	return cases.Upper(l.language).String(s) // ß becomes SS
}

func (l locale) toLower(s string) string {
	if l.language.IsRoot() && isASCII(s) {
		return strings.ToLower(s)
	}
	return cases.Lower(l.language).String(s)
}

func defineLocales(b *builder) {
	const constants = "ROOT= ENGLISH=en US=en_US UK=en_GB CANADA=en_CA GERMAN=de GERMANY=de_DE FRENCH=fr FRANCE=fr_FR ITALIAN=it ITALY=it_IT " +
		"JAPANESE=ja JAPAN=ja_JP KOREAN=ko KOREA=ko_KR CHINESE=zh CHINA=zh_CN"
	for constant := range strings.FieldsSeq(constants) {
		name, text, _ := strings.Cut(constant, "=")
		b.constant("static Locale."+name+": Locale", "A language, for letter case and the separators in numbers.", opaque(text))
	}
	const namedDoc = "The locale of one of the constants, or Turkish."
	b.def("static Locale.forLanguageTag(tag: String): Locale", namedDoc,
		func(_ *Env, a []value.Value) (value.Value, error) {
			code, country, _ := strings.Cut(a[0].Text(), "-")
			return namedLocale(code, country)
		})
	for _, name := range []string{"static Locale.of", "new Locale"} {
		b.def(name+"(language: String): Locale", namedDoc, func(_ *Env, a []value.Value) (value.Value, error) { return namedLocale(a[0].Text(), "") })
		b.def(name+"(language: String, country: String): Locale", namedDoc,
			func(_ *Env, a []value.Value) (value.Value, error) { return namedLocale(a[0].Text(), a[1].Text()) })
	}
	b.pure("String.toUpperCase(locale: Locale): String", "In upper case, by the rules of a language.",
		func(a []value.Value) value.Value { return value.String(localeOf(a[1]).toUpper(a[0].Text())) })
	b.pure("String.toLowerCase(locale: Locale): String", "In lower case, by the rules of a language.",
		func(a []value.Value) value.Value { return value.String(localeOf(a[1]).toLower(a[0].Text())) })
}

func namedLocale(code, country string) (value.Value, error) {
	text := strings.TrimSuffix(strings.ToLower(code)+"_"+strings.ToUpper(country), "_")
	if _, known := localeSymbols[text]; !known {
		names := slices.Sorted(maps.Keys(localeSymbols))[1:]
		return value.Null, unsupportedError(fmt.Sprintf("the locale %.20q is unsupported; there are %s", text, strings.Join(names, ", ")))
	}
	return opaque(text), nil
}
