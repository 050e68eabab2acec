package workspace

import (
	"maps"
	"runtime"
	"slices"
	"sync"
	"time"

	"github.com/fsnotify/fsnotify"
)

const (
	quietTime    = 50 * time.Millisecond // without events, which ends a burst
	longestBurst = 2 * time.Second
	pollInterval = 500 * time.Millisecond
)

// A Watcher notices changes to the files and folders on which the workspace's results depend.
// It watches folders only, since editors save by replacing a file.
type Watcher struct {
	workspace *Workspace
	notify    func(Change)
	system    *fsnotify.Watcher // nil if the system refuses one
	room      int               // how many folders the system is asked to watch

	// A folder is watched or polled. Calls to the system must not come from the goroutine
	// that receives its events, nor hold a lock which that needs: on Windows they would deadlock.
	mu      sync.Mutex
	watched map[string]bool
	poller  poller

	pendingMu sync.Mutex
	pending   map[string]fsnotify.Op
	arrived   chan struct{}

	stop    chan struct{}
	closing sync.Once
	running sync.WaitGroup
}

// Watch starts watching; call it once, before Analyze. When a burst of changes that matter has
// ended, the workspace has dropped what they outdate, and notify is called on the watcher's goroutine.
// Where the system has no notifications to give, the watcher polls.
func (w *Workspace) Watch(notify func(Change)) *Watcher {
	room := 256 // kqueue takes a descriptor for each file in a folder
	if runtime.GOOS == "linux" || runtime.GOOS == "windows" {
		room = 4096
	}
	return w.watch(notify, room, pollInterval)
}

func (w *Workspace) watch(notify func(Change), room int, pollEvery time.Duration) *Watcher {
	watcher := &Watcher{
		workspace: w, notify: notify, room: room,
		watched: map[string]bool{}, poller: poller{snapshots: map[string]snapshot{}},
		pending: map[string]fsnotify.Op{}, arrived: make(chan struct{}, 1), stop: make(chan struct{}),
	}
	if system, err := fsnotify.NewWatcher(); err == nil {
		watcher.system = system
		watcher.running.Go(watcher.receive)
	}
	w.disk.watcher.Store(watcher)
	watcher.running.Go(func() { watcher.run(pollEvery) })
	return watcher
}

// Close stops the watcher and waits for a call of notify to end.
func (w *Watcher) Close() {
	w.closing.Do(func() {
		w.workspace.disk.watcher.CompareAndSwap(w, nil)
		close(w.stop)
		if w.system != nil {
			_ = w.system.Close()
		}
	})
	w.running.Wait()
}

func (w *Watcher) add(dir string) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if !w.watched[dir] && !w.poller.has(dir) && !w.subscribe(dir) {
		w.poller.add(dir)
	}
}

func (w *Watcher) subscribe(dir string) bool {
	if w.system == nil || len(w.watched) >= w.room || w.system.Add(dir) != nil {
		return false
	}
	w.watched[dir] = true
	return true
}

func (w *Watcher) unsubscribe(dir string) {
	delete(w.watched, dir)
	_ = w.system.Remove(dir) // the system may have dropped it already
}

func (w *Watcher) keepOnly(dirs map[string]bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	for dir := range w.watched {
		if !dirs[dir] {
			w.unsubscribe(dir)
		}
	}
	maps.DeleteFunc(w.poller.snapshots, func(dir string, _ snapshot) bool { return !dirs[dir] })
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
			// Indexers and backups touch attributes all the time.
			path := clean(event.Name)
			if event.Op == fsnotify.Chmod && w.workspace.disk.outdated(path) || event.Op != fsnotify.Chmod && w.workspace.mayConcern(path) {
				w.note(path, event.Op)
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

func (w *Watcher) run(pollEvery time.Duration) {
	poll := time.NewTicker(pollEvery)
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
		if change := w.workspace.Invalidate(w.takePending()...); len(change.Paths) > 0 {
			w.notify(change)
		}
	}
}

func (w *Watcher) poll() {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, dir := range w.poller.due() {
		subscribed := w.subscribe(dir) // it may exist by now, or there may be room
		for _, path := range w.poller.changesIn(dir) {
			if path == dir || w.workspace.mayConcern(path) {
				w.note(path, fsnotify.Create)
			}
		}
		if subscribed {
			delete(w.poller.snapshots, dir)
		}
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
	replaced, paths := pathSet{}, []string(nil)
	for path, op := range pending {
		switch {
		case path == everything:
			paths = slices.AppendSeq(paths, maps.Keys(w.watched))
		case op.Has(fsnotify.Create | fsnotify.Remove | fsnotify.Rename):
			replaced[path] = true
			paths = append(paths, path)
		case !peek(path).isFolder(): // Windows reports a write to a folder for each change in it
			paths = append(paths, path)
		}
	}
	for _, dir := range slices.Collect(maps.Keys(w.watched)) {
		if replaced.covering(dir) != "" {
			if w.unsubscribe(dir); !w.subscribe(dir) {
				w.poller.add(dir)
			}
		}
	}
	return paths
}
