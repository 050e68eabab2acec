package workspace

import (
	"maps"
	"path/filepath"
	"slices"
)

// A Change tells of files that were changed, made or removed.
type Change struct {
	Paths   []string // the files and folders that matter, query files among them
	Queries []string // the queries to analyse again since their models or neojoin.toml changed
}

// Invalidate tells the workspace that files or folders were changed, made or removed.
func (w *Workspace) Invalidate(paths ...string) Change {
	changed := pathSet{}
	for _, path := range paths {
		changed[absolute(path)] = true
	}
	w.disk.drop(changed)
	var arrivals []arrival
	for path := range changed {
		if a, ok := w.inspect(path); ok {
			arrivals = append(arrivals, a)
		}
	}

	w.mu.Lock()
	defer w.mu.Unlock()
	var change Change
	for path, q := range w.queries {
		if causes := q.affectedBy(changed, arrivals); len(causes) > 0 {
			q.epoch++
			change.Paths, change.Queries = append(change.Paths, causes...), append(change.Queries, q.path)
		}
		if changed.covering(path) != "" {
			change.Paths = append(change.Paths, path)
		}
	}
	return Change{sortedSet(change.Paths), sortedSet(change.Queries)}
}

// An arrival is a folder or a model that a search might take an interest in.
type arrival struct {
	path  string
	kind  interest // zero for a folder
	nsURI string   // of an instance model
}

func (w *Workspace) inspect(path string) (arrival, bool) {
	if !w.searches(filepath.Dir(path)) {
		return arrival{}, false
	}
	f, kind := peek(path), kindOf(path)
	switch {
	case f.isFolder():
		return arrival{path: path}, true
	case !f.isRegular() || kind == otherFile || kind == queryFile:
		return arrival{}, false
	case kind == archiveFile:
		return arrival{path: path, kind: inMetamodels | inInstances}, true
	case kind == metamodelFile:
		return arrival{path: path, kind: inMetamodels}, true
	}
	header, _ := f.header()
	return arrival{path, inInstances, header.NsURI}, header.NsURI != "" || kind == instanceFile && f.size() > 0
}

func (w *Workspace) searches(dir string) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, q := range w.queries {
		if q.folders[dir] != 0 {
			return true
		}
	}
	return false
}

// wants is false for a view that is written into a searched folder, or watching would never come to rest.
func (q *query) wants(a arrival) bool {
	sought := q.folders[filepath.Dir(a.path)]
	if a.kind == 0 {
		return sought != 0 && !sought.skips(filepath.Base(a.path))
	}
	return sought&a.kind != 0 && (a.nsURI == "" || !q.foreign[a.nsURI])
}

// affectedBy returns the changed paths that may change the query's results.
func (q *query) affectedBy(changed pathSet, arrivals []arrival) []string {
	causes := pathSet{}
	for path := range q.files {
		causes[changed.covering(path)] = true
	}
	for path := range q.folders {
		causes[changed.covering(path)] = true
	}
	delete(causes, "")
	for _, a := range arrivals {
		if q.wants(a) {
			causes[a.path] = true
		}
	}
	return slices.Collect(maps.Keys(causes))
}

// mayConcern reports whether a change to path is worth a closer look.
func (w *Workspace) mayConcern(path string) bool {
	if kindOf(path) != otherFile || !isHidden(filepath.Base(path)) && peek(path).isFolder() {
		return true
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	for own, q := range w.queries {
		if own == path || q.files[path] || q.folders[path] != 0 {
			return true
		}
	}
	return false
}
