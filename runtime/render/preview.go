package render

import (
	"fmt"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/internal/base/escape"
	"neojoin/internal/objects/columns"
	"neojoin/internal/objects/identity"
	"neojoin/runtime"
)

// How much of a view a preview holds.
const (
	maxTreeObjects = 2000
	maxTableRows   = 500
	maxSources     = 20 // of one object: a group may have any number
	maxLinks       = 20 // of one value
	maxInput       = 10_000

	// maxSampled is how many objects are searched for sample values.
	maxSampled = 10_000
)

// NewPreview returns the first part of a view, or of the objects of q unless that is nil.
// A diff, which may be nil, must have been made for this view or for one that does not differ from it.
func NewPreview(view *runtime.View, q *viewdef.Query, diff *Diff) *Preview {
	return NewLongPreview(view, q, diff, 0)
}

// NewLongPreview is [NewPreview] with room for some number of objects in its tree, if that is more.
func NewLongPreview(view *runtime.View, q *viewdef.Query, diff *Diff, objects int) *Preview {
	return newScene(view).previewer(diff).preview(q, max(objects, maxTreeObjects))
}

// FirstRows returns a table of the first n objects of a query.
func FirstRows(view *runtime.View, q *viewdef.Query, n int) Table {
	return newScene(view).previewer(nil).table(q, n)
}

// Samples returns up to n different values that the first objects of a query
// have for a feature, and whether there may be others. Strings are in quotes.
func Samples(view *runtime.View, q *viewdef.Query, f *ecore.Feature, n int) (samples []string, more bool) {
	return newScene(view).samples(q, f, n)
}

func (s *scene) samples(q *viewdef.Query, f *ecore.Feature, n int) (samples []string, more bool) {
	speller, slot := s.speller(drawingWidth), s.readers.Named(q.Class, f.Name)
	if slot == nil {
		return nil, false
	}
	objects := s.objects(q)
	for _, object := range objects[:min(len(objects), maxSampled)] {
		sample := string(speller.appendValue(nil, *slot, slot.Get(object)))
		if slices.Contains(samples, sample) {
			continue
		}
		if len(samples) == n {
			return samples, true
		}
		samples = append(samples, sample)
	}
	return samples, len(objects) > maxSampled
}

type previewer struct {
	*speller
	diff *Diff
	keys *identity.Keys
}

func (s *scene) previewer(diff *Diff) previewer {
	return previewer{s.speller(previewWidth), diff, identity.NewKeys(s.view())}
}

func (p previewer) preview(q *viewdef.Query, budget int) *Preview {
	preview := &Preview{Total: p.Size()}
	top := branch{objects: []id{p.root}, budget: &budget}
	if q != nil {
		top.objects = p.objects(q)
		preview.Total = len(top.objects)
	}
	nodes := slices.Collect(p.walk(top))
	objects := make([]Object, len(nodes))
	preview.Cut = preview.Total
	for i, n := range nodes {
		if n.object == value.NoID {
			continue
		}
		objects[i] = p.treeObject(n)
		if q == nil || n.depth == 0 {
			preview.Cut--
		}
	}
	preview.Tree, _ = nest(nodes, objects, 0, 0)
	p.fillText(preview, nodes, objects)
	for _, each := range p.definition.Queries {
		if each == q || q == nil && !each.Class.Abstract {
			preview.Tables = append(preview.Tables, p.table(each, maxTableRows))
		}
	}
	return preview
}

// nest returns the objects at a depth from number i on, with their children, and the number after them.
func nest(nodes []node, objects []Object, i, depth int) (siblings []Object, next int) {
	for i < len(nodes) && nodes[i].depth == depth {
		object, shown := objects[i], nodes[i].object != value.NoID
		object.Children, i = nest(nodes, objects, i+1, depth+1)
		if shown {
			siblings = append(siblings, object)
		}
	}
	return siblings, i
}

var gutters = map[Change]string{Unchanged: "  ", Added: "+ ", Changed: "~ "}

func (p previewer) fillText(preview *Preview, nodes []node, objects []Object) {
	var text []byte
	firstLine, marked := 0, !p.diff.Empty()
	if marked {
		text, firstLine = fmt.Appendf(text, "Since the last view: %s\n\n", p.diff), 2
	}
	printer := newTreePrinter(p.speller)
	for i, n := range nodes {
		if marked {
			text = append(text, gutters[objects[i].Change]...)
		}
		text = printer.appendLine(text, n)
		if n.object != value.NoID {
			preview.Lines = append(preview.Lines, Line{firstLine + i, objects[i].Key, objects[i].Class, objects[i].Change, objects[i].Sources})
		}
	}
	if len(nodes) == 0 {
		text = append(text, "No objects\n"...)
	}
	if preview.Cut > 0 {
		text = fmt.Appendf(text, "\n%s of %s objects are not shown.\n", count(preview.Cut), count(preview.Total))
	}
	if marked {
		text = p.diff.appendRemoved(text)
	}
	preview.Text = string(text)
}

func (p previewer) treeObject(n node) Object {
	object, changed := p.object(n.object)
	if n.feature != nil {
		object.Feature = escape.Terminal(n.feature.Name)
	}
	for _, f := range p.readers.Of(p.Class(n.object)) {
		switch v := f.Get(n.object); {
		case !columns.IsSet(v):
		case p.holdsChildren(f.Feature):
			object.Contents = append(object.Contents, Containment{escape.Terminal(f.Name), len(f.Targets(n.object))})
		default:
			object.Values = append(object.Values, p.value(f, v, changed(f.Name)))
		}
	}
	return object
}

func (p previewer) table(q *viewdef.Query, rows int) Table {
	objects, slots := p.objects(q), p.readers.Of(q.Class)
	table := Table{Class: escape.Terminal(q.Class.Name), Total: len(objects)}
	for _, f := range slots {
		table.Columns = append(table.Columns, escape.Terminal(f.Name))
	}
	for _, object := range objects[:min(rows, len(objects))] {
		table.Rows = append(table.Rows, p.tableRow(q, object))
	}
	return table
}

func (p previewer) tableRow(q *viewdef.Query, object id) Object {
	row, changed := p.object(object)
	row.Values = make([]Value, len(p.readers.Of(q.Class)))
	for i, f := range p.readers.Of(q.Class) {
		row.Values[i] = p.value(f, f.Get(object), changed(f.Name))
	}
	return row
}

func (p previewer) value(f columns.Reader, v value.Value, changed bool) Value {
	shown, detail := Value{Feature: escape.Terminal(f.Name), Text: p.cell(f, v), Changed: changed}, Detail{}
	switch targets, isList := v.IDs(); {
	case !columns.IsSet(v):
		return shown
	case f.IsReference():
		if !isList {
			targets = []id{v.Object()}
		}
		for _, target := range targets[:min(len(targets), maxLinks)] {
			if p.Owns(target) {
				detail.Links = append(detail.Links, Link{p.keys.Of(target), p.Class(target).Name, p.cell(f, value.Object(target))})
			}
		}
	case f.Many() && v.Len() > maxInput:
		detail.TooLong = true
	case f.Many():
		detail.Input = string(jsonWriter{scene: p.scene}.appendValue(nil, f, v))
	default:
		if detail.Input = p.bare(f, v); detail.Input == shown.Text {
			return shown
		}
	}
	if len(detail.Input) > maxInput {
		detail = Detail{TooLong: true}
	}
	shown.Detail = &detail
	return shown
}

// object returns what tree and table both show of an object, and tells which of its features changed.
func (p previewer) object(object id) (shown Object, changed func(feature string) bool) {
	marks, row := p.diff.marksOf(p.Class(object)), p.row(object)
	shown = p.brief(object)
	shown.Key, shown.Change = p.keys.Of(object), changeOf(marks, row)
	for _, source := range p.distinctSources(object, maxSources) {
		shown.Sources = append(shown.Sources, Source{escape.Terminal(p.Describe(source)), p.Location(source)})
	}
	return shown, func(feature string) bool { return marks.Features[feature].Has(row) }
}

// brief returns an object with only its class and name.
func (s *speller) brief(object id) Object {
	return Object{Class: escape.Terminal(s.Class(object).Name), Name: s.plain(s.Name(object))}
}

// distinctSources returns the first n different source objects of a view object.
func (s *scene) distinctSources(object id, n int) []id {
	var distinct []id
	seen := map[id]bool{value.NoID: true}
	for _, source := range s.sources(object) {
		if len(distinct) == n {
			break
		}
		if !seen[source] {
			seen[source], distinct = true, append(distinct, source)
		}
	}
	return distinct
}
