package writeback

import (
	"errors"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode/utf16"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
)

// These types of XML Schema are carried as text, so nothing else checks their form.
var (
	calendarPattern = regexp.MustCompile(`^(-?\d{4,}(-\d\d){0,2}|--(\d\d|-\d\d|\d\d-\d\d)|(-?\d{4,}-\d\d-\d\dT)?\d\d:\d\d:\d\d(\.\d+)?)(Z|[+-]\d\d:\d\d)?$`)
	idPattern       = regexp.MustCompile(`^[\pL_][\pL\pN\pM_.-]*$`)
)

// attributeValue reads a value as "view --format json" writes it.
func attributeValue(t *ecore.DataType, n *node) (value.Value, error) {
	kind, isString, isBool := value.KindOf(t), n.kind == '"', n.kind == 't' || n.kind == 'f'
	isNumber := kind.IsNumeric() && kind != value.KindChar
	switch {
	case t == ecore.EJavaObject && isString:
		return value.String(n.text), nil
	case kind == value.KindBool && !isBool:
		return value.Null, errors.New("expected true or false")
	case isNumber && n.kind != '0' && (!kind.IsFloating() || !slices.Contains([]string{"NaN", "Infinity", "-Infinity"}, n.text)):
		return value.Null, errors.New("expected a number")
	case isNumber:
		v, err := value.Parse(kind, n.text)
		if err == nil && n.kind == '0' && math.IsInf(v.Double(), 0) {
			err = errors.New("it is too large")
		}
		return v, err
	case kind != value.KindBool && !isString:
		return value.Null, errors.New("expected a string")
	case value.IsCalendar(t) && !calendarPattern.MatchString(n.text):
		return value.Null, errors.New("expected a date or time as in 2026-12-24T18:30:00Z")
	case t.Name == "ID" && !idPattern.MatchString(n.text):
		return value.Null, errors.New("an ID of XML starts with a letter or _, and has no spaces or colons")
	case kind == value.KindChar:
		if units := utf16.Encode([]rune(n.text)); len(units) == 1 {
			return value.Char(units[0]), nil
		}
		return value.Null, errors.New("expected one character")
	case kind == value.KindString:
		return value.String(n.text), nil
	case kind == value.KindEnum && t.Literal(n.text) != nil && !slices.ContainsFunc(t.Literals, func(l *ecore.Literal) bool { return l.Literal == n.text }):
		return value.Enum(t.Literal(n.text)), nil
	}
	return value.ParseLiteral(t, n.text)
}

// typed returns the JSON value for what a user has typed into the cell of an attribute. No text gives its default.
func (r *editReader) typed(f *ecore.Feature, input *node) *node {
	kind, n := value.KindOf(f.DataType()), &node{span: input.span, kind: '"', text: input.text}
	if kind != value.KindString && kind != value.KindChar || f.Many() {
		n.text = strings.TrimSpace(n.text)
	}
	if n.text == "" && (f.Many() || !value.IsPrimitive(f.DataType()) && !f.DataType().IsEnum()) {
		n.kind = 'n'
		return n
	} else if n.text == "" {
		n.text = value.Literal(f.DataType(), value.Default(f))
	}
	switch {
	case f.Many():
		list, _, err := parseJSON(n.text)
		if err != nil {
			r.failf(input, `write a list as in ["a", "b"] or [1, 2]: %v`, err)
			return n
		}
		list.span = input.span
		for _, entry := range list.elements {
			entry.span = input.span
		}
		return list
	case kind == value.KindBool && n.text == "true":
		n.kind = 't'
	case kind == value.KindBool && n.text == "false":
		n.kind = 'f'
	case kind.IsNumeric() && kind != value.KindChar && !strings.HasSuffix(n.text, "Infinity"):
		n.kind = '0'
	}
	return n
}
