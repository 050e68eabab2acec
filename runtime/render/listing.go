package render

import (
	"context"
	"fmt"
	"slices"

	"neojoin/analysis/viewdef"
	"neojoin/internal/objects/identity"
	"neojoin/runtime"
)

// A Selection chooses objects of a view, and their order. The zero value is all of them.
type Selection struct {
	Query *viewdef.Query // the objects of its class, as rows of a table

	// Parent is the key of an object. It chooses what its containment Feature holds, as objects of a tree.
	Parent, Feature string

	Filter  string // a part of any value, in any letter case
	Changed bool   // only the objects that the diff marks

	SortBy     string // a feature of Query's class. The order is stable, and unset values come last.
	Descending bool
}

// A Listing has the objects of a selection, to be shown a page at a time. It is safe for concurrent use.
type Listing struct {
	view    *runtime.View
	diff    *Diff
	query   *viewdef.Query
	feature string
	objects []id
}

// NewListing filters and sorts a whole view. The diff is as for [NewPreview].
func NewListing(ctx context.Context, view *runtime.View, diff *Diff, selection Selection) (*Listing, error) {
	s := newScene(view)
	objects, err := s.selected(selection)
	if err != nil {
		return nil, err
	}
	if selection.Changed {
		objects = slices.DeleteFunc(slices.Clone(objects), func(object id) bool { return changeOf(diff.marksOf(s.Class(object)), s.row(object)) == Unchanged })
	}
	if selection.Filter != "" {
		objects = filtered(ctx, view, objects, selection.Filter, selection.Query != nil)
	}
	if selection.SortBy != "" {
		if selection.Query == nil || selection.Query.Class.Feature(selection.SortBy) == nil {
			return nil, fmt.Errorf("there is no column %q to sort by", selection.SortBy)
		}
		objects = s.sorted(objects, *s.readers.Named(selection.Query.Class, selection.SortBy), selection.Descending)
	}
	return &Listing{view, diff, selection.Query, selection.Feature, objects}, ctx.Err()
}

func (s *scene) selected(selection Selection) ([]id, error) {
	if selection.Query != nil {
		return s.objects(selection.Query), nil
	} else if selection.Parent == "" {
		return slices.AppendSeq(make([]id, 0, s.Size()), s.Objects()), nil
	}
	parent, found := identity.NewKeys(s.view()).Find([]string{selection.Parent})[selection.Parent]
	if !found {
		return nil, nil // the view has changed, and the next preview tells how
	}
	f := s.readers.Named(s.Class(parent), selection.Feature)
	if f == nil || !s.holdsChildren(f.Feature) {
		return nil, fmt.Errorf("the class %s has no containment %q", s.Class(parent).Name, selection.Feature)
	}
	return f.Targets(parent), nil
}

// Total returns the number of objects.
func (l *Listing) Total() int { return len(l.objects) }

// Page returns at most limit objects, from the one at offset on. They have no Children.
func (l *Listing) Page(offset, limit int) []Object {
	p, rest := newScene(l.view).previewer(l.diff), l.objects[min(offset, len(l.objects)):]
	page := make([]Object, min(limit, len(rest)))
	for i := range page {
		if l.query != nil {
			page[i] = p.tableRow(l.query, rest[i])
		} else {
			page[i] = p.treeObject(node{object: rest[i], feature: p.ContainingFeature(rest[i])})
		}
	}
	return page
}

// Index returns the place of the object with a key, or -1.
func (l *Listing) Index(key string) int {
	if object, found := identity.NewKeys(newScene(l.view).view()).Find([]string{key})[key]; found {
		return slices.Index(l.objects, object)
	}
	return -1
}
