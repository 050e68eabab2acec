package render

import (
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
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

	layouts layouts
}

func newScene(view *runtime.View) *scene {
	return &scene{view.Model, view.Root, view.Definition, view.Sources, newLayouts(view.Model)}
}

// objects returns the objects of a query. Those of an abstract one are its subclasses'.
func (s *scene) objects(q *viewdef.Query) []id { return s.Instances(q.Class, q.Class.Abstract) }

// row returns the number of a view object among those of its class, from 0.
func (s *scene) row(object id) int { return rowIn(s.Instances(s.Class(object), false), object) }

// rowIn returns the place of an object among ascending ones, which mostly have no gaps.
func rowIn(objects []id, object id) int {
	row := int(object - objects[0])
	if row >= len(objects) || objects[row] != object {
		row, _ = slices.BinarySearch(objects, object)
	}
	return row
}

// holdsChildren reports whether f contains objects of the view. A containment
// of one of Ecore's classes only points at source objects.
func (s *scene) holdsChildren(f *ecore.Feature) bool {
	return f.Containment && f.Class().Package == s.definition.ViewType
}

// isRootList reports whether f is where the root keeps objects that have no other container.
func (s *scene) isRootList(f *ecore.Feature) bool {
	return f.Owner == s.definition.Root.Class &&
		slices.ContainsFunc(s.definition.Queries, func(q *viewdef.Query) bool { return q.RootList == f })
}

// A slot reads one feature.
type slot struct {
	*ecore.Feature
	get   func(id) value.Value
	links func(id) ([]id, int) // nil for an attribute
	codec value.Codec          // of an attribute
}

func newSlot(m *model.Model, f *ecore.Feature) slot {
	if f.IsReference() {
		return slot{Feature: f, get: m.Getter(f), links: m.Links(f)}
	}
	return slot{Feature: f, get: m.Getter(f), codec: value.CodecOf(f.DataType())}
}

func (s slot) targets(object id) []id {
	targets, _ := s.links(object)
	return targets
}

// layouts has the slots of each class of a model, made on first use.
type layouts struct {
	model *model.Model
	slots map[*ecore.Class][]slot
}

func newLayouts(m *model.Model) layouts { return layouts{m, map[*ecore.Class][]slot{}} }

func (l layouts) of(class *ecore.Class) []slot {
	slots, ok := l.slots[class]
	if !ok {
		for _, f := range class.AllFeatures() {
			slots = append(slots, newSlot(l.model, f))
		}
		l.slots[class] = slots
	}
	return slots
}

// named returns the slot of a class that has that name, or nil.
func (l layouts) named(class *ecore.Class, name string) *slot {
	slots := l.of(class)
	for i := range slots {
		if slots[i].Name == name {
			return &slots[i]
		}
	}
	return nil
}

// isSet reports whether v is worth showing. Unlike XMI, that includes 0 and false.
func isSet(v value.Value) bool { return !v.IsNull() && (!v.Kind().IsIterable() || v.Len() > 0) }

// literal returns v as a file spells it, but never in Java's serialised form.
func (f slot) literal(v value.Value) string {
	if f.Type == ecore.EJavaObject && v.Kind() == value.KindDate {
		return value.Literal(ecore.EDate, v)
	} else if f.Type == ecore.EJavaObject {
		return v.String()
	}
	return string(f.codec.Append(nil, v))
}
