package xmi

import (
	"bytes"
	"maps"
	"math"
	"slices"
	"sort"
	"sync"
	"sync/atomic"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/base/decode"
	"neojoin/internal/base/files"
	"neojoin/internal/base/xmlio"
	"neojoin/internal/source"
	"neojoin/runtime/model"
)

// A Reading is the result of reading files, with what it takes to follow a change in one of them. It never changes.
type Reading struct {
	Model       *model.Model // nil if a diagnostic is an error
	Diagnostics []source.Diagnostic

	config  Config
	texts   map[string]latestText // by path
	uses    linkUses
	changes int                      // of all revisions so far
	next    *atomic.Pointer[revised] // the last one made from it
}

// A latestText is that of a file, in UTF-8.
type latestText struct {
	text                        []byte
	size                        int // in objects
	packages                    map[string]*ecore.Package
	uris                        map[string]string // how it names the files that it refers to, by their paths or nsURIs
	plainXMI, flawed, revisable bool

	flawedLines func() map[int]bool // nil if it has no flaw; its revisions keep their lines
}

// linkUses tells what the links of the files rest on. A change to that may lead them elsewhere although their text stays.
type linkUses struct {
	attributes map[string]bool        // the names of those that a path or a typed name has consulted
	positions  map[*ecore.Feature]int // how many places of its lists paths have counted
	ids        bool
	grafted    bool // IDs do not follow the order of the files
	fragile    bool // any new or missing object or link may change what the files mean
}

// maxChanges bounds the history that a model carries. Reading anew also frees the first text, in which its strings lie.
const maxChanges = 100_000

func (l *loader) reading(m *model.Model, diagnostics []source.Diagnostic) Reading {
	r := Reading{
		Model: m, Diagnostics: diagnostics, config: Config{Metamodels: l.Metamodels, Namespaces: l.Namespaces}, texts: map[string]latestText{},
		next: new(atomic.Pointer[revised]), uses: linkUses{attributes: l.consulted, positions: map[*ecore.Feature]int{}, grafted: l.grafted},
	}
	r.uses.fragile = l.grafted || len(l.consulted) > 0 || len(diagnostics) > 0
	for _, d := range l.documents {
		// An object of Ecore has values that are derived from its attributes, and a mapped one may hold the text of its children.
		isSpecial := func(t *table) bool { return t.Class.Package == ecore.Ecore || t.mapping != nil }
		flawed := d.broken || len(d.spoiled) > 0 || len(d.failures) > 0 || len(d.tallies) > 0
		text := latestText{text: d.text, size: int(d.size), packages: d.packages, uris: map[string]string{}, plainXMI: d.plainXMI, flawed: flawed}
		for _, uri := range slices.Sorted(maps.Keys(d.others)) {
			if other := d.others[uri].document; other != nil {
				text.uris[other.Path+other.NsURI] = uri
			}
		}
		if text.revisable = d.size > 0 && d.qnames == nil && !slices.ContainsFunc(d.tables, isSpecial); flawed {
			text.flawedLines = linesOf(d.spoiled)
		}
		r.texts[d.Path] = text
		r.uses.ids, r.uses.fragile = r.uses.ids || d.byID != nil, r.uses.fragile || flawed
	}
	for _, t := range l.tables {
		for _, s := range t.slots {
			r.uses.positions[s.feature] = max(r.uses.positions[s.feature], s.counted)
		}
	}
	return r
}

func linesOf(flaws []spoiled) func() map[int]bool {
	return sync.OnceValue(func() map[int]bool {
		lines := map[int]bool{}
		for _, s := range flaws {
			lines[s.flaw.Location().Start.Line] = true
		}
		return lines
	})
}

// Revise returns what reading would give now that one file has other bytes, having parsed only the elements that differ.
// Its model is made from the last one by a change set. It reports false, and the files must be read anew, if too much
// differs, if the text has a fault, or if the change may affect what the rest means: a path that it shifts, for one.
func (r Reading) Revise(path string, data []byte) (Reading, bool) {
	if r.next == nil {
		return r, false
	} else if last := r.next.Load(); last != nil && last.path == path && bytes.Equal(last.data, data) {
		return last.Reading, true
	}
	next, ok := r.revise(path, data)
	if ok {
		next.next = new(atomic.Pointer[revised])
		r.next.Store(&revised{next, path, data})
	}
	return next, ok
}

// A revised is kept so that saving an edit gives the very model on which it was tried, and the view has to follow only once.
type revised struct {
	Reading
	path string
	data []byte
}

func (r Reading) revise(path string, data []byte) (Reading, bool) {
	old := r.texts[path]
	if r.Model == nil || !old.revisable || r.changes > maxChanges {
		return r, false
	}
	data, err := files.Unzip(data)
	if err == nil {
		data, err = decode.XML(data)
	}
	if err != nil {
		return r, false
	}
	file := *r.Model.Files()[slices.IndexFunc(r.Model.Files(), func(f *model.File) bool { return f.Path == path })]
	diff := &textDiff{model: r.Model, objects: r.objectsOf(path, file.Roots[0]), old: old.text, new: data}
	if !diff.compare() {
		return r, false
	}
	if !r.keepsPlaces(&file, diff) {
		return r, false
	}
	file.Locate, file.Digest = locate(xmlio.NewLocator(path, data)), digest(data)
	v := newRevision(r, &file, diff)
	if !v.applyAll() {
		return r, false
	}
	next := v.draft.Snapshot(&model.Relocation{File: &file, Offset: v.offset})
	if len(diff.removed) > 0 && hasDanglingLink(next) {
		return r, false
	}
	old.text, old.size = data, old.size+next.Len()-r.Model.Len()
	r.Model, r.uses, r.changes, r.texts = next, v.uses, r.changes+len(v.draft.Changes())+1, maps.Clone(r.texts)
	r.texts[path] = old
	return r, true
}

// fileObjects are those of a file, in the order of their elements.
type fileObjects struct {
	model *model.Model
	first model.ID
	len   int
	ids   []model.ID // nil if they are consecutive
}

func (o fileObjects) at(i int) model.ID {
	if o.ids != nil {
		return o.ids[i]
	}
	return o.first + model.ID(i)
}

func (o fileObjects) offsetOf(i int) int {
	if i == o.len {
		return math.MaxInt
	}
	return o.model.Offset(o.at(i))
}

// firstFrom returns the number of the first object whose element starts at an offset or later.
func (o fileObjects) firstFrom(offset int) int {
	return sort.Search(o.len, func(i int) bool { return o.offsetOf(i) >= offset })
}

// startingAt returns the innermost object whose element starts at an offset, or NoID.
func (o fileObjects) startingAt(offset int) model.ID {
	if i := o.firstFrom(offset+1) - 1; i >= 0 && o.offsetOf(i) == offset {
		return o.at(i)
	}
	return value.NoID
}

func (r Reading) objectsOf(path string, firstRoot model.ID) fileObjects {
	objects := fileObjects{model: r.Model, first: firstRoot, len: r.texts[path].size}
	if r.uses.grafted {
		for id := range model.ID(r.Model.Len()) {
			if r.Model.File(id).Path == path {
				objects.ids = append(objects.ids, id)
			}
		}
		sort.SliceStable(objects.ids, func(i, j int) bool { return r.Model.Offset(objects.ids[i]) < r.Model.Offset(objects.ids[j]) })
	}
	return objects
}

// keepsPlaces reports whether the diagnostics and flaws in a file stay where they are.
func (r Reading) keepsPlaces(file *model.File, diff *textDiff) bool {
	lines, flawed := map[int]bool{}, r.texts[file.Path].flawedLines
	if flawed != nil {
		lines = maps.Clone(flawed())
	}
	for _, d := range r.Diagnostics {
		if d.Code == codeAmbiguousID && !diff.keepsLines() { // its message names a line
			return false
		}
		for _, at := range append(slices.Clip(d.Related), source.Related{Location: d.Location}) {
			if at.Location.Path == file.Path {
				lines[at.Location.Start.Line] = true
			}
		}
	}
	lineOf := func(offset int) int { return file.Locate(offset).Start.Line }
	switch {
	case len(lines) == 0 && flawed == nil:
		return true
	case !diff.keepsLines():
		return flawed == nil && slices.Max(slices.Collect(maps.Keys(lines))) < lineOf(diff.first)
	}
	return !slices.ContainsFunc(diff.retagged, func(tag retagging) bool {
		start := r.Model.Offset(tag.object)
		for line := lineOf(start); line <= lineOf(start+len(tag.old)-1); line++ {
			if lines[line] {
				return true
			}
		}
		return false
	})
}

func hasDanglingLink(m *model.Model) bool {
	references := map[*ecore.Class][]func(model.ID) ([]model.ID, int){}
	for id := range model.ID(m.Len()) {
		class := m.Class(id)
		links, known := references[class]
		if !known {
			for _, f := range class.AllFeatures() {
				if f.IsReference() && !f.Containment {
					links = append(links, m.Links(f))
				}
			}
			references[class] = links
		}
		for _, targetsOf := range links {
			if targets, _ := targetsOf(id); slices.Contains(targets, dangling) {
				return true
			}
		}
	}
	return false
}
