package engine

import (
	"iter"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/operator"
	"neojoin/analysis/value"
	"neojoin/compiler"
	"neojoin/internal/base/chunked"
	"neojoin/runtime/internal/eval"
	"neojoin/runtime/model"
)

// A level holds the branches of a match tree that end at one step, by their numbers. That of the roots has no step.
type level struct {
	operator.Step
	node, holder *node
	admits       func(*ecore.Class) bool // nil if the step leads to no other objects
	written      eval.Program
	tests        []eval.Program // the conditions up to the next step

	status   []branchStatus
	objects  []ID
	parents  []int32
	byObject *postings // made when it is first asked

	// The children of a passed branch have consecutive numbers, until a link is added or removed.
	children []childRange
	edited   map[int32]*chunked.List[int32]

	// What the matches of the last level give.
	ends   []ID
	values []value.Value
}

type childRange struct{ first, count int32 }

type branchStatus uint8

const (
	gone branchStatus = iota
	untried
	rejected
	passed
)

func (l *level) makeRoom(branches int) { l.status = extended(l.status, branches, gone) }

func (l *level) add(parent int32, object ID) int32 {
	number := int32(len(l.objects))
	l.objects, l.parents, l.status = append(l.objects, object), append(l.parents, parent), append(l.status, untried)
	if l.byObject != nil {
		l.byObject.add(object, number)
	}
	return number
}

// with yields the branches that end at an object, those that are gone included.
func (l *level) with(id ID) func(func(int32) bool) {
	if l.byObject == nil {
		l.byObject = newPostings()
		for number, object := range l.objects {
			l.byObject.add(object, int32(number))
		}
	}
	return l.byObject.of(id)
}

func (l *level) setChildren(parent, first int32, count int) {
	l.children = extended(l.children, len(l.status), childRange{})
	l.children[parent] = childRange{first, int32(count)}
	delete(l.edited, parent)
}

// childrenOf yields the children of a passed branch, each with its place.
func (l *level) childrenOf(parent int32) iter.Seq2[int, int32] {
	return func(yield func(int, int32) bool) {
		children := l.children[parent]
		if children.first >= 0 {
			for i := int32(0); i < children.count && yield(int(i), children.first+i); {
				i++
			}
			return
		}
		for i, child := range l.edited[parent].Slice() {
			if !yield(i, child) {
				return
			}
		}
	}
}

func (l *level) edit(parent int32) *chunked.List[int32] {
	if children := &l.children[parent]; children.first >= 0 {
		numbers := identity(int(children.count))
		for i := range numbers {
			numbers[i] += children.first
		}
		if l.edited == nil {
			l.edited = map[int32]*chunked.List[int32]{}
		}
		l.edited[parent], children.first = chunked.Of(numbers), -1
	}
	return l.edited[parent]
}

// result returns the end or the value of a match. A count keeps neither.
func (l *level) result(number int32) value.Value {
	switch {
	case l.ends != nil:
		return value.Object(l.ends[number])
	case l.values != nil:
		return l.values[number]
	}
	return value.Null
}

// eachMatch visits the results of the matches that fill an object, in their order, and returns how many branches that took.
func (t *matchTree) eachMatch(object int32, visit func(value.Value)) (branches int) {
	var buffer [1]int32
	for _, root := range t.rootsOf(object, &buffer) {
		branches += t.eachBelow(treeBranch{0, root}, visit)
	}
	return branches
}

func (t *matchTree) eachBelow(b treeBranch, visit func(value.Value)) (branches int) {
	switch l := t.levels[b.depth]; {
	case l.status[b.number] != passed:
	case b.depth == len(t.levels)-1:
		visit(l.result(b.number))
	default:
		for _, child := range l.childrenOf(b.number) {
			branches += t.eachBelow(treeBranch{b.depth + 1, child}, visit)
		}
	}
	return branches + 1
}

// A levelMarks is where the node and the edge of a step are marked. Either is nil if the rule has it as context.
type levelMarks struct {
	objects, links bitset
	linksOf        func(ID) ([]ID, int)
}

// marks is [appliedRule.marks] for the matches of a path.
func (t *matchTree) marks(snapshot *model.Model) marks {
	taken, levels := marks{}, make([]levelMarks, len(t.levels))
	for depth, l := range t.levels {
		if slices.ContainsFunc(t.rule.Nodes, func(n compiler.Node) bool { return n.Node == l.Node && n.Action != compiler.Context }) {
			levels[depth].objects = taken.objects(t.family.draft.Len())
		}
		if slices.ContainsFunc(t.rule.Edges, func(e compiler.Edge) bool { return e.Edge == l.Edge && e.Action != compiler.Context }) {
			levels[depth].links, levels[depth].linksOf = taken.of(snapshot, l.Edge.Feature), snapshot.Links(l.Edge.Feature)
		}
	}
	for root, owner := range t.owners {
		if b := (treeBranch{0, int32(root)}); owner >= 0 {
			t.bind(b)
			t.mark(b, levels, t.family.draft.Order())
		}
	}
	return taken
}

// mark marks the elements of the matches below a branch, and reports whether there is one.
func (t *matchTree) mark(b treeBranch, levels []levelMarks, order *model.Order) (matched bool) {
	l := t.levels[b.depth]
	if l.status[b.number] != passed || b.depth == len(t.levels)-1 {
		return l.status[b.number] == passed
	}
	next, to, firstLink := t.levels[b.depth+1], levels[b.depth+1], 0
	if to.links != nil && next.holder.id != value.NoID {
		_, firstLink = to.linksOf(order.InSnapshotOf(next.holder.id))
	}
	for i, child := range l.childrenOf(b.number) {
		object := next.objects[child]
		if next.node.id = object; !t.mark(treeBranch{b.depth + 1, child}, levels, order) {
			continue
		}
		if matched = true; object != value.NoID && to.objects != nil {
			to.objects.set(int32(object))
		}
		if object != value.NoID && to.links != nil {
			to.links.set(int32(firstLink + i))
		}
	}
	return matched
}
