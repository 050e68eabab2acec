// Package xmlmap is the one table between the names in XML files and the classes and features
// of a metamodel, as the annotations ExtendedMetaData and XMLPersistenceMappingExtendedMetaData give it.
//
// What has no such annotation is spelled by its plain name, as in XMI, and is not in the table.
package xmlmap

import (
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/internal/base/xmlio"
)

// A Class says how the features of one class are spelled.
type Class struct {
	// Simple is the feature whose value is the text of the object's element, or nil.
	Simple *ecore.Feature
	// Mixed is the feature map that takes the text between the child elements, or nil.
	Mixed *ecore.Feature

	features []*Feature
}

// Of returns the mapping of a class, or nil if all its features have their plain spelling.
func Of(c *ecore.Class) *Class {
	m := &Class{}
	for _, f := range c.AllFeatures() {
		switch details := f.Annotations[ecore.ExtendedMetaData]; {
		case details["kind"] == "simple":
			m.Simple = f
		case details["name"] == ":mixed":
			m.Mixed = f
		case details["kind"] != "" || details["name"] != "":
			m.features = append(m.features, newFeature(f))
		}
	}
	if m.Simple == nil && m.Mixed == nil && m.features == nil {
		return nil
	}
	for _, f := range m.features {
		f.Maps = m.mapsOf(f)
	}
	return m
}

// mapsOf returns the feature maps that have an entry for each value of f, the innermost first.
func (m *Class) mapsOf(f *Feature) []*ecore.Feature {
	var maps []*ecore.Feature
	if f.IsFeatureMap() {
		maps = append(maps, f.Feature)
	}
	for group := m.groupOf(f); group != nil && !slices.Contains(maps, group.Feature); group = m.groupOf(group) {
		maps = append(maps, group.Feature)
	}
	if m.Mixed != nil && f.Kind != Attribute && f.Kind != AttributeWildcard {
		maps = append(maps, m.Mixed)
	}
	return maps
}

func (m *Class) groupOf(member *Feature) *Feature {
	return m.find(func(f *Feature) bool { return f.IsFeatureMap() && member.group != "" && f.Name.Local == member.group })
}

func (m *Class) find(fits func(*Feature) bool) *Feature {
	if i := slices.IndexFunc(m.features, fits); i >= 0 {
		return m.features[i]
	}
	return nil
}

// Named returns the feature that an element or attribute of that name stands for, or nil.
func (m *Class) Named(kind Kind, name xmlio.Name) *Feature {
	return m.find(func(f *Feature) bool { return f.is(kind) && f.Name == name })
}

// NamedLoosely is Named in any namespace. Tools differ in whether they qualify local elements.
func (m *Class) NamedLoosely(kind Kind, local string) *Feature {
	return m.find(func(f *Feature) bool { return f.is(kind) && f.Name.Local == local })
}

// Wildcard returns the feature that admits any element or attribute of a namespace, or nil.
func (m *Class) Wildcard(kind Kind, space string) *Feature {
	return m.find(func(f *Feature) bool { return f.Kind == kind && f.admits(space) })
}

// Substituted returns the feature in whose place a global element may stand, or nil.
// PackageOf finds the packages that declare the heads of its substitution group, and may return nil.
func (m *Class) Substituted(global *Feature, packageOf func(space string) *ecore.Package) *Feature {
	seen := map[xmlio.Name]bool{}
	for global != nil && global.head.Local != "" && !seen[global.head] {
		head := global.head
		if f := m.Named(Element, head); f != nil {
			return f
		}
		seen[head], global = true, Global(packageOf(head.Space), head)
	}
	return nil
}

// Unwrapped returns the feature whose objects of a class are elements named after that class,
// directly in their container's element, or nil.
func (m *Class) Unwrapped(c *ecore.Class) *Feature {
	return m.find(func(f *Feature) bool {
		return f.Kind == Element && f.Levels[0] == ClassifierElement && f.IsReference() && c.IsSubclassOf(f.Class())
	})
}

// Spelling returns how a feature is spelled, or nil if that is by its plain name.
func (m *Class) Spelling(f *ecore.Feature) *Feature {
	return m.find(func(own *Feature) bool { return own.Feature == f })
}

// Substitute returns the global element for the objects of a class that may stand in the place of a feature, or nil.
func (m *Class) Substitute(f *ecore.Feature, class *ecore.Class, packageOf func(space string) *ecore.Package) *Feature {
	for _, root := range class.Package.Classes() {
		if globals := Of(root); IsDocumentRoot(root) && globals != nil {
			return globals.find(func(global *Feature) bool {
				if global.Class() != class {
					return false
				}
				head := m.Substituted(global, packageOf)
				return head != nil && head.Feature == f
			})
		}
	}
	return nil
}
