// Package files is the one place that knows how files are named, read and watched.
//
// A file is known by its path. A member of an archive has a path too, such as
// "models.jar!/plant.ecore". A [Resolver] turns the URIs in models and metamodels into paths.
// Nothing is ever fetched from a network.
package files

import (
	"os"
	"path/filepath"
	"strings"
)

// Clean gives an absolute path the one spelling that caches know. Editors differ in the case of
// drive letters. Anything else, such as the name of an untitled buffer, stays as it is.
func Clean(path string) string {
	if !filepath.IsAbs(path) {
		return path
	}
	path = filepath.Clean(path)
	if len(filepath.VolumeName(path)) == len("c:") {
		path = strings.ToUpper(path[:1]) + path[1:]
	}
	return path
}

// Abs returns the clean, absolute form of a path.
func Abs(path string) string {
	if full, err := filepath.Abs(path); err == nil {
		path = full
	}
	return Clean(path)
}

// Canonical returns what is the same for all paths of one file: the absolute path without links.
func Canonical(path string) string {
	archive, member := SplitMember(Abs(path))
	if target, err := filepath.EvalSymlinks(archive); err == nil {
		archive = Clean(target)
	}
	if member != "" {
		return Member(archive, member)
	}
	return archive
}

// UserPath returns the file that a user means by a path or a file URI. A relative path starts at
// the folder base, and "~/" at the user's home.
func UserPath(base, text string) string {
	if scheme, _ := cutScheme(text); scheme == "file" || scheme == "jar" || scheme == "archive" {
		if path, err := localPath(filepath.Join(base, "any"), text); err == nil {
			return Abs(path)
		}
	}
	if inHome, ok := strings.CutPrefix(filepath.ToSlash(text), "~/"); ok {
		if home, err := os.UserHomeDir(); err == nil {
			base, text = home, inHome
		}
	}
	if filepath.IsAbs(text) || filepath.VolumeName(text) != "" {
		return Abs(text)
	}
	if text != "" && os.IsPathSeparator(text[0]) { // on Windows, the root of the base's drive
		return Abs(filepath.VolumeName(base) + text)
	}
	return Abs(filepath.Join(base, text))
}

// Within reports whether path is dir or lies below it.
func Within(dir, path string) bool {
	rel, err := filepath.Rel(dir, path)
	return err == nil && rel != ".." && !strings.HasPrefix(rel, ".."+string(filepath.Separator))
}

// Ancestors returns path and the folders above it, nearest first.
// Those of a relative path are relative, and go on above the working folder.
func Ancestors(path string) []string {
	all := []string{path}
	for full := Abs(path); filepath.Dir(full) != full; full = filepath.Dir(full) {
		path = filepath.Join(path, "..")
		all = append(all, path)
	}
	return all
}
