package operator

import (
	"fmt"
	"slices"
	"strings"

	"neojoin/analysis/viewdef"
	"neojoin/internal/source"
)

// joinDiagnostics reports once for each unique join or feature, about the worst of its needs.
func (p *Plan) joinDiagnostics(observed *Observed) []source.Diagnostic {
	var diagnostics []source.Diagnostic
	for _, j := range p.Joins {
		if len(j.Source.Conditions) == 0 {
			diagnostics = append(diagnostics, p.crossProduct(j))
		}
	}
	for _, needs := range p.needsByPlace() {
		if d, ok := p.misuse(needs, observed); ok {
			diagnostics = append(diagnostics, d)
		}
	}
	return diagnostics
}

func (p *Plan) crossProduct(j *Join) source.Diagnostic {
	left, right := j.Sides()
	return p.Definition.File.Location(j.Source.Span).Diagnosticf(source.Information, codeCrossProduct,
		`this join has no condition, so every %s meets every %s; add "using" or "on" to pair them`, sideName(left), sideName(right))
}

func (p *Plan) needsByPlace() [][]*Need {
	type place struct {
		join      *Join
		site      Site
		selection *Selection
	}
	var groups [][]*Need
	at := map[place]int{}
	for _, need := range p.Needs {
		key := place{need.Join, need.Site, need.Selection}
		if _, known := at[key]; !known {
			at[key] = len(groups)
			groups = append(groups, nil)
		}
		groups[at[key]] = append(groups[at[key]], need)
	}
	return groups
}

func (p *Plan) misuse(needs []*Need, observed *Observed) (source.Diagnostic, bool) {
	checked := observed != nil
	var harmless *Need
	for _, need := range needs {
		if observed == nil {
			break
		}
		repeat, ok := observed.Repeats[need]
		checked = checked && ok
		switch {
		case repeat == nil:
		case !repeat.Harmless:
			return p.refutation(need, repeat, observed), true
		case harmless == nil:
			harmless = need
		}
	}
	if harmless != nil {
		return p.refutation(harmless, observed.Repeats[harmless], observed), true
	}
	open := slices.DeleteFunc(slices.Clone(needs), func(need *Need) bool { return need.Proved })
	if len(open) == 0 {
		return source.Diagnostic{}, false
	}
	return p.doubt(open, checked, observed), true
}

func (p *Plan) refutation(need *Need, repeat *Repeat, observed *Observed) source.Diagnostic {
	var objects, partners []string
	var related []source.Related
	for _, w := range repeat.Objects {
		objects = append(objects, w.Label)
		related = append(related, source.Related{Location: w.Location, Message: w.Label})
	}
	for _, w := range repeat.Partners {
		partners = append(partners, w.Name)
		related = append(related, source.Related{Location: w.Location, Message: "its partner " + w.Label})
	}
	if repeat.Count > len(partners) {
		partners = append(partners, "…")
	}
	message := fmt.Sprintf("%s meets %s (%s)%s", strings.Join(objects, " with "),
		Count(repeat.Count, repeat.Partner.Class.Name), strings.Join(partners, ", "), p.meetingPoint(repeat))
	severity := source.Error
	if need.Reason != Declared {
		message += ", but " + need.demand()
	}
	if repeat.Harmless {
		severity = source.Warning
		message += "; no object of these models is affected yet"
	}
	d := p.Definition.File.Location(need.span()).Diagnosticf(severity, codeNotOneOnOne, "%s", message)
	d.Related = slices.DeleteFunc(related, func(r source.Related) bool { return r.Location.Path == "" })
	d.Fixes = p.fixes(need, observed)
	return d
}

// meetingPoint words the join's conditions, as in " on sensorGroup = 1".
func (p *Plan) meetingPoint(repeat *Repeat) string {
	var parts []string
	values := repeat.Using
	for _, c := range repeat.Join.Source.Conditions {
		switch {
		case c.On != nil:
			parts = append(parts, strings.Join(strings.Fields(p.Definition.File.Slice(c.On.Span())), " "))
		case len(values) > 0:
			parts, values = append(parts, c.Yours.Name+" = "+values[0]), values[1:]
		}
	}
	if len(parts) == 0 {
		return ""
	}
	return " on " + strings.Join(parts, " and ")
}

// doubt reports needs that are neither proved nor refuted.
func (p *Plan) doubt(needs []*Need, modelsAgree bool, observed *Observed) source.Diagnostic {
	var risks []string
	for _, need := range needs {
		risks = appendNew(risks, fmt.Sprintf("one %s can meet several %s", sideName(need.Side), partnersName(need.Others)))
	}
	first := needs[0]
	severity, now := source.Warning, ""
	if modelsAgree {
		severity, now = source.Information, " (not in these models)"
	}
	d := p.Definition.File.Location(first.span()).Diagnosticf(severity, codeMaybeNotOneOnOne,
		"%s, yet %s%s; %s", first.demand(), strings.Join(risks, " and "), now, proof(needs))
	if first.Reason != Declared {
		for _, join := range first.Selection.Query.Sources[1:] {
			d.Related = append(d.Related, source.Related{Location: p.Definition.File.Location(join.Span), Message: "the join"})
		}
	}
	for _, need := range needs {
		for _, fix := range p.fixes(need, observed) {
			if !slices.ContainsFunc(d.Fixes, func(known source.Fix) bool { return known.Title == fix.Title }) {
				d.Fixes = append(d.Fixes, fix)
			}
		}
	}
	return d
}

func (n *Need) span() source.Span {
	if n.Reason == Declared {
		return n.Join.Source.Span
	}
	if f := n.Site.Feature; f.Span.Start < f.Span.End && n.Site.Target.Kind != viewdef.Implicit {
		return f.NameSpan
	}
	return n.Site.Target.NameSpan
}

func (n *Need) demand() string {
	side := sideName(n.Side)
	switch n.Reason {
	case Referenced:
		return fmt.Sprintf("%s needs one %s for each %s", n.Site, n.Selection.Query.Class.Name, side)
	case Contains:
		return fmt.Sprintf("the containment %s needs each %s in one row only", n.Site, side)
	case Identifies:
		return fmt.Sprintf("the ID %s needs each %s in one row only", n.Site, side)
	}
	return "the join is unique"
}

// proof says what would show that the needs are always met.
func proof(needs []*Need) string {
	partner, id := "each partner", "an ID"
	if others := needs[0].Others; len(needs) == 1 && len(others) == 1 {
		partner = "the " + others[0].Class.Name
		if f := others[0].Class.IDFeature(); f != nil {
			id = fmt.Sprintf("its ID %q", f.Name)
		}
	}
	return fmt.Sprintf("to prove it, find %s by %s, by a single-valued reference, or as the container", partner, id)
}

func sideName(nodes []*Node) string {
	if len(nodes) == 1 {
		return nodes[0].Class.Name
	}
	return "row of " + classNames(nodes)
}

func partnersName(nodes []*Node) string {
	if len(nodes) == 1 {
		return plural(nodes[0].Class.Name)
	}
	return "rows of " + classNames(nodes)
}

func classNames(nodes []*Node) string {
	var names []string
	for _, n := range nodes {
		names = append(names, n.Class.Name)
	}
	return Enumerate(names)
}
