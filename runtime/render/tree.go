package render

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/base/escape"
	"neojoin/internal/objects/columns"
	"neojoin/runtime"
)

// maxIndent is the depth from which a line tells its depth instead of being indented further.
const maxIndent = 40

// WriteTree writes a view for people: an object a line, each under its container.
func WriteTree(w io.Writer, view *runtime.View) error { return newScene(view).writeTree(w) }

func (s *scene) writeTree(w io.Writer) error {
	out := bufio.NewWriter(w)
	printer := newTreePrinter(s.speller(whole))
	for n := range s.walk(branch{objects: []id{s.root}}) {
		if _, err := out.Write(printer.appendLine(out.AvailableBuffer(), n)); err != nil {
			return err
		}
	}
	return out.Flush()
}

// A treePrinter spells the nodes of a walk, which it must get in order.
type treePrinter struct {
	*speller
	continues []bool // by depth: whether the latest node there has a sibling to come
	prefixes  map[*ecore.Feature]string
}

func newTreePrinter(s *speller) *treePrinter {
	return &treePrinter{speller: s, prefixes: map[*ecore.Feature]string{nil: ""}}
}

func (p *treePrinter) appendLine(b []byte, n node) []byte {
	b = p.appendIndent(b, n)
	if n.object == value.NoID {
		b = fmt.Appendf(b, "… %s more", count(n.rest))
		if n.feature != nil {
			b = append(b, " in "+escape.Terminal(n.feature.Name)...)
		}
		return append(b, '\n')
	}
	name := p.Name(n.object)
	b = p.appendLabel(append(b, p.prefix(n.feature)...), n.object, name)
	for _, f := range p.readers.Of(p.Class(n.object)) {
		if v := f.Get(n.object); columns.IsSet(v) && !p.holdsChildren(f.Feature) && !isLabel(f, v, name) {
			b = p.appendFeature(append(b, "  "...), f, v)
		}
	}
	return append(b, '\n')
}

func (p *treePrinter) appendIndent(b []byte, n node) []byte {
	p.continues = append(p.continues[:n.depth], !n.last)
	if n.depth == 0 {
		return b
	}
	for _, continues := range p.continues[1:min(n.depth, maxIndent)] {
		if continues {
			b = append(b, "│  "...)
		} else {
			b = append(b, "   "...)
		}
	}
	if n.last {
		b = append(b, "└─ "...)
	} else {
		b = append(b, "├─ "...)
	}
	if n.depth > maxIndent {
		b = fmt.Appendf(b, "(depth %d) ", n.depth)
	}
	return b
}

// prefix names the containment that holds an object, unless it only repeats the object's class.
func (p *treePrinter) prefix(f *ecore.Feature) string {
	prefix, known := p.prefixes[f]
	if !known {
		if !p.isRootList(f) {
			prefix = escape.Terminal(f.Name) + ": "
		}
		p.prefixes[f] = prefix
	}
	return prefix
}

// appendFeature appends `name = value` for an attribute, and `name → target` for a reference.
func (s *speller) appendFeature(b []byte, f columns.Reader, v value.Value) []byte {
	b = append(b, escape.Terminal(f.Name)...)
	if f.Links != nil {
		return s.appendValue(append(b, " → "...), f, v)
	}
	return s.appendValue(append(b, " = "...), f, v)
}

var labelFeatures = []string{"name", "title", "label", "id"}

// isLabel reports whether v is the name that an object's label already shows.
func isLabel(f columns.Reader, v value.Value, name string) bool {
	return name != "" && v.Text() == name && (f.ID || slices.Contains(labelFeatures, strings.ToLower(f.Name)))
}
