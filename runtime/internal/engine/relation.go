package engine

import (
	"iter"
	"slices"
	"sort"
)

// postings lists numbers by a key, the latest first. Nothing is ever taken out, so a user checks what it finds.
type postings struct {
	heads   map[ID]postingHead
	entries []posting
}

type postingHead struct{ last, count int32 } // last counts from 1

type posting struct{ item, before int32 }

func newPostings() *postings { return &postings{heads: map[ID]postingHead{}} }

func (p *postings) add(key ID, item int32) {
	if head := p.heads[key]; head.last == 0 || p.entries[head.last-1].item != item {
		p.entries = append(p.entries, posting{item, head.last})
		p.heads[key] = postingHead{int32(len(p.entries)), head.count + 1}
	}
}

func (p *postings) of(key ID) iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for at := p.heads[key].last; at > 0 && yield(p.entries[at-1].item); {
			at = p.entries[at-1].before
		}
	}
}

// A relation is a set of tuples that changes. A tuple keeps its row for good, also while it is absent.
type relation struct {
	table
	holds  []int32 // by row: how many applications or links hold the tuple; 0 if it is absent
	sorted int     // the rows before this are in lexical order, and need no index to be found

	byTuple  *postings   // of the later rows, by a hash
	byColumn []*postings // each made when it is first asked; the first has only the later rows

	// The delta of the change set at hand. A row is touched even if it ends as it began.
	touched, added, removed []int32
	before                  []presence
}

type presence uint8

const (
	untouched presence = iota
	wasAbsent
	wasPresent
)

// newRelation returns a relation with the rows of a table, which it leaves as it is.
func newRelation(rows table) *relation {
	r := &relation{
		table: table{width: rows.width, len: rows.len, cells: slices.Clip(rows.cells)},
		holds: slices.Repeat([]int32{1}, rows.len), before: make([]presence, rows.len),
		byTuple: newPostings(), byColumn: make([]*postings, rows.width),
	}
	for row := range int32(r.len) {
		r.index(row)
	}
	return r
}

func (r *relation) has(row int32) bool { return r.holds[row] > 0 }

// present yields the rows of the tuples that are there.
func (r *relation) present() iter.Seq[int32] {
	return func(yield func(int32) bool) {
		for row := range int32(r.len) {
			if r.has(row) && !yield(row) {
				return
			}
		}
	}
}

func hashTuple(tuple []ID) (hash ID) {
	for _, id := range tuple {
		hash = hash*0x2545F491 + id
	}
	return hash
}

func (r *relation) index(row int32) {
	if int(row) == r.sorted && (row == 0 || slices.Compare(r.row(row-1), r.row(row)) < 0) {
		r.sorted++
	} else {
		r.byTuple.add(hashTuple(r.row(row)), row)
	}
	for column, p := range r.byColumn {
		if p != nil && (column > 0 || int(row) >= r.sorted) {
			p.add(r.row(row)[column], row)
		}
	}
}

// find returns the row of a tuple, or -1 if it has never been there.
func (r *relation) find(tuple []ID) int32 {
	if r.sorted > 0 && slices.Compare(tuple, r.row(int32(r.sorted-1))) <= 0 {
		if row, found := sort.Find(r.sorted, func(i int) int { return slices.Compare(tuple, r.row(int32(i))) }); found {
			return int32(row)
		}
	}
	for row := range r.byTuple.of(hashTuple(tuple)) {
		if slices.Equal(r.row(row), tuple) {
			return row
		}
	}
	return -1
}

// rowOf is find, but gives a new tuple a row, in which it is absent.
func (r *relation) rowOf(tuple []ID) int32 {
	row := r.find(tuple)
	if row < 0 {
		row, r.len = int32(r.len), r.len+1
		r.cells, r.holds, r.before = append(r.cells, tuple...), append(r.holds, 0), append(r.before, untouched)
		r.index(row)
	}
	return row
}

func (r *relation) setHolds(row, holds int32) {
	if r.before[row] == untouched {
		if r.before[row], r.touched = wasAbsent, append(r.touched, row); r.has(row) {
			r.before[row] = wasPresent
		}
	}
	r.holds[row] = holds
}

// hold counts one more or one less of what holds a tuple.
func (r *relation) hold(tuple []ID, sign int32) {
	row := r.rowOf(tuple)
	r.setHolds(row, max(0, r.holds[row]+sign))
}

func (r *relation) revokeAll() {
	for row := range r.present() {
		r.setHolds(row, 0)
	}
}

// begin drops the delta of the last change set.
func (r *relation) begin() { r.touched, r.added, r.removed = nil, nil, nil }

// commit finds what the changes since begin amount to.
func (r *relation) commit() {
	for _, row := range r.touched {
		switch {
		case r.before[row] == wasAbsent && r.has(row):
			r.added = append(r.added, row)
		case r.before[row] == wasPresent && !r.has(row):
			r.removed = append(r.removed, row)
		}
		r.before[row] = untouched
	}
}

// eachChange visits the tuples that were removed, with -1, and then those that were added, with +1.
func (r *relation) eachChange(visit func(tuple []ID, sign int32)) {
	for _, row := range r.removed {
		visit(r.row(row), -1)
	}
	for _, row := range r.added {
		visit(r.row(row), +1)
	}
}

// A rowList is the rows that have one object in a column, absent ones included.
type rowList struct {
	start, end int32 // among the sorted rows
	later      *postings
	key        ID
}

func (r *relation) with(column int, id ID) rowList {
	from := 0
	if column == 0 {
		from = r.sorted
	}
	if r.byColumn[column] == nil {
		r.byColumn[column] = newPostings()
		for row := int32(from); int(row) < r.len; row++ {
			r.byColumn[column].add(r.row(row)[column], row)
		}
	}
	start := sort.Search(from, func(i int) bool { return r.cells[i*r.width] >= id })
	length := sort.Search(from-start, func(i int) bool { return r.cells[(start+i)*r.width] > id })
	return rowList{int32(start), int32(start + length), r.byColumn[column], id}
}

// narrowest returns the shortest list that has all rows with some objects in some columns. There must be a column.
func (r *relation) narrowest(columns []int, object func(i int) ID) (best rowList) {
	for i, column := range columns {
		if list := r.with(column, object(i)); i == 0 || list.len() < best.len() {
			best = list
		}
		if best.len() <= maxScanned {
			break
		}
	}
	return best
}

func (l rowList) len() int { return int(l.end - l.start + l.later.heads[l.key].count) }

func (l rowList) all(yield func(int32) bool) {
	for row := l.start; row < l.end; row++ {
		if !yield(row) {
			return
		}
	}
	l.later.of(l.key)(yield)
}
