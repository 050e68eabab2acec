package compiler

import (
	"slices"

	"neojoin/analysis/operator"
)

// Steps returns the nodes, edges and conditions of a feature's rule in the order in which they are matched, from the row on.
// That is the order of the feature's expression, which decides that of a reference's objects, and what fails first.
// All that Path adds to the rule's own elements is this order, and the expression of a node without an edge.
func (r *Rule) Steps() []operator.Step {
	var steps []operator.Step
	open := slices.Clone(r.Conditions)
	for _, written := range r.Path.Steps {
		if written.Node == nil {
			if i := slices.Index(open, written.Condition); i >= 0 {
				steps, open = append(steps, written), slices.Delete(open, i, i+1)
			}
			continue
		}
		step := operator.Step{Node: written.Node, Computed: written.Computed, Get: written.Get}
		if i := slices.IndexFunc(r.Edges, func(e Edge) bool { return e.To == written.Node }); i >= 0 {
			step.Edge = r.Edges[i].Edge
		}
		steps = append(steps, step)
	}
	for _, condition := range open {
		steps = append(steps, operator.Step{Condition: condition})
	}
	return steps
}
