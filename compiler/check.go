package compiler

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"neojoin/analysis/operator"
)

// Check returns why r is no rule that could be applied, or nil. What it asks for is what
// lets an engine match the rule by its correspondences and edges, without looking up each mark.
func (r *Rule) Check() error {
	whole := r.Part
	if r.Multi != nil {
		whole = Part{Nodes: slices.Concat(r.Nodes, r.Multi.Nodes), Edges: slices.Concat(r.Edges, r.Multi.Edges), Conditions: r.Multi.Conditions, Corrs: r.Multi.Corrs}
	}
	return errors.Join(r.checkGraph(&r.Part), r.checkGraph(&whole), r.checkContext(), r.checkMulti(), r.checkPath(), r.checkMade())
}

// checkGraph wants a node for all that edges, conditions and correspondences refer to.
func (r *Rule) checkGraph(p *Part) error {
	var needed []*operator.Node
	for _, e := range p.Edges {
		needed = append(needed, e.From, e.To)
	}
	for _, c := range p.Corrs {
		needed = append(needed, c.Nodes...)
	}
	for _, condition := range p.Conditions {
		needed = append(needed, operator.Mentioned(r.Claim.Selection.Nodes, condition)...)
	}
	if r.Path != nil {
		needed = append(needed, r.Path.End)
	}
	if i := slices.IndexFunc(needed, func(n *operator.Node) bool { return n != r.Missing && !p.has(n) }); i >= 0 {
		return fmt.Errorf("it lacks the node %s", needed[i].Name())
	}
	return nil
}

// checkContext wants the context of the kernel to be exactly what its correspondences hold.
func (r *Rule) checkContext() error {
	for _, n := range r.Nodes {
		held := slices.ContainsFunc(r.Corrs, func(c Corr) bool { return c.Action == Context && slices.Contains(c.Nodes, n.Node) })
		if held != (n.Action == Context) {
			return fmt.Errorf("the node %s must be context exactly if a correspondence in the context holds it", n.Name())
		}
	}
	if i := slices.IndexFunc(r.Edges, func(e Edge) bool { return e.Action == Context }); i >= 0 {
		return fmt.Errorf("no correspondence holds the edge %s in the context", r.Edges[i])
	}
	for _, c := range r.allCorrs() {
		if found := c.Role == Group || c.Role == Row && c.Selection != r.Claim.Selection; c.Action != Context && found != (c.Action == Skip) {
			return fmt.Errorf("%s must be a skip element exactly if another match may have made it", c.Name)
		}
	}
	return nil
}

// checkMulti wants a multi-rule to translate nothing, and its context to be that of the other kernels.
func (r *Rule) checkMulti() error {
	if r.Multi == nil {
		return nil
	}
	if slices.ContainsFunc(r.Multi.Nodes, func(n Node) bool { return n.Action != Context }) ||
		slices.ContainsFunc(r.Multi.Edges, func(e Edge) bool { return e.Action != Context }) {
		return errors.New("its multi-rule translates a source element")
	}
	for _, other := range r.Claim.Selection.Claims {
		if other.Role != operator.Side || other == r.Claim {
			continue
		}
		// A correspondence stands for the edges of its side, which are not matched again.
		for _, e := range other.Edges {
			if !slices.Contains(r.Multi.Edges, Edge{e, Context}) {
				return fmt.Errorf("its multi-rule lacks the edge %s of %s", e, other.Name)
			}
		}
	}
	return nil
}

// checkPath wants the rule of a feature to start at its row or group, and to reach each other node in one way.
func (r *Rule) checkPath() error {
	if r.Path == nil {
		return nil
	}
	inContext := func(role Role) bool {
		return slices.ContainsFunc(r.Corrs, func(c Corr) bool { return c.Role == role && c.Action == Context })
	}
	if inContext(Row) == r.Path.WholeGroup || inContext(Group) != r.Claim.Selection.Grouped() {
		return errors.New("it lacks the row or group of its feature")
	}
	edges := 0
	for _, step := range r.Steps() {
		if step.Edge != nil {
			edges++
		} else if step.Node != nil && step.Computed == nil {
			return fmt.Errorf("no edge leads to %s", step.Node.Name())
		}
	}
	if edges != len(r.Edges) {
		return errors.New("its edges are no path")
	}
	return r.checkLink()
}

// checkLink wants the link of a reference to end at a view object of its class.
func (r *Rule) checkLink() error {
	if r.Link == nil {
		return nil
	}
	hasEnd := slices.ContainsFunc(r.Corrs, func(c Corr) bool {
		return c.Role == Image && c.Action == Context && c.Class == r.Link.Feature.MapsTo || c.Role == Row && c.Selection == r.Link.Owned
	})
	if !hasEnd && (r.Link.Owned != nil || r.Link.Feature.MapsTo != nil) {
		return fmt.Errorf("it lacks the view object that %s leads to", r.Link.Site)
	}
	return nil
}

// checkMade wants each correspondence to be as its type says, and to have the view objects of its query.
func (r *Rule) checkMade() error {
	corrs := r.allCorrs()
	for _, c := range corrs {
		isGroup := func(other Corr) bool { return other.Role == Group }
		switch {
		case len(c.Nodes) != c.Width:
			return fmt.Errorf("%s joins %d objects, not %d", c.Name, c.Width, len(c.Nodes))
		case c.isWholeRow() && c.Selection.Grouped() && !slices.ContainsFunc(corrs, isGroup):
			return fmt.Errorf("%s has no group", c.Name)
		}
		makes := c.Role == Group || c.isWholeRow() && !c.Selection.Grouped()
		if makes && !slices.Equal(c.Targets, c.Selection.Targets) {
			return fmt.Errorf("%s lacks a view object", c.Name)
		}
	}
	return nil
}

func (p *Part) has(n *operator.Node) bool {
	return slices.ContainsFunc(p.Nodes, func(own Node) bool { return own.Node == n })
}

func (r *Rule) allCorrs() []Corr { return slices.Concat(r.Corrs, cmp.Or(r.Multi, &Part{}).Corrs) }
