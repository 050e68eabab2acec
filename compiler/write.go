package compiler

import (
	"io"
	"slices"
	"strings"

	"neojoin/analysis/operator"
	"neojoin/analysis/viewdef"
	"neojoin/compiler/internal/diagram"
)

// Kind is a way to read a rule.
type Kind int

// The kinds of rules.
const (
	TGG      Kind = iota // builds source models and view together
	Forward              // reads the source models and builds the view
	Backward             // reads the view and builds source models
)

// Format is a way to write rules down.
type Format int

// The formats.
const (
	Text Format = iota
	JSON
	DOT
)

// Options say which rules to write, and how.
type Options struct {
	Kind    Kind
	Format  Format
	Query   *viewdef.Query   // nil for all
	Feature *viewdef.Feature // of Query; nil for all

	// RulesOnly leaves out the headings and the operator notation.
	RulesOnly bool
}

// WriteRules writes each query in operator notation, and then its rules.
func (g *Grammar) WriteRules(w io.Writer, options Options) error {
	sheet := &diagram.Sheet{Name: g.Plan.Definition.ViewType.Name, Legend: options.Query == nil}
	add := func(title, notation, remark string, rules []*Rule, queries ...*viewdef.Query) {
		var section diagram.Section
		if !options.RulesOnly {
			section = diagram.Section{Title: title, Notation: strings.FieldsFunc(notation, isLineEnd), Remark: remark}
		}
		for _, r := range rules {
			if options.Kind != Backward {
				section.Rules = append(section.Rules, g.draw(r, options.Kind))
			} else if drawn := g.drawBackward(r); drawn != nil {
				section.Rules = append(section.Rules, drawn)
			}
		}
		if options.Kind == Backward && !options.RulesOnly {
			section.Limits = g.limits(queries, options.Feature)
		}
		sheet.Sections = append(sheet.Sections, section)
	}
	switch q, f := options.Query, options.Feature; {
	case q == nil:
		for s, rules := range g.bySelection {
			add(s.Query.Class.Name, g.Plan.Notation(s.Query), g.remark(s.Query), rules, s.Targets...)
		}
	case f == nil:
		add(q.Class.Name, g.Plan.Notation(q), g.remark(q), g.RulesOf(q), q)
	default:
		add(operator.Site{Target: q, Feature: f}.String(), g.Plan.FeatureNotation(q, f), "", g.RulesOfFeature(f), q)
	}
	switch options.Format {
	case JSON:
		return sheet.WriteJSON(w)
	case DOT:
		return sheet.WriteDOT(w)
	}
	return sheet.WriteText(w)
}

func isLineEnd(r rune) bool { return r == '\n' }

// bySelection yields each selection with the rules of its own claims.
func (g *Grammar) bySelection(yield func(*operator.Selection, []*Rule) bool) {
	rules := map[*operator.Selection][]*Rule{}
	for _, r := range g.Rules {
		rules[r.Claim.Selection] = append(rules[r.Claim.Selection], r)
	}
	for _, s := range g.Plan.Selections {
		if !yield(s, rules[s]) {
			return
		}
	}
}

// remark explains a query that has no rule of its own to make its objects.
func (g *Grammar) remark(q *viewdef.Query) string {
	s := g.Plan.Selection(q)
	switch {
	case q.Kind == viewdef.Abstract:
		return "An abstract class has no objects of its own, and so no rules."
	case q.Kind == viewdef.ImplicitRoot:
		return "The root needs no rule. It holds the objects that have no other container."
	case s == nil:
		return "It has no rules until its errors are mended."
	case s.Owner != nil:
		if i := slices.IndexFunc(s.Owner.References, func(r *operator.Reference) bool { return r.Owned == s }); i >= 0 {
			return "Its objects are made by the ρc of " + s.Owner.References[i].String() + "."
		}
	}
	return ""
}
