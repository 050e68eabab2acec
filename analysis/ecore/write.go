package ecore

import (
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode/utf16"

	"neojoin/internal/base/xmlio"
)

// lineWidth is the column after which EMF puts the next attribute on a new line.
const lineWidth = 80

// Write writes p as an .ecore file, in the form that EMF gives it. It refers to other
// packages by nsURI, and leaves documentation out. If it fails on p, it has written nothing.
func Write(w io.Writer, p *Package) error {
	e := &encoder{root: p}
	e.pkg(p)
	if e.err != nil {
		return e.err
	}
	version := "1.0"
	if e.version11 {
		version = "1.1"
	}
	// EMF adds the namespaces last, so that they do not affect where the package's attributes wrap.
	head := &encoder{}
	head.start(rootTag)
	head.attribute("xmi:version", "2.0")
	head.attribute("xmlns:xmi", xmlio.XMI)
	if e.typed {
		head.attribute("xmlns:xsi", xmlio.XSI)
	}
	head.attribute("xmlns:ecore", EcoreURI)
	head.separate()
	_, err := fmt.Fprintf(w, "<?xml version=%q encoding=\"UTF-8\"?>\n%s%s", version, head.buf, e.buf[len("<"+rootTag+" "):])
	return err
}

const rootTag = "ecore:EPackage"

type encoder struct {
	root      *Package
	buf       []byte
	open      []string
	inTag     bool // the last start tag lacks its ">"
	column    int
	typed     bool
	version11 bool
	err       error
}

func (e *encoder) pkg(p *Package) {
	if p == e.root {
		e.start(rootTag)
	} else {
		e.start("eSubpackages")
	}
	e.attribute("name", p.Name)
	e.optional("nsURI", p.NsURI, "")
	e.optional("nsPrefix", p.NsPrefix, "")
	for _, classifier := range p.Classifiers {
		e.startTyped("eClassifiers", metaclassOf(classifier), classifier.String())
		switch c := classifier.(type) {
		case *Class:
			e.class(c)
		case *DataType:
			e.dataType(c)
		}
		e.end()
	}
	for _, sub := range p.Subpackages {
		e.pkg(sub)
	}
	e.end()
}

func metaclassOf(c Classifier) string {
	t, ok := c.(*DataType)
	switch {
	case !ok:
		return "ecore:EClass"
	case t.IsEnum():
		return "ecore:EEnum"
	}
	return "ecore:EDataType"
}

func (e *encoder) class(c *Class) {
	e.optional("instanceClassName", c.InstanceClass, "")
	e.flag("abstract", c.Abstract, false)
	e.flag("interface", c.Interface, false)
	e.optional("eSuperTypes", join(c.Supers, func(super *Class) string { return e.uri(super) }), "")
	for _, f := range c.Features {
		e.feature(f)
	}
}

func (e *encoder) feature(f *Feature) {
	if f.IsReference() {
		e.startTyped("eStructuralFeatures", "ecore:EReference", f.Name)
	} else {
		e.startTyped("eStructuralFeatures", "ecore:EAttribute", f.Name)
	}
	e.flag("ordered", f.Ordered, true)
	e.flag("unique", f.Unique, true)
	e.optional("lowerBound", strconv.Itoa(f.Lower), "0")
	e.optional("upperBound", strconv.Itoa(f.Upper), "1")
	if uri := e.uri(f.Type); strings.HasPrefix(uri, "#") {
		e.attribute("eType", uri)
	} else {
		e.attribute("eType", metaclassOf(f.Type)+" "+uri)
	}
	e.flag("changeable", f.Changeable, true)
	e.flag("volatile", f.Volatile, false)
	e.flag("transient", f.Transient, false)
	if f.HasDefault {
		e.attribute("defaultValueLiteral", f.DefaultLiteral)
	}
	e.flag("unsettable", f.Unsettable, false)
	e.flag("derived", f.Derived, false)
	if f.IsReference() {
		e.flag("containment", f.Containment, false)
		if f.Opposite != nil {
			e.attribute("eOpposite", e.featureURI(f.Opposite))
		}
		e.optional("eKeys", join(f.Keys, e.featureURI), "")
	} else {
		e.flag("iD", f.ID, false)
	}
	e.end()
}

func (e *encoder) dataType(t *DataType) {
	e.optional("instanceClassName", t.InstanceClass, "")
	e.flag("serializable", !t.Unserializable, true)
	for _, l := range t.Literals {
		e.start("eLiterals")
		e.attribute("name", l.Name)
		e.optional("value", strconv.Itoa(l.Value), "0")
		e.optional("literal", l.Literal, l.Name)
		e.end()
	}
}

func (e *encoder) uri(c Classifier) string {
	p := c.Info().Package
	if p == nil {
		e.fail(fmt.Errorf("the type %s was not found in any metamodel", c))
		return ""
	}
	path := "/" + escapeSegment(c.String())
	for ; p != e.root && p.Parent != nil; p = p.Parent {
		path = "/" + escapeSegment(p.Name) + path
	}
	if p == e.root {
		return "#/" + path
	}
	return p.NsURI + "#/" + path
}

func (e *encoder) featureURI(f *Feature) string { return e.uri(f.Owner) + "/" + escapeSegment(f.Name) }

// escapeSegment encodes the characters of a name that would end it in a URI.
func escapeSegment(name string) string {
	var b strings.Builder
	for i := range len(name) {
		if c := name[i]; c <= ' ' || strings.IndexByte(`"#%&',/:<>`, c) >= 0 || i == 0 && c == '@' {
			fmt.Fprintf(&b, "%%%02X", c)
		} else {
			b.WriteByte(c)
		}
	}
	return b.String()
}

func join[T any](items []T, text func(T) string) string {
	texts := make([]string, len(items))
	for i, item := range items {
		texts[i] = text(item)
	}
	return strings.Join(texts, " ")
}

func (e *encoder) start(tag string) {
	if e.inTag {
		e.write(">")
	}
	if len(e.open) > 0 {
		e.newLine(len(e.open))
	}
	e.write("<" + tag)
	e.open, e.inTag = append(e.open, tag), true
}

func (e *encoder) startTyped(tag, metaclass, name string) {
	e.start(tag)
	e.attribute("xsi:type", metaclass)
	e.attribute("name", name)
	e.typed = true
}

func (e *encoder) end() {
	tag := e.open[len(e.open)-1]
	e.open = e.open[:len(e.open)-1]
	if e.inTag {
		e.write("/>")
	} else {
		e.newLine(len(e.open))
		e.write("</" + tag + ">")
	}
	e.inTag = false
	if len(e.open) == 0 {
		e.newLine(0)
	}
}

func (e *encoder) flag(name string, value, fallback bool) {
	if value != fallback {
		e.attribute(name, strconv.FormatBool(value))
	}
}

func (e *encoder) optional(name, value, fallback string) {
	if value != fallback {
		e.attribute(name, value)
	}
}

func (e *encoder) attribute(name, value string) {
	version11, err := xmlio.Check(value)
	if err != nil {
		e.fail(fmt.Errorf("cannot write the %s %q: %w", name, value, err))
	}
	e.version11 = e.version11 || version11
	e.separate()
	e.write(name + `="` + string(xmlio.AppendEscaped(nil, value)) + `"`)
}

func (e *encoder) separate() {
	if e.column > lineWidth {
		e.newLine(len(e.open) + 1)
	} else {
		e.write(" ")
	}
}

func (e *encoder) newLine(indent int) {
	e.buf, e.column = append(e.buf, '\n'), 0
	e.write(strings.Repeat("  ", indent))
}

func (e *encoder) write(text string) {
	e.buf = append(e.buf, text...)
	for _, r := range text {
		e.column += utf16.RuneLen(r)
	}
}

func (e *encoder) fail(err error) {
	if e.err == nil {
		e.err = err
	}
}
