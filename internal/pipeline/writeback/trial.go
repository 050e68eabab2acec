package writeback

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/operator"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/internal/objects/identity"
	"neojoin/internal/source"
	"neojoin/runtime"
	"neojoin/runtime/model"
	"neojoin/runtime/xmi"
)

// A trial compares the view of the patched files with what the edits have asked for.
type trial struct {
	*plan
	*identity.Difference
	later   *runtime.View
	sources []model.ID            // in the later models, by the ID in the draft
	made    map[viewCell]model.ID // the later objects for the new rows and their target patterns, under no feature
}

func (p *plan) try(patches []*xmi.Patch) error {
	read, later := p.base, p.View
	p.at = p.edits.at
	if len(patches) > 0 {
		var diagnostics []source.Diagnostic
		var err error
		if read, later, diagnostics, err = p.Try(p.ctx, patches); err != nil {
			return err
		} else if later == nil {
			cause := diagnostics[slices.IndexFunc(diagnostics, func(d source.Diagnostic) bool { return d.Severity == source.Error })]
			p.refuse("the view would fail after these edits: %s", cause.Message)
			p.refusal.Related = []source.Related{{Location: cause.Location, Message: "it would fail here"}}
			return nil
		}
	}
	t := &trial{plan: p, later: later, made: map[viewCell]model.ID{}}
	var err error
	if t.sources, err = p.reread(read); err != nil {
		p.refuse("these edits cannot be written in the form that the files have: %v", err)
		return nil
	}
	if t.Difference, err = identity.Compare(p.ctx, identity.Of(p.View), identity.Of(later), t.sources[:p.base.Len()]); err != nil {
		return err
	}
	t.findCreated()
	for _, want := range p.expected {
		t.check(want)
	}
	t.noteOthers()
	return nil
}

func (t *trial) findCreated() {
	added := map[*viewdef.Query]map[string]int{} // the rows of new objects, by their sources
	for i, created := range t.created {
		q := created.query
		if added[q] == nil {
			added[q] = map[string]int{}
			for row := range t.Classes[q.Class.Name].Added.All() {
				added[q][fmt.Sprint(t.later.Sources(t.later.Objects(q)[row]))] = row
			}
		}
		sources := slices.Clone(created.sources)
		for i, id := range sources {
			if id != value.NoID {
				sources[i] = t.sources[id]
			}
		}
		row, found := added[q][fmt.Sprint(sources)]
		if !found && slices.Contains(sources, value.NoID) { // the new row of a left join may find a partner
			row, found = t.findRow(q, sources)
		}
		object := model.ID(t.View.Model.Len() + i)
		if !found && !t.named[object] {
			t.add(refusef(created.at, CodeNotWritable, "the new %s would not be in the view: %s", q.Class.Name, t.whyLeftOut(q)))
		}
		for _, target := range t.targetsOf(q) {
			if found {
				t.made[viewCell{object: object, query: target}] = t.later.Objects(target)[row]
			}
		}
	}
}

// targetsOf returns the queries of the objects that a new row has. An owned row has no correspondence but that of its owner's link.
func (t *trial) targetsOf(q *viewdef.Query) (targets []*viewdef.Query) {
	if s := t.Grammar.Plan.Selection(q); s.Owner != nil {
		return s.Targets
	}
	for _, corr := range t.Grammar.Backward(q).Corrs {
		targets = append(targets, corr.Targets...)
	}
	return targets
}

func (t *trial) findRow(q *viewdef.Query, sources []model.ID) (int, bool) {
	for row := range t.Classes[q.Class.Name].Added.All() {
		if slices.EqualFunc(sources, t.later.Sources(t.later.Objects(q)[row]), func(want, got model.ID) bool { return want == got || want == value.NoID }) {
			return row, true
		}
	}
	return 0, false
}

func (t *trial) whyLeftOut(q *viewdef.Query) string {
	rule := t.Grammar.Backward(q)
	var needs []string
	for _, condition := range rule.Conditions {
		needs = append(needs, expr.Format(condition, nil))
	}
	for _, c := range rule.Constants {
		needs = append(needs, c.Attribute.Name+" == "+expr.Format(c.Value, nil))
	}
	for _, pair := range rule.Equalities {
		needs = append(needs, pair[0].Attribute.String()+" == "+pair[1].Attribute.String())
	}
	if q.Limit != nil {
		needs = append(needs, "a place within the limit")
	}
	if q.Owned || q.IfReferenced {
		needs = append(needs, "an object of the view that refers to it")
	}
	return "it needs " + cmp.Or(strings.Join(needs, ", and "), "objects that no other row has")
}

// now returns what an object of the view has become, or NoID.
func (t *trial) now(object model.ID, q *viewdef.Query) model.ID {
	if int(object) < t.View.Model.Len() {
		return t.Partner(object)
	} else if made, ok := t.made[viewCell{object: object, query: cmp.Or(q, t.queryOf(object))}]; ok {
		return made
	}
	return value.NoID
}

// check refuses edits after which a cell holds something else than they have asked for.
func (t *trial) check(want *expectation) {
	object, f := t.now(want.object, want.viewCell.query), want.viewCell.feature
	if object == value.NoID {
		return // a side effect
	}
	inLater := func(values []value.Value) (converted []value.Value) {
		for _, v := range values {
			if v.Kind() != value.KindObject {
				converted = append(converted, v)
			} else if now := t.now(v.Object(), nil); now != value.NoID {
				converted = append(converted, value.Object(now))
			}
		}
		return converted
	}
	count := func(values []value.Value, v value.Value) int {
		return len(slices.DeleteFunc(slices.Clone(values), func(other value.Value) bool { return !value.Equal(other, v) }))
	}
	shown := t.later.Model.Get(object, f)
	got, wanted := entriesOf(f, shown), inLater(want.values)
	if want.exact && !slices.EqualFunc(got, wanted, value.Equal) ||
		!want.exact && slices.ContainsFunc(inLater(want.touched), func(v value.Value) bool { return count(got, v) != count(wanted, v) }) {
		t.add(refusef(want.at, CodeNotWritable, "after the edits, %s of %s would be %s, and not what was written",
			f.Name, t.describeView(want.object), show(shown, func(id model.ID) string { return describeIn(t.later, id) })))
	}
}

// noteOthers lists the objects that come and go without being named, and the values that follow.
func (t *trial) noteOthers() {
	for _, object := range t.Removed {
		if !t.named[object] || slices.Contains(t.edits.kept, object) {
			t.effects = append(t.effects, source.Related{Location: placeOf(t.View, object), Message: describeIn(t.View, object) + " disappears from the view"})
		}
	}
	asked := map[viewCell]bool{}
	for _, object := range t.made {
		asked[viewCell{object: object}] = true
	}
	for _, want := range t.expected {
		asked[viewCell{object: t.now(want.object, want.viewCell.query), feature: want.viewCell.feature}] = true
	}
	total := 0
	for _, q := range t.later.Definition.Queries {
		marks, objects := t.Classes[q.Class.Name], t.later.Objects(q)
		for row := range marks.Added.All() {
			if !asked[viewCell{object: objects[row]}] {
				t.effects = append(t.effects, source.Related{Location: placeOf(t.later, objects[row]), Message: describeIn(t.later, objects[row]) + " appears in the view"})
			}
		}
		for _, f := range q.Class.AllFeatures() {
			for row := range marks.Features[f.Name].All() {
				if asked[viewCell{object: objects[row], feature: f}] {
					continue
				} else if total++; total <= maxListed {
					t.follows = append(t.follows, t.tellValue(objects[row], f))
				}
			}
		}
	}
	t.follows = withRest(t.follows, total)
}

func (t *trial) tellValue(object model.ID, f *ecore.Feature) source.Related {
	v := t.later.Model.Get(object, f)
	now := operator.Count(v.Len(), "value")
	if v.Len() <= 10 {
		now = show(v, func(id model.ID) string { return describeIn(t.later, id) })
	}
	return source.Related{Location: placeOf(t.later, object), Message: fmt.Sprintf("%s of %s becomes %s", f.Name, describeIn(t.later, object), now)}
}

func placeOf(view *runtime.View, object model.ID) source.Location {
	if sources := view.Sources(object); len(sources) > 0 {
		return view.Model.Location(sources[0])
	}
	return source.Location{}
}
