package engine

import (
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/operator"
	"neojoin/analysis/value"
	"neojoin/compiler"
	"neojoin/runtime/model"
)

// A maintainedPattern keeps the matches of a part. These are the natural join of its inputs, where the conditions hold.
// A changed tuple of an input revokes the matches that hold it, and the search for new ones starts from it.
type maintainedPattern struct {
	family     *maintainedFamily
	selection  *operator.Selection
	inputs     []*input
	conditions []expr.Expr
	reads      *readSet       // a unit is a row of an input
	missing    *operator.Node // which is null in all matches; or nil

	nodes    []*operator.Node // the columns of matches
	matches  *relation
	doubtful map[int32]error // the matches on which a condition fails; nil if that is the pattern's failure
}

// An input is the objects of a class, the links of an edge, or the matches of another pattern.
type input struct {
	*relation // nil for a class or an edge until the pattern is built
	nodes     []*operator.Node
	edge      *ecore.Feature
	isClass   bool

	search  step // for the matches that hold the row at hand; planned when it is first needed
	indexes []*growingLookups
}

func (f *maintainedFamily) newPattern(s *operator.Selection, part *compiler.Part, nodes []*operator.Node, context ...*input) *maintainedPattern {
	p := &maintainedPattern{family: f, selection: s, inputs: context, conditions: part.Conditions, nodes: nodes, matches: newRelation(table{width: len(nodes)})}
	for _, e := range part.Edges {
		if e.Action != compiler.Context {
			p.inputs = append(p.inputs, &input{nodes: []*operator.Node{e.From, e.To}, edge: e.Feature})
		}
	}
	for _, n := range part.Nodes {
		if !slices.ContainsFunc(p.inputs, func(in *input) bool { return slices.Contains(in.nodes, n.Node) }) {
			p.inputs = append(p.inputs, &input{nodes: []*operator.Node{n.Node}, isClass: true})
		}
	}
	if len(p.inputs) == 0 { // a query without sources has one match to try
		p.inputs = []*input{{relation: newRelation(table{len: 1})}}
	}
	p.reads = f.readsOf(nodes, part.Conditions...)
	return p
}

// output returns the matches as the input of another pattern.
func (p *maintainedPattern) output() *input { return &input{relation: p.matches, nodes: p.nodes} }

func (p *maintainedPattern) concerns(c *changeSet) bool {
	d := p.family.draft
	return p.reads.concerns(d, c) || p.followsLinksOf(c) || slices.ContainsFunc(c.extents, func(id ID) bool {
		return slices.ContainsFunc(p.nodes, func(n *operator.Node) bool { return n.Admits(d.Class(id)) })
	})
}

func (p *maintainedPattern) followsLinksOf(c *changeSet) bool {
	return slices.ContainsFunc(c.links, func(link model.Change) bool {
		return slices.ContainsFunc(p.inputs, func(in *input) bool { return in.edge == link.Feature })
	})
}

// admits reports whether a tuple of objects belongs to a class or, if they are linked, to an edge.
func (in *input) admits(d *model.Draft, tuple []ID) bool {
	for i, n := range in.nodes {
		if !d.Owns(tuple[i]) || !n.Admits(d.Class(tuple[i])) || n == in.nodes[0] && tuple[i] != tuple[0] {
			return false
		}
	}
	return true
}

func (in *input) load(d *model.Draft) {
	instances := d.Instances(in.nodes[0].Class, in.nodes[0].Subclasses)
	if in.isClass {
		in.relation = newRelation(table{width: 1, len: len(instances), cells: instances})
		return
	}
	in.relation = newRelation(table{width: 2})
	for _, holder := range instances {
		for _, target := range d.Targets(holder, in.edge) {
			if link := [2]ID{holder, target}; in.admits(d, link[:]) {
				in.holds[in.rowOf(link[:])]++
			}
		}
	}
}

// follow takes a change set into the relation of a class or an edge.
func (in *input) follow(d *model.Draft, c *changeSet) {
	change := func(tuple []ID, sign int32) {
		if sign > 0 && in.admits(d, tuple) || sign < 0 && in.find(tuple) >= 0 {
			in.hold(tuple, sign)
		}
	}
	in.begin()
	for _, id := range c.extents {
		if in.isClass && d.IsDeleted(id) {
			change([]ID{id}, -1)
		} else if in.isClass {
			change([]ID{id}, +1)
		}
	}
	for _, link := range c.links {
		if link.Feature == in.edge && link.Kind == model.AddLink {
			change([]ID{link.Object, link.Target}, +1)
		} else if link.Feature == in.edge {
			change([]ID{link.Object, link.Target}, -1)
		}
	}
	in.commit()
}

// build finds all matches.
func (p *maintainedPattern) build() error {
	for _, in := range p.inputs {
		if in.relation == nil {
			in.load(p.family.draft)
		}
	}
	p.reads.startTrace()
	for row := range p.inputs[0].present() {
		if err := p.searchFrom(0, row); err != nil {
			return err
		}
	}
	return nil
}

func (p *maintainedPattern) update(c *changeSet) error {
	stale := make([][]int32, len(p.inputs))
	for i, in := range p.inputs {
		if in.isClass || in.edge != nil {
			in.follow(p.family.draft, c)
		}
		stale[i] = slices.Concat(in.added, in.removed)
	}
	p.reads.eachStale(p.family.draft, c, func(n *operator.Node, id ID) {
		for i, in := range p.inputs {
			if column := slices.Index(in.nodes, n); column >= 0 {
				stale[i] = slices.AppendSeq(stale[i], in.with(column, id).all)
			}
		}
	}, func(unit int32) {
		i := int(unit) % len(p.inputs)
		stale[i] = append(stale[i], unit/int32(len(p.inputs)))
	})
	for i, in := range p.inputs {
		stale[i] = distinct(stale[i])
		for _, row := range stale[i] {
			p.revoke(in.nodes, in.row(row))
		}
		stale[i] = slices.DeleteFunc(stale[i], func(row int32) bool { return !in.has(row) })
		for _, index := range in.indexes {
			index.add(stale[i])
		}
	}
	for i := range p.inputs {
		for _, row := range stale[i] {
			if err := p.searchFrom(i, row); err != nil {
				return err
			}
		}
	}
	return nil
}

// revoke takes out the matches that have some objects at some nodes.
func (p *maintainedPattern) revoke(nodes []*operator.Node, objects []ID) {
	if len(nodes) == 0 {
		p.matches.revokeAll()
		return
	}
	columns := make([]int, len(nodes))
	for i, n := range nodes {
		columns[i] = slices.Index(p.nodes, n)
	}
	for row := range p.matches.narrowest(columns, func(i int) ID { return objects[i] }).all {
		holds := p.matches.has(row)
		for i, column := range columns {
			holds = holds && p.matches.row(row)[column] == objects[i]
		}
		if holds {
			p.matches.setHolds(row, 0)
		}
	}
}

func (p *maintainedPattern) searchFrom(i int, row int32) error {
	f, in := p.family, p.inputs[i]
	if in.search == nil {
		in.search = p.plan(in)
	}
	if p.missing != nil {
		f.bind(f.node(p.missing), value.NoID)
	}
	for column, n := range in.nodes {
		f.bind(f.node(n), in.row(row)[column])
	}
	p.evaluateFor(in, row)
	if err := f.try(); err != nil {
		return err
	}
	return in.search()
}

// evaluateFor counts reads for a row of an input. Any row of the match at hand will do, since a stale one is searched from again.
func (p *maintainedPattern) evaluateFor(in *input, row int32) {
	p.family.evaluateFor(p.reads, row*int32(len(p.inputs))+int32(slices.Index(p.inputs, in)))
}

// found adds the match at hand.
func (p *maintainedPattern) found() step {
	f := p.family
	nodes, tuple := f.nodesOf(p.nodes), make([]ID, len(p.nodes))
	return func() error {
		if f.doubt != nil && p.doubtful == nil {
			return f.doubt
		}
		for i, n := range nodes {
			tuple[i] = n.id
		}
		row := p.matches.rowOf(tuple)
		p.matches.setHolds(row, 1)
		if f.rejected--; f.doubt != nil {
			p.doubtful[row] = f.doubt
		} else {
			delete(p.doubtful, row)
		}
		return nil
	}
}
