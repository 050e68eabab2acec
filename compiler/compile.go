package compiler

import (
	"slices"
	"strconv"
	"strings"
	"sync"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/operator"
	"neojoin/analysis/viewdef"
)

// A Grammar holds the rules of a view definition. It is safe for concurrent use.
type Grammar struct {
	Plan  *operator.Plan
	Rules []*Rule // one for each of the plan's claims

	backward func() map[*operator.Selection]*BackwardRule
	rulesOf  map[*operator.Selection][]*Rule // its own, and those that make its objects if it is owned
}

// RulesOf returns the rules that make the objects of q or fill their features.
func (g *Grammar) RulesOf(q *viewdef.Query) []*Rule {
	s := g.Plan.Selection(q)
	return slices.DeleteFunc(slices.Clone(g.rulesOf[s]), func(r *Rule) bool {
		return r.Claim.Selection == s && q != s.Query && r.Path != nil && r.Claim.Site().Target != q
	})
}

// RulesOfFeature returns the rules that fill f. For a projection or a target
// pattern, they are those that make its owner.
func (g *Grammar) RulesOfFeature(f *viewdef.Feature) []*Rule {
	if own := g.rulesWhere(func(r *Rule) bool { return r.Claim.Site().Feature == f }); len(own) > 0 || f.Broken {
		return own
	}
	has := func(q *viewdef.Query) bool { return slices.Contains(q.Features, f) }
	makes := func(c Corr) bool { return c.Action != Context && slices.ContainsFunc(c.Targets, has) }
	return g.rulesWhere(func(r *Rule) bool {
		return slices.ContainsFunc(r.Corrs, makes) || r.Multi != nil && slices.ContainsFunc(r.Multi.Corrs, makes)
	})
}

func (g *Grammar) rulesWhere(wanted func(*Rule) bool) []*Rule {
	var rules []*Rule
	for _, r := range g.Rules {
		if wanted(r) {
			rules = append(rules, r)
		}
	}
	return rules
}

// Compile returns the grammar of a plan.
func Compile(plan *operator.Plan) *Grammar {
	c := &compilation{
		names:  map[string]int{},
		rows:   map[*operator.Selection][]*Correspondence{},
		groups: map[*operator.Selection]*Correspondence{},
		seen:   map[*operator.Claim]*Correspondence{},
		images: map[*ecore.Class]*Correspondence{},
	}
	for _, s := range plan.Selections {
		c.declare(s)
	}
	g := &Grammar{Plan: plan, rulesOf: map[*operator.Selection][]*Rule{}}
	for _, claim := range plan.Claims {
		r := c.rule(claim)
		g.Rules, g.rulesOf[claim.Selection] = append(g.Rules, r), append(g.rulesOf[claim.Selection], r)
		if r.Link != nil && r.Link.Owned != nil {
			g.rulesOf[r.Link.Owned] = append(g.rulesOf[r.Link.Owned], r)
		}
	}
	g.backward = sync.OnceValue(g.deriveBackward)
	return g
}

// A compilation holds the correspondence types that rules share.
type compilation struct {
	names  map[string]int
	rows   map[*operator.Selection][]*Correspondence // one for each stage
	groups map[*operator.Selection]*Correspondence
	seen   map[*operator.Claim]*Correspondence
	images map[*ecore.Class]*Correspondence
}

var identifier = strings.NewReplacer("/", "_", ".", "_", "#", "_", "-", "_", "~", "_")

func (c *compilation) newType(name string, role Role, s *operator.Selection, width int) *Correspondence {
	name = identifier.Replace(name)
	if c.names[name]++; c.names[name] > 1 {
		name += "_" + strconv.Itoa(c.names[name])
	}
	return &Correspondence{Name: name, Role: role, Selection: s, Width: width}
}

func (c *compilation) declare(s *operator.Selection) {
	class := s.Query.Class.Name
	for i := 1; i < len(s.Stages); i++ {
		c.rows[s] = append(c.rows[s], c.newType(class+"Part"+strconv.Itoa(i), Row, s, len(s.Stages[i].Earlier)))
	}
	maker := c.newType(class+"Row", Row, s, len(s.Nodes))
	c.rows[s] = append(c.rows[s], maker)
	if s.Grouped() {
		maker = c.newType(class+"Group", Group, s, 0)
		maker.Keys, c.groups[s] = s.Query.GroupBy, maker
	}
	maker.Targets, maker.Assignments, maker.Aggregates = s.Targets, s.Projections, s.Aggregates

	for _, claim := range s.Claims {
		// The mark of a lone mandatory node can come from this join only. Any other
		// mark may be another query's, and would pair the side before its time.
		if claim.Role == operator.Side && (len(claim.Elements()) > 1 || !claim.HasMandatory()) {
			c.seen[claim] = c.newType(claim.Name, Seen, s, len(claim.Nodes))
		}
	}
}

func (c *compilation) rule(claim *operator.Claim) *Rule {
	r := &Rule{Name: claim.Name, Claim: claim, Path: claim.Path, Link: claim.Reference, Fold: claim.Aggregate}
	r.addContext(claim.Context, nil)
	for _, n := range claim.Nodes {
		r.Nodes = append(r.Nodes, Node{n, actionOf(claim, n)})
	}
	for _, e := range claim.Edges {
		r.Edges = append(r.Edges, Edge{e, actionOf(claim, e)})
	}
	r.Conditions = slices.Clone(claim.Conditions)

	switch claim.Role {
	case operator.Whole, operator.Unmatched:
		c.completeSelection(r)
	case operator.Side:
		c.completeSide(r)
	case operator.Link, operator.Fold:
		c.completeFeature(r)
	}
	if !claim.HasMandatory() {
		// With nothing of its own to translate, the rule would apply for ever.
		own := r.Corrs[slices.IndexFunc(r.Corrs, func(corr Corr) bool { return corr.Action == Create })]
		r.NACs = append(r.NACs, NAC{Corr: &own})
	}
	return r
}

func actionOf(claim *operator.Claim, e operator.Element) Action {
	if claim.Skips(e) {
		return Skip
	}
	return Create
}

func (p *Part) addContext(nodes []*operator.Node, edges []*operator.Edge) {
	for _, n := range nodes {
		p.Nodes = append(p.Nodes, Node{n, Context})
	}
	for _, e := range edges {
		p.Edges = append(p.Edges, Edge{e, Context})
	}
}

func (c *compilation) completeSelection(r *Rule) {
	s, stage := r.Claim.Selection, r.Claim.Stage
	i := slices.Index(s.Stages, stage)
	if i > 0 {
		r.Corrs = append(r.Corrs, Corr{c.rows[s][i-1], Context, stage.Earlier})
	}
	r.Corrs = append(r.Corrs, c.newRow(s, i)...)
	if r.Claim.Role == operator.Unmatched {
		r.Missing = stage.Left.Nodes[0]
		r.NACs = append(r.NACs, NAC{Partner: stage.Left})
	}
}

// newRow returns what a match of the i-th stage makes. The first row of a key makes its group too.
func (c *compilation) newRow(s *operator.Selection, i int) []Corr {
	row := c.rows[s][i]
	corrs := []Corr{{row, Create, s.Nodes[:row.Width]}}
	if s.Grouped() && i == len(s.Stages)-1 {
		corrs = append(corrs, Corr{c.groups[s], Skip, nil})
	}
	return corrs
}

// completeSide adds the multi-rule, which pairs the kernel with all that the other sides have translated.
func (c *compilation) completeSide(r *Rule) {
	s := r.Claim.Selection
	if seen := c.seen[r.Claim]; seen != nil {
		r.Corrs = append(r.Corrs, Corr{seen, Create, r.Claim.Nodes})
	}
	r.Multi = &Part{}
	settled := slices.Clone(r.Conditions)
	for _, other := range s.Claims {
		if other.Role != operator.Side || other == r.Claim {
			continue
		}
		r.Multi.addContext(other.Nodes, other.Edges)
		if seen := c.seen[other]; seen != nil {
			r.Multi.Corrs = append(r.Multi.Corrs, Corr{seen, Context, other.Nodes})
			settled = append(settled, other.Conditions...)
		}
	}
	r.Multi.Conditions = slices.DeleteFunc(r.Claim.Stage.Matched().Conditions, func(e expr.Expr) bool { return slices.Contains(settled, e) })
	r.Multi.Corrs = append(r.Multi.Corrs, c.newRow(s, 0)...)
}

func (c *compilation) completeFeature(r *Rule) {
	s := r.Claim.Selection
	var matched []*operator.Node
	if !r.Path.WholeGroup {
		matched = slices.Clone(s.Nodes)
		r.Corrs = append(r.Corrs, Corr{c.lastRow(s), Context, s.Nodes})
	}
	if s.Grouped() {
		r.Corrs = append(r.Corrs, Corr{c.groups[s], Context, nil})
	}
	for _, step := range r.Path.Steps {
		if step.Node != nil {
			matched = append(matched, step.Node)
		}
	}
	if r.Link != nil || !r.Claim.HasMandatory() {
		r.Corrs = append(r.Corrs, Corr{c.newType(r.Name, Step, s, len(matched)), Create, matched})
	}
	end := []*operator.Node{r.Path.End}
	switch {
	case r.Link == nil:
	case r.Link.Owned != nil:
		r.Corrs = append(r.Corrs, Corr{c.lastRow(r.Link.Owned), Skip, end})
	case r.Link.Feature.MapsTo != nil:
		r.Corrs = append(r.Corrs, Corr{c.image(r.Link.Feature.MapsTo), Context, end})
	}
}

func (c *compilation) lastRow(s *operator.Selection) *Correspondence {
	return c.rows[s][len(c.rows[s])-1]
}

func (c *compilation) image(class *ecore.Class) *Correspondence {
	if c.images[class] == nil {
		c.images[class] = c.newType("To"+class.Name, Image, nil, 1)
		c.images[class].Class = class
	}
	return c.images[class]
}
