package discovery

import (
	"io/fs"
	"path/filepath"
	"slices"
	"strings"

	"neojoin/internal/base/files"
)

// maxDescriptorSize bounds a plugin.xml, a manifest or a .project.
const maxDescriptorSize = 16 << 20

func (s *Search) readDescriptor(path string) ([]byte, error) {
	if f := s.existing(path); f != nil {
		return f.Read(maxDescriptorSize)
	}
	return nil, fs.ErrNotExist
}

// findBundles returns the folders and jars on the model paths, and then those that discovery reaches.
// Any folder may be a bundle, since a platform URI can call it by its name.
func (s *Search) findBundles() []*files.Bundle {
	var bundles []*files.Bundle
	visit := func(sought interest, starts ...string) {
		w := s.newWalk(sought, starts...)
		w.list = func(dir string) *files.Folder {
			folder := s.list(dir, sought)
			if !w.visited[folder.RealPath] {
				bundles = append(bundles, s.bundlesIn(dir, folder)...)
			}
			return folder
		}
		for _, ok := w.next(); ok; {
			_, ok = w.next()
		}
	}
	for _, entry := range slices.Concat(s.Instances, s.Metamodels) {
		switch f := s.File(entry.Path); {
		case f.IsFolder():
			visit(inBundles|inBuildFolders, f.Path)
		case kindOf(f.Path) == archiveFile:
			bundles = append(bundles, s.bundleInJar(f.Path))
		}
		bundles = append(bundles, s.bundlesAround(entry.Path)...)
	}
	visit(inBundles, s.Rings...)
	return bundles
}

func (s *Search) bundlesIn(dir string, folder *files.Folder) []*files.Bundle {
	bundles := []*files.Bundle{files.ReadBundle(dir, func(path string) ([]byte, error) {
		if !slices.Contains(folder.Files, path) && !slices.Contains(folder.Folders, filepath.Dir(path)) {
			return nil, fs.ErrNotExist
		}
		return s.readDescriptor(path)
	})}
	for _, path := range folder.Files {
		if kindOf(path) == archiveFile {
			bundles = append(bundles, s.bundleInJar(path))
		}
	}
	return bundles
}

func (s *Search) bundleInJar(path string) *files.Bundle {
	return files.ReadBundle(path+"!", s.readDescriptor)
}

// bundlesAround returns those with a plugin.xml that hold a file.
func (s *Search) bundlesAround(path string) []*files.Bundle {
	var bundles []*files.Bundle
	for _, dir := range files.Ancestors(filepath.Dir(path)) {
		if s.existing(filepath.Join(dir, files.PluginFile)) != nil {
			bundles = append(bundles, files.ReadBundle(dir, s.readDescriptor))
		}
	}
	return bundles
}

// libraries tells the files that lie behind a mapped prefix.
type libraries struct {
	*Search
	targets files.PathSet // of the mappings seen so far
	seen    files.PathSet // the folders whose plugin.xml has been sought
}

func (s *Search) newLibraries() *libraries {
	l := &libraries{s, files.PathSet{}, files.PathSet{}}
	l.add(s.Resolver(), s.Resolver().Mappings)
	return l
}

// add leaves out a mapping that stands for a project of the user's, or that covers the query itself.
func (l *libraries) add(r files.Resolver, mappings []files.Mapping) {
	for _, m := range mappings {
		if target := r.Target(m); target != "" && !strings.HasPrefix(m.Prefix, "platform:/resource/") && (len(l.Rings) == 0 || !files.Within(target, l.Rings[0])) {
			l.targets[target] = true
		}
	}
}

// hold reports whether a file is a library, by [paths] or by a plugin.xml in a folder around it.
func (l *libraries) hold(path string) bool {
	for dir := filepath.Dir(path); !l.seen[dir]; dir = filepath.Dir(dir) {
		if l.seen[dir] = true; l.existing(filepath.Join(dir, files.PluginFile)) != nil {
			bundle := files.ReadBundle(dir, l.readDescriptor)
			l.add(files.Resolver{Bundles: func() []*files.Bundle { return []*files.Bundle{bundle} }}, bundle.Mappings)
		}
	}
	return l.targets.Covering(path) != ""
}
