package ecore

import (
	"slices"
	"sync"

	"neojoin/internal/source"
)

// A Class is the type of objects.
type Class struct {
	Name    string
	Package *Package

	Abstract      bool // also set for an interface
	Interface     bool
	InstanceClass string // the Java type, where the metamodel names one

	Supers   []*Class   // the direct supertypes
	Features []*Feature // without the inherited ones

	Annotations Annotations
	Doc         string
	Location    source.Location

	// typeArguments binds the type parameters of the direct supertypes.
	typeArguments map[*typeParameter]typeArgument
	inclusions    []inclusion
	sealed        *sealedClass
}

// A typeParameter is the T of a generic class. Only its identity matters.
type typeParameter struct{ name string }

// A typeArgument is a classifier, or a parameter of the subclass together with its bound.
type typeArgument struct {
	erasure   Classifier
	parameter *typeParameter
}

// sealedClass holds what a class inherits. It is filled on first use, since
// a query touches few of the classes of a big metamodel.
type sealedClass struct {
	once     sync.Once
	supers   []*Class
	features []*Feature
	byName   map[string]*Feature
}

func (c *Class) inherited() *sealedClass {
	s := c.sealed
	s.once.Do(func() {
		s.supers = slices.Clip(c.collectSupers())
		s.features = slices.Clip(c.collectFeatures(s.supers))
		s.byName = make(map[string]*Feature, len(s.features))
		for _, f := range s.features {
			s.byName[f.Name] = f
		}
	})
	return s
}

func (c *Class) collectSupers() []*Class {
	var all []*Class
	seen := map[*Class]bool{c: true}
	var visit func(*Class)
	visit = func(sub *Class) {
		for _, super := range sub.Supers {
			if !seen[super] {
				seen[super] = true
				visit(super)
				all = append(all, super)
			}
		}
	}
	visit(c)
	return all
}

func (c *Class) collectFeatures(supers []*Class) []*Feature {
	var all []*Feature
	for _, super := range supers {
		all = append(all, super.Features...)
	}
	return append(all, c.Features...)
}

// Add appends features to c and makes c their owner.
func (c *Class) Add(features ...*Feature) {
	for _, f := range features {
		f.Owner = c
	}
	c.Features = append(c.Features, features...)
}

// AllSupers returns the direct and indirect supertypes, each after its own, as EMF orders them.
// The caller must not change the result.
func (c *Class) AllSupers() []*Class {
	if c.sealed != nil {
		return c.inherited().supers
	}
	return c.collectSupers()
}

// AllFeatures returns the inherited features and then those of c, as EMF orders them.
// The caller must not change the result.
func (c *Class) AllFeatures() []*Feature {
	if c.sealed != nil {
		return c.inherited().features
	}
	return c.collectFeatures(c.collectSupers())
}

// Feature returns the own or inherited feature of that name, or nil.
// Of several with one name, the last wins, as in EMF.
func (c *Class) Feature(name string) *Feature {
	if c.sealed != nil {
		return c.inherited().byName[name]
	}
	for _, f := range slices.Backward(c.AllFeatures()) {
		if f.Name == name {
			return f
		}
	}
	return nil
}

// IDFeature returns the first own or inherited ID attribute, or nil.
func (c *Class) IDFeature() *Feature {
	for _, f := range c.AllFeatures() {
		if f.ID {
			return f
		}
	}
	return nil
}

// FitsAll reports whether c is EObject or stands in for it, so that every object is an instance.
func (c *Class) FitsAll() bool { return c.InstanceClass == eObjectInstanceClass }

// IsSubclassOf reports whether every instance of c is one of super. It is reflexive.
func (c *Class) IsSubclassOf(super *Class) bool {
	return c == super || super.FitsAll() || slices.Contains(c.AllSupers(), super)
}

// TypeOf returns the type that f has in c. That is f.Type, unless f is typed
// by a parameter of a generic supertype for which c supplies an argument.
func (c *Class) TypeOf(f *Feature) Classifier {
	t, parameter := f.Type, f.parameter
	if parameter == nil {
		return t
	}
	for _, class := range append(c.AllSupers(), c) {
		if argument, ok := class.typeArguments[parameter]; ok {
			if narrows(argument.erasure, t) {
				t = argument.erasure
			}
			parameter = argument.parameter
		}
	}
	return t
}

// narrows reports whether argument says more than bound about the values of a feature.
func narrows(argument, bound Classifier) bool {
	switch argument := argument.(type) {
	case *Class:
		bound, ok := bound.(*Class)
		return ok && argument.IsSubclassOf(bound)
	case *DataType:
		_, ok := bound.(*DataType)
		return ok
	}
	return false
}

func (c *Class) String() string { return c.Name }

// Info implements Classifier.
func (c *Class) Info() Info { return Info{c.Name, c.Package, c.Doc, c.Location} }

func (c *Class) setPackage(p *Package) { c.Package = p }
