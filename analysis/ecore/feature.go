package ecore

import (
	"strconv"

	"neojoin/internal/source"
)

// Unbounded is the upper bound of a feature with any number of values.
const Unbounded = -1

// A Feature is an attribute, if its type is a *DataType, or else a reference.
type Feature struct {
	Name  string
	Owner *Class

	// Type is never nil. Where the metamodel gives a type parameter it is that
	// parameter's bound; see [Class.TypeOf].
	Type Classifier

	// Unresolved says why the feature's type was not found, and is otherwise empty.
	// Type is then a stand-in without a package, which fits any object or text.
	Unresolved string

	Lower, Upper int // Upper may be Unbounded

	Unique, Ordered, Changeable              bool // true by default in Ecore; see [NewFeature]
	Volatile, Transient, Unsettable, Derived bool
	Containment, ID                          bool

	Opposite *Feature
	Keys     []*Feature // the attributes that identify a target in a path

	DefaultLiteral string
	HasDefault     bool // tells the default "" from none

	OCL         string // how the metamodel says that a derived feature is computed, if it does
	Annotations Annotations
	Doc         string
	Location    source.Location

	parameter  *typeParameter
	hasParts   bool // some feature subsets or redefines it
	wholeUnion bool // it is a union, and stored features give all its values
}

// NewFeature returns a feature with Ecore's defaults: 0..1, unique, ordered and changeable.
func NewFeature(name string, t Classifier) *Feature {
	return &Feature{Name: name, Type: t, Upper: 1, Unique: true, Ordered: true, Changeable: true}
}

// Many reports whether f holds a list.
func (f *Feature) Many() bool { return f.Upper > 1 || f.Upper == Unbounded }

// Required reports whether f must have a value.
func (f *Feature) Required() bool { return f.Lower > 0 }

// IsReference reports whether f holds objects.
func (f *Feature) IsReference() bool { return f.Class() != nil }

// IsContainer reports whether f is the opposite of a containment.
func (f *Feature) IsContainer() bool { return f.Opposite != nil && f.Opposite.Containment }

// IsFeatureMap reports whether f holds the values of other features, in the order of the file.
func (f *Feature) IsFeatureMap() bool {
	t := f.DataType()
	return t != nil && t.InstanceClass == "org.eclipse.emf.ecore.util.FeatureMap$Entry"
}

// Class returns the type of a reference, or nil for an attribute.
func (f *Feature) Class() *Class {
	c, _ := f.Type.(*Class)
	return c
}

// DataType returns the type of an attribute, or nil for a reference.
func (f *Feature) DataType() *DataType {
	t, _ := f.Type.(*DataType)
	return t
}

// Bounds returns the multiplicity, as in "1", "0..1" or "0..*".
func (f *Feature) Bounds() string {
	switch f.Upper {
	case f.Lower:
		return strconv.Itoa(f.Lower)
	case Unbounded:
		return strconv.Itoa(f.Lower) + "..*"
	}
	return strconv.Itoa(f.Lower) + ".." + strconv.Itoa(f.Upper)
}

// String returns the name of f after that of its owner, as in "Model.blocks".
func (f *Feature) String() string {
	if f.Owner == nil {
		return f.Name
	}
	return f.Owner.Name + "." + f.Name
}
