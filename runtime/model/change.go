package model

import (
	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
)

// A Change is one step of a change set. It implies no other: a change set has steps of their own for the
// opposite of a link, and for the links to and from an object that it deletes. Its IDs are those of a [Draft].
type Change struct {
	Kind   ChangeKind
	Object ID

	Class *ecore.Class // of a new object
	After ID           // the object that a new or moved one follows in its file

	Feature *ecore.Feature
	Value   value.Value // of an attribute; for a new object its xmi:id, or null
	Index   int         // of a link in its list
	Target  ID
}

// A ChangeKind tells what a change does.
type ChangeKind int

// The kinds of changes.
const (
	SetValue ChangeKind = iota
	AddLink
	RemoveLink
	CreateObject // its ID is the next that is free
	DeleteObject
	MoveObject // within its file; its container changes by links
)

// A version holds the changes that have made a model from the one before. It keeps no model alive.
type version struct {
	before  *version
	changes []Change
}

// Follow applies to d the change sets that have made the later model from the earlier, which has the objects of d in their order.
// It passes each to apply in the IDs of d, and reports false without a call if the later model was not made from the earlier.
func (d *Draft) Follow(earlier, later *Model, apply func([]Change)) bool {
	var versions []*version
	for v := later.version; v != earlier.version; v = v.before {
		if v == nil {
			return false
		}
		versions = append(versions, v)
	}
	for i := range versions {
		apply(d.translate(versions[len(versions)-1-i].changes))
	}
	return true
}

// translate takes changes from the IDs of a new draft of the model that d describes to those of d.
func (d *Draft) translate(changes []Change) []Change {
	order := d.Order()
	if order == nil {
		return changes
	}
	own := func(id ID) ID {
		if id == value.NoID {
			return id
		} else if int(id) < len(order.InDraft) {
			return order.InDraft[id]
		}
		return id - ID(len(order.InDraft)) + ID(d.Len())
	}
	translated := make([]Change, len(changes))
	for i, c := range changes {
		c.Object, c.After, c.Target = own(c.Object), own(c.After), own(c.Target)
		translated[i] = c
	}
	return translated
}
