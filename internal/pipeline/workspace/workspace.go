// Package workspace runs the pipeline for the command line and the language server.
//
// It keeps what it has read and computed until a file changes, and works in
// two steps. [Workspace.Analyze] is static and fast enough for every keystroke.
// [Workspace.Evaluate] reads instance models and computes the view.
//
// Both steps notice by themselves that a file they used has changed. Of new files they learn
// through [Workspace.Invalidate] or [Workspace.Watch]. All paths in results are absolute.
package workspace

import (
	"sync"
	"sync/atomic"

	"neojoin/internal/base/files"
	"neojoin/internal/pipeline/discovery"
	"neojoin/runtime"
)

// A Workspace caches metamodels, models and views. It is safe for concurrent use.
//
// What is costly hangs on the queries that use it. Another query finds it there,
// and it is freed with the last of them.
type Workspace struct {
	store *files.Store

	linking sync.Mutex // lets queries that arrive together share one registry

	mu      sync.Mutex // never held during I/O
	queries map[string]*query
}

// A query is what the workspace keeps for one file. Workspace.mu guards it.
type query struct {
	path      string // as the caller spells it
	forgotten bool

	dependencies discovery.Dependencies
	scope        *scope
	epoch        int // counts the changes to files and folders that concern it

	valid atomic.Pointer[Analysis] // the last one without errors

	// models has what each round of the last evaluation has read. A further round adds linked files.
	models []*models
	view   *runtime.View // the last one
}

// New returns an empty workspace.
func New() *Workspace {
	return &Workspace{store: files.NewStore(discovery.IsSearchedMember), queries: map[string]*query{}}
}

// Files returns the files that the workspace reads. A change to them needs [Workspace.Invalidate].
func (w *Workspace) Files() *files.Store { return w.store }

func (w *Workspace) query(path string) *query {
	w.mu.Lock()
	defer w.mu.Unlock()
	q := w.queries[files.Clean(path)]
	if q == nil {
		q = &query{path: path}
		w.queries[files.Clean(path)] = q
	}
	return q
}

// Forget frees what only the query at that path needed.
func (w *Workspace) Forget(query string) {
	w.mu.Lock()
	q := w.queries[files.Clean(query)]
	if q == nil {
		w.mu.Unlock()
		return
	}
	delete(w.queries, files.Clean(query))
	q.keepRounds(0)
	q.forgotten, q.scope = true, nil
	paths, folders := files.PathSet{}, files.PathSet{}
	for path, other := range w.queries {
		paths[path] = true
		other.dependencies.AddTo(paths, folders)
	}
	w.mu.Unlock()
	w.store.KeepOnly(paths, folders)
}
