package workspace

import (
	"path/filepath"
	"time"

	"neojoin/internal/base/files"
	"neojoin/internal/pipeline/discovery"
)

// A Change tells of files that were changed, made or removed.
type Change struct {
	Paths   []string // the files and folders that matter, query files among them
	Queries []string // the queries to analyse again since their models or neojoin.toml changed
}

// Invalidate tells the workspace that files or folders were changed, made or removed.
func (w *Workspace) Invalidate(paths ...string) Change {
	changed := files.PathSet{}
	for _, path := range paths {
		changed[files.Abs(path)] = true
	}
	w.store.Drop(changed)
	var arrivals []discovery.Arrival
	for path := range changed {
		if w.anyQuery(func(_ string, q *query) bool { return q.dependencies.Has(filepath.Dir(path)) }) {
			if a, ok := discovery.Inspect(files.Stat(path)); ok {
				arrivals = append(arrivals, a)
			}
		}
	}

	w.mu.Lock()
	defer w.mu.Unlock()
	var change Change
	for path, q := range w.queries {
		if causes := q.dependencies.AffectedBy(changed, arrivals); len(causes) > 0 {
			q.epoch++
			change.Paths, change.Queries = append(change.Paths, causes...), append(change.Queries, q.path)
		}
		if changed.Covering(path) != "" {
			change.Paths = append(change.Paths, path)
		}
	}
	return Change{sortedSet(change.Paths), sortedSet(change.Queries)}
}

func (w *Workspace) anyQuery(fits func(path string, q *query) bool) bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	for path, q := range w.queries {
		if fits(path, q) {
			return true
		}
	}
	return false
}

const pollInterval = 500 * time.Millisecond

// Watch starts watching; call it once, before Analyze. When a burst of changes that matter has
// ended, the workspace has dropped what they outdate, and notify is called on the watcher's goroutine.
func (w *Workspace) Watch(notify func(Change)) *files.Watcher {
	return w.watch(notify, files.SystemBudget(), pollInterval)
}

func (w *Workspace) watch(notify func(Change), budget files.Budget, pollEvery time.Duration) *files.Watcher {
	return w.store.Watch(files.WatchOptions{
		Budget: budget, PollEvery: pollEvery,
		MayMatter: func(path string) bool {
			return discovery.MayBeSought(path) || w.anyQuery(func(own string, q *query) bool { return own == path || q.dependencies.Has(path) })
		},
		Changed: func(paths []string) {
			if change := w.Invalidate(paths...); len(change.Paths) > 0 {
				notify(change)
			}
		},
	})
}
