package compiler

import (
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/operator"
	"neojoin/analysis/types"
	"neojoin/analysis/viewdef"
)

// WhyNotWritable returns why no edit can change a feature of the objects of q, or "" if one can.
func (g *Grammar) WhyNotWritable(q *viewdef.Query, feature *ecore.Feature) string {
	i := slices.IndexFunc(q.Features, func(f *viewdef.Feature) bool { return f.Target == feature })
	switch b := g.Backward(q); {
	case q.Kind == viewdef.Abstract:
		return "its class is abstract"
	case i < 0 && slices.ContainsFunc(g.Plan.Definition.Queries, func(other *viewdef.Query) bool { return other.RootList == feature }):
		return "the root holds the objects that have no other container; create or delete these"
	case i < 0:
		return "no query sets it"
	case b == nil:
		return "its query has errors"
	default:
		return b.reasons[q.Features[i]]
	}
}

// WhyNotDeletable returns why no edit can delete an object of q, or "" if one can.
func (g *Grammar) WhyNotDeletable(q *viewdef.Query) string {
	switch s := g.Plan.Selection(q); {
	case q == g.Plan.Definition.Root:
		return "a view has exactly one root"
	case q.Kind == viewdef.Abstract:
		return "its class is abstract"
	case s == nil:
		return "its query has errors"
	case q.Kind == viewdef.Pattern:
		return "it comes and goes with its " + s.Query.Class.Name
	case s.Grouped():
		return groupObstacle
	case len(s.Nodes) == 0:
		return "its query has no source"
	}
	return ""
}

// WhyNotCreatable returns why no edit can create an object of q, or "" if one can.
func (g *Grammar) WhyNotCreatable(q *viewdef.Query) string {
	if reason := g.WhyNotDeletable(q); reason != "" {
		return reason
	}
	b := g.Backward(q)
	for _, n := range b.Nodes {
		if class := b.ClassOf(n.Node); class.Abstract && !n.Optional && (len(b.Nodes) == 1 || class.IDFeature() == nil) {
			return "the class " + class.Name + " is abstract; select a subclass"
		}
	}
	return ""
}

// ClassOf returns the class of a new object for a node, which a condition or an edge may narrow.
func (b *BackwardRule) ClassOf(n *operator.Node) *ecore.Class {
	class := n.Class
	for _, e := range b.Edges {
		if e.To == n && e.Feature.Class().IsSubclassOf(class) && !e.Feature.Class().Abstract {
			class = e.Feature.Class()
		}
	}
	for _, condition := range b.Conditions {
		if test, ok := condition.(*expr.InstanceOf); ok {
			if ref, ok := test.X.(*expr.Ref); ok && ref.Var == n.Var && types.ClassOf(test.Of) != nil && types.ClassOf(test.Of).IsSubclassOf(class) {
				class = types.ClassOf(test.Of)
			}
		}
	}
	return class
}

// IsOneOnOne reports whether each join of a selection is declared or proved to be 1-on-1.
func (g *Grammar) IsOneOnOne(s *operator.Selection) bool {
	return !slices.ContainsFunc(g.Plan.Joins, func(j *operator.Join) bool {
		return j.Selection == s && !j.Source.Unique && j.Guaranteed != operator.Cardinality{}
	})
}
