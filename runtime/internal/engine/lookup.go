package engine

import (
	"slices"

	"neojoin/analysis/expr"
	"neojoin/runtime/internal/eval"
)

// A rowSet is what an index is made of: the objects of a class, the elements of a list, or the matches of a path.
type rowSet struct {
	rows []int32 // ascending
	bind func(row int32)
}

// An index finds the rows that fit one branch of an access.
type index interface {
	// add takes in the row at hand. It returns the room that this takes, or false if the row's keys cannot be computed.
	add(row int32) (size int, ok bool)
	finish()
	// find visits ascending lists of the rows that fit the match at hand, and tells whether a list outlasts the next call.
	// It gives up if the keys cannot be computed, and may if there are more rows than the limit.
	find(limit int, visit func(rows []int32, lasting bool)) bool
}

// A lookupPlan is a compiled access.
type lookupPlan struct {
	access
	family     *family
	newIndexes []func() index
	unproved   []eval.Program

	innerGuards, outerGuards []operand
}

func (f *family) planLookups(k keyFinder, conditions []expr.Expr) []*lookupPlan {
	var plans []*lookupPlan
	for _, a := range k.accesses(conditions) {
		proved := func(e expr.Expr) bool { return slices.Contains(a.proves, e) }
		p := &lookupPlan{access: a, family: f, unproved: f.compile(slices.DeleteFunc(slices.Clone(conditions), proved))}
		for _, b := range a.branches {
			p.innerGuards, p.outerGuards = f.compileOperands(k, b.guards, p.innerGuards, p.outerGuards)
			if b.bounds == nil {
				p.newIndexes = append(p.newIndexes, f.planHashIndex(b))
			} else {
				p.newIndexes = append(p.newIndexes, f.planOrderedIndex(b))
			}
		}
		plans = append(plans, p)
	}
	return plans
}

// A lookup is an access to some rows. Its indexes are built when it is first asked.
type lookup struct {
	*lookupPlan
	indexes []index
	keyless []int32 // the rows whose keys cannot be computed, for which the conditions must speak

	result found
	lists  int
	merged []int32
	gather func([]int32, bool)
}

// found holds the rows that may fit the match at hand, in ascending order.
type found struct {
	rows    []int32
	lasting bool    // else the next search overwrites them
	by      *lookup // nil if nothing is proved of them
	indexed bool
}

// lookups are the accesses to one set of rows.
type lookups struct {
	rowSet
	all []*lookup
}

func openLookups(plans []*lookupPlan, set rowSet) lookups {
	ls := lookups{rowSet: set}
	for _, p := range plans {
		l := &lookup{lookupPlan: p}
		l.gather, ls.all = l.add, append(ls.all, l)
	}
	return ls
}

// narrowest returns the fewest rows that one of the lookups leaves.
func (ls *lookups) narrowest() (found, error) {
	best := found{rows: ls.rows, lasting: true}
	for _, l := range ls.all {
		if best.indexed && len(best.rows) <= l.family.run.longList()/2 {
			break // testing them is quicker than another index
		}
		if err := l.build(ls.rowSet); err != nil {
			return best, err
		}
		// Rows from an ordered index must be sorted, which pays only if they are much fewer.
		if l.find(len(best.rows)/4+l.family.run.longList()+1) && len(l.result.rows) <= len(best.rows) {
			best = l.result
		}
	}
	return best, nil
}

func (l *lookup) build(set rowSet) error {
	if l.indexes != nil {
		return nil
	}
	indexes := make([]index, len(l.newIndexes))
	for i, newIndex := range l.newIndexes {
		indexes[i] = newIndex()
	}
	for _, row := range set.rows {
		set.bind(row)
		if !l.family.canEvaluate(l.innerGuards) {
			l.keyless = append(l.keyless, row)
			continue
		}
		for _, x := range indexes {
			size, ok := x.add(row)
			if err := l.family.indexed(size); err != nil {
				return err
			}
			if !ok {
				l.keyless = append(l.keyless, row)
				break
			}
		}
	}
	for _, x := range indexes {
		x.finish()
	}
	l.indexes = indexes
	return nil
}

func (f *family) canEvaluate(operands []operand) bool {
	for i := range operands {
		if _, ok := operands[i].evaluate(f.frame); !ok {
			return false
		}
	}
	return true
}

func (l *lookup) find(limit int) bool {
	l.result, l.lists = found{lasting: true, by: l, indexed: true}, 0
	if !l.family.canEvaluate(l.outerGuards) {
		return false
	}
	for _, x := range l.indexes {
		if !x.find(limit, l.gather) {
			return false
		}
	}
	if len(l.keyless) > 0 {
		l.add(l.keyless, true)
		l.result.by = nil
	}
	if l.lists > 1 {
		slices.Sort(l.result.rows)
		l.merged, l.result.rows, l.result.lasting = l.result.rows, slices.Compact(l.result.rows), false
	}
	return true
}

func (l *lookup) add(rows []int32, lasting bool) {
	switch l.lists++; l.lists {
	case 1:
		l.result.rows, l.result.lasting = rows, lasting
	case 2:
		l.result.rows = append(append(l.merged[:0], l.result.rows...), rows...)
	default:
		l.result.rows = append(l.result.rows, rows...)
	}
}
