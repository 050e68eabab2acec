package ecore

import (
	"slices"
	"strconv"
	"strings"

	"neojoin/internal/base/files"
	"neojoin/internal/source"
)

// A Document is a parsed .ecore file whose references are not yet followed.
// It never changes, and can be linked any number of times.
type Document struct {
	Path string

	roots    []*element
	byID     map[string]*element
	elements int
	nsURIs   []string
}

// NsURIs returns the nsURIs of the document's packages, outer ones first.
// The caller must not change the result.
func (d *Document) NsURIs() []string { return d.nsURIs }

// Location returns where the first package is named.
func (d *Document) Location() source.Location { return d.roots[0].location }

// Declaring returns the nsURIs of the packages that have a classifier of that name.
func (d *Document) Declaring(name string) []string { return declaring(d.roots, name) }

func declaring(packages []*element, name string) []string {
	var nsURIs []string
	for _, p := range packages {
		uri, _ := p.text("nsURI")
		if e := p.childNamed(name, 0); uri != "" && e != nil && e.role == "eClassifiers" {
			nsURIs = append(nsURIs, uri)
		}
		nsURIs = append(nsURIs, declaring(p.childrenIn("eSubpackages"), name)...)
	}
	return nsURIs
}

// An element is an instance of one of Ecore's own classes, as the file spells it.
type element struct {
	class    *Class
	role     string // the feature of the parent that holds it
	index    int    // among the elements of the document
	name     string
	doc      string
	location source.Location

	settings []setting
	children []*element

	annotations Annotations
	duplicates  []*element // of a class: what it says about inherited features

	byName, byRole map[string][]*element // the children, where there are many
}

// A setting is the value of an attribute, or one target of a reference.
type setting struct {
	feature  string
	text     string
	location source.Location // of references only
}

func (e *element) is(class string) bool { return e.class.Name == class }

// text returns the value of a single-valued feature.
func (e *element) text(feature string) (string, bool) {
	s, ok := e.setting(feature)
	return s.text, ok
}

func (e *element) setting(feature string) (setting, bool) {
	for _, s := range slices.Backward(e.settings) {
		if s.feature == feature {
			return s, true
		}
	}
	return setting{}, false
}

func (e *element) all(feature string) []setting {
	var found []setting
	for _, s := range e.settings {
		if s.feature == feature {
			found = append(found, s)
		}
	}
	return found
}

// flag and number return values that the parser has checked.
func (e *element) flag(feature string, fallback bool) bool {
	if text, ok := e.text(feature); ok {
		return strings.EqualFold(text, "true")
	}
	return fallback
}

func (e *element) number(feature string, fallback int) int {
	text, _ := e.text(feature)
	if n, err := strconv.Atoi(text); err == nil {
		return n
	}
	return fallback
}

// indexChildren keeps lookups in a big package from taking quadratic time.
func (e *element) indexChildren() {
	const few = 16
	if len(e.children) <= few {
		return
	}
	e.byName, e.byRole = make(map[string][]*element, len(e.children)), map[string][]*element{}
	for _, child := range e.children {
		e.byName[child.name] = append(e.byName[child.name], child)
		e.byRole[child.role] = append(e.byRole[child.role], child)
	}
}

func (e *element) childrenIn(role string) []*element {
	if e.byRole != nil {
		return e.byRole[role]
	}
	return slices.DeleteFunc(slices.Clone(e.children), func(c *element) bool { return c.role != role })
}

// childIn returns the nth child in a role, or nil.
func (e *element) childIn(role string, n int) *element { return nth(e.childrenIn(role), n) }

// childNamed returns the nth child of that name, or nil.
func (e *element) childNamed(name string, n int) *element {
	if e.byName != nil {
		return nth(e.byName[name], n)
	}
	return nth(slices.DeleteFunc(slices.Clone(e.children), func(c *element) bool { return c.name != name }), n)
}

func nth(elements []*element, n int) *element {
	if n < 0 || n >= len(elements) {
		return nil
	}
	return elements[n]
}

// find returns the element for a URI's fragment, such as "//sub/Class/feature", or nil.
func (d *Document) find(fragment string) *element {
	path, isPath := strings.CutPrefix(fragment, "/")
	if !isPath {
		return d.byID[fragment]
	}
	root, path, more := strings.Cut(path, "/")
	n, err := strconv.Atoi(root)
	if root != "" && err != nil || n < 0 || n >= len(d.roots) {
		return nil
	}
	e := d.roots[n]
	for more && e != nil {
		var segment string
		segment, path, more = strings.Cut(path, "/")
		e = e.step(segment)
	}
	return e
}

// step follows "name", "name.1" for the second of that name, or "@eClassifiers.3".
func (e *element) step(segment string) *element {
	if role, ok := strings.CutPrefix(segment, "@"); ok {
		return e.childIn(cutIndex(role))
	}
	if child := e.childNamed(files.Unescape(segment), 0); child != nil {
		return child
	}
	name, n := cutIndex(segment)
	return e.childNamed(files.Unescape(name), n)
}

func cutIndex(segment string) (string, int) {
	if dot := strings.LastIndexByte(segment, '.'); dot >= 0 {
		if n, err := strconv.Atoi(segment[dot+1:]); err == nil {
			return segment[:dot], n
		}
	}
	return segment, 0
}
