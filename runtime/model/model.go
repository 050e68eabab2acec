// Package model holds instance models and views in columns.
//
// An object is an integer. Its class, values and links lie in one row of a [Table], so a
// million objects take a few large arrays and nothing for the collector to chase.
package model

import (
	"fmt"
	"iter"
	"slices"
	"sync"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
)

// An ID names an object of a model.
type ID = value.ID

// A Model is a set of objects. It never changes, and is safe for concurrent use.
// Callers must not change the slices that it returns.
//
// The objects of a view are numbered after those of the model that it was made from, its base.
// A view answers for the objects of its base too, but does not count them among its own.
type Model struct {
	base      *Model
	first     ID
	members   int // the objects after these are only referred to
	roots     []ID
	files     []*File
	tables    []*Table
	places    []place // by ID, from first
	flaws     map[*ecore.Feature]map[ID]*Flaw
	positions map[ID]int32
	version   *version
	instances sync.Map
	below     func() map[*ecore.Class][]int     // the tables of each class and its subclasses
	readers   sync.Map                          // what Getter and Links have returned
	holders   func() map[*ecore.Feature]stretch // of the tables that have values of a feature
	ids       *idCensus
	tree      *tree // shared by the models that have the same objects and links
}

type place struct{ table, row int32 }

// Contents is what a reader of files makes a model from.
type Contents struct {
	Tables []*Table // together they hold each ID from 0 on once
	Roots  []ID
	Files  []*File
	Flaws  map[*ecore.Feature]map[ID]*Flaw

	// Positions has the place in its list, or among the roots of its file, of each object
	// that follows an element which was not read. Paths count such elements too.
	Positions map[ID]int32

	// Members is the number of objects that belong to the model. Those with higher IDs lie in
	// files that it only refers to: they can be navigated to, but are not among its instances.
	Members int
}

// New returns a model that adopts c.
func New(c Contents) *Model { return newModel(nil, c) }

func newModel(base *Model, c Contents) *Model {
	m := &Model{base: base, members: c.Members, roots: c.Roots, files: c.Files, tables: c.Tables, flaws: c.Flaws, positions: c.Positions, version: &version{}, tree: &tree{}, ids: &idCensus{}}
	if base != nil {
		m.first = ID(base.Len())
	}
	size := 0
	for _, t := range m.tables {
		size += len(t.IDs)
	}
	m.places = make([]place, size)
	for i, t := range m.tables {
		for row, id := range t.IDs {
			m.places[id-m.first] = place{int32(i), int32(row)}
		}
	}
	m.below = sync.OnceValue(m.findTablesBelow)
	m.holders = sync.OnceValue(m.findHolders)
	return m
}

// Len returns the number of IDs, which start at 0. It includes the objects of the base and of
// files that are only referred to, so it is the size for an array indexed by ID.
func (m *Model) Len() int { return int(m.first) + len(m.places) }

// Base returns the model that a view was made from, or nil.
func (m *Model) Base() *Model { return m.base }

// Size returns the number of objects that belong to m.
func (m *Model) Size() int { return m.members }

// Owns reports whether an object belongs to m, and is not merely referred to.
func (m *Model) Owns(id ID) bool { return m.first <= id && int(id-m.first) < m.members }

// Objects yields the objects that belong to m, in ascending order.
func (m *Model) Objects() iter.Seq[ID] {
	return func(yield func(ID) bool) {
		for id := m.first; m.Owns(id) && yield(id); id++ {
		}
	}
}

// Roots returns the objects of m that have no container in m.
func (m *Model) Roots() []ID { return m.roots }

// Classes returns the classes of the objects that belong to m.
func (m *Model) Classes() []*ecore.Class {
	var classes []*ecore.Class
	listed := map[*ecore.Class]bool{}
	for _, t := range m.tables {
		if !listed[t.Class] && slices.ContainsFunc(t.IDs, m.Owns) {
			classes, listed[t.Class] = append(classes, t.Class), true
		}
	}
	return classes
}

// find returns the table and row of an object.
func (m *Model) find(id ID) (*Table, int) {
	for id < m.first {
		m = m.base
	}
	p := m.places[id-m.first]
	return m.tables[p.table], int(p.row)
}

// Class returns the class of an object.
func (m *Model) Class(id ID) *ecore.Class {
	t, _ := m.find(id)
	return t.Class
}

// Instances returns the objects of m whose class is c or, if asked, a subclass. They are in
// ascending order, which for a model that was read is the order of its files.
func (m *Model) Instances(c *ecore.Class, subclasses bool) []ID {
	type key struct {
		class      *ecore.Class
		subclasses bool
	}
	known, ok := m.instances.Load(key{c, subclasses})
	if !ok {
		known, _ = m.instances.LoadOrStore(key{c, subclasses}, m.collect(m.tablesOf(c, subclasses)))
	}
	return known.([]ID)
}

// tablesOf returns the numbers of the tables with the instances of a class.
func (m *Model) tablesOf(c *ecore.Class, subclasses bool) []int {
	if subclasses && c.FitsAll() {
		c = ecore.EObject
	}
	return slices.DeleteFunc(slices.Clone(m.below()[c]), func(i int) bool { return !subclasses && m.tables[i].Class != c })
}

func (m *Model) findTablesBelow() map[*ecore.Class][]int {
	below := map[*ecore.Class][]int{}
	for i, t := range m.tables {
		for _, c := range slices.Concat(t.Class.AllSupers(), []*ecore.Class{t.Class, ecore.EObject}) {
			if known := below[c]; len(known) == 0 || known[len(known)-1] != i {
				below[c] = append(known, i)
			}
		}
	}
	return below
}

func (m *Model) collect(tables []int) []ID {
	var last []ID
	size := 0
	for _, i := range tables {
		last = m.tables[i].IDs
		size += len(last)
	}
	if size == 0 {
		return nil
	}
	if len(last) == size && slices.IsSorted(last) && m.Owns(last[size-1]) {
		return slices.Clip(last)
	}
	ids, chosen := make([]ID, 0, size), make([]bool, len(m.tables))
	for _, i := range tables {
		chosen[i] = true
	}
	for i, p := range m.places[:m.members] {
		if chosen[p.table] {
			ids = append(ids, m.first+ID(i))
		}
	}
	return slices.Clip(ids)
}

// Name returns what people call an object: its name, title or ID. It is "" if there is none.
func (m *Model) Name(id ID) string {
	t, row := m.find(id)
	for _, f := range t.naming() {
		if v := t.Value(f, row); !v.IsNull() && v.String() != "" {
			return v.String()
		}
	}
	return ""
}

// Describe names an object for a message, as in `Block "Camera"`.
// An object without a name is given by its path, as in `Connection //@connections.3`.
func (m *Model) Describe(id ID) string {
	class := m.Class(id).Name
	if name := m.Name(id); name != "" {
		return fmt.Sprintf("%s %.80q", class, name)
	}
	path := m.AppendPath(nil, id)
	if len(path) == len("/") {
		return "the root " + class
	}
	return fmt.Sprintf("%s %.200s", class, path)
}
