package engine

import (
	"slices"

	"neojoin/analysis/expr"
	"neojoin/analysis/operator"
	"neojoin/compiler"
	"neojoin/internal/source"
	"neojoin/runtime/internal/eval"
)

// A planner orders the search for the matches of a part. It reaches objects
// by edges and by keys where it can, and only otherwise tries them all.
type planner struct {
	family    *family
	selection *operator.Selection

	outermost bool // the search starts from nothing, so its first domain is walked just once
	strict    bool // conditions are tested in their order, and one that fails is an error at once

	bound []*operator.Node

	// What is left to match.
	domains    []*domain
	edges      []*operator.Edge
	conditions []expr.Expr
	mentioned  map[expr.Expr][]*operator.Node

	context []*domain // those that other rules must fill
	stages  []stage
}

// A stage extends or tests a match.
type stage struct {
	then  func(next step) step
	tries func() (int, error) // how many candidates it has for the match at hand; nil unless it is an inner loop
}

// chain returns a search that calls found at each match that passes all stages.
func chain(stages []stage, found step) step {
	for _, s := range slices.Backward(stages) {
		found = s.then(found)
	}
	return found
}

func (f *family) newPlanner(s *operator.Selection, part *compiler.Part, bound []*operator.Node) *planner {
	p := &planner{family: f, selection: s, bound: slices.Clone(bound), conditions: slices.Clone(part.Conditions), mentioned: map[expr.Expr][]*operator.Node{}}
	// A correspondence in the context vouches for its nodes and the edges between them.
	var vouched []*operator.Node
	for _, corr := range part.Corrs {
		if corr.Action == compiler.Context {
			p.context = append(p.context, f.newDomain(corr.Nodes, f.table(corr.Correspondence)))
			vouched = append(vouched, corr.Nodes...)
		}
	}
	p.domains = slices.Clone(p.context)
	for _, n := range part.Nodes {
		if slices.Contains(vouched, n.Node) {
			continue
		}
		instances := f.run.model.Instances(n.Class, n.Subclasses)
		d := f.newDomain([]*operator.Node{n.Node}, &table{width: 1, len: len(instances), cells: instances})
		if n.Action == compiler.Context {
			d.translated = f.run.translated.of(f.run.model, nil)
			p.context = append(p.context, d)
		}
		p.domains = append(p.domains, d)
	}
	for _, e := range part.Edges {
		if e.Action != compiler.Context {
			p.edges = append(p.edges, e.Edge)
		}
	}
	return p
}

// everyNode returns the nodes that a whole match binds. Call it before plan.
func (p *planner) everyNode() []*node {
	nodes := slices.Clone(p.bound)
	for _, d := range p.domains {
		nodes = append(nodes, d.pattern...)
	}
	return p.family.nodesOf(nodes)
}

// lacksContext reports whether the part has no match, since other rules have not yet made what it needs.
func (p *planner) lacksContext() bool { return slices.ContainsFunc(p.context, (*domain).empty) }

// plan returns a search that calls found at each match.
func (p *planner) plan(found step) step {
	if !p.outermost || len(p.domains) == 0 {
		p.testReady()
	}
	for len(p.domains) > 0 {
		p.enterDomain()
		p.checkEdges()
		p.testReady()
	}
	return chain(p.stages, found)
}

func (p *planner) isBound(n *operator.Node) bool { return slices.Contains(p.bound, n) }

// take marks a domain as matched.
func (p *planner) take(d *domain) {
	p.bound = append(p.bound, d.pattern...)
	p.domains = slices.DeleteFunc(p.domains, func(other *domain) bool { return other == d })
}

// edgesTo returns the edges between a domain and the bound nodes.
func (p *planner) edgesTo(d *domain) []*operator.Edge {
	return slices.DeleteFunc(slices.Clone(p.edges), func(e *operator.Edge) bool {
		return p.isBound(e.From) == p.isBound(e.To) || !slices.Contains(d.pattern, e.From) && !slices.Contains(d.pattern, e.To)
	})
}

func (p *planner) checkEdges() {
	p.edges = slices.DeleteFunc(p.edges, func(e *operator.Edge) bool {
		closed := p.isBound(e.From) && p.isBound(e.To)
		if closed {
			p.stages = append(p.stages, stage{then: p.family.newEdge(e).check})
		}
		return closed
	})
}

// enterDomain binds the nodes of one more domain.
func (p *planner) enterDomain() {
	if d := p.domains[0]; p.outermost && len(p.stages) == 0 {
		p.take(d)
		p.family.describe(func() string { return "scan " + p.label(d) })
		p.stages = append(p.stages, stage{then: d.walk})
		return
	}
	d := p.narrowest()
	edges, accesses := p.edgesTo(d), p.accessesTo(d)
	p.describeJoin(d, edges, accesses)
	for _, e := range edges {
		d.routes = append(d.routes, p.family.newEdge(e).route(p.isBound(e.From)))
	}
	p.take(d)
	if len(edges) == 1 && len(accesses) == 0 {
		p.edges = slices.DeleteFunc(p.edges, func(e *operator.Edge) bool { return e == edges[0] })
		p.stages = append(p.stages, d.routes[0].stage)
		return
	}
	own := p.takeConditions(d.pattern)
	joining := p.takeConditions(p.bound)
	d.own, d.joining, d.plans = p.family.compile(own), p.family.compile(joining), p.family.planLookups(p.keyFinder(d), joining)
	for _, condition := range slices.Backward(joining) {
		if len(accesses) == 0 || !slices.Contains(accesses[0].uses, condition) || d.culprit == (source.Span{}) {
			d.culprit = condition.Span()
		}
	}
	p.describeTests(slices.Concat(own, joining), accesses)
	p.stages = append(p.stages, stage{d.probe, d.tries})
}

func (p *planner) keyFinder(d *domain) keyFinder {
	others := slices.DeleteFunc(slices.Clone(p.selection.Nodes), func(n *operator.Node) bool { return slices.Contains(d.pattern, n) })
	return keyFinder{variablesOf(d.pattern), variablesOf(others)}
}

func variablesOf(nodes []*operator.Node) []*expr.Var {
	variables := make([]*expr.Var, len(nodes))
	for i, n := range nodes {
		variables[i] = n.Var
	}
	return variables
}

func (p *planner) accessesTo(d *domain) []access {
	if conditions := p.within(p.bound, d.pattern); len(conditions) > 0 {
		return p.keyFinder(d).accesses(conditions)
	}
	return nil
}

// within returns the conditions that read no other nodes than the given ones.
func (p *planner) within(lists ...[]*operator.Node) []expr.Expr {
	isOutside := func(n *operator.Node) bool {
		return !slices.ContainsFunc(lists, func(nodes []*operator.Node) bool { return slices.Contains(nodes, n) })
	}
	var within []expr.Expr
	for _, e := range p.conditions {
		read, known := p.mentioned[e]
		if !known {
			read = operator.Mentioned(p.selection.Nodes, e)
			p.mentioned[e] = read
		}
		if !slices.ContainsFunc(read, isOutside) {
			within = append(within, e)
		}
	}
	return within
}

func (p *planner) takeConditions(nodes []*operator.Node) []expr.Expr {
	taken := p.within(nodes)
	p.conditions = slices.DeleteFunc(p.conditions, func(e expr.Expr) bool { return slices.Contains(taken, e) })
	return taken
}

// testReady tests the conditions whose nodes are all bound.
func (p *planner) testReady() {
	f := p.family
	ready := p.takeConditions(p.bound)
	tests, nodes := f.compile(ready), f.nodesOf(p.bound)
	p.describeTests(ready, nil)
	switch {
	case len(tests) == 0:
	case p.strict:
		p.stages = append(p.stages, stage{then: func(next step) step { return f.require(tests, nodes, next) }})
	default:
		p.stages = append(p.stages, stage{then: func(next step) step {
			return func() error { return f.provided(tests, next) }
		}})
	}
}

// require goes on if all tests hold. One that fails is an error about the objects at the nodes.
func (f *family) require(tests []eval.Program, nodes []*node, next step) step {
	return func() error {
		for _, test := range tests {
			if holds, err := test.Test(f.frame); err != nil {
				return f.blame(err, objectsAt(nodes))
			} else if !holds {
				return nil
			}
		}
		return next()
	}
}

// provided goes on unless a test is false. A join tests its conditions in another order than
// they are written, so one that fails may be guarded by a later one: it is only kept as a doubt.
func (f *family) provided(tests []eval.Program, next step) error {
	possible, doubt := f.consider(tests)
	switch {
	case !possible:
		return nil
	case doubt == nil || f.doubt != nil:
		return next()
	}
	f.doubt = doubt
	err := next()
	f.doubt = nil
	return err
}

// consider reports whether none of the tests is false, and returns the first error among them.
func (f *family) consider(tests []eval.Program) (possible bool, doubt error) {
	for _, test := range tests {
		holds, err := test.Test(f.frame)
		switch {
		case err == nil && !holds:
			return false, nil
		case doubt == nil:
			doubt = err
		}
	}
	return true, doubt
}
