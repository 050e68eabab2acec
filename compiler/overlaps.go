package compiler

import (
	"bufio"
	"fmt"
	"io"
	"slices"
	"strings"
	"text/tabwriter"

	"neojoin/analysis/operator"
	"neojoin/analysis/viewdef"
	"neojoin/compiler/internal/diagram"
	"neojoin/internal/base/escape"
)

// WriteOverlaps lists the overlaps that involve q, or all if q is nil, as JSON or else as text.
// observed, unless nil, adds how many elements of the models are shared.
func (g *Grammar) WriteOverlaps(w io.Writer, format Format, observed *operator.Observed, q *viewdef.Query) error {
	overlaps := g.Plan.Overlaps()
	if q != nil {
		overlaps = slices.DeleteFunc(slices.Clone(overlaps), func(o operator.Overlap) bool { return !o.Involves(q) })
	}
	var marks operator.Marks
	if observed != nil {
		marks = observed.Marks
	}
	if format == JSON {
		return writeOverlapsJSON(w, overlaps, marks)
	}
	out := bufio.NewWriter(w)
	switch {
	case len(overlaps) > 0:
		if err := writeOverlapsTable(out, overlaps, marks); err != nil {
			return err
		}
		fmt.Fprintf(out, "\n%s.\n", operator.Count(len(overlaps), "overlap"))
	case q != nil:
		fmt.Fprintf(out, "%s overlaps with nothing.\n", escape.Terminal(q.Class.Name))
	default:
		fmt.Fprintln(out, "No queries overlap.")
	}
	fmt.Fprintf(out, "The file has %s with skip semantics, and would need %s without.\n",
		operator.Count(len(g.Rules), "rule"), g.Plan.RulesWithoutSkips())
	return out.Flush()
}

func writeOverlapsTable(w io.Writer, overlaps []operator.Overlap, marks operator.Marks) error {
	table := tabwriter.NewWriter(w, 0, 0, 3, ' ', 0)
	row := func(cells ...string) {
		for i, cell := range cells {
			cells[i] = escape.Terminal(cell)
		}
		fmt.Fprintln(table, strings.Join(cells, "\t"))
	}
	header := []string{"Rule", "Overlaps with", "Skip elements"}
	if marks != nil {
		header = append(header, "Shared in the models")
	}
	row(header...)
	for _, o := range overlaps {
		cells := []string{o.Claims[0].Name, o.Claims[1].Name, strings.Join(o.Elements, ", ")}
		if marks != nil {
			cells = append(cells, marks.SharedIn(o).String())
		}
		row(cells...)
	}
	return table.Flush()
}

func writeOverlapsJSON(w io.Writer, overlaps []operator.Overlap, marks operator.Marks) error {
	type shared struct {
		Objects int `json:"objects"`
		Links   int `json:"links"`
	}
	type overlap struct {
		Rules    [2]diagram.String `json:"rules"`
		Queries  [2]diagram.String `json:"queries"`
		Elements []diagram.String  `json:"elements"`
		Shared   *shared           `json:"shared,omitempty"`
	}
	list := make([]overlap, len(overlaps))
	for i, o := range overlaps {
		for side, q := range o.Queries() {
			list[i].Rules[side], list[i].Queries[side] = diagram.String(o.Claims[side].Name), diagram.String(q.Class.Name)
		}
		for _, element := range o.Elements {
			list[i].Elements = append(list[i].Elements, diagram.String(element))
		}
		if marks != nil {
			list[i].Shared = new(shared(marks.SharedIn(o)))
		}
	}
	return diagram.EncodeJSON(w, map[string]any{"overlaps": list})
}
