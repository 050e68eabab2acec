package syntax

import (
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"neojoin/grammar/ast"
	"neojoin/grammar/internal/parser"
	"neojoin/internal/source"
)

func (b *builder) literal(t *Token) *ast.Literal {
	literal := &ast.Literal{Range: ast.Range(t.Span), Value: t.Text}
	switch t.Kind {
	case parser.TRUE, parser.FALSE:
		literal.Kind = ast.Bool
	case parser.STRING:
		literal.Kind, literal.Value = ast.String, b.unquote(t)
	case parser.NUMBER:
		b.number(t, literal)
	}
	return literal
}

func (b *builder) number(t *Token, literal *ast.Literal) {
	text := strings.ToLower(strings.ReplaceAll(t.Text, "_", ""))
	var suffix string
	if text, literal.Hex = strings.CutPrefix(text, "0x"); literal.Hex {
		literal.Value, suffix, _ = strings.Cut(text, "#")
	} else {
		literal.Value = strings.TrimRight(text, "bidlf")
		suffix = text[len(literal.Value):]
	}
	whole := literal.Hex || !strings.ContainsAny(literal.Value, ".e")
	switch {
	case literal.Value == "":
		b.log.errorf(t.Span, codeSyntax, `expected hexadecimal digits after "0x"`)
		literal.Kind, literal.Value = ast.Int, "0"
	case suffix == "f":
		literal.Kind = ast.Float
	case suffix == "bd":
		literal.Kind = ast.BigDecimal
	case suffix == "d" || !whole && suffix == "":
		literal.Kind = ast.Double
	case suffix == "bi" && !strings.ContainsAny(literal.Value, ".-"):
		literal.Kind = ast.BigInteger
	case !whole:
		b.log.errorf(t.Span, codeSyntax, "%s has the suffix of a whole number, so it cannot have a fraction or an exponent", describe(t))
		literal.Kind = ast.Double
	case suffix == "l":
		literal.Kind = ast.Long
	default:
		literal.Kind = ast.Int
	}
}

// unquote returns the value of a string, which may lack its closing quote.
func (b *builder) unquote(t *Token) string {
	quote, rest := t.Text[:1], t.Text[1:]
	if !strings.Contains(rest, `\`) {
		return strings.TrimSuffix(rest, quote)
	}
	var value strings.Builder
	for rest != "" && rest != quote {
		if rest[0] != '\\' {
			value.WriteByte(rest[0])
			rest = rest[1:]
			continue
		}
		r, size, complaint := unescape(rest)
		if start := t.End - len(rest); complaint != "" {
			b.log.errorf(source.Span{Start: start, End: start + size}, codeSyntax, "%s", complaint)
		}
		value.WriteRune(r)
		rest = rest[size:]
	}
	return value.String()
}

// unescape reads one of Java's escapes at the start of text.
func unescape(text string) (r rune, size int, complaint string) {
	const letters, meanings = `btnfrs"'\`, "\b\t\n\f\r \"'\\"
	letter, width := utf8.DecodeRuneInString(text[1:])
	switch i := strings.IndexRune(letters, letter); {
	case i >= 0:
		return rune(meanings[i]), 2, ""
	case letter == 'u':
		return unescapeUnicode(text)
	case '0' <= letter && letter <= '7':
		for size = 1; size < min(len(text), 4) && '0' <= text[size] && text[size] <= '7' && r < 0o40; size++ {
			r = r<<3 | rune(text[size]-'0')
		}
		return r, size, ""
	default:
		return letter, 1 + width, `this is no escape; a backslash itself is written \\, also in a regular expression`
	}
}

func unescapeUnicode(text string) (r rune, size int, complaint string) {
	const width = len(`\u0000`)
	unit := func(text string) (rune, bool) {
		if len(text) < width || !strings.HasPrefix(text, `\u`) {
			return 0, false
		}
		n, err := strconv.ParseUint(text[2:width], 16, 16)
		return rune(n), err == nil
	}
	first, ok := unit(text)
	if !ok {
		return utf8.RuneError, 2, `expected four hexadecimal digits after \u`
	}
	if !utf16.IsSurrogate(first) {
		return first, width, ""
	}
	second, _ := unit(text[width:])
	if r = utf16.DecodeRune(first, second); r == utf8.RuneError {
		return r, width, "this is half of a surrogate pair, which no text can hold alone; write both halves"
	}
	return r, 2 * width, ""
}
