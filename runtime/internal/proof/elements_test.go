package proof

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"testing"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/operator"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/compiler"
	"neojoin/runtime/internal/engine"
)

// everyKindOfRule has definitions on testdata/elements.ecore in which no written part is redundant.
var everyKindOfRule = map[string]string{
	"selection":     `from A a where a.num > 0 create Q { a.name  twice := 2 * a.num }`,
	"overlap":       `from A a create Q { a.num } from A a where a.num > 0 create R { a.num }`,
	"no source":     `create Q { n := limit + 1 }`,
	"join by edge":  `from A a join B b on a.many.contains(b) where b.num > 0 create Q { a.num  part := create P { b.name } }`,
	"cross join":    `from A a join B b on a.num < b.num where a.name !== null create Q { a.num  b.name }`,
	"shared sides":  `from A a join B b on a.one == b join B c on c.num > a.num create Q { c.name } from B b create R { b.num }`,
	"unique join":   `from A a unique join B b on a.num == b.num && a.name == b.name create Q { a.name }`,
	"left join":     `from A a left join B b on a.many.contains(b) && b.num > 0 where a.num > 0 create Q { n := b?.num }`,
	"two stages":    `from A a left join B b on a.one == b join B c on a.more.contains(c) && c.num > 0 create Q { n := b?.num  c.name }`,
	"group":         `from A a group by a.num, a.name create Q { n := a.size  total := a.flatMap[ many ].sum[ num ] }`,
	"whole group":   `from A a group by a.num create Q { first := a.head.one } from B b create R { b.num }`,
	"reference":     `from A a create Q { ends := a.many.filter[ num > 0 ].map[ next ].toList + a.more } from B b create R { b.num }`,
	"computed":      `from A a create Q { ends := a.many.tail.toList } from B b create R { b.num }`,
	"owned":         `from A a create Q { one [owned] = a.one create P { name  n := #[next].filterNull.size } } from Top t create R { n := t.allA.size }`,
	"aggregates":    `from A a create Q { n := a.many.count[ num > 0 ]  least := a.more.min[ num ] } from Top t create R { middle := t.allB.median[ num ] }`,
	"a shared path": `from A a join Top t create Q { n := t.allB.filter[ num > a.num ].size }`,
}

// An edit changes one printed element of a grammar.
type edit struct {
	name  string
	apply func()

	// equivalent, unless nil, may show that the edit changes the meaning of nothing.
	equivalent func(cases []*testCase, intact []*trace) bool
}

// TestEveryPrintedElementMatters changes each element of each rule in turn, and wants some model to show it.
func TestEveryPrintedElementMatters(t *testing.T) {
	metamodel, err := os.ReadFile("testdata/elements.ecore")
	if err != nil {
		t.Fatal(err)
	}
	for name, queries := range everyKindOfRule {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := &testCase{}
			if err := c.loadMetamodel(string(metamodel)); err != nil {
				t.Fatal(err)
			}
			if errs := c.define(preamble + queries); len(errs) > 0 {
				t.Fatal(errs)
			}
			cases, traces := c.withModels(t, 150)
			total, equivalent := len(editsOf(c.grammar, c.metamodel())), 0
			for i := range total {
				g := compiler.Compile(operator.Derive(c.definition, c.registry))
				e := editsOf(g, c.metamodel())[i]
				e.apply()
				switch {
				case slices.ContainsFunc(columns(len(cases)), func(n int) bool { return cases[n].shows(g, traces[n]) }):
				case e.equivalent != nil && e.equivalent(cases, traces):
					equivalent++
				default:
					t.Errorf("nothing shows %s", e.name)
				}
			}
			if t.Logf("%d mutants, of which %d are equivalent", total, equivalent); total == 0 {
				t.Error("there is no mutant")
			}
		})
	}
}

// withModels returns cases that have a view, and their traces.
func (c *testCase) withModels(t *testing.T, n int) (cases []*testCase, traces []*trace) {
	for seed := uint64(0); len(cases) < n; seed++ {
		next := *c
		next.seed = seed
		if err := next.generateModel(newDice(seed, generating)); err != nil {
			t.Fatal(err)
		}
		if next.oracle.err != nil {
			continue
		}
		intact := next.run(c.grammar, engine.Options{Tracer: newTrace()}).trace
		if next.shows(c.grammar, intact) {
			t.Fatalf("the intact grammar differs from itself on\n%s", &next)
		}
		cases, traces = append(cases, &next), append(traces, intact)
	}
	return cases, traces
}

// shows reports whether a grammar gives another view than the oracle, or applies its rules otherwise than the intact one.
func (c *testCase) shows(g *compiler.Grammar, intact *trace) (shown bool) {
	defer func() { shown = shown || recover() != nil }() // a mutant may leave a view in pieces
	for _, o := range []outcome{c.run(g, engine.Options{Tracer: newTrace()}), c.runShuffled(g, 0, 2*len(intact.lines())+1)} {
		if errors.Join(c.agrees(o), o.trace.once(), difference(o.trace.lines(), intact.lines())) != nil {
			return true
		}
	}
	return false
}

type editor struct {
	grammar   *compiler.Grammar
	metamodel *ecore.Package
	rule      *compiler.Rule
	edits     []edit
}

func (e *editor) add(apply func(), format string, args ...any) *edit {
	e.edits = append(e.edits, edit{name: e.rule.Name + ": " + fmt.Sprintf(format, args...), apply: apply})
	return &e.edits[len(e.edits)-1]
}

func drop[T any](list *[]T, i int) func() {
	return func() { *list = slices.Delete(slices.Clone(*list), i, i+1) }
}

func editsOf(g *compiler.Grammar, metamodel *ecore.Package) []edit {
	e := &editor{grammar: g, metamodel: metamodel}
	for _, r := range g.Rules {
		e.rule = r
		e.part(&r.Part)
		if r.Multi != nil {
			e.add(func() { r.Multi = nil }, "without its multi-rule")
			e.part(r.Multi)
		}
		if r.Missing != nil {
			e.add(func() { r.Missing = nil }, "without the null of %s", r.Missing.Name())
		}
		if r.Link != nil {
			e.add(func() { r.Link = nil }, "without its link")
		}
		if r.Fold != nil {
			e.add(func() { r.Fold = nil }, "without its fold")
		}
		if r.Fold != nil && r.Path.Value.Type() == types.Int {
			e.add(func() { r.Path.Value = &expr.Const{Node: expr.At(r.Claim.Span(), types.Int), Value: value.Int(7)} }, "with another value to fold")
		}
	}
	return e.edits
}

var actionNames = []string{compiler.Context: "context", compiler.Create: "created", compiler.Skip: "skipped"}

// actions tries the other two. A skip is a weaker demand than a creation, and so the two agree where nothing else takes the element.
func (e *editor) actions(action *compiler.Action, name string, element operator.Element) {
	rule, was := e.rule.Name, *action
	for other := range compiler.Action(len(actionNames)) {
		if other == was {
			continue
		}
		added := e.add(func() { *action = other }, "%s %s", name, actionNames[other])
		if element != nil && was != compiler.Context && other != compiler.Context {
			added.equivalent = func(cases []*testCase, intact []*trace) bool {
				return was == compiler.Create || !slices.ContainsFunc(columns(len(cases)), func(n int) bool { return cases[n].shares(intact[n], rule, element) })
			}
		}
	}
}

// shares reports whether a rule has taken something that fits one of its elements, and that was taken twice.
func (c *testCase) shares(t *trace, rule string, element operator.Element) bool {
	for e, takings := range t.taken {
		var fits bool
		if n, isNode := element.(*operator.Node); isNode {
			fits = e.reference == nil && n.Admits(c.model.Class(value.ID(e.number)))
		} else {
			fits = e.reference == element.(*operator.Edge).Feature
		}
		if fits && len(takings) > 1 && slices.ContainsFunc(takings, func(x taking) bool { return x.rule.Name == rule }) {
			return true
		}
	}
	return false
}

func (e *editor) part(p *compiler.Part) {
	for i, n := range p.Nodes {
		e.add(drop(&p.Nodes, i), "without the node %s", n.Name())
		e.actions(&p.Nodes[i].Action, "the node "+n.Name(), n.Node)
		e.retype(n.Node)
	}
	for i, edge := range p.Edges {
		e.add(drop(&p.Edges, i), "without the edge %s", edge)
		e.actions(&p.Edges[i].Action, "the edge "+edge.String(), edge.Edge)
		e.relabel(edge.Edge)
	}
	e.conditions(&p.Conditions, p != &e.rule.Part)
	for i, c := range p.Corrs {
		e.add(drop(&p.Corrs, i), "without the correspondence %s", c.Name)
		e.actions(&p.Corrs[i].Action, "the correspondence "+c.Name, nil)
		for j, n := range c.Nodes {
			e.add(drop(&p.Corrs[i].Nodes, j), "%s without %s", c.Name, n.Name())
		}
		if c.Action != compiler.Context {
			e.made(c.Correspondence)
		}
	}
	for i, nac := range p.NACs {
		e.add(drop(&p.NACs, i), "without NAC %d", i)
		if nac.Partner != nil {
			partner := *nac.Partner // the rule for a row with a partner shares the pattern
			p.NACs[i].Partner = &partner
			e.conditions(&partner.Conditions, false)
			for j, edge := range partner.Edges {
				e.add(drop(&partner.Edges, j), "a NAC without the edge %s", edge)
			}
		}
	}
}

func (e *editor) retype(n *operator.Node) {
	other := e.metamodel.Class("A")
	if n.Class == other {
		other = e.metamodel.Class("B")
	}
	e.add(func() { n.Class = other }, "the node %s of the class %s", n.Name(), other)
}

func (e *editor) relabel(edge *operator.Edge) {
	for _, other := range edge.Feature.Owner.Features {
		if other != edge.Feature && other.Type == edge.Feature.Type && other.Many() == edge.Feature.Many() {
			e.add(func() { edge.Feature = other }, "the edge %s as %s", edge, other)
		}
	}
}

func (e *editor) conditions(list *[]expr.Expr, ofMulti bool) {
	for i, c := range *list {
		text, s := expr.Format(c, nil), e.rule.Claim.Selection
		e.add(func() {
			*list = slices.Clone(*list)
			(*list)[i] = &expr.Unary{Node: expr.At(c.Span(), types.Boolean), Op: expr.Not, X: c}
		}, "with the opposite of %s", text)
		dropped := e.add(drop(list, i), "without the condition %s", text)
		if ofMulti { // its context is what the kernel of another side has translated, which may have tested the same
			dropped.equivalent = func([]*testCase, []*trace) bool {
				return slices.ContainsFunc(s.Claims, func(side *operator.Claim) bool {
					return side.Role == operator.Side && slices.Contains(side.Conditions, c)
				})
			}
		}
	}
}

func (e *editor) made(c *compiler.Correspondence) {
	for i, q := range c.Targets {
		e.add(drop(&c.Targets, i), "without the view object %s", q.Class)
	}
	for i, a := range c.Assignments {
		e.add(drop(&c.Assignments, i), "without the assignment to %s", a.Site)
	}
	for i, a := range c.Aggregates {
		e.add(drop(&c.Aggregates, i), "without the default of %s", a.Site)
	}
	for i, key := range c.Keys {
		e.add(drop(&c.Keys, i), "without the key %s", expr.Format(key, nil))
	}
}
