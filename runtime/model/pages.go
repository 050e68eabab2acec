package model

import "slices"

const pageSize = 1 << 12

// pages is an array that grows without copying, so it never needs twice its size.
type pages[T any] [][]T

func (p pages[T]) at(i int) *T { return &p[uint(i)/pageSize][uint(i)%pageSize] }

// put stores v at i. Elements that it skips are zero.
func (p *pages[T]) put(i int, v T) {
	page, index := int(uint(i)/pageSize), int(uint(i)%pageSize)
	if page >= len(*p) || index >= len((*p)[page]) {
		p.grow(page, index)
	}
	(*p)[page][index] = v
}

// grow starts the first page small, since most columns of most models are short.
func (p *pages[T]) grow(page, index int) {
	if len(*p) == 0 {
		*p = append(*p, nil)
	}
	if first := &(*p)[0]; len(*first) < pageSize {
		size := min(pageSize, max(4, 2*(page*pageSize+index)))
		*first = append(make([]T, 0, size), *first...)[:size]
	}
	for len(*p) <= page {
		*p = append(*p, make([]T, pageSize))
	}
}

// detached returns a copy of p in which the elements at some places can be put without changing p.
func (p pages[T]) detached(places []int) pages[T] {
	next := slices.Clone(p)
	for _, i := range places {
		if page := i / pageSize; next.shares(p, page) {
			next[page] = slices.Clone(p[page])
		}
	}
	return next
}

func (p pages[T]) shares(other pages[T], page int) bool {
	return page < len(p) && page < len(other) && &p[page][0] == &other[page][0]
}
