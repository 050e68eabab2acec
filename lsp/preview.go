package lsp

import (
	"cmp"
	"context"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"neojoin/analysis/viewdef"
	"neojoin/internal/pipeline/workspace"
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

	Parameters []parameter   `json:"parameters"`
	Choices    []modelChoice `json:"choices"`
}

type viewObject struct {
	Key      string         `json:"key"`
	Class    string         `json:"class"`
	Name     string         `json:"name"`
	Feature  string         `json:"feature,omitempty"`
	Values   []viewValue    `json:"values"`
	Change   render.Change  `json:"change,omitempty"`
	Sources  []sourceObject `json:"sources"`
	Children []viewObject   `json:"children,omitempty"`
	Contents []containment  `json:"contents,omitempty"`
}

type containment struct {
	Feature string `json:"feature"`
	Total   int    `json:"total"`
}

type link struct {
	Key   string `json:"key"`
	Class string `json:"class"`
	Text  string `json:"text"`
}

type viewValue struct {
	Feature string  `json:"feature"`
	Text    string  `json:"text"`
	Changed bool    `json:"changed,omitzero"`
	Input   *string `json:"input,omitzero"`
	TooLong bool    `json:"tooLong,omitzero"`
	Links   []link  `json:"links,omitempty"`
}

type sourceObject struct {
	URI   uri.URI        `json:"uri"`
	Range protocol.Range `json:"range"`
	Label string         `json:"label"`
}

type previewLine struct {
	Line    int            `json:"line"`
	Key     string         `json:"key,omitempty"`
	Class   string         `json:"class,omitempty"`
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

	r := &previewResult{result: j.begin(reason, false)}
	if d.previewed != nil {
		d.listings.show(d.previewed.View, d.diff)
		if part, ok := j.part(d.previewed.Analysis); ok {
			r = d.server.mapper(nil).preview(ctx, j.begin(reason, true), d.previewed, part, d.diff, *cmp.Or(j.Limit, new(0)))
		}
	}
	if run.Analysis != nil {
		r.Parameters = parametersOf(run.Analysis)
		for _, open := range run.OpenChoices() {
			r.Choices = append(r.Choices, choiceOf(j.file, open))
		}
	}
	return r, nil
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

func (m *mapper) preview(ctx context.Context, start result, run *workspace.Evaluation, part *viewdef.Query, diff *render.Diff, limit int) *previewResult {
	p := render.NewLongPreview(run.View, part, diff, limit)
	r := &previewResult{result: start, Total: p.Total, Cut: p.Cut, Tree: m.viewObjects(p.Tree)}
	r.Text += p.Text
	ctx, cancel := context.WithTimeout(ctx, explainPatience)
	defer cancel()
	for _, q := range run.View.Definition.Queries {
		if q == part || part == nil && !q.Class.Abstract {
			t := m.table(run, q, p.Tables[len(r.Tables)])
			if t.Total == 0 {
				t.Steps = m.server.steps(ctx, run, q)
			}
			if r.Tables = append(r.Tables, t); t.Steps != nil {
				r.Text += explainEmpty(t)
			}
		}
	}
	notice := strings.Count(start.Text, "\n")
	for _, line := range p.Lines {
		r.Lines = append(r.Lines, previewLine{notice + line.Line, line.Key, line.Class, line.Change, m.sourceObjects(line.Sources)})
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
		object := viewObject{o.Key, o.Class, o.Name, o.Feature, nil, o.Change, m.sourceObjects(o.Sources), m.viewObjects(o.Children), nil}
		for _, value := range o.Values {
			object.Values = append(object.Values, valueOf(value))
		}
		for _, c := range o.Contents {
			object.Contents = append(object.Contents, containment(c))
		}
		converted = append(converted, object)
	}
	return converted
}

func valueOf(v render.Value) viewValue {
	converted := viewValue{Feature: v.Feature, Text: v.Text, Changed: v.Changed}
	if v.Detail == nil {
		return converted
	}
	for _, l := range v.Detail.Links {
		converted.Links = append(converted.Links, link(l))
	}
	if converted.TooLong = v.Detail.TooLong; converted.Links == nil && !converted.TooLong {
		converted.Input = &v.Detail.Input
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
