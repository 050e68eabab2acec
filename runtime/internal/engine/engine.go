// Package engine computes a view by applying the forward rules of a grammar.
//
// The rules of one query and its owned subqueries are a family. A family reads
// only its own correspondences, so families run side by side, and one that has not
// changed is taken from the previous view. What ties them together, the image of
// a referenced object, is looked up when all have ended and the view is assembled.
//
// Start reading at [Run], and for the files maintain*.go at [Maintenance].
package engine

import (
	"context"
	"errors"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/errgroup"

	"neojoin/analysis/operator"
	"neojoin/analysis/value"
	"neojoin/compiler"
	"neojoin/internal/base/cores"
	"neojoin/internal/source"
	"neojoin/runtime/model"
)

// An ID names an object of the models or of the view.
type ID = value.ID

// Options are the settings of one run.
type Options struct {
	Params map[string]value.Value
	Limits Limits

	Previous *View                   // a view of this model, or of one that changes have made it from; or nil
	Progress func(done, total int)   // told of the rules that are finished; may be nil
	Warn     func(source.Diagnostic) // told of a warning that cannot wait for the result, which has it too; may be nil

	// Tests set these to see that the order of application does not matter.
	Shuffle *Shuffle
	Tracer  Tracer

	// Eager makes the engine index and remember the shortest lists, so that tests on small models get that far.
	Eager bool
}

// A Result is the outcome of a run.
type Result struct {
	View        *View // nil if the run has failed, or a join that must be 1-on-1 is not
	Observed    *operator.Observed
	Diagnostics []source.Diagnostic // without those that the plan derives from Observed
}

// A run is one computation of a view.
type run struct {
	Options
	ctx     context.Context
	grammar *compiler.Grammar
	model   *model.Model

	hasModels bool // only an explanation may lack them

	maintenance *atomic.Pointer[Maintenance] // that of the previous view, if it serves this one too

	families   []*family
	translated sharedMarks
	spent      struct{ objects, elements atomic.Int64 }

	progress struct {
		sync.Mutex
		done int
	}
}

// Run applies the rules as long as possible. It fails only if ctx ends.
func Run(ctx context.Context, g *compiler.Grammar, m *model.Model, options Options) (*Result, error) {
	r := &run{Options: options, ctx: ctx, grammar: g, model: m}
	return r.compute(r.reusable())
}

// compute applies the rules of the families that have no outcome yet, and assembles the view.
func (r *run) compute(reusable []*outcome) (*Result, error) {
	r.findFamilies()
	if r.Shuffle != nil {
		r.applyShuffled()
	} else {
		r.applyScheduled(reusable)
	}
	if err := r.ctx.Err(); err != nil {
		return nil, err
	}
	if reusable != nil && r.isPastLimit() { // only a run can tell where, and the cost of maintenance is a mere bound
		return (&run{Options: r.Options, ctx: r.ctx, grammar: r.grammar, model: r.model}).compute(nil)
	}

	result, products, complete := &Result{}, products{}, true
	var warnings []source.Diagnostic
	for _, f := range r.families {
		complete = complete && f.err == nil
		if fault := (*failure)(nil); errors.As(f.err, &fault) {
			result.Diagnostics = append(result.Diagnostics, fault.Diagnostic)
		}
		warnings = append(warnings, f.warnings...)
		for i, p := range f.products {
			products[f.selections[i]] = p
		}
	}
	joins := r.observeJoins(products)
	result.Observed = joins.Observed
	if complete {
		result.Observed.Marks = newSharing(products)
		result.View, result.Diagnostics = r.assemble(products, joins)
	} else {
		joins.forgetHarmless()
	}
	result.Diagnostics = append(result.Diagnostics, warnings...)
	source.Sort(result.Diagnostics)
	return result, r.ctx.Err()
}

func (r *run) findFamilies() {
	byHead := map[*operator.Selection]*family{}
	for _, s := range r.grammar.Plan.Selections {
		if s.Owner == nil {
			byHead[s] = &family{outcome: outcome{compiled: r.grammar}, run: r, tables: map[*compiler.Correspondence]*table{}}
			r.families = append(r.families, byHead[s])
		}
	}
	for _, s := range r.grammar.Plan.Selections {
		f := byHead[s.Family()]
		f.selections = append(f.selections, s)
	}
	for _, rule := range r.grammar.Rules {
		f := byHead[rule.Claim.Selection.Family()]
		f.grammar = append(f.grammar, rule)
	}
}

func (r *run) applyScheduled(reusable []*outcome) {
	var group errgroup.Group
	group.SetLimit(cores.Count())
	for _, f := range r.families {
		group.Go(func() error {
			same := func(old *outcome) bool { // a warning has a place, which may have moved
				return old.warnings == nil && old.hasSelections(f.selections)
			}
			f.guard(func() error {
				if i := slices.IndexFunc(reusable, same); i >= 0 {
					return f.adopt(reusable[i])
				}
				return f.applyScheduled()
			})
			return nil
		})
	}
	_ = group.Wait() // each family keeps its own error
}

// reusable returns what the families of the previous view have made, or make of the model as it is now.
func (r *run) reusable() []*outcome {
	switch old := r.Previous; {
	case old == nil || old.options.Limits != r.Limits:
		return nil
	case old.Model.Base() != r.model:
		return r.maintained(old)
	case maps.EqualFunc(old.options.Params, r.Params, value.Equal):
		r.maintenance = old.maintenance
		return old.outcomes
	}
	return nil
}

func (r *run) advance(rules int) {
	if r.Progress != nil {
		r.progress.Lock()
		defer r.progress.Unlock()
		r.progress.done += rules
		r.Progress(r.progress.done, len(r.grammar.Rules))
	}
}

func (r *run) warn(d source.Diagnostic) {
	if r.Warn != nil {
		r.progress.Lock()
		defer r.progress.Unlock()
		r.Warn(d)
	}
}

// longList is the length from which a list that comes again is worth remembering.
func (r *run) longList() int {
	if r.Eager {
		return 1
	}
	return 32
}

// patience is how often a list is scanned before it is worth an index.
func (r *run) patience() int {
	if r.Eager {
		return 0
	}
	return 2
}
