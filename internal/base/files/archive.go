package files

import (
	"archive/zip"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"strings"
)

// The limits on the models in one archive. Its other entries are never unpacked.
const (
	MaxUnpackedSize = 256 << 20
	MaxMembers      = 10_000
)

// Member returns the path of an entry of an archive. No name leads out of the archive.
func Member(archive, name string) string {
	return filepath.Join(archive+"!", filepath.FromSlash(path.Clean("/"+name)))
}

// SplitMember is the inverse of [Member]. For any other path it returns that path and "".
func SplitMember(path string) (archive, member string) {
	for i := 0; ; i++ {
		next := strings.Index(filepath.ToSlash(path[i:]), "!/")
		if next < 0 {
			return path, ""
		}
		if i += next; isArchive(path[:i]) {
			return path[:i], filepath.ToSlash(path[i+len("!/"):])
		}
	}
}

// isArchive tells an archive from a folder whose name ends in "!".
func isArchive(path string) bool {
	if extension := strings.ToLower(filepath.Ext(path)); extension == ".jar" || extension == ".zip" {
		return true
	}
	info, err := os.Stat(path)
	return err == nil && info.Mode().IsRegular()
}

// OnDisk returns the archive for the path of a member, and else the path.
func OnDisk(path string) string {
	archive, _ := SplitMember(path)
	return archive
}

func openArchive(path string) (*zip.ReadCloser, error) {
	archive, err := zip.OpenReader(path)
	switch {
	case archive != nil: // the error may be about names that lead out of it, which Member disarms
		return archive, nil
	case errors.Is(err, zip.ErrFormat):
		return nil, errors.New("it is not a zip archive")
	}
	return nil, err
}

func memberName(entry *zip.File) string {
	return path.Clean("/" + strings.ReplaceAll(entry.Name, `\`, "/"))[1:]
}

func findEntry(archive *zip.Reader, name string) *zip.File {
	for _, entry := range archive.File {
		if memberName(entry) == name && !entry.Mode().IsDir() {
			return entry
		}
	}
	return nil
}

func hasMember(path, name string) bool {
	archive, err := openArchive(path)
	if err != nil {
		return false
	}
	defer func() { _ = archive.Close() }()
	return findEntry(&archive.Reader, name) != nil
}

func readMember(path, name string, limit int64) ([]byte, error) {
	archive, err := openArchive(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = archive.Close() }()
	entry := findEntry(&archive.Reader, name)
	if entry == nil {
		return nil, fs.ErrNotExist
	}
	return unpack(entry, limit)
}

// unpack can trust the declared size, since package zip refuses an entry that exceeds its own.
func unpack(entry *zip.File, limit int64) ([]byte, error) {
	if limit = min(limit, MaxUnpackedSize); entry.UncompressedSize64 > uint64(limit) {
		return nil, &SizeError{Limit: limit, Unpacked: true}
	}
	r, err := entry.Open()
	if err != nil {
		return nil, damaged(entry, err)
	}
	defer func() { _ = r.Close() }()
	data, err := io.ReadAll(r)
	if err != nil {
		return nil, damaged(entry, err)
	}
	return data, nil
}

func damaged(entry *zip.File, err error) error {
	return fmt.Errorf("its entry %s is damaged: %w", quote(entry.Name), err)
}
