package engine

import "slices"

// An order lists item numbers in a new sequence. Throughout the engine, nil
// stands for the sequence as it is, which is the usual case and costs nothing.

// buckets sorts items stably by their keys, which lie below n. Those with the key k
// are at the places from offsets[k] up to offsets[k+1] of the order.
func buckets(keys []int32, n int) (offsets, order []int32) {
	offsets = make([]int32, n+1)
	for _, k := range keys {
		offsets[k+1]++
	}
	for k := range n {
		offsets[k+1] += offsets[k]
	}
	if slices.IsSorted(keys) {
		return offsets, nil
	}
	order, next := make([]int32, len(keys)), slices.Clone(offsets)
	for i, k := range keys {
		order[next[k]] = int32(i)
		next[k]++
	}
	return offsets, order
}

// nth returns the number of the item at a place of an order.
func nth(order []int32, place int32) int32 {
	if order == nil {
		return place
	}
	return order[place]
}

func permuted[T any](items []T, order []int32) []T {
	if order == nil {
		return items
	}
	result := make([]T, len(order))
	for place, i := range order {
		result[place] = items[i]
	}
	return result
}

// inverse returns the place of each of n items in an order, which may leave some out.
func inverse(order []int32, n int) []int32 {
	if order == nil {
		return nil
	}
	places := make([]int32, n)
	for place, i := range order {
		places[i] = int32(place)
	}
	return places
}

func identity(n int) []int32 {
	order := make([]int32, n)
	for i := range order {
		order[i] = int32(i)
	}
	return order
}
