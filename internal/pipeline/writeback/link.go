package writeback

import (
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/runtime/model"
)

// setReference applies the rule of a reference backwards: it takes the list of an object of the view from one to another.
// Links that the view does not show keep their places.
func (p *plan) setReference(object model.ID, f field, before, after []value.Value) {
	rule, r := p.Grammar.Backward(f.query).Links[f.definition()], p.rowOf(object)
	if rule == nil || len(rule.Edges) != 1 {
		p.refuse("no backward rule sets %s", f)
		return
	}
	edge := rule.Edges[0]
	holder := r.at(edge.From)
	if holder == value.NoID {
		p.refuse("%s comes from %s, and this row of the left join has none; create one first", f, edge.From.Name())
		return
	}
	old := p.draft.Targets(holder, edge.Feature)
	sourcesOf := func(objects []value.Value) (sources []model.ID) {
		for _, v := range objects {
			sources = append(sources, p.sourceFor(v.Object(), holder, edge.Feature))
		}
		return sources
	}
	visible, wanted := setOf(sourcesOf(before)), sourcesOf(after)
	if p.isRefused() {
		return
	}
	stays := setOf(wanted)
	for _, v := range before {
		if f.feature.Containment && !stays[p.sourceFor(v.Object(), holder, edge.Feature)] {
			p.name(v.Object())
		}
	}
	var desired []model.ID
	for _, target := range old {
		switch {
		case !visible[target] && !stays[target] && edge.Feature.Many():
			desired = append(desired, target)
		case stays[target] && len(wanted) > 0:
			desired, wanted = append(desired, wanted[0]), wanted[1:]
		case !visible[target] && !stays[target] && len(wanted) == 0:
			desired = append(desired, target)
		case !visible[target] && !stays[target]:
			p.noteCleared(holder, edge.Feature, target)
		}
	}
	p.setLinks(holder, edge.Feature, append(desired, wanted...))
}

func setOf(ids []model.ID) map[model.ID]bool {
	set := make(map[model.ID]bool, len(ids))
	for _, id := range ids {
		set[id] = true
	}
	return set
}

// sourceFor returns the source object that a reference must hold in order to lead to an object of the view.
func (p *plan) sourceFor(object, holder model.ID, f *ecore.Feature) model.ID {
	if int(object) < p.base.Len() {
		return object
	}
	class := p.draft.Class(holder).TypeOf(f).(*ecore.Class)
	fitting := slices.DeleteFunc(slices.Clone(p.sourcesOf(object)), func(id model.ID) bool { return id == value.NoID || !p.draft.Class(id).IsSubclassOf(class) })
	if len(fitting) > 1 {
		if i := slices.IndexFunc(fitting, func(id model.ID) bool { return slices.Contains(p.draft.Targets(holder, f), id) }); i >= 0 {
			return fitting[i]
		}
	}
	switch {
	case len(fitting) == 0:
		p.refuse("%s holds objects of the class %s, and %s is made from none", f, class.Name, p.describeView(object))
		return value.NoID
	case len(fitting) > 1 && p.rowOf(object).Grouped():
		p.refuse("%s is a group, which does not tell which of its objects %s is to hold", p.describeView(object), f)
	}
	return fitting[0]
}

// setLinks gives a reference of a source object its targets, and keeps opposites and containers in step.
func (p *plan) setLinks(holder model.ID, f *ecore.Feature, desired []model.ID) {
	old := p.draft.Targets(holder, f)
	had, stays := setOf(old), setOf(desired)
	if len(stays) < len(desired) && (f.Unique || f.Containment || f.Opposite != nil) {
		p.refuse("%s holds each object at most once", f)
		return
	}
	for i, target := range slices.Backward(old) {
		if !stays[target] {
			p.unlink(holder, f, i)
		}
	}
	for _, target := range desired {
		if !had[target] {
			had[target] = true
			p.link(holder, f, target)
		}
	}
	if now := p.draft.Targets(holder, f); !p.isRefused() && !slices.Equal(now, desired) && p.mayChange(holder) {
		for i, target := range slices.Backward(now) {
			p.draft.Apply(model.Change{Kind: model.RemoveLink, Object: holder, Feature: f, Index: i, Target: target})
		}
		for i, target := range desired {
			p.draft.Apply(model.Change{Kind: model.AddLink, Object: holder, Feature: f, Index: i, Target: target})
		}
	}
}

// link adds a target at the end. What held the target, or what the holder held, loses its link where only one can be.
func (p *plan) link(holder model.ID, f *ecore.Feature, target model.ID) {
	if class, ok := p.draft.Class(holder).TypeOf(f).(*ecore.Class); ok && !p.draft.Class(target).IsSubclassOf(class) {
		p.refuse("%s holds objects of the class %s, and %s is none", f, class.Name, p.describe(target))
		return
	} else if f.IsContainer() {
		holder, f, target = target, f.Opposite, holder
	}
	if f.Containment {
		for around := holder; around != value.NoID; around = p.draft.Container(around) {
			if around == target {
				p.refuse("%s would contain itself", p.describe(target))
				return
			}
		}
		if container, by := p.draft.Container(target), p.draft.ContainingFeature(target); by != nil {
			p.unlink(container, by, slices.Index(p.draft.Targets(container, by), target))
		}
		if l := p.loose[target]; l != nil && l.into != "" {
			p.refuse("the values put %s into %s, so it needs no \"into\"", p.describe(target), p.describe(holder))
		}
		delete(p.loose, target)
	} else if f.Opposite != nil {
		p.makeRoom(target, f.Opposite)
	}
	p.makeRoom(holder, f)
	p.apply(model.Change{Kind: model.AddLink, Object: holder, Feature: f, Index: p.draft.Count(holder, f), Target: target})
	if back := f.Opposite; back != nil && (back != f || holder != target) {
		p.apply(model.Change{Kind: model.AddLink, Object: target, Feature: back, Index: p.draft.Count(target, back), Target: holder})
	}
}

func (p *plan) makeRoom(holder model.ID, f *ecore.Feature) {
	if !f.Many() && p.draft.Count(holder, f) > 0 {
		p.noteCleared(holder, f, p.draft.Targets(holder, f)[0])
		p.unlink(holder, f, 0)
	}
}

// unlink leaves an object that loses its container loose, to be deleted unless a later edit gives it another.
func (p *plan) unlink(holder model.ID, f *ecore.Feature, index int) {
	if index < 0 {
		return
	}
	target := p.draft.Targets(holder, f)[index]
	p.apply(model.Change{Kind: model.RemoveLink, Object: holder, Feature: f, Index: index, Target: target})
	if back := f.Opposite; back != nil {
		if i := slices.Index(p.draft.Targets(target, back), holder); i >= 0 {
			p.apply(model.Change{Kind: model.RemoveLink, Object: target, Feature: back, Index: i, Target: holder})
		}
	}
	if f.IsContainer() {
		target = holder
	}
	if f.Containment || f.IsContainer() {
		p.loose[target] = &looseObject{at: p.at, removed: true}
	}
}

func (p *plan) apply(c model.Change) {
	if c.Feature.IsSaved() {
		p.mayChange(c.Object)
	}
	p.draft.Apply(c)
}
