package engine

import (
	"slices"

	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/operator"
	"neojoin/analysis/value"
	"neojoin/compiler"
	"neojoin/runtime/internal/eval"
	"neojoin/runtime/model"
)

// A matchTree keeps the matches of a feature's rule. Its roots are the rows, or the groups for a path that starts at a whole group.
// Each step with a node is a level, and a branch has a child for each target of the next step, in their order.
// So a changed link grows or cuts one branch, and a stale condition or value grows one again.
type matchTree struct {
	feature *pathFeature
	family  *maintainedFamily
	rule    *compiler.Rule
	levels  []*level
	reads   *readSet // a unit is a branch

	value  eval.Program // for an aggregate
	end    *node
	owners []int32 // by root: the object whose feature it fills, or -1
}

// A treeBranch is a match of the steps up to a level.
type treeBranch struct {
	depth  int
	number int32
}

func newMatchTree(p *pathFeature, r *compiler.Rule) *matchTree {
	f := p.selection.family
	t := &matchTree{feature: p, family: f, rule: r, levels: []*level{{}}, end: f.node(r.Path.End)}
	nodes, expressions := slices.Clone(p.selection.Nodes), []expr.Expr{r.Path.Value}
	for _, s := range r.Steps() {
		if last := t.levels[len(t.levels)-1]; s.Node == nil {
			last.tests, expressions = append(last.tests, f.evaluator.Compile(s.Condition)), append(expressions, s.Condition)
			continue
		}
		l := &level{Step: s, node: f.node(s.Node), admits: admitted(s)}
		if s.Edge != nil {
			l.holder, l.written = f.node(s.Edge.From), f.evaluator.Compile(writtenStep(r, s))
		} else {
			l.written, expressions = f.evaluator.Compile(s.Computed), append(expressions, s.Computed)
		}
		t.levels, nodes = append(t.levels, l), append(nodes, s.Node)
	}
	if t.reads = f.readsOf(nodes, expressions...); r.Fold != nil {
		t.value = f.evaluator.Compile(r.Path.Value)
	}
	return t
}

func (t *matchTree) concerns(c *changeSet) bool {
	return t.reads.concerns(t.family.draft, c) || t.followsLinksOf(c)
}

func (t *matchTree) followsLinksOf(c *changeSet) bool {
	return slices.ContainsFunc(c.links, func(link model.Change) bool {
		return slices.ContainsFunc(t.rule.Edges, func(e compiler.Edge) bool { return e.Feature == link.Feature })
	})
}

func (t *matchTree) noteChange() { t.feature.selection.retaken[t.rule] = true }

// rootsOf returns the roots that fill the feature of an object. It may return the buffer.
func (t *matchTree) rootsOf(object int32, buffer *[1]int32) []int32 {
	if t.rule.Path.WholeGroup {
		buffer[0] = object
		return buffer[:]
	}
	return t.feature.selection.objects.rowsOf(object, buffer)
}

func (t *matchTree) makeRoots() {
	roots := t.feature.selection.rows.len
	if t.rule.Path.WholeGroup {
		roots = len(t.feature.selection.objects.status)
	}
	t.owners = extended(t.owners, roots, -1)
	t.levels[0].makeRoom(roots)
}

func (t *matchTree) build() error {
	if err := t.family.mayBuild(t.rule.Edges); err != nil {
		return err
	}
	t.reads.startTrace()
	t.makeRoots()
	t.noteChange()
	var buffer [1]int32
	for _, object := range t.feature.selection.objects.kept() {
		for _, root := range t.rootsOf(object, &buffer) {
			t.owners[root] = object
			if err := t.grow(treeBranch{0, root}, t.bind(treeBranch{0, root})); err != nil {
				return err
			}
		}
	}
	return nil
}

func (t *matchTree) update(c *changeSet) error {
	t.makeRoots()
	stale := make([][]int32, len(t.levels))
	add := func(b treeBranch) { stale[b.depth] = append(stale[b.depth], b.number) }
	for _, link := range c.links {
		t.followLink(link, add)
	}
	t.followRows(add)
	depths := int32(len(t.levels))
	t.reads.eachStale(t.family.draft, c,
		func(n *operator.Node, id ID) { t.eachWith(n, id, add) },
		func(unit int32) { add(treeBranch{int(unit % depths), unit / depths}) })
	for depth, l := range t.levels {
		for _, number := range distinct(stale[depth]) {
			was, b := l.status[number], treeBranch{depth, number}
			if was == gone {
				continue
			}
			owner := t.bind(b)
			t.cut(b, owner)
			if err := t.grow(b, owner); err != nil {
				return err
			}
			if t.rule.Link != nil || depth < len(t.levels)-1 || l.status[number] != was {
				t.noteChange()
			}
		}
	}
	return nil
}

// eachWith visits the branches that bind a node to an object, at the level of that node.
func (t *matchTree) eachWith(n *operator.Node, id ID, visit func(treeBranch)) {
	depth := t.depthOf(n)
	numbers := t.levels[depth].with
	if depth == 0 {
		numbers = func(id ID) func(func(int32) bool) { return t.feature.selection.rowsWith(n, id) }
	}
	for number := range numbers(id) {
		visit(treeBranch{depth, number})
	}
}

func (t *matchTree) depthOf(n *operator.Node) int {
	return max(0, slices.IndexFunc(t.levels, func(l *level) bool { return l.Node == n }))
}

// followLink adds or cuts the child for a link. It evaluates nothing, since the draft has later changes too.
func (t *matchTree) followLink(link model.Change, stale func(treeBranch)) {
	for depth, l := range t.levels {
		if l.Edge == nil || l.Edge.Feature != link.Feature {
			continue
		}
		t.noteChange()
		if !link.Feature.Many() || t.depthOf(l.Edge.From) != depth-1 {
			t.eachWith(l.Edge.From, link.Object, stale)
			continue
		}
		t.eachWith(l.Edge.From, link.Object, func(parent treeBranch) {
			switch above := t.levels[depth-1]; {
			case above.status[parent.number] != passed:
			case link.Kind == model.AddLink:
				child := l.add(parent.number, link.Target)
				above.edit(parent.number).Insert(link.Index, child)
				stale(treeBranch{depth, child})
			default:
				child := treeBranch{depth, above.edit(parent.number).Delete(link.Index)}
				t.cut(child, t.owners[t.rootOf(parent)])
				l.status[child.number] = gone
			}
		})
	}
}

// followRows cuts the roots that no longer fill the same object, and makes those stale that fill a new one.
func (t *matchTree) followRows(stale func(treeBranch)) {
	objects := &t.feature.selection.objects
	roots, ownerOf := objects.reassigned, objects.objectOf
	if t.rule.Path.WholeGroup {
		roots, ownerOf = objects.renewed, func(group int32) int32 {
			if objects.status[group].kept {
				return group
			}
			return -1
		}
	}
	for _, root := range roots {
		owner := ownerOf(root)
		if owner == t.owners[root] && !t.rule.Path.WholeGroup {
			continue
		}
		t.noteChange()
		t.cut(treeBranch{0, root}, t.owners[root])
		if t.owners[root], t.levels[0].status[root] = owner, gone; owner >= 0 {
			t.levels[0].status[root] = untried
			stale(treeBranch{0, root})
		}
	}
}

func (t *matchTree) rootOf(b treeBranch) int32 {
	for ; b.depth > 0; b.depth-- {
		b.number = t.levels[b.depth].parents[b.number]
	}
	return b.number
}

// bind makes a branch the match at hand, and returns the object that it fills.
func (t *matchTree) bind(b treeBranch) (owner int32) {
	for ; b.depth > 0; b.depth-- {
		l := t.levels[b.depth]
		t.family.bind(l.node, l.objects[b.number])
		b.number = l.parents[b.number]
	}
	if s := t.feature.selection; t.rule.Path.WholeGroup {
		s.objects.bind(b.number)
	} else {
		t.family.bindAll(s.state.nodes, s.rows.row(b.number))
	}
	return t.owners[b.number]
}

// grow tests the branch at hand, and applies the rule at each match below it.
func (t *matchTree) grow(b treeBranch, owner int32) error {
	f, l := t.family, t.levels[b.depth]
	f.evaluateFor(t.reads, b.number*int32(len(t.levels))+int32(b.depth))
	l.status[b.number] = rejected
	if err := f.try(); err != nil || l.admits != nil && l.node.id != value.NoID && !l.admits(f.draft.Class(l.node.id)) {
		return err
	}
	for _, test := range l.tests {
		if holds, err := test.Test(f.frame); err != nil || !holds {
			return err
		}
	}
	if b.depth == len(t.levels)-1 {
		return t.complete(b, owner)
	}
	next := t.levels[b.depth+1]
	targets, err := t.targets(next)
	if err != nil {
		return err
	}
	first := int32(len(next.objects))
	l.status[b.number] = passed
	l.setChildren(b.number, first, len(targets))
	for _, target := range targets {
		next.add(b.number, target)
	}
	for i, target := range targets {
		f.bind(next.node, target)
		if err := t.grow(treeBranch{b.depth + 1, first + int32(i)}, owner); err != nil {
			return err
		}
	}
	return nil
}

var noTarget = []ID{value.NoID}

// targets returns the objects that the step of a level leads to from the match at hand.
func (t *matchTree) targets(l *level) (targets []ID, err error) {
	if l.Edge == nil {
		v, err := evalStep(l.written, t.family.frame, l.Step, isOperand(t.rule))
		if !v.Kind().IsIterable() {
			return []ID{v.Object()}, err
		}
		for element := range v.All() {
			targets = append(targets, element.Object())
		}
		return targets, err
	}
	if l.holder.id == value.NoID {
		_, err = l.written.Eval(t.family.frame)
	} else {
		targets = t.family.draft.Targets(l.holder.id, l.Edge.Feature)
	}
	if len(targets) == 0 && !l.Edge.Feature.Many() {
		targets = noTarget
	}
	return targets, err
}

// complete applies the rule at the match at hand.
func (t *matchTree) complete(b treeBranch, owner int32) (err error) {
	l, v := t.levels[b.depth], value.Object(t.end.id)
	switch {
	case t.rule.Link != nil && v.IsNull():
		return nil // a reference holds no null
	case t.rule.Link != nil:
		l.ends = extended(l.ends, len(l.status), value.NoID)
		l.ends[b.number] = t.end.id
	default:
		if v, err = t.value.Eval(t.family.frame); err != nil {
			return err
		} else if t.rule.Fold.Func.Aggregate != library.Count {
			l.values = extended(l.values, len(l.status), value.Null)
			l.values[b.number] = v
		}
	}
	l.status[b.number] = passed
	t.apply(b, owner, +1)
	return nil
}

func (t *matchTree) apply(b treeBranch, owner int32, sign int) {
	t.feature.apply(owner, t.levels[b.depth].result(b.number), sign)
	if t.family.maintenance.Applied == nil || !t.feature.built {
		return
	}
	var objects []ID
	for ; b.depth > 0; b.depth-- {
		objects, b.number = slices.Insert(objects, 0, t.levels[b.depth].objects[b.number]), t.levels[b.depth].parents[b.number]
	}
	if !t.rule.Path.WholeGroup {
		objects = slices.Concat(t.feature.selection.rows.row(b.number), objects)
	}
	t.family.report(t.rule.Name, objects, sign)
}

// cut revokes the applications below a branch, which is then untried.
func (t *matchTree) cut(b treeBranch, owner int32) {
	l := t.levels[b.depth]
	switch {
	case l.status[b.number] != passed:
	case b.depth == len(t.levels)-1:
		t.apply(b, owner, -1)
	default:
		for _, child := range l.childrenOf(b.number) {
			t.cut(treeBranch{b.depth + 1, child}, owner)
			t.levels[b.depth+1].status[child] = gone
		}
	}
	l.status[b.number] = untried
}
