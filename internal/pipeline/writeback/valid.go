package writeback

import (
	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/runtime/model"
)

// checkValid refuses what EMF's validation would find in the changed objects: a broken multiplicity, or an ID that is taken.
// A required link that a deletion clears is a side effect instead, since nothing could be deleted otherwise.
func (p *plan) checkValid() {
	p.at = p.edits.at
	checked := map[container]bool{}
	check := func(id model.ID, f *ecore.Feature) {
		if cell := (container{id, f}); !checked[cell] && !p.draft.IsDeleted(id) && f.IsSaved() && !p.isRefused() && p.fileOf(id) != nil {
			checked[cell] = true
			p.checkFeature(id, f)
		}
	}
	for _, c := range p.draft.Changes() {
		switch {
		case c.Kind == model.CreateObject:
			for _, f := range c.Class.AllFeatures() {
				check(c.Object, f)
			}
		case c.Kind == model.RemoveLink && p.draft.IsDeleted(c.Target):
			if c.Feature.IsSaved() && !p.draft.IsDeleted(c.Object) && p.draft.Count(c.Object, c.Feature) < c.Feature.Lower && !checked[container{c.Object, c.Feature}] {
				checked[container{c.Object, c.Feature}] = true
				p.effect(c.Object, "%s is left without the %s that it requires", p.describe(c.Object), c.Feature.Name)
			}
		case c.Feature != nil:
			check(c.Object, c.Feature)
		}
	}
}

func countOf(f *ecore.Feature, v value.Value) int {
	if f.Many() {
		return v.Len()
	} else if v.IsNull() {
		return 0
	}
	return 1
}

func (p *plan) checkFeature(id model.ID, f *ecore.Feature) {
	var count int
	before := f.Lower
	if f.IsReference() {
		count = p.draft.Count(id, f)
	} else {
		count = countOf(f, p.draft.Get(id, f))
	}
	if !p.draft.IsNew(id) {
		before = countOf(f, p.base.Get(id, f))
	}
	switch {
	case count < min(f.Lower, before) && p.draft.IsNew(id) && !f.IsDerived() && len(p.draft.Class(id).Parts(f)) == 0:
		p.refuse("%s requires a value for %s; give it one, for which the query must have that feature", p.describe(id), f.Name)
	case count < min(f.Lower, before) && !p.draft.IsNew(id):
		p.refuse("%s of %s needs %s values, and would have %d", f.Name, p.describe(id), f.Bounds(), count)
	case f.Upper > 1 && count > max(f.Upper, before):
		p.refuse("%s of %s takes %s values, and would have %d", f.Name, p.describe(id), f.Bounds(), count)
	case f.Many() && f.Unique && !f.IsReference() && value.Set(entriesOf(f, p.draft.Get(id, f))).Len() < count:
		p.refuse("%s holds each value at most once", f)
	case f == p.draft.Class(id).IDFeature() && p.idText(id, f) != "" && p.idsIn(p.fileOf(id)).taken[p.idText(id, f)] > 1:
		p.refuse("%s would have the ID %q, as another object of its file has", p.describe(id), p.idText(id, f))
	}
}
