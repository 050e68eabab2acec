package workspace

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/viewdef"
	"neojoin/internal/decode"
	"neojoin/internal/source"
	"neojoin/internal/xmlio"
	"neojoin/runtime/xmi"
)

// An instanceTour finds the instance files for a query.
type instanceTour struct {
	tour
	ctx        context.Context
	analysis   *Analysis
	extension  *extension
	needs      []need
	parameters []*file // which discovery takes only if there is nothing else

	reach   map[*ecore.Package]map[*ecore.Package]bool
	foreign map[string]bool // see query.foreign
	found   []*file
	held    map[*ecore.Package]bool // the metamodels that the files found can hold objects of
}

// A need is a metamodel whose objects become rows.
type need struct {
	root     *ecore.Package
	required bool // a from or join clause names it, not just a reference
	span     source.Span
}

func needsOf(definition *viewdef.Definition) []need {
	var needs []need
	for _, q := range definition.Queries {
		for _, s := range q.Sources {
			required := q.Kind == viewdef.Main
			if s.Class == nil || s.Class.Package == nil || s.Class.Package.IsBuiltin() && !required {
				continue
			}
			n := need{s.Class.Package.Root(), required, s.ClassSpan}
			if !required {
				n.span = q.NameSpan
			}
			switch i := slices.IndexFunc(needs, func(other need) bool { return other.root == n.root }); {
			case i < 0:
				needs = append(needs, n)
			case required && !needs[i].required:
				needs[i] = n
			}
		}
	}
	return needs
}

// findInstances returns the files to read. What it returns after ctx has ended is incomplete.
func (a *Analysis) findInstances(ctx context.Context, parameters []*file) ([]*file, []source.Diagnostic) {
	s := a.search
	t := &instanceTour{
		tour: tour{search: s, sought: inInstances, entries: s.instances, severity: source.Error},
		ctx:  ctx, analysis: a, extension: s.extend(a.Metamodels), needs: needsOf(a.Result.Definition), parameters: parameters,
		reach: map[*ecore.Package]map[*ecore.Package]bool{}, foreign: map[string]bool{}, held: map[*ecore.Package]bool{},
	}
	t.foreign[a.Result.Definition.ViewType.NsURI] = true
	if len(t.entries) > 0 {
		t.takeListed()
	} else {
		t.discover()
	}
	failed := len(t.entries) > 0 && source.HasErrors(t.diagnostics) // what could not be read may be what is missing
	for _, n := range t.needs {
		if n.required && !t.held[n.root] && !failed {
			t.report(a.File.Location(n.span).Diagnosticf(source.Error, codeMissingModel,
				"no instance model of %s (%q) was found %s; name one %s", n.root, n.root.NsURI, t.place(), s.howToName("instances", "")))
		}
	}
	s.w.mu.Lock()
	defer s.w.mu.Unlock()
	s.q.foreign = t.foreign
	return t.found, t.diagnostics
}

// An instance is a file that starts like a model.
type instance struct {
	*file
	xmi.Header
	named bool
}

// models yields the instance files in groups of equally near ones.
func (t *instanceTour) models() iter.Seq[[]instance] {
	return func(yield func([]instance) bool) {
		for group := range t.groups() {
			var models []instance
			for _, c := range group {
				if t.ctx.Err() != nil {
					return
				}
				for _, f := range t.filesIn(c) {
					named := c.named && f.path == c.path
					if header, ok := t.sniff(f, named); ok {
						models = append(models, instance{f, header, named})
					}
				}
			}
			if !yield(models) {
				return
			}
		}
	}
}

func (t *instanceTour) filesIn(c candidate) []*file {
	switch kind := kindOf(c.path); {
	case kind == archiveFile && len(t.entries) > 0:
		members, err := t.file(c.path).members()
		if err != nil {
			t.unusable(source.Location{Path: c.path}, c.named, causeOf(err))
		}
		return slices.DeleteFunc(slices.Clone(members), func(m *file) bool { return kindOf(m.path) != instanceFile })
	case c.named:
		return []*file{t.file(c.path)}
	case kind == instanceFile || kind == maybeInstanceFile:
		return []*file{t.w.disk.file(c.path)} // the query depends on it only if it turns out to matter
	}
	return nil
}

func (t *instanceTour) sniff(f *file, named bool) (xmi.Header, bool) {
	header, err := f.header()
	// An empty file is often where a shell is about to put this very view.
	if err != nil && (named || kindOf(f.path) == instanceFile && f.size() > 0) {
		at, cause := source.Location{Path: f.path}, causeOf(err)
		if bad, ok := errors.AsType[*xmlio.Error](err); ok {
			at, cause = bad.Location, bad.Cause
		} else if bad, ok := errors.AsType[*decode.Error](err); ok {
			at.Start, at.End, cause = bad.Position, bad.Position, bad.Cause
		}
		t.unusable(at, named, cause)
	}
	if _, judged := t.foreign[header.NsURI]; !judged {
		t.foreign[header.NsURI] = true
	}
	return header, err == nil
}

// unusable reports a file. To go on without one that the user named would give a wrong view.
func (t *instanceTour) unusable(at source.Location, named bool, cause string) {
	t.depend(onDisk(at.Path))
	if named {
		t.report(at.Diagnosticf(source.Error, codeUnusableModel, "cannot read this instance model: %s", cause))
	} else {
		t.report(at.Diagnosticf(source.Warning, codeUnusableModel, "this instance model is skipped: %s", cause))
	}
}

// metamodelOf returns the root package of a file's first object, or nil.
// If asked to, it looks beyond the query's own metamodels.
func (t *instanceTour) metamodelOf(m instance, beyond bool) *ecore.Package {
	p := m.Package(t.analysis.Metamodels)
	if p == nil && beyond && m.NsURI != "" {
		p = t.extension.find(m.NsURI)
	}
	if p == nil {
		return nil
	}
	return p.Root()
}

// takeListed takes all files on the path that can hold objects which the query selects.
func (t *instanceTour) takeListed() {
	for models := range t.models() {
		for _, m := range models {
			switch root := t.metamodelOf(m, true); {
			case root != nil && t.isUseful(root):
				t.take(m, root)
			case root == nil && m.named && m.Class != "":
				t.unusable(source.Location{Path: m.path}, false,
					fmt.Sprintf("the metamodel of its root <%.80s>, %.200q, was not found", m.Class, m.NsURI))
			case m.named && m.Class == "": // a file without objects is an empty model of any metamodel
				for _, n := range t.needs {
					t.held[n.root] = true
				}
			}
		}
	}
}

// discover takes the nearest file of each metamodel that the query knows and has use for.
// Failing that, a file of another metamodel will do if it can hold the objects.
func (t *instanceTour) discover() {
	wanted := slices.Clone(t.needs)
	for _, p := range t.analysis.Result.Definition.Imports {
		known := slices.ContainsFunc(wanted, func(n need) bool { return n.root == p.Root() })
		if i := slices.IndexFunc(t.needs, func(n need) bool { return t.reachOf(p.Root())[n.root] }); !known && i >= 0 {
			wanted = append(wanted, need{root: p.Root(), span: t.needs[i].span})
		}
	}
	for _, n := range wanted {
		t.takeNearest(n, false, func(root *ecore.Package) bool { return root == n.root })
	}
	for _, n := range t.needs {
		if n.required && !t.held[n.root] {
			t.takeNearest(n, true, func(root *ecore.Package) bool { return t.reachOf(root)[n.root] })
		}
	}
}

func (t *instanceTour) takeNearest(n need, beyond bool, fits func(root *ecore.Package) bool) {
	var rivals, reserve []instance
	for models := range t.models() {
		for _, m := range models {
			switch root := t.metamodelOf(m, beyond); {
			case root == nil || !fits(root):
			case slices.ContainsFunc(t.parameters, m.sameAs):
				reserve = append(reserve, m)
			case !slices.ContainsFunc(rivals, func(other instance) bool { return m.sameAs(other.file) }):
				rivals = append(rivals, m)
			}
		}
		if len(rivals) > 0 {
			break
		}
	}
	if len(rivals) == 0 {
		rivals = reserve
	}
	for _, m := range rivals {
		t.take(m, t.metamodelOf(m, beyond))
	}
	if len(rivals) > 1 {
		t.report(t.competition(n, rivals))
	}
}

func (t *instanceTour) competition(n need, rivals []instance) source.Diagnostic {
	var paths []string
	var related []source.Related
	for _, m := range rivals {
		paths = append(paths, m.path)
		related = append(related, source.Related{Location: source.Location{Path: m.path}, Message: "an instance model of " + n.root.Name})
	}
	d := t.analysis.File.Location(n.span).Diagnosticf(source.Error, codeCompetingModels,
		"%s are equally near instance models of %s; choose one or several %s", t.enumerate(paths), n.root, t.howToName("instances", paths[0]))
	d.Related = related
	return d
}

func (t *instanceTour) take(m instance, root *ecore.Package) {
	t.depend(onDisk(m.path))
	t.found, t.foreign[m.NsURI] = appendNew(t.found, m.file), false
	for p := range t.reachOf(root) {
		t.held[p] = true
	}
}

func (t *instanceTour) isUseful(root *ecore.Package) bool {
	return slices.ContainsFunc(t.needs, func(n need) bool { return t.reachOf(root)[n.root] })
}

// reachOf returns the metamodels whose objects may lie in a file of root:
// those that its classes extend or contain, and so on.
func (t *instanceTour) reachOf(root *ecore.Package) map[*ecore.Package]bool {
	if t.reach[root] != nil {
		return t.reach[root]
	}
	reach := map[*ecore.Package]bool{root: true}
	seen := map[*ecore.Class]bool{}
	var visit func(*ecore.Class)
	visit = func(c *ecore.Class) {
		if seen[c] || c.FitsAll() {
			return
		}
		seen[c], reach[c.Package.Root()] = true, true
		for _, super := range c.Supers {
			visit(super)
		}
		for _, f := range c.Features {
			if f.Containment && f.IsReference() {
				visit(f.Class())
			}
		}
	}
	for p := range root.All() {
		for _, c := range p.Classes() {
			visit(c)
		}
	}
	t.reach[root] = reach
	return reach
}
