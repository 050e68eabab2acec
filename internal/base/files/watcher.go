package files

import (
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/fsnotify/fsnotify"
)

const (
	quietTime    = 20 * time.Millisecond // without events, which ends a burst
	longestBurst = 2 * time.Second
)

// WatchOptions say whom a watcher tells, and what it may take.
type WatchOptions struct {
	// MayMatter reports whether a change to a path is worth a closer look.
	MayMatter func(path string) bool
	// Changed is called on the watcher's goroutine when a burst of such changes has ended.
	Changed func(paths []string)

	Budget    Budget
	PollEvery time.Duration
}

// A Watcher notices changes to the files and folders of a store. It watches folders, since editors
// save by replacing a file. Where the system has no notifications to give, it polls.
type Watcher struct {
	WatchOptions
	store  *Store
	system *fsnotify.Watcher // nil if the system refuses one

	// Calls to the system must not come from the goroutine that receives its events,
	// nor hold a lock which that needs: on Windows they would deadlock.
	mu sync.Mutex
	watchList

	pendingMu sync.Mutex
	pending   map[string]fsnotify.Op
	aliases   map[string][]string // for each real path of a watched folder, the paths that lead to it
	arrived   chan struct{}

	stop    chan struct{}
	closing sync.Once
	running sync.WaitGroup
}

// Watch starts watching what the store is asked for from now on. Call it once.
func (s *Store) Watch(options WatchOptions) *Watcher {
	w := &Watcher{
		WatchOptions: options, store: s, watchList: newWatchList(),
		pending: map[string]fsnotify.Op{}, aliases: map[string][]string{}, arrived: make(chan struct{}, 1), stop: make(chan struct{}),
	}
	if system, err := fsnotify.NewWatcher(); err == nil {
		w.system = system
		w.running.Go(w.receive)
	}
	s.watcher.Store(w)
	w.running.Go(w.run)
	return w
}

// Close stops the watcher and waits for a call of Changed to end.
func (w *Watcher) Close() {
	w.closing.Do(func() {
		w.store.watcher.CompareAndSwap(w, nil)
		close(w.stop)
		if w.system != nil {
			_ = w.system.Close()
		}
	})
	w.running.Wait()
}

// everything stands in the pending set for events that were lost.
const everything = ""

func (w *Watcher) receive() {
	for {
		select {
		case event, ok := <-w.system.Events:
			if !ok {
				return
			}
			for _, path := range w.pathsTo(Clean(event.Name)) {
				// Indexers and backups touch attributes all the time.
				if event.Op == fsnotify.Chmod && w.store.outdated(path) || event.Op != fsnotify.Chmod && w.MayMatter(path) {
					w.note(path, event.Op)
				}
			}
		case _, ok := <-w.system.Errors:
			if !ok {
				return
			}
			w.note(everything, fsnotify.Write)
		}
	}
}

func (w *Watcher) note(path string, op fsnotify.Op) {
	w.pendingMu.Lock()
	w.pending[path] |= op
	w.pendingMu.Unlock()
	select {
	case w.arrived <- struct{}{}:
	default:
	}
}

func (w *Watcher) run() {
	poll := time.NewTicker(w.PollEvery)
	defer poll.Stop()
	var quiet, overdue <-chan time.Time
	for {
		select {
		case <-w.stop:
			return
		case <-poll.C:
			w.poll()
			continue
		case <-w.arrived:
			if quiet = time.After(quietTime); overdue == nil {
				overdue = time.After(longestBurst)
			}
			continue
		case <-quiet:
		case <-overdue:
		}
		quiet, overdue = nil, nil
		w.Changed(w.takePending())
	}
}

// takePending returns the changed paths, and renews the watches of folders that were moved or replaced.
func (w *Watcher) takePending() []string {
	w.pendingMu.Lock()
	pending := w.pending
	w.pending = map[string]fsnotify.Op{}
	w.pendingMu.Unlock()

	w.mu.Lock()
	defer w.mu.Unlock()
	replaced, paths := PathSet{}, []string(nil)
	for path, op := range pending {
		switch {
		case path == everything:
			paths = slices.AppendSeq(paths, maps.Keys(w.folders))
		case op.Has(fsnotify.Create | fsnotify.Remove | fsnotify.Rename):
			replaced[path] = true
			paths = append(paths, path)
		case !Stat(path).IsFolder(): // Windows reports a write to a folder for each change in it
			paths = append(paths, path)
		}
	}
	var renewed []*watchedFolder
	for path, f := range w.folders {
		if replaced.Covering(path) != "" {
			w.unsubscribe(f)
			renewed = append(renewed, f)
		}
	}
	for _, f := range renewed { // only now, since several may share a subscription
		w.start(f)
	}
	return paths
}
