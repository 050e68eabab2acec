package insight

import (
	"fmt"
	"maps"
	"slices"

	"neojoin/analysis/operator"
	"neojoin/analysis/viewdef"
	"neojoin/internal/source"
)

// An Action is what a lens leads to.
type Action int

// The actions.
const (
	Preview Action = iota
	Rules
	Overlaps
	ViewType
	Export
)

// A lens names some of the overlapping queries, and counts a few more.
const (
	maxPartners = 4
	maxCounted  = 25
)

// A Lens is a link above a line of the query.
type Lens struct {
	Offset int
	Title  string
	Action Action
	Class  string // of the view type; "" for the whole file
}

// Lenses returns the lenses on the export clause and on each written query.
func Lenses(f Facts) []Lens {
	var lenses []Lens
	if export := f.Tree.Export; export != nil {
		lenses = []Lens{
			{Offset: export.Start, Title: "Preview view", Action: Preview},
			{Offset: export.Start, Title: "View type", Action: ViewType},
			{Offset: export.Start, Title: "Export", Action: Export},
		}
	}
	partners := f.Plan.Partners(maxCounted)
	stale := f.Valid != nil && source.HasErrors(f.Diagnostics)
	if stale {
		maps.Copy(partners, f.Valid.Plan.Partners(maxCounted))
	}
	for _, q := range f.Result.Definition.Queries {
		if q.Class.Name == "" || !slices.Contains([]viewdef.Kind{viewdef.Main, viewdef.Subquery, viewdef.Pattern}, q.Kind) {
			continue
		}
		add := func(action Action, title string) {
			lenses = append(lenses, Lens{q.Span.Start, title, action, q.Class.Name})
		}
		add(Preview, f.objectsTitle(q))

		// While there are errors, a click shows the last good rules and overlaps, so their lenses stay.
		a := f.Analysis
		if stale {
			if before := Find(f.Valid.Result.Definition, q.Class.Name); before != nil {
				a, q = f.Valid, before
			}
		}
		if rules := len(a.Grammar().RulesOf(q)); rules > 0 && q.Kind != viewdef.Pattern {
			add(Rules, operator.Count(rules, "rule"))
		}
		if len(partners[q]) > 0 {
			add(Overlaps, overlapsTitle(q, partners[q]))
		}
	}
	return lenses
}

// objectsTitle names the class of a nested query, since its lens stands above a line of another.
func (f Facts) objectsTitle(q *viewdef.Query) (title string) {
	if q.Kind != viewdef.Main {
		title = q.Class.Name + ": "
	}
	view, in, stale := f.objectsOf(q)
	if view == nil {
		return title + "Preview"
	}
	title += operator.Count(len(view.Objects(in)), "object")
	if stale && !f.Pending { // the word would blink at each keystroke
		title += " (stale)"
	}
	return title
}

func overlapsTitle(q *viewdef.Query, partners []*viewdef.Query) string {
	var names []string
	for _, partner := range partners {
		if partner != q {
			names = append(names, partner.Class.Name)
		}
	}
	if len(names) < len(partners) {
		names = append(names, "itself")
	}
	names, more := cut(names, maxPartners)
	if len(partners) == maxCounted {
		names = append(names, "many more")
	} else if more > 0 {
		names = append(names, fmt.Sprint(more, " more"))
	}
	return "overlaps with " + operator.Enumerate(names)
}
