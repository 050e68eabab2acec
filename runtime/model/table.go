package model

import (
	"slices"
	"strings"
	"sync"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
)

// A Table holds objects of one class, one in each row. A class may have several, one for each file.
type Table struct {
	Class   *ecore.Class
	IDs     []ID
	Columns map[*ecore.Feature]*Column // an attribute that is missing has its default
	Links   map[*ecore.Feature]Links   // a reference that is missing is empty

	// Nested has the links as the file nests them, for each containment whose Links also have
	// the objects of other features, as a union's do. An object's place is in these alone.
	Nested map[*ecore.Feature]Links

	// Open lists the containments in Links that the class lacks: global elements that a wildcard admits.
	Open []*ecore.Feature

	File    *File    // nil in a view
	Offsets []uint32 // of each row's element in File
	XMIIDs  *Column  // nil if no row has an xmi:id

	namingOnce sync.Once
	names      []*ecore.Feature
}

// Links holds the targets of one reference for the rows of a table.
// Those of row i are Targets[Offsets[i]:Offsets[i+1]]. The zero Links has no targets.
type Links struct {
	Offsets []int32
	Targets []ID
}

// Of returns the targets of a row.
func (l Links) Of(row int) []ID {
	if l.Offsets == nil {
		return nil
	}
	end := l.Offsets[row+1]
	return l.Targets[l.Offsets[row]:end:end]
}

// Features returns those of the class, and then the open ones.
func (t *Table) Features() []*ecore.Feature {
	if t.Open == nil {
		return t.Class.AllFeatures()
	}
	return slices.Concat(t.Class.AllFeatures(), t.Open)
}

// children returns the links by which a containment gives objects their place.
func (t *Table) children(f *ecore.Feature) Links {
	if links, ok := t.Nested[f]; ok {
		return links
	}
	return t.Links[f]
}

// Value returns the value of a feature in a row.
func (t *Table) Value(f *ecore.Feature, row int) value.Value {
	if f.IsReference() {
		return objects(t.Links[f].Of(row), f.Many())
	}
	if c := t.Columns[f]; c != nil {
		return c.At(row)
	}
	return value.Default(f)
}

func objects(ids []ID, many bool) value.Value {
	switch {
	case many:
		return value.Objects(ids)
	case len(ids) == 0:
		return value.Null
	}
	return value.Object(ids[0])
}

// naming returns the attributes that may name an object, the best first.
func (t *Table) naming() []*ecore.Feature {
	t.namingOnce.Do(func() {
		for _, name := range []string{"name", "title", "label", "id"} {
			for _, f := range t.Class.AllFeatures() {
				if !f.IsReference() && !f.Many() && (strings.EqualFold(f.Name, name) || name == "id" && f.ID) {
					t.names = append(t.names, f)
				}
			}
		}
	})
	return t.names
}
