package model

import (
	"maps"
	"slices"
	"sync"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
)

// An Order relates the IDs of a draft to those of its snapshot, which ascend in the order of the files. A nil Order leaves each as it is.
type Order struct {
	InSnapshot []ID // by the ID in the draft; value.NoID for a deleted object
	InDraft    []ID
}

// Order returns the same pointer until objects come, go or move.
func (d *Draft) Order() *Order {
	if d.order != nil || len(d.ranks)+len(d.deleted) == 0 {
		return d.order
	}
	o := &Order{make([]ID, d.Len()), make([]ID, 0, d.Len()-len(d.deleted))}
	for id := range d.ranks {
		o.InSnapshot[id] = value.NoID
	}
	for id := range d.deleted {
		o.InSnapshot[id] = value.NoID
	}
	gaps := slices.Sorted(maps.Keys(d.gaps))
	for id := range ID(d.base.Len()) {
		if o.InSnapshot[id] != value.NoID {
			o.InDraft = append(o.InDraft, id)
		}
		if len(gaps) > 0 && gaps[0] == id {
			o.InDraft, gaps = append(o.InDraft, slices.DeleteFunc(slices.Clone(d.gaps[id]), d.IsDeleted)...), gaps[1:]
		}
	}
	for i, id := range o.InDraft {
		o.InSnapshot[id] = ID(i)
	}
	d.order = o
	return o
}

// InSnapshotOf returns the ID that an object of the draft has in the snapshot.
func (o *Order) InSnapshotOf(id ID) ID {
	if o == nil || id == value.NoID {
		return id
	}
	return o.InSnapshot[id]
}

// ToSnapshot returns the IDs in the snapshot, in a new slice unless they are the same.
func (o *Order) ToSnapshot(ids []ID) []ID {
	if o == nil || ids == nil {
		return ids
	}
	result := make([]ID, len(ids))
	for i, id := range ids {
		result[i] = o.InSnapshotOf(id)
	}
	return result
}

// A Relocation tells where the elements of a changed file lie.
type Relocation struct {
	File   *File                          // which replaces the one with its path
	Offset func(id ID, old uint32) uint32 // for an object of the draft; old is 0 for a new one
}

// Snapshot returns the model that d describes, which shares with its base what has not changed. The links of a
// reference keep their numbers unless one of them has changed. Without a relocation, elements keep their offsets.
func (d *Draft) Snapshot(moved *Relocation) *Model {
	base, order := d.base, d.Order()
	c := Contents{Roots: order.ToSnapshot(base.roots), Members: base.members, Flaws: base.flaws, Positions: base.positions}
	files := map[*File]*File{}
	for _, f := range base.files {
		next := *f
		if moved != nil && moved.File.Path == f.Path {
			next = *moved.File
		}
		next.Roots, files[f], c.Files = order.ToSnapshot(f.Roots), &next, append(c.Files, &next)
	}
	for _, edit := range d.tableEdits() {
		t := edit.apply()
		if t.File = files[t.File]; moved != nil && moved.File.Path == t.File.Path {
			t.Offsets = slices.Clone(t.Offsets)
			for row, id := range t.IDs {
				t.Offsets[row] = moved.Offset(id, t.Offsets[row])
			}
		}
		t.renumber(order)
		c.Tables = append(c.Tables, t)
	}
	var next *Model
	if order == nil {
		next = base.withTables(c.Tables)
		if next.files = c.Files; len(d.links) > 0 {
			next.tree = &tree{}
		}
		if slices.ContainsFunc(d.changes, func(c Change) bool { return c.Feature.ID }) {
			next.ids = &idCensus{}
		}
	} else {
		d.renumberContents(&c)
		next = New(c)
	}
	next.version = &version{base.version, slices.Clip(d.changes)}
	return next
}

// withTables returns a model that has the objects and links of m in the same rows of other tables.
func (m *Model) withTables(tables []*Table) *Model {
	next := &Model{
		base: m.base, first: m.first, members: m.members, roots: m.roots, files: m.files, tables: tables, places: m.places,
		flaws: m.flaws, positions: m.positions, tree: m.tree, ids: m.ids, version: &version{},
	}
	next.below, next.holders = sync.OnceValue(next.findTablesBelow), sync.OnceValue(next.findHolders)
	return next
}

func (d *Draft) renumberContents(c *Contents) {
	c.Flaws, c.Positions = map[*ecore.Feature]map[ID]*Flaw{}, renumberedKeys(c.Positions, d.order)
	for f, flaws := range d.base.flaws {
		c.Flaws[f] = renumberedKeys(flaws, d.order)
	}
	c.Members, _ = slices.BinarySearchFunc(d.order.InDraft, true, func(id ID, _ bool) int {
		if d.Owns(id) {
			return -1
		}
		return +1
	})
}

func renumberedKeys[T any](byID map[ID]T, order *Order) map[ID]T {
	result := make(map[ID]T, len(byID))
	for id, v := range byID {
		if now := order.InSnapshot[id]; now != value.NoID {
			result[now] = v
		}
	}
	return result
}

func (t *Table) renumber(order *Order) {
	if order == nil {
		return
	}
	t.IDs = order.ToSnapshot(t.IDs)
	for _, all := range []map[*ecore.Feature]Links{t.Links, t.Nested} {
		for f, links := range all {
			all[f] = Links{links.Offsets, order.ToSnapshot(links.Targets)}
		}
	}
}
