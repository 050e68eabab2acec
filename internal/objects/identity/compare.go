package identity

import (
	"context"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/internal/objects/columns"
)

// A Difference tells how a view differs from an earlier one.
type Difference struct {
	Added, Changed int
	Removed        []id // of the earlier view
	Reordered      bool
	Classes        map[string]*Marks // by name

	first    id   // the first object of the earlier view; those before it are source objects
	partners []id // the later object for each of the earlier view, from first on; nil if each has its ID
	sources  []id // likewise for source objects
}

type comparison struct {
	*Difference
	earlier, later side
}

type side struct {
	View
	readers columns.Readers
}

// A classPair is a class in both views.
type classPair struct {
	earlier, later *ecore.Class
	objects        []id // the earlier ones
	aligned        bool // every object is still there, in its row, and none is new
}

// Compare pairs the objects whose classes have one name and whose sources are the same. Sources has the later object for
// each of the earlier models, as from [Recognize]. It fails only if ctx ends.
func Compare(ctx context.Context, earlier, later View, sources []id) (*Difference, error) {
	c := &comparison{
		&Difference{Classes: map[string]*Marks{}, first: id(earlier.Len() - earlier.Size()), sources: sources},
		side{earlier, columns.NewReaders(earlier.Model)}, side{later, columns.NewReaders(later.Model)},
	}
	if later.HasLinksOf(earlier.Model) {
		c.compareColumns()
		return c.Difference, nil
	}
	c.partners = noIDs(earlier.Size())
	var classes []classPair
	for _, q := range later.Definition.Queries {
		if err := ctx.Err(); err != nil {
			return nil, err
		}
		if class := c.pairObjects(q); len(class.objects) > 0 {
			classes = append(classes, class)
		}
	}
	c.noteRemoved()
	for _, class := range classes {
		if err := c.compareFeatures(ctx, class); err != nil {
			return nil, err
		}
	}
	return c.Difference, nil
}

// compareColumns is all there is to do for views with the same objects and links.
func (c *comparison) compareColumns() {
	for _, q := range c.later.Definition.Queries {
		marks := &Marks{Features: map[string]RowSet{}}
		c.Classes[q.Class.Name] = marks
		for _, f := range q.Class.AllFeatures() {
			was, now := c.earlier.Column(q.Class, f), c.later.Column(q.Class, f)
			if was == now {
				continue
			}
			for row := range now.UnsharedRows(was) {
				if !c.sameValue(was.At(row), now.At(row)) {
					c.noteChanged(marks, f.Name, row)
				}
			}
		}
	}
}

func (c *comparison) noteChanged(marks *Marks, feature string, row int) {
	rows := marks.Features[feature]
	rows.add(row)
	if marks.Features[feature] = rows; !marks.Changed.Has(row) {
		marks.Changed.add(row)
		c.Changed++
	}
}

// Partner returns what an object of the earlier view, or a source of it, is now, or NoID.
func (d *Difference) Partner(object id) id {
	switch {
	case object >= d.first && d.partners != nil:
		return d.partners[object-d.first]
	case object >= d.first || d.sources == nil || object == value.NoID:
		return object
	}
	return d.sources[object]
}

func (c *comparison) link(earlier, later id) { c.partners[earlier-c.first] = later }

// pairObjects finds the earlier objects of a query, and marks the others as added.
func (c *comparison) pairObjects(q *viewdef.Query) classPair {
	class := classPair{earlier: c.earlier.Definition.ViewType.Class(q.Class.Name), later: q.Class}
	if class.earlier != nil {
		class.objects = c.earlier.Instances(class.earlier, false)
	}
	later := c.later.Instances(q.Class, false)
	removed, added := pair(class.objects, later, c.earlierKey, c.laterKey, c.link)
	if groups(q) {
		added = c.pairGroups(removed, added)
	}
	marks := &Marks{Features: map[string]RowSet{}}
	c.Classes[q.Class.Name] = marks
	for _, object := range added {
		marks.Added.add(RowIn(later, object))
	}
	c.Added += len(added)
	class.aligned = c.samePartners(class.objects, later)
	c.Reordered = c.Reordered || !class.aligned
	return class
}

func (c *comparison) earlierKey(object id) key {
	k := noKey.with(0)
	for _, source := range c.earlier.Sources(object) {
		now := c.Partner(source)
		if now == value.NoID && source != value.NoID {
			return noKey
		}
		k = k.with(uint64(now) << 1)
	}
	return k
}

func (c *comparison) laterKey(object id) key {
	k := noKey.with(0)
	for _, source := range c.later.Sources(object) {
		k = k.with(uint64(source) << 1)
	}
	return k
}

func groups(q *viewdef.Query) bool {
	return len(q.GroupBy) > 0 || q.Kind == viewdef.Pattern && groups(q.Parent)
}

// pairGroups pairs groups that still have a member in common, and returns the later ones left over.
func (c *comparison) pairGroups(earlier, later []id) (rest []id) {
	groupOf := map[id]id{}
	for _, group := range slices.Backward(earlier) {
		for _, member := range c.earlier.Sources(group) {
			groupOf[c.Partner(member)] = group
		}
	}
	delete(groupOf, value.NoID)
	for _, group := range later {
		members := c.later.Sources(group)
		i := slices.IndexFunc(members, func(member id) bool {
			was, ok := groupOf[member]
			return ok && c.Partner(was) == value.NoID
		})
		if i >= 0 {
			c.link(groupOf[members[i]], group)
		} else {
			rest = append(rest, group)
		}
	}
	return rest
}

func (c *comparison) noteRemoved() {
	for i, partner := range c.partners {
		if partner == value.NoID {
			c.Removed = append(c.Removed, c.first+id(i))
		}
	}
}

// compareFeatures marks the objects of a class that differ in a feature, or in having it.
// The root's lists do not count: they change with every object that comes or goes.
func (c *comparison) compareFeatures(ctx context.Context, class classPair) error {
	absent := columns.Reader{Get: func(id) value.Value { return value.Null }}
	for _, f := range c.later.readers.Of(class.later) {
		if err := ctx.Err(); err != nil {
			return err
		}
		switch was := c.earlier.readers.Named(class.earlier, f.Name); {
		case c.later.IsRootList(f.Feature):
		case was == nil:
			c.compareValues(class, f.Name, absent, f)
		case !c.sameColumn(class, was.Feature, f.Feature):
			c.compareValues(class, f.Name, *was, f)
		}
	}
	for _, was := range c.earlier.readers.Of(class.earlier) {
		if class.later.Feature(was.Name) == nil && !c.earlier.IsRootList(was.Feature) {
			c.compareValues(class, was.Name, was, absent)
		}
	}
	return nil
}

// sameColumn tells, without looking at single objects, that none differs in a feature. It may miss that.
func (c *comparison) sameColumn(class classPair, earlier, later *ecore.Feature) bool {
	if !class.aligned || earlier.IsReference() != later.IsReference() || earlier.Many() != later.Many() {
		return false
	}
	if !later.IsReference() {
		column := c.later.Column(class.later, later)
		return column != nil && column == c.earlier.Column(class.earlier, earlier)
	}
	was, now := c.earlier.LinkColumn(class.earlier, earlier), c.later.LinkColumn(class.later, later)
	return slices.Equal(was.Offsets, now.Offsets) && c.samePartners(was.Targets, now.Targets)
}

func (c *comparison) samePartners(earlier, later []id) bool {
	return slices.EqualFunc(earlier, later, func(was, now id) bool { return c.Partner(was) == now })
}

func (c *comparison) compareValues(class classPair, feature string, earlier, later columns.Reader) {
	marks, objects := c.Classes[class.later.Name], c.later.Instances(class.later, false)
	for _, object := range class.objects {
		if partner := c.Partner(object); partner != value.NoID && !c.sameValue(earlier.Get(object), later.Get(partner)) {
			c.noteChanged(marks, feature, RowIn(objects, partner))
		}
	}
}

func (c *comparison) sameValue(earlier, later value.Value) bool {
	switch kind := earlier.Kind(); {
	case kind != later.Kind():
		return !columns.IsSet(earlier) && !columns.IsSet(later)
	case kind == value.KindObject:
		return c.Partner(earlier.Object()) == later.Object()
	case kind == value.KindEnum: // each view type has its own copy of an enum
		return earlier.Enum().Literal == later.Enum().Literal
	case !kind.IsIterable():
		return value.Equal(earlier, later)
	case earlier.Len() != later.Len():
		return false
	}
	for i := range earlier.Len() {
		if !c.sameValue(earlier.At(i), later.At(i)) {
			return false
		}
	}
	return true
}
