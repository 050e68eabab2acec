package render

import (
	"bufio"
	"fmt"
	"io"

	"neojoin/analysis/viewdef"
	"neojoin/internal/base/escape"
	"neojoin/internal/objects/columns"
	"neojoin/runtime"
)

const dotStyle = `  rankdir=LR;
  node [shape=plain, fontname="Helvetica", fontsize=11];
  edge [fontname="Helvetica", fontsize=10, arrowhead=vee];
`

// WriteDOT draws a view as an object diagram for Graphviz. It leaves out a root
// that no query asks for, whose edges to everything would only hide the rest.
func WriteDOT(w io.Writer, view *runtime.View) error { return newScene(view).writeDOT(w) }

type dotWriter struct {
	*speller
	drawn map[id]bool // the source objects that the view refers to
}

func (s *scene) writeDOT(w io.Writer) error {
	d := dotWriter{s.speller(drawingWidth), map[id]bool{}}
	out := bufio.NewWriter(w)
	fmt.Fprintf(out, "digraph %s {\n%s", escape.DOT(s.definition.ViewType.Name), dotStyle)
	for object := range s.Objects() {
		if object == s.root && s.definition.Root.Kind == viewdef.ImplicitRoot {
			continue
		}
		if _, err := out.Write(d.appendEdges(d.appendNode(out.AvailableBuffer(), object), object)); err != nil {
			return err
		}
	}
	out.WriteString("}\n")
	return out.Flush()
}

func (d dotWriter) appendNode(b []byte, object id) []byte {
	name := d.Name(object)
	b = fmt.Appendf(b, `  o%d [label=<<table border="1" cellborder="0" cellspacing="0" cellpadding="3">`+
		`<tr><td><b>%s</b></td></tr>`, object, escape.DOTHTML(string(d.appendLabel(nil, object, name))))
	rule := "<hr/>"
	for _, f := range d.readers.Of(d.Class(object)) {
		if v := f.Get(object); f.Links == nil && columns.IsSet(v) && !isLabel(f, v, name) {
			b = fmt.Appendf(b, `%s<tr><td align="left">%s</td></tr>`, rule, escape.DOTHTML(string(d.appendFeature(nil, f, v))))
			rule = ""
		}
	}
	return append(b, "</table>>];\n"...)
}

func (d dotWriter) appendEdges(b []byte, object id) []byte {
	for _, f := range d.readers.Of(d.Class(object)) {
		if f.Links == nil {
			continue
		}
		style := ""
		if f.Containment {
			style = ", dir=both, arrowtail=diamond"
		}
		for _, target := range f.Targets(object) {
			if !d.Owns(target) && !d.drawn[target] {
				d.drawn[target] = true
				b = fmt.Appendf(b, "  o%d [shape=box, style=dashed, label=%s];\n", target, escape.DOT(d.Describe(target)))
			}
			b = fmt.Appendf(b, "  o%d -> o%d [label=%s%s];\n", object, target, escape.DOT(f.Name), style)
		}
	}
	return b
}
