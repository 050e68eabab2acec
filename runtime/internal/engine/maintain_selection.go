package engine

import (
	"slices"

	"neojoin/analysis/operator"
	"neojoin/analysis/viewdef"
	"neojoin/compiler"
	"neojoin/runtime/model"
)

// A maintainedSelection keeps the rows of a selection, their order and their features.
// An object of its targets is known by the number of its row, or of its group.
type maintainedSelection struct {
	*operator.Selection
	family *maintainedFamily
	state  *state // for its compiled expressions

	rows    *relation
	stages  []*maintainedStage
	matched bool // the stages are built
	objects arrangement

	features []maintainedFeature
	retaken  map[*compiler.Rule]bool // the rules whose marks are out of date

	// What was last laid out, in the IDs of the draft and of a snapshot with some order.
	product, published *product
	order              *model.Order
}

// A maintainedFeature keeps one feature of all objects of a selection.
type maintainedFeature interface {
	concerns(*changeSet) bool
	update(*changeSet) error
	// layOut brings the feature's content in a product up to date. The objects are nil if they are those of the last product.
	layOut(p *product, objects []int32, snapshot *model.Model)
}

// A contentPlace tells where a product has the content of a feature.
type contentPlace struct {
	*viewdef.Feature
	target, position int
}

func (c contentPlace) in(p *product) *content { return &p.features[c.target][c.position] }

func (f *maintainedFamily) newSelection(selection *operator.Selection, published *product) *maintainedSelection {
	s := &maintainedSelection{
		Selection: selection, family: f, state: f.states[selection], retaken: map[*compiler.Rule]bool{},
		product: published, published: published, order: f.draft.Order(), rows: &relation{},
	}
	if s.order != nil {
		s.product = published.renumbered(s.order.InDraft, f.draft.Len())
	}
	s.stages = f.newStages(selection, s.rows)
	s.objects = s.newArrangement()
	for t, target := range s.Targets {
		for i, feature := range target.Features {
			place := contentPlace{feature, t, i}
			rules := slices.DeleteFunc(slices.Clone(f.grammar), func(r *compiler.Rule) bool { return r.Claim.Site() != operator.Site{Target: target, Feature: feature} })
			switch {
			case feature.Broken || feature.Pattern != nil:
			case feature.Target.IsReference() || len(rules) > 0:
				s.features = append(s.features, s.newPathFeature(place, rules))
			default:
				s.features = append(s.features, s.newAttribute(place))
			}
		}
	}
	return s
}

// open makes the rows of the product a relation, which must come before any other use of them.
func (s *maintainedSelection) open() {
	if s.rows.byTuple == nil {
		*s.rows = *newRelation(s.product.rows)
	}
}

func (s *maintainedSelection) admits(id ID) bool {
	return slices.ContainsFunc(s.Nodes, func(n *operator.Node) bool { return n.Admits(s.family.draft.Class(id)) })
}

// rowsWith yields the rows that have an object at a node, absent ones included.
func (s *maintainedSelection) rowsWith(n *operator.Node, id ID) func(func(int32) bool) {
	return s.rows.with(slices.Index(s.Nodes, n), id).all
}

func (s *maintainedSelection) withdraw(moved []ID) {
	for _, id := range moved {
		if s.admits(id) {
			s.open()
			s.objects.withdraw(id)
		}
	}
}

func (s *maintainedSelection) update(c *changeSet) error {
	if err := s.updateRows(c); err != nil {
		return err
	}
	concerned := len(s.rows.added)+len(s.rows.removed) > 0 || s.objects.concerns(c) ||
		slices.ContainsFunc(s.features, func(f maintainedFeature) bool { return f.concerns(c) })
	if !concerned {
		return nil
	}
	s.open()
	if err := s.objects.update(c); err != nil {
		return err
	}
	for _, f := range s.features {
		if err := f.update(c); err != nil {
			return err
		}
	}
	return nil
}

func (s *maintainedSelection) updateRows(c *changeSet) error {
	if s.Owner != nil {
		s.rows.commit() // the owner's rules have made them
		return nil
	}
	if !slices.ContainsFunc(s.stages, func(stage *maintainedStage) bool {
		return slices.ContainsFunc(stage.patterns(), func(p *maintainedPattern) bool { return p.concerns(c) })
	}) {
		return nil
	}
	update := func(p *maintainedPattern) error { return p.update(c) }
	if !s.matched {
		if err := s.mayMatch(); err != nil {
			return err
		}
		s.open()
		s.rows.revokeAll()
		update = (*maintainedPattern).build
	}
	for _, stage := range s.stages {
		if stage.rows != s.rows {
			stage.rows.begin()
		}
		if err := stage.update(update); err != nil {
			return err
		}
		s.noteApplications(stage, c)
	}
	s.matched = true
	return nil
}

func (s *maintainedSelection) mayMatch() error {
	var edges []compiler.Edge
	for _, stage := range s.stages {
		for _, r := range stage.rules {
			edges = append(edges, r.Edges...)
		}
	}
	return s.family.mayBuild(edges)
}

func (s *maintainedSelection) noteApplications(stage *maintainedStage, c *changeSet) {
	report := func(name string, matches *relation) {
		if s.matched {
			matches.eachChange(func(tuple []ID, sign int32) { s.family.report(name, tuple, int(sign)) })
		}
	}
	for _, r := range stage.rules {
		if !s.matched || len(r.matches.added)+len(r.matches.removed) > 0 || r.pattern.followsLinksOf(c) {
			s.retaken[r.Rule] = true
		}
		report(r.Name, r.matches)
	}
	if stage.kernels != nil {
		multi := stage.rules[0].Multi
		report(multi.Corrs[slices.IndexFunc(multi.Corrs, func(c compiler.Corr) bool { return c.Action == compiler.Create })].Name, stage.matched.matches)
	}
}

// publish returns the product for a snapshot. It shares with the last one what has not changed.
func (s *maintainedSelection) publish(snapshot *model.Model) *product {
	d, last := s.family.draft, s.product
	p := last.clone()
	objects := s.objects.layOut(&p.layout)
	for _, f := range s.features {
		f.layOut(p, objects, snapshot)
	}
	if objects != nil {
		p.shape = &shape{}
		s.objects.notePlaces(objects)
	}
	for _, stage := range s.stages {
		for _, r := range stage.rules {
			if s.retaken[r.Rule] {
				p.taken[slices.Index(s.Claims, r.Claim)] = r.marks(d, snapshot)
			}
		}
	}
	switch order := d.Order(); {
	case order == nil:
		s.published = p
	case order != s.order || objects != nil || len(s.retaken) > 0:
		s.published = p.renumbered(order.InSnapshot, snapshot.Len())
	default:
		s.published = s.published.withColumnsOf(p)
	}
	clear(s.retaken)
	s.product, s.order = p, d.Order()
	return s.published
}
