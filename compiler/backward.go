package compiler

import (
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/operator"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
)

// A BackwardRule makes the source objects of one row from its objects in the view. An edit of an object that
// is there applies only the inverses of what it sets, and the equalities. The links of a row have rules of their own.
type BackwardRule struct {
	// Its Skip nodes are reused where their ID exists. An optional node is made only if it is given a value.
	// The forward rules test its conditions, when the edit is tried.
	*Rule

	Inverses   []*Inverse
	Constants  []Constant
	Equalities [][2]Place

	// Links has the rule of each reference that is one step, with that step as its only edge.
	Links map[*viewdef.Feature]*Rule

	reasons map[*viewdef.Feature]string
}

// A Place is an attribute of a node's object, or of one that single-valued references lead to from there.
type Place struct {
	Node      *operator.Node
	Via       []*ecore.Feature // nil stands for eContainer
	Attribute *ecore.Feature
}

// A Constant is a value that a condition asks for. It may read parameters.
type Constant struct {
	Place
	Value expr.Expr
}

// Backward returns the backward rule that makes the objects of q, or nil if no rule does.
func (g *Grammar) Backward(q *viewdef.Query) *BackwardRule { return g.backward()[g.Plan.Selection(q)] }

func (g *Grammar) deriveBackward() map[*operator.Selection]*BackwardRule {
	rules := map[*operator.Selection]*BackwardRule{}
	for s, forward := range g.bySelection {
		b := &BackwardRule{Rule: &Rule{Name: s.Query.Class.Name}, Links: map[*viewdef.Feature]*Rule{}, reasons: map[*viewdef.Feature]string{}}
		inverter := inverter{s, g.Plan.Definition.Derivations}
		b.addPattern(inverter, forward)
		for _, target := range s.Targets {
			for _, f := range target.Features {
				b.reasons[f] = b.addFeature(inverter, operator.Site{Target: target, Feature: f}, forward)
			}
		}
		rules[s] = b
	}
	return rules
}

// addPattern joins the rules of all sides and stages into one.
func (b *BackwardRule) addPattern(in inverter, forward []*Rule) {
	s := in.Selection
	for _, n := range s.Nodes {
		action := Skip
		if len(s.Nodes) == 1 && s.Owner == nil {
			action = forward[0].Nodes[0].Action
		}
		b.Nodes = append(b.Nodes, Node{n, action})
	}
	for _, r := range forward {
		if r.Path != nil {
			continue
		} else if b.Claim == nil {
			b.Claim = r.Claim
		}
		if i := slices.IndexFunc(r.allCorrs(), func(c Corr) bool { return c.Action != Context && len(c.Targets) > 0 }); i >= 0 {
			b.Corrs = []Corr{r.allCorrs()[i]}
		}
	}
	for _, stage := range s.Stages {
		pattern := stage.Matched()
		for _, e := range pattern.Edges {
			b.Edges = append(b.Edges, Edge{e, Skip})
		}
		for _, condition := range pattern.Conditions {
			if !b.addCondition(in, condition) {
				b.Conditions = append(b.Conditions, condition)
			}
		}
	}
}

// addCondition reports whether a condition is a constant or an equality.
func (b *BackwardRule) addCondition(in inverter, condition expr.Expr) bool {
	x, y, isEquality := operator.Equality(condition)
	if call := operator.EqualsCall(condition); call != nil {
		x, y, isEquality = call.Args[0], call.Args[1], true
	}
	if !isEquality {
		not, negated := condition.(*expr.Unary)
		if x = condition; negated {
			x = not.X
		}
		y = &expr.Const{Node: expr.At(condition.Span(), types.Boolean), Value: value.Bool(!negated)}
	}
	first, firstIsPlace := in.copied(x)
	second, secondIsPlace := in.copied(y)
	switch {
	case firstIsPlace && secondIsPlace:
		b.Equalities = append(b.Equalities, [2]Place{first, second})
	case firstIsPlace && len(first.Via) == 0 && in.isConstant(y):
		b.Constants = append(b.Constants, Constant{first, y})
	case secondIsPlace && len(second.Via) == 0 && in.isConstant(x):
		b.Constants = append(b.Constants, Constant{second, x})
	default:
		return false
	}
	return true
}

// addFeature returns why a feature cannot be written, or "".
func (b *BackwardRule) addFeature(in inverter, site operator.Site, forward []*Rule) string {
	f := site.Feature
	rules := slices.DeleteFunc(slices.Clone(forward), func(r *Rule) bool { return r.Claim.Site() != site })
	switch {
	case f.Broken:
		return "it has errors"
	case len(rules) > 0 && rules[0].Fold != nil:
		return "it is the aggregate " + rules[0].Fold.Name()
	case in.Grouped():
		return groupObstacle
	case f.Pattern != nil:
		return "each row makes its own " + f.Pattern.Class.Name + "; edit that object"
	case !f.Target.IsReference():
		inverse, reason := in.invert(site)
		if reason == "" {
			b.Inverses = append(b.Inverses, inverse)
		}
		return reason
	case len(rules) == 0:
		return IsConstant
	case len(rules) > 1:
		return "it joins several lists, and nothing tells which is meant"
	}
	r := rules[0]
	steps := slices.DeleteFunc(r.Steps(), func(s operator.Step) bool { return s.Node == nil })
	switch {
	case len(steps) == 0:
		return "it leads to an object of its own row"
	case steps[0].Edge == nil:
		return "it is calculated"
	case len(steps) > 1 || r.Path.End != steps[0].Node:
		return "its path has more than one step"
	}
	reason := whyUnchangeable(steps[0].Edge.Feature)
	if reason == "" {
		b.Links[f] = r
	}
	return reason
}

// IsConstant is why a feature that reads no source object cannot be written.
const IsConstant = "it is a constant"

const groupObstacle = "a group does not tell which rows it was made of"

// whyUnchangeable returns why a feature of the models cannot be written, or "".
func whyUnchangeable(f *ecore.Feature) string {
	switch {
	case f.IsContainer():
	case f.IsFeatureMap():
		return f.String() + " is a feature map"
	case !f.IsSaved() && f.IsDerived():
		return f.String() + " is derived"
	case !f.IsSaved() && (f.Opposite == nil || !f.Opposite.IsSaved()):
		return f.String() + " is transient, so no file holds it"
	case !f.Changeable:
		return f.String() + " is not changeable"
	case f.Unresolved != "":
		return "the type of " + f.String() + " is missing"
	}
	return ""
}
