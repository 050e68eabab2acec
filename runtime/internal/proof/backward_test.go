package proof

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/operator"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/compiler"
	"neojoin/internal/pipeline/writeback"
)

// everyKindOfBackwardRule has definitions on testdata/elements.ecore, in which the name of a B is its ID.
var everyKindOfBackwardRule = map[string]string{
	"copies":     `from A a where a.num == 2 create Q { a.name }`,
	"inverses":   `from A a create Q { n := 3 - (a.num + 1)  text := "<" + a.name + ">" } from B b create R { n := -b.num  m := b.num - 2 }`,
	"via":        `from A a create Q { n := a.one?.num }`,
	"equalities": `from A a join B b on a.num == b.num create Q { a.num  b.name }`,
	"edges":      `from A a join B b on a.many.contains(b) && a.num < 2 create Q { a.num  name := b.name  part := create P { b.num } }`,
	"links":      `from A a create Q { a.one  a.many } from B b create R { b.name }`,
}

// TestEveryBackwardElementMatters changes each element of each backward rule in turn, and wants some edit to end otherwise.
func TestEveryBackwardElementMatters(t *testing.T) {
	metamodel, err := os.ReadFile("testdata/elements.ecore")
	if err != nil {
		t.Fatal(err)
	}
	before, after, _ := strings.Cut(string(metamodel), `name="B">`)
	withID := before + `name="B">` + strings.Replace(after, `name="name"`, `name="name" iD="true"`, 1)
	for name, queries := range everyKindOfBackwardRule {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			c := &testCase{}
			if err := c.loadMetamodel(withID); err != nil {
				t.Fatal(err)
			} else if errs := c.define(preamble + queries); len(errs) > 0 {
				t.Fatal(errs)
			}
			trials := c.editTrials(t, 600)
			compile := func() *compiler.Grammar { return compiler.Compile(operator.Derive(c.definition, c.registry)) }
			if slices.ContainsFunc(trials, func(trial editTrial) bool { return trial.shows(compile()) }) {
				t.Fatal("the intact grammar differs from itself")
			}
			total := len(backwardEditsOf(c.grammar, c.metamodel()))
			for i := range total {
				g := compile()
				e := backwardEditsOf(g, c.metamodel())[i]
				if e.apply(); !slices.ContainsFunc(trials, func(trial editTrial) bool { return trial.shows(g) }) && (e.equivalent == nil || !e.equivalent(nil, nil)) {
					t.Errorf("nothing shows %s", e.name)
				}
			}
			if t.Logf("%d mutants", total); total == 0 {
				t.Error("there is no mutant")
			}
		})
	}
}

// An editTrial is an edit with what the intact rules make of it.
type editTrial struct {
	*project
	edit    viewEdit
	outcome string
}

func (c *testCase) editTrials(t *testing.T, n int) (trials []editTrial) {
	for seed := uint64(0); len(trials) < n; seed++ {
		next, d := *c, newDice(seed, generating)
		if err := next.generateModel(d); err != nil {
			t.Fatal(err)
		}
		p, err := next.newProject(style{encoding: "UTF-8", lineEnd: "\n", quote: `"`})
		if err != nil {
			t.Fatal(err)
		}
		for i := 0; i < 10 && p.view != nil; i++ {
			if e, kind := p.randomEdit(d); kind != "" {
				outcome := spell(p.applyChoosing(d, p.grammar, &e))
				trials = append(trials, editTrial{p, e, outcome})
			}
		}
	}
	return trials
}

func spell(outcome *writeback.Outcome) string {
	text := fmt.Sprint(outcome.Refusal, outcome.SideEffects)
	for _, patch := range outcome.Files {
		text += string(patch.New)
	}
	return text
}

func (t editTrial) shows(g *compiler.Grammar) (shown bool) {
	defer func() { shown = shown || recover() != nil }() // a mutant may leave a row in pieces
	return spell(t.apply(g, true, t.edit)) != t.outcome
}

func backwardEditsOf(g *compiler.Grammar, metamodel *ecore.Package) []edit {
	e := &editor{grammar: g, metamodel: metamodel}
	for _, s := range g.Plan.Selections {
		b := g.Backward(s.Query)
		if e.rule = b.Rule; len(b.Nodes) > 0 {
			e.backwardPattern(b)
			e.backwardValues(b)
		}
	}
	return e.edits
}

func (e *editor) backwardPattern(b *compiler.BackwardRule) {
	for i, n := range b.Nodes {
		e.add(drop(&b.Nodes, i), "without the node %s", n.Name())
		e.retype(n.Node)
		other := map[compiler.Action]compiler.Action{compiler.Skip: compiler.Create, compiler.Create: compiler.Skip}[n.Action]
		e.add(func() { b.Nodes[i].Action = other }, "the node %s %s", n.Name(), actionNames[other]).equivalent = func([]*testCase, []*trace) bool {
			// Only an ID finds an object to reuse.
			return !slices.ContainsFunc(b.Inverses, func(inverse *compiler.Inverse) bool { return inverse.Node == n.Node && inverse.Attribute.ID })
		}
	}
	for i, edge := range b.Edges {
		e.add(drop(&b.Edges, i), "without the edge %s", edge)
		e.add(func() { b.Edges[i].Action = compiler.Context }, "the edge %s as context", edge)
		e.relabel(edge.Edge)
	}
	for i, c := range b.Conditions {
		e.add(drop(&b.Conditions, i), "without the condition %s", expr.Format(c, nil))
	}
	for i, c := range b.Corrs {
		e.add(drop(&b.Corrs, i), "without the correspondence %s", c.Name)
	}
	for f, link := range b.Links {
		e.add(func() { delete(b.Links, f) }, "without the rule %s", link.Name)
		e.relabel(link.Edges[0].Edge)
	}
	slices.SortStableFunc(e.edits, func(a, b edit) int { return strings.Compare(a.name, b.name) }) // the links have come in any order
}

func (e *editor) backwardValues(b *compiler.BackwardRule) {
	another := func(c expr.Expr) expr.Expr {
		if c.Type() == types.String {
			return &expr.Const{Node: expr.At(c.Span(), types.String), Value: value.String("a")}
		}
		return &expr.Const{Node: expr.At(c.Span(), types.Int), Value: value.Int(7)}
	}
	for i, inverse := range b.Inverses {
		e.add(drop(&b.Inverses, i), "without the inverse of %s", inverse.Site)
		for j := range inverse.Via {
			e.add(drop(&inverse.Via, j), "the inverse of %s without step %d", inverse.Site, j)
		}
		for j, undo := range inverse.Undo {
			if e.add(drop(&inverse.Undo, j), "the inverse of %s without part %d", inverse.Site, j); undo.Constant != nil {
				e.add(func() { inverse.Undo[j].Constant = another(undo.Constant) }, "the inverse of %s with another constant in part %d", inverse.Site, j)
			}
		}
	}
	for i, c := range b.Constants {
		e.add(drop(&b.Constants, i), "without the constant for %s", c.Attribute)
		e.add(func() { b.Constants[i].Value = another(c.Value) }, "with another constant for %s", c.Attribute)
	}
	for i, pair := range b.Equalities {
		e.add(drop(&b.Equalities, i), "without the equality of %s and %s", pair[0].Attribute, pair[1].Attribute)
	}
}
