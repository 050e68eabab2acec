package model

import (
	"maps"
	"slices"
	"sync"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
)

// A Change gives an attribute of an object another value.
type Change struct {
	Object  ID
	Feature *ecore.Feature
	Value   value.Value
}

// A version tells which features differ from the version before. It keeps no model alive.
type version struct {
	before  *version
	changed map[*ecore.Feature]bool
}

// With returns the model that some changes in a file make of m, which must not be a view. The objects
// keep their IDs, and the two models share all but the pages that differ. The file replaces the one with its path.
func (m *Model) With(file *File, changes []Change) *Model {
	next := &Model{
		members: m.members, roots: m.roots, files: slices.Clone(m.files), tables: slices.Clone(m.tables), places: m.places,
		flaws: m.flaws, positions: m.positions, below: m.below, parents: m.parents, version: &version{m.version, map[*ecore.Feature]bool{}},
	}
	next.holders = sync.OnceValue(next.findHolders)
	i := slices.IndexFunc(m.files, func(f *File) bool { return f.Path == file.Path })
	next.files[i] = file
	for j, t := range m.tables {
		if t.File == m.files[i] {
			next.tables[j] = &Table{
				Class: t.Class, IDs: t.IDs, Columns: maps.Clone(t.Columns), Links: t.Links, Nested: t.Nested, Open: t.Open,
				File: file, Offsets: t.Offsets, XMIIDs: t.XMIIDs,
			}
		}
	}
	for _, c := range changes {
		t, row := next.find(c.Object)
		column := t.Columns[c.Feature]
		if column == nil {
			column = NewColumn(c.Feature)
		}
		t.Columns[c.Feature], next.version.changed[c.Feature] = column.with(row, c.Value), true
	}
	return next
}

// ChangedSince returns the features in which m differs from a model, and whether it is that model or [Model.With] has made it from that.
func (m *Model) ChangedSince(earlier *Model) (features map[*ecore.Feature]bool, descends bool) {
	if m == earlier {
		return nil, true
	} else if m == nil || earlier == nil {
		return nil, false
	}
	features = map[*ecore.Feature]bool{}
	for v := m.version; v != earlier.version; v = v.before {
		if v == nil {
			return nil, false
		}
		maps.Copy(features, v.changed)
	}
	return features, true
}

// with returns a column that differs from c in one row.
func (c *Column) with(row int, v value.Value) *Column {
	next, from := *c, min(row, c.length)
	next.bits, next.texts = c.bits.detached(from, row), c.texts.detached(from, row)
	next.literals, next.values, next.nulls = c.literals.detached(from, row), c.values.detached(from, row), slices.Clone(c.nulls)
	next.Set(row, v)
	return &next
}

// detached returns a copy of p in which the elements from first to last can be put without changing p.
func (p pages[T]) detached(first, last int) pages[T] {
	p = slices.Clone(p)
	for page := first / pageSize; page <= last/pageSize && page < len(p); page++ {
		p[page] = slices.Clone(p[page])
	}
	return p
}
