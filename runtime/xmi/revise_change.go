package xmi

import (
	"bytes"
	"context"
	"maps"
	"slices"
	"sort"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/base/xmlio"
	"neojoin/runtime/model"
)

// A revision turns the edits of a text into a change set. Each method reports whether a fresh reading would agree.
type revision struct {
	*textDiff
	reading Reading
	file    *model.File
	draft   *model.Draft
	uses    linkUses
	head    []byte // the old text up to the end of its outermost start tag, which has the XML version and the namespaces

	offsets map[model.ID]uint32 // of the objects that are new or have moved

	byID       map[string]model.ID // of the old objects, made when it is first asked; NoID where several have one
	oddIDs     bool                // it may lack some
	newIDs     []string
	changedIDs bool
}

func newRevision(r Reading, file *model.File, diff *textDiff) *revision {
	v := &revision{textDiff: diff, reading: r, file: file, draft: model.NewDraft(r.Model), uses: r.uses, offsets: map[model.ID]uint32{}}
	v.uses.positions = maps.Clone(v.uses.positions)
	outermost := xmlio.NewReader("", diff.old)
	outermost.Next()
	v.head = diff.old[:xmlio.MarkupEnd(diff.old, outermost.Span.Start)]
	v.head = slices.Concat(bytes.TrimSuffix(v.head[:len(v.head)-1], []byte("/")), []byte(">"))
	return v
}

func (v *revision) offset(id model.ID, old uint32) uint32 {
	if offset, placed := v.offsets[id]; placed {
		return offset
	}
	if i := sort.Search(len(v.shifts), func(i int) bool { return v.shifts[i].from > int(old) }); i > 0 {
		return uint32(int(old) + v.shifts[i-1].by)
	}
	return old
}

func (v *revision) applyAll() bool {
	if len(v.removed)+len(v.inserted) > 0 && v.uses.fragile {
		return false
	}
	for _, r := range v.retagged {
		if !v.applyTag(r) {
			return false
		}
	}
	if !v.applyElements() {
		return false
	}
	shiftsPath := func(c model.Change) bool {
		return (c.Kind == model.AddLink || c.Kind == model.RemoveLink) && c.Index < v.uses.positions[c.Feature]
	}
	return !slices.ContainsFunc(v.draft.Changes(), shiftsPath) && v.keepsIDsUnique() && v.draft.Len() <= MaxObjects
}

// parse reads an element on its own, as an object of a class or as the child of one. That object is the first.
func (v *revision) parse(element []byte, class *ecore.Class, asChild bool) *document {
	// The strings of the values lie in this copy, and so keep no whole text alive.
	text := slices.Concat(v.head, element)
	d := &document{File: &model.File{Locate: locate(xmlio.NewLocator("", text))}}
	p := (&loader{Config: v.reading.config}).newParser(context.Background(), d, xmlio.NewReader("", text))
	maps.Copy(p.packages, v.reading.texts[v.file.Path].packages)
	if outer := p.next(); outer != xmlio.Start || p.next() != xmlio.Start {
		return nil
	}
	if t := p.tableOf(class); asChild {
		p.element(t, p.newRow(t))
	} else {
		p.object(t)
	}
	if p.xml.Err() != nil || p.xml.Depth() != 1 || p.xml.Since(0) != string(text) || len(d.diagnostics) > 0 || len(d.spoiled) > 0 {
		return nil
	}
	for _, t := range d.tables {
		if t.finish(); t.mapping != nil || t.Class.Package == ecore.Ecore {
			return nil
		}
	}
	return d
}

// declaresPrefix reports whether an element around an object declares one that the head does not have.
func (v *revision) declaresPrefix(id model.ID) bool {
	for ; id != value.NoID; id = v.model.Container(id) {
		if start := v.model.Offset(id); start >= len(v.head)-1 && bytes.Contains(v.old[start:xmlio.MarkupEnd(v.old, start)], []byte("xmlns")) {
			return true
		}
	}
	return false
}

// isFree reports whether nothing else in the model is computed from a feature, or the feature from anything else.
func (v *revision) isFree(class *ecore.Class, f *ecore.Feature) bool {
	isPart := func(whole *ecore.Feature) bool { return slices.Contains(class.Parts(whole), f) }
	t, _ := class.TypeOf(f).(*ecore.DataType)
	return f.Unresolved == "" && !v.uses.attributes[f.Name] && (f.Opposite == nil || f.Containment) &&
		(t == nil || t.InstanceClass != "javax.xml.namespace.QName") && len(class.Parts(f)) == 0 && !slices.ContainsFunc(class.AllFeatures(), isPart)
}

func (v *revision) applyElements() bool {
	for _, r := range slices.Backward(v.removed) {
		if !v.detach(r.object) {
			return false
		}
	}
	movable := map[string][]removal{}
	for _, r := range v.removed {
		movable[string(r.text)] = append(movable[string(r.text)], r)
	}
	added := map[listKey]int{}
	var last model.ID
	for i, in := range v.inserted {
		d := v.parse(in.text, v.model.Class(in.parent), true)
		if d == nil || d.size < 2 || v.declaresPrefix(in.parent) {
			return false
		}
		if i == 0 || v.inserted[i-1].before != in.before {
			last = v.lastKeptBefore(in.before)
		}
		child, ok := model.ID(v.draft.Len()), true
		if same := movable[string(in.text)]; len(same) > 0 && v.canMove(same[0], d) {
			child, movable[string(in.text)] = same[0].object, same[1:]
			last = v.move(same[0], in.offset, last)
		} else {
			last, ok = v.create(d, in.offset, last)
		}
		list := listKey{in.parent, d.tables[0].slots[0].feature}
		if !ok || !v.attach(list, v.placeIn(list, in.before)+added[list], child) {
			return false
		}
		added[list]++
	}
	for _, r := range v.removed {
		if _, moved := v.offsets[r.object]; !moved && !v.deleteAll(r) {
			return false
		}
	}
	return true
}

type listKey struct {
	holder  model.ID
	feature *ecore.Feature
}

func (v *revision) removalOf(id model.ID) (removal, bool) {
	i := sort.Search(len(v.removed), func(i int) bool { return v.removed[i].end > id })
	if i < len(v.removed) && v.removed[i].object <= id {
		return v.removed[i], true
	}
	return removal{}, false
}

func (v *revision) lastKeptBefore(id model.ID) model.ID {
	for r, removed := v.removalOf(id - 1); removed; r, removed = v.removalOf(id - 1) {
		id = r.object
	}
	return id - 1
}

// placeIn returns how many of the old children of a list are kept, and come before an object.
func (v *revision) placeIn(list listKey, before model.ID) int {
	place, _ := slices.BinarySearch(v.model.Targets(list.holder, list.feature), before)
	for _, r := range v.removed {
		if r.object < before && v.model.Container(r.object) == list.holder && v.model.ContainingFeature(r.object) == list.feature {
			place--
		}
	}
	return place
}

// detach must be called for the later children of a list first.
func (v *revision) detach(child model.ID) bool {
	parent, f := v.model.Container(child), v.model.ContainingFeature(child)
	place, _ := slices.BinarySearch(v.model.Targets(parent, f), child)
	v.draft.Apply(model.Change{Kind: model.RemoveLink, Object: parent, Feature: f, Index: place, Target: child})
	if f.Opposite != nil {
		v.draft.Apply(model.Change{Kind: model.RemoveLink, Object: child, Feature: f.Opposite, Target: parent})
	}
	return v.isFree(v.model.Class(parent), f) && (f.Opposite == nil || !v.hasWholes(v.model.Class(child)))
}

func (v *revision) attach(list listKey, place int, child model.ID) bool {
	f := list.feature
	if !f.Containment || !v.isFree(v.draft.Class(list.holder), f) || !f.Many() && len(v.draft.Targets(list.holder, f)) > 0 {
		return false
	}
	v.draft.Apply(model.Change{Kind: model.AddLink, Object: list.holder, Feature: f, Index: place, Target: child})
	if f.Opposite != nil {
		v.draft.Apply(model.Change{Kind: model.AddLink, Object: child, Feature: f.Opposite, Target: list.holder})
	}
	return f.Opposite == nil || !v.hasWholes(v.draft.Class(child))
}

func (v *revision) hasWholes(class *ecore.Class) bool {
	return slices.ContainsFunc(class.AllFeatures(), func(f *ecore.Feature) bool { return len(class.Parts(f)) > 0 })
}

// canMove reports whether an element that was removed means the same where it was parsed again, and no opposite list has its order.
func (v *revision) canMove(r removal, parsed *document) bool {
	return parsed.size-1 == r.end-r.object && !slices.ContainsFunc(parsed.tables, func(t *table) bool {
		return slices.ContainsFunc(t.IDs, func(id model.ID) bool { return id > 0 && v.model.Class(r.object+id-1) != t.Class }) ||
			slices.ContainsFunc(t.slots, func(s *slot) bool { return !v.isFree(t.Class, s.feature) })
	})
}

func (v *revision) move(r removal, offset int, after model.ID) (last model.ID) {
	for id := r.object; id < r.end; id++ {
		v.draft.Apply(model.Change{Kind: model.MoveObject, Object: id, After: after})
		v.offsets[id], after = uint32(offset+v.model.Offset(id)-v.model.Offset(r.object)), id
	}
	return after
}

// create adds the objects of a parsed child.
func (v *revision) create(d *document, offset int, after model.ID) (last model.ID, ok bool) {
	type row struct {
		*table
		number int
	}
	rows, base := make([]row, d.size), model.ID(v.draft.Len()-1)
	for _, t := range d.tables {
		for number, id := range t.IDs {
			rows[id] = row{t, number}
		}
	}
	for _, r := range rows[1:] {
		c := model.Change{Kind: model.CreateObject, Object: base + r.IDs[r.number], Class: r.Class, After: after}
		if r.XMIIDs != nil {
			c.Value = r.XMIIDs.At(r.number)
		}
		v.draft.Apply(c)
		v.offsets[c.Object], after = uint32(offset-len(v.head))+r.Offsets[r.number], c.Object
	}
	for _, label := range slices.Concat(d.xmiIDs, d.ids) {
		v.newIDs = append(v.newIDs, label.text)
	}
	for _, r := range rows[1:] {
		if v.hasWholes(r.Class) || slices.ContainsFunc(r.slots, func(s *slot) bool { return !v.fill(base+r.IDs[r.number], r.table, s, r.number, base) }) {
			return after, false
		}
	}
	return after, true
}

// fill gives a new object the values of a slot. The IDs of the parsed children count from base.
func (v *revision) fill(id model.ID, t *table, s *slot, row int, base model.ID) bool {
	f, entries := s.feature, t.Links[s.feature].Of(row)
	switch {
	case !f.IsReference():
		v.draft.Apply(model.Change{Kind: model.SetValue, Object: id, Feature: f, Value: t.Value(f, row)})
	case len(entries) == 0:
		return true
	case f.Containment:
		for place, child := range entries {
			if child < 0 || !v.attach(listKey{id, f}, place, base+child) {
				return false
			}
		}
	default:
		targets, ok := v.resolveAll(t.document, entries)
		if !ok {
			return false
		}
		v.setLinks(id, f, targets)
	}
	return v.isFree(t.Class, f)
}

func (v *revision) setLinks(id model.ID, f *ecore.Feature, targets []model.ID) {
	old, same := v.draft.Targets(id, f), 0
	for same < min(len(old), len(targets)) && old[same] == targets[same] {
		same++
	}
	for len(old) > same && len(targets) > same && old[len(old)-1] == targets[len(targets)-1] {
		old, targets = old[:len(old)-1], targets[:len(targets)-1]
	}
	for place, target := range slices.Backward(old[same:]) {
		v.draft.Apply(model.Change{Kind: model.RemoveLink, Object: id, Feature: f, Index: same + place, Target: target})
	}
	for place, target := range targets[same:] {
		v.draft.Apply(model.Change{Kind: model.AddLink, Object: id, Feature: f, Index: same + place, Target: target})
	}
}

// deleteAll leaves the links to the objects, which then dangle.
func (v *revision) deleteAll(r removal) bool {
	for id := r.object; id < r.end; id++ {
		if v.hasWholes(v.model.Class(id)) {
			return false
		}
		for _, f := range v.model.Class(id).AllFeatures() {
			// A file that is only referred to may have been read for this link alone.
			if slices.ContainsFunc(v.model.Targets(id, f), func(target model.ID) bool { return !v.model.Owns(target) }) {
				return false
			} else if f.IsReference() {
				v.setLinks(id, f, nil)
			}
		}
		v.draft.Apply(model.Change{Kind: model.DeleteObject, Object: id})
	}
	return true
}
