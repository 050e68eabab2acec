package files

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"io/fs"
	"os"
	"sync"
	"sync/atomic"
	"unsafe"
	"weak"
)

// A File is one version of a file, of a member of an archive, or of an editor's unsaved text.
// It is read when first needed, and is safe for concurrent use.
type File struct {
	Path string
	Err  error // why it cannot be read, such as that it is missing

	info     fs.FileInfo // nil if Err is set or the text is unsaved; of the archive, for a member
	content  []byte      // not nil exactly for a member or unsaved text
	derived  sync.Map
	lastRead atomic.Pointer[weakBytes]
}

// Stat returns the present version of a file on disk, which no [Store] knows.
func Stat(path string) *File {
	info, err := os.Stat(path)
	return &File{Path: path, Err: err, info: info}
}

// IsRegular reports whether f has bytes to read.
func (f *File) IsRegular() bool { return f.content != nil || f.Err == nil && f.info.Mode().IsRegular() }

// IsFolder reports whether f is a folder.
func (f *File) IsFolder() bool { return f.content == nil && f.Err == nil && f.info.IsDir() }

// Size returns the number of bytes, or 0.
func (f *File) Size() int64 {
	if f.content != nil || f.Err != nil {
		return int64(len(f.content))
	}
	return f.info.Size()
}

// Identity is equal for the paths that lead to one file.
func (f *File) Identity() any {
	return Derive(f, identityKey{}, func() any {
		if id, ok := systemIdentity(f.info); ok && f.content == nil {
			return id
		}
		return Canonical(f.Path)
	})
}

type identityKey struct{}

// SameVersion reports whether two looks at one path have found the same.
func (f *File) SameVersion(other *File) bool {
	return f == other || f.Err != nil && other.Err != nil || f.info != nil && other.info != nil && sameVersion(f.info, other.info)
}

// sameVersion takes nil for a file that is missing.
func sameVersion(a, b fs.FileInfo) bool {
	switch {
	case a == nil || b == nil:
		return a == b
	case a.IsDir() || b.IsDir():
		return a.IsDir() == b.IsDir()
	}
	return a.Size() == b.Size() && a.ModTime().Equal(b.ModTime()) && a.Mode() == b.Mode() && os.SameFile(a, b)
}

// Read returns the bytes, if there are no more than limit. The caller must not change them.
func (f *File) Read(limit int64) ([]byte, error) {
	if f.content != nil || f.Err != nil {
		return f.content, f.Err
	}
	if last := f.lastRead.Load(); last != nil && int64(last.length) <= limit {
		if start := last.start.Value(); start != nil {
			return unsafe.Slice(start, last.length), nil
		}
	}
	data, err := ReadFile(f.Path, limit)
	if len(data) > 0 {
		f.lastRead.Store(&weakBytes{weak.Make(&data[0]), len(data)})
	}
	return data, err
}

// weakBytes spare a large file a second reading for as long as someone keeps its bytes.
type weakBytes struct {
	start  weak.Pointer[byte]
	length int
}

// Open is for reading only the start of a file.
func (f *File) Open() (io.ReadCloser, error) {
	switch {
	case f.content != nil:
		return io.NopCloser(bytes.NewReader(f.content)), nil
	case f.Err != nil:
		return nil, f.Err
	case !f.IsRegular():
		return nil, ErrIrregular
	}
	return os.Open(f.Path)
}

// Derive returns what compute makes of this version of a file. It is computed once for each key.
func Derive[T any](f *File, key any, compute func() T) T {
	once, ok := f.derived.Load(key)
	if !ok {
		once, _ = f.derived.LoadOrStore(key, sync.OnceValue(compute))
	}
	return once.(func() T)()
}

// An unpacked has the members of an archive that a search looks at.
type unpacked struct {
	members []*File
	byPath  map[string]*File
	err     error
}

// members returns the entries of an archive whose names are wanted. It unpacks them once, so wanted must always be the same.
func (f *File) members(wanted func(name string) bool) ([]*File, error) {
	u := f.unpacked(wanted)
	return u.members, u.err
}

type unpackedKey struct{}

func (f *File) unpacked(wanted func(name string) bool) unpacked {
	return Derive(f, unpackedKey{}, func() (u unpacked) {
		u.members, u.err = f.unpack(wanted)
		u.byPath = map[string]*File{}
		for _, m := range u.members {
			u.byPath[m.Path] = m
		}
		return u
	})
}

func (f *File) unpack(wanted func(name string) bool) ([]*File, error) {
	if !f.IsRegular() {
		return nil, ErrIrregular
	}
	archive, err := openArchive(f.Path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = archive.Close() }()
	entries, err := wantedEntries(archive.File, wanted)
	if err != nil {
		return nil, err
	}
	members := make([]*File, len(entries))
	for i, entry := range entries {
		members[i] = &File{Path: Member(f.Path, memberName(entry)), info: f.info}
		if members[i].content, err = unpack(entry, MaxUnpackedSize); err != nil {
			return nil, err
		}
	}
	return members, nil
}

// wantedEntries can trust the declared sizes, since package zip refuses an entry that exceeds its own.
func wantedEntries(all []*zip.File, wanted func(name string) bool) ([]*zip.File, error) {
	var entries []*zip.File
	room := uint64(MaxUnpackedSize)
	for _, entry := range all {
		if !wanted(memberName(entry)) || entry.Mode().IsDir() {
			continue
		}
		if entry.UncompressedSize64 > room {
			return nil, fmt.Errorf("its models unpack to more than the limit of %d MiB", MaxUnpackedSize>>20)
		}
		if len(entries) == MaxMembers {
			return nil, fmt.Errorf("it holds more models than the limit of %d", MaxMembers)
		}
		room -= entry.UncompressedSize64
		entries = append(entries, entry)
	}
	return entries, nil
}

// member returns an entry of this archive, which is the same pointer each time.
func (f *File) member(name string, wanted func(name string) bool) *File {
	path := Member(f.Path, name)
	if wanted(name) {
		if m := f.unpacked(wanted).byPath[path]; m != nil {
			return m
		}
	}
	return Derive(f, path, func() *File {
		m := &File{Path: path, info: f.info}
		if m.content, m.Err = ReadFile(path, MaxUnpackedSize); m.Err != nil {
			m.content, m.info = nil, nil
		}
		return m
	})
}
