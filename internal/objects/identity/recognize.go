package identity

import (
	"context"
	"slices"

	"neojoin/analysis/value"
	"neojoin/internal/objects/columns"
	"neojoin/runtime/model"
)

// A recognizer finds the objects of instance models again after these were read anew.
//
// An object with an ID is the one with that ID, wherever it is. Any other stays in its container,
// where it is known by its name, else by its values, else by its place among those left over.
type recognizer struct {
	earlier, later reading
	partners       []id // by earlier object
	taken          []bool
	pending        []id // earlier objects whose children are yet to be paired
}

// Recognize returns, for each object of the earlier model, that of the later one or NoID. It returns nil if each has kept its ID.
// It takes from change sets what they tell for sure, and guesses the rest.
func Recognize(ctx context.Context, earlier, later *model.Model) ([]id, error) {
	if earlier == later || later.HasLinksOf(earlier) {
		return nil, nil
	}
	d := model.NewDraft(earlier)
	has := func(kind model.ChangeKind) bool {
		return slices.ContainsFunc(d.Changes(), func(c model.Change) bool { return c.Kind == kind })
	}
	switch {
	case !d.Follow(earlier, later, func(changes []model.Change) { d.Apply(changes...) }), has(model.CreateObject) && has(model.DeleteObject):
		return recognize(ctx, earlier, later) // a new object may be a deleted one that has moved
	case d.Order() == nil:
		return nil, nil
	}
	return d.Order().InSnapshot, nil
}

func recognize(ctx context.Context, earlier, later *model.Model) ([]id, error) {
	r := &recognizer{
		earlier: reading{earlier, columns.NewReaders(earlier)}, later: reading{later, columns.NewReaders(later)},
		partners: noIDs(earlier.Len()), taken: make([]bool, later.Len()),
	}
	r.pairRoots()
	if err := r.descend(ctx); err != nil {
		return nil, err
	}
	r.pairMoved()
	return r.partners, r.descend(ctx)
}

func (r *recognizer) link(earlier, later id) {
	if r.partners[earlier] == value.NoID && !r.taken[later] {
		r.partners[earlier], r.taken[later] = later, true
		r.pending = append(r.pending, earlier)
	}
}

// pairRoots pairs the roots within each file. A file's only root is the same object even if it is renamed.
func (r *recognizer) pairRoots() {
	type name struct{ path, nsURI string }
	roots := map[name][]id{}
	for _, file := range r.later.Files() {
		roots[name{file.Path, file.NsURI}] = file.Roots
	}
	for _, file := range r.earlier.Files() {
		if later := roots[name{file.Path, file.NsURI}]; len(file.Roots) == 1 && len(later) == 1 {
			r.link(file.Roots[0], later[0])
		} else {
			r.pairSiblings(file.Roots, later)
		}
	}
}

func (r *recognizer) descend(ctx context.Context) error {
	for steps := 0; len(r.pending) > 0; steps++ {
		if steps%4096 == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		earlier := r.pending[len(r.pending)-1]
		r.pending = r.pending[:len(r.pending)-1]
		later := r.partners[earlier]
		for _, f := range r.earlier.readers.Of(r.earlier.Class(earlier)) {
			if !f.Containment || len(f.Targets(earlier)) == 0 {
				continue
			}
			if twin := r.later.readers.Named(r.later.Class(later), f.Name); twin != nil && twin.Containment {
				r.pairSiblings(f.Targets(earlier), twin.Targets(later))
			}
		}
	}
	return nil
}

func (r *recognizer) pairSiblings(earlier, later []id) {
	earlier, later = pair(earlier, later, r.earlier.siblingKey, r.later.siblingKey, r.link)
	pair(earlier, later, r.earlier.namelessKey, r.later.namelessKey, r.link)
}

// pairMoved pairs the objects with IDs that are in another container or file now.
func (r *recognizer) pairMoved() {
	var earlier, later []id
	for object, partner := range r.partners {
		if partner == value.NoID {
			earlier = append(earlier, id(object))
		}
	}
	for object, taken := range r.taken {
		if !taken {
			later = append(later, id(object))
		}
	}
	pair(earlier, later, r.earlier.idKey, r.later.idKey, r.link)
}

// A reading is one version of the instance models. Its keys hold no pointers or
// numbers of objects, since the metamodels may have been read anew too.
type reading struct {
	*model.Model
	readers columns.Readers
}

func (r reading) classKey(object id) key { return noKey.withText(r.Class(object).Name) }

func (r reading) idKey(object id) key {
	if text := r.XMIID(object); text != "" {
		return r.classKey(object).withText(text)
	}
	for _, f := range r.readers.Of(r.Class(object)) {
		if f.ID {
			if v := f.Get(object); columns.IsSet(v) {
				return r.classKey(object).withText(v.String())
			}
		}
	}
	return noKey
}

func (r reading) siblingKey(object id) key {
	if k := r.idKey(object); k != noKey {
		return k
	}
	k := r.classKey(object)
	if name := r.Name(object); name != "" {
		return k.withText(name)
	}
	for _, f := range r.readers.Of(r.Class(object)) {
		if f.Links == nil {
			k = k.withText(f.Get(object).String())
		} else if !f.Containment && !f.IsContainer() {
			for _, target := range f.Targets(object) {
				k = k.withText(r.Name(target))
			}
		}
	}
	return k
}

func (r reading) namelessKey(object id) key {
	if r.Name(object) != "" || r.idKey(object) != noKey {
		return noKey
	}
	return r.classKey(object)
}
