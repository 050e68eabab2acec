package writeback

import (
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
)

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
