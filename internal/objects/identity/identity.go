// Package identity tells when objects of two versions of a model or a view are the same, and how two views differ.
//
// [Keys] name the objects of a view for users. [Recognize] pairs the objects of two models, and [Compare] those of their views.
package identity

import (
	"iter"
	"math/bits"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/runtime"
	"neojoin/runtime/model"
)

type id = value.ID

// A View is what this package needs of one.
type View struct {
	*model.Model
	Definition *viewdef.Definition

	// Sources gives the source objects of a view object, with NoID for the missing side of a left join.
	Sources func(id) []id
}

// Of returns that of a computed view.
func Of(v *runtime.View) View { return View{v.Model, v.Definition, v.Sources} }

// IsRootList reports whether f is where the root keeps objects that have no other container.
func (v View) IsRootList(f *ecore.Feature) bool {
	return f.Owner == v.Definition.Root.Class &&
		slices.ContainsFunc(v.Definition.Queries, func(q *viewdef.Query) bool { return q.RootList == f })
}

// RowIn returns the place of an object among ascending ones, which mostly have no gaps.
func RowIn(objects []id, object id) int {
	row := int(object - objects[0])
	if row >= len(objects) || objects[row] != object {
		row, _ = slices.BinarySearch(objects, object)
	}
	return row
}

// Marks tells what is new among the objects of one class in the later view, by their rows.
type Marks struct {
	Added, Changed RowSet
	Features       map[string]RowSet
}

// A RowSet has a bit for each row.
type RowSet []uint64

// Has reports whether a row is in the set.
func (s RowSet) Has(row int) bool { return row/64 < len(s) && s[row/64]&(1<<(row%64)) != 0 }

// All yields the rows in ascending order.
func (s RowSet) All() iter.Seq[int] {
	return func(yield func(int) bool) {
		for i, word := range s {
			for ; word != 0; word &= word - 1 {
				if !yield(i*64 + bits.TrailingZeros64(word)) {
					return
				}
			}
		}
	}
}

func (s *RowSet) add(row int) {
	for len(*s) <= row/64 {
		*s = append(*s, 0)
	}
	(*s)[row/64] |= 1 << (row % 64)
}
