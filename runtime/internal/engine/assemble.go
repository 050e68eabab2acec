package engine

import (
	"cmp"
	"slices"
	"strings"
	"sync/atomic"

	"neojoin/analysis/ecore"
	"neojoin/analysis/operator"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/internal/source"
	"neojoin/runtime/model"
)

// An assembly puts the products of all selections together.
type assembly struct {
	*run
	view     *View
	builder  *model.Builder
	extentBy map[*viewdef.Query]*extent
	joins    *observation
	ofRoot   map[*ecore.Feature][]ID // the targets of the root's own references

	base         ID      // the first of the view
	containers   []ID    // of each object of the view, or value.NoID
	holders      []int32 // for each contained object, an index of containments
	containments []operator.Site

	diagnostics []source.Diagnostic
	warnings    []source.Diagnostic
}

// assemble returns the view, or else what is wrong with it beyond what the joins show.
func (r *run) assemble(all products, joins *observation) (*View, []source.Diagnostic) {
	a := &assembly{
		run: r, joins: joins, builder: model.NewBuilder(r.model), extentBy: map[*viewdef.Query]*extent{}, base: ID(r.model.Len()),
		ofRoot: map[*ecore.Feature][]ID{},
		view: &View{
			Definition: r.grammar.Plan.Definition,
			options:    Options{Params: r.Params, Limits: r.Limits, Eager: r.Eager}, maintenance: cmp.Or(r.maintenance, new(atomic.Pointer[Maintenance])),
		},
	}
	for _, f := range r.families {
		a.view.outcomes = append(a.view.outcomes, new(f.outcome))
	}
	all = r.withoutUnreferenced(all)
	if a.keepsShape(all) {
		return a.view, nil
	}
	a.addObjects(all)
	if !a.findRoot() {
		joins.forgetHarmless()
		return nil, a.diagnostics
	}
	a.setFeatures()
	if len(a.diagnostics) == 0 {
		a.checkCycles()
	}
	if len(a.diagnostics) > 0 || joins.refuted() {
		return nil, a.diagnostics
	}
	a.fillRootLists()
	a.view.Model = a.builder.Finish(a.view.Root)
	a.checkPortableIDs()
	a.view.warned = len(a.warnings) > 0
	return a.view, a.warnings
}

// keepsShape makes the view from the previous one, if only values of attributes differ. It reports whether that is so.
func (a *assembly) keepsShape(all products) bool {
	old := a.Previous
	if old == nil || old.Definition != a.view.Definition || old.Definition.Portable || old.warned || !a.model.HasLinksOf(old.Model.Base()) {
		return false
	}
	var extents []*extent
	byClass := map[*ecore.Class]*extent{}
	for _, e := range old.extents {
		if s := a.grammar.Plan.Selection(e.query); s != nil {
			if all[s].shape != e.shape {
				return false
			}
			e = &extent{all[s], e.query, e.first, all[s].features[slices.Index(s.Targets, e.query)]}
		}
		extents, byClass[e.query.Class] = append(extents, e), e
	}
	a.view.Root, a.view.extents = old.Root, extents
	a.view.Model = old.Model.WithColumns(a.model, func(class *ecore.Class, columns map[*ecore.Feature]*model.Column) {
		for i, c := range byClass[class].contents {
			if f := byClass[class].query.Features[i].Target; c.column != nil {
				columns[f] = retyped(c.column, f)
			}
		}
	})
	return true
}

func (a *assembly) report(span source.Span, code source.Code, objects []ID, format string, args ...any) {
	a.diagnostics = append(a.diagnostics, a.errorf(span, code, objects, format, args...))
}

func (a *assembly) addObjects(all products) {
	total := 0
	for _, q := range a.view.Definition.Queries {
		e := &extent{query: q}
		if s := a.grammar.Plan.Selection(q); s != nil {
			e.product = all[s]
			e.contents = e.features[slices.Index(s.Targets, q)]
		} else if q.Kind == viewdef.ImplicitRoot {
			e.product = &product{layout: layout{count: 1}}
		} else {
			continue
		}
		e.first = a.builder.Add(q.Class, e.count)
		a.extentBy[q], a.view.extents, total = e, append(a.view.extents, e), total+e.count
	}
	a.containers, a.holders = slices.Repeat([]ID{value.NoID}, total), make([]int32, total)
}

func (a *assembly) findRoot() bool {
	q := a.view.Definition.Root
	root := a.extentBy[q]
	switch {
	case root == nil:
		a.report(source.Span{}, codeRootRows, nil, "the view has no root, since its query has errors")
	case root.count == 0:
		a.report(q.NameSpan, codeRootRows, nil, "the root query must give exactly one row, but gives none")
	case root.count > 1:
		a.report(q.NameSpan, codeRootRows, slices.Concat(root.sources(0), root.sources(1)),
			"the root query must give exactly one row, but gives %d; the first is for %s, the second for %s",
			root.count, a.describe(root.sources(0)), a.describe(root.sources(1)))
	default:
		a.view.Root = root.first
	}
	return len(a.diagnostics) == 0
}

// A reference is a feature whose source objects are yet to be replaced by their images.
type reference struct {
	*extent
	feature *viewdef.Feature
	content content
}

func (r reference) site() operator.Site { return operator.Site{Target: r.query, Feature: r.feature} }

func (a *assembly) setFeatures() {
	var classes []*ecore.Class
	mapped := map[*ecore.Class][]reference{}
	var untyped []reference
	images := newImages(a)
	for _, e := range a.view.extents {
		for i, c := range e.contents {
			switch f := e.query.Features[i]; {
			case f.Broken:
			case f.Pattern != nil:
				a.linkPattern(e, f)
			case c.column != nil:
				a.builder.SetColumn(e.query.Class, f.Target, retyped(c.column, f.Target))
			case f.HoldsAnyImage():
				untyped = append(untyped, reference{e, f, c})
			case f.MapsTo == nil:
				images.resolve(nil, reference{e, f, c})
			case f.Nested != nil && f.Nested.Owned:
				images.resolve([]*extent{a.extentBy[f.Nested]}, reference{e, f, c})
			default:
				if mapped[f.MapsTo] == nil {
					classes = append(classes, f.MapsTo)
				}
				mapped[f.MapsTo] = append(mapped[f.MapsTo], reference{e, f, c})
			}
		}
	}
	for _, class := range classes {
		fitting := slices.DeleteFunc(slices.Clone(a.view.extents), func(e *extent) bool { return !e.query.Class.IsSubclassOf(class) })
		images.resolve(fitting, mapped[class]...)
	}
	if len(untyped) > 0 {
		// The object of a pattern is a part of the one that its row makes, and no rival to it.
		images.resolve(slices.DeleteFunc(slices.Clone(a.view.extents), func(e *extent) bool { return e.query.Kind == viewdef.Pattern }), untyped...)
	}
}

func (a *assembly) warn(span source.Span, code source.Code, objects []ID, format string, args ...any) {
	d := a.errorf(span, code, objects, format, args...)
	d.Severity = source.Warning
	a.warnings = append(a.warnings, d)
}

// checkPortableIDs warns of an ID with a blank in a class that links lead to, since a list of links cannot spell it.
func (a *assembly) checkPortableIDs() {
	if !a.view.Definition.Portable {
		return
	}
	for _, e := range a.view.extents {
		class := e.query.Class
		i := slices.IndexFunc(e.query.Features, func(f *viewdef.Feature) bool { return f.Target == class.IDFeature() })
		linksToIt := func(f *viewdef.Feature) bool {
			return f.Target.IsReference() && !f.Target.Containment && class.IsSubclassOf(f.Target.Class())
		}
		if i < 0 || !slices.ContainsFunc(a.view.extents, func(from *extent) bool { return slices.ContainsFunc(from.query.Features, linksToIt) }) {
			continue
		}
		for row := range int32(e.count) {
			if id := a.view.Model.Get(e.first+ID(row), class.IDFeature()).Text(); strings.Contains(id, " ") {
				a.warn(e.query.Features[i].NameSpan, codeMaybeNotPortable, e.sources(row),
					"the Java implementation links by the ID %q, which EMF cannot read back for its blank, while links here are paths; write [!id]", id)
				break
			}
		}
	}
}

// linkPattern links each object to the one that its row has made for a target pattern.
func (a *assembly) linkPattern(e *extent, f *viewdef.Feature) {
	parts := a.extentBy[f.Pattern]
	if parts == nil {
		return
	}
	targets := make([]ID, e.count)
	for i := range targets {
		targets[i] = parts.first + ID(i)
	}
	a.link(reference{e, f, content{offsets: identity(e.count + 1)}}, targets)
}

// link sets a reference to its targets, which it may change.
func (a *assembly) link(r reference, targets []ID) {
	f, offsets := r.feature.Target, r.content.offsets
	if f.Many() && (f.Unique || f.Containment) {
		offsets, targets = withoutRepeats(offsets, targets)
	}
	if f.Containment {
		a.contain(r, offsets, targets)
	}
	if r.query == a.view.Definition.Root {
		a.ofRoot[f] = targets
	}
	a.builder.SetLinks(r.query.Class, f, offsets, targets)
}

// withoutRepeats keeps the first of each target in each list. It reuses targets, but not offsets.
func withoutRepeats(offsets []int32, targets []ID) ([]int32, []ID) {
	var seen bitset
	kept, starts := targets[:0], make([]int32, len(offsets))
	for i := range len(offsets) - 1 {
		list, start := targets[offsets[i]:offsets[i+1]], len(kept)
		if len(list) > 1 && seen == nil {
			seen = newBitset(int(slices.Max(targets)) + 1)
		}
		for _, id := range list {
			if len(list) == 1 {
				kept = append(kept, id)
			} else if !seen.has(int32(id)) {
				seen.set(int32(id))
				kept = append(kept, id)
			}
		}
		if len(list) > 1 {
			for _, id := range kept[start:] {
				seen[id>>6] = 0
			}
		}
		starts[i+1] = int32(len(kept))
	}
	return starts, kept
}

// fillRootLists gives the root all objects that have no other container.
func (a *assembly) fillRootLists() {
	for _, e := range a.view.extents {
		if e.query.RootList == nil {
			continue
		}
		containers := a.containers[e.first-a.base:][:e.count]
		free := slices.Clip(a.ofRoot[e.query.RootList])
		for i, container := range containers {
			if container == value.NoID {
				if free == nil {
					free = make([]ID, 0, e.count-i)
				}
				free = append(free, e.first+ID(i))
			}
		}
		a.builder.SetLinks(a.view.Definition.Root.Class, e.query.RootList, []int32{0, int32(len(free))}, free)
	}
}
