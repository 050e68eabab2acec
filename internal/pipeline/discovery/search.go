// Package discovery finds the files that a query needs: neojoin.toml, metamodels, bundles and instance models.
package discovery

import (
	"cmp"
	"errors"
	"io/fs"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"neojoin/internal/base/files"
	"neojoin/internal/pipeline/config"
	"neojoin/internal/source"
)

// A Search looks at the disk for one query, and notes in its dependencies what it has seen.
// It remembers what it has found, so it serves one analysis or evaluation. It is safe for concurrent use.
type Search struct {
	Place
	config.Config
	store        *files.Store
	dependencies *Dependencies

	catalog *catalog
	bundles func() []*files.Bundle
}

// A Place is where a query lies.
type Place struct {
	Rings      []string // the folders from which discovery starts, nearest first
	ConfigPath string   // "" if there is none
	base       string   // at which the paths in flags and settings start
	inEditor   bool
}

// NewSearch starts a search for the query at a path, or for an untitled buffer if that is not absolute.
func NewSearch(store *files.Store, dependencies *Dependencies, path string, settings config.Settings) *Search {
	s := &Search{store: store, dependencies: dependencies}
	root := settings.Root
	if root != "" {
		root = files.Abs(root)
	}
	dir := root
	if filepath.IsAbs(path) {
		dir = filepath.Dir(files.Clean(path))
		store.Use(files.Clean(path))
	}
	file := &config.Config{}
	if dir != "" {
		s.Rings = slices.DeleteFunc(files.Ancestors(dir), func(above string) bool {
			return above != dir && (root == "" || !files.Within(root, above))
		})
		if f := s.nearestConfig(dir); f != nil {
			s.ConfigPath, file = f.Path, config.Read(f)
		}
	}
	s.base, s.inEditor = cmp.Or(settings.Base, root, dir), !settings.FromFlags
	s.Config = settings.Over(file, s.base, path)
	return s.Again()
}

// Again returns a search with the same settings that has found nothing yet.
func (s *Search) Again() *Search {
	again := &Search{Place: s.Place, Config: s.Config, store: s.store, dependencies: s.dependencies}
	again.catalog, again.bundles = newCatalog(again), sync.OnceValue(again.findBundles)
	return again
}

func (s *Search) nearestConfig(dir string) *files.File {
	for i, above := range files.Ancestors(dir) {
		path := filepath.Join(above, config.FileName)
		// Folders above the root are busy with other things, so they are not watched in vain.
		if i < len(s.Rings) || s.store.File(path).IsRegular() {
			if f := s.File(path); f.IsRegular() {
				return f
			}
		}
	}
	return nil
}

// File returns the present version of a file or of a member of an archive. The query depends on it.
func (s *Search) File(path string) *files.File {
	s.depend(path)
	return s.store.File(path)
}

// Peek is File, but the query does not come to depend on it.
func (s *Search) Peek(path string) *files.File { return s.store.File(path) }

func (s *Search) depend(path string) {
	s.dependencies.addFile(files.OnDisk(path))
	s.store.Use(files.OnDisk(path))
}

// existing returns a regular file, or nil. Where there are candidates all over the disk, those that are missing are not worth watching.
func (s *Search) existing(path string) *files.File {
	if !s.store.File(path).IsRegular() {
		return nil
	}
	return s.File(path)
}

// AllCurrent reports whether all files are still the present versions.
func (s *Search) AllCurrent(all []*files.File) bool {
	return !slices.ContainsFunc(all, func(f *files.File) bool {
		now := s.File(f.Path)
		return now != f && (now.Err == nil || f.Err == nil)
	})
}

// ListFolder returns the files in a folder, in which the query seeks instance models from now on.
func (s *Search) ListFolder(dir string) []string { return s.list(files.Abs(dir), inInstances).Files }

func (s *Search) list(dir string, sought interest) *files.Folder {
	s.dependencies.addFolder(dir, sought)
	return s.store.Folder(dir)
}

func (s *Search) newWalk(sought interest, starts ...string) *walk {
	return &walk{list: func(dir string) *files.Folder { return s.list(dir, sought) }, skip: sought.skips, starts: starts}
}

// Resolver returns what finds the files that URIs name.
func (s *Search) Resolver() files.Resolver {
	r := files.Resolver{
		Bundles:  s.bundles,
		IsFile:   func(path string) bool { return s.existing(path) != nil },
		ReadFile: s.readDescriptor,
	}
	for _, prefix := range slices.Sorted(maps.Keys(s.Mappings)) {
		r.Mappings = append(r.Mappings, s.Mappings[prefix])
	}
	return r
}

// A pass goes once over a model path or, if that is empty, over the folders of discovery.
type pass struct {
	*Search
	sought      interest
	entries     []config.Entry
	severity    source.Severity // of an entry that cannot be used
	diagnostics []source.Diagnostic

	walk *walk // nil until it has started
	cut  bool  // a limit has ended it
}

// A candidate is a file that a pass came across.
type candidate struct {
	path  string
	named bool // it is itself an entry of the path
}

// next returns the files that are equally near, nearest first. A model path is one group.
func (p *pass) next() (group []candidate, ok bool) {
	switch {
	case len(p.entries) > 0 && p.walk == nil:
		p.walk = p.newWalk(p.sought | inBuildFolders)
		return p.listed(), true
	case len(p.entries) > 0 || p.cut:
		return nil, false
	case p.walk == nil:
		p.walk = p.newWalk(p.sought, p.Rings...)
	}
	paths, ok := p.walk.next()
	p.cut = p.walk.cut
	for _, path := range paths {
		group = append(group, candidate{path: path})
	}
	return group, ok
}

func (p *pass) listed() []candidate {
	var candidates []candidate
	for _, entry := range p.entries {
		f := p.File(entry.Path)
		err := f.Err
		if f.IsFolder() {
			err = p.walk.list(f.Path).Err
			for path := range p.walk.below(f.Path) {
				candidates = append(candidates, candidate{path: path})
			}
		} else if err == nil {
			candidates = append(candidates, candidate{f.Path, true})
		}
		if err != nil {
			p.report(p.badEntry(entry, err))
		}
		if p.walk.cut {
			p.report(entry.Written.Diagnosticf(p.severity, codeSearchLimit, "%s holds more than %s; name a smaller folder", p.Quote(f.Path), walkLimits()))
			break
		}
	}
	return candidates
}

func (p *pass) badEntry(entry config.Entry, err error) source.Diagnostic {
	name := p.Quote(entry.Path)
	d := entry.Written.Diagnosticf(p.severity, codeBadModelPath, "cannot use %s of the model path: %s", name, files.Cause(err))
	if errors.Is(err, fs.ErrNotExist) && strings.ContainsAny(strings.TrimPrefix(name, `"`+filepath.VolumeName(entry.Path)), ":,") {
		d.Message += `; separate several entries with ";"`
	}
	return d
}

func (p *pass) report(d source.Diagnostic) { p.diagnostics = append(p.diagnostics, d) }

// A FileList holds files in order, each once, whichever paths lead to it.
type FileList struct {
	Files []*files.File
	has   map[any]bool
}

// Add appends f unless it is there, and reports whether it was new.
func (l *FileList) Add(f *files.File) bool {
	if l.Has(f) {
		return false
	}
	if l.has == nil {
		l.has = map[any]bool{}
	}
	l.Files, l.has[f.Identity()] = append(l.Files, f), true
	return true
}

// Has reports whether f is in the list.
func (l *FileList) Has(f *files.File) bool { return l.has[f.Identity()] }

// PathsOf returns the paths of files.
func PathsOf(all []*files.File) []string {
	paths := make([]string, len(all))
	for i, f := range all {
		paths[i] = f.Path
	}
	return paths
}
