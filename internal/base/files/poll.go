package files

import (
	"io/fs"
	"os"
	"path/filepath"

	"github.com/fsnotify/fsnotify"
)

// pollBatch is how many folders in use, and how many others, are looked at each time. It bounds the cost of a huge tree.
const pollBatch = 200

// A round holds the folders whose turn is still to come.
type round []*watchedFolder

func (r *round) due(all map[string]*watchedFolder, inUse bool) []*watchedFolder {
	if len(*r) == 0 {
		for _, f := range all {
			if f.inUse == inUse {
				*r = append(*r, f)
			}
		}
	}
	n := min(len(*r), pollBatch)
	batch := (*r)[:n:n]
	*r = (*r)[n:]
	return batch
}

// poll finds the changes of which the system does not tell: those in folders without
// a subscription, and those to a link or a folder anywhere on the way to a file.
func (w *Watcher) poll() {
	w.mu.Lock()
	defer w.mu.Unlock()
	for _, f := range append(w.inUse.due(w.folders, true), w.searched.due(w.folders, false)...) {
		switch {
		case w.folders[f.path] != f:
		case f.realPath == "":
			w.pollFolder(f)
		case !f.leadsWhereItDid():
			w.note(f.path, fsnotify.Create)
		}
	}
	for path, before := range w.links {
		if now := Stat(path); !now.SameVersion(before) {
			w.links[path] = now
			w.note(path, fsnotify.Write)
		}
	}
}

func (f *watchedFolder) leadsWhereItDid() bool {
	now := Stat(f.path)
	return now.Err == nil && os.SameFile(now.info, f.identity)
}

func (w *Watcher) pollFolder(f *watchedFolder) {
	subscribed := w.subscribe(f) // it may exist by now, or there may be room
	now := list(f.path)
	for _, path := range now.changesSince(f.listing, f.path) {
		if path == f.path || w.MayMatter(path) {
			w.note(path, fsnotify.Create)
		}
	}
	if f.listing = now; subscribed {
		f.listing = nil
	}
}

// A listing holds the entries of a folder by name. It is nil if there is no such folder.
type listing map[string]fs.FileInfo

func list(dir string) listing {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil
	}
	l := listing{}
	for _, entry := range entries {
		if info, err := entry.Info(); err == nil {
			l[entry.Name()] = info
		}
	}
	return l
}

func (l listing) changesSince(before listing, dir string) []string {
	if (before == nil) != (l == nil) {
		return []string{dir}
	}
	var changed []string
	for name, info := range l {
		if !sameVersion(before[name], info) {
			changed = append(changed, filepath.Join(dir, name))
		}
	}
	for name := range before {
		if l[name] == nil {
			changed = append(changed, filepath.Join(dir, name))
		}
	}
	return changed
}
