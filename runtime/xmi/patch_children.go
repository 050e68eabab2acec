package xmi

import (
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/internal/base/xmlio"
	"neojoin/internal/source"
	"neojoin/runtime/model"
)

// writeChildren changes a containment: it removes, inserts and moves whole elements.
func (w *featureEdit) writeChildren() {
	was, now := w.Model.Targets(w.holder, w.feature), w.draft.Targets(w.holder, w.feature)
	isElsewhere := func(id model.ID) bool { return w.Model.File(id) != w.file }
	if slices.ContainsFunc(was, isElsewhere) {
		w.refuse(w.holder, "%s of %s holds objects of other files", w.feature.Name, w.Model.Describe(w.holder))
		return
	}
	around := w.box
	if w.isWrapped() {
		around, _ = w.elements()
	}
	render := func(i int) func(string) string { return w.childElement(w.newScope(w.holder), w.spelling, now[i]) }
	if len(was) == 0 {
		elements := make([]func(string) string, len(now))
		for i := range now {
			elements[i] = render(i)
		}
		w.addElements(around, elements)
		return
	}
	from := make([]int, len(now))
	for i, id := range now {
		if from[i] = -1; !w.draft.IsNew(id) && w.Model.Container(id) == w.holder && w.Model.ContainingFeature(id) == w.feature {
			from[i] = w.Model.Position(id)
		}
	}
	spanOf := func(i int) source.Span { return w.element(w.Model.Offset(was[i])) }
	w.rearrange(around, len(was), spanOf, longestAscending(from), render, func(i int) {
		removal := w.removeChild(around, spanOf(i))
		removal.moves = !w.draft.IsDeleted(was[i])
		w.removalOf[was[i]] = removal
	})
}

// childElement returns what renders an object that is new in a containment. It is called when all splices are known.
func (e *fileEdit) childElement(s *scope, in spelling, id model.ID) func(indent string) string {
	if e.draft.IsNew(id) {
		children := e.newChildren(s, id)
		return func(indent string) string { return s.objectElement(in, id, children, indent) }
	}
	if file := e.Model.File(id); file != e.file || slices.Contains(file.Roots, id) {
		e.refuse(id, "%s would move to another file, or from the top of its own; do that in the tool that has made it", e.Model.Describe(id))
		return nil
	}
	span := e.element(e.Model.Offset(id))
	e.moved = append(e.moved, span)
	name := e.retype(s.nested(), in, id)
	return func(indent string) string {
		return reindented(applied(e.text, span, e.editsWithin(span, e.removalOf[id])), e.indentOf(span.Start), indent, name)
	}
}

// retype gives the element of a moved object a type if it needs one in its new place, and returns its name there.
func (e *fileEdit) retype(s *scope, in spelling, id model.ID) string {
	start := e.Model.Offset(id)
	old := string(xmlio.TagName(e.text[start:xmlio.MarkupEnd(e.text, start)]))
	if e.Model.ContainingFeature(id) == in.feature {
		return old
	}
	name, typed := s.objectName(in, id)
	if e.typeAttributeAt(start) != "" {
		typed = ""
	}
	e.insertAt(start+1+len(old), s.declarations()+typed)
	return name
}

// newChildren returns what renders the contents of a new object, by feature.
func (e *fileEdit) newChildren(s *scope, id model.ID) map[*ecore.Feature][]func(string) string {
	children := map[*ecore.Feature][]func(string) string{}
	for _, f := range e.draft.Class(id).AllFeatures() {
		in := e.spellingOf(e.draft.Class(id), f)
		if f.IsSaved() && !in.isSupported() && len(in.savedEntries(e.draft.Get(id, f))) > 0 {
			e.refuse(id, "%s is written in a form that neojoin only reads", f)
		}
		if f.Containment && f.IsSaved() {
			for _, child := range e.draft.Targets(id, f) {
				children[f] = append(children[f], e.childElement(s.nested(), in, child))
			}
		}
	}
	return children
}
