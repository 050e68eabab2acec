package insight

import (
	"fmt"
	"slices"
	"strings"

	"neojoin/analysis/operator"
	"neojoin/analysis/viewdef"
	"neojoin/compiler"
	"neojoin/lsp/internal/markup"
	"neojoin/lsp/internal/outline"
)

// A hover is short enough to read. The rest is one lens away.
const (
	maxOperators = 8
	maxRuleLines = 18
	maxOverlaps  = 5
)

// describeQuery puts the rules last, since editors show only the start of a long hover.
func (f Facts) describeQuery(q *viewdef.Query) markup.Text {
	if q.Kind == viewdef.Abstract {
		return markup.Text{
			markup.Code("neojoin", outline.Class(q.Class)),
			markup.Paragraph("An abstract class has no rules and no objects of its own."),
		}
	}
	text := markup.Text{markup.Heading("Query " + q.Class.Name)}
	if f.Plan.Selection(q) == nil {
		return slices.Concat(text, markup.Text{markup.Paragraph("It has no rules until its errors are mended.")}, f.describeRows(q))
	}
	return slices.Concat(text,
		markup.Text{markup.Code("text", firstLines(f.Plan.Notation(q), maxOperators, "operator"))},
		f.describeRows(q),
		markup.Text{markup.Paragraph(f.describeEdits(q))},
		f.describeOverlaps(q, nil),
		f.describeRules(f.Grammar().RulesOf(q), compiler.Options{Query: q}))
}

func (f Facts) describeFeature(q *viewdef.Query, feature *viewdef.Feature) markup.Text {
	if feature.Broken {
		return markup.Text{markup.Paragraph("The feature " + feature.Target.Name + " has no rule until its errors are mended.")}
	}
	text := markup.Text{markup.Code("neojoin", q.Class.Name+"."+feature.Target.Name+": "+outline.TypeAndFlags(feature.Target))}
	if q.Kind == viewdef.Abstract {
		return append(text, markup.Paragraph("Each subclass says where its value comes from."))
	}
	selection := f.Plan.Selection(q)
	if selection == nil {
		text = append(text, markup.Paragraph("It has no rule until the errors of its query are mended."))
		return append(text, f.describeSamples(q, feature)...)
	}
	return slices.Concat(text,
		markup.Text{
			markup.Paragraph(operatorOf(selection, feature) + " " + verdict("It", "written back", f.Grammar().WhyNotWritable(q, feature.Target))),
			markup.Code("text", firstLines(f.Plan.FeatureNotation(q, feature), maxOperators, "operator")),
		},
		f.describeSamples(q, feature),
		f.describeOverlaps(q, feature),
		f.describeRules(f.Grammar().RulesOfFeature(feature), compiler.Options{Query: q, Feature: feature}))
}

func (f Facts) describeEdits(q *viewdef.Query) string {
	creation, deletion := f.Grammar().WhyNotCreatable(q), f.Grammar().WhyNotDeletable(q)
	if creation == deletion {
		return verdict("Its objects", "created "+map[bool]string{true: "and", false: "or"}[creation == ""]+" deleted in the view", creation)
	}
	return verdict("Its objects", "created in the view", creation) + " " + verdict("They", "deleted", deletion)
}

func verdict(subject, edit, obstacle string) string {
	if obstacle == "" {
		return subject + " can be " + edit + "."
	}
	return subject + " cannot be " + edit + ": " + obstacle + "."
}

// operatorOf names the operator that fills a feature.
func operatorOf(selection *operator.Selection, feature *viewdef.Feature) string {
	if feature.Pattern != nil {
		return fmt.Sprintf("A target pattern: one new %s for each row.", feature.Pattern.Class.Name)
	}
	if slices.ContainsFunc(selection.Aggregates, func(a *operator.Aggregate) bool { return a.Feature == feature }) {
		return "An aggregation: it starts from a default, and folds in one element at a time."
	}
	for _, reference := range selection.References {
		switch {
		case reference.Feature != feature:
		case reference.Owned != nil:
			return "A containment projection: one new object for each match of the path."
		default:
			return "A reference projection: one link for each match of the path."
		}
	}
	if feature.Copied != nil {
		return fmt.Sprintf("A projection: a copy of %s.", feature.Copied)
	}
	return "A projection: a calculated value."
}

// describeRules shows as many whole rules as fit, and at least the start of the first.
func (f Facts) describeRules(rules []*compiler.Rule, options compiler.Options) markup.Text {
	if len(rules) == 0 {
		return nil
	}
	options.RulesOnly = true
	texts := strings.Split(strings.TrimSpace(RulesText(f.Grammar(), options)), "\n\n")
	shown, n := texts[0], 1
	for ; n < len(texts) && lineCount(shown)+1+lineCount(texts[n]) <= maxRuleLines; n++ {
		shown += "\n\n" + texts[n]
	}
	note := "An element with ++ is created."
	if strings.Contains(shown, " sk ") {
		note = "An element with ++ is created, and one with sk is created unless it is there."
	}
	if n < len(rules) {
		note += fmt.Sprintf(" The query's lens shows %s.", operator.Count(len(rules)-n, "more rule"))
	}
	return markup.Text{
		markup.Heading(operator.Count(len(rules), "TGG rule")),
		markup.Code("text", firstLines(shown, maxRuleLines, "line")),
		markup.Paragraph(note),
	}
}

func lineCount(text string) int { return strings.Count(text, "\n") + 1 }

// firstLines cuts a text that has clearly more lines than the limit, of which each is one of what.
func firstLines(text string, limit int, what string) string {
	lines := strings.Split(strings.TrimSpace(text), "\n")
	if len(lines) <= limit+1 {
		return text
	}
	return strings.Join(lines[:limit], "\n") + "\n… and " + operator.Count(len(lines)-limit, "more "+what)
}

// describeOverlaps lists what q, or only one feature of it, overlaps with, and the skip elements.
func (f Facts) describeOverlaps(q *viewdef.Query, feature *viewdef.Feature) markup.Text {
	mine := func(claim *operator.Claim) bool {
		if feature != nil {
			return claim.Site().Feature == feature
		}
		return claim.Site().Target == q || claim.Selection.Query == q
	}
	var partners []string
	elements := map[string][]string{}
	for _, overlap := range f.Plan.Overlaps() {
		i := slices.IndexFunc(overlap.Claims[:], mine)
		if i < 0 {
			continue
		}
		var partner string
		switch other := overlap.Claims[1-i]; {
		case mine(other):
			partner = "itself"
		case other.Site().Target == q:
			partner = "the rest of " + q.Class.Name
		default:
			partner = other.Site().Target.Class.Name
		}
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
	shown, more := cut(partners, maxOverlaps)
	var items []string
	for _, partner := range shown {
		items = append(items, fmt.Sprintf("with %s: %s", partner, strings.Join(elements[partner], ", ")))
	}
	if more > 0 {
		items = append(items, fmt.Sprintf("with %d more", more))
	}
	return markup.Text{markup.Heading("Overlaps and their skip elements"), markup.List(items...)}
}

// cut returns the items that fit, if a count of the rest takes the place of one.
func cut[T any](items []T, limit int) (shown []T, more int) {
	if len(items) <= limit {
		return items, 0
	}
	return items[:limit-1], len(items) - limit + 1
}
