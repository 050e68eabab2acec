package model

import (
	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
)

// Get returns the value of a feature of an object. For many objects, Getter is faster.
func (m *Model) Get(id ID, f *ecore.Feature) value.Value {
	t, row := m.find(id)
	return t.Value(f, row)
}

// Targets returns the targets of a reference of an object. For many objects, Links is faster.
func (m *Model) Targets(id ID, f *ecore.Feature) []ID {
	t, row := m.find(id)
	return t.Links[f].Of(row)
}

// A stretch is some tables in a row.
type stretch struct{ start, end int32 }

func (m *Model) findHolders() map[*ecore.Feature]stretch {
	holders := map[*ecore.Feature]stretch{}
	add := func(f *ecore.Feature, table int32) {
		s, known := holders[f]
		if !known {
			s.start = table
		}
		holders[f] = stretch{s.start, table + 1}
	}
	for i, t := range m.tables {
		for f := range t.Columns {
			add(f, int32(i))
		}
		for f := range t.Links {
			add(f, int32(i))
		}
	}
	return holders
}

// isOfEcore reports whether a reader of files may still compute f, with the help of the model that it has made.
func isOfEcore(f *ecore.Feature) bool { return f.Owner != nil && f.Owner.Package == ecore.Ecore }

// tablesFor returns the stretch outside of which no table has values of f, and the number of its first table.
func (m *Model) tablesFor(f *ecore.Feature) ([]*Table, int32) {
	if isOfEcore(f) {
		return m.tables, 0
	}
	s := m.holders()[f]
	return m.tables[s.start:s.end], s.start
}

// A readerKey tells the functions for one feature apart by their type.
type readerKey[F any] struct{ feature *ecore.Feature }

// reader makes a function for a feature once, so that a thousand queries on a thousand classes do not each go through all tables.
func reader[F any](m *Model, f *ecore.Feature, build func(*ecore.Feature) F) F {
	if known, ok := m.readers.Load(readerKey[F]{f}); ok {
		return known.(F)
	}
	made := build(f)
	if tables, _ := m.tablesFor(f); len(tables) > 0 && !isOfEcore(f) { // else each new view type would add its features
		m.readers.Store(readerKey[F]{f}, made)
	}
	return made
}

// Getter returns a function that gives the value of f for an object, without allocating.
// A many-valued feature gives a list, and one that is not set gives its default.
func (m *Model) Getter(f *ecore.Feature) func(ID) value.Value { return reader(m, f, m.newGetter) }

func (m *Model) newGetter(f *ecore.Feature) func(ID) value.Value {
	if f.IsReference() {
		links, many := m.Links(f), f.Many()
		return func(id ID) value.Value {
			targets, _ := links(id)
			return objects(targets, many)
		}
	}
	tables, start := m.tablesFor(f)
	columns, unset := make([]*Column, len(tables)), NewColumn(f)
	for i, t := range tables {
		if columns[i] = t.Columns[f]; columns[i] == nil {
			columns[i] = unset
		}
	}
	var inBase func(ID) value.Value
	if m.base != nil {
		inBase = m.base.Getter(f)
	}
	places, first := m.places, m.first
	return func(id ID) value.Value {
		if id < first {
			return inBase(id)
		}
		p := places[id-first]
		if i := uint(p.table - start); i < uint(len(columns)) {
			return columns[i].At(int(p.row))
		}
		return unset.fallback
	}
}

// Links returns a function that gives the targets of a reference of an object, also if it is
// single-valued. The links of f are numbered from 0 up to LinkCount; first is that of targets[0].
func (m *Model) Links(f *ecore.Feature) func(ID) (targets []ID, first int) {
	return reader(m, f, m.newLinks)
}

func (m *Model) newLinks(f *ecore.Feature) func(ID) (targets []ID, first int) {
	type numbered struct {
		Links
		first int
	}
	var inBase func(ID) ([]ID, int)
	count := 0
	if m.base != nil {
		inBase, count = m.base.Links(f), m.base.LinkCount(f)
	}
	tables, firstTable := m.tablesFor(f)
	all := make([]numbered, len(tables))
	for i, t := range tables {
		all[i] = numbered{t.Links[f], count}
		count += len(all[i].Targets)
	}
	places, first := m.places, m.first
	return func(id ID) ([]ID, int) {
		if id < first {
			return inBase(id)
		}
		p := places[id-first]
		i := uint(p.table - firstTable)
		if i >= uint(len(all)) || all[i].Offsets == nil {
			return nil, 0
		}
		l := &all[i]
		start, end := l.Offsets[p.row], l.Offsets[p.row+1]
		return l.Targets[start:end:end], l.first + int(start)
	}
}

// LinkCount returns the number of links of a reference, over all objects.
func (m *Model) LinkCount(f *ecore.Feature) int {
	count := 0
	for ; m != nil; m = m.base {
		tables, _ := m.tablesFor(f)
		for _, t := range tables {
			count += len(t.Links[f].Targets)
		}
	}
	return count
}
