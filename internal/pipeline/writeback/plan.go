package writeback

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"sync"

	"neojoin/analysis/ecore"
	"neojoin/analysis/operator"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/internal/source"
	"neojoin/runtime"
	"neojoin/runtime/model"
)

// A plan applies edits to a draft of the models, and notes what the view must then show.
type plan struct {
	Subject
	refusals
	ctx   context.Context
	edits *Edits
	base  *model.Model
	draft *model.Draft
	at    source.Location // of the edit at hand

	created  []createdRow
	expected []*expectation
	byCell   map[viewCell]*expectation
	named    map[model.ID]bool // the objects of the view that may go
	deleted  map[model.ID]bool // those that an edit deletes

	loose    map[model.ID]*looseObject // the source objects without a container
	doomed   []model.ID
	readOnly map[*model.File]string
	shown    func() *shownElements
	ids      *idIndex
	fileIDs  map[*model.File]*fileIDs
	xmiIDs   map[model.ID]string // of new objects

	containers map[*ecore.Class]*containers
	effects    []source.Related
	hidden     tally // of what is deleted or cleared, but not shown
	follows    []source.Related
}

// A createdRow is what an edit has made or reused for a new object of the view.
type createdRow struct {
	*edit
	sources []model.ID
}

// A viewCell is one feature of one object of the view. For a new row, query may be one of its target patterns.
type viewCell struct {
	object  model.ID
	query   *viewdef.Query
	feature *ecore.Feature
}

// An expectation is what a cell must hold after the edits: all the values, or as many of each touched one.
type expectation struct {
	viewCell
	field
	values  []value.Value
	exact   bool
	touched []value.Value
}

func newPlan(ctx context.Context, s Subject, edits *Edits) *plan {
	base := s.View.Model.Base()
	p := &plan{
		Subject: s, refusals: edits.refusals, ctx: ctx, edits: edits, base: base, draft: model.NewDraft(base), byCell: map[viewCell]*expectation{},
		named: map[model.ID]bool{}, deleted: map[model.ID]bool{}, loose: map[model.ID]*looseObject{}, readOnly: map[*model.File]string{}, containers: map[*ecore.Class]*containers{},
	}
	p.fileIDs, p.xmiIDs = map[*model.File]*fileIDs{}, map[model.ID]string{}
	p.shown, p.ids = sync.OnceValue(p.findShown), &idIndex{plan: p, byFeature: map[*ecore.Feature]*idValues{}}
	return p
}

// refuse notes that the edit at hand cannot be made.
func (p *plan) refuse(format string, args ...any) {
	p.add(refusef(p.at, CodeNotWritable, format, args...))
}

func (p *plan) isRefused() bool { return p.refusal != nil && p.refusal.Code != CodeAmbiguous }

func (p *plan) applyAll() {
	for i := range p.edits.list {
		e := &p.edits.list[i]
		switch p.at = e.at; {
		case p.isRefused() || p.ctx.Err() != nil:
			return
		case e.op == opCreate:
			p.create(e)
		case e.op == opDelete:
			p.delete(e)
		case p.deleted[e.object]:
			p.refuse("an earlier edit has deleted %s", p.describeView(e.object))
		default:
			p.change(e)
		}
	}
	for _, finish := range []func(){p.placeLoose, p.deleteDoomed, p.giveIDs, p.checkValid} {
		if !p.isRefused() {
			finish()
		}
	}
}

// sourcesOf returns those of an object of the view, which may be new.
func (p *plan) sourcesOf(object model.ID) []model.ID {
	if i := int(object) - p.View.Model.Len(); i >= 0 {
		return p.created[i].sources
	}
	return p.View.Sources(object)
}

func (p *plan) queryOf(object model.ID) *viewdef.Query {
	if i := int(object) - p.View.Model.Len(); i >= 0 {
		return p.created[i].query
	}
	return p.View.Query(object)
}

// A row is the source objects of an object of the view.
type row struct {
	*operator.Selection
	sources []model.ID
}

func (r row) at(n *operator.Node) model.ID { return r.sources[slices.Index(r.Nodes, n)] }

func (p *plan) rowOf(object model.ID) row {
	return row{p.Grammar.Plan.Selection(p.queryOf(object)), p.sourcesOf(object)}
}

func (p *plan) isWritable(f field) bool {
	reason := p.Grammar.WhyNotWritable(f.query, f.feature)
	if reason != "" {
		p.add(refusef(f.at, CodeNotWritable, "%s cannot be written: %s", f, reason))
	}
	return reason == ""
}

// change applies a set, an add or a remove.
func (p *plan) change(e *edit) {
	f := e.fields[0]
	if !p.isWritable(f) {
		return
	}
	want := p.expect(e.object, f)
	before := want.values
	i := slices.IndexFunc(before, func(v value.Value) bool { return value.Equal(v, f.value) })
	switch {
	case e.op == opSet:
		want.values, want.exact = entriesOf(f.feature, f.value), true
	case e.op == opRemove && i < 0:
		p.refuse("%s of %s does not hold %s", f.feature.Name, p.describeView(e.object), show(f.value, p.describeView))
		return
	case e.op == opRemove:
		want.values = slices.Delete(slices.Clone(before), i, i+1)
	case i >= 0 && f.feature.Unique:
		return
	case !f.feature.Many() && len(before) > 0:
		p.refuse(`%s holds one object, and has one; use "set"`, f)
		return
	default:
		want.values = append(slices.Clip(before), f.value)
	}
	want.touched = append(want.touched, f.value)
	if f.feature.IsReference() {
		p.setReference(e.object, f, before, want.values)
	} else {
		p.setAttribute(p.rowOf(e.object), f, want.values)
	}
}

// expect returns the expectation for a feature, which at first is what the view has.
func (p *plan) expect(object model.ID, f field) *expectation {
	cell := viewCell{object, f.query, f.feature}
	if p.byCell[cell] == nil {
		p.byCell[cell] = &expectation{viewCell: cell}
		if p.expected = append(p.expected, p.byCell[cell]); p.View.Model.Owns(object) {
			p.byCell[cell].values = entriesOf(f.feature, p.View.Model.Get(object, f.feature))
		}
	}
	p.byCell[cell].field = f
	return p.byCell[cell]
}

// entriesOf returns a list's elements. A single attribute has its one value, even null, and a reference has no null.
func entriesOf(f *ecore.Feature, v value.Value) []value.Value {
	if f.Many() {
		return slices.Collect(v.All())
	} else if f.IsReference() && v.IsNull() {
		return nil
	}
	return []value.Value{v}
}

// mayChange reports whether the file of a source object may be written.
func (p *plan) mayChange(id model.ID) bool {
	reason := p.whyReadOnly(id)
	if reason != "" {
		p.refuse("%s lies in %s, which cannot be written: %s", p.describe(id), cmp.Or(p.base.File(id).NsURI, filepath.Base(p.base.File(id).Path)), reason)
	}
	return reason == ""
}

func (p *plan) whyReadOnly(id model.ID) string {
	if p.draft.IsNew(id) {
		return ""
	}
	file := p.base.File(id)
	reason, known := p.readOnly[file]
	if !known {
		if reason = "it is built in"; file.Path != "" {
			reason = p.Files.WhyReadOnly(file.Path)
		}
		p.readOnly[file] = reason
	}
	return reason
}

// describe names a source object.
func (p *plan) describe(id model.ID) string {
	if !p.draft.IsNew(id) {
		return p.base.Describe(id)
	}
	class := p.draft.Class(id)
	if name := class.Feature("name"); name != nil && p.draft.Get(id, name).Kind() == value.KindString {
		return "the new " + class.Name + " " + show(p.draft.Get(id, name), nil)
	}
	return "the new " + class.Name
}

// describeView names an object of the view, by its sources if it has no name.
func (p *plan) describeView(object model.ID) string {
	switch m := p.View.Model; {
	case int(object) >= m.Len():
		return "the new " + p.queryOf(object).Class.Name
	case !m.Owns(object):
		return m.Describe(object)
	}
	return describeIn(p.View, object)
}

func describeIn(view *runtime.View, object model.ID) string {
	if sources := view.Sources(object); view.Model.Name(object) == "" && len(sources) > 0 {
		return view.Model.Class(object).Name + " of " + view.Model.Describe(sources[0])
	}
	return view.Model.Describe(object)
}

// locate returns the place of a source object, or of its nearest container that is not new.
func (p *plan) locate(id model.ID) source.Location {
	for id != value.NoID && p.draft.IsNew(id) {
		id = p.draft.Container(id)
	}
	if id == value.NoID {
		return source.Location{}
	}
	return p.base.Location(id)
}
