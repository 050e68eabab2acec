package workspace

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
)

// A disk remembers the listings of folders, and what was learnt from files.
type disk struct {
	watcher atomic.Pointer[Watcher]

	mu      sync.Mutex
	files   map[string]*file
	folders map[string]*folder
	drops   int // tells that a listing may have been outdated while it was made
}

// A folder is a listing, without the files that are of no interest.
type folder struct {
	realPath       string
	files, folders []string
	err            error
}

func readFolder(dir string) *folder {
	f := &folder{realPath: dir}
	if resolved, err := filepath.EvalSymlinks(dir); err == nil {
		f.realPath = resolved
	}
	var entries []os.DirEntry
	entries, f.err = os.ReadDir(dir)
	for _, entry := range entries {
		path, mode := filepath.Join(dir, entry.Name()), entry.Type()
		if mode&(fs.ModeSymlink|fs.ModeIrregular) != 0 { // the latter is a junction on Windows
			if info, err := os.Stat(path); err == nil {
				mode = info.Mode()
			}
		}
		switch {
		case mode.IsDir():
			f.folders = append(f.folders, path)
		case mode.IsRegular() && kindOf(path) != otherFile:
			f.files = append(f.files, path)
		}
	}
	return f
}

func (d *disk) folder(dir string) *folder {
	d.watch(dir)
	d.mu.Lock()
	f, drops := d.folders[dir], d.drops
	d.mu.Unlock()
	if f != nil {
		return f
	}
	f = readFolder(dir)
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.drops == drops {
		d.folders[dir] = f
	}
	return f
}

// file returns the present version of a file, which is the same pointer until it changes.
func (d *disk) file(path string) *file {
	info, err := os.Stat(path)
	d.mu.Lock()
	defer d.mu.Unlock()
	f := d.files[path]
	if f == nil || !sameVersion(f.info, info) {
		f = newFile(path, info, err)
		d.files[path] = f
	}
	return f
}

// outdated reports whether the disk knows a version of the file that is no longer there.
func (d *disk) outdated(path string) bool {
	d.mu.Lock()
	f := d.files[path]
	d.mu.Unlock()
	if f == nil {
		return false
	}
	info, _ := os.Stat(path)
	return !sameVersion(f.info, info)
}

// sameVersion takes nil for a file that is missing.
func sameVersion(a, b fs.FileInfo) bool {
	switch {
	case a == nil || b == nil:
		return a == b
	case a.IsDir() || b.IsDir():
		return a.IsDir() == b.IsDir()
	}
	return a.Size() == b.Size() && a.ModTime().Equal(b.ModTime()) && a.Mode() == b.Mode() && os.SameFile(a, b)
}

func (d *disk) watch(dir string) {
	if w := d.watcher.Load(); w != nil {
		w.add(dir)
	}
}

// drop forgets the changed paths, all below them, and the listings that hold them.
func (d *disk) drop(changed pathSet) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.drops++
	maps.DeleteFunc(d.files, func(path string, _ *file) bool { return changed.covering(path) != "" })
	maps.DeleteFunc(d.folders, func(path string, _ *folder) bool { return changed.covering(path) != "" })
	for path := range changed {
		delete(d.folders, filepath.Dir(path))
	}
}

func (d *disk) keepOnly(files, folders map[string]bool) {
	d.mu.Lock()
	maps.DeleteFunc(d.files, func(path string, _ *file) bool { return !files[path] && !folders[filepath.Dir(path)] })
	maps.DeleteFunc(d.folders, func(path string, _ *folder) bool { return !folders[path] })
	d.mu.Unlock()
	if w := d.watcher.Load(); w != nil {
		for path := range files {
			folders[filepath.Dir(path)] = true
		}
		w.keepOnly(folders)
	}
}

type pathSet map[string]bool

// covering returns the member of s that is path or a folder above it, or "".
func (s pathSet) covering(path string) string {
	for !s[path] {
		parent := filepath.Dir(path)
		if parent == path {
			return ""
		}
		path = parent
	}
	return path
}
