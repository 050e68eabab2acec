package engine

import (
	"cmp"
	"slices"

	"neojoin/analysis/library"
	"neojoin/analysis/operator"
	"neojoin/analysis/value"
	"neojoin/compiler"
	"neojoin/runtime/internal/eval"
	"neojoin/runtime/model"
)

// changedValues holds the values of an attribute that differ from the last product.
type changedValues struct {
	contentPlace
	selection *maintainedSelection
	convert   converter
	byObject  map[int32]value.Value
}

func (s *maintainedSelection) newChangedValues(place contentPlace) changedValues {
	return changedValues{contentPlace: place, selection: s, convert: newConverter(place.Target, s.family.run.Limits.MaxValueSize)}
}

// set takes the result of an evaluation.
func (c *changedValues) set(object int32, v value.Value, err error) error {
	if err == nil {
		v, err = c.convert(v)
	}
	s := c.selection
	if err = cmp.Or(err, s.family.spend(v.Size()), s.family.try()); err != nil {
		return err
	}
	if place := s.objects.places[object]; place >= 0 && isSameValue(v, c.in(s.product).column.At(int(place))) {
		delete(c.byObject, object)
		return nil
	}
	if c.byObject == nil {
		c.byObject = map[int32]value.Value{}
	}
	c.byObject[object] = v
	return nil
}

// isSameValue may miss that two values are the same, but takes none for it that are only equal.
func isSameValue(a, b value.Value) bool {
	return a.Identity() == b.Identity() || a.Kind() == value.KindString && value.Equal(a, b)
}

func (c *changedValues) layOut(p *product, objects []int32, _ *model.Model) {
	content, places := c.in(p), c.selection.objects.places
	switch {
	case objects != nil:
		column, isChanged := model.NewColumn(c.Target), newBitset(len(places))
		for object := range c.byObject {
			isChanged.set(object)
		}
		for _, object := range objects {
			if isChanged.has(object) {
				column.Append(c.byObject[object])
			} else {
				column.Append(content.column.At(int(places[object])))
			}
		}
		content.column = column
	case len(c.byObject) > 0:
		byPlace := make(map[int]value.Value, len(c.byObject))
		for object, v := range c.byObject {
			if places[object] >= 0 {
				byPlace[int(places[object])] = v
			}
		}
		content.column = content.column.With(byPlace)
	}
	c.byObject = nil
}

// A maintainedAttribute is one that an assignment sets. It is traced only once a change concerns one of its remote reads.
type maintainedAttribute struct {
	changedValues
	program eval.Program
	reads   *readSet // a unit is an object
}

func (s *maintainedSelection) newAttribute(place contentPlace) *maintainedAttribute {
	return &maintainedAttribute{s.newChangedValues(place), s.state.assignments[place.Feature].program, s.family.readsOf(s.Nodes, place.Value)}
}

func (a *maintainedAttribute) concerns(c *changeSet) bool {
	return a.reads.concerns(a.selection.family.draft, c)
}

func (a *maintainedAttribute) update(c *changeSet) error {
	f, objects := a.selection.family, &a.selection.objects
	stale := append(objects.staleUnits(a.reads, c), objects.renewed...)
	if a.reads.readers == nil && len(a.reads.remote) > 0 && a.reads.concernsRemotely(f.draft, c) {
		if err := f.mayBuild(nil); err != nil {
			return err
		}
		a.reads.startTrace()
		stale = objects.kept()
	}
	for _, object := range distinct(stale) {
		if !objects.status[object].kept {
			continue
		}
		objects.bind(object)
		f.evaluateFor(a.reads, object)
		v, err := a.program.Eval(f.frame)
		if err := a.set(object, v, err); err != nil {
			return err
		}
	}
	return nil
}

// A pathFeature is a reference or an aggregate, which the matches of its rules fill.
type pathFeature struct {
	changedValues // of an aggregate
	trees         []*matchTree
	built         bool
	owned         *operator.Selection // whose rows the ends of the paths are; or nil

	fold    *library.Fold
	running map[int32]*library.Running // for the objects with many matches; the others are folded again
	stale   []int32
}

func (s *maintainedSelection) newPathFeature(place contentPlace, rules []*compiler.Rule) *pathFeature {
	p := &pathFeature{changedValues: changedValues{contentPlace: place, selection: s}}
	for _, r := range rules {
		if r.Link != nil {
			p.owned = r.Link.Owned
		} else {
			p.changedValues, p.fold, p.running = s.newChangedValues(place), &s.state.folds[r.Fold].Fold, map[int32]*library.Running{}
		}
		p.trees = append(p.trees, newMatchTree(p, r))
	}
	return p
}

func (p *pathFeature) concerns(c *changeSet) bool {
	return slices.ContainsFunc(p.trees, func(t *matchTree) bool { return t.concerns(c) })
}

func (p *pathFeature) update(c *changeSet) error {
	s := p.selection
	if len(s.objects.reassigned)+len(s.objects.renewed) == 0 && !s.objects.reshaped && !p.concerns(c) {
		return nil
	}
	p.stale = slices.Clone(s.objects.renewed)
	update := func(t *matchTree) error { return t.update(c) }
	if !p.built {
		if update, p.stale = (*matchTree).build, s.objects.kept(); p.owned != nil {
			s.family.part(p.owned).open()
			s.family.part(p.owned).rows.revokeAll()
		}
	}
	for _, t := range p.trees {
		if err := update(t); err != nil {
			return err
		}
	}
	if p.built = true; p.fold == nil {
		return nil
	}
	for _, object := range distinct(p.stale) {
		if !s.objects.status[object].kept {
			continue
		}
		v, err := p.aggregate(object)
		if err := p.set(object, v, err); err != nil {
			return err
		}
	}
	return nil
}

// apply takes in or retracts the value or the end of one match.
func (p *pathFeature) apply(object int32, v value.Value, sign int) {
	if p.owned != nil {
		p.selection.family.part(p.owned).rows.hold([]ID{v.Object()}, int32(sign))
	}
	if p.fold == nil || !p.built {
		return
	}
	if len(p.stale) == 0 || p.stale[len(p.stale)-1] != object {
		p.stale = append(p.stale, object)
	}
	if r := p.running[object]; r != nil && !r.Change(v, sign) {
		delete(p.running, object)
	}
}

func (p *pathFeature) aggregate(object int32) (value.Value, error) {
	if r := p.running[object]; r != nil {
		return r.Result()
	}
	var values []value.Value
	var state library.FoldState
	visited := 0
	for _, t := range p.trees {
		visited += t.eachMatch(object, func(v value.Value) {
			p.fold.Add(&state, v)
			values = append(grow(values, 1), v)
		})
	}
	if visited >= p.selection.family.run.longList() {
		if r := p.fold.NewRunning(values); r != nil {
			p.running[object] = r
		}
	}
	return p.fold.Result(&state)
}

func (p *pathFeature) layOut(to *product, objects []int32, snapshot *model.Model) {
	s, retaken := p.selection, false
	for _, t := range p.trees {
		if s.retaken[t.rule] {
			to.taken[slices.Index(s.Claims, t.rule.Claim)], retaken = t.marks(snapshot), true
		}
	}
	if p.fold != nil {
		p.changedValues.layOut(to, objects, snapshot)
		return
	}
	if objects == nil && !retaken {
		return
	} else if objects == nil {
		objects = s.objects.kept()
	}
	links := content{offsets: make([]int32, 1, len(objects)+1), ends: make([]ID, 0, len(p.in(to).ends)+1)}
	add := func(end value.Value) { links.ends = append(links.ends, end.Object()) }
	for _, object := range objects {
		for _, t := range p.trees {
			t.eachMatch(object, add)
		}
		links.offsets = append(links.offsets, int32(len(links.ends)))
	}
	*p.in(to), to.shape = links, &shape{}
}
