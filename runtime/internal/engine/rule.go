package engine

import (
	"cmp"
	"errors"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/operator"
	"neojoin/analysis/value"
	"neojoin/compiler"
)

// A step does one part of a search or an application, on the family's match at hand.
// A step of a search calls the next one for each way to extend the match.
type step func() error

// A rule is a forward rule, made ready for one model.
type rule struct {
	*compiler.Rule
	family *family

	steps []operator.Step // of the rule of a feature

	search step // calls found at each match
	found  step
	stages []stage // of the search, if a forecast can run them

	nodes    []*node // all that a match of the kernel binds
	elements []element
	taken    marks
	effects  []step // on the correspondences and the view

	multi *multiRule // nil if there is none

	// keys tell a match from all others. They differ from its objects where a list has one object twice.
	keys  []*node
	owner func() int32 // for the rule of a feature: the row or group that it fills
}

// An element is a source object or link that a rule translates or skips.
type element struct {
	number     *int32         // negative where the match has none
	reference  *ecore.Feature // nil for an object
	mandatory  bool
	translated sharedBitset
	taken      bitset
}

func (f *family) newRule(source *compiler.Rule) *rule {
	r := &rule{Rule: source, family: f, taken: marks{}}
	var bound []*operator.Node
	for _, n := range source.Nodes {
		bound = append(bound, n.Node)
		r.addElement((*int32)(&f.node(n.Node).id), nil, n.Action)
	}
	for _, e := range source.Edges {
		r.addElement(f.link(e.Edge), e.Feature, e.Action)
	}
	r.nodes = f.nodesOf(bound)
	state := f.states[source.Claim.Selection]
	state.rules = append(state.rules, r)

	found := func() error { return r.found() }
	if source.Path != nil {
		r.steps = source.Steps()
		r.search = r.searchPath(found)
	} else {
		r.search = r.searchKernel(found)
	}
	for _, e := range source.Edges {
		if check := r.checkEdge(e.Edge); check != nil {
			search := r.search
			r.search = func() error { return perform([]step{check, search}) }
		}
	}
	r.effects = r.effectsOf(&source.Part)
	if source.Multi != nil {
		r.multi = &multiRule{planner: f.newPlanner(source.Claim.Selection, source.Multi, bound), effects: r.effectsOf(source.Multi)}
	}
	return r
}

// A multiRule is planned when it is first needed. In the engine's own order, only that of a join's first side ever is.
type multiRule struct {
	*planner
	effects []step
	planned step
}

// search returns what applies the multi-rule at each of its matches.
func (m *multiRule) search() step {
	if m.planned == nil {
		m.planned = m.plan(m.family.settled(m.everyNode(), func() error { return perform(m.effects) }))
	}
	return m.planned
}

// idle reports whether the multi-rule has no match yet. Its plan may know of conditions that rule out more.
func (m *multiRule) idle() bool {
	if m.lacksContext() {
		return true
	}
	m.search()
	return m.lacksContext()
}

func (r *rule) addElement(number *int32, reference *ecore.Feature, action compiler.Action) {
	if run := r.family.run; action != compiler.Context {
		r.elements = append(r.elements, element{
			number, reference, action == compiler.Create, run.translated.of(run.model, reference), r.taken.of(run.model, reference),
		})
	}
}

// errPartner ends the search for what a NAC forbids.
var errPartner = errors.New("found a partner")

func (r *rule) searchKernel(found step) step {
	f, selection := r.family, r.Claim.Selection
	var missing []*operator.Node
	if r.Missing != nil {
		missing = append(missing, r.Missing)
	}
	p := f.newPlanner(selection, &r.Part, missing)
	p.outermost, p.strict = true, len(selection.Nodes) == 1
	next := f.settled(r.nodes, found)
	var nacs step
	search, nulls := p.plan(func() error { return nacs() }), f.nodesOf(missing)
	for _, nac := range r.NACs {
		if nac.Partner != nil {
			next = r.unless(nac.Partner, next)
		}
	}
	if nacs = next; r.Missing == nil {
		r.stages = p.stages
	}
	return func() error {
		for _, n := range nulls {
			f.bind(n, value.NoID)
		}
		return search()
	}
}

// unless goes on only if the models do not extend the match by the pattern.
func (r *rule) unless(pattern *operator.Pattern, next step) step {
	f := r.family
	f.describe(func() string { return "keep the rows for which this finds nothing:" })
	var bound []*operator.Node
	for _, n := range r.Nodes {
		bound = append(bound, n.Node)
	}
	p := f.newPlanner(r.Claim.Selection, forbidden(pattern), bound)
	// A partner on which a condition fails leaves the question open, unless a later one settles it.
	var open error
	nodes := p.everyNode()
	search := p.plan(func() error {
		if f.doubt == nil {
			return errPartner
		}
		if open == nil {
			open = f.blame(f.doubt, objectsAt(nodes))
		}
		return nil
	})
	partners := f.nodesOf(pattern.Nodes)
	return func() error {
		doubt := f.doubt
		f.doubt, open = nil, nil
		err := search()
		err = cmp.Or(err, open)
		f.doubt = doubt
		for _, n := range partners {
			f.bind(n, value.NoID)
		}
		switch {
		case err == nil:
			return next()
		case errors.Is(err, errPartner):
			return nil
		}
		return err
	}
}

// forbidden returns a pattern as a part whose elements may be translated or not.
func forbidden(pattern *operator.Pattern) *compiler.Part {
	part := &compiler.Part{Conditions: pattern.Conditions}
	for _, n := range pattern.Nodes {
		part.Nodes = append(part.Nodes, compiler.Node{Node: n, Action: compiler.Skip})
	}
	for _, e := range pattern.Edges {
		part.Edges = append(part.Edges, compiler.Edge{Edge: e, Action: compiler.Skip})
	}
	return part
}

// settled ends a search: a condition that failed on the way is an error, now that none was false.
func (f *family) settled(nodes []*node, next step) step {
	return func() error {
		if f.doubt != nil {
			return f.blame(f.doubt, objectsAt(nodes))
		}
		return next()
	}
}

// applyEverywhere applies the rule at each match. The search visits a match once,
// so a NAC on the rule's own correspondence is sure to hold, and is not looked up.
func (r *rule) applyEverywhere() error {
	f := r.family
	f.span = r.Claim.Span()
	if !slices.ContainsFunc(r.elements, func(e element) bool { return e.mandatory }) &&
		!slices.ContainsFunc(r.NACs, func(nac compiler.NAC) bool { return nac.Corr != nil }) {
		return f.internalError("the rule %s would apply for ever", r.Name)
	}
	multi := r.multi != nil && !r.multi.idle()
	r.found = func() error {
		// Only a unique join that the models refute may meet this. Its rows are kept, to name the objects.
		if r.blocked() && !r.Claim.OneOnOne {
			return f.internalError("the rule %s cannot translate %s", r.Name, f.run.describe(objectsAt(r.nodes)))
		}
		return r.apply(multi)
	}
	f.unforeseen, f.workBefore = r, f.work
	err := r.search()
	f.unforeseen = nil
	return err
}

// blocked reports whether the match has a mandatory element that is translated already.
func (r *rule) blocked() bool {
	for i := range r.elements {
		if e := &r.elements[i]; e.mandatory && *e.number >= 0 && e.translated.has(*e.number) {
			return true
		}
	}
	return false
}

func (r *rule) apply(multi bool) error {
	r.take(r.elements)
	if err := perform(r.effects); err != nil || !multi {
		return err
	}
	return r.multi.search()()
}

// take marks some elements of the match at hand as translated.
func (r *rule) take(elements []element) {
	tracer := r.family.run.Tracer
	for i := range elements {
		if e := &elements[i]; *e.number >= 0 {
			e.translated.set(*e.number)
			e.taken.set(*e.number)
			if tracer != nil {
				tracer.Took(r.Rule, e.reference, int(*e.number), e.mandatory)
			}
		}
	}
}

func perform(effects []step) error {
	for _, effect := range effects {
		if err := effect(); err != nil {
			return err
		}
	}
	return nil
}
