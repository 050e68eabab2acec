package workspace

import (
	"reflect"
	"slices"
	"strings"
	"sync"

	"neojoin/analysis/ecore"
	"neojoin/internal/source"
)

// A scope is the metamodels of a query. It lasts until its imports, settings or files change.
type scope struct {
	key   scopeKey
	epoch int

	*linked
	diagnostics map[string][]source.Diagnostic // by nsURI; see search.findImport
	importable  func() []*ecore.Document
}

type scopeKey struct {
	nsURIs, rings []string
	path          []pathEntry
	configPath    string
}

// A linked is a registry with the files that it was made from. Queries with
// the same metamodels share one, which lets them share instance models too.
type linked struct {
	registry *ecore.Registry
	roots    []*file
	answers  []answer
	faults   []source.Diagnostic
}

// An answer is what a URI in one metamodel was found to be. It holds for
// another query, or at another time, only if the search gives it again.
type answer struct {
	from, uri   string
	file        *file // nil if there was none
	diagnostics []source.Diagnostic
}

func (s *search) scope(nsURIs []string) *scope {
	key := scopeKey{nsURIs, s.rings, s.metamodels, s.configPath}
	s.w.mu.Lock()
	last, epoch := s.q.scope, s.q.epoch
	s.w.mu.Unlock()
	if last != nil && last.epoch == epoch && reflect.DeepEqual(last.key, key) && s.allCurrent(last.files()) {
		return last
	}

	next := &scope{key: key, epoch: epoch, diagnostics: map[string][]source.Diagnostic{}, importable: sync.OnceValue(s.importable)}
	var roots []*file
	for _, uri := range nsURIs {
		var f *file
		if f, next.diagnostics[uri] = s.findImport(uri); f != nil {
			roots = appendNew(roots, f)
		}
	}
	slices.SortFunc(roots, func(a, b *file) int { return strings.Compare(a.path, b.path) })

	s.w.linking.Lock()
	defer s.w.linking.Unlock()
	if next.linked = s.sharedLink(roots); next.linked == nil {
		next.linked = s.link(nil, roots)
	}
	s.w.mu.Lock()
	defer s.w.mu.Unlock()
	s.q.scope = next
	return next
}

func (s *search) allCurrent(files []*file) bool {
	return !slices.ContainsFunc(files, func(f *file) bool { return !s.current(f) })
}

// sharedLink returns a registry in use that is what linking the roots would give, or nil.
func (s *search) sharedLink(roots []*file) *linked {
	var inUse []*linked
	s.w.mu.Lock()
	for _, q := range s.w.queries {
		if q.models != nil { // it outlasts a passing typo in an import
			inUse = append(inUse, q.models.linked)
		}
		if q.scope != nil {
			inUse = append(inUse, q.scope.linked)
		}
	}
	s.w.mu.Unlock()
	for _, l := range inUse {
		if slices.Equal(l.roots, roots) && s.answersAlike(l) {
			return l
		}
	}
	return nil
}

func (s *search) answersAlike(l *linked) bool {
	return !slices.ContainsFunc(l.answers, func(a answer) bool {
		f, diagnostics := s.findReferenced(a.from, a.uri)
		return f != a.file || !reflect.DeepEqual(diagnostics, a.diagnostics)
	})
}

func (s *search) link(base *ecore.Registry, roots []*file) *linked {
	l := &linked{roots: roots}
	documents := make([]*ecore.Document, len(roots))
	for i, f := range roots {
		documents[i] = f.document()
	}
	l.registry, l.faults = ecore.Link(base, documents, func(from *ecore.Document, uri string) *ecore.Document {
		f, diagnostics := s.findReferenced(from.Path, uri)
		l.answers = append(l.answers, answer{from.Path, uri, f, diagnostics})
		if f == nil {
			return nil
		}
		return f.document()
	})
	for _, a := range l.answers {
		l.faults = append(l.faults, a.diagnostics...)
	}
	return l
}

func (l *linked) files() []*file {
	files := slices.Clone(l.roots)
	for _, a := range l.answers {
		if a.file != nil {
			files = append(files, a.file)
		}
	}
	return files
}

// An extension adds to a registry the metamodels that only instance files name.
// It is safe for concurrent use.
type extension struct {
	*search

	mu       sync.Mutex
	registry *ecore.Registry
	asked    map[string]*file // by nsURI; nil if there was none
	links    []*linked
}

func (s *search) extend(registry *ecore.Registry) *extension {
	return &extension{search: s, registry: registry, asked: map[string]*file{}}
}

// find returns the package with that nsURI, or nil.
func (e *extension) find(nsURI string) *ecore.Package {
	e.mu.Lock()
	defer e.mu.Unlock()
	if _, asked := e.asked[nsURI]; !asked && e.registry.Package(nsURI) == nil {
		f := e.onlyDeclaring(nsURI)
		if e.asked[nsURI] = f; f != nil {
			l := e.link(e.registry, []*file{f})
			e.registry, e.links = l.registry, append(e.links, l)
		}
	}
	return e.registry.Package(nsURI)
}

// onlyDeclaring returns the file for an nsURI, or nil if there is none or discovery cannot choose.
func (s *search) onlyDeclaring(nsURI string) *file {
	if found := s.metamodelTour().declaring(nsURI); len(found) == 1 || len(found) > 1 && len(s.metamodels) > 0 {
		return found[0]
	}
	return nil
}

// holdsFor reports whether s would find the same metamodels.
func (e *extension) holdsFor(s *search) bool {
	e.mu.Lock()
	defer e.mu.Unlock()
	for nsURI, f := range e.asked {
		if s.onlyDeclaring(nsURI) != f {
			return false
		}
	}
	return !slices.ContainsFunc(e.links, func(l *linked) bool { return !s.answersAlike(l) })
}

func (e *extension) results() (files []*file, faults []source.Diagnostic) {
	e.mu.Lock()
	defer e.mu.Unlock()
	for _, l := range e.links {
		files, faults = append(files, l.files()...), append(faults, l.faults...)
	}
	return files, faults
}
