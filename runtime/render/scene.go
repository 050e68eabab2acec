package render

import (
	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/internal/objects/columns"
	"neojoin/internal/objects/identity"
	"neojoin/runtime"
	"neojoin/runtime/model"
)

type id = value.ID

// A scene is a view with its features resolved for reading. It serves one call.
type scene struct {
	*model.Model
	root       id
	definition *viewdef.Definition

	// sources gives the source objects of a view object, with NoID for the missing side of a left join.
	sources func(id) []id

	readers columns.Readers
}

func newScene(view *runtime.View) *scene {
	return &scene{view.Model, view.Root, view.Definition, view.Sources, columns.NewReaders(view.Model)}
}

// objects returns the objects of a query. Those of an abstract one are its subclasses'.
func (s *scene) objects(q *viewdef.Query) []id { return s.Instances(q.Class, q.Class.Abstract) }

// row returns the number of a view object among those of its class, from 0.
func (s *scene) row(object id) int {
	return identity.RowIn(s.Instances(s.Class(object), false), object)
}

// holdsChildren reports whether f contains objects of the view. A containment
// of one of Ecore's classes only points at source objects.
func (s *scene) holdsChildren(f *ecore.Feature) bool {
	return f.Containment && f.Class().Package == s.definition.ViewType
}

func (s *scene) view() identity.View {
	return identity.View{Model: s.Model, Definition: s.definition, Sources: s.sources}
}

func (s *scene) isRootList(f *ecore.Feature) bool { return s.view().IsRootList(f) }
