package ecore

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"neojoin/internal/base/files"
	"neojoin/internal/source"
)

// The built-in packages have no elements; references into these documents go by name.
var ecoreDocument, xmlTypeDocument = &Document{Path: EcoreURI}, &Document{Path: XMLTypeURI}

// A reference is a URI without its fragment, in a document.
type reference struct {
	from *Document
	uri  string
}

// A missingTarget is something that references name in vain. It gets one warning for them all.
type missingTarget struct {
	first source.Location
	cause string
	uses  int
}

// resolve returns what a reference names and, unless that is built in, its declaration.
// If there is nothing it says why, and has reported it.
func (l *linker) resolve(from *Document, ref setting) (object any, d declaration, cause string) {
	uri, fragment, ok := strings.Cut(ref.text, "#")
	if !ok {
		fragment = "/"
	}
	if t := xmlNamespaceType(fragment); uri == xmlNamespaceURI && t != nil {
		return t, d, ""
	}
	switch doc := l.document(from, uri); doc {
	case nil:
		return nil, d, l.miss(ref, fmt.Sprintf("the metamodel %q was not found; add it to the metamodel path", uri))
	case ecoreDocument:
		object = findBuiltin(Ecore, fragment)
	case xmlTypeDocument:
		object = findBuiltin(XMLType, fragment)
	default:
		if e := doc.findIn(uri, fragment); e != nil {
			d = declaration{e, doc}
			object = l.object(d)
		}
	}
	if object == nil {
		return nil, d, l.miss(ref, fmt.Sprintf("%q names nothing in its metamodel", ref.text))
	}
	return object, d, ""
}

// resolveAs is resolve for a reference that must name what is described.
func resolveAs[T any](l *linker, from *Document, ref setting, what string) (T, bool) {
	object, _, _ := l.resolve(from, ref)
	t, ok := object.(T)
	if object != nil && !ok {
		l.miss(ref, fmt.Sprintf("%q is not %s", ref.text, what))
	}
	return t, ok
}

// findIn is find, except that after the nsURI of a subpackage a path may start there.
func (d *Document) findIn(uri, fragment string) *element {
	if uri == "" || !slices.Contains(d.nsURIs, uri) || !strings.HasPrefix(fragment, "//") {
		return d.find(fragment)
	}
	if e := d.find(fragment); e != nil {
		return e
	}
	e := findPackage(d.roots, uri)
	for segment := range strings.SplitSeq(fragment[2:], "/") {
		if e != nil {
			e = e.step(segment)
		}
	}
	return e
}

func findPackage(packages []*element, nsURI string) *element {
	for _, p := range packages {
		if uri, _ := p.text("nsURI"); uri == nsURI {
			return p
		}
		if sub := findPackage(p.childrenIn("eSubpackages"), nsURI); sub != nil {
			return sub
		}
	}
	return nil
}

func findBuiltin(p *Package, fragment string) any {
	name, feature, ofClass := strings.Cut(strings.TrimPrefix(fragment, "//"), "/")
	if !ofClass {
		return p.Classifier(name)
	}
	if c := p.Class(name); c != nil && c.Feature(feature) != nil {
		return c.Feature(feature)
	}
	return nil
}

// document returns the document that a URI stands for, or nil.
func (l *linker) document(from *Document, uri string) *Document {
	if uri == "" {
		return from
	}
	doc, ok := l.targets[reference{from, uri}]
	if !ok {
		doc = l.locate(from, uri)
		l.targets[reference{from, uri}] = doc
	}
	return doc
}

func (l *linker) locate(from *Document, uri string) *Document {
	switch {
	case uri == EcoreURI || strings.HasSuffix(uri, "org.eclipse.emf.ecore/model/Ecore.ecore"):
		return ecoreDocument
	case uri == XMLTypeURI || strings.HasSuffix(uri, "org.eclipse.emf.ecore/model/XMLType.ecore"):
		return xmlTypeDocument
	case slices.Contains(from.nsURIs, uri):
		return from
	case l.byURI[uri] != nil:
		return l.byURI[uri]
	}
	for _, candidate := range Candidates(from.Path, uri) {
		if doc := l.byPath[candidate]; doc != nil {
			return doc
		}
	}
	if l.find != nil {
		if doc := l.find(from, uri); doc != nil {
			return l.add(doc)
		}
	}
	return l.onlyNamed(from, FileName(uri))
}

// onlyNamed returns the one other document with that file name, since projects get moved about.
func (l *linker) onlyNamed(from *Document, name string) *Document {
	var found *Document
	for _, doc := range l.documents {
		if doc != from && filepath.Base(doc.Path) == name {
			if found != nil {
				return nil
			}
			found = doc
		}
	}
	return found
}

// FileName returns the last segment of a URI.
func FileName(uri string) string { return files.BaseName(uri) }

// Candidates returns the local paths that a URI in the file from may stand for, the likeliest first.
// A platform:/ URI names a project, which may be any folder above from, or lie in one.
// A URI with another scheme or a host has none.
func Candidates(from, uri string) []string { return files.Candidates(from, uri) }

func (l *linker) miss(ref setting, cause string) string {
	key := ref.location.Path + "\x00" + cause
	if l.missing[key] == nil {
		l.missing[key] = &missingTarget{first: ref.location, cause: cause}
	}
	l.missing[key].uses++
	return cause
}

func (l *linker) reportMissing() {
	missing := make([]*missingTarget, 0, len(l.missing))
	for _, m := range l.missing {
		missing = append(missing, m)
	}
	slices.SortFunc(missing, func(a, b *missingTarget) int { return strings.Compare(a.cause, b.cause) })
	for _, m := range missing {
		message := m.cause
		if m.uses > 1 {
			message += fmt.Sprintf(" (the first of %d such references)", m.uses)
		}
		l.report(m.first, source.Warning, codeUnresolvedMetamodelReference, "%s", message)
	}
}
