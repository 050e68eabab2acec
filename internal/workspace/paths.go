package workspace

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"

	"neojoin/analysis/ecore"
)

// ViewSuffix ends the names of exported views. Searches of folders pass over such files,
// and over exported view types.
const ViewSuffix = ".view.xmi"

const viewTypeSuffix = ".view.ecore"

// clean gives a path the one spelling that the caches know. Editors differ in the case of drive letters.
func clean(path string) string {
	if !filepath.IsAbs(path) {
		return path
	}
	path = filepath.Clean(path)
	if len(filepath.VolumeName(path)) == len("c:") {
		path = strings.ToUpper(path[:1]) + path[1:]
	}
	return path
}

func absolute(path string) string {
	if full, err := filepath.Abs(path); err == nil {
		path = full
	}
	return clean(path)
}

// resolve returns the file that a user means by a path or a file URI.
func resolve(base, path string) string {
	if strings.HasPrefix(path, "file:/") {
		if local := ecore.Candidates(base, path); len(local) > 0 {
			return clean(local[0])
		}
	}
	if inHome, ok := strings.CutPrefix(filepath.ToSlash(path), "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			base, path = home, inHome
		}
	}
	if filepath.IsAbs(path) || filepath.VolumeName(path) != "" {
		return absolute(path)
	}
	if path != "" && os.IsPathSeparator(path[0]) { // on Windows, the root of the base's drive
		return absolute(filepath.VolumeName(base) + path)
	}
	return absolute(filepath.Join(base, path))
}

// within reports whether path is dir or lies below it.
func within(dir, path string) bool {
	rel, err := filepath.Rel(dir, path)
	return err == nil && rel != ".." && !strings.HasPrefix(rel, ".."+string(filepath.Separator))
}

// ancestors returns path and the folders above it, nearest first.
func ancestors(path string) []string {
	all := []string{path}
	for parent := filepath.Dir(path); parent != path; path, parent = parent, filepath.Dir(parent) {
		all = append(all, parent)
	}
	return all
}

// CommandLineRoot returns the root of the repository that holds the query,
// else workDir if that holds it, else the query's folder.
func CommandLineRoot(query, workDir string) string {
	workDir = absolute(workDir)
	dir := filepath.Dir(resolve(workDir, query))
	for _, above := range ancestors(dir) {
		for _, marker := range []string{".git", ".hg", ".svn", ".jj"} {
			if _, err := os.Stat(filepath.Join(above, marker)); err == nil {
				return above
			}
		}
	}
	if within(workDir, dir) {
		return workDir
	}
	return dir
}

func isHidden(name string) bool { return strings.HasPrefix(name, ".") }

// isHiddenOrBuilt tells the folders that discovery skips. Builds leave stale copies of models there.
func isHiddenOrBuilt(name string) bool {
	switch strings.ToLower(name) {
	case "target", "build", "bin", "out", "dist", "obj", "node_modules", "__pycache__":
		return true
	}
	return isHidden(name)
}

// A fileKind is what the name of a file says about it.
type fileKind int

const (
	otherFile fileKind = iota
	queryFile
	metamodelFile
	archiveFile
	instanceFile      // by its name
	maybeInstanceFile // only its content can tell
)

func kindOf(path string) fileKind {
	name := strings.ToLower(filepath.Base(path))
	if isHidden(name) || strings.HasPrefix(name, "#") || strings.HasSuffix(name, "~") ||
		strings.HasSuffix(name, ViewSuffix) || strings.HasSuffix(name, viewTypeSuffix) {
		return otherFile
	}
	switch filepath.Ext(name) {
	case ".nj":
		return queryFile
	case ".ecore":
		return metamodelFile
	case ".jar":
		return archiveFile
	case ".xmi":
		return instanceFile
	case ".bak", ".orig", ".rej", ".tmp", ".swp", ".log", ".lock", // copies and scratch
		".genmodel", ".aird", ".xsd", ".html", ".svg", // XML, but no instance
		".java", ".class", ".xtend", ".kt", ".go", ".py", ".js", ".ts", ".c", ".h", ".cpp", ".cs", ".rs", ".lua", ".sh",
		".md", ".txt", ".tex", ".json", ".toml", ".yml", ".yaml", ".properties", ".css", ".csv", ".dot",
		".png", ".jpg", ".jpeg", ".gif", ".pdf", ".zip", ".gz", ".exe", ".dll", ".so", ".o":
		return otherFile
	}
	return maybeInstanceFile
}

// causeOf returns what went wrong with a file, without its path.
func causeOf(err error) string {
	if errors.Is(err, fs.ErrNotExist) {
		return "it does not exist"
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err.Error()
	}
	return err.Error()
}

var errIrregular = errors.New("it is not a regular file")

// readFile refuses pipes and devices, which might never end.
func readFile(path string, limit int64) ([]byte, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, errIrregular
	case info.Size() > limit:
		return nil, fmt.Errorf("it is bigger than the limit of %d MiB", limit>>20)
	}
	return os.ReadFile(path)
}
