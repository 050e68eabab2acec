package engine

import "slices"

// A table holds tuples of one width, such as the source objects of correspondence nodes.
type table struct {
	width, len int
	cells      []ID
	unsorted   bool

	order []int32 // what sortedOrder has last returned
}

func (t *table) row(i int32) []ID {
	start := int(i) * t.width
	return t.cells[start : start+t.width : start+t.width]
}

// add appends the objects that the nodes are bound to.
func (t *table) add(nodes []*node) {
	t.cells = grow(t.cells, len(nodes))
	for _, n := range nodes {
		t.cells = append(t.cells, n.id)
	}
	last := int32(t.len)
	t.unsorted = t.unsorted || last > 0 && slices.Compare(t.row(last-1), t.row(last)) > 0
	t.len++
}

// has scans the table. Only a run in random order needs to ask.
func (t *table) has(tuple []ID) bool {
	for i := range int32(t.len) {
		if slices.Equal(t.row(i), tuple) {
			return true
		}
	}
	return false
}

// sortedOrder returns the numbers of the rows in lexical order, which is that
// of nested loops over the models. It is nil if the rows are in that order.
func (t *table) sortedOrder() []int32 {
	if !t.unsorted || len(t.order) == t.len {
		return t.order
	}
	t.order = identity(t.len)
	keys := make([]int32, t.len)
	for column := t.width - 1; column >= 0; column-- {
		for i, row := range t.order {
			keys[i] = int32(t.row(row)[column]) + 1 // null is -1
		}
		_, order := buckets(keys, int(slices.Max(keys))+1)
		t.order = permuted(t.order, order)
	}
	return t.order
}

// reordered returns a table with the rows in the given order.
func (t *table) reordered(order []int32) table {
	result := table{width: t.width, len: t.len, cells: t.cells}
	if order != nil {
		result.cells = make([]ID, 0, len(t.cells))
		for _, i := range order {
			result.cells = append(result.cells, t.row(i)...)
		}
	}
	return result
}

// grow makes room for n more items. It doubles, where append would copy a long slice many times over.
func grow[T any](items []T, n int) []T {
	if len(items)+n <= cap(items) {
		return items
	}
	return slices.Grow(items, max(n, len(items)))
}
