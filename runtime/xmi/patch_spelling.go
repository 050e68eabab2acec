package xmi

import (
	"bytes"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/base/xmlio"
	"neojoin/runtime/internal/xmlmap"
)

// A spelling tells how one file writes a feature of a class.
type spelling struct {
	class     *ecore.Class
	feature   *ecore.Feature
	mapping   *xmlmap.Class   // nil in plain XMI
	mapped    *xmlmap.Feature // nil if it has its plain name
	isContent bool            // its value is the text of the object's element
}

func (e *fileEdit) mappingOf(class *ecore.Class) *xmlmap.Class {
	mapping, known := e.mappings[class]
	if !known && !e.plainXMI {
		mapping = xmlmap.Of(class)
		e.mappings[class] = mapping
	}
	return mapping
}

func (e *fileEdit) spellingOf(class *ecore.Class, f *ecore.Feature) spelling {
	s := spelling{class: class, feature: f, mapping: e.mappingOf(class)}
	if s.mapping != nil {
		s.mapped, s.isContent = s.mapping.Spelling(f), s.mapping.Simple == f
	}
	return s
}

func (s spelling) kind() xmlmap.Kind {
	if s.mapped == nil {
		return xmlmap.Unspecified
	}
	return s.mapped.Kind
}

// isSupported reports whether each value is an attribute or one element, perhaps with a wrapper around all.
func (s spelling) isSupported() bool {
	if s.feature.IsFeatureMap() || s.mapped == nil {
		return !s.feature.IsFeatureMap()
	}
	levels := s.mapped.Levels
	if s.isWrapped() {
		levels = levels[1:]
	}
	return s.kind() <= xmlmap.Attribute && len(levels) == 1 && levels[0] != xmlmap.ClassifierWrapper && levels[0] != xmlmap.FeatureWrapper
}

func (s spelling) isWrapped() bool {
	return s.kind() != xmlmap.Attribute && s.mapped != nil && len(s.mapped.Levels) > 1 && s.mapped.Levels[0] == xmlmap.FeatureWrapper
}

func (s spelling) isNamedByClass() bool {
	return s.mapped != nil && slices.Contains(s.mapped.Levels, xmlmap.ClassifierElement)
}

// name returns that of the attribute, or of the outermost element.
func (s spelling) name() xmlio.Name {
	if s.mapped == nil {
		return xmlio.Name{Local: s.feature.Name}
	}
	return s.mapped.Name
}

func (s spelling) outerName() string { return s.name().Local }

// prefersAttribute reports whether EMF writes the feature as one where it can.
func (s spelling) prefersAttribute() bool {
	return s.kind() == xmlmap.Attribute ||
		s.kind() == xmlmap.Unspecified && (s.feature.IsReference() || !s.feature.Many()) && s.feature.Name != "href" && s.feature.Name != "xmlns"
}

func (s spelling) fitsAttribute(e *fileEdit, v value.Value) bool {
	switch {
	case v.IsNull():
		return false
	case s.feature.IsReference():
		return s.kind() == xmlmap.Attribute || e.fileOf(v.Object()) == e.file
	}
	text := s.literal(v)
	return !s.feature.Many() || text != "" && !strings.ContainsAny(text, " \t\r\n")
}

func (s spelling) literal(v value.Value) string {
	return string(value.CodecIn(s.class, s.feature).Append(nil, v))
}

// savedEntries returns what a file has for a value: nothing for the default, and null if that is not the default.
func (s spelling) savedEntries(v value.Value) []value.Value {
	switch f := (&field{Feature: s.feature, fallback: value.Default(s.feature)}); {
	case f.Many() || f.IsReference():
		return entriesOf(v)
	case f.isUnset(v):
		return nil
	}
	return []value.Value{v}
}

func (e *fileEdit) featureOfAttribute(class *ecore.Class, name []byte) *ecore.Feature {
	if prefix, _, qualified := bytes.Cut(name, []byte(":")); string(prefix) == "xmlns" || qualified && (string(prefix) == "xmi" || string(prefix) == "xsi") {
		return nil
	}
	return e.featureNamed(class, xmlmap.Attribute, name)
}

func (e *fileEdit) featureOfElement(class *ecore.Class, name []byte) *ecore.Feature {
	if bytes.HasPrefix(name, []byte("xmi:")) {
		return nil
	}
	return e.featureNamed(class, xmlmap.Element, name)
}

func (e *fileEdit) featureNamed(class *ecore.Class, kind xmlmap.Kind, name []byte) *ecore.Feature {
	if mapping := e.mappingOf(class); mapping != nil {
		if f := mapping.NamedLoosely(kind, string(xmlio.Local(name))); f != nil {
			return f.Feature
		}
	}
	return class.Feature(string(xmlio.Local(name)))
}

// typeAttributeAt returns the name of the attribute that gives the type of an element, or "".
func (e *fileEdit) typeAttributeAt(start int) string {
	for a := range xmlio.RawAttrs(e.text, start) {
		if name := string(a.Name); name == "xsi:type" || name == "xmi:type" {
			return name
		}
	}
	return ""
}

// A typing is the way in which a file gives the classes of its objects.
type typing struct {
	byXMI  bool // as xmi:type
	always bool // even where the feature tells it
}

// findTyping looks at the first objects of the file.
func (e *fileEdit) findTyping() (t typing) {
	const samples = 200
	for i := 1; i < min(e.objects.len, samples); i++ {
		id := e.objects.at(i)
		if written, f := e.typeAttributeAt(e.Model.Offset(id)), e.Model.ContainingFeature(id); written != "" && f != nil {
			t.byXMI, t.always = t.byXMI || written == "xmi:type", t.always || f.Type == e.Model.Class(id)
		}
	}
	return t
}
