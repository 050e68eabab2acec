package ecore

import (
	"maps"
	"slices"
	"strings"

	"neojoin/internal/source"
)

// A Finder returns the document that a URI in another one stands for, or nil.
// The URI has no fragment. It may be an nsURI, or name a file; see [Candidates].
type Finder func(from *Document, uri string) *Document

// A linkage relates documents to what was built from them.
type linkage struct {
	documents []*Document
	built     map[*Document][]any // by the index of the element
	byURI     map[string]*Document
	byPath    map[string]*Document
	roots     []*Package
}

type linker struct {
	linkage
	find        Finder
	targets     map[reference]*Document
	pending     []declaration // made, but with references still to follow
	fresh       map[*Feature]bool
	opposites   []claim
	missing     map[string]*missingTarget
	diagnostics []source.Diagnostic
}

// A declaration is an element and the document that it is in.
type declaration struct {
	*element
	file *Document
}

// Link builds the packages of the documents and of all that they refer to. References go to
// those documents first, and then to what find gives, unless it is nil. A document stands for all
// later ones with its nsURI, so that one package is one package by whichever route.
//
// The result also holds the very packages of base, which may be nil.
func Link(base *Registry, documents []*Document, find Finder) (*Registry, []source.Diagnostic) {
	l := newLinker(base, find)
	for _, d := range documents {
		l.add(d)
	}
	for i := 0; i < len(l.pending); i++ { //nolint:intrange // it grows as further documents are found
		l.connect(l.pending[i])
	}
	l.limitInheritance()
	for _, d := range l.pending {
		if p, ok := l.object(d).(*Package); ok && d.role == "" {
			p.Seal()
		}
	}
	l.pairOpposites()
	l.connectInclusions()
	l.reportMissing()
	source.Sort(l.diagnostics)

	r := NewRegistry(slices.DeleteFunc(slices.Clone(l.roots), func(p *Package) bool { return p.Parent != nil })...)
	r.linked = l.linkage
	return r, l.diagnostics
}

func newLinker(base *Registry, find Finder) *linker {
	l := &linker{
		linkage: linkage{built: map[*Document][]any{}, byURI: map[string]*Document{}, byPath: map[string]*Document{}},
		find:    find,
		targets: map[reference]*Document{},
		fresh:   map[*Feature]bool{},
		missing: map[string]*missingTarget{},
	}
	if base != nil {
		l.documents, l.roots = slices.Clip(base.linked.documents), slices.Clip(base.linked.roots)
		maps.Copy(l.built, base.linked.built)
		maps.Copy(l.byURI, base.linked.byURI)
		maps.Copy(l.byPath, base.linked.byPath)
	}
	return l
}

// add declares the contents of d, and returns d or the document that stands for it.
func (l *linker) add(d *Document) *Document {
	if known := l.byPath[d.Path]; known != nil {
		return known
	}
	if known := l.standIn(d); known != nil {
		l.byPath[d.Path] = known
		return known
	}
	l.byPath[d.Path] = d
	for _, uri := range d.nsURIs {
		if l.byURI[uri] == nil {
			l.byURI[uri] = d
		}
	}
	l.documents = append(l.documents, d)
	l.built[d] = make([]any, d.elements)
	for _, root := range d.roots {
		l.roots = append(l.roots, l.declarePackage(declaration{root, d}))
	}
	return d
}

func (l *linker) standIn(d *Document) *Document {
	if len(d.nsURIs) == 0 {
		return nil
	}
	switch uri := d.nsURIs[0]; uri {
	case EcoreURI:
		return ecoreDocument
	case XMLTypeURI:
		return xmlTypeDocument
	default:
		if known := l.byURI[uri]; known != nil && known.nsURIs[0] == uri {
			return known
		}
		return nil
	}
}

func (l *linker) object(d declaration) any { return l.built[d.file][d.index] }

func (l *linker) declare(d declaration, object any) {
	l.built[d.file][d.index] = object
	l.pending = append(l.pending, d)
}

func (l *linker) declarePackage(d declaration) *Package {
	p := &Package{Name: d.name, Annotations: d.annotations, Doc: d.doc, Location: d.location}
	p.NsURI, _ = d.text("nsURI")
	p.NsPrefix, _ = d.text("nsPrefix")
	l.declare(d, p)
	for _, e := range d.children {
		switch child := (declaration{e, d.file}); {
		case e.is("EClass"):
			p.Add(l.declareClass(child))
		case e.role == "eClassifiers":
			p.Add(l.declareDataType(child))
		case len(e.all("href")) == 0:
			sub := l.declarePackage(child)
			sub.Parent, p.Subpackages = p, append(p.Subpackages, sub)
		}
	}
	return p
}

func (l *linker) declareClass(d declaration) *Class {
	c := &Class{Name: d.name, InstanceClass: instanceClass(d.element), Annotations: d.annotations, Doc: d.doc, Location: d.location}
	c.Interface = d.flag("interface", false)
	c.Abstract = c.Interface || d.flag("abstract", false)
	l.declare(d, c)
	for _, e := range d.children {
		switch e.role {
		case "eStructuralFeatures":
			f := newFeature(e)
			l.fresh[f] = true
			l.declare(declaration{e, d.file}, f)
			c.Add(f)
		case "eTypeParameters":
			l.built[d.file][e.index] = &typeParameter{e.name}
		}
	}
	return c
}

func newFeature(e *element) *Feature {
	f := &Feature{
		Name: e.name, Annotations: e.annotations, Doc: e.doc, Location: e.location,
		Lower: e.number("lowerBound", 0), Upper: e.number("upperBound", 1),
		Unique: e.flag("unique", true), Ordered: e.flag("ordered", true), Changeable: e.flag("changeable", true),
		Volatile: e.flag("volatile", false), Transient: e.flag("transient", false),
		Unsettable: e.flag("unsettable", false), Derived: e.flag("derived", false),
		Containment: e.flag("containment", false), ID: e.flag("iD", false),
	}
	if f.Upper == unspecified {
		f.Upper = 1
	}
	f.OCL, _ = e.text("ocl")
	f.DefaultLiteral, f.HasDefault = e.text("defaultValueLiteral")
	return f
}

func (l *linker) declareDataType(d declaration) *DataType {
	t := &DataType{Name: d.name, Unserializable: !d.flag("serializable", true), Annotations: d.annotations, Doc: d.doc, Location: d.location}
	l.declare(d, t)
	if !d.is("EEnum") {
		t.InstanceClass = instanceClass(d.element)
		return t
	}
	t.Literals = []*Literal{}
	for _, e := range d.childrenIn("eLiterals") {
		literal := &Literal{Name: e.name, Literal: e.name, Value: e.number("value", 0), Doc: e.doc, Location: e.location}
		if text, ok := e.text("literal"); ok {
			literal.Literal = text
		}
		t.Add(literal)
	}
	return t
}

// instanceClass returns the Java type of a classifier, without type arguments.
func instanceClass(e *element) string {
	name, ok := e.text("instanceTypeName")
	if !ok {
		name, _ = e.text("instanceClassName")
	}
	if start, end := strings.Index(name, "<"), strings.LastIndex(name, ">"); 0 <= start && start < end {
		name = name[:start] + name[end+1:]
	}
	return strings.TrimSpace(name)
}

func (l *linker) connect(d declaration) {
	switch object := l.object(d).(type) {
	case *Package:
		l.adoptSubpackages(object, d)
	case *Class:
		l.connectSupers(object, d)
	case *DataType:
		l.connectBase(object, d)
	case *Feature:
		l.connectType(object, d)
		l.connectFeatures(object, d)
	}
}

// adoptSubpackages adds the subpackages that lie in files of their own.
func (l *linker) adoptSubpackages(p *Package, d declaration) {
	for _, e := range d.childrenIn("eSubpackages") {
		href, ok := e.setting("href")
		if !ok {
			continue
		}
		sub, ok := resolveAs[*Package](l, d.file, href, "a package")
		switch {
		case !ok:
		case sub == p.Root():
			l.report(href.location, source.Error, codeMetamodelCycle, "package %s contains itself; remove this subpackage", sub)
		case sub.Parent == nil && sub.byName == nil: // one of an earlier Link must not change
			sub.Parent, p.Subpackages = p, append(p.Subpackages, sub)
		}
	}
}

func (l *linker) report(at source.Location, severity source.Severity, code source.Code, format string, args ...any) {
	l.diagnostics = append(l.diagnostics, at.Diagnosticf(severity, code, format, args...))
}
