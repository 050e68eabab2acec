package discovery

import (
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/internal/base/files"
	"neojoin/internal/source"
	"neojoin/runtime/model"
)

// mayGiveRows reports whether a linked file is one of the user's models.
func (c *Choice) mayGiveRows(f *files.File) bool {
	return c.isModel(f) && !c.libraries.hold(f.Path)
}

func (c *Choice) isModel(f *files.File) bool {
	return kindOf(f.Path) != metamodelFile && !c.parameters.Has(f)
}

// A linkedFile is one that was read for its links alone.
type linkedFile struct {
	*files.File
	counts    map[*ecore.Class]int
	isLibrary bool
}

func (f linkedFile) count(s selector) int {
	total := 0
	for class, n := range f.counts {
		if s.selects(class) {
			total += n
		}
	}
	return total
}

// linkedFiles returns the instance files with objects that m refers to but does not own.
func (c *Choice) linkedFiles(m *model.Model) []linkedFile {
	var all []linkedFile
	counts := map[*model.File]map[*ecore.Class]int{}
	for id := model.ID(m.Size()); int(id) < m.Len(); id++ {
		from := m.File(id)
		if counts[from] == nil {
			counts[from] = map[*ecore.Class]int{}
			if from.Path != "" {
				if f := c.store.File(files.Abs(from.Path)); c.isModel(f) {
					all = append(all, linkedFile{f, counts[from], c.libraries.hold(f.Path)})
				}
			}
		}
		counts[from][m.Class(id)]++
	}
	return all
}

// Widen looks at the model that the chosen files give. Unless the user has named the files, it adds the linked ones
// that hold objects of a selected class of which the chosen ones have none. It reports whether it has added any.
func (c *Choice) Widen(m *model.Model) bool {
	if len(c.entries) > 0 || m.Size() == m.Len() {
		return false
	}
	classes, widened := m.Classes(), false
	lacking := slices.DeleteFunc(slices.Clone(c.selectors), func(s selector) bool { return slices.ContainsFunc(classes, s.selects) })
	if len(lacking) == 0 {
		return false
	}
	for _, f := range c.linkedFiles(m) {
		if !f.isLibrary && slices.ContainsFunc(lacking, func(s selector) bool { return f.count(s) > 0 }) && c.chosen.Add(f.File) {
			widened = true
		}
	}
	return widened
}

// LeftOut warns of the files that hold objects of a selected class, and give no rows.
func (c *Choice) LeftOut(m *model.Model) []source.Diagnostic {
	linked, classes := c.linkedFiles(m), m.Classes()
	var wider []string // the advice serves all selectors at once
	var diagnostics []source.Diagnostic
	for _, s := range c.selectors {
		var paths []string
		for _, f := range linked {
			// A library is worth a word only if it has all objects of the class.
			if f.count(s) > 0 && (!f.isLibrary || !slices.ContainsFunc(classes, s.selects)) {
				paths = append(paths, f.Path)
			}
		}
		for _, p := range c.passed {
			if p.selector == s && !slices.Contains(paths, p.path) && !c.chosen.Has(c.store.File(p.path)) {
				paths = append(paths, p.path)
			}
		}
		if s.required && len(paths) > 0 && !slices.ContainsFunc(diagnostics, func(d source.Diagnostic) bool { return d.Location == c.definition.File.Location(s.span) }) {
			wider, diagnostics = append(wider, paths...), append(diagnostics, c.leftOut(s, paths))
		}
	}
	needed := PathsOf(c.chosen.Files)
	if len(c.entries) > 0 {
		needed = pathsOfEntries(c.entries)
	}
	for i := range diagnostics {
		diagnostics[i].Message += c.howToName(slices.Concat(needed, wider)...)
	}
	return diagnostics
}

func (c *Choice) leftOut(s selector, paths []string) source.Diagnostic {
	d := c.definition.File.Location(s.span).Diagnosticf(source.Warning, codeObjectsLeftOut,
		"the %s objects in %s are not rows, since other files were chosen; take them too ", s.class, c.enumerate(paths))
	for _, path := range paths[:min(len(paths), 8)] {
		d.Related = append(d.Related, source.Related{Location: source.Location{Path: path}, Message: "holds " + s.class.Name + " objects"})
	}
	return d
}
