package proof

import (
	"slices"
	"strconv"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/runtime/model"
)

// A changer makes random change sets, and applies them to a draft of its own.
type changer struct {
	dice
	*model.Draft
	classes []*ecore.Class
	kinds   []string // of the changes since the last set
}

// next returns a change set that leaves the model a tree, with its opposites in step.
func (c *changer) next() []model.Change {
	before := len(c.Changes())
	c.kinds = nil
	for range pick(c.dice, []int{1, 1, 1, 2, 4}) {
		pick(c.dice, []func(){c.set, c.set, c.set, c.link, c.link, c.unlink, c.create, c.create, c.delete, c.move})()
	}
	return c.Changes()[before:]
}

// objects returns them in the order of their file.
func (c *changer) objects() []value.ID {
	return slices.SortedFunc(slices.Values(c.Instances(ecore.EObject, true)), c.Compare)
}

func (c *changer) feature(id value.ID, wanted func(*ecore.Feature) bool) *ecore.Feature {
	return pick(c.dice, those(c.Class(id).AllFeatures(), func(f *ecore.Feature) bool { return !f.Derived && wanted(f) }))
}

func (c *changer) set() { c.setOne(pick(c.dice, c.objects())) }

func (c *changer) setOne(id value.ID) {
	f := c.feature(id, func(f *ecore.Feature) bool { return !f.IsReference() })
	if f == nil {
		return
	}
	literals := attributes[slices.IndexFunc(attributes, func(a attribute) bool { return a.name == f.Name })].literals
	one := func() value.Value {
		v, _ := value.ParseLiteral(f.DataType(), c.word(append([]string{literalOrOne(literals)}, literals...)...))
		return v
	}
	v := one()
	if f.Many() {
		v = value.List([]value.Value{v, one()}[:c.IntN(3)])
	} else if c.percent(10) {
		v = value.Default(f)
	}
	c.Apply(model.Change{Kind: model.SetValue, Object: id, Feature: f, Value: v})
	c.kinds = append(c.kinds, "set")
}

func literalOrOne(literals []string) string { return append(literals, "1")[0] }

func isPlainReference(f *ecore.Feature) bool {
	return f.IsReference() && !f.Containment && !f.IsContainer()
}

func (c *changer) hasRoom(id value.ID, f *ecore.Feature) bool {
	return f == nil || f.Many() || len(c.Targets(id, f)) == 0
}

func (c *changer) link() {
	id := pick(c.dice, c.objects())
	if f := c.feature(id, isPlainReference); f != nil {
		if !c.hasRoom(id, f) {
			c.remove(id, f, 0)
		}
		targets := those(c.Instances(f.Class(), true), func(target value.ID) bool {
			return c.hasRoom(target, f.Opposite) && (!f.Unique || !slices.Contains(c.Targets(id, f), target))
		})
		if len(targets) > 0 {
			c.add(id, f, pick(c.dice, targets))
		}
	}
}

func (c *changer) unlink() {
	id := pick(c.dice, c.objects())
	if f := c.feature(id, isPlainReference); f != nil && len(c.Targets(id, f)) > 0 {
		c.remove(id, f, c.IntN(len(c.Targets(id, f))))
	}
}

func (c *changer) add(id value.ID, f *ecore.Feature, target value.ID) {
	c.Apply(model.Change{Kind: model.AddLink, Object: id, Feature: f, Index: c.between(0, len(c.Targets(id, f))), Target: target})
	if back := f.Opposite; back != nil {
		c.Apply(model.Change{Kind: model.AddLink, Object: target, Feature: back, Index: len(c.Targets(target, back)), Target: id})
	}
	c.kinds = append(c.kinds, "add a link")
}

func (c *changer) remove(id value.ID, f *ecore.Feature, index int) {
	target := c.Targets(id, f)[index]
	c.Apply(model.Change{Kind: model.RemoveLink, Object: id, Feature: f, Index: index, Target: target})
	if back := f.Opposite; back != nil {
		c.Apply(model.Change{Kind: model.RemoveLink, Object: target, Feature: back, Index: slices.Index(c.Targets(target, back), id), Target: id})
	}
	c.kinds = append(c.kinds, "remove a link")
}

// home returns a containment of an object that has room for one of a class, or nil.
func (c *changer) home(id value.ID, class *ecore.Class) *ecore.Feature {
	return c.feature(id, func(f *ecore.Feature) bool { return f.Containment && class.IsSubclassOf(f.Class()) && c.hasRoom(id, f) })
}

func (c *changer) create() {
	class := pick(c.dice, those(c.classes[1:], func(class *ecore.Class) bool { return !class.Abstract }))
	parent, id := pick(c.dice, c.objects()), value.ID(c.Len())
	if c.home(parent, class) == nil {
		parent = 0
	}
	c.Apply(model.Change{Kind: model.CreateObject, Object: id, Class: class, After: pick(c.dice, c.objects()), Value: value.String("n" + strconv.Itoa(int(id)))})
	c.add(parent, c.home(parent, class), id)
	for range 3 {
		c.setOne(id)
	}
	c.kinds = append(c.kinds, "create")
}

func (c *changer) subtree(id value.ID) []value.ID {
	all := []value.ID{id}
	children, _ := c.Contents(id)
	for _, child := range children {
		all = append(all, c.subtree(child)...)
	}
	return all
}

// unlinkAll removes the wanted links of all objects.
func (c *changer) unlinkAll(wanted func(holder value.ID, f *ecore.Feature, target value.ID) bool) {
	for _, holder := range c.objects() {
		for _, f := range those(c.Class(holder).AllFeatures(), (*ecore.Feature).IsReference) {
			for i := len(c.Targets(holder, f)) - 1; i >= 0; i-- {
				if wanted(holder, f, c.Targets(holder, f)[i]) {
					c.remove(holder, f, i)
				}
			}
		}
	}
}

func (c *changer) delete() {
	id := pick(c.dice, c.objects())
	if id == 0 {
		return
	}
	gone := c.subtree(id)
	c.unlinkAll(func(holder value.ID, _ *ecore.Feature, target value.ID) bool {
		return slices.Contains(gone, holder) || slices.Contains(gone, target)
	})
	for _, id := range gone {
		c.Apply(model.Change{Kind: model.DeleteObject, Object: id})
	}
	c.kinds = append(c.kinds, "delete")
}

func (c *changer) move() {
	id := pick(c.dice, c.objects())
	moved := c.subtree(id)
	rest := those(c.objects(), func(other value.ID) bool { return !slices.Contains(moved, other) })
	if id == 0 {
		return
	}
	c.unlinkAll(func(_ value.ID, f *ecore.Feature, target value.ID) bool { return f.Containment && target == id })
	parent, after := pick(c.dice, rest), pick(c.dice, rest)
	if c.home(parent, c.Class(id)) == nil {
		parent = 0
	}
	c.add(parent, c.home(parent, c.Class(id)), id)
	for _, id := range moved {
		c.Apply(model.Change{Kind: model.MoveObject, Object: id, After: after})
		after = id
	}
	c.kinds = append(c.kinds, "move")
}
