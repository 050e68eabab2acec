package xmi

import (
	"io"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/base/cores"
	"neojoin/internal/base/xmlio"
	"neojoin/runtime/model"
)

// Write writes the objects of m as one file, in UTF-8 and otherwise as EMF would. References to
// other objects become hrefs relative to path, the file's place; "" means the working directory.
//
// Text that XML cannot hold is an error, which comes before anything is written.
func Write(out io.Writer, m *model.Model, path string) error {
	l, err := newLayout(m, path)
	if err != nil {
		return err
	}
	w := &writer{layout: l, out: out}
	w.file()
	w.flush()
	return w.err
}

// A writer appends elements to its buffer.
type writer struct {
	*layout
	out     io.Writer // nil for a helper, whose buffer another writer takes
	err     error
	buf     []byte
	scratch []byte
}

func (w *writer) flush() {
	if w.err == nil {
		_, w.err = w.out.Write(w.buf)
	}
	w.buf = w.buf[:0]
}

func (w *writer) put(s string) { w.buf = append(w.buf, s...) }

func (w *writer) file() {
	w.put(`<?xml version="` + w.xmlVersion + `" encoding="UTF-8"?>` + "\n")
	roots := w.Roots()
	switch len(roots) {
	case 0:
		w.put("<xmi:XMI" + w.declarations + "/>\n")
	case 1:
		name := w.classOf(roots[0]).name
		w.put("<" + name + w.declarations)
		w.body(roots[0], name, 0)
	default:
		w.put("<xmi:XMI" + w.declarations + ">\n")
		for _, root := range roots {
			name := w.classOf(root).name
			w.open(name, 1)
			w.body(root, name, 1)
		}
		w.put("</xmi:XMI>\n")
	}
}

func (w *writer) indent(depth int) {
	const deepest = 100 // beyond it, indentation would make the file grow with the square of the depth
	for range min(depth, deepest) {
		w.buf = append(w.buf, ' ', ' ')
	}
}

func (w *writer) open(name string, depth int) {
	w.indent(depth)
	w.buf = append(append(w.buf, '<'), name...)
}

// body writes all of an object's element that follows its name and type.
func (w *writer) body(id model.ID, tag string, depth int) {
	if xmiID := w.XMIID(id); xmiID != "" {
		w.put(` xmi:id="`)
		w.buf = append(xmlio.AppendEscaped(w.buf, xmiID), '"')
	}
	var room [8]*field
	elements := room[:0]
	for _, f := range w.classOf(id).fields {
		if !w.inline(id, f) {
			elements = append(elements, f)
		}
	}
	if len(elements) == 0 {
		w.put("/>\n")
		return
	}
	w.put(">\n")
	for _, f := range elements {
		w.elements(id, f, depth+1)
	}
	w.indent(depth)
	w.close(tag)
}

func (w *writer) close(tag string) {
	w.buf = append(append(append(w.buf, '<', '/'), tag...), '>', '\n')
}

// inline writes a feature as an XML attribute, or not at all if it is unset. It fails if it needs elements.
func (w *writer) inline(id model.ID, f *field) bool {
	if f.links != nil {
		targets, _ := f.links(id)
		if len(targets) == 0 {
			return !f.alwaysSet
		}
		if f.Containment || f.reserved || f.leaves && !w.ownsAll(targets) {
			return false
		}
		w.put(f.assignment)
		for _, target := range targets {
			w.buf = append(w.appendFragment(w.buf, target), ' ')
		}
		w.buf[len(w.buf)-1] = '"'
		return true
	}
	switch v := f.get(id); {
	case f.isUnset(v):
	case f.Many() || f.reserved || v.IsNull():
		return false
	default:
		w.put(f.assignment)
		w.value(f, v)
		w.put(`"`)
	}
	return true
}

func (l *layout) ownsAll(ids []model.ID) bool {
	return !slices.ContainsFunc(ids, func(id model.ID) bool { return !l.Owns(id) })
}

func (w *writer) value(f *field, v value.Value) {
	switch kind := v.Kind(); {
	case kind == value.KindString && f.Type != ecore.EJavaObject:
		w.buf = xmlio.AppendEscaped(w.buf, v.Text())
	case kind.FitsBits():
		w.buf = f.codec.Append(w.buf, v) // needs no escaping
	default:
		w.scratch = f.codec.Append(w.scratch[:0], v)
		w.buf = xmlio.AppendEscaped(w.buf, string(w.scratch))
	}
}

func (w *writer) elements(id model.ID, f *field, depth int) {
	if f.links != nil {
		targets, _ := f.links(id)
		if len(targets) == 0 && f.alwaysSet {
			w.valueElement(f, value.Null, depth)
		} else if w.out != nil && len(targets) > 2*batchSize {
			w.inBatches(f, targets, depth)
		} else {
			w.targets(f, targets, depth)
		}
	} else if v := f.get(id); f.Many() {
		for entry := range v.All() {
			w.valueElement(f, entry, depth)
		}
	} else {
		w.valueElement(f, v, depth)
	}
}

func (w *writer) valueElement(f *field, v value.Value, depth int) {
	w.open(f.Name, depth)
	if v.IsNull() {
		w.put(` xsi:nil="true"/>` + "\n")
		return
	}
	w.put(">")
	w.value(f, v)
	w.close(f.Name)
}

func (w *writer) targets(f *field, targets []model.ID, depth int) {
	for _, id := range targets {
		w.open(f.Name, depth)
		nested := f.Containment && w.Owns(id)
		if class := w.Class(id); f.needsType(class, nested) {
			w.put(w.classes[class].xsiType)
		}
		if nested {
			w.body(id, f.Name, depth)
		} else {
			w.put(` href="`)
			w.buf = append(xmlio.AppendEscaped(w.buf, w.uris[w.fileOf(id)]), '#')
			w.buf = append(w.appendFragment(w.buf, id), "\"/>\n"...)
		}
		if w.out != nil && len(w.buf) >= 64<<10 {
			w.flush()
		}
	}
}

const batchSize = 2048

// inBatches is targets for a long list: helpers write its parts side by side.
func (w *writer) inBatches(f *field, targets []model.ID, depth int) {
	w.flush()
	var busy []chan *writer
	collect := func() *writer {
		helper := <-busy[0]
		if busy = busy[1:]; w.err == nil {
			_, w.err = w.out.Write(helper.buf)
		}
		helper.buf = helper.buf[:0]
		return helper
	}
	for batch := range slices.Chunk(targets, batchSize) {
		helper := &writer{layout: w.layout}
		if len(busy) > cores.Count() {
			helper = collect()
		}
		if w.err != nil {
			break
		}
		done := make(chan *writer, 1)
		busy = append(busy, done)
		go func() {
			helper.targets(f, batch, depth)
			done <- helper
		}()
	}
	for len(busy) > 0 {
		collect()
	}
}
