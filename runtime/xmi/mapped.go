package xmi

import (
	"fmt"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/base/xmlio"
	"neojoin/runtime/internal/xmlmap"
)

// This file reads the classes that a metamodel maps to an XML Schema.

// A member is what a name in the element of a mapped class stands for.
type member struct {
	*xmlmap.Feature
	slot  *slot        // nil if only feature maps take it
	class *ecore.Class // of its objects, unless they name another; nil for the feature's type
}

type memberKey struct {
	kind xmlmap.Kind
	name xmlio.Name
}

// member returns what a name means in a mapped class, or nil if it is a feature's plain name or unknown.
func (p *parser) member(t *table, kind xmlmap.Kind, name xmlio.Name) *member {
	m, known := t.members[memberKey{kind, name}]
	if !known {
		if m = p.findMember(t, kind, name); m != nil && m.slot == nil && !m.IsFeatureMap() {
			m.slot = t.slotOf(m.Feature.Feature)
		}
		if t.members == nil {
			t.members = map[memberKey]*member{}
		}
		t.members[memberKey{kind, name}] = m
	}
	return m
}

// findMember tries the surest readings of a name first.
func (p *parser) findMember(t *table, kind xmlmap.Kind, name xmlio.Name) *member {
	plain := t.Class.Feature(name.Local)
	isPlain := name.Space == "" && plain != nil && !plain.IsFeatureMap()
	if isPlain && p.plainXMI {
		return nil
	}
	if f := t.mapping.Named(kind, name); f != nil {
		return &member{Feature: f}
	}
	wildcard := t.mapping.Wildcard(xmlmap.AttributeWildcard, name.Space)
	if kind == xmlmap.Element {
		if m := p.substitute(t, name); m != nil {
			return m
		}
		wildcard = t.mapping.Wildcard(xmlmap.ElementWildcard, name.Space)
	}
	switch loose := t.mapping.NamedLoosely(kind, name.Local); {
	case wildcard != nil && (name.Space != "" || loose == nil && !isPlain):
		return p.admitted(t, wildcard, name)
	case loose != nil:
		return &member{Feature: loose}
	}
	return nil
}

// substitute finds the feature for an element that is named after its class, or that a substitution group admits.
func (p *parser) substitute(t *table, name xmlio.Name) *member {
	if global := p.global(name); global != nil {
		if f := t.mapping.Substituted(global, p.knownPackage); f != nil {
			return &member{Feature: f, class: global.Class()}
		}
	}
	if pkg := p.knownPackage(name.Space); pkg != nil {
		if class := xmlmap.ClassNamed(pkg, name.Local); class != nil {
			if f := t.mapping.Unwrapped(class); f != nil {
				return &member{Feature: f}
			}
		}
	}
	return nil
}

func (p *parser) global(name xmlio.Name) *xmlmap.Feature {
	return xmlmap.Global(p.knownPackage(name.Space), name)
}

// admitted returns the member for a name that a wildcard admits.
// As in EMF, an element that a metamodel describes becomes an object.
func (p *parser) admitted(t *table, wildcard *xmlmap.Feature, name xmlio.Name) *member {
	m := &member{Feature: wildcard}
	if wildcard.Kind == xmlmap.AttributeWildcard || wildcard.Skips() && wildcard.IsFeatureMap() {
		return m
	}
	global := p.global(name)
	switch described := global != nil && global.Containment; {
	case described && wildcard.IsFeatureMap():
		m.slot = t.openSlot(global.Feature)
	case described:
		m.class = global.Class()
	case !wildcard.IsFeatureMap():
		if m.class, _ = p.classOf(name); m.class == nil {
			m.class = ecore.XMLType.Class("AnyType")
		}
	}
	return m
}

// mappedAttribute reads an attribute and returns true, unless it has a feature's plain name or is unknown.
func (p *parser) mappedAttribute(t *table, row int32, a *xmlio.Attr) bool {
	m := p.member(t, xmlmap.Attribute, a.Name)
	if m == nil {
		return false
	}
	if m.slot != nil {
		p.valueList(t, m.slot, row, a.Value, a.Span.Start)
	}
	p.addEntries(t, row, m.Maps, p.xml.Source(a.Span))
	return true
}

// mappedElement is mappedAttribute for the current element.
func (p *parser) mappedElement(t *table, row int32) bool {
	m := p.member(t, xmlmap.Element, p.xml.Name)
	if m == nil {
		return false
	}
	start := p.xml.Span.Start
	switch {
	case m.slot == nil:
		p.xml.Skip()
	case m.Kind == xmlmap.ElementWildcard:
		p.contained(t, m.slot, row, m.class)
	default:
		p.wrapped(t, row, m, m.Levels)
	}
	p.addEntries(t, row, m.Maps, p.xml.Since(start))
	return true
}

// addEntries adds an entry to feature maps. Its value is the XML that spells it.
func (p *parser) addEntries(t *table, row int32, maps []*ecore.Feature, text string) {
	for _, f := range maps {
		if s := t.slotOf(f); s.claim(row) && p.countEntry() {
			entry, _ := value.Parse(value.KindOpaque, text)
			s.set(row, entry)
		}
	}
}

// wrapped reads the current element, which is the first of those levels around the values of a member.
func (p *parser) wrapped(t *table, row int32, m *member, levels []xmlmap.Level) {
	switch local := p.xml.Name.Local; {
	case levels[0] == xmlmap.FeatureElement && len(levels) < len(m.Levels) && local != m.Inner:
		p.refuse(t, m.slot, row, codeFeature, "the values of %s are elements named %s, not %s", m.slot.feature, quote(m.Inner), quote(local))
	case len(levels) > 1:
		for p.nextChild() {
			p.wrapped(t, row, m, levels[1:])
		}
	case levels[0] == xmlmap.ClassifierElement && m.Containment:
		class, err := p.classOf(xmlio.Name{Space: p.xml.Name.Space, Local: strings.TrimSuffix(local, m.Suffix)})
		if err != nil {
			p.refuse(t, m.slot, row, codeClass, "%w", err)
			return
		}
		p.contained(t, m.slot, row, class)
	default:
		p.value(t, m.slot, row, m)
	}
}

// referenceText reads references that are the text of the current element.
func (p *parser) referenceText(t *table, s *slot, row int32) {
	offset := p.xml.Span.Start
	if text, plain := p.xml.Content(); plain {
		p.referenceList(t, s, row, strings.Join(strings.Fields(text), " "), offset)
	} else {
		p.spoil(t.IDs[row], s.feature, p.defectf(offset, codeReference, s.feature.String(),
			"%s is no containment, so its element can hold only the name of an object", s.feature))
	}
}

// mappedContent reads what the current element holds, if its class has text for content.
func (p *parser) mappedContent(t *table, row int32) bool {
	switch {
	case t.mapping.Simple != nil:
		s, offset := t.slotOf(t.mapping.Simple), p.xml.Span.Start
		switch text, plain := p.xml.Content(); {
		case !plain:
			p.spoil(t.IDs[row], s.feature, p.defectf(offset, codeValue, s.feature.String(), "the element of a %s can hold text only", t.Class))
		case s.many || s.class != nil:
			p.valueList(t, s, row, strings.Join(strings.Fields(text), " "), offset)
		case text != "" || value.KindOf(s.dataType) == value.KindString:
			p.literal(t, s, row, text, offset)
		}
	case t.mapping.Mixed != nil:
		mixed := []*ecore.Feature{t.mapping.Mixed}
		for kind := p.nextVerbatim(); kind == xmlio.Start || kind == xmlio.Text; kind = p.nextVerbatim() {
			if kind == xmlio.Text {
				p.addEntries(t, row, mixed, p.xml.Text)
			} else {
				p.element(t, row)
			}
		}
	default:
		return false
	}
	return true
}

func (p *parser) nextVerbatim() xmlio.Kind {
	if p.stopped() {
		return xmlio.Done
	}
	return p.xml.NextVerbatim()
}

// documentRoot reads the current element, which is global, as the content of an object for the whole file.
func (p *parser) documentRoot(global *xmlmap.Feature) {
	t := p.tableOf(global.Owner)
	p.addRoot(p.size)
	p.parts = 0
	if !p.mappedElement(t, p.newRow(t)) {
		panic(fmt.Sprintf("xmi: %s is no member of its own class", global.Feature))
	}
}

// hasOwnHref reports whether href is an ordinary attribute in the objects of a member.
func (m *member) hasOwnHref() bool {
	class := m.class
	if class == nil {
		class = m.slot.class
	}
	if class == nil || !m.Containment {
		return false
	}
	mapping := xmlmap.Of(class)
	return mapping != nil && (mapping.NamedLoosely(xmlmap.Attribute, "href") != nil || mapping.Wildcard(xmlmap.AttributeWildcard, "") != nil)
}
