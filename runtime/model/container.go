package model

import (
	"slices"
	"strconv"
	"sync"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
)

// A parent says where an object is contained. The zero parent is that of a root.
type parent struct {
	feature   *ecore.Feature
	container ID
	index     int32
}

type tree struct {
	once    sync.Once
	parents []parent
}

// HasLinksOf reports whether two models are sure to differ only in the values of attributes.
func (m *Model) HasLinksOf(other *Model) bool { return m.tree == other.tree }

// findParents inverts the containments. Most runs never ask for it.
func (m *Model) findParents() []parent {
	parents := make([]parent, len(m.places))
	for _, t := range m.tables {
		for f := range t.Links {
			if !f.Containment {
				continue
			}
			links := t.children(f)
			for row, container := range t.IDs {
				for i, child := range links.Of(row) {
					if child >= m.first {
						parents[child-m.first] = parent{f, container, int32(i)}
					}
				}
			}
		}
	}
	for id, position := range m.positions {
		parents[id-m.first].index = position
	}
	return parents
}

func (m *Model) parent(id ID) parent {
	for id < m.first {
		m = m.base
	}
	m.tree.once.Do(func() { m.tree.parents = m.findParents() })
	return m.tree.parents[id-m.first]
}

// Container returns the object that contains id, or value.NoID.
func (m *Model) Container(id ID) ID {
	if p := m.parent(id); p.feature != nil {
		return p.container
	}
	return value.NoID
}

// Contents returns the objects that id contains, feature by feature, as EMF's eContents does.
// The flaw, unless nil, is one that keeps some of them from being known.
func (m *Model) Contents(id ID) ([]ID, *Flaw) {
	t, row := m.find(id)
	var children []ID
	for _, f := range t.Features() {
		if !f.Containment {
			continue
		}
		if flaws := m.Flaws(f); flaws != nil && flaws(id) != nil {
			return nil, flaws(id)
		}
		children = append(children, t.children(f).Of(row)...)
	}
	return children, nil
}

// ContainingFeature returns the containment that holds id, or nil.
func (m *Model) ContainingFeature(id ID) *ecore.Feature { return m.parent(id).feature }

// Position returns the place of an object in the list that holds it, as paths count it.
func (m *Model) Position(id ID) int { return int(m.parent(id).index) }

// AppendPath appends the path of an object from the root of its file, or of its view, as XMI
// spells it: "//@blocks.3/@inPorts.0", or "/1/@type" under the second of several roots.
func (m *Model) AppendPath(buf []byte, id ID) []byte {
	return m.appendPath(buf, id, m.File(id))
}

// AppendModelPath is AppendPath for a model that is written as one file.
func (m *Model) AppendModelPath(buf []byte, id ID) []byte { return m.appendPath(buf, id, nil) }

func (m *Model) appendPath(buf []byte, id ID, file *File) []byte {
	var room [8]parent
	steps := room[:0]
	for p := m.parent(id); p.feature != nil && (file == nil || m.File(p.container) == file); p = m.parent(id) {
		steps, id = append(steps, p), p.container
	}
	roots := m.roots
	if file != nil {
		roots = file.Roots
	}
	buf = append(buf, '/')
	if position := m.parent(id).index; file != nil && m.Container(id) == value.NoID && position > 0 {
		buf = strconv.AppendInt(buf, int64(position), 10)
	} else if len(roots) > 1 {
		buf = appendRootIndex(buf, roots, id)
	}
	for _, p := range slices.Backward(steps) {
		buf = append(append(buf, "/@"...), p.feature.Name...)
		if p.feature.Many() {
			buf = strconv.AppendInt(append(buf, '.'), int64(p.index), 10)
		}
	}
	return buf
}

func appendRootIndex(buf []byte, roots []ID, id ID) []byte {
	// Roots are in ascending order, unless other files contain them in another.
	i, found := slices.BinarySearch(roots, id)
	if !found {
		i = slices.Index(roots, id)
	}
	return strconv.AppendInt(buf, int64(i), 10)
}
