package operator

import (
	"slices"
	"strconv"

	"neojoin/analysis/expr"
	"neojoin/analysis/viewdef"
	"neojoin/internal/source"
)

// Role tells what a rule does for its operator.
type Role int

// The roles of rules.
const (
	Whole     Role = iota // matches all of a stage at once
	Side                  // is the kernel for one side of a cross-product join
	Unmatched             // keeps the rows for which a left join finds no partner
	Link                  // follows the path of a Reference
	Fold                  // follows a path of an Aggregate
)

// A Claim is the source pattern that one rule creates, and so translates.
type Claim struct {
	Name      string // of the rule
	Role      Role
	Selection *Selection
	Context   []*Node // what other rules must have translated
	Pattern

	Stage *Stage // for Whole, Side and Unmatched

	Path      *Path // for Link and Fold
	Reference *Reference
	Aggregate *Aggregate

	// OneOnOne is set if the claim relies on unique joins, which the models may refute.
	OneOnOne bool

	index int // in Plan.Claims
	skip  map[Element]bool
	views map[*Node]*nodeView
}

// Elements returns the nodes and edges of the claim.
func (c *Claim) Elements() []Element {
	elements := make([]Element, 0, len(c.Nodes)+len(c.Edges))
	for _, n := range c.Nodes {
		elements = append(elements, n)
	}
	for _, e := range c.Edges {
		elements = append(elements, e)
	}
	return elements
}

// Skips reports whether another rule, or another match of this one, may claim the element too.
func (c *Claim) Skips(e Element) bool { return c.skip[e] }

// HasMandatory reports whether some element is this claim's alone.
func (c *Claim) HasMandatory() bool { return len(c.skip) < len(c.Nodes)+len(c.Edges) }

// Site returns the feature of a Link or a Fold. For other roles it has only the selection's query.
func (c *Claim) Site() Site {
	switch c.Role {
	case Link:
		return c.Reference.Site
	case Fold:
		return c.Aggregate.Site
	}
	return Site{Target: c.Selection.Query}
}

// Title names the query or the feature that the claim comes from.
func (c *Claim) Title() string {
	if site := c.Site(); site.Feature != nil {
		return site.String()
	}
	return c.Selection.Query.Class.Name
}

// Span returns the name of the query or the feature that the claim comes from.
func (c *Claim) Span() source.Span {
	if f := c.Site().Feature; f != nil {
		return f.NameSpan
	}
	return c.Selection.Query.NameSpan
}

// Operator returns a value that is equal for the claims of one operator.
func (c *Claim) Operator() any {
	switch c.Role {
	case Link:
		return c.Reference
	case Fold:
		return c.Aggregate
	}
	return c.Selection
}

// claim lists the rules of s.
func (p *Plan) claim(s *Selection) {
	for i, stage := range s.Stages {
		name := s.Query.Class.Name
		if i > 0 {
			name += "/" + stage.Matched().Nodes[0].Name()
		}
		s.claimStage(stage, name)
	}
	for _, target := range s.Targets {
		for _, f := range target.Features {
			s.claimFeature(f)
		}
	}
	for _, c := range s.Claims {
		c.index = len(p.Claims)
		p.Claims = append(p.Claims, c)
	}
}

func (s *Selection) claimStage(stage *Stage, name string) {
	add := func(role Role, name string, pattern Pattern) *Claim {
		c := &Claim{Name: name, Role: role, Selection: s, Stage: stage, Context: stage.Earlier, Pattern: pattern}
		s.Claims = append(s.Claims, c)
		return c
	}
	matched := stage.Matched()
	joins := s.Query.Sources[min(1, len(matched.Nodes)) : len(stage.Earlier)+len(matched.Nodes)]
	allUnique := !slices.ContainsFunc(joins, func(join *viewdef.Source) bool { return !join.Unique })
	if sides := matched.sides(); len(sides) > 1 && !allUnique && len(stage.Earlier) == 0 {
		for _, side := range sides {
			add(Side, name+"/"+side.Nodes[0].Name(), side)
		}
	} else {
		add(Whole, name, matched).OneOnOne = allUnique && len(joins) > 0 && len(s.Stages) == 1
	}
	if stage.Left != nil {
		alone := stage.Inner
		alone.Conditions = slices.Concat(alone.Conditions, stage.Filters)
		add(Unmatched, s.Query.Class.Name+"/no-"+stage.Left.Nodes[0].Name(), alone)
	}
}

func (s *Selection) claimFeature(f *viewdef.Feature) {
	var claims []*Claim
	for _, r := range s.References {
		if r.Feature == f {
			c := s.claimPath(r.Path)
			c.Role, c.Reference = Link, r
			// The rule links to what another rule has made of the end.
			if end := slices.Index(c.Nodes, r.Path.End); end >= 0 && f.MapsTo != nil && r.Owned == nil {
				c.Nodes, c.Context = slices.Delete(c.Nodes, end, end+1), append(slices.Clip(c.Context), r.Path.End)
			}
			claims = append(claims, c)
		}
	}
	for _, a := range s.Aggregates {
		if a.Feature == f {
			for _, path := range a.Paths {
				c := s.claimPath(path)
				c.Role, c.Aggregate = Fold, a
				claims = append(claims, c)
			}
		}
	}
	for i, c := range claims {
		if c.Name = c.Site().String(); len(claims) > 1 {
			c.Name += "#" + strconv.Itoa(i+1)
		}
	}
	s.Claims = append(s.Claims, claims...)
}

func (s *Selection) claimPath(path *Path) *Claim {
	c := &Claim{Selection: s, Path: path}
	if !path.WholeGroup {
		c.Context = s.Nodes
	}
	for _, step := range path.Steps {
		if step.Node == nil {
			c.Conditions = append(c.Conditions, step.Condition)
			continue
		}
		c.Nodes = append(c.Nodes, step.Node)
		if step.Edge != nil {
			c.Edges = append(c.Edges, step.Edge)
		}
	}
	return c
}

// nameClaims tells equal names apart, which a definition with errors can have.
func (p *Plan) nameClaims() {
	uses := make(map[string]int, len(p.Claims))
	for _, c := range p.Claims {
		if uses[c.Name]++; uses[c.Name] > 1 {
			c.Name += "~" + strconv.Itoa(uses[c.Name])
		}
	}
}

// facts returns conditions that hold wherever the claim applies and n is not null.
func (c *Claim) facts(n *Node) []expr.Expr {
	s := c.Selection
	if c.Role == Side {
		return c.Conditions
	}
	// A row in the context has passed every join before it.
	passed := len(s.Nodes)
	if c.Stage != nil {
		passed = len(c.Stage.Earlier)
	}
	facts := slices.Clip(c.Conditions)
	for i, source := range s.Query.Sources[:passed] {
		if !source.Left || s.Nodes[i] == n {
			facts = append(facts, s.joinConditions(i)...)
		}
	}
	if c.Stage == nil {
		facts = append(facts, s.filters()...)
	}
	return facts
}
