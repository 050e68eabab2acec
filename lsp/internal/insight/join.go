package insight

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"neojoin/analysis/operator"
	"neojoin/analysis/viewdef"
	"neojoin/internal/pipeline/workspace"
	"neojoin/lsp/internal/markup"
)

// A JoinHint is the cardinality of a join, shown after its clause.
type JoinHint struct {
	Offset  int
	Label   string
	Tooltip markup.Text
}

// JoinHints returns a hint for each join. It has what the metamodels guarantee, and what the models show if that is less.
func JoinHints(f Facts) []JoinHint {
	var hints []JoinHint
	for _, join := range f.Plan.Joins {
		label := join.Guaranteed.String()
		if seen, known := f.cardinality(join); known && seen != join.Guaranteed {
			label += ", observed " + seen.String()
		}
		hints = append(hints, JoinHint{join.Source.Span.End, label, f.describeJoin(join)})
	}
	return hints
}

func (f Facts) cardinality(join *operator.Join) (seen operator.Cardinality, known bool) {
	if observed := f.observed(); observed != nil {
		seen, known = observed.Joins[join]
	}
	return seen, known
}

func (f Facts) joinOf(source *viewdef.Source) *operator.Join {
	for _, join := range f.Plan.Joins {
		if join.Source == source {
			return join
		}
	}
	return nil
}

// describePlan shows how the rows of a join's query are found.
func (f Facts) describePlan(join *operator.Join) markup.Text {
	if join == nil {
		return nil
	}
	run := cmp.Or(f.Run, &workspace.Evaluation{Analysis: f.Analysis})
	return markup.Text{markup.Paragraph("Plan:"), markup.Code("text", strings.TrimSpace(run.Explain(context.Background(), join.Selection.Query)))}
}

// describeJoin takes nil for a join that errors have kept out of the plan.
func (f Facts) describeJoin(join *operator.Join) markup.Text {
	if join == nil {
		return markup.Text{markup.Paragraph("The join has no cardinality until the errors of its query are mended.")}
	}
	leftNodes, rightNodes := join.Sides()
	left, right := namesOf(leftNodes), namesOf(rightNodes)
	guaranteed := "Guaranteed by the metamodels: " + explain(join.Guaranteed, left, right, "can have")
	observed := "Observed in the models: nothing, since the join has not run."
	if seen, known := f.cardinality(join); known {
		observed = "Observed in the models: " + explain(seen, left, right, "has")
	} else if f.Pending {
		observed = "Observed in the models: still being computed."
	}
	sign := " ⋈ "
	if join.Source.Left {
		sign = " left⋈ "
	}
	text := markup.Text{markup.Heading("Join " + left + sign + right), markup.List(guaranteed, observed)}
	if join.Source.Left {
		text = append(text, markup.Paragraph(fmt.Sprintf("A row without a partner stays, with null for %s.", right)))
	}
	if join.Source.Unique {
		text = append(text, markup.Paragraph("The join is unique, so there is no view unless it is 1:1."))
	}
	return text
}

func namesOf(nodes []*operator.Node) string {
	if len(nodes) == 1 {
		return nodes[0].Name()
	}
	var names []string
	for _, node := range nodes {
		names = append(names, node.Name())
	}
	return "(" + strings.Join(names, ", ") + ")"
}

func explain(c operator.Cardinality, left, right, has string) string {
	switch {
	case c.LeftRepeats && c.RightRepeats:
		return fmt.Sprintf("%s, each side %s several partners.", c, has)
	case c.LeftRepeats:
		return fmt.Sprintf("%s, only %s %s several partners.", c, left, has)
	case c.RightRepeats:
		return fmt.Sprintf("%s, only %s %s several partners.", c, right, has)
	}
	return fmt.Sprintf("%s, neither side %s several partners.", c, has)
}
