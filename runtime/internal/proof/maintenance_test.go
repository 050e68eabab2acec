package proof

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"neojoin/analysis/operator"
	"neojoin/analysis/value"
	"neojoin/internal/source"
	"neojoin/runtime/internal/engine"
	"neojoin/runtime/internal/eval"
	"neojoin/runtime/model"
)

// stepsPerSequence is the number of change sets or saves that one case gets.
const stepsPerSequence = 8

// TestChangesEqualFreshRuns applies change sets to the maintenance of a view.
func TestChangesEqualFreshRuns(t *testing.T) {
	var seen tally
	forCases(t, oneIn(2), func(c *testCase) error { return c.checkChanges(&seen) })
	seen.require(t, *caseCount/1000, "set", "add a link", "remove a link", "create", "delete", "move", "the view changes",
		"a failure comes", "a failure goes", "a 1-on-1 join is refuted", "an object changes its group", "a skip element stays with another rule",
		"a ranked query changes", "a query with derived features changes")
}

func TestFamiliesThatAreTheSameFollowOnce(t *testing.T) {
	for _, seed := range []uint64{28671, 33629} {
		if c, err := tryCase(seed, func(c *testCase) error { return c.checkChanges(&tally{}) }); err != nil {
			t.Errorf("seed %d: %v\n\n%v", seed, err, c)
		}
	}
}

// require fails for each of the events that is too rare.
func (t *tally) require(test *testing.T, least int, events ...string) {
	test.Helper()
	test.Log(t.counts)
	for _, event := range events {
		if t.counts[event] < least {
			test.Errorf("%s: only %d times", event, t.counts[event])
		}
	}
}

func (c *testCase) checkChanges(seen *tally) error {
	ch := &changer{dice: newDice(c.seed, editing), Draft: model.NewDraft(c.model), classes: c.metamodel().Classes()}
	last, ctx := c.run(c.grammar, engine.Options{Eager: ch.percent(50)}), context.Background()
	if last.View == nil {
		return nil
	}
	m := engine.Maintain(last.View)
	if ch.percent(20) {
		m.Prepare(ctx)
	}
	before, beforeLines := c, c.describe(last)
	for range stepsPerSequence {
		var log []string
		for range pick(ch.dice, []int{1, 1, 1, 3}) { // several change sets may lie between two views
			changes := ch.next()
			m.Apply(ctx, changes)
			seen.add(ch.kinds...)
			log = append(log, fmt.Sprintf("%+v", changes))
		}
		outdated, now := m.Outdated(), *c
		now.model, now.params = ch.Snapshot(nil), maps.Clone(c.params)
		chosen, _ := c.params["chosen"].IDs()
		now.params["chosen"] = value.Objects(ch.Order().ToSnapshot(chosen))
		if slices.ContainsFunc(chosen, ch.IsDeleted) && strings.Count(c.queryText, "chosen") > 1 {
			return nil // the run would get other parameters, and so start anew
		}
		result, _ := m.Run(ctx, c.grammar)
		fresh := now.run(c.grammar, engine.Options{})
		if err := errors.Join(
			difference(now.describe(outcome{Result: result}), now.describe(fresh)),
			difference(before.describe(last), beforeLines), // a reader of the earlier view sees no change
			isOutdatedWithCause(outdated, len(log) == 1 && last.View != nil && fresh.View != nil),
		); err != nil {
			return fmt.Errorf("%w\nafter %s", err, strings.Join(log, "\n"))
		}
		now.noteEvents(seen, before, last, fresh)
		before, last = &now, outcome{Result: result}
		beforeLines = before.describe(last)
	}
	return nil
}

// isOutdatedWithCause keeps a fresh run from standing in for the maintenance, where that should have followed.
func isOutdatedWithCause(causes []error, nothingFails bool) error {
	for _, cause := range causes {
		if _, fails := errors.AsType[*eval.Error](cause); nothingFails || !fails && strings.Contains(cause.Error(), "internal error") {
			return fmt.Errorf("a family is outdated: %w", cause)
		}
	}
	return nil
}

// describe lists the model with its places, the diagnostics, what the rules have taken, and the view.
func (c *testCase) describe(o outcome) (lines []string) {
	for id := range c.model.Objects() {
		lines = append(lines, fmt.Sprint(c.model.Location(id), c.model.XMIID(id), c.model.Container(id)))
		for _, f := range c.model.Class(id).AllFeatures() {
			lines = append(lines, fmt.Sprint(f, c.model.Get(id, f)))
		}
	}
	for _, d := range slices.Concat(o.Diagnostics, c.grammar.Plan.Diagnostics(o.Observed)) {
		lines = append(lines, fmt.Sprint(d, d.Related))
	}
	for _, j := range c.grammar.Plan.Joins {
		lines = append(lines, o.Observed.Joins[j].String())
	}
	if o.View == nil {
		return lines
	}
	for i, claim := range c.grammar.Plan.Claims {
		for _, other := range c.grammar.Plan.Claims[:i+1] {
			if shared := o.Observed.Marks.SharedIn(operator.Overlap{Claims: [2]*operator.Claim{claim, other}}); shared != (operator.Shared{}) {
				lines = append(lines, fmt.Sprint(claim.Name, " and ", other.Name, " take ", shared))
			}
		}
	}
	return append(lines, snapshotOf(o.View).lines(c.definition, c.model)...)
}

// noteEvents counts what has happened between two outcomes, each of the case with another model.
func (c *testCase) noteEvents(seen *tally, earlier *testCase, was, now outcome) {
	isRefuted := func(o outcome) bool {
		return source.HasErrors(c.grammar.Plan.Diagnostics(o.Observed))
	}
	switch {
	case was.View != nil && isRefuted(now):
		seen.add("a 1-on-1 join is refuted")
	case was.View != nil && now.View == nil:
		seen.add("a failure comes")
	case was.View == nil && now.View != nil:
		seen.add("a failure goes")
	}
	if was.View == nil || now.View == nil {
		return
	}
	before, after := snapshotOf(was.View), snapshotOf(now.View)
	if slices.Equal(before.lines(c.definition, earlier.model), after.lines(c.definition, c.model)) {
		return
	}
	seen.add("the view changes")
	for _, s := range c.grammar.Plan.Selections {
		members := func(of *testCase, objects []*object) (groups []string, all []string) {
			for _, x := range objects {
				for _, id := range those(x.sources, func(id value.ID) bool { return id != value.NoID }) {
					all = append(all, of.model.XMIID(id))
				}
				groups = append(groups, strings.Join(all, " "))
			}
			return groups, slices.Sorted(slices.Values(all))
		}
		oldGroups, oldMembers := members(earlier, before[s.Query])
		groups, newMembers := members(c, after[s.Query])
		switch {
		case slices.Equal(oldGroups, groups):
		case s.Grouped() && slices.Equal(oldMembers, newMembers) && len(oldGroups) != len(groups):
			seen.add("an object changes its group")
		case s.Ranked():
			seen.add("a ranked query changes")
		case strings.Contains(c.queryText[s.Query.Span.Start:s.Query.Span.End], ".depth"):
			seen.add("a query with derived features changes")
		}
	}
	for _, o := range c.grammar.Plan.Overlaps() {
		own := operator.Overlap{Claims: [2]*operator.Claim{o.Claims[0], o.Claims[0]}}
		if now.Observed.Marks.SharedIn(o).Objects < was.Observed.Marks.SharedIn(o).Objects && now.Observed.Marks.SharedIn(own) == was.Observed.Marks.SharedIn(own) {
			seen.add("a skip element stays with another rule")
		}
	}
}
