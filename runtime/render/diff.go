package render

import (
	"context"
	"fmt"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/internal/objects/identity"
	"neojoin/runtime"
)

// maxRemoved is how many of the removed objects a Diff names.
const maxRemoved = 100

// A Diff tells how a view differs from an earlier one. It keeps neither alive.
type Diff struct {
	Added, Removed, Changed int

	// RemovedObjects has the class and name of the first removed objects.
	RemovedObjects []Object

	reordered bool
	classes   map[string]*identity.Marks
}

// Compare tells how a view differs from an earlier one of the same query file.
// Two objects are the same if their classes have one name and they were made from the same
// source objects, also when the models were read anew. It fails only if ctx ends.
func Compare(ctx context.Context, earlier, later *runtime.View) (*Diff, error) {
	if earlier == later {
		return &Diff{}, nil
	}
	return compare(ctx, newScene(earlier), newScene(later))
}

func compare(ctx context.Context, earlier, later *scene) (*Diff, error) {
	sources, err := identity.Recognize(ctx, earlier.Base(), later.Base())
	if err != nil {
		return nil, err
	}
	found, err := identity.Compare(ctx, earlier.view(), later.view(), sources)
	if err != nil {
		return nil, err
	}
	d := &Diff{Added: found.Added, Removed: len(found.Removed), Changed: found.Changed, reordered: found.Reordered, classes: found.Classes}
	speller := earlier.speller(previewWidth)
	for _, object := range found.Removed[:min(d.Removed, maxRemoved)] {
		d.RemovedObjects = append(d.RemovedObjects, speller.brief(object))
	}
	return d, nil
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

func (d *Diff) marksOf(class *ecore.Class) *identity.Marks {
	if d == nil || d.classes[class.Name] == nil {
		return &identity.Marks{}
	}
	return d.classes[class.Name]
}

func changeOf(m *identity.Marks, row int) Change {
	switch {
	case m.Added.Has(row):
		return Added
	case m.Changed.Has(row):
		return Changed
	}
	return Unchanged
}
