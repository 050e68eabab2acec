package engine

import (
	"cmp"
	"math"
	"slices"

	"neojoin/analysis/value"
	"neojoin/runtime/internal/eval"
)

// An orderedIndex finds the rows that meet some bounds, and have a key in common with the match at hand.
//
// Each inner expression of the bounds is a column of numbers. The rows are sorted by their key, which leaves one stretch
// to look at, and then by the first column. A tree over that order has the least and the greatest number of each column in each part,
// and so skips the parts that a bound rules out. That finds the partners in a band or an interval in logarithmic time each.
type orderedIndex struct {
	*orderedPlan
	scales  []scale
	values  [][]value.Value // by column, until finish
	keys    value.Index
	numbers []int32 // of the keys of rows, until finish

	offsets []int32 // by the number of a key
	rows    []int32
	columns [][]int64
	spans   []interval // by node and column
	firsts  []int32    // the least row under each node

	wanted  []interval // by column
	stretch struct{ start, end int }
	scratch []int32
}

type orderedPlan struct {
	family             *family
	innerKey, outerKey []eval.Program
	inner              []eval.Program // by column
	bounds             []plannedBound
}

type plannedBound struct {
	bound
	column        int
	limit, margin eval.Program
}

// leafSize is the number of rows below which the tree does not divide.
const leafSize = 8

func (f *family) planOrderedIndex(b branch) func() index {
	p := &orderedPlan{family: f, innerKey: f.compile(b.inner.parts), outerKey: f.compile(b.outer.parts)}
	var columns []bound
	for _, next := range b.bounds {
		planned := plannedBound{bound: next, limit: f.evaluator.Compile(next.outer)}
		if planned.column = slices.IndexFunc(columns, func(c bound) bool { return sameScale(c, next) }); planned.column < 0 {
			planned.column, columns, p.inner = len(columns), append(columns, next), append(p.inner, f.evaluator.Compile(next.inner))
		}
		if next.offset != nil {
			planned.margin = f.evaluator.Compile(next.offset)
		}
		p.bounds = append(p.bounds, planned)
	}
	return func() index {
		x := &orderedIndex{orderedPlan: p, values: make([][]value.Value, len(columns)), wanted: make([]interval, len(columns))}
		for _, c := range columns {
			x.scales = append(x.scales, newScale(c))
		}
		return x
	}
}

func (x *orderedIndex) add(row int32) (size int, ok bool) {
	key, err := x.family.compositeKey(x.innerKey)
	for c := 0; c < len(x.inner) && err == nil; c++ {
		var v value.Value
		if v, err = x.inner[c].Eval(x.family.frame); err != nil || !x.scales[c].accepts(v) {
			return 0, false
		}
		x.values[c] = append(grow(x.values[c][:len(x.rows)], 1), v)
	}
	if err != nil {
		return 0, false
	}
	number, _ := x.keys.Add(key)
	x.numbers, x.rows = append(grow(x.numbers, 1), int32(number)), append(grow(x.rows, 1), row)
	return 0, true
}

func (x *orderedIndex) finish() {
	for c, s := range x.scales {
		x.columns = append(x.columns, s.measure(x.values[c][:len(x.rows)]))
	}
	type entry struct {
		number     int64
		key, place int32
	}
	entries := make([]entry, len(x.rows))
	for i := range entries {
		entries[i] = entry{x.columns[0][i], x.numbers[i], int32(i)}
	}
	slices.SortFunc(entries, func(a, b entry) int {
		if a.key != b.key {
			return int(a.key - b.key)
		}
		return cmp.Compare(a.number, b.number)
	})
	order := make([]int32, len(entries))
	for i, e := range entries {
		order[i] = e.place
	}
	x.offsets, _ = buckets(permuted(x.numbers, order), x.keys.Len())
	x.rows, x.values, x.numbers = permuted(x.rows, order), nil, nil
	for c := range x.columns {
		x.columns[c] = permuted(x.columns[c], order)
	}
	nodes := 2
	for nodes/2*leafSize < len(x.rows) {
		nodes *= 2
	}
	x.spans, x.firsts = make([]interval, nodes*len(x.columns)), make([]int32, nodes)
	x.summarize(1, 0, len(x.rows))
}

func (x *orderedIndex) spansOf(node int) []interval {
	return x.spans[node*len(x.columns):][:len(x.columns)]
}

// summarize fills in a node, whose children are 2*node and 2*node+1.
func (x *orderedIndex) summarize(node, start, end int) {
	spans := x.spansOf(node)
	switch middle := (start + end) / 2; {
	case start == end:
	case end-start <= leafSize:
		x.firsts[node] = slices.Min(x.rows[start:end])
		for c, column := range x.columns {
			spans[c] = interval{slices.Min(column[start:end]), slices.Max(column[start:end])}
		}
	default:
		x.summarize(2*node, start, middle)
		x.summarize(2*node+1, middle, end)
		x.firsts[node] = min(x.firsts[2*node], x.firsts[2*node+1])
		for c, left := range x.spansOf(2 * node) {
			right := x.spansOf(2*node + 1)[c]
			spans[c] = interval{min(left.low, right.low), max(left.high, right.high)}
		}
	}
}

// aim computes what the match at hand asks for, and reports whether it could.
func (x *orderedIndex) aim() bool {
	for c := range x.wanted {
		x.wanted[c] = everything
	}
	for i := range x.bounds {
		b, offset := &x.bounds[i], value.Null
		outer, err := b.limit.Eval(x.family.frame)
		if err == nil && b.offset != nil {
			offset, err = b.margin.Eval(x.family.frame)
		}
		admitted, ok := x.scales[b.column].admitted(&b.bound, outer, offset)
		if err != nil || !ok {
			return false
		}
		x.wanted[b.column] = x.wanted[b.column].intersect(admitted)
	}
	key, err := x.family.compositeKey(x.outerKey)
	x.stretch.start, x.stretch.end = 0, 0
	if number := x.keys.Find(key); number >= 0 {
		x.stretch.start, x.stretch.end = int(x.offsets[number]), int(x.offsets[number+1])
	}
	return err == nil
}

// A part is some neighbours in the order of the index. If there are several, they are all the rows under a node.
type part struct{ start, end, node int }

// match visits the parts that hold the rows which were aimed at, for as long as visit says so.
func (x *orderedIndex) match(visit func(part) bool) bool {
	return x.descend(part{0, len(x.rows), 1}, visit)
}

func (x *orderedIndex) descend(p part, visit func(part) bool) bool {
	if p.end <= x.stretch.start || p.start >= x.stretch.end {
		return true
	}
	within := x.stretch.start <= p.start && p.end <= x.stretch.end
	for c, span := range x.spansOf(p.node) {
		if span.high < x.wanted[c].low || span.low > x.wanted[c].high {
			return true
		}
		within = within && span.low >= x.wanted[c].low && span.high <= x.wanted[c].high
	}
	if within {
		return visit(p)
	}
	if middle := (p.start + p.end) / 2; p.end-p.start > leafSize {
		return x.descend(part{p.start, middle, 2 * p.node}, visit) && x.descend(part{middle, p.end, 2*p.node + 1}, visit)
	}
	for i := max(p.start, x.stretch.start); i < min(p.end, x.stretch.end); i++ {
		if x.fits(i) && !visit(part{i, i + 1, 0}) {
			return false
		}
	}
	return true
}

func (x *orderedIndex) fits(i int) bool {
	for c, column := range x.columns {
		if column[i] < x.wanted[c].low || column[i] > x.wanted[c].high {
			return false
		}
	}
	return true
}

func (x *orderedIndex) find(limit int, visit func([]int32, bool)) bool {
	x.scratch = x.scratch[:0]
	complete := x.aim() && x.match(func(p part) bool {
		if len(x.scratch)+p.end-p.start > limit {
			return false
		}
		x.scratch = append(x.scratch, x.rows[p.start:p.end]...)
		return true
	})
	if complete {
		slices.Sort(x.scratch)
		visit(x.scratch, false)
	}
	return complete
}

// tally returns the number of rows that were aimed at and the first of them, without listing them.
func (x *orderedIndex) tally() (count int, first int32) {
	first = math.MaxInt32
	x.match(func(p part) bool {
		if count += p.end - p.start; p.end-p.start == 1 {
			first = min(first, x.rows[p.start])
		} else {
			first = min(first, x.firsts[p.node])
		}
		return true
	})
	return count, first
}
