package engine

import (
	"slices"

	"neojoin/analysis/expr"
	"neojoin/analysis/operator"
	"neojoin/runtime/internal/eval"
)

// checkEdge returns a step that fails if an edge of a join starts at an object whose reference has a flaw,
// since its partners are then unknown. An object that the conditions on it alone rule out does no harm.
// The step is nil if the models have no such flaw.
func (r *rule) checkEdge(e *operator.Edge) step {
	f, m := r.family, r.family.run.model
	flaws := m.Flaws(e.Feature)
	if flaws == nil || e.Condition == nil {
		return nil
	}
	holder := f.node(e.From)
	own := f.compile(slices.DeleteFunc(r.Claim.Stage.Matched().Conditions, func(condition expr.Expr) bool {
		return slices.ContainsFunc(operator.Mentioned(r.Claim.Selection.Nodes, condition), func(n *operator.Node) bool { return n != e.From })
	}))
	return func() error {
		for _, id := range m.Instances(e.From.Class, e.From.Subclasses) {
			if flaw := flaws(id); flaw != nil {
				f.bind(holder, id)
				if possible, _ := f.consider(own); possible {
					return f.blame(eval.FlawError(m, e.Condition.Span(), id, e.Feature.Name, flaw), []ID{id})
				}
			}
		}
		return nil
	}
}
