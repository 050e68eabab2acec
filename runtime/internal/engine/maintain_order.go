package engine

import (
	"cmp"
	"slices"

	"neojoin/analysis/expr"
	"neojoin/analysis/operator"
	"neojoin/analysis/value"
	"neojoin/internal/base/chunked"
	"neojoin/runtime/internal/eval"
)

// An arrangement keeps the groups of a selection, the order of its objects, and which of them are within its limit.
type arrangement struct {
	*maintainedSelection
	order  *chunked.List[int32] // nil until a change concerns the selection
	status []objectStatus
	places []int32 // of the objects in the last product, or -1
	count  int     // of those that are kept

	groupKeys  []eval.Program
	groupReads *readSet // a unit is a row
	keys       value.Index
	groupOf    []int32   // by row, or -1
	members    [][]int32 // by group, in order

	sortReads, limitReads *readSet      // a unit is an object
	sortKeys              []value.Value // by object and key

	// What waits to be put in its place.
	looseRows, looseObjects []int32
	shifts                  int // objects that have left or entered the order
	reshaped                bool

	// The delta of the change set at hand.
	renewed    []int32 // the objects whose features are to be computed: those that are newly kept, and groups with other rows
	reassigned []int32 // the rows that may make another object than before, or none
}

type objectStatus struct{ placed, kept bool }

func (s *maintainedSelection) newArrangement() arrangement {
	var sortKeys []expr.Expr
	for _, key := range s.Query.OrderBy {
		sortKeys = append(sortKeys, key.Value)
	}
	f := s.family
	return arrangement{
		maintainedSelection: s, groupKeys: f.compile(s.state.groupKeys), groupReads: f.readsOf(s.Nodes, s.state.groupKeys...),
		sortReads: f.readsOf(s.Nodes, sortKeys...), limitReads: f.readsOf(nil, s.Query.Limit),
	}
}

func (a *arrangement) concerns(c *changeSet) bool {
	d := a.family.draft
	return slices.ContainsFunc(c.moved, a.admits) || a.groupReads.concerns(d, c) || a.sortReads.concerns(d, c) || a.limitReads.concerns(d, c)
}

// isPlain reports whether the objects are the rows in their order, so that the product has them all.
func (a *arrangement) isPlain() bool { return !a.Grouped() && !a.Ranked() }

func (a *arrangement) startPlain() {
	n := a.product.count
	a.order, a.places, a.status, a.count = chunked.Of(identity(n)), identity(n), slices.Repeat([]objectStatus{{true, true}}, n), n
}

// objectOf returns the object that a row makes, or -1.
func (a *arrangement) objectOf(row int32) int32 {
	object := row
	if a.Grouped() {
		object = a.groupOf[row]
	}
	if !a.rows.has(row) || !a.status[object].kept {
		return -1
	}
	return object
}

// rowsOf returns the rows of an object in their order. It may return the buffer.
func (a *arrangement) rowsOf(object int32, buffer *[1]int32) []int32 {
	if a.Grouped() {
		return a.members[object]
	}
	buffer[0] = object
	return buffer[:]
}

// kept returns the objects that are within the limit, in their order.
func (a *arrangement) kept() []int32 { return append([]int32{}, a.order.Slice()[:a.count]...) }

// bind gives the aliases the values that the features of an object see.
func (a *arrangement) bind(object int32) {
	if !a.Grouped() {
		a.family.bindAll(a.state.nodes, a.rows.row(object))
	}
	for column, slot := range a.state.groupSlots {
		list := make([]ID, len(a.members[object]))
		for i, row := range a.members[object] {
			list[i] = a.rows.row(row)[column]
		}
		a.family.frame.Vars[slot] = value.Objects(list)
	}
}

func (a *arrangement) compareRows(x, y int32) int {
	return slices.CompareFunc(a.rows.row(x), a.rows.row(y), a.family.draft.Compare)
}

func (a *arrangement) compare(x, y int32) int {
	width := len(a.Query.OrderBy)
	if order := compareSortKeys(a.Query.OrderBy, a.sortKeys[int(x)*width:], a.sortKeys[int(y)*width:]); order != 0 {
		return order
	} else if a.Grouped() {
		x, y = a.members[x][0], a.members[y][0]
	}
	return a.compareRows(x, y)
}

func (a *arrangement) placeOf(object int32) int {
	return a.order.Search(func(other int32) bool { return a.compare(other, object) >= 0 })
}

// withdraw takes the rows with an object out of the order, before that object moves and they could no longer be found.
func (a *arrangement) withdraw(id ID) {
	if a.order == nil && a.isPlain() {
		a.startPlain()
	} else if a.order == nil {
		return
	}
	for _, n := range a.Nodes {
		for row := range a.rowsWith(n, id) {
			if a.rows.has(row) {
				a.loosenRow(row)
			}
		}
	}
}

func (a *arrangement) loosenRow(row int32) {
	a.looseRows = append(a.looseRows, row)
	if !a.Grouped() {
		a.loosenObject(row)
	} else if group := a.groupOf[row]; group >= 0 {
		a.loosenObject(group)
		place, _ := slices.BinarySearchFunc(a.members[group], row, a.compareRows)
		a.members[group], a.groupOf[row] = slices.Delete(a.members[group], place, place+1), -1
	}
}

func (a *arrangement) loosenObject(object int32) {
	if a.looseObjects = append(a.looseObjects, object); a.status[object].placed {
		a.order.Delete(a.placeOf(object))
		a.status[object].placed, a.shifts = false, a.shifts+1
	}
}

func (a *arrangement) makeRoom(objects int) {
	a.status, a.places = extended(a.status, objects, objectStatus{}), extended(a.places, objects, -1)
	a.sortKeys = extended(a.sortKeys, objects*len(a.Query.OrderBy), value.Null)
}

func (a *arrangement) update(c *changeSet) error {
	changed := slices.Concat(a.rows.removed, a.rows.added)
	if a.order == nil && a.isPlain() {
		a.startPlain()
	} else if a.order == nil {
		if err := a.family.mayBuild(nil); err != nil {
			return err
		}
		a.order, a.reshaped, changed = &chunked.List[int32]{}, true, slices.Collect(a.rows.present())
		a.groupReads.startTrace()
		a.sortReads.startTrace()
	}
	if a.Grouped() {
		a.groupOf = extended(a.groupOf, a.rows.len, -1)
	} else {
		a.makeRoom(a.rows.len)
	}
	for _, row := range changed {
		a.loosenRow(row)
	}
	a.renewed = nil
	if err := a.regroup(c); err != nil {
		return err
	}
	a.reassigned, a.looseRows = a.looseRows, nil
	if err := a.place(c); err != nil {
		return err
	}
	return a.applyLimit()
}

// staleUnits returns the rows that have read a changed cell or, if the units are groups, these.
func (a *arrangement) staleUnits(reads *readSet, c *changeSet) (stale []int32) {
	reads.eachStale(a.family.draft, c,
		func(n *operator.Node, id ID) { stale = slices.AppendSeq(stale, a.rowsWith(n, id)) },
		func(unit int32) { stale = append(stale, unit) })
	return stale
}

// regroup puts the loose rows into their groups, and those whose key has changed.
func (a *arrangement) regroup(c *changeSet) error {
	if !a.Grouped() {
		return nil
	}
	f := a.family
	rows := slices.DeleteFunc(distinct(append(a.staleUnits(a.groupReads, c), a.looseRows...)), func(row int32) bool { return !a.rows.has(row) })
	for _, row := range rows {
		f.bindAll(a.state.nodes, a.rows.row(row))
		f.evaluateFor(a.groupReads, row)
		key, err := f.compositeKey(a.groupKeys)
		if err = cmp.Or(err, f.try(), f.spend(key.Size())); err != nil {
			return err
		}
		number, _ := a.keys.Add(key)
		group := int32(number)
		if group == a.groupOf[row] {
			continue
		}
		a.members = extended(a.members, number+1, nil)
		a.makeRoom(number + 1)
		a.loosenRow(row)
		a.loosenObject(group)
		place, _ := slices.BinarySearchFunc(a.members[group], row, a.compareRows)
		a.members[group], a.groupOf[row] = slices.Insert(a.members[group], place, row), group
	}
	a.renewed = distinct(slices.Clone(a.looseObjects))
	return nil
}

// place puts the loose objects into the order, and those whose sort keys may have changed.
func (a *arrangement) place(c *changeSet) error {
	for _, object := range a.staleUnits(a.sortReads, c) {
		a.loosenObject(object)
	}
	a.looseObjects = distinct(a.looseObjects)
	a.reshaped = a.reshaped || len(a.looseObjects) > 0
	f, keys := a.family, a.state.ranking.keys
	objects := slices.DeleteFunc(slices.Clone(a.looseObjects), func(object int32) bool {
		return a.Grouped() && len(a.members[object]) == 0 || !a.Grouped() && !a.rows.has(object)
	})
	for _, object := range objects {
		if a.status[object].placed = true; len(keys) > 0 {
			a.bind(object)
			f.evaluateFor(a.sortReads, object)
		}
		for k, key := range keys {
			v, err := key.Eval(f.frame)
			if err = cmp.Or(err, f.try()); err != nil {
				return err
			}
			a.sortKeys[int(object)*len(keys)+k] = v
		}
	}
	if a.shifts += len(objects); a.order.Len() == 0 {
		slices.SortFunc(objects, a.compare)
		a.order = chunked.Of(objects)
		return nil
	}
	for _, object := range objects {
		a.order.Insert(a.placeOf(object), object)
	}
	return nil
}

// applyLimit finds the objects that come to be kept, or cease to. Beside the loose ones, only those near the limit can.
func (a *arrangement) applyLimit() error {
	count, candidates := a.order.Len(), a.looseObjects
	if a.Query.Limit != nil {
		a.family.evaluateFor(a.limitReads, 0)
		limit, err := a.state.limit()
		if err != nil {
			return err
		}
		count = min(count, limit)
		from, to := max(0, min(count, a.count)-a.shifts), min(a.order.Len(), max(count, a.count)+a.shifts)
		candidates = slices.AppendSeq(candidates, a.order.Between(from, to))
	}
	var last int32
	if 0 < count && count < a.order.Len() {
		last = a.order.At(count - 1)
	}
	for _, object := range candidates {
		status := &a.status[object]
		kept := status.placed && (count == a.order.Len() || count > 0 && a.compare(object, last) <= 0)
		if kept != status.kept {
			status.kept, a.reshaped = kept, true
			a.renewed, a.reassigned = append(a.renewed, object), append(a.reassigned, a.rowsOf(object, new([1]int32))...)
		}
	}
	a.renewed, a.reassigned = distinct(a.renewed), distinct(a.reassigned)
	a.count, a.looseObjects, a.shifts = count, nil, 0
	return nil
}

// layOut brings a layout up to date and returns its objects, or nil if they and their rows are as before.
func (a *arrangement) layOut(l *layout) []int32 {
	if !a.reshaped {
		return nil
	}
	objects, width := a.kept(), len(a.Nodes)
	*l = layout{count: len(objects), made: a.order.Len(), members: table{width: width, cells: make([]ID, 0, width*len(objects))}}
	if a.Grouped() {
		l.offsets = make([]int32, 1, len(objects)+1)
	}
	var buffer [1]int32
	for _, object := range objects {
		for _, row := range a.rowsOf(object, &buffer) {
			l.members.cells, l.members.len = append(l.members.cells, a.rows.row(row)...), l.members.len+1
		}
		if a.Grouped() {
			l.offsets = append(l.offsets, int32(l.members.len))
		}
	}
	if l.rows = l.members; !a.isPlain() {
		rows := slices.SortedFunc(a.rows.present(), a.compareRows)
		l.rows = a.rows.reordered(append([]int32{}, rows...))
		l.rows.len = len(rows)
	}
	return objects
}

// notePlaces follows the layout of all features.
func (a *arrangement) notePlaces(objects []int32) {
	a.places, a.reshaped = slices.Repeat([]int32{-1}, len(a.places)), false
	for place, object := range objects {
		a.places[object] = int32(place)
	}
}
