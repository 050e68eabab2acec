package proof

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/compiler"
	"neojoin/internal/source"
)

// A mutant is a rule with one fault.
type mutant struct {
	compiler.Rule

	// matters is set if the case surely depends on what is gone. Otherwise it may not: skip marks
	// are for all models, and a rule that finds no match cannot be missed.
	matters bool
	endless bool // it matters in that a random order does not end
}

// Each mutation is given a rule, and the trace of the intact grammar.
var mutations = []struct {
	name    string
	mutants func(*testCase, *compiler.Rule, *trace) []mutant
}{
	{"a skip mark dropped", withoutSkipMark},
	{"the NAC on a correspondence dropped", withoutOwnNAC},
	{"the NAC of a left join dropped", withoutPartnerNAC},
	{"a multi-rule dropped", withoutMultiRule},
	{"the context of a multi-rule dropped", withoutSeenContext},
}

func TestMutantsAreNoticed(t *testing.T) {
	var seen tally
	n := oneIn(8)
	forCases(t, n, func(c *testCase) error { return c.checkMutants(&seen) })
	for _, mutation := range mutations {
		count := func(suffix string) int { return seen.counts[mutation.name+suffix] }
		t.Logf("%s: noticed %d of %d that must matter, and %d of %d others",
			mutation.name, count(", noticed"), count(""), count(", others, noticed"), count(", others"))
		if count("") < n/50 {
			t.Errorf("%s: want at least %d mutants that must matter", mutation.name, n/50)
		}
	}
}

// checkMutants tries one mutant of each kind.
func (c *testCase) checkMutants(seen *tally) error {
	// Some faults show only if one side of a join comes last.
	const moreOrders = 100
	if hasView := c.oracle.err == nil; !hasView {
		return nil
	}
	d, intact := newDice(c.seed, mutating), c.runShuffled(c.grammar, 0, maxApplications).trace
	for _, mutation := range mutations {
		var mutants []mutant
		for _, r := range c.grammar.Rules {
			mutants = append(mutants, mutation.mutants(c, r, intact)...)
		}
		if len(mutants) == 0 {
			continue
		}
		m := pick(d, mutants)
		orders, group := randomOrders, mutation.name+", others"
		if m.matters {
			orders, group = moreOrders, mutation.name
		}
		if seen.add(group); c.notices(m, intact, orders) {
			seen.add(group + ", noticed")
		} else if m.matters {
			return fmt.Errorf("nothing notices %s from %s", mutation.name, m.Name)
		}
	}
	return nil
}

// notices reports whether one of the first three properties fails with the mutant in place of its rule.
func (c *testCase) notices(m mutant, intact *trace, orders int) bool {
	g := *c.grammar
	g.Rules = slices.Clone(g.Rules)
	g.Rules[slices.IndexFunc(g.Rules, func(r *compiler.Rule) bool { return r.Claim == m.Claim })] = &m.Rule
	r, enough := c.runScheduled(&g), 2*len(intact.lines())
	if m.endless {
		// The scheduled run refuses such a rule without trying it.
		isEndless := func(d source.Diagnostic) bool { return strings.Contains(d.Message, "do not end") }
		return slices.ContainsFunc(c.runShuffled(&g, 0, enough).errs, isEndless)
	}
	for n := range orders {
		r.shuffled = []outcome{c.runShuffled(&g, n, enough)}
		if errors.Join(equalsNestedLoops(c, r), isConfluent(c, r), translatesOnce(c, r)) != nil {
			return true
		}
	}
	return false
}

func withoutSkipMark(_ *testCase, r *compiler.Rule, intact *trace) (mutants []mutant) {
	kinds := map[*ecore.Feature]int{} // a trace tells the elements of a rule apart by these alone
	kinds[nil] = len(those(r.Nodes, func(n compiler.Node) bool { return n.Action != compiler.Context }))
	for _, e := range r.Edges {
		kinds[e.Feature]++
	}
	shares := func(reference *ecore.Feature) bool {
		for e, takings := range intact.taken {
			if e.reference == reference && len(takings) > 1 && slices.Contains(takings, taking{r, false}) {
				return kinds[reference] == 1
			}
		}
		return false
	}
	for i, n := range r.Nodes {
		if n.Action == compiler.Skip {
			m := mutant{Rule: *r, matters: shares(nil)}
			m.Nodes = slices.Clone(r.Nodes)
			m.Nodes[i].Action = compiler.Create
			mutants = append(mutants, m)
		}
	}
	for i, e := range r.Edges {
		if e.Action == compiler.Skip {
			m := mutant{Rule: *r, matters: shares(e.Feature)}
			m.Edges = slices.Clone(r.Edges)
			m.Edges[i].Action = compiler.Create
			mutants = append(mutants, m)
		}
	}
	return mutants
}

func withoutNAC(r *compiler.Rule, i int, matters bool) []mutant {
	m := mutant{Rule: *r, matters: matters}
	m.endless = matters && r.NACs[i].Corr != nil
	m.NACs = slices.Delete(slices.Clone(r.NACs), i, i+1)
	return []mutant{m}
}

func withoutOwnNAC(_ *testCase, r *compiler.Rule, intact *trace) []mutant {
	i := slices.IndexFunc(r.NACs, func(nac compiler.NAC) bool { return nac.Corr != nil })
	if i < 0 {
		return nil
	}
	applied := len(intact.made[r.NACs[i].Corr.Correspondence]) > 0
	if stage := r.Claim.Stage; stage != nil && stage.Left != nil {
		// The rules of a left join share their correspondence type.
		applied = intact.hasTaken(r)
	}
	return withoutNAC(r, i, applied)
}

func withoutPartnerNAC(c *testCase, r *compiler.Rule, _ *trace) []mutant {
	if i := slices.IndexFunc(r.NACs, func(nac compiler.NAC) bool { return nac.Partner != nil }); i >= 0 {
		// Neither a later join nor a filter can reject the false row.
		s := r.Claim.Selection
		return withoutNAC(r, i, r.Missing == s.Nodes[len(s.Nodes)-1] && len(s.Query.Filters) == 0 && len(c.fullRows(r)) > 0)
	}
	return nil
}

// fullRows returns the rows of the rule's query in which no side is missing.
func (c *testCase) fullRows(r *compiler.Rule) []row {
	return those(c.oracle.rows[r.Claim.Selection.Query], func(r row) bool { return !slices.Contains(r, value.NoID) })
}

func withoutMultiRule(c *testCase, r *compiler.Rule, _ *trace) []mutant {
	if r.Multi == nil {
		return nil
	}
	m := mutant{Rule: *r, matters: len(c.fullRows(r)) > 0}
	m.Multi = nil
	return []mutant{m}
}

// withoutSeenContext lets a multi-rule pair its kernel with what any rule has translated.
func withoutSeenContext(c *testCase, r *compiler.Rule, intact *trace) (mutants []mutant) {
	if r.Multi == nil {
		return nil
	}
	s := r.Claim.Selection
	needsNothing := func(t taking) bool {
		// A path waits for a row, or with no context for a whole group.
		claim := t.rule.Claim
		return claim.Selection != s && len(claim.Context) == 0 && claim.Path == nil
	}
	for i, corr := range r.Multi.Corrs {
		if corr.Role != compiler.Seen {
			continue
		}
		canBeEarly := func(r row) bool {
			partner := sourceElement{number: int(r[slices.Index(s.Nodes, corr.Nodes[0])])}
			return slices.ContainsFunc(intact.taken[partner], needsNothing)
		}
		m, multi := mutant{Rule: *r, matters: len(corr.Nodes) == 1 && slices.ContainsFunc(c.fullRows(r), canBeEarly)}, *r.Multi
		multi.Corrs, m.Multi = slices.Delete(slices.Clone(multi.Corrs), i, i+1), &multi
		mutants = append(mutants, m)
	}
	return mutants
}
