package xmi

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/cespare/xxhash/v2"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/base/decode"
	"neojoin/internal/base/xmlio"
	"neojoin/internal/source"
	"neojoin/runtime/internal/xmlmap"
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

	byClass  map[*ecore.Class]*table
	byType   map[xmlio.Name]*table
	classes  map[xmlio.Name]classOrError
	packages map[string]*ecore.Package // by namespace; nil for one that is unknown
	schemas  []Schema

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
	d.text, d.Locate, d.Digest = text, locate(xmlio.NewLocator(d.Path, text)), digest(text)
	l.advance(0, len(text))
	p.file()
	d.packages = p.packages
	l.advance(len(text)-p.reported, 0)
	if bad, ok := errors.AsType[*xmlio.Error](p.xml.Err()); ok {
		d.abandon(bad.Location, codeMalformed, bad.Cause)
	}
	if d.broken = d.broken || d.errors > 0; d.broken {
		d.size, d.Roots, d.rootsAndGaps, d.tables, d.references, d.spoiled, d.tallies = 0, nil, nil, nil, nil, nil, nil
	}
	for _, t := range d.tables {
		t.finish()
	}
}

func (l *loader) newParser(ctx context.Context, d *document, xml *xmlio.Reader) *parser {
	return &parser{
		document: d, ctx: ctx, loader: l, xml: xml,
		byClass: map[*ecore.Class]*table{}, byType: map[xmlio.Name]*table{},
		classes: map[xmlio.Name]classOrError{}, packages: map[string]*ecore.Package{},
	}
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

func digest(text []byte) func() uint64 {
	return sync.OnceValue(func() uint64 { return xxhash.Sum64(text) })
}

// next is the next token, or Done where reading on has no use.
func (p *parser) next() xmlio.Kind {
	if p.stopped() {
		return xmlio.Done
	}
	return p.xml.Next()
}

func (p *parser) stopped() bool { return p.broken || p.errors >= maxReports }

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
	p.noteTargetNamespace()
	name := p.xml.Name
	if name.Space == "" && p.knownPackage("") == nil {
		p.packages[""] = xmlmap.Unqualified(p.loader.Metamodels.Packages(), name.Local)
	}
	if global := p.global(name); global != nil {
		p.documentRoot(global)
		return
	}
	t, err := p.tableOfType(name)
	if written := p.marks().typeName; written != "" {
		t, err = p.tableOfWrittenType(written)
	}
	if err != nil {
		p.note(p.unread(codeClass, nil, err))
		p.rootsAndGaps = append(p.rootsAndGaps, value.NoID)
		return
	}
	p.plainXMI = name.Local == t.Class.Name && xmlmap.IsRenamed(t.Class)
	p.addRoot(p.size)
	p.object(t)
}

func (p *parser) addRoot(id model.ID) {
	if len(p.rootsAndGaps) > len(p.Roots) {
		p.positions = append(p.positions, position{id, int32(len(p.rootsAndGaps))})
	}
	p.Roots, p.rootsAndGaps = append(p.Roots, id), append(p.rootsAndGaps, id)
}

// object reads the current element as a new row of t.
func (p *parser) object(t *table) {
	row, parts := p.newRow(t), p.parts
	p.parts = 0
	for i := range p.xml.Attrs {
		p.attribute(t, row, &p.xml.Attrs[i])
	}
	if p.qnames != nil {
		p.qnames.noteImport(p.xml)
	}
	switch {
	case t.mapping != nil && p.mappedContent(t, row):
	case parts > 1 && t.mapping == nil:
		p.rootChildren(t, parts)
	default:
		for p.nextChild() {
			p.element(t, row)
		}
	}
}

func (p *parser) newRow(t *table) int32 {
	id := p.size
	if id%(1<<14) == 0 {
		p.pause()
	}
	if id == MaxObjects {
		p.pastLimit(MaxObjects, "objects")
	}
	p.size++
	t.IDs, t.Offsets = push(t.IDs, id), push(t.Offsets, uint32(p.xml.Span.Start))
	return int32(len(t.IDs) - 1)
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
