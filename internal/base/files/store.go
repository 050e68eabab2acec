package files

import (
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
)

// A Store remembers the listings of folders and the versions of files, by their clean, absolute paths.
// It is safe for concurrent use.
type Store struct {
	searched func(name string) bool
	watcher  atomic.Pointer[Watcher]

	mu      sync.Mutex
	files   map[string]*File
	unsaved map[string]*File
	folders map[string]*Folder
	drops   int // tells that a listing may have been outdated while it was made
}

// NewStore returns an empty store. Searched tells the members of archives that are unpacked together.
func NewStore(searched func(name string) bool) *Store {
	return &Store{searched: searched, files: map[string]*File{}, unsaved: map[string]*File{}, folders: map[string]*Folder{}}
}

// A Folder is a listing.
type Folder struct {
	RealPath       string
	Files, Folders []string
	Err            error
}

// ReadFolder lists a folder, following links.
func ReadFolder(dir string) *Folder {
	f := &Folder{RealPath: dir}
	if resolved, err := filepath.EvalSymlinks(dir); err == nil {
		f.RealPath = resolved
	}
	var entries []os.DirEntry
	entries, f.Err = os.ReadDir(dir)
	for _, entry := range entries {
		path, mode := filepath.Join(dir, entry.Name()), entry.Type()
		if isLink(mode) {
			if info, err := os.Stat(path); err == nil {
				mode = info.Mode()
			}
		}
		switch {
		case mode.IsDir():
			f.Folders = append(f.Folders, path)
		case mode.IsRegular():
			f.Files = append(f.Files, path)
		}
	}
	return f
}

// isLink also takes a junction on Windows for one.
func isLink(mode fs.FileMode) bool { return mode&(fs.ModeSymlink|fs.ModeIrregular) != 0 }

// Folder returns the listing of a folder, which holds until it is dropped. The folder is watched from now on.
func (s *Store) Folder(dir string) *Folder {
	if w := s.watcher.Load(); w != nil {
		w.add(dir, false)
	}
	s.mu.Lock()
	f, drops := s.folders[dir], s.drops
	s.mu.Unlock()
	if f != nil {
		return f
	}
	f = ReadFolder(dir)
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.drops == drops {
		s.folders[dir] = f
	}
	return f
}

// File returns the present version of a file or of a member of an archive, which is the same pointer until it changes.
func (s *Store) File(path string) *File {
	archive, member := SplitMember(path)
	now := Stat(archive)
	s.mu.Lock()
	f := s.unsaved[archive]
	if f == nil {
		if f = s.files[archive]; f == nil || !f.SameVersion(now) {
			f, s.files[archive] = now, now
		}
	}
	s.mu.Unlock()
	if member != "" {
		return f.member(member, s.searched)
	}
	return f
}

// Members returns the entries of an archive that searches look at.
func (s *Store) Members(archive *File) ([]*File, error) { return archive.members(s.searched) }

// SetUnsaved makes an editor's text stand for a file, or with nil the file on disk again.
func (s *Store) SetUnsaved(path string, text *string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if text == nil {
		delete(s.unsaved, path)
	} else {
		// The mark overrules an encoding that the text declares for the file on disk.
		s.unsaved[path] = &File{Path: path, content: []byte("\uFEFF" + *text)}
	}
}

// Use tells that results depend on a file, so that its changes are noticed before those of others.
func (s *Store) Use(path string) {
	if w := s.watcher.Load(); w != nil {
		w.use(path)
	}
}

// outdated reports whether the store knows a version of the file that is no longer there.
func (s *Store) outdated(path string) bool {
	s.mu.Lock()
	f := s.files[path]
	s.mu.Unlock()
	return f != nil && !f.SameVersion(Stat(path))
}

// Drop forgets the changed paths, all below them, and the listings that hold them.
func (s *Store) Drop(changed PathSet) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.drops++
	maps.DeleteFunc(s.files, func(path string, _ *File) bool { return changed.Covering(path) != "" })
	maps.DeleteFunc(s.folders, func(path string, _ *Folder) bool { return changed.Covering(path) != "" })
	for path := range changed {
		delete(s.folders, filepath.Dir(path))
	}
}

// KeepOnly forgets, and stops watching, all but those files and folders.
func (s *Store) KeepOnly(files, folders PathSet) {
	s.mu.Lock()
	maps.DeleteFunc(s.files, func(path string, _ *File) bool { return !files[path] && !folders[filepath.Dir(path)] })
	maps.DeleteFunc(s.folders, func(path string, _ *Folder) bool { return !folders[path] })
	s.mu.Unlock()
	if w := s.watcher.Load(); w != nil {
		w.keepOnly(files, folders)
	}
}

// Len returns the number of files and folders that the store remembers.
func (s *Store) Len() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return len(s.files) + len(s.folders)
}

// A PathSet holds files and folders.
type PathSet map[string]bool

// Covering returns the member of s that is path or a folder above it, or "".
func (s PathSet) Covering(path string) string {
	for !s[path] {
		parent := filepath.Dir(path)
		if parent == path {
			return ""
		}
		path = parent
	}
	return path
}
