package lsp

import (
	"context"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"neojoin/internal/workspace"
	"neojoin/runtime/render"
)

type previewResult struct {
	result
	Total   int           `json:"total"`
	Cut     int           `json:"cut"`
	Tree    []viewObject  `json:"tree"`
	Tables  []table       `json:"tables"`
	Lines   []previewLine `json:"lines"`
	Changes *changes      `json:"changes,omitzero"`
}

type viewObject struct {
	Class    string         `json:"class"`
	Name     string         `json:"name"`
	Feature  string         `json:"feature,omitempty"`
	Values   []viewValue    `json:"values"`
	Change   render.Change  `json:"change,omitempty"`
	Sources  []sourceObject `json:"sources"`
	Children []viewObject   `json:"children,omitempty"`
}

type viewValue struct {
	Feature string `json:"feature"`
	Text    string `json:"text"`
	Changed bool   `json:"changed,omitzero"`
}

type sourceObject struct {
	URI   uri.URI        `json:"uri"`
	Range protocol.Range `json:"range"`
	Label string         `json:"label"`
}

type table struct {
	Class   string       `json:"class"`
	Columns []string     `json:"columns"`
	Rows    []viewObject `json:"rows"`
	Total   int          `json:"total"`
	Cut     int          `json:"cut"`
}

type previewLine struct {
	Line    int            `json:"line"`
	Change  render.Change  `json:"change,omitempty"`
	Sources []sourceObject `json:"sources"`
}

type changes struct {
	Added          int             `json:"added"`
	Removed        int             `json:"removed"`
	Changed        int             `json:"changed"`
	RemovedObjects []removedObject `json:"removedObjects"`
}

type removedObject struct {
	Class string `json:"class"`
	Name  string `json:"name"`
}

// preview needs the display's turn.
func (d *display) preview(ctx context.Context, j job) (answer, error) {
	run, err := j.hold.Evaluate(ctx)
	if err != nil {
		run = &workspace.Evaluation{}
	}
	reason, err := j.staleness(run.Analysis, run.Diagnostics, err)
	switch {
	case err != nil:
		return nil, err
	case reason == "":
		if err := d.advance(ctx, run); err != nil {
			return nil, err
		}
	case d.previewed == nil:
		_, d.previewed = d.server.session.LastGood(j.file)
	}

	if d.previewed != nil {
		if part, ok := j.part(d.previewed.Analysis); ok {
			return d.server.mapper(nil).preview(j.begin(reason, true), render.NewPreview(d.previewed.View, part, d.diff), d.diff), nil
		}
	}
	return &previewResult{result: j.begin(reason, false)}, nil
}

// advance makes run the previewed one. If its view is as before, the changes that led to it stay.
func (d *display) advance(ctx context.Context, run *workspace.Evaluation) error {
	if d.previewed != nil && d.previewed.View != run.View {
		diff, err := render.Compare(ctx, d.previewed.View, run.View)
		if err != nil {
			return err
		}
		if !diff.Empty() {
			d.diff = diff
		}
	}
	d.previewed = run
	return nil
}

func (m *mapper) preview(start result, p *render.Preview, diff *render.Diff) *previewResult {
	r := &previewResult{result: start, Total: p.Total, Cut: p.Cut, Tree: m.viewObjects(p.Tree)}
	r.Text += p.Text
	for _, t := range p.Tables {
		r.Tables = append(r.Tables, table{t.Class, t.Columns, m.viewObjects(t.Rows), t.Total, t.Cut()})
	}
	notice := strings.Count(start.Text, "\n")
	for _, line := range p.Lines {
		r.Lines = append(r.Lines, previewLine{notice + line.Line, line.Change, m.sourceObjects(line.Sources)})
	}
	if diff != nil {
		r.Changes = &changes{Added: diff.Added, Removed: diff.Removed, Changed: diff.Changed}
		for _, object := range diff.RemovedObjects {
			r.Changes.RemovedObjects = append(r.Changes.RemovedObjects, removedObject{object.Class, object.Name})
		}
	}
	return r
}

func (m *mapper) viewObjects(objects []render.Object) (converted []viewObject) {
	for _, o := range objects {
		var values []viewValue
		for _, value := range o.Values {
			values = append(values, viewValue(value))
		}
		converted = append(converted, viewObject{o.Class, o.Name, o.Feature, values, o.Change, m.sourceObjects(o.Sources), m.viewObjects(o.Children)})
	}
	return converted
}

func (m *mapper) sourceObjects(sources []render.Source) (converted []sourceObject) {
	for _, s := range sources {
		at := m.location(s.Location)
		converted = append(converted, sourceObject{at.URI, at.Range, s.Label})
	}
	return converted
}
