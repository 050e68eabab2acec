package writeback

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/runtime/model"
)

func (p *plan) delete(e *edit) {
	if reason := p.Grammar.WhyNotDeletable(e.query); reason != "" {
		p.refuse("%s cannot be deleted: %s", p.describeView(e.object), reason)
		return
	}
	r := p.rowOf(e.object)
	var present []string
	for i, n := range r.Nodes {
		if r.sources[i] != value.NoID {
			present = append(present, n.Name())
		} else if slices.Contains(e.sources, n.Name()) {
			p.refuse("this row of the left join has no %s to delete", n.Name())
		}
	}
	if e.sources == nil && len(present) > 1 && !p.Grammar.IsOneOnOne(r.Selection) {
		p.offerSources(e, r, present)
		return
	}
	for i, n := range r.Nodes {
		if r.sources[i] != value.NoID && (e.sources == nil || slices.Contains(e.sources, n.Name())) {
			p.doomed = append(p.doomed, r.sources[i])
		}
	}
	p.deleted[e.object] = true
	if p.name(e.object); e.implied {
		p.effect(r.sources[0], "%s is missing from the edited view, and is deleted", p.describeView(e.object))
	}
}

func (p *plan) offerSources(e *edit, r row, aliases []string) {
	refusal := refusef(e.at, CodeAmbiguous, `the join of %s is not known to be 1-on-1, so other rows may need its objects; name those to delete with "sources"`, p.describeView(e.object))
	var all []string
	for _, n := range r.Nodes {
		if slices.Contains(aliases, n.Name()) {
			all = append(all, string(quoted(n.Name())))
			refusal.Choices = append(refusal.Choices, Choice{fmt.Sprintf(`"sources": [%s]`, quoted(n.Name())), p.describe(r.at(n))})
		}
	}
	refusal.Choices = append(refusal.Choices, Choice{`"sources": [` + strings.Join(all, ", ") + "]", "all of them"})
	p.add(refusal)
}

// name notes that an object of the view may go, and with it the objects of its target patterns.
func (p *plan) name(object model.ID) {
	if p.named[object] = true; !p.View.Model.Owns(object) {
		return
	}
	for _, f := range p.View.Query(object).Features {
		if f.Pattern != nil {
			p.name(p.View.Model.Get(object, f.Target).Object())
		}
	}
}

// deleteDoomed deletes objects with their contents, and clears the links to them in one pass over the models.
func (p *plan) deleteDoomed() {
	p.at = p.edits.at
	gone, classes := map[model.ID]bool{}, map[*ecore.Class]bool{}
	for i := 0; i < len(p.doomed); i++ { // it grows
		id := p.doomed[i]
		if gone[id] || !p.mayChange(id) {
			continue
		}
		gone[id], classes[p.draft.Class(id)] = true, true
		children, flaw := p.draft.Contents(id)
		if flaw != nil {
			p.refuse("%s holds something that neojoin cannot read, which would be lost: %s", p.describe(id), flaw.Cause)
		}
		p.doomed = append(p.doomed, children...)
		p.draft.Apply(model.Change{Kind: model.DeleteObject, Object: id})
		if !p.draft.IsNew(id) && !p.shown().objects[id] {
			p.hidden.add(p.base.Location(id), "deleted", p.draft.Class(id).Name)
		}
	}
	if len(gone) > 0 {
		p.clearLinks(classes)
	}
}

func (p *plan) clearLinks(to map[*ecore.Class]bool) {
	references := map[*ecore.Class][]*ecore.Feature{}
	for holder := range model.ID(p.draft.Len()) {
		class := p.draft.Class(holder)
		features, known := references[class]
		if !known {
			features = slices.DeleteFunc(slices.Clone(class.AllFeatures()), func(f *ecore.Feature) bool {
				return !f.IsReference() || !slices.ContainsFunc(slices.Collect(maps.Keys(to)), func(c *ecore.Class) bool { return c.IsSubclassOf(f.Class()) })
			})
			references[class] = features
		}
		for _, f := range features {
			if !p.draft.IsDeleted(holder) {
				p.clearList(holder, f)
			}
		}
	}
}

func (p *plan) clearList(holder model.ID, f *ecore.Feature) {
	for i, target := range slices.Backward(p.draft.Targets(holder, f)) {
		switch {
		case !p.draft.IsDeleted(target):
		case f.IsSaved() && !f.Containment && p.whyReadOnly(holder) != "": // the writer names the file
		default:
			if !f.Containment && f.IsSaved() {
				p.noteCleared(holder, f, target)
			}
			p.apply(model.Change{Kind: model.RemoveLink, Object: holder, Feature: f, Index: i, Target: target})
		}
	}
}
