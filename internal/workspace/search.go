package workspace

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"neojoin/internal/source"
)

// A search looks at the disk for one query, and notes there what it has seen.
// It never changes once it is made, and is safe for concurrent use.
type search struct {
	w *Workspace
	q *query

	rings      []string // the folders from which discovery starts, nearest first
	configPath string   // "" if there is none
	workDir    string   // of a command line, from which messages spell paths; "" in an editor
	config
}

func (w *Workspace) newSearch(path string, settings Settings) *search {
	s := &search{w: w, q: w.query(path), workDir: settings.Base}
	root := settings.Root
	if root != "" {
		root = absolute(root)
	}
	dir := root
	if filepath.IsAbs(path) {
		dir = filepath.Dir(clean(path))
		w.disk.watch(dir)
	}
	file := &config{}
	if dir != "" {
		s.rings = slices.DeleteFunc(ancestors(dir), func(above string) bool {
			return above != dir && (root == "" || !within(root, above))
		})
		if f := s.nearestConfig(dir); f != nil {
			s.configPath, file = f.path, f.config()
		}
	}
	s.config = settings.over(file, cmp.Or(settings.Base, root, dir), path)
	return s
}

func (s *search) nearestConfig(dir string) *file {
	for i, above := range ancestors(dir) {
		path := filepath.Join(above, configName)
		// Folders above the root are busy with other things, so they are not watched in vain.
		if i < len(s.rings) || s.w.disk.file(path).isRegular() {
			if f := s.file(path); f.isRegular() {
				return f
			}
		}
	}
	return nil
}

// file returns the present version of a file or of a member of an archive. The query depends on it.
func (s *search) file(path string) *file {
	archive := onDisk(path)
	s.depend(archive)
	f := s.w.disk.file(archive)
	if archive == path {
		return f
	}
	members, _ := f.members()
	if i := slices.IndexFunc(members, func(m *file) bool { return m.path == path }); i >= 0 {
		return members[i]
	}
	return newFile(path, nil, fs.ErrNotExist)
}

// current reports whether f is still the present version.
func (s *search) current(f *file) bool {
	now := s.file(f.path)
	return now == f || now.err != nil && f.err != nil
}

func (s *search) depend(path string) {
	s.watch(path)
	// A change to the target of a link shows in the target's folder only.
	if info, err := os.Lstat(path); err == nil && info.Mode()&fs.ModeSymlink != 0 {
		if target, err := filepath.EvalSymlinks(path); err == nil {
			s.watch(target)
		}
	}
}

func (s *search) watch(path string) {
	s.w.mu.Lock()
	s.q.files[path] = true
	s.w.mu.Unlock()
	s.w.disk.watch(filepath.Dir(path))
}

func (s *search) newWalk(sought interest) *walk {
	return newWalk(func(dir string) *folder {
		s.w.mu.Lock()
		s.q.folders[dir] |= sought
		s.w.mu.Unlock()
		return s.w.disk.folder(dir)
	}, sought.skips)
}

func (i interest) skips(folderName string) bool {
	if i&inBuildFolders != 0 {
		return isHidden(folderName)
	}
	return isHiddenOrBuilt(folderName)
}

// A tour is one pass over a model path or, if that is empty, over the folders of discovery.
type tour struct {
	*search
	sought      interest
	entries     []pathEntry
	severity    source.Severity // of an entry that cannot be used
	diagnostics []source.Diagnostic
	cut         bool // a limit ended it
}

// A candidate is a file that a tour came across.
type candidate struct {
	path  string
	named bool // it is itself an entry of the path
}

// groups yields the files that are equally near, nearest first. A model path is one group.
func (t *tour) groups() iter.Seq[[]candidate] {
	return func(yield func([]candidate) bool) {
		if len(t.entries) > 0 {
			yield(t.listed())
			return
		}
		w := t.newWalk(t.sought)
		for level := range w.levels(t.rings...) {
			if !yield(appendCandidates(nil, level)) {
				return
			}
		}
		t.cut = t.cut || w.cut
	}
}

func appendCandidates(candidates []candidate, paths []string) []candidate {
	for _, path := range paths {
		candidates = append(candidates, candidate{path: path})
	}
	return candidates
}

func (t *tour) listed() []candidate {
	var candidates []candidate
	w := t.newWalk(t.sought | inBuildFolders)
	for _, entry := range t.entries {
		f := t.file(entry.path)
		err := f.err
		if f.isFolder() {
			err = w.list(f.path).err
			for level := range w.levels(f.path) {
				candidates = appendCandidates(candidates, level)
			}
		} else if err == nil {
			candidates = append(candidates, candidate{f.path, true})
		}
		if err != nil {
			t.report(t.badEntry(entry, err))
		}
		if w.cut {
			t.report(entry.written.Diagnosticf(t.severity, codeSearchLimit, "%s holds more than %s; name a smaller folder", t.quote(f.path), walkLimits()))
			break
		}
	}
	return candidates
}

func (t *tour) badEntry(entry pathEntry, err error) source.Diagnostic {
	name := t.quote(entry.path)
	d := entry.written.Diagnosticf(t.severity, codeBadModelPath, "cannot use %s of the model path: %s", name, causeOf(err))
	if errors.Is(err, fs.ErrNotExist) && strings.ContainsAny(strings.TrimPrefix(name, `"`+filepath.VolumeName(entry.path)), ":,") {
		d.Message += `; separate several entries with ";"`
	}
	return d
}

func (t *tour) report(d source.Diagnostic) { t.diagnostics = append(t.diagnostics, d) }

// place says where the tour looks, to follow "not found".
func (t *tour) place() string {
	switch {
	case len(t.entries) > 0:
		paths := make([]string, len(t.entries))
		for i, entry := range t.entries {
			paths[i] = entry.path
		}
		return "in " + t.enumerate(paths)
	case len(t.rings) == 0:
		return "since this text has no folder to search"
	case t.cut:
		return "before the search of " + strconv.Quote(t.rings[len(t.rings)-1]) + " reached its limit"
	}
	return "in or below " + strconv.Quote(t.rings[len(t.rings)-1])
}

// quote spells a path for a message. If it is near, it starts at the working folder, or else at the query's.
func (s *search) quote(path string) string {
	from, near := s.workDir, s.workDir
	if from == "" && len(s.rings) > 0 {
		from, near = s.rings[0], s.rings[len(s.rings)-1]
	}
	if rel, err := filepath.Rel(from, path); err == nil && rel != "." && within(near, path) {
		path = rel
	}
	return strconv.Quote(filepath.ToSlash(path))
}

func (s *search) enumerate(paths []string) string {
	const shown = 6
	var quoted []string
	for _, path := range paths[:min(len(paths), shown)] {
		quoted = append(quoted, s.quote(path))
	}
	if len(paths) > shown {
		quoted = append(quoted, fmt.Sprintf("%d more", len(paths)-shown))
	}
	if last := len(quoted) - 1; last > 0 {
		return strings.Join(quoted[:last], ", ") + " and " + quoted[last]
	}
	return strings.Join(quoted, "")
}

// howToName says how to put a file on the model path with that key in neojoin.toml.
func (s *search) howToName(key, path string) string {
	flag, setting := "-m", "metaModelSearchPath"
	if key == "instances" {
		flag, setting = "-i", "instanceModelSearchPath"
	}
	if path != "" {
		from := s.rings[0]
		if s.configPath != "" {
			from = filepath.Dir(s.configPath)
		}
		if rel, err := filepath.Rel(from, onDisk(path)); err == nil {
			key = fmt.Sprintf("%s = [%q]", key, filepath.ToSlash(rel))
		}
	}
	return fmt.Sprintf("with %s in %s, the flag %s or the setting %s", key, configName, flag, setting)
}

func pathsOf(files []*file) []string {
	paths := make([]string, len(files))
	for i, f := range files {
		paths[i] = f.path
	}
	return paths
}

// appendNew appends f unless another path has led to it.
func appendNew(files []*file, f *file) []*file {
	if slices.ContainsFunc(files, f.sameAs) {
		return files
	}
	return append(files, f)
}
