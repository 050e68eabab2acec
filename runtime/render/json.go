package render

import (
	"bufio"
	"io"
	"math"
	"strconv"

	"neojoin/analysis/value"
	"neojoin/internal/base/escape"
	"neojoin/internal/objects/columns"
	"neojoin/internal/objects/identity"
	"neojoin/runtime"
)

// WriteJSON writes a view as a flat list of objects, one a line, in which an
// object's "id" is its index. spellPath gives the text for the path of a model.
func WriteJSON(w io.Writer, view *runtime.View, spellPath func(string) string) error {
	return newScene(view).writeJSON(w, spellPath)
}

type jsonWriter struct {
	*scene
	first     id
	spellPath func(string) string
	paths     map[string][]byte
	keys      *identity.Keys
}

func (s *scene) writeJSON(w io.Writer, spellPath func(string) string) error {
	j := jsonWriter{s, id(s.Len() - s.Size()), spellPath, map[string][]byte{}, identity.NewKeys(s.view())}
	out := bufio.NewWriter(w)
	b := escape.AppendJSON([]byte(`{"name": `), s.definition.ViewType.Name)
	b = escape.AppendJSON(append(b, `, "nsURI": `...), s.definition.ViewType.NsURI)
	b = j.appendReference(append(b, `, "root": `...), s.root)
	out.Write(append(b, `, "objects": [`...))
	separator := "\n"
	for object := range s.Objects() {
		if _, err := out.Write(j.appendObject(append(out.AvailableBuffer(), separator...), object)); err != nil {
			return err
		}
		separator = ",\n"
	}
	out.WriteString("\n]}\n")
	return out.Flush()
}

func (j jsonWriter) appendObject(b []byte, object id) []byte {
	b = j.appendReference(append(b, `{"id": `...), object)
	b = escape.AppendJSON(append(b, `, "class": `...), j.Class(object).Name)
	b = append(j.keys.Append(append(b, `, "key": "`...), object), '"')
	b = j.appendReference(append(b, `, "container": `...), j.Container(object))
	b = j.appendFeatures(append(b, `, "attributes": {`...), object, false)
	b = j.appendFeatures(append(b, `}, "references": {`...), object, true)
	b = append(b, `}, "sources": [`...)
	for i, source := range j.distinctSources(object, math.MaxInt) {
		b = j.appendReference(appendComma(b, i), source)
	}
	return append(b, "]}"...)
}

func (j jsonWriter) appendFeatures(b []byte, object id, references bool) []byte {
	written := 0
	for _, f := range j.readers.Of(j.Class(object)) {
		if f.IsReference() == references {
			b = escape.AppendJSON(appendComma(b, written), f.Name)
			b = j.appendValue(append(b, ": "...), f, f.Get(object))
			written++
		}
	}
	return b
}

func (j jsonWriter) appendValue(b []byte, f columns.Reader, v value.Value) []byte {
	switch kind := v.Kind(); {
	case kind.IsIterable():
		b = append(b, '[')
		for i := range v.Len() {
			b = j.appendValue(appendComma(b, i), f, v.At(i))
		}
		return append(b, ']')
	case kind == value.KindObject:
		return j.appendReference(b, v.Object())
	case kind == value.KindString || kind == value.KindChar || math.IsNaN(v.Double()) || math.IsInf(v.Double(), 0):
		return escape.AppendJSON(b, v.String())
	case kind == value.KindNull || kind == value.KindBool || kind.IsNumeric():
		return value.Append(b, v, nil) // Java's text for these is JSON too
	}
	return escape.AppendJSON(b, f.Literal(v))
}

// appendReference appends the index of a view object, or the label and place of a source object.
func (j jsonWriter) appendReference(b []byte, object id) []byte {
	if object == value.NoID {
		return append(b, "null"...)
	}
	if j.Owns(object) {
		return strconv.AppendInt(b, int64(object-j.first), 10)
	}
	b = escape.AppendJSON(append(b, `{"label": `...), j.Describe(object))
	if location := j.Location(object); location.Start.Line > 0 {
		if j.paths[location.Path] == nil {
			j.paths[location.Path] = escape.AppendJSON(nil, j.spellPath(location.Path))
		}
		b = append(append(b, `, "file": `...), j.paths[location.Path]...)
		b = strconv.AppendInt(append(b, `, "line": `...), int64(location.Start.Line), 10)
		b = strconv.AppendInt(append(b, `, "column": `...), int64(location.Start.Column), 10)
	}
	return append(b, '}')
}

// appendComma starts element number i of a list.
func appendComma(b []byte, i int) []byte {
	if i > 0 {
		return append(b, ", "...)
	}
	return b
}
