package workspace

import (
	"fmt"
	"iter"
	"path/filepath"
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
	list func(dir string) *folder
	skip func(name string) bool

	visited map[string]bool // by real path, since links can form a cycle
	files   int
	cut     bool // a limit ended it
}

func newWalk(list func(string) *folder, skip func(string) bool) *walk {
	return &walk{list: list, skip: skip, visited: map[string]bool{}}
}

// levels yields the files in the first folder, then those one folder deeper, and so on.
// It does the same for each further folder, leaving out what it has visited.
func (w *walk) levels(starts ...string) iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		for _, start := range starts {
			for dirs := []string{start}; len(dirs) > 0; {
				var files []string
				if files, dirs = w.level(dirs); w.cut || !yield(files) {
					return
				}
			}
		}
	}
}

func (w *walk) level(dirs []string) (files, below []string) {
	for _, dir := range dirs {
		if w.cut = len(w.visited) >= maxFolders || w.files >= maxFiles; w.cut {
			break
		}
		f := w.list(dir)
		if w.visited[f.realPath] {
			continue
		}
		w.visited[f.realPath] = true
		w.files += len(f.files)
		files = append(files, f.files...)
		for _, sub := range f.folders {
			if !w.skip(filepath.Base(sub)) {
				below = append(below, sub)
			}
		}
	}
	return files, below
}
