package discovery

import (
	"fmt"
	"iter"
	"path/filepath"
	"slices"

	"neojoin/internal/base/files"
)

// The limits of one search.
const (
	maxFolders = 20_000
	maxFiles   = 50_000 // that may be models or queries
)

func walkLimits() string {
	return fmt.Sprintf("the limit of %d folders or %d files", maxFolders, maxFiles)
}

// A walk visits folders in the order of their distance, each once.
type walk struct {
	list   func(dir string) *files.Folder
	skip   func(name string) bool
	wanted func(path string) bool // nil for the files that searches look at

	visited map[string]bool // by real path, since links can form a cycle
	files   int
	cut     bool // a limit ended it

	starts, dirs []string // the folders from which it is yet to start, and those of the next level
}

// next returns the files in the first folder, then those one folder deeper, and so on.
// It does the same for each further folder, leaving out what it has visited.
func (w *walk) next() (paths []string, ok bool) {
	if len(w.dirs) == 0 && len(w.starts) > 0 {
		w.dirs, w.starts = w.starts[:1], w.starts[1:]
	}
	if len(w.dirs) == 0 || w.cut {
		return nil, false
	}
	paths, w.dirs = w.level(w.dirs)
	return paths, !w.cut
}

// below yields the files in and below a folder.
func (w *walk) below(dir string) iter.Seq[string] {
	return func(yield func(string) bool) {
		w.starts, w.dirs = []string{dir}, nil
		for paths, ok := w.next(); ok; paths, ok = w.next() {
			for _, path := range paths {
				if !yield(path) {
					return
				}
			}
		}
	}
}

func (w *walk) level(dirs []string) (paths, below []string) {
	if w.visited == nil {
		w.visited = map[string]bool{}
	}
	for _, dir := range dirs {
		if w.cut = len(w.visited) >= maxFolders || w.files >= maxFiles; w.cut {
			break
		}
		f := w.list(dir)
		if w.visited[f.RealPath] {
			continue
		}
		w.visited[f.RealPath] = true
		for _, path := range f.Files {
			switch kind := kindOf(path); {
			case w.wanted == nil && kind == otherFile, w.wanted != nil && !w.wanted(path):
			case kind == textualMetamodel: // only messages look at them
				paths = append(paths, path)
			default:
				paths, w.files = append(paths, path), w.files+1
			}
		}
		for _, sub := range f.Folders {
			if !w.skip(filepath.Base(sub)) {
				below = append(below, sub)
			}
		}
	}
	return paths, below
}

// FindQueries returns the .nj files in and below a folder, in order, skipping hidden and build
// folders. It fails if the folder cannot be read or is too big; the files found are still returned.
func FindQueries(dir string) ([]string, error) {
	dir = files.Abs(dir)
	if err := files.ReadFolder(dir).Err; err != nil {
		return nil, err
	}
	w := &walk{list: files.ReadFolder, skip: isHiddenOrBuilt}
	queries := slices.DeleteFunc(slices.Sorted(w.below(dir)), func(path string) bool { return !IsQuery(path) })
	if w.cut {
		return queries, fmt.Errorf("%s holds more than %s; name a smaller folder", dir, walkLimits())
	}
	return queries, nil
}
