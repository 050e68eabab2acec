package ecore

import (
	"slices"
	"strings"
)

// An inclusion says that in the objects of a class, one feature has all values of another.
// UML2 writes it as the annotation "subsets" or "redefines" of the part.
type inclusion struct {
	part, whole *Feature
	redefines   bool // the two have the same values
}

// NeedsDefinition reports whether no file holds the values of f, and the metamodel does not tell
// how to compute them either. It does tell for a container, for the opposite of a known reference,
// for a union of known references, and for a member of a feature map.
func (f *Feature) NeedsDefinition() bool {
	return !f.isStored() && !f.wholeUnion && (f.Opposite == nil || !f.Opposite.isStored() && !f.Opposite.wholeUnion)
}

// IsDerived reports whether the values of f are meant to be computed.
func (f *Feature) IsDerived() bool { return f.Derived || f.NeedsDefinition() }

// IsSaved reports whether EMF writes the values of f into a file.
func (f *Feature) IsSaved() bool {
	mapping := f.Annotations[ExtendedMetaData]
	return !f.IsContainer() && (!f.Transient || mapping["group"] != "" || f.Derived && f.Owner != nil && f.Owner.hasMixedContent() && mapping["kind"] != "")
}

// isStored reports whether the values of f are what a file gives, directly or by nesting elements.
func (f *Feature) isStored() bool {
	mapping := f.Annotations[ExtendedMetaData]
	switch {
	case f.IsContainer() || f.Owner != nil && f.Owner.Package != nil && f.Owner.Package.IsBuiltin():
		return true
	case mapping["group"] != "":
		return true
	case f.Derived && f.Owner != nil && f.Owner.hasMixedContent():
		return mapping["kind"] != ""
	}
	return !f.Transient || !f.Derived && !f.Volatile
}

func (c *Class) hasMixedContent() bool { return c.Annotations[ExtendedMetaData]["kind"] == "mixed" }

// Parts returns the stored features whose values f has in the objects of c, besides its own:
// those that redefine it and, unless files hold f itself, those that subset it.
func (c *Class) Parts(f *Feature) []*Feature {
	if !f.hasParts {
		return nil
	}
	direct := map[*Feature][]*Feature{}
	for _, class := range append(c.AllSupers(), c) {
		for _, i := range class.inclusions {
			if i.redefines || !i.whole.isStored() {
				direct[i.whole] = append(direct[i.whole], i.part)
			}
		}
	}
	var parts []*Feature
	seen := map[*Feature]bool{f: true}
	var visit func(whole *Feature)
	visit = func(whole *Feature) {
		for _, part := range direct[whole] {
			if !seen[part] {
				if seen[part] = true; part.isStored() {
					parts = append(parts, part)
				}
				visit(part)
			}
		}
	}
	visit(f)
	return parts
}

// ContainingSuperset returns the containment of c that files hold and that f directly subsets, or nil.
func (c *Class) ContainingSuperset(f *Feature) *Feature {
	for _, class := range append(c.AllSupers(), c) {
		for _, i := range class.inclusions {
			if i.part == f && i.whole.Containment && i.whole.isStored() {
				return i.whole
			}
		}
	}
	return nil
}

// connectInclusions follows the annotations "subsets" and "redefines", which needs all supertypes.
func (l *linker) connectInclusions() {
	var all []inclusion
	var unions []*Feature
	for _, d := range l.pending {
		c, ok := l.object(d).(*Class)
		if !ok {
			continue
		}
		for _, e := range d.childrenIn("eStructuralFeatures") {
			f := l.object(declaration{e, d.file}).(*Feature)
			l.include(c, f, declaration{e, d.file})
			if e.flag("union", false) {
				unions = append(unions, f)
			}
		}
		for _, e := range d.duplicates {
			if f := c.Feature(e.name); f != nil {
				l.include(c, f, declaration{e, d.file})
			}
		}
		all = append(all, c.inclusions...)
	}
	for _, f := range unions {
		f.wholeUnion = partsAreKnown(f, unions, all, map[*Feature]bool{})
	}
}

func (l *linker) include(c *Class, part *Feature, d declaration) {
	for _, annotation := range []string{"subsets", "redefines"} {
		for _, ref := range d.all(annotation) {
			whole := l.inheritedFeature(c, d.file, ref)
			if whole == nil || whole == part || whole.IsReference() != part.IsReference() {
				continue
			}
			c.inclusions = append(c.inclusions, inclusion{part, whole, annotation == "redefines"})
			if l.fresh[whole] { // one of an earlier Link must not change
				whole.hasParts = true
			}
		}
	}
}

// inheritedFeature returns the feature of c that a reference names, or nil. A path may lead
// into an annotation, to a copy that stands for the feature of its name.
func (l *linker) inheritedFeature(c *Class, from *Document, ref setting) *Feature {
	uri, fragment, _ := strings.Cut(ref.text, "#")
	if strings.HasPrefix(fragment, "/") {
		return c.Feature(FileName(fragment))
	}
	if doc := l.document(from, uri); doc != nil && doc.byID[fragment] != nil {
		return c.Feature(doc.byID[fragment].name)
	}
	return nil
}

// partsAreKnown reports whether stored features give all values of a union.
func partsAreKnown(union *Feature, unions []*Feature, all []inclusion, seen map[*Feature]bool) bool {
	seen[union] = true
	found := false
	for _, i := range all {
		if i.whole != union {
			continue
		}
		switch part := i.part; {
		case seen[part] || part.isStored():
		case slices.Contains(unions, part):
			if !partsAreKnown(part, unions, all, seen) {
				return false
			}
		case !addsNothing(part, all):
			return false
		}
		found = true
	}
	return found
}

// addsNothing reports whether a derived part of a union only picks from a stored containment,
// or only gathers such containments.
func addsNothing(part *Feature, all []inclusion) bool {
	return slices.ContainsFunc(all, func(i inclusion) bool {
		return i.part == part && i.whole.Containment && i.whole.isStored() || i.whole == part && i.part.Containment && i.part.isStored()
	})
}
