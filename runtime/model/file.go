package model

import (
	"sync"

	"neojoin/analysis/ecore"
	"neojoin/internal/source"
)

// A File is where objects were read from.
type File struct {
	Path  string // empty for a metamodel that is not a file of its own
	NsURI string // of the root package of such a metamodel
	Roots []ID

	// Locate returns the place of the element at an offset. It must be safe for concurrent use.
	Locate func(offset int) source.Location

	// Digest, unless nil, returns a hash of its text. It must be safe for concurrent use.
	Digest func() uint64
}

// Files returns the files that m was read from: those that were named, then those they refer to.
func (m *Model) Files() []*File { return m.files }

// File returns the file that holds an object, or nil for an object of a view.
func (m *Model) File(id ID) *File {
	t, _ := m.find(id)
	return t.File
}

// Location returns where an object's element starts. It is zero if the object is in no file.
func (m *Model) Location(id ID) source.Location {
	t, row := m.find(id)
	if t.File == nil || t.File.Path == "" {
		return source.Location{}
	}
	return t.File.Locate(int(t.Offsets[row]))
}

// Offset returns where an object's element starts in the UTF-8 text of its file.
func (m *Model) Offset(id ID) int {
	t, row := m.find(id)
	return int(t.Offsets[row])
}

// XMIID returns the xmi:id of an object, or "".
func (m *Model) XMIID(id ID) string {
	if t, row := m.find(id); t.XMIIDs != nil {
		if v := t.XMIIDs.At(row); !v.IsNull() {
			return v.String()
		}
	}
	return ""
}

// An idCensus knows the IDs that several objects of a file have. Snapshots share it while no ID changes.
type idCensus struct {
	repeated sync.Map // by the file's path, a func() map[string]bool
}

// UniqueID returns the xmi:id of an object, or else the value of its ID attribute. It is "" if the object has
// neither, or another object of its file has the same.
func (m *Model) UniqueID(id ID) string {
	t, row := m.find(id)
	text := t.idOf(row, t.Class.IDFeature())
	if text == "" || t.File == nil {
		return text
	}
	for m.base != nil {
		m = m.base
	}
	path := t.File.Path + t.File.NsURI
	repeated, known := m.ids.repeated.Load(path)
	if !known {
		repeated, _ = m.ids.repeated.LoadOrStore(path, sync.OnceValue(func() map[string]bool { return m.repeatedIDs(t.File) }))
	}
	if repeated.(func() map[string]bool)()[text] {
		return ""
	}
	return text
}

func (t *Table) idOf(row int, f *ecore.Feature) string {
	if t.XMIIDs != nil && !t.XMIIDs.At(row).IsNull() {
		return t.XMIIDs.At(row).Text()
	} else if f == nil || f.Many() || f.IsReference() || t.Value(f, row).IsNull() {
		return ""
	}
	return t.Value(f, row).String()
}

func (m *Model) repeatedIDs(file *File) map[string]bool {
	seen, repeated := map[string]bool{}, map[string]bool{}
	for _, t := range m.tables {
		f := t.Class.IDFeature()
		for row := 0; t.File == file && (f != nil || t.XMIIDs != nil) && row < len(t.IDs); row++ {
			if text := t.idOf(row, f); seen[text] {
				repeated[text] = true
			} else {
				seen[text] = true
			}
		}
	}
	return repeated
}
