package insight

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"neojoin/analysis/operator"
	"neojoin/analysis/viewdef"
	"neojoin/internal/source"
	"neojoin/lsp/internal/markup"
	"neojoin/runtime/render"
)

// How much of a view a hover shows.
const (
	maxRows    = 5
	maxColumns = 7
	maxClasses = 16
)

// describeView counts the rules and objects of each class.
func (f Facts) describeView() markup.Text {
	viewType := f.Result.Definition.ViewType
	text := markup.Text{markup.Heading("View " + viewType.Name)}
	queries := slices.DeleteFunc(slices.Clone(f.Result.Definition.Queries), func(q *viewdef.Query) bool {
		return q.Class.Abstract || q.Class.Name == "" || q.Kind == viewdef.ImplicitRoot
	})
	if len(queries) == 0 {
		return append(text, markup.Paragraph("It has no queries yet."))
	}
	shown, more := cut(queries, maxClasses)
	rows, anyStale := [][]string{{"class", "objects", "rules"}}, false
	for _, q := range shown {
		name, objects := q.Class.Name, "?"
		if q.Kind == viewdef.Implicit {
			name += " (implicit)"
		}
		if view, in, stale := f.objectsOf(q); view != nil {
			objects, anyStale = strconv.Itoa(len(view.Objects(in))), anyStale || stale
		}
		rows = append(rows, []string{name, objects, strconv.Itoa(len(f.Grammar().RulesOf(q)))})
	}
	if more > 0 {
		rows = append(rows, []string{fmt.Sprintf("… and %d more", more), "", ""})
	}
	if text = append(text, markup.Table(rows)); anyStale {
		text = append(text, markup.Paragraph("The objects are those of the last good view."))
	}
	return append(text, f.whyNoView()...)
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
	if len(table.Rows) > 0 && len(table.Columns) > 0 {
		text = append(text, markup.Table(cellsOf(table)))
	}
	return append(text, f.whyNoView()...)
}

func cellsOf(table render.Table) [][]string {
	rows := [][]string{firstCells(table.Columns)}
	for _, object := range table.Rows {
		var row []string
		for _, value := range object.Values {
			row = append(row, value.Text)
		}
		rows = append(rows, firstCells(row))
	}
	return rows
}

func firstCells(row []string) []string {
	if shown, more := cut(row, maxColumns); more > 0 {
		return append(slices.Clip(shown), "…")
	}
	return row
}

func (f Facts) describeSamples(q *viewdef.Query, feature *viewdef.Feature) markup.Text {
	view, in, stale := f.objectsOf(q)
	if view == nil || in.Class.Feature(feature.Target.Name) == nil {
		return f.whyNoView()
	}
	samples, more := render.Samples(view, in, in.Class.Feature(feature.Target.Name), maxRows)
	if len(samples) == 0 {
		return markup.Text{markup.Paragraph("There is no " + q.Class.Name + staleNote(stale) + " to take a sample from.")}
	}
	if more {
		samples = append(samples, "…")
	}
	text := markup.Text{markup.Heading("Sample values" + staleNote(stale)), markup.Code("text", strings.Join(samples, "\n"))}
	return append(text, f.whyNoView()...)
}

func staleNote(stale bool) string {
	if stale {
		return " in the last good view"
	}
	return ""
}

// whyNoView is empty if this version has a view.
func (f Facts) whyNoView() markup.Text {
	if f.Pending {
		return markup.Text{markup.Paragraph("The view is still being computed.")}
	}
	if f.Run != nil && source.HasErrors(f.Run.Diagnostics) {
		return markup.Text{markup.Paragraph("There is no view: " + FirstError(f.Run.Diagnostics))}
	}
	return nil
}
