package discovery

import (
	"path/filepath"
	"reflect"
	"slices"
	"sync"

	"neojoin/analysis/ecore"
	"neojoin/internal/base/files"
	"neojoin/internal/source"
	"neojoin/runtime/xmi"
)

// A Linked is a registry with the files that it was made from. Queries with
// the same metamodels share one, which lets them share instance models too.
type Linked struct {
	Registry *ecore.Registry
	Roots    []*files.File
	Faults   []source.Diagnostic
	answers  []answer
}

// An answer is what a URI in one metamodel was found to be. It holds for
// another query, or at another time, only if the search gives it again.
type answer struct {
	from, uri   string
	file        *files.File // nil if there was none
	diagnostics []source.Diagnostic
}

// Link builds the metamodels in the roots, and all that they refer to, on top of base, which may be nil.
func (s *Search) Link(base *ecore.Registry, roots []*files.File) *Linked {
	l := &Linked{Roots: roots}
	documents := make([]*ecore.Document, len(roots))
	for i, f := range roots {
		documents[i] = Document(f)
	}
	l.Registry, l.Faults = ecore.Link(base, documents, func(from *ecore.Document, uri string) *ecore.Document {
		f, diagnostics := s.FindReferenced(from.Path, uri)
		l.answers = append(l.answers, answer{from.Path, uri, f, diagnostics})
		if f == nil {
			return nil
		}
		return Document(f)
	})
	for _, a := range l.answers {
		l.Faults = append(l.Faults, a.diagnostics...)
	}
	return l
}

// HoldsFor reports whether s would link the roots alike.
func (l *Linked) HoldsFor(s *Search) bool {
	return !slices.ContainsFunc(l.answers, func(a answer) bool {
		f, diagnostics := s.FindReferenced(a.from, a.uri)
		return f != a.file || !reflect.DeepEqual(diagnostics, a.diagnostics)
	})
}

// Files returns the roots and the files that they refer to.
func (l *Linked) Files() []*files.File {
	all := slices.Clone(l.Roots)
	for _, a := range l.answers {
		if a.file != nil {
			all = append(all, a.file)
		}
	}
	return all
}

// An Extension adds to a registry the metamodels that only instance files name.
// It is safe for concurrent use.
type Extension struct {
	search *Search
	base   *ecore.Registry

	mu       sync.Mutex
	registry *ecore.Registry
	asked    map[string]*files.File // by nsURI; nil if there was none
	located  []*files.File          // by xsi:schemaLocation
	links    []*Linked
}

// Extend returns an extension of a registry that has added nothing yet.
func (s *Search) Extend(registry *ecore.Registry) *Extension {
	return &Extension{search: s, base: registry, registry: registry, asked: map[string]*files.File{}}
}

// ReaderConfig returns how to read instance files with the extension's metamodels and its search's settings.
func (e *Extension) ReaderConfig() xmi.Config {
	s := e.search
	return xmi.Config{
		Metamodels: e.base, FindMetamodel: e.find, FindMetamodelIn: e.findIn,
		FindableURIs: sync.OnceValue(s.importableURIs), ExplainMissing: s.ExplainMissing,
		Namespaces: s.Namespaces, Resolver: s.Resolver(), ListFolder: s.ListFolder, Lenient: !s.Strict(),
		ReadFile: func(path string) ([]byte, error) { return s.File(files.Abs(path)).Read(xmi.MaxFileSize) },
	}
}

// find returns the package with that nsURI, or nil.
func (e *Extension) find(nsURI string) *ecore.Package {
	e.mu.Lock()
	defer e.mu.Unlock()
	if _, asked := e.asked[nsURI]; !asked && e.registry.Package(nsURI) == nil {
		e.asked[nsURI] = e.search.onlyDeclaring(nsURI)
		e.add(e.asked[nsURI])
	}
	return e.registry.Package(nsURI)
}

// findIn returns the package with that nsURI in a metamodel or inside a model, or nil.
func (e *Extension) findIn(path, nsURI string) *ecore.Package {
	e.mu.Lock()
	defer e.mu.Unlock()
	if e.registry.Package(nsURI) == nil && filepath.Ext(path) != ".xsd" {
		f := e.search.File(files.Abs(path))
		e.located = append(e.located, f)
		if doc := Document(f); doc != nil && slices.Contains(doc.NsURIs(), nsURI) {
			e.add(f)
		}
	}
	return e.registry.Package(nsURI)
}

func (e *Extension) add(f *files.File) {
	if f != nil {
		l := e.search.Link(e.registry, []*files.File{f})
		e.registry, e.links = l.Registry, append(e.links, l)
	}
}

func (e *Extension) current() *ecore.Registry {
	e.mu.Lock()
	defer e.mu.Unlock()
	return e.registry
}

// HoldsFor reports whether s would find the same metamodels.
func (e *Extension) HoldsFor(s *Search) bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	for nsURI, f := range e.asked {
		if s.onlyDeclaring(nsURI) != f {
			return false
		}
	}
	return s.AllCurrent(e.located) && !slices.ContainsFunc(e.links, func(l *Linked) bool { return !l.HoldsFor(s) })
}

// Results returns the files that the extension has added, and their faults.
func (e *Extension) Results() (added []*files.File, faults []source.Diagnostic) {
	e.mu.Lock()
	defer e.mu.Unlock()
	for _, l := range e.links {
		added, faults = append(added, l.Files()...), append(faults, l.Faults...)
	}
	return added, faults
}
