package files

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"runtime"
	"slices"
)

// A Budget bounds what a watcher asks of the system. Folders that are only searched
// get half of it at most, so that there is room for those with files in use.
type Budget struct {
	Total   int
	PerFile bool // a folder costs one more for each of its entries
}

// SystemBudget returns the budget for this system. With kqueue, each file of a watched folder takes a descriptor.
func SystemBudget() Budget {
	if runtime.GOOS == "linux" || runtime.GOOS == "windows" {
		return Budget{Total: 4096}
	}
	return Budget{Total: min(descriptorLimit()/4, 4096), PerFile: true}
}

func (b Budget) cost(dir string) int {
	if !b.PerFile {
		return 1
	}
	entries, _ := os.ReadDir(dir) // one that cannot be read cannot be watched either
	return 1 + len(entries)
}

// A watchedFolder is a folder under one of its paths. The system tells of its changes, or else it is polled.
type watchedFolder struct {
	path  string
	inUse bool

	realPath string      // under which it is subscribed, or ""
	identity fs.FileInfo // of the folder that the path led to then
	listing  listing     // of a folder that is polled
}

// A watchList holds what a watcher looks after. Watcher.mu guards it.
type watchList struct {
	folders map[string]*watchedFolder
	links   map[string]*File // the files in use that are links, whose targets may lie anywhere
	costs   map[string]int   // of each subscription, by its real path
	spent   int

	inUse, searched round
}

func newWatchList() watchList {
	return watchList{folders: map[string]*watchedFolder{}, links: map[string]*File{}, costs: map[string]int{}}
}

func (w *Watcher) add(dir string, inUse bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	switch f := w.folders[dir]; {
	case f == nil:
		w.folders[dir] = &watchedFolder{path: dir, inUse: inUse}
		w.start(w.folders[dir])
	case inUse && !f.inUse:
		f.inUse = true
		if f.realPath == "" {
			w.pollFolder(f)
		}
	}
}

func (w *Watcher) use(path string) {
	w.add(filepath.Dir(path), true)
	info, err := os.Lstat(path)
	w.mu.Lock()
	defer w.mu.Unlock()
	if err != nil || !isLink(info.Mode()) {
		delete(w.links, path)
	} else if w.links[path] == nil {
		w.links[path] = Stat(path)
	}
}

func (w *Watcher) start(f *watchedFolder) {
	if !w.subscribe(f) {
		f.listing = list(f.path)
	}
}

// subscribe asks the system for the changes in a folder. It names the real path,
// since the system reports a folder under one name, however many lead to it.
func (w *Watcher) subscribe(f *watchedFolder) bool {
	room := w.Budget.Total
	if !f.inUse {
		room /= 2
	}
	if w.system == nil || w.spent >= room && !f.inUse {
		return false
	}
	realPath, err := filepath.EvalSymlinks(f.path)
	folder := Stat(f.path)
	if realPath = Clean(realPath); err != nil || !folder.IsFolder() {
		return false
	}
	if _, shared := w.costs[realPath]; !shared {
		cost := w.Budget.cost(realPath)
		if w.spent+cost > room {
			return false
		}
		w.costs[realPath], w.spent = cost, w.spent+cost
	}
	f.realPath, f.identity = realPath, folder.info
	w.pendingMu.Lock()
	w.aliases[realPath] = append(w.aliases[realPath], f.path)
	w.pendingMu.Unlock()
	if w.system.Add(realPath) != nil { // also if it is shared, since the folder may have been made anew
		w.unsubscribe(f)
		return false
	}
	return true
}

func (w *Watcher) unsubscribe(f *watchedFolder) {
	realPath := f.realPath
	if f.realPath = ""; realPath == "" {
		return
	}
	w.pendingMu.Lock()
	rest := slices.DeleteFunc(slices.Clone(w.aliases[realPath]), func(path string) bool { return path == f.path })
	if w.aliases[realPath] = rest; len(rest) == 0 {
		delete(w.aliases, realPath)
	}
	w.pendingMu.Unlock()
	if len(rest) == 0 {
		w.spent -= w.costs[realPath]
		delete(w.costs, realPath)
		_ = w.system.Remove(realPath) // the system may have dropped it already
	}
}

// pathsTo returns the paths under which the store knows what the system calls by its real path.
func (w *Watcher) pathsTo(realPath string) []string {
	w.pendingMu.Lock()
	defer w.pendingMu.Unlock()
	paths := slices.Clone(w.aliases[realPath])
	for _, dir := range w.aliases[filepath.Dir(realPath)] {
		paths = append(paths, filepath.Join(dir, filepath.Base(realPath)))
	}
	return paths
}

func (w *Watcher) keepOnly(files, folders PathSet) {
	inUse := PathSet{}
	for path := range files {
		inUse[filepath.Dir(path)] = true
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	for path, f := range w.folders {
		if f.inUse = inUse[path]; !f.inUse && !folders[path] {
			w.unsubscribe(f)
			delete(w.folders, path)
		}
	}
	maps.DeleteFunc(w.links, func(path string, _ *File) bool { return !files[path] })
}
