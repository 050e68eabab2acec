package model

import (
	"fmt"
	"maps"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
)

// A Builder makes a view, class by class and column by column.
type Builder struct {
	base    *Model
	next    ID
	size    int
	tables  []*Table
	byClass map[*ecore.Class]*Table
}

// NewBuilder starts a view whose objects may refer to those of base, which may be nil.
func NewBuilder(base *Model) *Builder {
	b := &Builder{base: base, byClass: map[*ecore.Class]*Table{}}
	if base != nil {
		b.next = ID(base.Len())
	}
	return b
}

// Add makes n objects of a class, with the IDs from first on.
// They are the next rows of the class's columns and links.
func (b *Builder) Add(class *ecore.Class, n int) (first ID) {
	t := b.table(class)
	rows := len(t.IDs)
	t.IDs = append(t.IDs, make([]ID, n)...)
	for i := range n {
		t.IDs[rows+i] = b.next + ID(i)
	}
	first, b.next, b.size = b.next, b.next+ID(n), b.size+n
	return first
}

func (b *Builder) table(class *ecore.Class) *Table {
	t := b.byClass[class]
	if t == nil {
		t = &Table{Class: class, Columns: map[*ecore.Feature]*Column{}, Links: map[*ecore.Feature]Links{}}
		b.byClass[class], b.tables = t, append(b.tables, t)
	}
	return t
}

// SetColumn gives the objects of a class their values of an attribute.
// The column is adopted and never changed, so several views may share it.
func (b *Builder) SetColumn(class *ecore.Class, f *ecore.Feature, c *Column) {
	b.table(class).Columns[f] = c
}

// SetLinks gives the objects of a class their targets of a reference: the i-th object gets
// targets[offsets[i]:offsets[i+1]]. With nil offsets it gets targets[i], or none for value.NoID.
// The slices are adopted and never changed. An object may have one container at most,
// and none may contain itself, however indirectly.
func (b *Builder) SetLinks(class *ecore.Class, f *ecore.Feature, offsets []int32, targets []ID) {
	if offsets == nil {
		b.table(class).Links[f] = singleLinks(targets)
	} else {
		b.table(class).Links[f] = Links{offsets, targets}
	}
}

func singleLinks(targets []ID) Links {
	l := Links{make([]int32, len(targets)+1), make([]ID, 0, len(targets))}
	for i, id := range targets {
		if id != value.NoID {
			l.Targets = append(l.Targets, id)
		}
		l.Offsets[i+1] = int32(len(l.Targets))
	}
	return l
}

// Finish returns the view. The builder must not be used afterwards.
func (b *Builder) Finish(root ID) *Model {
	for _, t := range b.tables {
		for f, links := range t.Links {
			if len(links.Offsets) != len(t.IDs)+1 {
				panic(fmt.Sprintf("model: %d offsets of %s for %d objects", len(links.Offsets), f, len(t.IDs)))
			}
		}
	}
	return newModel(b.base, Contents{Tables: b.tables, Roots: []ID{root}, Members: b.size})
}

// Column returns the column that a view has adopted for a class, or nil.
func (m *Model) Column(class *ecore.Class, f *ecore.Feature) *Column {
	return m.viewTable(class).Columns[f]
}

// LinkColumn returns the links that a view has adopted for a class, or the zero Links.
func (m *Model) LinkColumn(class *ecore.Class, f *ecore.Feature) Links {
	return m.viewTable(class).Links[f]
}

func (m *Model) viewTable(class *ecore.Class) *Table {
	for _, t := range m.tables {
		if t.Class == class && t.File == nil {
			return t
		}
	}
	return &Table{}
}

// WithColumns returns a view that has the objects and links of m, on a base with the objects of m's.
// It calls set for each class to change its columns.
func (m *Model) WithColumns(base *Model, set func(*ecore.Class, map[*ecore.Feature]*Column)) *Model {
	var tables []*Table
	for _, t := range m.tables {
		next := &Table{Class: t.Class, IDs: t.IDs, Columns: maps.Clone(t.Columns), Links: t.Links}
		set(t.Class, next.Columns)
		tables = append(tables, next)
	}
	next := m.withTables(tables)
	next.base = base
	return next
}

// WithXMIIDs returns a view whose objects have xmi:ids.
func (m *Model) WithXMIIDs(idOf func(ID) string) *Model {
	next := m.WithColumns(m.base, func(*ecore.Class, map[*ecore.Feature]*Column) {})
	for _, t := range next.tables {
		t.XMIIDs = NewColumn(ecore.NewFeature("xmi:id", ecore.EString))
		for _, id := range t.IDs {
			t.XMIIDs.Append(value.String(idOf(id)))
		}
	}
	return next
}
