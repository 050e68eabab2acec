package proof

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"testing"

	"neojoin/analysis/operator"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/compiler"
	"neojoin/internal/source"
	"neojoin/runtime/internal/engine"
)

const (
	randomOrders    = 2
	maxApplications = 100_000
)

// The properties of a case. They share it, since it takes longer to generate than to run.
var properties = []struct {
	name  string
	check func(*testCase, *runs) error
}{
	{"the view is that of nested loops", equalsNestedLoops},
	{"indexes and shared results change nothing", ignoresShortcuts},
	{"random orders end and give the same view", isConfluent},
	{"nothing is translated or made twice", translatesOnce},
	{"proved joins are never refuted", keepsJoinProofs},
	{"what does not overlap shares nothing", reportsAllOverlaps},
	{"a run that reuses a view equals a fresh one", reusesFaithfully},
}

// runs has the outcomes of a case. The engine leaves out work that only a tracer can see, so it runs with and without.
type runs struct {
	plain, traced, eager outcome
	shuffled             []outcome
}

func (c *testCase) runScheduled(g *compiler.Grammar) *runs {
	return &runs{plain: c.run(g, engine.Options{}), traced: c.run(g, engine.Options{Tracer: newTrace()}), eager: c.run(g, engine.Options{Eager: true})}
}

func (c *testCase) check() error { return c.checkRuns(c.runScheduled(c.grammar)) }

// checkRuns adds random orders to the scheduled runs, and checks all properties.
func (c *testCase) checkRuns(r *runs) error {
	for n := range randomOrders {
		r.shuffled = append(r.shuffled, c.runShuffled(c.grammar, n, maxApplications))
	}
	for _, property := range properties {
		if err := property.check(c, r); err != nil {
			return fmt.Errorf("not true that %s: %w", property.name, err)
		}
	}
	return nil
}

func TestProperties(t *testing.T) {
	seen := census{constructs: constructs()}
	var passed atomic.Int64
	forCases(t, *caseCount, func(c *testCase) error {
		r := c.runScheduled(c.grammar)
		seen.count(c, r.traced.trace)
		err := c.checkRuns(r)
		if err == nil {
			passed.Add(1)
		}
		return err
	})
	t.Logf("%d of %d cases pass", passed.Load(), *caseCount)
	if t.Failed() || *caseCount < defaultCases {
		return
	}
	t.Run("the generator covers the language", func(t *testing.T) { seen.judge(t, *caseCount) })
}

// TestRegressions repeats what long runs have found. A change to the generator gives these seeds other cases.
func TestRegressions(t *testing.T) {
	for _, seed := range []uint64{
		487, 582, 626, // of a left join's two rules, only that for a missing partner applies
		10843, // only a rule that waits for a whole group shares a join's side
	} {
		if c, err := tryCase(seed, func(c *testCase) error { return errors.Join(c.check(), c.checkMutants(&tally{})) }); err != nil {
			t.Errorf("seed %d: %v\n\n%v", seed, err, c)
		}
	}
}

func equalsNestedLoops(c *testCase, r *runs) error {
	if err := c.agrees(r.plain); err != nil {
		return err
	}
	if r.plain.View != nil && source.HasErrors(c.grammar.Plan.Diagnostics(r.plain.Observed)) {
		return errors.New("the run gives a view, but a join is reported as refuted")
	}
	return c.agrees(r.traced)
}

func ignoresShortcuts(c *testCase, r *runs) error {
	if err := c.agrees(r.eager); err != nil {
		return err
	}
	if err := difference(strings.Split(fmt.Sprint(r.eager.errs), "\n"), strings.Split(fmt.Sprint(r.plain.errs), "\n")); err != nil || r.eager.View == nil {
		return err
	}
	for _, claim := range c.grammar.Plan.Claims {
		own := operator.Overlap{Claims: [2]*operator.Claim{claim, claim}}
		if got, want := r.eager.Observed.Marks.SharedIn(own), r.traced.Observed.Marks.SharedIn(own); got != want {
			return fmt.Errorf("%s takes %v, want %v", claim.Name, got, want)
		}
	}
	return nil
}

func isConfluent(c *testCase, r *runs) error {
	for _, o := range r.shuffled {
		if err := c.agrees(o); err != nil {
			return err
		}
		if o.View != nil {
			if err := difference(o.trace.lines(), r.traced.trace.lines()); err != nil {
				return err
			}
		}
	}
	return nil
}

// translatesOnce leaves out the runs that refute a unique join: a second partner is how they find out.
func translatesOnce(c *testCase, r *runs) error {
	for _, j := range c.grammar.Plan.Joins {
		rows, found := c.oracle.rows[j.Selection.Query]
		if left, right := cardinality(rows, j.Index); j.Source.Unique && (left || right || !found) {
			return nil
		}
	}
	errs := []error{r.traced.trace.once()}
	for _, o := range r.shuffled {
		errs = append(errs, o.trace.once())
	}
	return errors.Join(errs...)
}

func keepsJoinProofs(c *testCase, r *runs) error {
	plan := c.grammar.Plan
	for _, j := range plan.Joins {
		rows, found := c.oracle.rows[j.Selection.Query]
		var actual operator.Cardinality
		actual.LeftRepeats, actual.RightRepeats = cardinality(rows, j.Index)
		name := fmt.Sprintf("join %d of %s", j.Index, j.Selection.Query.Class)
		if c.valid && (actual.LeftRepeats && !j.Guaranteed.LeftRepeats || actual.RightRepeats && !j.Guaranteed.RightRepeats) {
			return fmt.Errorf("%s is proved %s, but is %s", name, j.Guaranteed, actual)
		}
		if observed, ok := r.plain.Observed.Joins[j]; found && ok && observed != actual || !ok && r.plain.View != nil {
			return fmt.Errorf("%s is observed to be %s, but is %s", name, observed, actual)
		}
	}
	for _, need := range plan.Needs {
		at := func(nodes []*operator.Node) []int {
			all := need.Selection.Nodes
			return those(columns(len(all)), func(i int) bool { return slices.Contains(nodes, all[i]) })
		}
		if c.valid && need.Proved && repeats(c.oracle.rows[need.Selection.Query], at(need.Side), at(need.Others)) {
			return fmt.Errorf("%s is proved not to repeat in %s, but does", need.Side[0].Name(), need.Selection.Query.Class)
		}
	}
	return nil
}

// reportsAllOverlaps looks at the elements that the rules take, and apart from the engine at the oracle's rows.
func reportsAllOverlaps(c *testCase, r *runs) error {
	shared := sharedElements(r.traced.trace)
	overlapping := map[[2]*operator.Selection]bool{}
	for _, o := range c.grammar.Plan.Overlaps() {
		a, b := o.Claims[0], o.Claims[1]
		if marks := r.plain.Observed.Marks; marks != nil && r.plain.View != nil && marks.SharedIn(o) != shared[o.Claims] {
			return fmt.Errorf("%s and %s are said to share %s, but share %s", a.Name, b.Name, marks.SharedIn(o), shared[o.Claims])
		}
		delete(shared, o.Claims)
		delete(shared, [2]*operator.Claim{b, a})
		overlapping[[2]*operator.Selection{a.Selection, b.Selection}] = true
	}
	for claims, elements := range shared {
		if claims[0].Operator() != claims[1].Operator() {
			return fmt.Errorf("%s and %s share %s", claims[0].Name, claims[1].Name, elements)
		}
	}
	selections := those(c.grammar.Plan.Selections, func(s *operator.Selection) bool { return s.Owner == nil })
	for i, b := range selections {
		held := slices.Concat(c.oracle.rows[b.Query]...)
		isHeld := func(id value.ID) bool { return id != value.NoID && slices.Contains(held, id) }
		for _, a := range selections[:i] {
			if !overlapping[[2]*operator.Selection{a, b}] && slices.ContainsFunc(slices.Concat(c.oracle.rows[a.Query]...), isHeld) {
				return fmt.Errorf("the rows of %s and %s share an object", a.Query.Class, b.Query.Class)
			}
		}
	}
	return nil
}

// sharedElements counts what each two rules have both taken.
func sharedElements(t *trace) map[[2]*operator.Claim]operator.Shared {
	shared := map[[2]*operator.Claim]operator.Shared{}
	for e, takings := range t.taken {
		claims := map[*operator.Claim]bool{}
		for _, taking := range takings {
			claims[taking.rule.Claim] = true
		}
		for a := range claims {
			for b := range claims {
				count := shared[[2]*operator.Claim{a, b}]
				if e.reference == nil {
					count.Objects++
				} else {
					count.Links++
				}
				shared[[2]*operator.Claim{a, b}] = count
			}
		}
	}
	return shared
}

// TestRulesGrowLinearly repeats one generated query, which then overlaps with each of its copies.
func TestRulesGrowLinearly(t *testing.T) {
	const copies = 12
	var seen tally
	forCases(t, oneIn(100), func(c *testCase) error {
		var one, twelve *testCase
		for d := newDice(c.seed, editing); one == nil || twelve == nil; {
			seed := d.Uint64()
			one, twelve = c.repeated(seed, 1), c.repeated(seed, copies)
		}
		*c = *twelve
		if got, want := len(c.grammar.Rules), copies*len(one.grammar.Rules); got != want {
			return fmt.Errorf("%d rules, want %d", got, want)
		}
		pairs := map[[2]*operator.Selection]bool{}
		for _, o := range c.grammar.Plan.Overlaps() {
			if a, b := o.Claims[0].Selection, o.Claims[1].Selection; a != b && isCopy(a) && isCopy(b) {
				pairs[[2]*operator.Selection{a, b}] = true
			}
		}
		// A query without a source, or one whose conditions exclude each other, overlaps with nothing.
		if len(pairs) == copies*(copies-1)/2 {
			seen.add("overlapping")
		}
		return c.check()
	})
	t.Logf("%d sets of %d mutually overlapping queries", seen.counts["overlapping"], copies)
	if least := *caseCount / 200; seen.counts["overlapping"] < least {
		t.Errorf("want at least %d such sets", least)
	}
}

func isCopy(s *operator.Selection) bool { return strings.HasPrefix(s.Query.Class.Name, "Copy") }

// repeated returns the case with n copies of the query that a seed gives, or nil if that needs other queries.
func (c *testCase) repeated(seed uint64, n int) *testCase {
	text := preamble
	for i := range n {
		g := newGenerator(newDice(seed, generating), c.metamodel(), false)
		g.names = 1000 * i
		q := g.draft()
		q.name = "Copy" + strconv.Itoa(i)
		text += g.query(q)
	}
	isImplicit := func(q *viewdef.Query) bool { return q.Kind == viewdef.Implicit }
	if c = c.redefined(text); c == nil || slices.ContainsFunc(c.definition.Queries, isImplicit) {
		return nil
	}
	return c
}
