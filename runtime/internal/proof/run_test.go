package proof

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/compiler"
	"neojoin/internal/source"
	"neojoin/runtime/internal/engine"
)

// An outcome is what a run of the engine gives.
type outcome struct {
	*engine.Result
	errs  []source.Diagnostic // without a view, also those about joins
	trace *trace              // nil if the run was not traced
}

func (c *testCase) run(g *compiler.Grammar, options engine.Options) outcome {
	options.Params = c.params
	options.Limits = engine.Limits{MaxObjects: engine.DefaultMaxObjects, MaxValueSize: engine.DefaultMaxValueSize}
	result, err := engine.Run(context.Background(), g, c.model, options)
	if err != nil {
		panic(err) // the context never ends
	}
	o := outcome{Result: result, errs: those(result.Diagnostics, isError)}
	if result.View == nil {
		o.errs = append(o.errs, those(g.Plan.Diagnostics(result.Observed), isError)...)
	}
	o.trace, _ = options.Tracer.(*trace)
	return o
}

// runShuffled applies the rules in the n-th random order of the case.
func (c *testCase) runShuffled(g *compiler.Grammar, n, maxApplications int) outcome {
	shuffle := &engine.Shuffle{Random: newDice(c.seed, shuffling+uint64(n)).Rand, MaxApplications: maxApplications}
	return c.run(g, engine.Options{Shuffle: shuffle, Tracer: newTrace()})
}

// agrees compares an outcome with that of the oracle.
func (c *testCase) agrees(o outcome) error {
	for _, d := range o.errs {
		possible := c.oracle.err != nil && d.Code != "internal-error" && d.Code != "view-limit"
		if !possible || d.Code == "evaluation-failed" && !errors.Is(c.oracle.err, errEvaluation) {
			return errors.Join(fmt.Errorf("the run fails with %v, unlike the oracle", d), c.oracle.err)
		}
	}
	switch {
	case o.View == nil && len(o.errs) == 0:
		return errors.New("the run gives neither a view nor an error")
	case o.View == nil:
		return nil
	case c.oracle.err != nil:
		return fmt.Errorf("the run gives a view, but %w", c.oracle.err)
	}
	return difference(snapshotOf(o.View).lines(c.definition, c.model), c.oracle.view.lines(c.definition, c.model))
}

func snapshotOf(v *engine.View) snapshot {
	s, objects := snapshot{}, map[value.ID]*object{}
	for id := range v.Model.Objects() {
		objects[id] = s.add(v.Query(id), v.Sources(id))
	}
	for id, x := range objects {
		x.container, x.containment = objects[v.Model.Container(id)], v.Model.ContainingFeature(id)
		for _, f := range v.Model.Class(id).AllFeatures() {
			switch {
			case f.IsReference():
				for _, target := range v.Model.Targets(id, f) {
					x.links[f] = append(x.links[f], link{objects[target], target})
				}
			case f.Many():
				x.values[f] = slices.Collect(v.Model.Get(id, f).All())
			default:
				x.values[f] = []value.Value{v.Model.Get(id, f)}
			}
		}
	}
	return s
}

// A sourceElement is an object, or a link of a reference.
type sourceElement struct {
	reference *ecore.Feature
	number    int
}

func (e sourceElement) String() string {
	if e.reference == nil {
		return fmt.Sprintf("object %d", e.number)
	}
	return fmt.Sprintf("link %d of %s", e.number, e.reference)
}

type taking struct {
	rule      *compiler.Rule
	mandatory bool
}

// A trace records what the rules of one run do.
type trace struct {
	mutex sync.Mutex
	taken map[sourceElement][]taking
	made  map[*compiler.Correspondence][]string
}

func newTrace() *trace {
	return &trace{taken: map[sourceElement][]taking{}, made: map[*compiler.Correspondence][]string{}}
}

func (t *trace) Took(rule *compiler.Rule, reference *ecore.Feature, number int, mandatory bool) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	e := sourceElement{reference, number}
	t.taken[e] = append(t.taken[e], taking{rule, mandatory})
}

func (t *trace) Made(corr *compiler.Correspondence, key []engine.ID) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.made[corr] = append(t.made[corr], fmt.Sprint(key))
}

func (t *trace) hasTaken(rule *compiler.Rule) bool {
	for _, takings := range t.taken {
		if slices.ContainsFunc(takings, func(t taking) bool { return t.rule == rule }) {
			return true
		}
	}
	return false
}

// once checks that what a rule must translate is taken by nothing else, and that all correspondences differ.
func (t *trace) once() error {
	for e, takings := range t.taken {
		if i := slices.IndexFunc(takings, func(t taking) bool { return t.mandatory }); i >= 0 && len(takings) > 1 {
			return fmt.Errorf("%s must translate %s, but %s takes it too", takings[i].rule.Name, e, takings[(i+1)%len(takings)].rule.Name)
		}
	}
	for corr, keys := range t.made {
		if distinct := slices.Compact(slices.Sorted(slices.Values(keys))); len(distinct) < len(keys) {
			return fmt.Errorf("a correspondence %s is made twice: %v", corr.Name, keys)
		}
	}
	return nil
}

// lines tells which rules have taken each element, and how many correspondences there are.
func (t *trace) lines() []string {
	var lines []string
	for e, takings := range t.taken {
		for _, taking := range takings {
			lines = append(lines, taking.rule.Name+" takes "+e.String())
		}
	}
	for corr, keys := range t.made {
		lines = append(lines, fmt.Sprintf("%s has %d nodes", corr.Name, len(keys)))
	}
	slices.Sort(lines)
	return lines
}
