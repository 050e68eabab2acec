package model

import (
	"neojoin/internal/source"
)

// A File is where objects were read from.
type File struct {
	Path  string // empty for a metamodel that is not a file of its own
	NsURI string // of the root package of such a metamodel
	Roots []ID

	// Locate returns the place of the element at an offset. It must be safe for concurrent use.
	Locate func(offset int) source.Location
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
