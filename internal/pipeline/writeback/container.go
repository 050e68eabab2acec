package writeback

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/operator"
	"neojoin/internal/base/escape"
	"neojoin/internal/objects/identity"
	"neojoin/internal/source"
	"neojoin/runtime/model"
)

// A looseObject is one that is new, or was removed from its container.
type looseObject struct {
	at          source.Location
	removed     bool
	alias, into string
}

// A container is a containment of an object.
type container struct {
	holder  model.ID
	feature *ecore.Feature
}

// containers are those that may take the objects of a class.
type containers struct {
	all    []container
	byName map[string]container // made when it is first asked
}

// maxChoices bounds what a refusal offers.
const maxChoices = 100

// placeLoose finds the containers that no edit has given. It comes last, since any later edit may give one.
func (p *plan) placeLoose() {
	for _, id := range slices.Sorted(maps.Keys(p.loose)) {
		if l := p.loose[id]; l.removed {
			p.doomed = append(p.doomed, id)
		} else if p.at = l.at; !p.isRefused() {
			p.place(id, l)
		}
	}
}

func (p *plan) hasRoom(c container) bool {
	return c.feature.Upper == ecore.Unbounded || p.draft.Count(c.holder, c.feature) < c.feature.Upper
}

func (p *plan) place(id model.ID, l *looseObject) {
	class := p.draft.Class(id)
	known := p.containersFor(class)
	var fitting []container
	if l.into == "" {
		for i := 0; i < len(known.all) && len(fitting) < 2; i++ {
			if p.hasRoom(known.all[i]) {
				fitting = append(fitting, known.all[i])
			}
		}
	} else if c, ok := p.containerNamed(known, l.into); ok && p.hasRoom(c) {
		fitting = []container{c}
	}
	if len(fitting) == 1 {
		l.into = ""
		p.link(fitting[0].holder, fitting[0].feature, id)
	} else if p.refusal == nil {
		p.offerContainers(slices.DeleteFunc(slices.Clone(known.all), func(c container) bool { return !p.hasRoom(c) }), class, l)
	}
}

func (p *plan) offerContainers(fitting []container, class *ecore.Class, l *looseObject) {
	if len(fitting) == 0 {
		p.refuse("no object in a file that can be written has room for a %s", class.Name)
		return
	}
	r := refusef(l.at, CodeAmbiguous, "the new %s fits %s", class.Name, operator.Count(len(fitting), "container"))
	if l.into != "" {
		r.Message += fmt.Sprintf(", and %.200q is none of them", l.into)
	}
	if r.Message += `; name one with "into"`; len(fitting) > maxChoices {
		r.Message += fmt.Sprintf(", in the form of the first %d", maxChoices)
	}
	keys := p.keys()
	for _, c := range fitting[:min(len(fitting), maxChoices)] {
		member := fmt.Sprintf(`"into": {%s: %s}`, quoted(l.alias), quoted(p.nameOf(keys, c)))
		r.Choices = append(r.Choices, Choice{member, c.feature.Name + " of " + p.base.Describe(c.holder)})
	}
	p.add(r)
}

func quoted(text string) []byte { return escape.AppendJSON(nil, text) }

// nameOf spells a container as a link to its object, followed by its feature.
func (p *plan) nameOf(keys *identity.Keys, c container) string {
	fragment := cmp.Or(p.base.UniqueID(c.holder), string(p.base.AppendPath(nil, c.holder)))
	return keys.FileName(p.base.File(c.holder)) + "#" + fragment + "/@" + c.feature.Name
}

func (p *plan) containerNamed(known *containers, name string) (container, bool) {
	if known.byName == nil {
		known.byName = make(map[string]container, len(known.all))
		keys := p.keys()
		for _, c := range known.all {
			known.byName[p.nameOf(keys, c)] = c
		}
	}
	c, ok := known.byName[name]
	return c, ok
}

// containersFor leaves out the containments for any object at all, such as that of an annotation, unless there are no others.
func (p *plan) containersFor(class *ecore.Class) *containers {
	if p.containers[class] != nil {
		return p.containers[class]
	}
	var typed, untyped []container
	for _, holderClass := range p.base.Classes() {
		if name, mapped := holderClass.Annotations[ecore.ExtendedMetaData]["name"]; mapped && name == "" {
			continue // a document root holds its one element already
		}
		for _, f := range holderClass.AllFeatures() {
			t, _ := holderClass.TypeOf(f).(*ecore.Class)
			if !f.Containment || !f.IsSaved() || !f.Changeable || f.Unresolved != "" || !class.IsSubclassOf(t) {
				continue
			}
			list := &typed
			if t.FitsAll() {
				list = &untyped
			}
			for _, holder := range p.base.Instances(holderClass, false) {
				if p.whyReadOnly(holder) == "" {
					*list = append(*list, container{holder, f})
				}
			}
		}
	}
	if len(typed) == 0 {
		typed = untyped
	}
	slices.SortStableFunc(typed, func(a, b container) int { return int(a.holder - b.holder) })
	p.containers[class] = &containers{all: typed}
	return p.containers[class]
}
