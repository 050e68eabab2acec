package engine

import (
	"slices"

	"neojoin/analysis/operator"
	"neojoin/analysis/value"
)

// contain gives the targets of a containment their container.
func (a *assembly) contain(r reference, offsets []int32, targets []ID) {
	holder := int32(len(a.containments))
	a.containments = append(a.containments, r.site())
	for i := range r.count {
		container := r.first + ID(i)
		for _, child := range targets[offsets[i]:offsets[i+1]] {
			switch at := child - a.base; {
			case at < 0: // it stays in the models
			case child == a.view.Root:
				a.report(r.feature.NameSpan, codeContainment, a.view.Sources(container),
					"%s would contain the root of the view; write [!containment]", r.site())
				return
			case a.containers[at] != value.NoID:
				a.reportSecondContainer(r, child, container)
				return
			default:
				a.containers[at], a.holders[at] = container, holder
			}
		}
	}
}

func (a *assembly) reportSecondContainer(r reference, child, second ID) {
	first, site := a.containers[child-a.base], a.containments[a.holders[child-a.base]]
	if site == r.site() && first != second {
		others := a.view.Sources(first)
		common := slices.DeleteFunc(slices.Clone(a.view.Sources(second)), func(id ID) bool { return !slices.Contains(others, id) })
		if a.joins.blame(operator.Contains, site, a.grammar.Plan.Selection(r.query), common) {
			return
		}
	}
	a.report(r.feature.NameSpan, codeContainment, slices.Concat(culprits(a.view.Sources(child)), culprits(a.view.Sources(first)), a.view.Sources(second)),
		"%s would have two containers: %s by %s, and %s by %s; write [!containment] for one",
		a.label(child), a.label(first), site.Feature.Target.Name, a.label(second), r.feature.Target.Name)
}

// label names an object of the view by its class and its sources.
func (a *assembly) label(id ID) string {
	label := "the " + a.view.Query(id).Class.Name
	if names := a.describe(a.view.Sources(id)); names != "" {
		label += " of " + names
	}
	return label
}

// checkCycles reports an object that would contain itself.
func (a *assembly) checkCycles() {
	if len(a.containments) == 0 {
		return
	}
	visitor := make([]int32, len(a.containers)) // the climb that came by first, counted from 1
	for start := range int32(len(a.containers)) {
		at := start
		for at >= 0 && visitor[at] == 0 {
			visitor[at] = start + 1
			at = int32(a.containers[at] - a.base) // negative above the top
		}
		if at >= 0 && visitor[at] == start+1 {
			id, site := a.base+ID(at), a.containments[a.holders[at]]
			a.report(site.Feature.NameSpan, codeContainment, a.view.Sources(id),
				"%s would contain itself by %s; write [!containment]", a.label(id), site)
			return
		}
	}
}
