package model

import (
	"maps"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
)

// A tableEdit holds the changes of a draft that fall on one table. Its rows are the table's, and then one for each new object.
type tableEdit struct {
	old     *Table
	created []Change
	deleted []int
	values  map[*ecore.Feature]map[int]value.Value
	links   map[*ecore.Feature]map[int][]ID
}

// tableEdits returns one for each table of the base, and for each that new objects need.
func (d *Draft) tableEdits() []*tableEdit {
	var edits []*tableEdit
	add := func(t *Table) {
		edits = append(edits, &tableEdit{old: t, values: map[*ecore.Feature]map[int]value.Value{}, links: map[*ecore.Feature]map[int][]ID{}})
	}
	for _, t := range d.base.tables {
		add(t)
	}
	var newPlaces []place
	for _, c := range d.created {
		file := d.base.File(d.rank(c.Object).gap)
		i := slices.IndexFunc(edits, func(e *tableEdit) bool { return e.old.Class == c.Class && e.old.File == file })
		if i < 0 {
			i = len(edits)
			add(&Table{Class: c.Class, File: file})
		}
		newPlaces, edits[i].created = append(newPlaces, place{int32(i), int32(len(edits[i].old.IDs) + len(edits[i].created))}), append(edits[i].created, c)
	}
	find := func(id ID) (*tableEdit, int) {
		if d.IsNew(id) {
			p := newPlaces[int(id)-d.base.Len()]
			return edits[p.table], int(p.row)
		}
		return edits[d.base.places[id].table], int(d.base.places[id].row)
	}
	for id := range d.deleted {
		e, row := find(id)
		e.deleted = append(e.deleted, row)
	}
	for f, values := range d.values {
		for id, v := range values {
			e, row := find(id)
			byRow(e.values, f)[row] = v
		}
	}
	for f, lists := range d.links {
		for id := range lists {
			e, row := find(id)
			byRow(e.links, f)[row] = d.Targets(id, f)
		}
	}
	return edits
}

func byRow[T any](all map[*ecore.Feature]map[int]T, f *ecore.Feature) map[int]T {
	if all[f] == nil {
		all[f] = map[int]T{}
	}
	return all[f]
}

// apply returns the changed table, in the IDs of the draft.
func (e *tableEdit) apply() *Table {
	old := e.old
	t := &Table{
		Class: old.Class, IDs: old.IDs, Columns: map[*ecore.Feature]*Column{}, Links: map[*ecore.Feature]Links{},
		Nested: maps.Clone(old.Nested), Open: old.Open, File: old.File, Offsets: old.Offsets, XMIIDs: old.XMIIDs,
	}
	maps.Copy(t.Columns, old.Columns)
	maps.Copy(t.Links, old.Links)
	e.appendRows(t)
	for f, values := range e.values {
		if t.Columns[f] == nil {
			t.Columns[f] = NewColumn(f)
		}
		t.Columns[f] = t.Columns[f].With(values)
	}
	for f := range e.links {
		t.Links[f] = old.Links[f]
	}
	slices.Sort(e.deleted)
	for _, all := range []map[*ecore.Feature]Links{t.Links, t.Nested} {
		for f, links := range all {
			if e.links[f] != nil || len(e.created)+len(e.deleted) > 0 {
				all[f] = e.changedLinks(links, e.links[f])
			}
		}
	}
	if len(e.deleted) > 0 {
		t.IDs, t.Offsets, t.XMIIDs = without(t.IDs, e.deleted), without(t.Offsets, e.deleted), t.XMIIDs.without(e.deleted)
		for f, c := range t.Columns {
			t.Columns[f] = c.without(e.deleted)
		}
	}
	return t
}

func (e *tableEdit) appendRows(t *Table) {
	t.IDs, t.Offsets = slices.Clip(t.IDs), slices.Clip(t.Offsets)
	xmiIDs := map[int]value.Value{}
	for _, c := range e.created {
		if !c.Value.IsNull() {
			xmiIDs[len(t.IDs)] = c.Value
		}
		t.IDs, t.Offsets = append(t.IDs, c.Object), append(t.Offsets, 0)
	}
	if len(xmiIDs) > 0 {
		if t.XMIIDs == nil {
			t.XMIIDs = NewColumn(ecore.NewFeature("xmi:id", ecore.EString))
		}
		t.XMIIDs = t.XMIIDs.With(xmiIDs)
	}
}

func (e *tableEdit) changedLinks(old Links, changed map[int][]ID) Links {
	rows, deleted, edited := len(e.old.IDs)+len(e.created), e.deleted, slices.Sorted(maps.Keys(changed))
	links := Links{make([]int32, 1, rows+1), make([]ID, 0, len(old.Targets)+len(changed))}
	for row := range rows {
		var targets []ID
		if len(edited) > 0 && edited[0] == row {
			targets, edited = changed[row], edited[1:]
		} else if row < len(e.old.IDs) {
			targets = old.Of(row)
		}
		if len(deleted) > 0 && deleted[0] == row {
			deleted = deleted[1:]
			continue
		}
		links.Targets = append(links.Targets, targets...)
		links.Offsets = append(links.Offsets, int32(len(links.Targets)))
	}
	return links
}

// without returns a new slice that lacks the items at some ascending places.
func without[T any](items []T, places []int) []T {
	rest, from := make([]T, 0, len(items)), 0
	for _, place := range places {
		rest, from = append(rest, items[from:place]...), place+1
	}
	return append(rest, items[from:]...)
}
