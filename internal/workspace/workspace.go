// Package workspace runs the pipeline for the command line and the language server.
//
// It finds the files that a query needs, keeps what it has read until it changes, and works in
// two steps. [Workspace.Analyze] is static and fast enough for every keystroke.
// [Workspace.Evaluate] reads instance models and computes the view.
//
// Both steps notice by themselves that a file they used has changed. Of new files they learn
// through [Workspace.Invalidate] or a [Watcher]. All paths in results are absolute.
package workspace

import (
	"sync"

	"neojoin/runtime"
)

// A Workspace caches metamodels, models and views. It is safe for concurrent use.
//
// What is costly hangs on the queries that use it. Another query finds it there,
// and it is freed with the last of them.
type Workspace struct {
	disk disk

	linking sync.Mutex // lets queries that arrive together share one registry

	mu      sync.Mutex // never held during I/O
	queries map[string]*query
}

// A query is what the workspace keeps for one file. Workspace.mu guards it.
type query struct {
	path      string // as the caller spells it
	forgotten bool

	scope  *scope
	epoch  int // counts the changes to files and folders that concern it
	models *models
	view   *runtime.View // the last one, computed from models

	// What it has looked at. Each is noted before it is read, so that no change slips by.
	files   map[string]bool
	folders map[string]interest
	// foreign holds the namespaces of instance files that the last evaluation had no use for.
	foreign map[string]bool
}

// An interest says what was sought in a folder.
type interest uint8

const (
	inMetamodels interest = 1 << iota
	inInstances
	inBuildFolders // as on a model path, but not in discovery
)

// New returns an empty workspace.
func New() *Workspace {
	return &Workspace{
		disk:    disk{files: map[string]*file{}, folders: map[string]*folder{}},
		queries: map[string]*query{},
	}
}

func (w *Workspace) query(path string) *query {
	w.mu.Lock()
	defer w.mu.Unlock()
	q := w.queries[clean(path)]
	if q == nil {
		q = &query{path: path, files: map[string]bool{}, folders: map[string]interest{}}
		w.queries[clean(path)] = q
	}
	return q
}

// Forget frees what only the query at that path needed.
func (w *Workspace) Forget(query string) {
	w.mu.Lock()
	q := w.queries[clean(query)]
	if q == nil {
		w.mu.Unlock()
		return
	}
	delete(w.queries, clean(query))
	q.use(nil)
	q.forgotten, q.scope = true, nil
	files, folders := map[string]bool{}, map[string]bool{}
	for path, other := range w.queries {
		files[path] = true
		for path := range other.files {
			files[path] = true
		}
		for path := range other.folders {
			folders[path] = true
		}
	}
	w.mu.Unlock()
	w.disk.keepOnly(files, folders)
}
