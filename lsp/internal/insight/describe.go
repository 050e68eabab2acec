package insight

import (
	"fmt"
	"slices"
	"strings"

	"neojoin/analysis/operator"
	"neojoin/analysis/viewdef"
	"neojoin/compiler"
	"neojoin/internal/source"
	"neojoin/lsp/internal/markup"
	"neojoin/runtime/render"
)

// A hover is short enough to read. The rest is one lens away.
const (
	maxLines    = 20 // of operators, and of rules
	maxOverlaps = 4
	maxRows     = 5
	maxColumns  = 6
	maxCell     = 24 // characters
)

func (f Facts) describeQuery(q *viewdef.Query) markup.Text {
	if q.Kind == viewdef.Abstract {
		return markup.Text{
			markup.Code("neojoin", outlineClass(q.Class)),
			markup.Paragraph("An abstract class has no rules and no objects of its own."),
		}
	}
	text := markup.Text{markup.Heading("Query " + q.Class.Name)}
	if f.Plan.Selection(q) == nil {
		return append(text, markup.Paragraph("It has no rules until its errors are mended."))
	}
	return slices.Concat(text,
		markup.Text{markup.Code("text", firstLines(f.Plan.Notation(q)))},
		f.describeRules(len(f.Grammar().RulesOf(q)), compiler.Options{Query: q, RulesOnly: true}),
		f.describeOverlaps(func(claim *operator.Claim) bool { return claim.Site().Target == q || claim.Selection.Query == q }),
		f.describeRows(q))
}

func (f Facts) describeFeature(q *viewdef.Query, feature *viewdef.Feature) markup.Text {
	if feature.Broken {
		return markup.Text{markup.Paragraph("The feature " + feature.Target.Name + " has no rule until its errors are mended.")}
	}
	return slices.Concat(
		markup.Text{
			markup.Code("neojoin", q.Class.Name+"."+outlineFeature(feature.Target)),
			markup.Paragraph(f.operatorOf(q, feature)),
		},
		f.describeRules(len(f.Grammar().RulesOfFeature(feature)), compiler.Options{Query: q, Feature: feature, RulesOnly: true}),
		f.describeOverlaps(func(claim *operator.Claim) bool { return claim.Site().Feature == feature }),
		f.describeSamples(q, feature))
}

// operatorOf names the operator that fills a feature.
func (f Facts) operatorOf(q *viewdef.Query, feature *viewdef.Feature) string {
	selection := f.Plan.Selection(q)
	if selection == nil {
		return ""
	}
	if feature.Pattern != nil {
		return fmt.Sprintf("σ, target pattern: one new %s for each row.", feature.Pattern.Class.Name)
	}
	for _, aggregate := range selection.Aggregates {
		if aggregate.Feature == feature {
			return fmt.Sprintf("α, aggregation: %s folds in one element at a time.", aggregate.Func.Name)
		}
	}
	for _, reference := range selection.References {
		switch {
		case reference.Feature != feature:
		case reference.Owned != nil:
			return "ρc, containment projection: one new object for each match of the path."
		default:
			return "ρ, reference projection: one link for each match of the path."
		}
	}
	if feature.Copied != nil {
		return fmt.Sprintf("π, projection: a copy of %s.", feature.Copied)
	}
	return "π, projection: a calculated value."
}

func (f Facts) describeRules(count int, options compiler.Options) markup.Text {
	if count == 0 {
		return nil
	}
	return markup.Text{
		markup.Heading(operator.Count(count, "TGG rule")),
		markup.Code("text", firstLines(RulesText(f.Grammar(), options))),
	}
}

func firstLines(text string) string {
	lines := strings.Split(strings.TrimSpace(text), "\n")
	if len(lines) <= maxLines+1 {
		return text
	}
	return fmt.Sprintf("%s\n… %d more lines, behind the query's lens", strings.Join(lines[:maxLines], "\n"), len(lines)-maxLines)
}

// describeOverlaps lists whom the claims overlap with, and in which skip elements.
func (f Facts) describeOverlaps(mine func(*operator.Claim) bool) markup.Text {
	var partners []string
	elements := map[string][]string{}
	for _, overlap := range f.Plan.Overlaps() {
		i := slices.IndexFunc(overlap.Claims[:], mine)
		if i < 0 {
			continue
		}
		partner := overlap.Claims[1-i].Title()
		if elements[partner] == nil {
			partners = append(partners, partner)
		}
		for _, element := range overlap.Elements {
			if !slices.Contains(elements[partner], element) {
				elements[partner] = append(elements[partner], element)
			}
		}
	}
	if len(partners) == 0 {
		return nil
	}
	var items []string
	for _, partner := range partners[:min(len(partners), maxOverlaps)] {
		items = append(items, fmt.Sprintf("with %s, skipping %s", partner, operator.Enumerate(elements[partner])))
	}
	if more := len(partners) - len(items); more > 0 {
		items = append(items, fmt.Sprintf("and with %d more", more))
	}
	return markup.Text{markup.Heading("Overlaps"), markup.List(items...)}
}

func (f Facts) describeRows(q *viewdef.Query) markup.Text {
	view, in, stale := f.objectsOf(q)
	if view == nil {
		return f.whyNoView()
	}
	table := render.FirstRows(view, in, maxRows)
	title := operator.Count(table.Total, "object")
	if table.Cut() > 0 {
		title = fmt.Sprintf("The first %d of %s", len(table.Rows), title)
	}
	text := markup.Text{markup.Heading(title + staleNote(stale))}
	if len(table.Rows) == 0 || len(table.Columns) == 0 {
		return text
	}
	rows := [][]string{cutRow(slices.Clone(table.Columns))}
	for _, object := range table.Rows {
		var row []string
		for _, value := range object.Values {
			row = append(row, value.Text)
		}
		rows = append(rows, cutRow(row))
	}
	return append(text, markup.Table(rows))
}

func cutRow(cells []string) []string {
	if len(cells) > maxColumns {
		cells = append(cells[:maxColumns], "…")
	}
	for i, cell := range cells {
		if letters := []rune(cell); len(letters) > maxCell {
			cells[i] = string(letters[:maxCell-1]) + "…"
		}
	}
	return cells
}

func (f Facts) describeSamples(q *viewdef.Query, feature *viewdef.Feature) markup.Text {
	view, in, stale := f.objectsOf(q)
	switch {
	case q.Class.Abstract:
		return nil
	case view == nil || in.Class.Feature(feature.Target.Name) == nil:
		return f.whyNoView()
	}
	samples, more := render.Samples(view, in, in.Class.Feature(feature.Target.Name), maxRows)
	if len(samples) == 0 {
		return markup.Text{markup.Paragraph("No object has a value" + staleNote(stale) + ".")}
	}
	if more {
		samples = append(samples, "…")
	}
	return markup.Text{markup.Heading("Values" + staleNote(stale)), markup.Code("text", strings.Join(samples, "\n"))}
}

func staleNote(stale bool) string {
	if stale {
		return " in the last good view"
	}
	return ""
}

func (f Facts) whyNoView() markup.Text {
	if f.Pending {
		return markup.Text{markup.Paragraph("The view is still being computed.")}
	}
	if f.Run != nil && source.HasErrors(f.Run.Diagnostics) {
		return markup.Text{markup.Paragraph("There is no view: " + FirstError(f.Run.Diagnostics))}
	}
	return nil
}
