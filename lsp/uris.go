package lsp

import (
	"path/filepath"
	"sync"

	"neojoin/internal/base/files"

	"go.lsp.dev/uri"
)

// pathOf returns the name by which the session knows a document: its path, or
// the URI itself for one that is no file, such as an untitled buffer.
func pathOf(u uri.URI) string {
	if path, ok := files.PathOfURI(string(u)); ok {
		return path
	}
	return string(u)
}

// uris remembers how the client spells the URIs of its documents. There are
// many ways to encode one, and some clients compare them as strings.
type uris struct{ spellings sync.Map }

// learn notes the spelling of a URI, and returns its path.
func (u *uris) learn(spelling string) (string, error) {
	path, err := parsePath(spelling)
	if err == nil {
		u.spellings.Store(path, uri.URI(spelling))
	}
	return path, err
}

func parsePath(spelling string) (string, error) {
	if path, ok := files.PathOfURI(spelling); ok {
		return path, nil
	}
	parsed, err := uri.ParseStrict(spelling)
	if err != nil {
		return "", invalidParams("%q is not a URI, such as file:///home/me/query.nj", spelling)
	}
	return pathOf(parsed), nil
}

// of is the inverse of pathOf.
func (u *uris) of(path string) uri.URI {
	if spelling, ok := u.spellings.Load(path); ok {
		return spelling.(uri.URI)
	}
	if filepath.IsAbs(path) {
		return uri.File(path)
	}
	return uri.URI(path)
}
