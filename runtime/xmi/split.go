package xmi

import (
	"context"
	"maps"

	"neojoin/internal/base/cores"
	"neojoin/runtime/model"
)

// smallestPart is the least number of bytes for which another core pays.
const smallestPart = 1 << 20

// A tail is the later children of a big root, which another goroutine parses ahead.
//
// Where they start is a guess from the indentation. The result is taken only if the parser of
// the earlier children arrives at exactly that place, and if the tail met no flaw.
// Otherwise that parser just reads on, so a tail never changes the outcome.
type tail struct {
	*parser
	start   int
	standIn *table // collects the root's links
	cancel  context.CancelFunc
	done    chan struct{}
}

func (l *loader) parts(size int) int {
	if l.forcedParts > 0 {
		return l.forcedParts
	}
	return min(cores.Count(), 8, size/smallestPart)
}

// rootChildren reads the children of the first root, in up to the given number of parts.
func (p *parser) rootChildren(root *table, parts int) {
	if !p.nextChild() {
		return
	}
	rest := p.startTail(root, parts)
	if rest != nil {
		defer func() { rest.cancel(); <-rest.done }()
	}
	for more := true; more; more = p.nextChild() {
		if rest != nil && p.xml.Span.Start == rest.start && p.join(root, rest) {
			return
		}
		p.element(root, 0)
	}
}

func (p *parser) startTail(root *table, parts int) *tail {
	if parts < 2 {
		return nil
	}
	reader, start := p.xml.GuessSibling(parts)
	if reader == nil {
		return nil
	}
	ctx, cancel := context.WithCancel(p.ctx)
	t := &tail{parser: p.loader.newParser(ctx, &document{File: p.File, lenient: p.lenient}, reader), start: start, cancel: cancel, done: make(chan struct{})}
	t.schemas, t.plainXMI, t.reported = p.schemas, p.plainXMI, start
	maps.Copy(t.packages, p.packages)
	t.standIn = &table{Table: &model.Table{Class: root.Class, IDs: []model.ID{0}}, byName: map[string]*slot{}}
	go func() {
		defer close(t.done)
		t.rootChildren(t.standIn, parts-1)
	}()
	return t
}

// fitsAfter reports whether nothing in the tail depends on what p has read before it.
func (t *tail) fitsAfter(p *parser) bool {
	for _, s := range t.standIn.slots {
		if !s.many || s.class == nil {
			return false
		}
	}
	return !t.broken && len(t.diagnostics) == 0 && len(t.tallies) == 0 && t.xml.Err() == nil &&
		p.size+t.size <= MaxObjects && p.entries+t.entries <= MaxListEntries
}

// join takes over the objects of a tail and its place in the file, if it can.
func (p *parser) join(root *table, t *tail) bool {
	if <-t.done; !t.fitsAfter(p) {
		return false
	}
	objects, references := p.size, model.ID(len(p.references))
	for _, table := range t.tables {
		for i := range table.IDs {
			table.IDs[i] += objects
		}
		for _, s := range table.slots {
			shift(s.targets, objects, references)
		}
		table.document = p.document
	}
	for _, s := range t.standIn.slots {
		shift(s.targets, objects, references)
		own := root.slotOf(s.feature)
		own.rows, own.targets = append(own.rows, s.rows...), append(own.targets, s.targets...)
	}
	p.tables, p.references = append(p.tables, t.tables...), append(p.references, t.references...)
	p.xmiIDs, p.ids = appendShifted(p.xmiIDs, t.xmiIDs, objects), appendShifted(p.ids, t.ids, objects)
	p.size, p.entries = p.size+t.size, p.entries+t.entries
	p.loader.advance(t.start-p.reported, 0)
	p.xml, p.reported = t.xml, t.reported
	return true
}

func shift(targets []model.ID, objects, references model.ID) {
	for i, target := range targets {
		if target >= 0 {
			targets[i] += objects
		} else {
			targets[i] = ^(^target + references)
		}
	}
}

func appendShifted(labels, more []label, objects model.ID) []label {
	for i := range more {
		more[i].object += objects
	}
	return append(labels, more...)
}
