package xmi

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/base/files"
	"neojoin/runtime/model"
)

// A key is one condition of a step such as @parts[name='a%20b',codes=['1','2'],owner=null].
type key struct {
	name   string
	values []*string // nil for null
}

var errKeys = errors.New(`keys have the form [name='value',other='value']`)

// parseKeys reads what follows the opening bracket.
func parseKeys(text string) ([]key, error) {
	var keys []key
	for {
		name, rest, found := strings.Cut(text, "=")
		if !found {
			return nil, errKeys
		}
		k := key{name: name}
		rest, isList := strings.CutPrefix(rest, "[")
		for more := !isList || !strings.HasPrefix(rest, "]"); more; {
			v, after, ok := cutKeyValue(rest)
			if !ok {
				return nil, errKeys
			}
			k.values = append(k.values, v)
			if rest, more = after, isList && strings.HasPrefix(after, ","); more {
				rest = after[1:]
			}
		}
		if isList {
			rest = strings.TrimPrefix(rest, "]")
		}
		keys = append(keys, k)
		if rest == "]" {
			return keys, nil
		}
		if text, found = strings.CutPrefix(rest, ","); !found {
			return nil, errKeys
		}
	}
}

func cutKeyValue(text string) (v *string, rest string, ok bool) {
	if rest, ok := strings.CutPrefix(text, "null"); ok {
		return nil, rest, true
	}
	if text == "" || text[0] != '\'' && text[0] != '"' {
		return nil, "", false
	}
	quoted, rest, ok := strings.Cut(text[1:], text[:1])
	return new(files.Unescape(quoted)), rest, ok
}

func (l *loader) stepByKeys(id model.ID, s *slot, text string) (model.ID, error) {
	keys, err := parseKeys(text)
	if err != nil {
		return 0, err
	}
	var attributes []*ecore.Feature
	var names string
	var wanted []byte
	for _, k := range keys {
		f := s.class.Feature(k.name)
		if f == nil || f.IsReference() {
			return 0, fmt.Errorf("the class %s has no attribute %s", s.class, quote(k.name))
		}
		if wanted, err = appendWrittenKey(wanted, f, k.values); err != nil {
			return 0, fmt.Errorf("bad value for the key %s: %w", f.Name, err)
		}
		attributes, names = append(attributes, f), names+","+f.Name
	}
	index, err := l.index(indexKey{id, s.feature, names}, func(index map[string]model.ID) error {
		t, row := l.find(id)
		for _, entry := range slices.Backward(t.Links[s.feature].Of(row)) {
			child, err := l.follow(t.document, entry)
			if err != nil {
				return err
			}
			index[l.keyOf(child, attributes)] = child
		}
		return nil
	})
	if child, ok := index[string(wanted)]; ok || err != nil {
		return child, err
	}
	return 0, fmt.Errorf("no object in %s has these keys", s.feature)
}

// keyOf spells the values of an object's key attributes so that equal values give equal text.
func (l *loader) keyOf(id model.ID, attributes []*ecore.Feature) string {
	t, row := l.find(id)
	var text []byte
	for _, f := range attributes {
		l.consulted[f.Name] = true
		text = appendKeyOf(text, f, t.Value(f, row))
	}
	return string(text)
}

func appendKeyOf(text []byte, f *ecore.Feature, v value.Value) []byte {
	if !f.Many() {
		return append(appendKey(text, f, v), ';')
	}
	for entry := range v.All() {
		text = appendKey(text, f, entry)
	}
	return append(text, ';')
}

func appendWrittenKey(text []byte, f *ecore.Feature, literals []*string) ([]byte, error) {
	for _, literal := range literals {
		var v value.Value
		if literal != nil {
			var err error
			if v, err = value.ParseLiteral(f.DataType(), *literal); err != nil {
				return nil, err
			}
		}
		text = appendKey(text, f, v)
	}
	return append(text, ';'), nil
}

func appendKey(text []byte, f *ecore.Feature, v value.Value) []byte {
	if v.IsNull() {
		return append(text, '-')
	}
	return strconv.AppendQuote(text, value.Literal(f.DataType(), v))
}
