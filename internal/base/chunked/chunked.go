// Package chunked has a list that is quick to change anywhere, however long it is.
package chunked

import (
	"iter"
	"slices"
	"sort"
)

// maxChunk bounds what one change moves.
const maxChunk = 1024

// A List is a sequence in chunks, none of them empty. The zero List is empty.
type List[T any] struct {
	chunks [][]T
	length int
}

// Of returns a list that adopts the items.
func Of[T any](items []T) *List[T] {
	return &List[T]{slices.Collect(slices.Chunk(items, maxChunk/2)), len(items)}
}

// Len returns the number of items.
func (l *List[T]) Len() int { return l.length }

// locate returns the chunk that holds the i-th item, and its place there. The end lies in the last chunk.
func (l *List[T]) locate(i int) (chunk, place int) {
	for chunk < len(l.chunks)-1 && i >= len(l.chunks[chunk]) {
		chunk, i = chunk+1, i-len(l.chunks[chunk])
	}
	return chunk, i
}

// At returns the i-th item.
func (l *List[T]) At(i int) T {
	chunk, place := l.locate(i)
	return l.chunks[chunk][place]
}

// Insert makes item the i-th.
func (l *List[T]) Insert(i int, item T) {
	if l.length++; len(l.chunks) == 0 {
		l.chunks = append(l.chunks, nil)
	}
	chunk, place := l.locate(i)
	items := slices.Insert(l.chunks[chunk], place, item)
	if l.chunks[chunk] = items; len(items) > maxChunk {
		l.chunks = slices.Replace(l.chunks, chunk, chunk+1, items[:maxChunk/2:maxChunk/2], items[maxChunk/2:])
	}
}

// Delete takes out the i-th item, and returns it.
func (l *List[T]) Delete(i int) T {
	chunk, place := l.locate(i)
	item := l.chunks[chunk][place]
	if l.chunks[chunk], l.length = slices.Delete(l.chunks[chunk], place, place+1), l.length-1; len(l.chunks[chunk]) == 0 {
		l.chunks = slices.Delete(l.chunks, chunk, chunk+1)
	}
	return item
}

// Search returns the place of the first item that is reached, or Len. All items after that one must be reached too.
func (l *List[T]) Search(reached func(T) bool) int {
	chunk := sort.Search(len(l.chunks), func(c int) bool { return reached(l.chunks[c][len(l.chunks[c])-1]) })
	if chunk == len(l.chunks) {
		return l.length
	}
	place := sort.Search(len(l.chunks[chunk]), func(i int) bool { return reached(l.chunks[chunk][i]) })
	for _, before := range l.chunks[:chunk] {
		place += len(before)
	}
	return place
}

// Between yields the items from one place up to another.
func (l *List[T]) Between(from, to int) iter.Seq[T] {
	return func(yield func(T) bool) {
		chunk, place := l.locate(from)
		for range to - from {
			if place == len(l.chunks[chunk]) {
				chunk, place = chunk+1, 0
			}
			if !yield(l.chunks[chunk][place]) {
				return
			}
			place++
		}
	}
}

// Slice returns the items in a new slice.
func (l *List[T]) Slice() []T { return slices.Concat(l.chunks...) }
