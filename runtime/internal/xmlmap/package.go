package xmlmap

import (
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/internal/base/xmlio"
)

// xmiSuffix tells the nsURI of an OMG metamodel from the namespace of its XML Schema, as with BPMN.
const xmiSuffix = "-XMI"

// Namespace returns the namespace of the XML Schema for an nsURI.
func Namespace(nsURI string) string { return strings.TrimSuffix(nsURI, xmiSuffix) }

// NsURIs returns those that the package for a namespace may have, the likeliest first.
func NsURIs(space string) []string { return []string{space, space + xmiSuffix} }

// ClassNamed returns the class of a package that files call by that name, or nil.
func ClassNamed(p *ecore.Package, name string) *ecore.Class {
	plain := p.Class(name)
	if plain != nil && !IsRenamed(plain) {
		return plain
	}
	for _, c := range p.Classes() {
		if c.Annotations[ecore.ExtendedMetaData]["name"] == name {
			return c
		}
	}
	return plain
}

// IsRenamed reports whether an XML Schema has another name for a class.
func IsRenamed(c *ecore.Class) bool {
	name, ok := c.Annotations[ecore.ExtendedMetaData]["name"]
	return ok && name != c.Name
}

// IsDocumentRoot reports whether c stands for a whole file. Its features are a schema's global elements.
func IsDocumentRoot(c *ecore.Class) bool {
	name, ok := c.Annotations[ecore.ExtendedMetaData]["name"]
	return ok && name == ""
}

// Global returns the global element with that name, or nil. The package may be nil.
func Global(p *ecore.Package, name xmlio.Name) *Feature {
	if p == nil {
		return nil
	}
	for _, classifier := range p.Classifiers {
		if c, ok := classifier.(*ecore.Class); ok && IsDocumentRoot(c) {
			if m := Of(c); m != nil {
				return m.Named(Element, name)
			}
		}
	}
	return nil
}

// Unqualified returns the one package that describes a root element without a namespace, or nil.
func Unqualified(packages []*ecore.Package, local string) *ecore.Package {
	var found *ecore.Package
	for _, p := range packages {
		if Global(p, xmlio.Name{Local: local}) != nil {
			if found != nil {
				return nil
			}
			found = p
		}
	}
	return found
}
