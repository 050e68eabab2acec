package workspace

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"neojoin/analysis/ecore"
	"neojoin/internal/source"
	"neojoin/runtime/xmi"
)

// The limits on the models in one archive. Its other entries are never unpacked.
const (
	maxUnpackedSize = 256 << 20
	maxMembers      = 10_000
)

// A file is one version of a file, or of a member of an archive. It is read when first needed.
type file struct {
	path    string
	info    fs.FileInfo // nil if err is set; of the archive, for a member
	err     error
	content []byte // not nil exactly for a member

	metamodel func() (*ecore.Document, *ecore.Error)
	header    func() (xmi.Header, error)
	members   func() ([]*file, error)
	config    func() *config
}

func newFile(path string, info fs.FileInfo, err error) *file {
	f := &file{path: path, info: info, err: err}
	f.metamodel = sync.OnceValues(f.parseMetamodel)
	f.header = sync.OnceValues(f.sniff)
	f.members = sync.OnceValues(f.unpack)
	f.config = sync.OnceValue(func() *config { return readConfig(path) })
	return f
}

// peek returns a file that no cache knows.
func peek(path string) *file {
	info, err := os.Stat(path)
	return newFile(path, info, err)
}

func (f *file) isRegular() bool { return f.err == nil && f.info.Mode().IsRegular() }

func (f *file) isFolder() bool { return f.err == nil && f.info.IsDir() }

// sameAs reports whether two paths lead to one file.
func (f *file) sameAs(other *file) bool {
	return f.path == other.path || f.content == nil && other.content == nil && os.SameFile(f.info, other.info)
}

func (f *file) size() int64 {
	if f.content != nil || f.err != nil {
		return int64(len(f.content))
	}
	return f.info.Size()
}

func (f *file) read(limit int64) ([]byte, error) {
	if f.content != nil || f.err != nil {
		return f.content, f.err
	}
	return readFile(f.path, limit)
}

func (f *file) parseMetamodel() (*ecore.Document, *ecore.Error) {
	data, err := f.read(ecore.MaxFileSize)
	if err != nil {
		return nil, &ecore.Error{Location: source.Location{Path: f.path}, Cause: causeOf(err)}
	}
	return ecore.Parse(f.path, data)
}

func (f *file) sniff() (xmi.Header, error) {
	switch {
	case f.content != nil:
		return xmi.Sniff(f.path, bytes.NewReader(f.content))
	case f.err != nil:
		return xmi.Header{}, f.err
	case !f.isRegular():
		return xmi.Header{}, errIrregular
	}
	r, err := os.Open(f.path)
	if err != nil {
		return xmi.Header{}, err
	}
	defer func() { _ = r.Close() }()
	return xmi.Sniff(f.path, r)
}

// unpack reads the metamodels and instance models in an archive into memory.
func (f *file) unpack() ([]*file, error) {
	if !f.isRegular() {
		return nil, errIrregular
	}
	archive, err := zip.OpenReader(f.path)
	if archive == nil {
		if errors.Is(err, zip.ErrFormat) {
			err = errors.New("it is not a zip archive")
		}
		return nil, err
	}
	defer func() { _ = archive.Close() }()
	entries, err := modelEntries(archive.File)
	if err != nil {
		return nil, err
	}
	members := make([]*file, len(entries))
	for i, entry := range entries {
		members[i] = newFile(filepath.Join(f.path+"!", filepath.Clean(filepath.FromSlash("/"+entry.Name))), f.info, nil)
		if members[i].content, err = unpackEntry(entry); err != nil {
			return nil, fmt.Errorf("its entry %q is damaged: %w", entry.Name, err)
		}
	}
	return members, nil
}

// modelEntries can trust the declared sizes, since package zip refuses an entry that exceeds its own.
func modelEntries(all []*zip.File) ([]*zip.File, error) {
	var entries []*zip.File
	room := uint64(maxUnpackedSize)
	for _, entry := range all {
		if kind := kindOf(entry.Name); kind != metamodelFile && kind != instanceFile || entry.Mode().IsDir() {
			continue
		}
		if entry.UncompressedSize64 > room {
			return nil, fmt.Errorf("its models unpack to more than the limit of %d MiB", maxUnpackedSize>>20)
		}
		if len(entries) == maxMembers {
			return nil, fmt.Errorf("it holds more models than the limit of %d", maxMembers)
		}
		room -= entry.UncompressedSize64
		entries = append(entries, entry)
	}
	return entries, nil
}

func unpackEntry(entry *zip.File) ([]byte, error) {
	r, err := entry.Open()
	if err != nil {
		return nil, err
	}
	defer func() { _ = r.Close() }()
	return io.ReadAll(r)
}

// onDisk returns the archive for the path of a member, as in "models.jar!/a.ecore", and else the path.
func onDisk(path string) string {
	for i := 0; ; i++ {
		next := strings.Index(path[i:], "!"+string(filepath.Separator))
		if next < 0 {
			return path
		}
		if i += next; strings.EqualFold(filepath.Ext(path[:i]), ".jar") {
			return path[:i]
		}
	}
}
