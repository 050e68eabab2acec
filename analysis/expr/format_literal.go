package expr

import (
	"fmt"
	"math"
	"strings"
	"unicode"

	"neojoin/analysis/types"
	"neojoin/analysis/value"
)

// literal returns the text of a constant.
func literal(e *Const) string {
	v := e.Value
	if f := v.Double(); math.IsNaN(f) || math.IsInf(f, 0) {
		name := map[string]string{"NaN": "NaN", "Infinity": "POSITIVE_INFINITY", "-Infinity": "NEGATIVE_INFINITY"}[v.String()]
		return types.Box(e.Type()).String() + "." + name
	}
	switch v.Kind() {
	case value.KindString:
		return quote(v.Text(), '"')
	case value.KindChar:
		return quote(v.String(), '\'')
	case value.KindLong:
		return v.String() + "L"
	case value.KindFloat:
		return v.String() + "f"
	case value.KindBigInteger:
		return v.String() + "bi"
	case value.KindBigDecimal:
		return v.String() + "bd"
	case value.KindEnum:
		return e.Type().String() + "." + v.Enum().Name
	}
	return v.String()
}

// quote returns s between quotes, with Java's escapes for all that cannot be seen.
func quote(s string, mark rune) string {
	var b strings.Builder
	b.WriteRune(mark)
	for s != "" {
		r, size := value.DecodeRune(s)
		switch i := strings.IndexRune("\b\t\n\f\r", r); {
		case r == mark || r == '\\':
			b.WriteString(`\` + string(r))
		case i >= 0:
			b.WriteString(`\` + "btnfr"[i:i+1])
		case unicode.IsPrint(r):
			b.WriteRune(r)
		default:
			for _, unit := range value.Units(s[:size]) {
				fmt.Fprintf(&b, `\u%04x`, unit)
			}
		}
		s = s[size:]
	}
	b.WriteRune(mark)
	return b.String()
}
