package compiler

import (
	"slices"

	"neojoin/analysis/expr"
	"neojoin/analysis/operator"
	"neojoin/analysis/viewdef"
	"neojoin/compiler/internal/diagram"
)

// drawBackward returns the diagram of a rule's backward form, or nil if that is a part of an earlier rule's.
func (g *Grammar) drawBackward(r *Rule) *diagram.Rule {
	site := r.Claim.Site()
	b, obstacle := g.Backward(site.Target), ""
	switch {
	case r.Path == nil && r.Claim != b.Claim:
		return nil
	case r.Fold != nil:
		obstacle = "the aggregate " + r.Fold.Name() + " cannot be inverted"
	case r.Link != nil:
		obstacle = b.reasons[site.Feature]
	case r.Claim.Selection.Grouped():
		r, obstacle = b.Rule, groupObstacle
	default:
		r = b.Rule
	}
	if obstacle != "" {
		return &diagram.Rule{Name: r.Name, Query: site.Target.Class.Name, Obstacle: obstacle}
	}
	return g.draw(r, Backward)
}

// invert adds what a backward rule sets in the source objects of a new row.
func (d *drawing) invert(b *BackwardRule) {
	for _, inverse := range b.Inverses {
		text := d.attribute(inverse.Site)
		for i, undo := range inverse.Undo {
			if i > 0 {
				text = "(" + text + ")"
			}
			text = d.undone(text, undo)
		}
		d.assign(d.place(inverse.Place), text)
	}
	for _, c := range b.Constants {
		d.assign(d.place(c.Place), d.text(c.Value))
	}
	for _, pair := range b.Equalities {
		d.Assignments = append(d.Assignments, diagram.Statement{Text: d.place(pair[0]) + " :=: " + d.place(pair[1])})
	}
}

func (d *drawing) place(p Place) string {
	text := d.sources[p.Node.Var].ID
	for _, f := range p.Via {
		if f == nil {
			text += ".eContainer"
		} else {
			text += "." + f.Name
		}
	}
	return text + "." + p.Attribute.Name
}

func (d *drawing) undone(v string, undo Undo) string {
	if undo.Op == Negate && undo.Kind.IsNumeric() {
		return "-" + v
	} else if undo.Op == Negate {
		return "!" + v
	}
	c := d.text(undo.Constant)
	if _, compound := undo.Constant.(*expr.Binary); compound {
		c = "(" + c + ")"
	}
	return map[UndoOp]string{
		Subtract: v + " - " + c, Add: v + " + " + c, SubtractFrom: c + " - " + v,
		CutPrefix: v + " without the prefix " + c, CutSuffix: v + " without the suffix " + c,
	}[undo.Op]
}

// limits lists the edits that the objects of some queries refuse, or only those of one feature.
func (g *Grammar) limits(queries []*viewdef.Query, only *viewdef.Feature) (limits []diagram.Limit) {
	add := func(edit, subject, reason string) {
		if reason != "" {
			limits = append(limits, diagram.Limit{Edit: edit, Subject: subject, Reason: reason})
		}
	}
	for _, q := range queries {
		if only == nil {
			add("create", q.Class.Name, g.WhyNotCreatable(q))
			add("delete", q.Class.Name, g.WhyNotDeletable(q))
		}
		for _, f := range slices.DeleteFunc(slices.Clone(q.Features), func(f *viewdef.Feature) bool { return only != nil && f != only }) {
			add("set", operator.Site{Target: q, Feature: f}.String(), g.WhyNotWritable(q, f.Target))
		}
	}
	return limits
}
