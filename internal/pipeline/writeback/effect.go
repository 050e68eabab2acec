package writeback

import (
	"fmt"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/operator"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/internal/source"
	"neojoin/runtime/model"
	"neojoin/runtime/xmi"
)

// maxListed bounds the lines that one kind of change gets.
const maxListed = 100

// shownElements tells which objects and links of the models the view shows.
type shownElements struct {
	*plan
	objects    []bool
	references map[*ecore.Feature]bool
}

func (p *plan) findShown() *shownElements {
	s := &shownElements{p, make([]bool, p.base.Len()), map[*ecore.Feature]bool{}}
	for object := range p.View.Model.Objects() {
		for _, id := range p.View.Sources(object) {
			if id != value.NoID {
				s.objects[id] = true
			}
		}
	}
	for _, r := range p.Grammar.Rules {
		for _, e := range r.Edges {
			if r.Fold == nil {
				s.references[e.Feature], s.references[e.Feature.Opposite] = true, true
			}
		}
	}
	return s
}

func (s *shownElements) has(id model.ID) bool { return s.draft.IsNew(id) || s.objects[id] }

func (s *shownElements) hasRow(q *viewdef.Query, sources []model.ID) bool {
	return slices.ContainsFunc(s.View.Objects(q), func(object model.ID) bool { return slices.Equal(s.View.Sources(object), sources) })
}

// A tally counts things of a kind, and knows where the first is.
type tally struct {
	kinds  []tallyKind
	counts map[tallyKind]int
	first  map[tallyKind]source.Location
}

type tallyKind struct{ verb, subject string }

func (t *tally) add(at source.Location, verb, subject string) {
	kind := tallyKind{verb, subject}
	if t.counts == nil {
		t.counts, t.first = map[tallyKind]int{}, map[tallyKind]source.Location{}
	}
	if t.counts[kind]++; t.counts[kind] == 1 {
		t.kinds, t.first[kind] = append(t.kinds, kind), at
	}
}

func (p *plan) effect(id model.ID, format string, args ...any) {
	p.effects = append(p.effects, source.Related{Location: p.locate(id), Message: fmt.Sprintf(format, args...)})
}

// noteCleared notes a link that goes although no edit has asked for that.
func (p *plan) noteCleared(holder model.ID, f *ecore.Feature, target model.ID) {
	if s := p.shown(); !s.references[f] || !s.has(holder) || !s.has(target) {
		p.hidden.add(p.locate(holder), "cleared", f.String())
	}
}

func (p *plan) sideEffects(patches *xmi.Patches) []source.Related {
	var hidden []source.Related
	for _, kind := range p.hidden.kinds {
		n := p.hidden.counts[kind]
		what := operator.Count(n, "object") + " of the class " + kind.subject
		if kind.verb == "cleared" {
			what = operator.Count(n, "link") + " of " + kind.subject
		}
		verb := map[bool]string{true: "is", false: "are"}[n == 1]
		hidden = append(hidden, source.Related{Location: p.hidden.first[kind], Message: fmt.Sprintf("%s that the view does not show %s %s", what, verb, kind.verb)})
	}
	return slices.Concat(abridged(p.effects), hidden, abridged(patches.Cleared), abridged(patches.Stuck))
}

func abridged(notes []source.Related) []source.Related {
	return withRest(notes[:min(len(notes), maxListed)], len(notes))
}

// withRest adds a line for what is not listed.
func withRest(listed []source.Related, total int) []source.Related {
	if total == len(listed) {
		return listed
	}
	return append(slices.Clip(listed), source.Related{Message: fmt.Sprintf("and %d more", total-len(listed))})
}

// changes lists what differs between the models and the draft.
func (p *plan) changes(patches *xmi.Patches) []source.Related {
	var notes []source.Related
	total, seen := 0, map[container]bool{}
	for _, c := range p.draft.Changes() {
		cell := container{c.Object, c.Feature}
		if seen[cell] || !p.isWorthTelling(c) {
			continue
		}
		if seen[cell], total = true, total+1; total <= maxListed {
			notes = append(notes, source.Related{Location: p.locate(c.Object), Message: p.tell(c)})
		}
	}
	notes = withRest(notes, total)
	for _, patch := range patches.Files {
		if patch.Links > 0 {
			notes = append(notes, source.Related{Location: source.Location{Path: patch.Path}, Message: "rewrite " + operator.Count(patch.Links, "link")})
		}
	}
	return notes
}

func (p *plan) isWorthTelling(c model.Change) bool {
	switch isNew, isGone := p.draft.IsNew(c.Object), p.draft.IsDeleted(c.Object); {
	case c.Kind == model.CreateObject:
		return !isGone
	case c.Kind == model.DeleteObject:
		return !isNew && (p.base.Container(c.Object) == value.NoID || !p.draft.IsDeleted(p.base.Container(c.Object)))
	case isNew || isGone || !c.Feature.IsSaved():
		return false
	case c.Feature.Containment:
		return !p.draft.IsNew(c.Target) && !p.draft.IsDeleted(c.Target)
	}
	return !value.Equal(p.base.Get(c.Object, c.Feature), p.draft.Get(c.Object, c.Feature))
}

func (p *plan) tell(c model.Change) string {
	switch c.Kind {
	case model.CreateObject:
		return fmt.Sprintf("create %s in %s of %s", strings.TrimPrefix(p.describe(c.Object), "the new "), p.draft.ContainingFeature(c.Object).Name, p.describe(p.draft.Container(c.Object)))
	case model.DeleteObject:
		return "delete " + p.describe(c.Object)
	}
	was, now := p.base.Get(c.Object, c.Feature), p.draft.Get(c.Object, c.Feature)
	return fmt.Sprintf("set %s of %s from %s to %s", c.Feature.Name, p.describe(c.Object), show(was, p.describe), show(now, p.describe))
}
