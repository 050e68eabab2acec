// Package conform compares a view type with the metamodel that it promises to
// conform to. Everything is matched by name.
package conform

import (
	"fmt"
	"slices"

	"neojoin/analysis/ecore"
)

// A Violation is one way in which a view type departs from a metamodel.
type Violation struct {
	Message string

	// Harmless marks a departure that leaves every view a valid instance of
	// the metamodel. Only strict conformance minds it.
	Harmless bool

	// Got and Want are the *ecore.Package, ecore.Classifier or *ecore.Feature
	// concerned, in the view type and in the metamodel. Either may be nil.
	Got, Want any
}

const (
	harmful  = false
	harmless = true
)

// Compare returns all departures of the view type got from the metamodel want.
func Compare(got, want *ecore.Package) []Violation {
	c := &comparison{want: want, needed: neededClassifiers(want)}
	for _, wanted := range want.Classifiers {
		c.classifier(got.Classifier(wanted.String()), wanted)
	}
	for _, sub := range want.Subpackages {
		c.missingPackage(sub)
	}
	for _, classifier := range got.Classifiers {
		if want.Classifier(classifier.String()) == nil {
			c.report(harmless, classifier, nil, "%s %s is not in the metamodel", kind(classifier), classifier)
		}
	}
	return c.violations
}

type comparison struct {
	want       *ecore.Package
	needed     map[ecore.Classifier]*ecore.Feature
	violations []Violation
}

func (c *comparison) report(harmless bool, got, want any, format string, args ...any) {
	c.violations = append(c.violations, Violation{fmt.Sprintf(format, args...), harmless, got, want})
}

// neededClassifiers maps each classifier that has a required feature, or is the type of one, to that feature.
func neededClassifiers(root *ecore.Package) map[ecore.Classifier]*ecore.Feature {
	needed := map[ecore.Classifier]*ecore.Feature{}
	for pkg := range root.All() {
		for _, class := range pkg.Classes() {
			for _, f := range slices.Backward(class.AllFeatures()) {
				if f.Required() {
					needed[class], needed[f.Type] = f, f
				}
			}
		}
	}
	return needed
}

func kind(c ecore.Classifier) string {
	switch t, ok := c.(*ecore.DataType); {
	case !ok:
		return "class"
	case t.IsEnum():
		return "enum"
	default:
		return "data type"
	}
}

// missing reports that something is absent, which does harm if a required feature needs it.
func (c *comparison) missing(what string, neededBy *ecore.Feature, got, want any) {
	if neededBy == nil {
		c.report(harmless, got, want, "%s is missing", what)
		return
	}
	c.report(harmful, got, want, "%s is missing, and the required feature %s needs it", what, neededBy)
}

// missingPackage reports a subpackage, of which a view type never has any.
func (c *comparison) missingPackage(sub *ecore.Package) {
	var neededBy *ecore.Feature
	for pkg := range sub.All() {
		for _, classifier := range pkg.Classifiers {
			if neededBy == nil {
				neededBy = c.needed[classifier]
			}
		}
	}
	c.missing("subpackage "+sub.Name, neededBy, nil, sub)
}

func (c *comparison) classifier(got, want ecore.Classifier) {
	switch {
	case got == nil:
		c.missing(kind(want)+" "+want.String(), c.needed[want], nil, want)
	case kind(got) != kind(want):
		c.report(harmful, got, want, "%s %s stands where the metamodel has the %s %s", kind(got), got, kind(want), want)
	default:
		if class, ok := got.(*ecore.Class); ok {
			c.class(class, want.(*ecore.Class))
		} else {
			c.literals(got.(*ecore.DataType), want.(*ecore.DataType))
		}
	}
}

func (c *comparison) literals(got, want *ecore.DataType) {
	for _, l := range got.Literals {
		if want.Literal(l.Name) == nil {
			c.report(harmful, got, want, "enum %s has the literal %s, which is not in the metamodel", got, l.Name)
		}
	}
	for _, l := range want.Literals {
		if got.Literal(l.Name) == nil {
			c.report(harmless, got, want, "enum %s lacks the literal %s", got, l.Name)
		}
	}
}

func (c *comparison) class(got, want *ecore.Class) {
	switch {
	case want.Abstract && !got.Abstract:
		c.report(harmful, got, want, "class %s is concrete, but abstract in the metamodel", got)
	case got.Abstract && !want.Abstract:
		c.report(harmless, got, want, "class %s is abstract, but concrete in the metamodel", got)
	}
	c.supertypes(got, want)
	for _, wanted := range want.AllFeatures() {
		inherited := wanted.Owner != want
		switch f := got.Feature(wanted.Name); {
		case f == nil && inherited:
			// The supertype is reported, as missing or as lacking the feature.
		case f == nil && wanted.Required():
			c.report(harmful, got, wanted, "the required feature %s is missing", wanted)
		case f == nil:
			c.report(harmless, got, wanted, "feature %s is missing", wanted)
		case !inherited || f.Owner.Name != wanted.Owner.Name:
			c.feature(f, wanted)
		}
	}
	c.missingInherited(got, want)
	for _, f := range got.Features {
		if want.Feature(f.Name) == nil {
			c.report(harmless, f, want, "feature %s is not in the metamodel", f)
		}
	}
}

// missingInherited reports the features of supertypes from other packages, which no other comparison visits.
func (c *comparison) missingInherited(got, want *ecore.Class) {
	for _, super := range want.AllSupers() {
		if super.Package == c.want || !extends(got, super.Name) {
			continue
		}
		for _, f := range super.Features {
			if got.Feature(f.Name) == nil {
				c.report(!f.Required(), got, f, "class %s lacks the inherited feature %s", got, f)
			}
		}
	}
}

func (c *comparison) supertypes(got, want *ecore.Class) {
	for _, super := range want.Supers {
		if !super.FitsAll() && !extends(got, super.Name) {
			c.missing(fmt.Sprintf("supertype %s of class %s", super, got), requiredFeature(super), got, want)
		}
	}
	for _, super := range got.Supers {
		if !extends(want, super.Name) {
			c.report(harmless, got, want, "class %s extends %s, which it does not in the metamodel", got, super)
		}
	}
}

func requiredFeature(class *ecore.Class) *ecore.Feature {
	all := class.AllFeatures()
	if i := slices.IndexFunc(all, (*ecore.Feature).Required); i >= 0 {
		return all[i]
	}
	return nil
}

func extends(class *ecore.Class, name string) bool {
	return class != nil && slices.ContainsFunc(class.AllSupers(), func(super *ecore.Class) bool { return super.Name == name })
}

func (c *comparison) feature(got, want *ecore.Feature) {
	c.featureType(got, want)
	switch {
	case got.Lower < want.Lower || exceeds(got.Upper, want.Upper):
		c.report(harmful, got, want, "%s has the bounds %s, which allow more than the metamodel's %s", got, got.Bounds(), want.Bounds())
	case got.Lower != want.Lower || got.Upper != want.Upper:
		c.report(harmless, got, want, "%s has the bounds %s, which are tighter than the metamodel's %s", got, got.Bounds(), want.Bounds())
	}
	if got.Unique != want.Unique {
		c.report(got.Unique, got, want, "%s %s unique, unlike in the metamodel; write %s", got, is(got.Unique), modifier("unique", want.Unique))
	}
	if got.Containment != want.Containment && got.IsReference() && want.IsReference() {
		c.report(harmful, got, want, "%s %s a containment, unlike in the metamodel; write %s",
			got, is(got.Containment), modifier("containment", want.Containment))
	}
	if want.Opposite != nil && got.Opposite == nil {
		c.report(harmful, got, want, "%s lacks the opposite %s, which no view type can have", got, want.Opposite)
	}
}

func (c *comparison) featureType(got, want *ecore.Feature) {
	switch {
	case got.IsReference() == want.IsReference() && got.Type.String() == want.Type.String():
	case got.IsReference() && want.IsReference() && c.isSubtype(got.Class(), want.Class()):
		c.report(harmless, got, want, "%s has the type %s, a subtype of the metamodel's %s", got, got.Type, want.Type)
	default:
		c.report(harmful, got, want, "%s has the type %s, but %s in the metamodel", got, got.Type, want.Type)
	}
}

// isSubtype asks both hierarchies, since a view type may leave out a supertype.
func (c *comparison) isSubtype(got, want *ecore.Class) bool {
	return want.FitsAll() || extends(got, want.Name) || extends(c.want.Class(got.Name), want.Name)
}

func exceeds(upper, limit int) bool {
	return limit != ecore.Unbounded && (upper == ecore.Unbounded || upper > limit)
}

func is(set bool) string {
	if set {
		return "is"
	}
	return "is not"
}

func modifier(flag string, set bool) string {
	if set {
		return "[" + flag + "]"
	}
	return "[!" + flag + "]"
}
