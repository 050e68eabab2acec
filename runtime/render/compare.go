package render

import (
	"context"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/runtime"
)

// Compare tells how a view differs from an earlier one of the same query file.
// Two objects are the same if their classes have one name and they were made from the same
// source objects, also when the models were read anew. It fails only if ctx ends.
func Compare(ctx context.Context, earlier, later *runtime.View) (*Diff, error) {
	if earlier == later {
		return &Diff{}, nil
	}
	return compare(ctx, newScene(earlier), newScene(later))
}

type comparison struct {
	*Diff
	earlier, later *scene

	first    id   // the first object of the earlier view; those before it are source objects
	partners []id // the later object for each of the earlier view, from first on
	sources  []id // likewise for source objects; nil if both views have the same ones
}

// A classPair is a class in both views.
type classPair struct {
	earlier, later *ecore.Class
	objects        []id // the earlier ones
	aligned        bool // every object is still there, in its row, and none is new
}

func compare(ctx context.Context, earlier, later *scene) (*Diff, error) {
	c := &comparison{Diff: &Diff{classes: map[string]*marks{}}, earlier: earlier, later: later, first: id(earlier.Len() - earlier.Size())}
	if later.HasLinksOf(earlier.Model) {
		c.compareColumns()
		return c.Diff, nil
	}
	c.partners = noIDs(earlier.Size())
	var err error
	if c.sources, err = partnersOf(ctx, earlier.Base(), later.Base()); err != nil {
		return nil, err
	}
	var classes []classPair
	for _, q := range later.definition.Queries {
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
	return c.Diff, nil
}

// compareColumns is all there is to do for views with the same objects and links.
func (c *comparison) compareColumns() {
	for _, q := range c.later.definition.Queries {
		marks := &marks{features: map[string]rowSet{}}
		c.classes[q.Class.Name] = marks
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

func (c *comparison) noteChanged(marks *marks, feature string, row int) {
	rows := marks.features[feature]
	rows.add(row)
	if marks.features[feature] = rows; !marks.changed.has(row) {
		marks.changed.add(row)
		c.Changed++
	}
}

// partner returns what an object of the earlier view, or a source of it, is now.
func (c *comparison) partner(object id) id {
	switch {
	case object >= c.first:
		return c.partners[object-c.first]
	case c.sources == nil || object == value.NoID:
		return object
	}
	return c.sources[object]
}

func (c *comparison) link(earlier, later id) { c.partners[earlier-c.first] = later }

// pairObjects finds the earlier objects of a query, and marks the others as added.
func (c *comparison) pairObjects(q *viewdef.Query) classPair {
	class := classPair{earlier: c.earlier.definition.ViewType.Class(q.Class.Name), later: q.Class}
	if class.earlier != nil {
		class.objects = c.earlier.Instances(class.earlier, false)
	}
	later := c.later.Instances(q.Class, false)
	removed, added := pair(class.objects, later, c.earlierKey, c.laterKey, c.link)
	if groups(q) {
		added = c.pairGroups(removed, added)
	}
	marks := &marks{features: map[string]rowSet{}}
	c.classes[q.Class.Name] = marks
	for _, object := range added {
		marks.added.add(rowIn(later, object))
	}
	c.Added += len(added)
	class.aligned = c.samePartners(class.objects, later)
	c.reordered = c.reordered || !class.aligned
	return class
}

func (c *comparison) earlierKey(object id) key {
	k := noKey.with(0)
	for _, source := range c.earlier.sources(object) {
		now := c.partner(source)
		if now == value.NoID && source != value.NoID {
			return noKey
		}
		k = k.with(uint64(now) << 1)
	}
	return k
}

func (c *comparison) laterKey(object id) key {
	k := noKey.with(0)
	for _, source := range c.later.sources(object) {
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
		for _, member := range c.earlier.sources(group) {
			groupOf[c.partner(member)] = group
		}
	}
	delete(groupOf, value.NoID)
	for _, group := range later {
		members := c.later.sources(group)
		i := slices.IndexFunc(members, func(member id) bool {
			was, ok := groupOf[member]
			return ok && c.partner(was) == value.NoID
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
	speller := c.earlier.speller(previewWidth)
	for i, partner := range c.partners {
		if partner != value.NoID {
			continue
		}
		if c.Removed++; c.Removed <= maxRemoved {
			c.RemovedObjects = append(c.RemovedObjects, speller.brief(c.first+id(i)))
		}
	}
}

// compareFeatures marks the objects of a class that differ in a feature, or in having it.
// The root's lists do not count: they change with every object that comes or goes.
func (c *comparison) compareFeatures(ctx context.Context, class classPair) error {
	absent := slot{get: func(id) value.Value { return value.Null }}
	for _, f := range c.later.layouts.of(class.later) {
		if err := ctx.Err(); err != nil {
			return err
		}
		switch was := c.earlier.layouts.named(class.earlier, f.Name); {
		case c.later.isRootList(f.Feature):
		case was == nil:
			c.compareValues(class, f.Name, absent, f)
		case !c.sameColumn(class, was.Feature, f.Feature):
			c.compareValues(class, f.Name, *was, f)
		}
	}
	for _, was := range c.earlier.layouts.of(class.earlier) {
		if class.later.Feature(was.Name) == nil && !c.earlier.isRootList(was.Feature) {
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
	return slices.EqualFunc(earlier, later, func(was, now id) bool { return c.partner(was) == now })
}

func (c *comparison) compareValues(class classPair, feature string, earlier, later slot) {
	marks, objects := c.classes[class.later.Name], c.later.Instances(class.later, false)
	for _, object := range class.objects {
		if partner := c.partner(object); partner != value.NoID && !c.sameValue(earlier.get(object), later.get(partner)) {
			c.noteChanged(marks, feature, rowIn(objects, partner))
		}
	}
}

func (c *comparison) sameValue(earlier, later value.Value) bool {
	switch kind := earlier.Kind(); {
	case kind != later.Kind():
		return !isSet(earlier) && !isSet(later)
	case kind == value.KindObject:
		return c.partner(earlier.Object()) == later.Object()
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
