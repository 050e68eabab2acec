package model

import (
	"cmp"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/base/chunked"
)

// A Draft is a model with changes, at the cost of the changes. Its objects keep their IDs, so these no longer tell their order.
// It serves one goroutine, and [Draft.Snapshot] gives a model for others.
type Draft struct {
	base    *Model
	changes []Change

	created    []Change // by ID, after those of the base
	deleted    map[ID]bool
	values     map[*ecore.Feature]map[ID]value.Value
	links      map[*ecore.Feature]map[ID]*editedLinks
	containers map[ID]parent // without the index

	// A new or moved object lies in the gap after an object of the base, even if that one has gone.
	gaps  map[ID][]ID
	ranks map[ID]rank
	order *Order // nil until it is asked for
}

type rank struct {
	gap   ID
	place int // in the gap, from 1; 0 is the object of the base itself
}

type editedLinks struct {
	*chunked.List[ID]
	flat []ID // nil until it is asked for
}

// NewDraft returns a draft without changes. The model must not be a view.
func NewDraft(m *Model) *Draft {
	return &Draft{
		base: m, deleted: map[ID]bool{}, values: map[*ecore.Feature]map[ID]value.Value{}, links: map[*ecore.Feature]map[ID]*editedLinks{},
		containers: map[ID]parent{}, gaps: map[ID][]ID{}, ranks: map[ID]rank{},
	}
}

// Changes returns all that were applied.
func (d *Draft) Changes() []Change { return d.changes }

// Apply makes changes.
func (d *Draft) Apply(changes ...Change) {
	d.changes = append(d.changes, changes...)
	for _, c := range changes {
		switch c.Kind {
		case SetValue:
			byObject(d.values, c.Feature)[c.Object] = c.Value
		case AddLink:
			if d.edit(c).Insert(c.Index, c.Target); c.Feature.Containment {
				d.containers[c.Target] = parent{feature: c.Feature, container: c.Object}
			}
		case RemoveLink:
			d.edit(c).Delete(c.Index)
			if p, known := d.containers[c.Target]; c.Feature.Containment && (!known || p.container == c.Object && p.feature == c.Feature) {
				d.containers[c.Target] = parent{container: value.NoID}
			}
		case CreateObject:
			d.created = append(d.created, c)
			d.place(c.Object, c.After)
		case DeleteObject:
			d.deleted[c.Object], d.order = true, nil
		case MoveObject:
			d.place(c.Object, c.After)
		}
	}
}

func byObject[T any](all map[*ecore.Feature]map[ID]T, f *ecore.Feature) map[ID]T {
	if all[f] == nil {
		all[f] = map[ID]T{}
	}
	return all[f]
}

func (d *Draft) edit(c Change) *chunked.List[ID] {
	edited := byObject(d.links, c.Feature)
	if edited[c.Object] == nil {
		edited[c.Object] = &editedLinks{List: chunked.Of(slices.Clone(d.Targets(c.Object, c.Feature)))}
	}
	edited[c.Object].flat = nil
	return edited[c.Object].List
}

func (d *Draft) place(id, after ID) {
	setGap := func(gap ID, from int, ids []ID) {
		d.gaps[gap] = ids
		for i, other := range ids[from:] {
			d.ranks[other] = rank{gap, from + i + 1}
		}
	}
	if old := d.rank(id); old.place > 0 {
		setGap(old.gap, old.place-1, slices.Delete(d.gaps[old.gap], old.place-1, old.place))
	}
	at := d.rank(after)
	setGap(at.gap, at.place, slices.Insert(d.gaps[at.gap], at.place, id))
	d.order = nil
}

func (d *Draft) rank(id ID) rank {
	if r, placed := d.ranks[id]; placed {
		return r
	}
	return rank{gap: id}
}

// Compare orders two objects as a model read from the changed files would. A deleted one keeps its place, and NoID comes first.
func (d *Draft) Compare(a, b ID) int {
	x, y := d.rank(a), d.rank(b)
	return cmp.Or(cmp.Compare(x.gap, y.gap), cmp.Compare(x.place, y.place))
}

// Len returns the number of IDs, those of deleted objects included.
func (d *Draft) Len() int { return d.base.Len() + len(d.created) }

// IsNew reports whether a change has created an object.
func (d *Draft) IsNew(id ID) bool { return int(id) >= d.base.Len() }

// IsDeleted reports whether a change has deleted an object.
func (d *Draft) IsDeleted(id ID) bool { return d.deleted[id] }

// Owns reports whether an object is there and belongs to the model.
func (d *Draft) Owns(id ID) bool { return d.base.Owns(d.rank(id).gap) && !d.deleted[id] }

// Class returns the class of an object.
func (d *Draft) Class(id ID) *ecore.Class {
	if d.IsNew(id) {
		return d.created[int(id)-d.base.Len()].Class
	}
	return d.base.Class(id)
}

// Instances is [Model.Instances], in a new slice and by ascending IDs.
func (d *Draft) Instances(c *ecore.Class, subclasses bool) []ID {
	ids := slices.Clone(d.base.Instances(c, subclasses))
	for _, made := range d.created {
		if d.Owns(made.Object) && (made.Class == c || subclasses && made.Class.IsSubclassOf(c)) {
			ids = append(ids, made.Object)
		}
	}
	if len(d.deleted) == 0 {
		return ids
	}
	return slices.DeleteFunc(ids, d.IsDeleted)
}

// Targets is [Model.Targets]. A later change leaves the result as it is.
func (d *Draft) Targets(id ID, f *ecore.Feature) []ID {
	switch edited := d.links[f][id]; {
	case edited != nil:
		if edited.flat == nil {
			edited.flat = slices.Clip(edited.Slice())
		}
		return edited.flat
	case d.IsNew(id):
		return nil
	}
	return d.base.Targets(id, f)
}

// Count returns the number of targets, without listing them.
func (d *Draft) Count(id ID, f *ecore.Feature) int {
	if edited := d.links[f][id]; edited != nil {
		return edited.Len()
	}
	return len(d.Targets(id, f))
}

// Get is [Model.Get].
func (d *Draft) Get(id ID, f *ecore.Feature) value.Value { return d.Getter(f)(id) }

// Getter is [Model.Getter]. The function sees later changes too.
func (d *Draft) Getter(f *ecore.Feature) func(ID) value.Value {
	if f.IsReference() {
		return func(id ID) value.Value { return objects(d.Targets(id, f), f.Many()) }
	}
	changed, stored, unset := byObject(d.values, f), d.base.Getter(f), value.Default(f)
	return func(id ID) value.Value {
		if v, ok := changed[id]; ok {
			return v
		} else if d.IsNew(id) {
			return unset
		}
		return stored(id)
	}
}

// Flaws is [Model.Flaws]. No change makes or mends a flaw.
func (d *Draft) Flaws(f *ecore.Feature) func(ID) *Flaw { return d.base.Flaws(f) }

// Container is [Model.Container].
func (d *Draft) Container(id ID) ID {
	if p, changed := d.containers[id]; changed {
		return p.container
	} else if d.IsNew(id) {
		return value.NoID
	}
	return d.base.Container(id)
}

// ContainingFeature is [Model.ContainingFeature].
func (d *Draft) ContainingFeature(id ID) *ecore.Feature {
	if p, changed := d.containers[id]; changed || d.IsNew(id) {
		return p.feature
	}
	return d.base.ContainingFeature(id)
}

// Contents is [Model.Contents].
func (d *Draft) Contents(id ID) (children []ID, _ *Flaw) {
	features := d.Class(id).AllFeatures()
	if !d.IsNew(id) && !slices.ContainsFunc(features, func(f *ecore.Feature) bool { return f.Containment && d.links[f][id] != nil }) {
		return d.base.Contents(id)
	}
	for _, f := range features {
		if f.Containment {
			children = append(children, d.Targets(id, f)...)
		}
	}
	return children, nil
}

// Describe names an object for a message, as it was before the changes.
func (d *Draft) Describe(id ID) string {
	if d.IsNew(id) {
		return "the new " + d.Class(id).Name
	}
	return d.base.Describe(id)
}
