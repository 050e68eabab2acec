package xmi

import (
	"path/filepath"
	"slices"

	"neojoin/analysis/value"
	"neojoin/runtime/model"
)

// arrange decides which objects belong to the model, and numbers them first.
func (l *loader) arrange() model.Contents {
	var c model.Contents
	for _, d := range l.documents {
		c.Files = append(c.Files, d.File)
		if d.named {
			c.Roots, c.Members = append(c.Roots, d.Roots...), c.Members+int(d.size)
		}
	}
	for _, t := range l.tables {
		c.Tables = append(c.Tables, t.Table)
	}
	if !l.grafted {
		return c // the named files come first, and each is a forest of its own
	}
	containers := l.findContainers()
	if l.checkCycles(containers); l.failed() {
		return c
	}
	c.Roots = slices.DeleteFunc(c.Roots, func(id model.ID) bool { return l.isBelowNamed(id, containers) })
	var order []model.ID
	order, c.Members = l.treeOrder(c.Roots)
	for _, d := range l.documents {
		d.renumber(func(id model.ID) model.ID { return order[id] })
	}
	for i, id := range c.Roots {
		c.Roots[i] = order[id]
	}
	for i, t := range l.tables {
		for row, id := range t.IDs {
			l.places[id] = place{int32(i), int32(row)}
		}
	}
	return c
}

// findContainers returns the container of each object, and reports those that have two.
func (l *loader) findContainers() []model.ID {
	containers := slices.Repeat([]model.ID{value.NoID}, len(l.places))
	var children []model.ID
	for id := range model.ID(len(l.places)) {
		children = l.appendChildren(children[:0], id)
		for _, child := range children {
			if first := containers[child]; first != value.NoID {
				t, row := l.find(child)
				t.document.errorf(int(t.Offsets[row]), codeContainment,
					"this %s is contained twice: by the %s and by the %s", t.Class, l.describe(first, t.document), l.describe(id, t.document))
			}
			containers[child] = id
		}
	}
	return containers
}

func (l *loader) appendChildren(children []model.ID, id model.ID) []model.ID {
	t, row := l.find(id)
	for _, f := range t.Features() {
		if f.Containment {
			children = append(children, t.Links[f].Of(row)...)
		}
	}
	return children
}

// describe gives the class and place of an object, for a message about a document.
func (l *loader) describe(id model.ID, from *document) string {
	t, row := l.find(id)
	at := t.File.Locate(int(t.Offsets[row]))
	if relative, err := filepath.Rel(filepath.Dir(from.Path), at.Path); err == nil {
		at.Path = filepath.ToSlash(relative)
	}
	return t.Class.Name + " at " + at.String()
}

func (l *loader) checkCycles(containers []model.ID) {
	visitor := make([]model.ID, len(containers)) // the walk that first came by, counted from 1
	for start := range model.ID(len(containers)) {
		id := start
		for ; id != value.NoID && visitor[id] == 0; id = containers[id] {
			visitor[id] = start + 1
		}
		if id != value.NoID && visitor[id] == start+1 {
			t, row := l.find(id)
			way := ""
			if containers[id] != id {
				way = ", by way of the " + l.describe(containers[id], t.document)
			}
			t.document.errorf(int(t.Offsets[row]), codeContainment, "the containments form a cycle: this %s contains itself%s", t.Class, way)
		}
	}
}

func (l *loader) isBelowNamed(id model.ID, containers []model.ID) bool {
	for id = containers[id]; id != value.NoID; id = containers[id] {
		if l.document(id).named {
			return true
		}
	}
	return false
}

// treeOrder returns a new ID for each object: first for those under the roots, each
// before its children wherever their file is, as EMF visits them, and then for the rest.
func (l *loader) treeOrder(roots []model.ID) (order []model.ID, members int) {
	order = slices.Repeat([]model.ID{value.NoID}, len(l.places))
	pending := slices.Clone(roots)
	slices.Reverse(pending)
	next := model.ID(0)
	for len(pending) > 0 {
		last := len(pending) - 1
		order[pending[last]] = next
		next++
		pending = l.appendChildren(pending[:last], pending[last])
		slices.Reverse(pending[last:])
	}
	members = int(next)
	for id := range order {
		if order[id] == value.NoID {
			order[id] = next
			next++
		}
	}
	return order, members
}
