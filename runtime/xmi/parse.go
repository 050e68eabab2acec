package xmi

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/decode"
	"neojoin/internal/source"
	"neojoin/internal/suggest"
	"neojoin/internal/xmlio"
	"neojoin/runtime/model"
)

// A parser reads the elements of one document into its tables.
type parser struct {
	*document
	ctx      context.Context
	parts    int     // into which the first root's children may be split
	loader   *loader // shared with the parsers of other files, so only its settings are used
	xml      *xmlio.Reader
	reported int // the offset up to which progress is reported

	byClass map[*ecore.Class]*table
	byType  map[xmlio.Name]*table
	schemas []Schema

	entries int
	recent  [256]int32 // references that the next link may share, counted from 1
}

func (l *loader) parse(d *document, data []byte) {
	text, err := decode.XML(data)
	if bad, ok := errors.AsType[*decode.Error](err); ok {
		d.abandon(source.Location{Path: d.Path, Start: bad.Position, End: bad.Position}, codeMalformed, bad.Cause)
		return
	}
	p := l.newParser(l.ctx, d, xmlio.NewReader(d.Path, text))
	p.parts = l.parts(len(text))
	d.Locate = locate(xmlio.NewLocator(d.Path, text))
	l.advance(0, len(text))
	p.file()
	l.advance(len(text)-p.reported, 0)
	if bad, ok := errors.AsType[*xmlio.Error](p.xml.Err()); ok {
		d.abandon(bad.Location, codeMalformed, bad.Cause)
	}
	if d.broken = d.broken || d.errors > 0; d.broken {
		d.size, d.Roots, d.tables, d.references = 0, nil, nil, nil
	}
	for _, t := range d.tables {
		t.finish()
	}
}

func (l *loader) newParser(ctx context.Context, d *document, xml *xmlio.Reader) *parser {
	return &parser{document: d, ctx: ctx, loader: l, xml: xml, byClass: map[*ecore.Class]*table{}, byType: map[xmlio.Name]*table{}}
}

// locate returns a function that gives the place of the name at an offset.
func locate(locator *xmlio.Locator) func(offset int) source.Location {
	var mutex sync.Mutex
	return func(offset int) source.Location {
		mutex.Lock()
		defer mutex.Unlock()
		return locator.Location(locator.NameAt(offset))
	}
}

// next is the next token, or Done where reading on has no use.
func (p *parser) next() xmlio.Kind {
	if p.broken || p.errors >= maxReports {
		return xmlio.Done
	}
	return p.xml.Next()
}

func (p *parser) file() {
	if p.next() != xmlio.Start {
		return
	}
	if isWrapper(p.xml.Name) {
		p.schemas = schemasOf(p.xml, p.Path)
		for p.nextChild() {
			p.root()
		}
	} else {
		p.root()
	}
	p.next()
}

func isWrapper(n xmlio.Name) bool { return n.Local == "XMI" && xmlio.IsXMI(n.Space) }

// nextChild advances to the next child of the open element that is not XMI's own.
func (p *parser) nextChild() bool {
	for {
		switch p.next() {
		case xmlio.Start:
			if p.xml.Name.Space == "" || !xmlio.IsXMI(p.xml.Name.Space) {
				return true
			}
			p.xml.Skip() // xmi:Extension or xmi:Documentation
		case xmlio.Text:
			p.warnf(p.xml.Span.Start, codeIgnored, "the text %s belongs to no feature, and is not read", quote(strings.TrimSpace(p.xml.Text)))
		default:
			return false
		}
	}
}

func (p *parser) root() {
	p.schemas = append(p.schemas, schemasOf(p.xml, p.Path)...)
	t, err := p.tableOfType(p.xml.Name)
	if written := p.marks().typeName; written != "" {
		t, err = p.tableOfWrittenType(written)
	}
	if err != nil {
		p.refuse(codeClass, "%v", err)
		return
	}
	p.Roots = append(p.Roots, p.size)
	p.object(t)
}

// refuse reports the current element and skips it.
func (p *parser) refuse(code source.Code, format string, args ...any) {
	p.errorf(p.xml.Span.Start, code, format, args...)
	p.xml.Skip()
}

// object reads the current element as a new row of t.
func (p *parser) object(t *table) {
	id, row := p.size, int32(len(t.IDs))
	if id%(1<<14) == 0 {
		p.pause()
	}
	if id == MaxObjects {
		p.pastLimit(MaxObjects, "objects")
	}
	p.size++
	t.IDs, t.Offsets = push(t.IDs, id), push(t.Offsets, uint32(p.xml.Span.Start))
	for i := range p.xml.Attrs {
		p.attribute(t, row, &p.xml.Attrs[i])
	}
	if parts := p.parts; parts > 1 {
		p.parts = 0
		p.rootChildren(t, parts)
		return
	}
	for p.nextChild() {
		p.element(t, row)
	}
}

// pause reports progress, and stops reading if it is no longer wanted.
func (p *parser) pause() {
	p.loader.advance(p.xml.Span.Start-p.reported, 0)
	p.reported = p.xml.Span.Start
	p.broken = p.broken || p.ctx.Err() != nil
}

func (p *parser) pastLimit(limit int, what string) {
	p.abandon(p.Locate(p.xml.Span.Start), codeLimit, fmt.Sprintf("the file holds more than the limit of %d %s", limit, what))
}

func (p *parser) attribute(t *table, row int32, a *xmlio.Attr) {
	if a.Space != "" && (a.Space == xmlio.XSI || xmlio.IsXMI(a.Space)) {
		if a.Local == "id" {
			p.setXMIID(t, row, a.Value)
		}
		return
	}
	switch s := t.slot(a.Local); {
	case s == nil:
		p.errorf(a.Span.Start, codeFeature, "%s", p.noFeature(t.Class, a.Local))
	case s.class != nil:
		p.referenceList(s, row, a.Value, a.Span.Start)
	case s.many:
		for word := range strings.FieldsFuncSeq(a.Value, isSpace) {
			p.literal(t, s, row, word, a.Span.Start)
		}
	default:
		p.literal(t, s, row, a.Value, a.Span.Start)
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

func (p *parser) noFeature(c *ecore.Class, name string) string {
	var names []string
	for _, f := range c.AllFeatures() {
		names = append(names, f.Name)
	}
	return fmt.Sprintf("the class %s has no feature %s%s", c, quote(name), suggest.Hint(name, names))
}

// element reads the current element as a value of a feature of a row of t.
func (p *parser) element(t *table, row int32) {
	offset := p.xml.Span.Start
	s := t.slot(p.xml.Name.Local)
	if s == nil {
		p.refuse(codeFeature, "%s", p.noFeature(t.Class, p.xml.Name.Local))
		return
	}
	switch marks := p.marks(); {
	case marks.null:
		if s.class == nil && p.claim(s, row, offset) {
			s.set(row, nullOf(s))
		}
		p.xml.Skip()
	case s.class == nil:
		if text, plain := p.xml.Content(); plain {
			p.literal(t, s, row, text, offset)
		} else {
			p.errorf(offset, codeValue, "%s is an attribute, so its element can hold text only", s.feature)
		}
	case marks.link != nil:
		p.href(s, row, marks.link)
		p.xml.Skip()
	case !s.feature.Containment:
		p.refuse(codeReference, `%s is no containment, so its element must refer to an object with href="..."`, s.feature)
	default:
		p.contained(s, row, marks.typeName)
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

func (p *parser) contained(s *slot, row int32, typeName string) {
	t, err := s.child, error(nil)
	if typeName != "" {
		t, err = p.tableOfWrittenType(typeName)
	} else if t == nil {
		t, err = p.tableOfFeature(s)
		s.child = t
	}
	switch {
	case err != nil && s.feature.Unresolved != "":
		p.warnf(p.xml.Span.Start, codeIgnored, "this element is not read: %v", err)
		p.xml.Skip()
	case err != nil:
		p.refuse(codeClass, "%v", err)
	case !s.accepts(t.Class):
		p.refuse(codeClass, "%s holds objects of the class %s, and %s is not one of its subclasses", s.feature, s.class, t.Class)
	case p.claim(s, row, p.xml.Span.Start):
		s.link(row, p.size)
		p.object(t)
	default:
		p.xml.Skip()
	}
}
