package engine

import (
	"errors"
	"slices"

	"neojoin/analysis/operator"
	"neojoin/compiler"
	"neojoin/runtime/model"
)

// Why a family is outdated, beside the failure of an expression.
var (
	errTooWide = errors.New("following the change would cost much more than a run")
	errPrinted = errors.New("an object is printed")
	errFlawed  = errors.New("a reference of a rule has a flaw")
)

// A maintainedFamily has the state of one family's rules. Its outcome is the one that it has last published.
type maintainedFamily struct {
	*family
	maintenance *Maintenance
	draft       *model.Draft
	source      *tracingModel
	parts       []*maintainedSelection // owners before what they own

	tooWide  bool
	spent    int // on all change sets so far
	rejected int // the candidates of joins that have not matched, in the change set at hand
}

func (m *Maintenance) newFamily(o *outcome) *maintainedFamily {
	r := &run{Options: m.options, ctx: m.ctx, grammar: o.compiled}
	f := &maintainedFamily{family: &family{outcome: *o, run: r, tables: map[*compiler.Correspondence]*table{}}, maintenance: m, draft: m.draft}
	f.source, f.maintained = &tracingModel{Draft: m.draft, family: f.family}, f
	f.tooWide = slices.ContainsFunc(m.tooWide, o.hasSelections)
	for _, rule := range o.compiled.Rules {
		if rule.Claim.Selection.Family() == o.selections[0] {
			f.grammar = append(f.grammar, rule)
		}
	}
	f.prepareOn(f.source)
	for i, s := range o.selections {
		f.parts = append(f.parts, f.newSelection(s, o.products[i]))
	}
	return f
}

func (f *maintainedFamily) part(s *operator.Selection) *maintainedSelection {
	return f.parts[slices.Index(f.selections, s)]
}

// withdraw comes before the draft changes.
func (f *maintainedFamily) withdraw(c *changeSet) error {
	for _, s := range f.parts {
		s.withdraw(c.moved)
	}
	return nil
}

func (f *maintainedFamily) update(c *changeSet) error {
	f.work, f.workBefore, f.rejected = 0, f.frame.Steps(), 0
	f.forget()
	for _, s := range f.parts {
		s.rows.begin()
	}
	var err error
	for i := 0; i < len(f.parts) && err == nil; i++ {
		err = f.parts[i].update(c)
	}
	f.source.reads = nil
	f.spent, f.unpaid.elements = f.spent+f.work, f.unpaid.elements+f.work
	switch {
	case errors.Is(err, errTooWide) && !f.tooWide:
		f.maintenance.tooWide = append(f.maintenance.tooWide, f.selections)
	case err == nil && f.evaluator.HasPrinted():
		return errPrinted
	}
	return err
}

// budget is the work that one change set may take. A run shares among rows what maintenance does for each, so it can be far cheaper.
func (f *maintainedFamily) budget() int { return 4*f.effort + 1<<16 }

func (f *maintainedFamily) checkBudget() error {
	// A run warns of so many pairs, and only a run can.
	if f.work+f.frame.Steps()-f.workBefore > f.budget() || f.rejected > manyPairs/2 {
		return errTooWide
	}
	if f.work%batch == 0 {
		return f.run.ctx.Err()
	}
	return nil
}

// mayBuild fails if an earlier try at keeping the matches of these rules has come to nothing.
func (f *maintainedFamily) mayBuild(edges []compiler.Edge) error {
	switch {
	case f.tooWide:
		return errTooWide
	case slices.ContainsFunc(edges, func(e compiler.Edge) bool { return f.draft.Flaws(e.Feature) != nil }):
		return errFlawed
	}
	return nil
}

// isWorn reports whether the state holds so much that was revoked that it is better built anew.
func (f *maintainedFamily) isWorn() bool { return f.spent > 2*f.budget() }

// forget makes expressions read the models again.
func (f *maintainedFamily) forget() {
	f.epoch++
	f.frame.Forget()
}

func (f *maintainedFamily) report(name string, objects []ID, sign int) {
	if applied := f.maintenance.Applied; applied != nil {
		applied(name, objects, sign)
	}
}

// publish brings the outcome up to date. The elements of its cost are an upper bound.
func (f *maintainedFamily) publish() error {
	f.products, f.cost, f.unpaid = nil, cost{elements: f.cost.elements + f.unpaid.elements}, cost{}
	for _, s := range f.parts {
		p := s.publish(f.maintenance.snapshot)
		f.products, f.cost.objects = append(f.products, p), f.cost.objects+p.made*len(s.Targets)
	}
	return nil
}
