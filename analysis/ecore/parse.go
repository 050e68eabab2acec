package ecore

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"neojoin/internal/base/decode"
	"neojoin/internal/base/suggest"
	"neojoin/internal/base/xmlio"
	"neojoin/internal/source"
)

// The limits of a metamodel.
const (
	MaxFileSize   = 64 << 20 // bytes
	MaxElements   = 500_000  // of one file, without annotations and operations
	MaxNesting    = 100      // of packages and generic types
	MaxSupertypes = 1000     // of one class, indirect ones included
)

// An Error says why a file is not a usable metamodel.
type Error struct {
	Location source.Location
	Cause    string
	NsURIs   []string // of the packages before the fault
}

func (e *Error) Error() string { return e.Location.String() + ": " + e.Cause }

// Warning returns the diagnostic that tells of skipping the file.
func (e *Error) Warning() source.Diagnostic {
	return e.Location.Diagnosticf(source.Warning, codeUnusableMetamodel, "this metamodel is skipped: %s", e.Cause)
}

// Parse reads an .ecore file in any encoding, or the packages that lie inside another model,
// as those of a UML profile do. It keeps data, which must not change afterwards.
func Parse(path string, data []byte) (*Document, *Error) {
	whole := source.Location{Path: path}
	if len(data) > MaxFileSize {
		return nil, &Error{Location: whole, Cause: fmt.Sprintf("the file is larger than the limit of %d MB", MaxFileSize>>20)}
	}
	data, err := decode.XML(data)
	if bad, ok := errors.AsType[*decode.Error](err); ok {
		return nil, &Error{Location: source.Location{Path: path, Start: bad.Position, End: bad.Position}, Cause: bad.Cause}
	}
	p := &parser{Reader: xmlio.NewReader(path, data), doc: &Document{Path: path}}
	p.document()
	if bad, ok := errors.AsType[*xmlio.Error](p.Err()); ok && (p.foreign == nil || len(p.doc.roots) > 0) {
		p.err = &Error{Location: bad.Location, Cause: bad.Cause}
	}
	if p.err == nil && len(p.doc.roots) == 0 {
		p.err = cmp.Or(p.foreign, &Error{Location: whole, Cause: "the file holds no package"})
	}
	if p.err != nil {
		p.err.NsURIs = p.doc.nsURIs
		return nil, p.err
	}
	return p.doc, nil
}

// A parser reads a file as an instance of Ecore's own classes. Like EMF, it refuses what they lack.
type parser struct {
	*xmlio.Reader
	doc *Document
	err *Error

	foreign *Error // says what the first root is, if that is no package
}

func (p *parser) fail(at source.Span, format string, args ...any) {
	if p.err == nil {
		p.err = &Error{Location: p.Location(at), Cause: fmt.Sprintf(format, args...)}
	}
}

// nextChild advances to the next child of the open element, or reports that there is none.
func (p *parser) nextChild() bool {
	for p.err == nil {
		switch p.Next() {
		case xmlio.Start:
			return true
		case xmlio.End, xmlio.Done:
			return false
		}
	}
	return false
}

func (p *parser) document() {
	if !p.nextChild() {
		return
	}
	if xmlio.IsXMI(p.Name.Space) && p.Name.Local == "XMI" {
		for p.nextChild() {
			if xmlio.IsXMI(p.Name.Space) {
				p.Skip()
			} else {
				p.root()
			}
		}
	} else {
		p.root()
	}
	p.nextChild() // notices what follows the root
}

var packageName = xmlio.Name{Space: EcoreURI, Local: "EPackage"}

func (p *parser) root() {
	switch {
	case p.Name == packageName:
		p.doc.roots = append(p.doc.roots, p.element(Ecore.Class("EPackage"), ""))
	case len(p.doc.roots) > 0:
		p.Skip() // tools keep diagrams and the like beside the packages
	default:
		p.foreign = cmp.Or(p.foreign, &Error{Location: p.Location(p.Span), Cause: fmt.Sprintf(
			"it starts with <%.80s> of the namespace %.200q, not with an EPackage of %q", p.Name.Local, p.Name.Space, EcoreURI)})
		p.embeddedPackages()
	}
}

// embeddedPackages reads the element that has just started, and takes the packages in it as roots.
func (p *parser) embeddedPackages() {
	for depth := p.Depth(); p.Depth() >= depth && p.err == nil && p.Err() == nil; {
		if p.Next() != xmlio.Start {
			continue
		}
		_, isLink := p.Attr("", "href")
		_, hasURI := p.Attr("", "nsURI")
		if written, _ := p.typeName(); written == packageName && hasURI && !isLink {
			p.doc.roots = append(p.doc.roots, p.element(Ecore.Class("EPackage"), ""))
		}
	}
}

// element reads the element that has just started, to its end.
func (p *parser) element(class *Class, role string) *element {
	e := &element{class: class, role: role, index: p.doc.elements, location: p.Location(p.Span)}
	if p.doc.elements++; p.doc.elements > MaxElements {
		p.fail(p.Span, "it has more elements than the limit of %d", MaxElements)
	}
	if p.Depth() > MaxNesting {
		p.fail(p.Span, "its elements nest deeper than the limit of %d levels", MaxNesting)
	}
	e.settings = make([]setting, 0, len(p.Attrs))
	for _, a := range p.Attrs {
		p.attribute(e, a)
	}
	for p.nextChild() {
		p.child(e)
	}
	e.indexChildren()
	return e
}

func (p *parser) attribute(e *element, a xmlio.Attr) {
	switch {
	case a.Local == "id" && xmlio.IsXMI(a.Space):
		if p.doc.byID == nil {
			p.doc.byID = map[string]*element{}
		}
		p.doc.byID[a.Value] = e
	case a.Space != "":
	case a.Local == "href" && e.role == "eSubpackages":
		e.settings = append(e.settings, setting{"href", a.Value, p.Location(a.Span)})
	case a.Local == "href":
		p.fail(a.Span, "an %s in another file is not supported; move it here, or its whole package there", e.class)
	case a.Local == "name" && e.class.Feature("name") != nil:
		e.name, e.location = a.Value, p.Location(valueSpan(a))
	default:
		if f := p.feature(e, a.Local, a.Span); f != nil {
			p.set(e, f, a.Value, a.Span)
		}
	}
}

// valueSpan returns the text between the quotes, or a part of it where the value has escapes.
func valueSpan(a xmlio.Attr) source.Span {
	end := a.Span.End - 1
	return source.Span{Start: max(a.Span.Start, end-len(a.Value)), End: end}
}

func (p *parser) feature(e *element, name string, at source.Span) *Feature {
	f := e.class.Feature(name)
	if f == nil {
		var names []string
		for _, f := range e.class.AllFeatures() {
			names = append(names, f.Name)
		}
		p.fail(at, "an %s has no %.80q%s", e.class, name, suggest.Hint(name, names))
	}
	return f
}

func (p *parser) set(e *element, f *Feature, text string, at source.Span) {
	if f.IsReference() {
		p.setTargets(e, f.Name, text, at)
		return
	}
	switch f.Type {
	case EBoolean:
		if text = strings.TrimSpace(text); !strings.EqualFold(text, "true") && !strings.EqualFold(text, "false") {
			p.fail(at, `%s must be "true" or "false", not %.80q`, f.Name, text)
		}
	case EInt:
		text = strings.TrimSpace(text)
		if n, err := strconv.ParseInt(text, 10, 32); err != nil || f.Name == "upperBound" && n < unspecified {
			p.fail(at, "%s must be a whole number%s, not %.80q", f.Name, numberHint(f), text)
		}
	}
	if f.Name == "name" {
		e.name = text
	}
	if f.Name == "nsURI" && text != "" {
		p.doc.nsURIs = append(p.doc.nsURIs, strings.Clone(text))
	}
	e.settings = append(e.settings, setting{feature: f.Name, text: text})
}

// unspecified is the upper bound of some features from XML Schema. EMF takes it as 1.
const unspecified = -2

func numberHint(f *Feature) string {
	if f.Name == "upperBound" {
		return " (-1 for any number of values)"
	}
	return ""
}

// setTargets adds the URIs in an attribute. In "ecore:EClass a.ecore#//A" the first word is a type.
func (p *parser) setTargets(e *element, feature, text string, at source.Span) {
	location := p.Location(at)
	for word := range strings.FieldsSeq(text) {
		if !strings.Contains(word, "#") {
			if strings.Contains(word, ":") {
				continue
			}
			word = "#" + word
		}
		e.settings = append(e.settings, setting{feature, word, location})
	}
}

func (p *parser) child(parent *element) {
	if xmlio.IsXMI(p.Name.Space) {
		p.Skip()
		return
	}
	at := p.Span
	switch f := p.feature(parent, p.Name.Local, at); {
	case f == nil:
	case f.Name == "eAnnotations":
		p.annotation(parent)
	case f.Name == "eOperations": // a query cannot call them
		p.Skip()
	case f.Containment:
		if class := p.class(f); class != nil {
			parent.children = append(parent.children, p.element(class, f.Name))
		}
	case f.IsReference():
		p.target(parent, f)
	default:
		text, _ := p.Content()
		p.set(parent, f, text, at)
	}
}

// target reads a reference that is written as an element.
func (p *parser) target(e *element, f *Feature) {
	for _, a := range p.Attrs {
		switch a.Local {
		case "href":
			e.settings = append(e.settings, setting{f.Name, a.Value, p.Location(a.Span)})
		case "idref":
			e.settings = append(e.settings, setting{f.Name, "#" + a.Value, p.Location(a.Span)})
		default:
			continue
		}
		p.Skip()
		return
	}
	p.fail(p.Span, "<%s> needs an href that names its target", f.Name)
}

// class returns the class of the element that has just started as a value of f.
func (p *parser) class(f *Feature) *Class {
	name, written := p.typeName()
	if written == nil {
		if f.Class().Abstract {
			p.fail(p.Span, "<%s> needs an xsi:type: %s", f.Name, concreteClasses(f.Class()))
			return nil
		}
		return f.Class()
	}
	class := Ecore.Class(name.Local)
	if name.Space != EcoreURI || class == nil || class.Abstract || !class.IsSubclassOf(f.Class()) {
		p.fail(written.Span, "the type of <%s> must be %s, not %.80q", f.Name, concreteClasses(f.Class()), written.Value)
		return nil
	}
	return class
}

// typeName returns the xsi:type or xmi:type of the element that has just started, and its attribute or nil.
func (p *parser) typeName() (xmlio.Name, *xmlio.Attr) {
	i := slices.IndexFunc(p.Attrs, func(a xmlio.Attr) bool {
		return a.Local == "type" && (a.Space == xmlio.XSI || xmlio.IsXMI(a.Space))
	})
	if i < 0 {
		return xmlio.Name{}, nil
	}
	name, _ := p.Resolve(p.Attrs[i].Value)
	return name, &p.Attrs[i]
}

func concreteClasses(super *Class) string {
	var names []string
	for _, c := range Ecore.Classes() {
		if !c.Abstract && c.IsSubclassOf(super) {
			names = append(names, `"ecore:`+c.Name+`"`)
		}
	}
	return strings.Join(names, " or ")
}
