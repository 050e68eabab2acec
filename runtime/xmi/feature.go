package xmi

import (
	"errors"
	"fmt"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/base/suggest"
	"neojoin/internal/base/xmlio"
	"neojoin/runtime/model"
)

// This file reads the attributes and child elements of an object as the values of its features.

func (p *parser) attribute(t *table, row int32, a *xmlio.Attr) {
	if a.Space != "" && (a.Space == xmlio.XSI || xmlio.IsXMI(a.Space)) {
		if a.Local == "id" {
			p.setXMIID(t, row, a.Value)
		}
		return
	}
	if t.mapping != nil && p.mappedAttribute(t, row, a) {
		return
	}
	if s := t.slot(a.Local); s != nil {
		p.valueList(t, s, row, a.Value, a.Span.Start)
	} else {
		cause := p.noFeature(t, a.Local)
		p.note(p.defectf(a.Span.Start, codeFeature, cause, "%s", cause))
	}
}

// valueList reads the text of an attribute, in which spaces separate the entries of a list.
func (p *parser) valueList(t *table, s *slot, row int32, text string, offset int) {
	switch {
	case s.class != nil:
		p.referenceList(t, s, row, text, offset)
	case s.many:
		for word := range strings.FieldsFuncSeq(text, isSpace) {
			p.literal(t, s, row, word, offset)
		}
	default:
		p.literal(t, s, row, text, offset)
	}
}

func isSpace(r rune) bool { return r == ' ' }

func (p *parser) setXMIID(t *table, row int32, text string) {
	if t.XMIIDs == nil {
		t.XMIIDs = model.NewColumn(ecore.NewFeature("xmi:id", ecore.EString))
	}
	t.XMIIDs.Set(int(row), value.String(text))
	p.xmiIDs = push(p.xmiIDs, label{text, t.IDs[row]})
}

// noFeature remembers its answers, since a file of another version may ask for each of a million objects.
func (p *parser) noFeature(t *table, name string) string {
	if t.unknown[name] == "" {
		var names []string
		for _, f := range t.Class.AllFeatures() {
			names = append(names, f.Name)
		}
		if t.unknown == nil {
			t.unknown = map[string]string{}
		}
		t.unknown[name] = fmt.Sprintf("the class %s has no feature %s%s", t.Class, quote(name), suggest.Hint(name, names))
	}
	return t.unknown[name]
}

// element reads the current element as a value of a feature of a row of t.
func (p *parser) element(t *table, row int32) {
	if t.mapping != nil && p.mappedElement(t, row) {
		return
	}
	if s := t.slot(p.xml.Name.Local); s != nil {
		p.value(t, s, row, nil)
	} else {
		p.note(p.unread(codeFeature, nil, errors.New(p.noFeature(t, p.xml.Name.Local))))
	}
}

// value reads the current element as one value of s. The member is nil if it has the feature's plain name.
func (p *parser) value(t *table, s *slot, row int32, m *member) {
	offset := p.xml.Span.Start
	switch marks := p.marks(); {
	case marks.null:
		if s.class == nil && p.claim(t, s, row, offset) {
			s.set(row, nullOf(s))
		}
		p.xml.Skip()
	case s.class == nil:
		if text, plain := p.xml.Content(); plain {
			p.literal(t, s, row, text, offset)
		} else {
			p.spoil(t.IDs[row], s.feature, p.defectf(offset, codeValue, s.feature.String(), "%s is an attribute, so its element can hold text only", s.feature))
		}
	case marks.link != nil && (m == nil || !m.hasOwnHref()):
		p.href(t, s, row, marks.link)
		p.xml.Skip()
	case s.feature.Containment && m != nil:
		p.containedAs(t, s, row, marks.typeName, m.class)
	case s.feature.Containment:
		p.containedAs(t, s, row, marks.typeName, nil)
	case m != nil:
		p.referenceText(t, s, row)
	case t.Class.ContainingSuperset(s.feature) != nil:
		p.containedInSuperset(t, s, row, marks.typeName)
	default:
		p.refuse(t, s, row, codeReference, `%s is no containment, so its element must refer to an object with href="..."`, s.feature)
	}
}

// marks are the attributes that say how to read an element.
type marks struct {
	typeName string
	link     *xmlio.Attr
	null     bool
}

func (p *parser) marks() (m marks) {
	for i := range p.xml.Attrs {
		switch a := &p.xml.Attrs[i]; {
		case a.Space == "":
			if a.Local == "href" {
				m.link = a
			}
		case a.Local == "type" && (a.Space == xmlio.XSI || m.typeName == "" && xmlio.IsXMI(a.Space)):
			m.typeName = a.Value
		case a.Local == "nil" && a.Space == xmlio.XSI:
			m.null = a.Value == "true" || a.Value == "1"
		case a.Local == "idref" && xmlio.IsXMI(a.Space):
			m.link = a
		}
	}
	return m
}

// containedInSuperset reads an object that is nested in a subset of its containment, as the OMG writes UML.
func (p *parser) containedInSuperset(t *table, s *slot, row int32, typeName string) {
	whole, id, offset := t.slotOf(t.Class.ContainingSuperset(s.feature)), p.size, p.xml.Span.Start
	whole.renested = true
	if p.containedAs(t, whole, row, typeName, s.class); p.size == id {
		p.spoil(t.IDs[row], s.feature, p.defectf(offset, codeClass, s.feature.String(), "the object of %s is not read", s.feature))
	} else if p.claim(t, s, row, offset) {
		s.link(row, id)
	}
}

// contained reads the current element as an object in s. Its xsi:type wins over class, which may be nil.
func (p *parser) contained(t *table, s *slot, row int32, class *ecore.Class) {
	p.containedAs(t, s, row, p.marks().typeName, class)
}

func (p *parser) containedAs(t *table, s *slot, row int32, typeName string, class *ecore.Class) {
	child, err := s.child, error(nil)
	switch {
	case typeName != "":
		child, err = p.tableOfWrittenType(typeName)
	case class != nil:
		child, err = p.tableOfImplied(s, class)
	case child == nil:
		child, err = p.tableOfImplied(s, s.class)
		s.child = child
	}
	switch offset := p.xml.Span.Start; {
	case err != nil && s.feature.Unresolved != "" && !p.lenient:
		found := p.unread(codeIgnored, nil, fmt.Errorf("this element is not read: %w", err))
		p.warnf(offset, codeIgnored, "%s", found.Cause)
		p.spoiled = append(p.spoiled, spoiled{t.IDs[row], s.feature, &found.Flaw})
		p.keepPlace(s, row, offset)
	case err != nil:
		p.refuse(t, s, row, codeClass, "%w", err)
	case !s.accepts(child.Class):
		p.refuse(t, s, row, codeClass, "%s holds objects of the class %s, and %s is not one of its subclasses", s.feature, s.class, child.Class)
	case !s.claim(row):
		p.refuse(t, s, row, codeValue, severalValues, s.feature)
	default:
		s.link(row, p.size)
		p.object(child)
	}
}
