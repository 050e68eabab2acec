// Package ecoretest loads metamodels for tests, without the searching and caching of a workspace.
package ecoretest

import (
	"io/fs"
	"os"
	"path/filepath"

	"neojoin/analysis/ecore"
	"neojoin/internal/source"
)

// Load links the given files, and the .ecore files in and below the given folders.
// It opens no other file, and skips an unusable one with a warning.
func Load(paths ...string) (*ecore.Registry, []source.Diagnostic) {
	var l loader
	for _, root := range paths {
		_ = filepath.WalkDir(root, l.visitor(root, os.ReadFile)) // the visitor never fails
	}
	return l.link()
}

// LoadFS is Load for all .ecore files of a file system.
func LoadFS(fsys fs.FS) (*ecore.Registry, []source.Diagnostic) {
	var l loader
	read := func(name string) ([]byte, error) { return fs.ReadFile(fsys, name) }
	_ = fs.WalkDir(fsys, ".", l.visitor(".", read)) // the visitor never fails
	return l.link()
}

type loader struct {
	documents []*ecore.Document
	warnings  []source.Diagnostic
}

func (l *loader) visitor(root string, read func(string) ([]byte, error)) fs.WalkDirFunc {
	return func(path string, entry fs.DirEntry, err error) error {
		switch {
		case err != nil:
			l.add(path, nil, err)
		case !entry.IsDir() && (path == root || filepath.Ext(path) == ".ecore"):
			data, err := read(path)
			l.add(filepath.Clean(path), data, err)
		}
		return nil
	}
}

func (l *loader) add(path string, data []byte, err error) {
	if err != nil {
		unreadable := ecore.Error{Location: source.Location{Path: path}, Cause: err.Error()}
		l.warnings = append(l.warnings, unreadable.Warning())
	} else if doc, bad := ecore.Parse(path, data); bad != nil {
		l.warnings = append(l.warnings, bad.Warning())
	} else {
		l.documents = append(l.documents, doc)
	}
}

func (l *loader) link() (*ecore.Registry, []source.Diagnostic) {
	registry, diagnostics := ecore.Link(nil, l.documents, nil)
	return registry, append(l.warnings, diagnostics...)
}
