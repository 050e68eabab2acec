package discovery

import (
	"context"
	"fmt"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/viewdef"
	"neojoin/internal/base/files"
	"neojoin/internal/source"
)

// A Choice is the instance files whose objects are the rows of a query.
type Choice struct {
	survey
	definition *viewdef.Definition
	selectors  []selector
	parameters FileList // which discovery takes only if there is nothing else
	libraries  *libraries

	chosen    FileList
	instances []instance              // the chosen ones
	served    map[*ecore.Package]bool // the metamodels for whose classes a file was chosen
	open      []competition
	passed    []passedOver
	unused    []instance // named, but without selected objects
}

// ChooseInstances finds the files to read for a definition. What it returns after ctx has ended is incomplete.
func (s *Search) ChooseInstances(ctx context.Context, definition *viewdef.Definition, registry *ecore.Registry, parameters []*files.File, summaries *Summaries) *Choice {
	extension := s.Extend(registry)
	c := &Choice{
		survey: survey{
			pass: pass{Search: s, sought: inInstances, entries: s.Instances, severity: source.Error},
			ctx:  ctx, extension: extension, reader: extension.ReaderConfig(), summaries: summaries,
			containment: containment{map[*ecore.Package]map[*ecore.Package]bool{}, map[*ecore.Class]*contents{}},
			packages:    map[packageKey]*ecore.Package{}, foreign: map[string]bool{},
		},
		definition: definition, selectors: selectorsOf(definition), libraries: s.newLibraries(), served: map[*ecore.Package]bool{},
	}
	for _, f := range parameters {
		c.parameters.Add(f)
	}
	if len(c.entries) > 0 {
		c.takeListed()
	} else {
		c.discover()
	}
	c.reportMissing()

	d := s.dependencies
	d.mu.Lock()
	defer d.mu.Unlock()
	d.foreign, d.viewURI = c.foreign, ""
	if uri := definition.ViewType.NsURI; registry.Package(uri) == nil {
		d.viewURI = uri
	}
	return c
}

// Files returns the chosen files.
func (c *Choice) Files() []*files.File { return slices.Clone(c.chosen.Files) }

// Diagnostics tells of the files that are missing, cannot be read, or compete.
func (c *Choice) Diagnostics() []source.Diagnostic { return c.diagnostics }

func (c *Choice) take(m instance, root *ecore.Package) {
	if c.consider(m); c.chosen.Add(m.File) {
		c.instances = append(c.instances, m)
	}
	c.served[root] = true
}

// isView reports whether a file is an export of this very view, which may name the metamodels of its sources.
func (c *Choice) isView(m instance) bool {
	return m.NsURI == c.definition.ViewType.NsURI && c.packageOf(m.NsURI, ownMetamodels) == nil
}

// takeListed takes the files that are named, and those in named folders that can hold selected objects.
func (c *Choice) takeListed() {
	var all []instance
	for group := range c.survey.instances() {
		all = append(all, group...)
	}
	taken := map[string]bool{}
	offer := func(s selector, l leeway, admits func(instance) bool) {
		for _, m := range all {
			if root := c.rootOf(m, l); admits(m) && (root != nil && c.reaches(root, s.root) || !c.isView(m) && c.holdsElsewhere(m, l, s)) {
				taken[m.Path], c.served[s.root] = true, true
			}
		}
	}
	for _, s := range c.selectors {
		offer(s, otherVersions, func(m instance) bool { return m.named && m.Class != "" })
		offer(s, otherMetamodels, func(m instance) bool { return !m.named && !c.isUnnamedLibrary(m.Path) })
	}
	for _, s := range c.selectors {
		for _, last := range []func(instance) bool{func(m instance) bool { return !c.libraries.hold(m.Path) }, func(instance) bool { return true }} {
			if !c.served[s.root] && s.required {
				offer(s, otherVersions, last)
			}
		}
	}
	for _, m := range all {
		switch {
		case taken[m.Path]:
			c.take(m, nil)
		case m.named:
			c.takeNamed(m)
		default:
			c.passOver(m)
		}
	}
}

// isUnnamedLibrary reports whether a file is a library, unless the user has named its own folder, and not just one around it.
func (c *Choice) isUnnamedLibrary(path string) bool {
	return c.libraries.hold(path) && !slices.ContainsFunc(pathsOfEntries(c.entries), func(named string) bool {
		return files.Within(c.libraries.targets.Covering(path), named) && files.Within(named, path)
	})
}

// passOver notes a file in a named folder that has selected objects, but is a library or of another version.
func (c *Choice) passOver(m instance) {
	for _, s := range c.selectors {
		if root := c.rootOf(m, otherVersions); root != nil && s.required && c.reaches(root, s.root) && c.holds(m, s) {
			c.passed = append(c.passed, passedOver{s, m.Path})
		}
	}
}

// takeNamed looks at a named file whose start does not tell that it holds selected objects.
func (c *Choice) takeNamed(m instance) {
	if m.Class == "" { // a file without objects is an empty model of any metamodel
		for _, s := range c.selectors {
			c.served[s.root] = true
		}
		return
	}
	for _, s := range c.selectors {
		if c.holds(m, s) {
			c.take(m, s.root)
		}
	}
	if !c.chosen.Has(m.File) && c.rootOf(m, otherVersions) == nil {
		cause := fmt.Sprintf("the metamodel of its root <%.80s>, %.200q, was not found", m.Class, m.NsURI)
		if explanation := c.ExplainMissing(m.NsURI); explanation != "" {
			cause += "; " + explanation
		}
		c.unusable(source.Location{Path: m.Path}, false, cause)
	} else if !c.chosen.Has(m.File) && c.summary(m).Classes == nil {
		c.take(m, nil) // so that the reader says where it is malformed
	} else if !c.chosen.Has(m.File) && len(c.selectors) > 0 {
		c.unused = append(c.unused, m)
	}
}

// discover takes the nearest files for each selected class.
func (c *Choice) discover() {
	for _, s := range c.selectors {
		if s.required {
			c.takeFor(s, ownMetamodels)
		}
	}
	c.settle()
	for _, s := range c.selectors {
		if !c.served[s.root] {
			c.takeOfMetamodel(s, s.root)
		}
		// An imported metamodel that extends or contains another may have files of its own with those objects.
		for _, p := range c.definition.Imports {
			if root := p.Root(); !c.served[root] && root != s.root && c.reaches(root, s.root) {
				if c.takeOfMetamodel(s, root) {
					c.served[s.root] = true
				}
			}
		}
	}
	for _, s := range c.selectors {
		if s.required && !c.served[s.root] && (!s.class.FitsAll() || len(c.served) == 0) {
			_ = c.takeFor(s, otherMetamodels) || c.takeFor(s, otherVersions) ||
				c.takeNearest(s, s.root, true, func(m instance) bool {
					root := c.rootOf(m, otherVersions)
					return root != nil && c.reaches(root, s.root)
				})
		}
	}
	c.settle()
	c.reportCompetitions()
}

// takeFor takes the nearest files that can hold objects of a selector, whatever their roots are.
func (c *Choice) takeFor(s selector, l leeway) bool {
	return c.takeNearest(s, s.root, false, func(m instance) bool {
		root := c.rootOf(m, l)
		if root != s.root && slices.ContainsFunc(c.definition.Imports, func(p *ecore.Package) bool { return p.Root() == root }) && c.reaches(root, s.root) {
			return l > ownMetamodels // its metamodel has a turn of its own
		}
		return (root == s.root || l > ownMetamodels) && c.canHold(m, l, s) || c.holdsElsewhere(m, l, s)
	})
}

func (c *Choice) takeOfMetamodel(s selector, root *ecore.Package) bool {
	return c.takeNearest(s, root, false, func(m instance) bool { return c.rootOf(m, ownMetamodels) == root })
}

// takeNearest takes the nearest files that fit, for a metamodel, and reports whether there were any.
// Libraries and the files of parameters are reserves: they count only if asked for, and if there is nothing else.
func (c *Choice) takeNearest(s selector, root *ecore.Package, reserves bool, fits func(instance) bool) bool {
	var rivals, reserve []instance
	var seen FileList
	for group := range c.survey.instances() {
		hadReserve := len(reserve) > 0
		for _, m := range group {
			switch {
			case c.isView(m) || !fits(m) || !seen.Add(m.File):
			case !c.parameters.Has(m.File) && !c.libraries.hold(m.Path):
				rivals = append(rivals, m)
			case reserves && !hadReserve:
				reserve = append(reserve, m)
			}
		}
		if len(rivals) > 0 {
			break
		}
	}
	if len(rivals) == 0 {
		rivals = reserve
	}
	if len(rivals) > 0 {
		c.served[root] = true
		c.compete(competition{selector: s, root: root, rivals: rivals})
	}
	return len(rivals) > 0
}

func (c *Choice) reportMissing() {
	if len(c.entries) > 0 && source.HasErrors(c.diagnostics) {
		return // what could not be read may be what is missing
	}
	for _, m := range c.unused {
		c.report(source.Location{Path: m.Path}.Diagnosticf(source.Information, codeUnusableModel, "this instance model holds no object that the query selects"))
	}
	reported := map[*ecore.Package]bool{}
	for _, s := range c.selectors {
		if !s.required || c.served[s.root] || reported[s.root] || s.class.FitsAll() && (len(c.served) > 0 || len(reported) > 0) {
			continue
		}
		reported[s.root] = true
		c.report(c.definition.File.Location(s.span).Diagnosticf(source.Error, CodeMissingModel,
			"no instance model of %s (%q) was found %s; name one %s", s.root, s.root.NsURI, c.place(), c.howToName()))
	}
}
