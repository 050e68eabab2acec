package render

import (
	"fmt"
	"strings"

	"neojoin/analysis/ecore"
)

// maxRemoved is how many of the removed objects a Diff names.
const maxRemoved = 100

// A Diff tells how a view differs from an earlier one. It keeps neither alive.
type Diff struct {
	Added, Removed, Changed int

	// RemovedObjects has the class and name of the first removed objects.
	RemovedObjects []Object

	reordered bool
	classes   map[string]*marks
}

// Empty reports whether both views have the same objects in the same order. A nil Diff is empty.
func (d *Diff) Empty() bool { return d == nil || d.Added+d.Removed+d.Changed == 0 && !d.reordered }

// String sums up the difference, as in "2 added, 1 changed".
func (d *Diff) String() string {
	if d.Empty() {
		return "no changes"
	}
	var parts []string
	add := func(n int, what string) {
		if n > 0 {
			parts = append(parts, count(n)+" "+what)
		}
	}
	add(d.Added, "added")
	add(d.Removed, "removed")
	add(d.Changed, "changed")
	if len(parts) == 0 {
		return "the same objects in another order"
	}
	return strings.Join(parts, ", ")
}

// appendRemoved appends a paragraph with a line for each removed object, if there are any.
func (d *Diff) appendRemoved(b []byte) []byte {
	if d.Removed > 0 {
		b = append(b, '\n')
	}
	for _, object := range d.RemovedObjects {
		if b = append(b, "- "+object.Class...); object.Name != "" {
			b = append(b, ` "`+object.Name+`"`...)
		}
		b = append(b, '\n')
	}
	if rest := d.Removed - len(d.RemovedObjects); rest > 0 {
		b = fmt.Appendf(b, "- … %s more\n", count(rest))
	}
	return b
}

// marks tells what is new among the objects of one class in the later view, by their rows.
type marks struct {
	added, changed rowSet
	features       map[string]rowSet
}

func (d *Diff) marksOf(class *ecore.Class) *marks {
	if d == nil || d.classes[class.Name] == nil {
		return &marks{}
	}
	return d.classes[class.Name]
}

func (m *marks) change(row int) Change {
	switch {
	case m.added.has(row):
		return Added
	case m.changed.has(row):
		return Changed
	}
	return Unchanged
}

// A rowSet has a bit for each row.
type rowSet []uint64

func (s rowSet) has(row int) bool { return row/64 < len(s) && s[row/64]&(1<<(row%64)) != 0 }

func (s *rowSet) add(row int) {
	for len(*s) <= row/64 {
		*s = append(*s, 0)
	}
	(*s)[row/64] |= 1 << (row % 64)
}
