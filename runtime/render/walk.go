package render

import (
	"cmp"
	"iter"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
)

// A branch is objects that one containment of one object holds.
type branch struct {
	feature *ecore.Feature // nil at the top
	objects []id

	// budget is how many more objects may be shown, here and below. Nil is any number.
	budget *int
}

// A node is a line of a tree: an object, or the count of those that a branch leaves out.
type node struct {
	object  id // NoID if rest is set
	rest    int
	feature *ecore.Feature
	depth   int
	last    bool // among the children of its container
}

// walk yields the objects of top and all that they contain, each before its children.
// It does not recurse, since a view may nest as deeply as it has objects.
func (s *scene) walk(top branch) iter.Seq[node] {
	return func(yield func(node) bool) {
		for stack := [][]branch{{top}}; len(stack) > 0; {
			depth := len(stack) - 1
			if len(stack[depth]) == 0 || len(stack[depth][0].objects) == 0 {
				stack = stack[:depth]
				continue
			}
			b := &stack[depth][0]
			n := b.next()
			if len(b.objects) == 0 {
				stack[depth] = stack[depth][1:]
			}
			n.depth, n.last = depth, len(stack[depth]) == 0
			if !yield(n) {
				return
			}
			if n.object != value.NoID {
				stack = append(stack, s.branches(n.object, b.budget))
			}
		}
	}
}

// next takes the first object off b, or all of them if the budget is spent.
func (b *branch) next() node {
	n := node{object: b.objects[0], feature: b.feature}
	if b.budget != nil && *b.budget == 0 {
		n.object, n.rest, b.objects = value.NoID, len(b.objects), nil
		return n
	}
	if b.budget != nil {
		*b.budget--
	}
	b.objects = b.objects[1:]
	return n
}

// branches returns the containments of an object that are not empty.
func (s *scene) branches(object id, budget *int) []branch {
	var branches []branch
	for _, f := range s.readers.Of(s.Class(object)) {
		if s.holdsChildren(f.Feature) {
			if children := f.Targets(object); len(children) > 0 {
				branches = append(branches, branch{f.Feature, children, budget})
			}
		}
	}
	if object == s.root && budget != nil && s.Size() > *budget+1 {
		s.share(branches, *budget)
	}
	return branches
}

// share gives each branch an equal part of the budget, and what small ones do
// not need to the others. So one huge class does not hide those after it.
func (s *scene) share(branches []branch, budget int) {
	shares := make([]*int, len(branches))
	for i, b := range branches {
		need := 0
		for range s.walk(branch{b.feature, b.objects, nil}) {
			if need++; need >= budget {
				break
			}
		}
		shares[i], branches[i].budget = &need, &need
	}
	slices.SortStableFunc(shares, func(a, b *int) int { return cmp.Compare(*a, *b) })
	for i, share := range shares {
		*share = min(*share, budget/(len(shares)-i))
		budget -= *share
	}
}
