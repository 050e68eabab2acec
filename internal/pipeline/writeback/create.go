package writeback

import (
	"slices"

	"neojoin/analysis/operator"
	"neojoin/analysis/value"
	"neojoin/compiler"
	"neojoin/runtime/model"
)

// create applies the backward rule of a row.
func (p *plan) create(e *edit) {
	if reason := p.Grammar.WhyNotCreatable(e.query); reason != "" {
		p.refuse("no %s can be created: %s", e.query.Class.Name, reason)
		return
	}
	rule := p.Grammar.Backward(e.query)
	given, references := p.givenValues(rule, e)
	r := row{p.Grammar.Plan.Selection(e.query), slices.Repeat([]model.ID{value.NoID}, len(e.query.Sources))}
	p.created = append(p.created, createdRow{e, r.sources})
	assignments := p.equated(rule, p.withConstants(rule, given))
	for _, n := range rule.Nodes {
		isGiven := slices.ContainsFunc(given, func(a assignment) bool { return a.Node == n.Node }) || e.into[n.Name()] != "" ||
			slices.ContainsFunc(references, func(f field) bool { return rule.Links[f.definition()].Edges[0].From == n.Node })
		if !n.Optional || isGiven {
			r.sources[slices.Index(r.Nodes, n.Node)] = p.reuseOrMake(rule, n, assignments, e.into[n.Name()])
		}
	}
	if p.isRefused() {
		return
	}
	if !slices.ContainsFunc(r.sources, func(id model.ID) bool { return id != value.NoID && p.loose[id] != nil }) && p.shown().hasRow(e.query, r.sources) {
		p.refuse("the view has this %s already; edit that instead", e.query.Class.Name)
		return
	}
	p.addEdges(rule, r)
	for _, f := range references {
		p.setReference(e.object, f, nil, p.expect(e.object, f).values)
	}
	p.fillRow(rule, r, given, p.equated(rule, p.withKnownValues(rule, r, assignments)))
}

// givenValues returns the assignments for the attributes of an edit, and its references.
func (p *plan) givenValues(rule *compiler.BackwardRule, e *edit) (given []assignment, references []field) {
	for _, f := range e.fields {
		want := p.expect(e.object, f)
		switch want.values, want.exact = entriesOf(f.feature, f.value), true; {
		case p.isConstantOf(f):
		case !p.isWritable(f):
		case f.feature.IsReference():
			references = append(references, f)
		default:
			if a, ok := p.invert(rule, f, want.values); ok {
				given = append(given, a)
			}
		}
	}
	return given, references
}

// isConstantOf reports whether the query gives each object the value of a field, which a new one may then have too.
func (p *plan) isConstantOf(f field) bool {
	if p.Grammar.WhyNotWritable(f.query, f.feature) != compiler.IsConstant || f.feature.IsReference() {
		return false
	}
	v, err := p.View.Constant(p.ctx, f.definition().Value)
	return err == nil && v.String() == f.value.String()
}

func (p *plan) withConstants(rule *compiler.BackwardRule, assignments []assignment) []assignment {
	for _, c := range rule.Constants {
		v, err := p.View.Constant(p.ctx, c.Value)
		if err == nil {
			v, err = converted(v, c.Attribute.DataType())
		}
		if err == nil && !isAssigned(assignments, c.Place) { // else the row will fail its conditions
			assignments = append(slices.Clip(assignments), assignment{c.Place, v})
		}
	}
	return assignments
}

func isAssigned(assignments []assignment, place compiler.Place) bool {
	return slices.ContainsFunc(assignments, func(a assignment) bool { return samePlace(a.Place, place) })
}

// withKnownValues lets an equality that has no value yet take that of an object which is there, or else the default of one side.
func (p *plan) withKnownValues(rule *compiler.BackwardRule, r row, assignments []assignment) []assignment {
	for _, isNew := range []bool{false, true} {
		for _, pair := range rule.Equalities {
			for _, place := range pair {
				if holder, _ := p.holder(r, place); holder != value.NoID && p.draft.IsNew(holder) == isNew && !isAssigned(assignments, place) {
					assignments = p.equated(rule, append(assignments, assignment{place, p.draft.Get(holder, place.Attribute)}))
				}
			}
		}
	}
	return assignments
}

func (p *plan) reuseOrMake(rule *compiler.BackwardRule, n compiler.Node, assignments []assignment, into string) model.ID {
	class := rule.ClassOf(n.Node)
	for _, a := range assignments {
		if a.Node == n.Node && len(a.Via) == 0 && a.Attribute == class.IDFeature() && n.Action == compiler.Skip {
			if i := slices.IndexFunc(p.ids.holders(a.Attribute, a.value), func(id model.ID) bool { return p.draft.Owns(id) && n.Admits(p.draft.Class(id)) }); i >= 0 {
				return p.ids.holders(a.Attribute, a.value)[i]
			}
		}
	}
	if class.Abstract {
		p.refuse("%s is of the abstract class %s, so it must be given the ID of an object that is there", n.Name(), class.Name)
		return value.NoID
	}
	id := model.ID(p.draft.Len())
	after := id - 1
	if !p.draft.IsNew(after) {
		after = 0 // the writer finds its place; this one only makes it belong to the model
	}
	p.draft.Apply(model.Change{Kind: model.CreateObject, Object: id, Class: class, After: after})
	p.loose[id] = &looseObject{at: p.at, alias: n.Name(), into: into}
	return id
}

func (p *plan) addEdges(rule *compiler.BackwardRule, r row) {
	for _, e := range rule.Edges {
		from, to := r.at(e.From), r.at(e.To)
		if e.Action != compiler.Context && from != value.NoID && to != value.NoID && (p.draft.IsNew(to) && p.loose[to] != nil || !slices.Contains(p.draft.Targets(from, e.Feature), to)) {
			if moved := map[bool]model.ID{true: to, false: from}[e.Feature.Containment]; (e.Feature.Containment || e.Feature.IsContainer()) && !p.draft.IsNew(moved) {
				p.effect(moved, "%s, which is there already, moves to another container", p.describe(moved))
			}
			p.link(from, e.Feature, to)
		}
	}
}

// fillRow makes the assignments. A place in a containment that is empty gets an object for it.
func (p *plan) fillRow(rule *compiler.BackwardRule, r row, given, assignments []assignment) {
	for _, a := range assignments {
		if isAssigned(given, a.Place) && !a.value.IsNull() {
			p.makeWay(rule, r, a.Place)
		}
		holder, shared := p.holder(r, a.Place)
		if p.assign(r, a) && shared == "" && !p.draft.IsNew(holder) {
			p.effect(holder, "%s of %s, which is there already, is overwritten with %s", a.Attribute.Name, p.describe(holder), show(a.value, nil))
		}
	}
}

func (p *plan) makeWay(rule *compiler.BackwardRule, r row, place compiler.Place) {
	for i, f := range place.Via {
		holder, _ := p.holder(r, compiler.Place{Node: place.Node, Via: place.Via[:i]})
		if next, _ := p.holder(r, compiler.Place{Node: place.Node, Via: place.Via[:i+1]}); next != value.NoID {
			continue
		} else if f == nil || !f.Containment || f.Class().Abstract {
			p.refuse("%s belongs to an object that %s does not refer to; give that reference too, or leave the value out", place.Attribute, p.describe(holder))
			return
		}
		part := p.reuseOrMake(rule, compiler.Node{Node: &operator.Node{Class: f.Class()}}, nil, "")
		p.link(holder, f, part)
	}
}
