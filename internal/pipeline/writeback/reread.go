package writeback

import (
	"fmt"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/objects/columns"
	"neojoin/runtime/model"
)

// A rereading holds the model that the patched files give to the draft. It catches whatever the writer has got wrong.
type rereading struct {
	*plan
	read     *model.Model
	partners []model.ID // by the ID in the draft
	features map[*ecore.Class][]comparedFeature
}

type comparedFeature struct {
	*ecore.Feature
	planned   func(model.ID) value.Value
	read      columns.Reader
	flawed    bool // some object has a flaw in it
	hasWholes bool // reading adds the values of other features
}

// reread returns the object of a model for each of the draft, or what differs.
func (p *plan) reread(read *model.Model) ([]model.ID, error) {
	r := &rereading{p, read, slices.Repeat([]model.ID{value.NoID}, p.draft.Len()), map[*ecore.Class][]comparedFeature{}}
	if touched, ok := p.touchedByValues(read); ok {
		for id := range r.partners {
			r.partners[id] = model.ID(id)
		}
		for _, id := range touched {
			if err := r.compare(id, id); err != nil {
				return nil, err
			}
		}
		return r.partners, nil
	}
	var pending []model.ID
	for _, file := range p.base.Files() {
		// A file that is only referred to goes with the last link to it.
		if i := slices.IndexFunc(read.Files(), func(f *model.File) bool { return f.Path == file.Path && f.NsURI == file.NsURI }); i >= 0 {
			if pending = append(pending, file.Roots...); !r.pairAll(file.Roots, read.Files()[i].Roots) {
				return nil, fmt.Errorf("%s would have other roots", file.Path)
			}
		}
	}
	for len(pending) > 0 {
		id := pending[len(pending)-1]
		children, ok := r.pairChildren(id, pending[:len(pending)-1])
		if pending = children; !ok {
			return nil, fmt.Errorf("%s would have other contents", p.describe(id))
		}
	}
	for id, partner := range r.partners {
		if partner != value.NoID {
			if err := r.compare(model.ID(id), partner); err != nil {
				return nil, err
			}
		}
	}
	return r.partners, nil
}

// touchedByValues returns the only objects that can differ, if both the draft and what was read come from the same model by setting attributes.
func (p *plan) touchedByValues(read *model.Model) (touched []model.ID, ok bool) {
	onlyValues := true
	note := func(changes []model.Change) {
		for _, c := range changes {
			touched, onlyValues = append(touched, c.Object), onlyValues && c.Kind == model.SetValue
		}
	}
	note(p.draft.Changes())
	isRevision := onlyValues && model.NewDraft(p.base).Follow(p.base, read, note)
	return touched, isRevision && onlyValues
}

func (r *rereading) featuresOf(class *ecore.Class) []comparedFeature {
	features, known := r.features[class]
	if !known {
		for _, f := range class.AllFeatures() {
			if f.IsSaved() && !f.IsFeatureMap() {
				features = append(features, comparedFeature{f, r.draft.Getter(f), columns.NewReader(r.read, f), r.read.Flaws(f) != nil, len(class.Parts(f)) > 0})
			}
		}
		r.features[class] = features
	}
	return features
}

func (r *rereading) pairAll(planned, read []model.ID) bool {
	for i := 0; i < len(planned) && len(planned) == len(read); i++ {
		if r.partners[planned[i]] = read[i]; r.draft.Class(planned[i]) != r.read.Class(read[i]) {
			return false
		}
	}
	return len(planned) == len(read)
}

func (r *rereading) pairChildren(id model.ID, pending []model.ID) (_ []model.ID, ok bool) {
	hasMaps := false
	for _, f := range r.featuresOf(r.draft.Class(id)) {
		if f.Containment && !f.hasWholes {
			children := r.draft.Targets(id, f.Feature)
			if pending = append(pending, children...); !r.pairAll(children, f.read.Targets(r.partners[id])) {
				return nil, false
			}
		}
		hasMaps = hasMaps || f.hasWholes
	}
	if !hasMaps && len(r.featuresOf(r.draft.Class(id))) == len(r.draft.Class(id).AllFeatures()) || r.draft.IsNew(id) {
		return pending, true
	}
	// What is left lies in containments that no edit changes, such as a wildcard's.
	isLeft := func(m *model.Model) func(model.ID) bool {
		return func(child model.ID) bool {
			f := m.ContainingFeature(child)
			return slices.ContainsFunc(r.featuresOf(r.draft.Class(id)), func(c comparedFeature) bool { return c.Feature == f && !c.hasWholes })
		}
	}
	planned, _ := r.base.Contents(id)
	read, _ := r.read.Contents(r.partners[id])
	planned = slices.DeleteFunc(slices.DeleteFunc(planned, isLeft(r.base)), func(child model.ID) bool { return r.draft.IsDeleted(child) || r.draft.Container(child) != id })
	return append(pending, planned...), r.pairAll(planned, slices.DeleteFunc(read, isLeft(r.read)))
}

func (r *rereading) compare(id, partner model.ID) error {
	for _, f := range r.featuresOf(r.draft.Class(id)) {
		planned, read := f.planned(id), f.read.Get(partner)
		same := true
		switch {
		case f.Containment:
		case f.IsReference():
			same = r.sameLinks(f, id, partner)
		case !f.hasWholes:
			same = planned.Kind() == read.Kind() && value.Equal(planned, read)
		}
		if f.flawed && r.read.Flaws(f.Feature)(partner) != nil && (r.draft.IsNew(id) || r.base.Flaws(f.Feature) == nil || r.base.Flaws(f.Feature)(id) == nil) {
			if same = r.whyReadOnly(id) != ""; !same { // a link that cannot be rewritten is a side effect
				return fmt.Errorf("%s of %s would have a flaw: %s", f.Name, r.describe(id), r.read.Flaws(f.Feature)(partner).Cause)
			}
		}
		if !same && r.whyReadOnly(id) == "" {
			if show(read, r.read.Describe) == show(planned, r.describe) {
				return fmt.Errorf("%s of %s would lead to another object with the same name or ID; choose one that is not taken", f.Name, r.describe(id))
			}
			return fmt.Errorf("%s of %s would read as %s, not %s", f.Name, r.describe(id), show(read, r.read.Describe), show(planned, r.describe))
		}
	}
	return nil
}

// sameLinks heeds no order where the other side may imply the links.
func (r *rereading) sameLinks(f comparedFeature, id, partner model.ID) bool {
	planned, read := r.draft.Targets(id, f.Feature), f.read.Targets(partner)
	if slices.EqualFunc(planned, read, func(a, b model.ID) bool { return r.partners[a] == b }) || f.hasWholes {
		return true
	}
	has := setOf(read)
	return f.Opposite != nil && len(planned) == len(read) && !slices.ContainsFunc(planned, func(target model.ID) bool { return !has[r.partners[target]] })
}
