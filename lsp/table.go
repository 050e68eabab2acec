package lsp

import (
	"context"
	"fmt"
	"strings"
	"time"

	"go.lsp.dev/protocol"

	"neojoin/analysis/viewdef"
	"neojoin/internal/base/escape"
	"neojoin/internal/pipeline/workspace"
	"neojoin/lsp/internal/outline"
	"neojoin/runtime/render"
)

// explainPatience bounds how long a preview waits for the counts of its empty queries.
const explainPatience = 500 * time.Millisecond

type table struct {
	Class        string       `json:"class"`
	Columns      []string     `json:"columns"`
	Features     []column     `json:"features"`
	Rows         []viewObject `json:"rows"`
	Total        int          `json:"total"`
	Cut          int          `json:"cut"`
	NotCreatable string       `json:"notCreatable,omitempty"`
	NotDeletable string       `json:"notDeletable,omitempty"`
	Steps        []step       `json:"steps,omitempty"`
}

type column struct {
	Name        string   `json:"name"`
	Type        string   `json:"type"`
	Many        bool     `json:"many"`
	Target      string   `json:"target,omitempty"`
	Literals    []string `json:"literals,omitempty"`
	NotWritable string   `json:"notWritable,omitempty"`
}

type step struct {
	Clause string         `json:"clause"`
	Range  protocol.Range `json:"range"`
	Had    int            `json:"had"`
	Left   int            `json:"left"`
	Text   string         `json:"text"`
}

func (m *mapper) table(run *workspace.Evaluation, q *viewdef.Query, t render.Table) table {
	g := run.Analysis.Grammar()
	converted := table{
		Class: t.Class, Columns: t.Columns, Rows: m.viewObjects(t.Rows), Total: t.Total, Cut: t.Cut(),
		NotCreatable: g.WhyNotCreatable(q), NotDeletable: g.WhyNotDeletable(q),
	}
	for _, f := range q.Class.AllFeatures() {
		c := column{Name: f.Name, Type: outline.TypeAndFlags(f), Many: f.Many(), Literals: literalsOf(f.Type), NotWritable: g.WhyNotWritable(q, f)}
		if f.IsReference() && f.Class().Package == q.Class.Package {
			c.Target = f.Class().Name
		}
		converted.Features = append(converted.Features, c)
	}
	return converted
}

// steps tells where the rows of a query get lost.
func (s *server) steps(ctx context.Context, run *workspace.Evaluation, q *viewdef.Query) (steps []step) {
	m := s.mapper(run.Analysis.File)
	for i, counted := range run.Steps(ctx, q) {
		clause := escape.Terminal(strings.Join(strings.Fields(m.file.Slice(counted.Span)), " "))
		var text string
		switch {
		case counted.Had < 0 || counted.Left < 0:
			text = "not counted, since that would take long"
		case i == 0 && counted.Had > counted.Left:
			text = fmt.Sprintf(`takes %d, and leaves out %d of subclasses; "extends" takes those too`, counted.Left, counted.Had-counted.Left)
		case i == 0:
			text = fmt.Sprintf("takes %d", counted.Left)
		case counted.Partners >= 0:
			text = fmt.Sprintf("had %d × %d, left %d", counted.Had, counted.Partners, counted.Left)
		default:
			text = fmt.Sprintf("had %d, left %d", counted.Had, counted.Left)
		}
		steps = append(steps, step{clause, m.rangeOf(counted.Span), counted.Had, counted.Left, text})
	}
	return steps
}

func explainEmpty(t table) string {
	text := "\n" + t.Class + " has no objects:\n"
	for _, s := range t.Steps {
		text += "  " + s.Clause + "  —  " + s.Text + "\n"
	}
	if t.Steps[len(t.Steps)-1].Left > 0 {
		text += `  Its "limit" or "if referenced" drops the rest.` + "\n"
	}
	return text
}
