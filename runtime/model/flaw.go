package model

import (
	"neojoin/analysis/ecore"
	"neojoin/internal/source"
)

// A Flaw is a value or a link in a file that could not be read. The feature that it belongs to
// has no value for that object, so whoever reads the feature must fail instead.
type Flaw struct {
	Code   source.Code
	Cause  string
	File   *File
	Offset int
}

// Location returns where the flaw is written.
func (f *Flaw) Location() source.Location { return f.File.Locate(f.Offset) }

// Flaws returns a function that gives an object's first flaw in a feature, or nil.
// The function itself is nil if no object has one, so that tidy models pay nothing.
func (m *Model) Flaws(f *ecore.Feature) func(ID) *Flaw {
	for m.base != nil {
		m = m.base // a view has no flaws of its own
	}
	flaws := m.flaws[f]
	if flaws == nil {
		return nil
	}
	return func(id ID) *Flaw { return flaws[id] }
}
