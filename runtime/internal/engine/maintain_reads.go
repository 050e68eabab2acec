package engine

import (
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/operator"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/runtime/model"
)

// These stand for eContainer and eContents, which change with any containment.
var eContainer, eContents = &ecore.Feature{Name: "eContainer"}, &ecore.Feature{Name: "eContents"}

// A changeSet holds changes, sorted by what rules ask of them.
type changeSet struct {
	extents []ID // the objects that are created or deleted
	moved   []ID
	links   []model.Change
	cells   []cell // those of new objects are left out, since nothing has read them

	everything bool // it concerns every rule, although nothing changes
}

// A cell is one feature of one object.
type cell struct {
	object  ID
	feature *ecore.Feature
}

func newChangeSet(changes []model.Change, firstNew ID) *changeSet {
	c := &changeSet{}
	touch := func(object ID, f *ecore.Feature) {
		if object < firstNew {
			c.cells = append(c.cells, cell{object, f})
		}
	}
	for _, change := range changes {
		switch change.Kind {
		case model.CreateObject, model.DeleteObject:
			c.extents = append(c.extents, change.Object)
		case model.MoveObject:
			if change.Object < firstNew {
				c.moved = append(c.moved, change.Object)
			}
		case model.SetValue:
			touch(change.Object, change.Feature)
		case model.AddLink, model.RemoveLink:
			c.links = append(c.links, change)
			if touch(change.Object, change.Feature); change.Feature.Containment {
				touch(change.Object, eContents)
				touch(change.Target, eContainer)
			}
		}
	}
	return c
}

// A readSet tells which evaluations of some expressions a change makes stale. Each has a number, its unit.
//
// A local read is that of a node's own feature: the match tells whose it was. Any other is remote, and known only by a trace.
type readSet struct {
	local   map[*ecore.Feature][]*operator.Node
	remote  map[*ecore.Feature][]*ecore.Class
	readers map[*ecore.Feature]*postings // the units by the object that they have read; nil until the trace starts
}

func (f *maintainedFamily) readsOf(nodes []*operator.Node, expressions ...expr.Expr) *readSet {
	r := &readSet{local: map[*ecore.Feature][]*operator.Node{}, remote: map[*ecore.Feature][]*ecore.Class{}}
	addRemote := func(feature *ecore.Feature, receiver expr.Expr) {
		class := types.ClassOf(receiver.Type())
		if class == nil || feature == eContents {
			class = ecore.EObject
		}
		r.remote[feature] = append(r.remote[feature], class)
	}
	var visit func(expr.Expr) bool
	visit = func(e expr.Expr) bool {
		switch e := e.(type) {
		case *expr.Container:
			addRemote(eContainer, e.X)
		case *expr.Call:
			if e.Func.Navigates {
				addRemote(eContents, e.Args[0])
			}
		case *expr.Get:
			definitions, isNew := f.evaluator.Derivations[e.Feature], r.remote[e.Feature] == nil
			ref, _ := e.X.(*expr.Ref)
			if i := slices.IndexFunc(nodes, func(n *operator.Node) bool { return ref != nil && n.Var == ref.Var }); i >= 0 && len(definitions) == 0 {
				r.local[e.Feature] = append(r.local[e.Feature], nodes[i])
				break
			}
			if addRemote(e.Feature, e.X); isNew {
				for _, d := range definitions {
					expr.Walk(d.Value, visit)
				}
			}
		}
		return true
	}
	for _, e := range expressions {
		expr.Walk(e, visit)
	}
	return r
}

// concerns reports whether an evaluation may have read a changed cell.
func (r *readSet) concerns(d *model.Draft, c *changeSet) bool {
	return r.concernsRemotely(d, c) || slices.ContainsFunc(c.cells, func(changed cell) bool {
		return slices.ContainsFunc(r.local[changed.feature], func(n *operator.Node) bool { return n.Admits(d.Class(changed.object)) })
	})
}

func (r *readSet) concernsRemotely(d *model.Draft, c *changeSet) bool {
	return c.everything || slices.ContainsFunc(c.cells, func(changed cell) bool {
		return slices.ContainsFunc(r.remote[changed.feature], d.Class(changed.object).IsSubclassOf)
	})
}

// startTrace must be followed by the evaluation of all units.
func (r *readSet) startTrace() {
	r.readers = map[*ecore.Feature]*postings{}
	for f := range r.remote {
		r.readers[f] = newPostings()
	}
}

// eachStale visits the nodes and objects of the local reads that are stale, and the units of the remote ones. Both may repeat.
func (r *readSet) eachStale(d *model.Draft, c *changeSet, local func(*operator.Node, ID), remote func(unit int32)) {
	for _, changed := range c.cells {
		for _, n := range r.local[changed.feature] {
			if n.Admits(d.Class(changed.object)) {
				local(n, changed.object)
			}
		}
		if readers := r.readers[changed.feature]; readers != nil {
			for unit := range readers.of(changed.object) {
				remote(unit)
			}
		}
	}
}

// evaluateFor counts what is read from now on for a unit.
func (f *maintainedFamily) evaluateFor(r *readSet, unit int32) {
	if f.source.reads, f.source.unit = r, unit; len(r.readers) > 0 {
		f.forget() // a kept result would hide what it was made from
	}
}

// A tracingModel is the draft as expressions see it.
type tracingModel struct {
	*model.Draft
	family *family
	reads  *readSet
	unit   int32
}

func (t *tracingModel) record(id ID, f *ecore.Feature, length int) {
	const elementsPerCandidate = 16
	if t.family.work += length / elementsPerCandidate; t.reads != nil && t.reads.readers[f] != nil {
		t.reads.readers[f].add(id, t.unit)
	}
}

func (t *tracingModel) Getter(f *ecore.Feature) func(ID) value.Value {
	get := t.Draft.Getter(f)
	return func(id ID) value.Value {
		v := get(id)
		t.record(id, f, v.Len())
		return v
	}
}

func (t *tracingModel) Container(id ID) ID {
	t.record(id, eContainer, 0)
	return t.Draft.Container(id)
}

func (t *tracingModel) Contents(id ID) ([]ID, *model.Flaw) {
	children, flaw := t.Draft.Contents(id)
	t.record(id, eContents, len(children))
	return children, flaw
}

// distinct sorts numbers, and drops repeats.
func distinct(numbers []int32) []int32 {
	slices.Sort(numbers)
	return slices.Compact(numbers)
}

// extended returns a slice of at least that length, whose new items are the filler.
func extended[T any](items []T, length int, filler T) []T {
	items = slices.Grow(items, max(0, length-len(items)))
	for len(items) < length {
		items = append(items, filler)
	}
	return items
}
