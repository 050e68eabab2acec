package discovery

import (
	"context"
	"errors"
	"iter"
	"slices"
	"sync"

	"neojoin/analysis/ecore"
	"neojoin/internal/base/decode"
	"neojoin/internal/base/files"
	"neojoin/internal/base/xmlio"
	"neojoin/internal/source"
	"neojoin/runtime/xmi"
)

// An instance is a file that starts like a model.
type instance struct {
	*files.File
	xmi.Header
	named bool
}

type headerKey struct{}

type sniffed struct {
	header xmi.Header
	err    error
}

func headerOf(f *files.File) (xmi.Header, error) {
	s := files.Derive(f, headerKey{}, func() (s sniffed) {
		r, err := f.Open()
		if err != nil {
			return sniffed{err: err}
		}
		defer func() { _ = r.Close() }()
		s.header, s.err = xmi.Sniff(f.Path, r)
		return s
	})
	return s.header, s.err
}

// Summaries keeps what files were found to hold, for one set of metamodels and settings.
// The zero value is empty, and is safe for concurrent use.
type Summaries struct{ byFile sync.Map }

// A survey knows the instance files that a search reaches. It goes only as far, and reads only as much, as a question needs.
type survey struct {
	pass
	ctx       context.Context
	extension *Extension
	reader    xmi.Config
	summaries *Summaries
	containment

	groups   [][]instance
	packages map[packageKey]*ecore.Package
	foreign  map[string]bool // see Dependencies.foreign
}

// instances yields the files in groups of equally near ones.
func (s *survey) instances() iter.Seq[[]instance] {
	return func(yield func([]instance) bool) {
		for i := 0; s.ctx.Err() == nil && (i < len(s.groups) || s.advance()) && yield(s.groups[i]); i++ {
		}
	}
}

func (s *survey) advance() bool {
	group, ok := s.next()
	if !ok {
		return false
	}
	var found []instance
	for _, c := range group {
		for _, f := range s.filesIn(c) {
			named := c.named && f.Path == c.path
			if header, ok := s.sniff(f, named); ok {
				found = append(found, instance{f, header, named})
			}
		}
	}
	s.groups = append(s.groups, found)
	return true
}

func (s *survey) filesIn(c candidate) []*files.File {
	switch kind := kindOf(c.path); {
	case s.ctx.Err() != nil:
	case kind == archiveFile && len(s.entries) > 0:
		members, err := s.store.Members(s.File(c.path))
		if err != nil {
			s.unusable(source.Location{Path: c.path}, c.named, files.Cause(err))
		}
		return slices.DeleteFunc(slices.Clone(members), func(m *files.File) bool { return kindOf(m.Path) != instanceFile })
	case c.named:
		return []*files.File{s.File(c.path)}
	case kind == instanceFile || kind == maybeInstanceFile:
		return []*files.File{s.store.File(c.path)} // the query depends on it only if it turns out to matter
	}
	return nil
}

func (s *survey) sniff(f *files.File, named bool) (xmi.Header, bool) {
	header, err := headerOf(f)
	// An empty file is often where a shell is about to put this very view.
	if err != nil && (named || kindOf(f.Path) == instanceFile && f.Size() > 0) {
		at, cause := source.Location{Path: f.Path}, files.Cause(err)
		if bad, ok := errors.AsType[*xmlio.Error](err); ok {
			at, cause = bad.Location, bad.Cause
		} else if bad, ok := errors.AsType[*decode.Error](err); ok {
			at.Start, at.End, cause = bad.Position, bad.Position, bad.Cause
		}
		s.unusable(at, named, cause)
	}
	if _, judged := s.foreign[namespacesOf(header)]; !judged {
		s.foreign[namespacesOf(header)] = true
	}
	return header, err == nil
}

// unusable reports a file. To go on without one that the user named would give a wrong view.
func (s *survey) unusable(at source.Location, named bool, cause string) {
	s.depend(at.Path)
	if named {
		s.report(at.Diagnosticf(source.Error, codeUnusableModel, "cannot read this instance model: %s", cause))
	} else {
		s.report(at.Diagnosticf(source.Warning, codeUnusableModel, "this instance model is skipped: %s", cause))
	}
}

// consider notes that a change to a file, or one more of its kind, may change the choice.
func (s *survey) consider(m instance) {
	s.depend(m.Path)
	s.foreign[namespacesOf(m.Header)] = false
}

// A leeway says how far from the query's own metamodels a file's may be.
type leeway int

const (
	ownMetamodels   leeway = iota
	otherMetamodels        // those that only instance files name
	otherVersions
)

type packageKey struct {
	space  string
	leeway leeway
}

// packageOf returns the package for a namespace in a file, or nil.
func (s *survey) packageOf(space string, l leeway) *ecore.Package {
	pkg, known := s.packages[packageKey{space, l}]
	if !known && space != "" && space != xmlio.XSI && !xmlio.IsXMI(space) {
		cfg := s.reader
		if l == ownMetamodels {
			cfg.FindMetamodel = nil
		}
		if pkg = cfg.Package(space); pkg == nil && l == otherVersions {
			pkg = cfg.OtherVersion(space)
		}
		s.packages[packageKey{space, l}] = pkg
	}
	return pkg
}

// packageOfRoot returns the package of a file's first object, or nil.
func (s *survey) packageOfRoot(m instance, l leeway) *ecore.Package {
	if pkg := s.packageOf(m.NsURI, ownMetamodels); pkg != nil {
		return pkg
	}
	if pkg := m.Package(s.reader.Metamodels); pkg != nil {
		return pkg
	}
	return s.packageOf(m.NsURI, l)
}

func (s *survey) rootOf(m instance, l leeway) *ecore.Package {
	if pkg := s.packageOfRoot(m, l); pkg != nil {
		return pkg.Root()
	}
	return nil
}

// canHold reports whether the metamodels let a file hold objects of a selector, by its first root.
func (s *survey) canHold(m instance, l leeway, wanted selector) bool {
	pkg := s.packageOfRoot(m, l)
	if pkg == nil || !s.reaches(pkg.Root(), wanted.root) {
		return false
	}
	class := m.RootClass(pkg)
	return m.ManyRoots || class == nil || s.containment.canHold(s.extension.current(), class, wanted.class)
}

// holdsElsewhere reports whether a file holds objects of a selector where its first root does not tell:
// in another root, or by a subclass from another metamodel. Its namespaces say whether it is worth reading.
func (s *survey) holdsElsewhere(m instance, l leeway, wanted selector) bool {
	own := s.rootOf(m, l)
	return slices.ContainsFunc(m.Namespaces, func(space string) bool {
		pkg := s.packageOf(space, l)
		return pkg != nil && pkg.Root() != own && s.reaches(pkg.Root(), wanted.root)
	}) && s.holds(m, wanted)
}

// holds reports whether a file has an object of the class of a selector, or of a subclass.
func (s *survey) holds(m instance, wanted selector) bool {
	for class := range s.summary(m).Classes {
		if class.IsSubclassOf(wanted.class) && (!wanted.class.FitsAll() || class.Package.Root() == wanted.root) {
			return true
		}
	}
	return false
}

func (s *survey) summary(m instance) xmi.Summary {
	s.consider(m)
	known, ok := s.summaries.byFile.Load(m.Path)
	if !ok || known.(summarized).file != m.File {
		known = summarized{m.File, xmi.Inspect(s.ctx, s.reader, m.Path)}
		if s.ctx.Err() == nil {
			s.summaries.byFile.Store(m.Path, known)
		}
	}
	return known.(summarized).Summary
}

type summarized struct {
	file *files.File
	xmi.Summary
}
