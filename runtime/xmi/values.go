package xmi

import (
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/base/xmlio"
	"neojoin/runtime/model"
)

const severalValues = "%s holds one value, but is given several"

// claim reports whether a row can take one more value, and else says why not.
func (p *parser) claim(t *table, s *slot, row int32, offset int) bool {
	if !s.claim(row) {
		p.spoil(t.IDs[row], s.feature, p.defectf(offset, codeValue, "several "+s.feature.String(), severalValues, s.feature))
		return false
	}
	return true
}

// countEntry reports whether the document may have one more entry in a list.
func (p *parser) countEntry() bool {
	if p.entries++; p.entries == MaxListEntries+1 {
		p.pastLimit(MaxListEntries, "list entries and references")
	}
	return p.entries <= MaxListEntries
}

// literal reads one value of an attribute.
func (p *parser) literal(t *table, s *slot, row int32, text string, offset int) {
	if !p.claim(t, s, row, offset) || s.many && !p.countEntry() {
		return
	}
	v, err := s.codec.Parse(text)
	if err != nil {
		p.spoil(t.IDs[row], s.feature, p.defectf(offset, codeValue, s.feature.String(), "bad value for %s: %v", s.feature, err))
		return
	}
	if v.Kind() == value.KindOpaque && s.dataType.InstanceClass == "javax.xml.namespace.QName" {
		if name, declared := p.xml.Resolve(v.Text()); declared {
			v = value.WithNamespace(v, name.Space)
		}
	}
	s.set(row, v)
	if s.id {
		p.ids = push(p.ids, label{text, t.IDs[row]})
	}
}

// nullOf returns what xsi:nil means. A primitive or an enum cannot be null, and keeps its default.
func nullOf(s *slot) value.Value {
	switch {
	case !value.IsPrimitive(s.dataType) && !s.dataType.IsEnum():
		return value.Null
	case s.many:
		return value.Default(ecore.NewFeature(s.name, s.dataType))
	}
	return value.Default(s.feature)
}

// referenceList reads the references in an XML attribute, such as "//@a.0 id a:User other.xmi#12".
func (p *parser) referenceList(t *table, s *slot, row int32, text string, offset int) {
	for text != "" {
		word, rest, more := strings.Cut(text, " ")
		text = strings.TrimLeft(rest, " ")
		if word != "" && (!more || !isTypeName(word, text)) {
			p.reference(t, s, row, word, offset)
		}
	}
}

// isTypeName reports whether a word gives the type of the URI that rest starts with.
func isTypeName(word, rest string) bool {
	if word[0] == '/' || !strings.Contains(word, ":") || strings.Contains(word, "#") {
		return false
	}
	next, _, _ := strings.Cut(rest, " ")
	return strings.Contains(next, "#")
}

func (p *parser) href(t *table, s *slot, row int32, a *xmlio.Attr) {
	if a.Local == "href" && !strings.Contains(a.Value, "#") {
		p.spoil(t.IDs[row], s.feature, p.defectf(a.Span.Start, codeReference, "no fragment",
			"the href %s names no object; the root of that file is %s", quote(a.Value), quote(a.Value+"#/")))
		p.keepPlace(s, row, a.Span.Start)
		return
	}
	p.reference(t, s, row, a.Value, a.Span.Start)
}

// reference adds a link by its text. Big models repeat a few references to shared objects
// very often, so a link takes the reference of a recent equal one, which is resolved once.
func (p *parser) reference(t *table, s *slot, row int32, text string, offset int) {
	if p.repeats(s, row, text) || !p.claim(t, s, row, offset) || !p.countEntry() {
		return
	}
	if p.qnames != nil {
		p.qnames.noteReference(p.xml, text)
	}
	hash := uint8(len(text) + len(s.name))
	for _, c := range []byte(text[max(0, len(text)-4):]) {
		hash = hash*11 + c
	}
	recent := &p.recent[hash]
	if *recent == 0 || !p.references[*recent-1].serves(s, text) {
		p.references = push(p.references, reference{text, s, uint32(offset), unresolved})
		*recent = int32(len(p.references))
	}
	s.link(row, ^model.ID(*recent-1))
}

// repeats reports whether a single reference is given again, as some tools do with an attribute and an element.
func (p *parser) repeats(s *slot, row int32, text string) bool {
	last := len(s.rows) - 1
	return !s.many && last >= 0 && s.rows[last] == row && s.targets[last] < 0 && p.references[^s.targets[last]].text == text
}

func (r *reference) serves(s *slot, text string) bool {
	return r.text == text && r.slot.feature == s.feature && r.slot.class == s.class
}
