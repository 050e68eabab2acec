// Package ecore represents, reads and writes Ecore metamodels.
//
// A metamodel is a graph of plain structs. One that comes from [Link] never
// changes and is safe for concurrent reads. To build one in code, make a
// [Package], call [Package.Add] and [Class.Add], and finish with [Package.Seal].
package ecore

import (
	"iter"
	"slices"

	"neojoin/internal/source"
)

// A Package is a namespace of classifiers.
type Package struct {
	Name, NsURI, NsPrefix string

	Classifiers []Classifier
	Subpackages []*Package
	Parent      *Package // nil for the root of a file

	Annotations Annotations
	Doc         string
	Location    source.Location // of the name; zero for what is built in or built in code

	byName map[string]Classifier // set by Seal
}

// Add appends classifiers to p and makes p their package.
func (p *Package) Add(classifiers ...Classifier) {
	for _, c := range classifiers {
		c.setPackage(p)
	}
	p.Classifiers = append(p.Classifiers, classifiers...)
}

// Classifier returns the classifier of that name directly in p, or nil.
func (p *Package) Classifier(name string) Classifier {
	if p.byName != nil {
		return p.byName[name]
	}
	for _, c := range p.Classifiers {
		if c.String() == name {
			return c
		}
	}
	return nil
}

// Class returns the class of that name directly in p, or nil.
func (p *Package) Class(name string) *Class {
	c, _ := p.Classifier(name).(*Class)
	return c
}

// DataType returns the data type or enum of that name directly in p, or nil.
func (p *Package) DataType(name string) *DataType {
	t, _ := p.Classifier(name).(*DataType)
	return t
}

// Classes returns the classes directly in p.
func (p *Package) Classes() []*Class {
	var classes []*Class
	for _, classifier := range p.Classifiers {
		if c, ok := classifier.(*Class); ok {
			classes = append(classes, c)
		}
	}
	return classes
}

// Subpackage returns the direct subpackage of that name, or nil.
func (p *Package) Subpackage(name string) *Package {
	if i := slices.IndexFunc(p.Subpackages, func(s *Package) bool { return s.Name == name }); i >= 0 {
		return p.Subpackages[i]
	}
	return nil
}

// Root returns the outermost package around p, or p itself.
func (p *Package) Root() *Package {
	for p.Parent != nil {
		p = p.Parent
	}
	return p
}

// All yields p and every package below it, parents first.
func (p *Package) All() iter.Seq[*Package] {
	return func(yield func(*Package) bool) { p.walk(yield) }
}

func (p *Package) walk(yield func(*Package) bool) bool {
	if !yield(p) {
		return false
	}
	for _, sub := range p.Subpackages {
		if !sub.walk(yield) {
			return false
		}
	}
	return true
}

// Seal indexes p and the packages below it, which must not change afterwards.
// Lookups give the same answers before, but compute them on every call.
func (p *Package) Seal() {
	for pkg := range p.All() {
		byName := make(map[string]Classifier, len(pkg.Classifiers))
		for _, classifier := range slices.Backward(pkg.Classifiers) {
			byName[classifier.String()] = classifier
			if c, ok := classifier.(*Class); ok {
				c.sealed = new(sealedClass)
			}
		}
		pkg.byName = byName
	}
}

func (p *Package) String() string { return p.Name }

// A Classifier is a *Class or a *DataType.
type Classifier interface {
	// String returns the plain name.
	String() string
	// Info returns the fields that both kinds have.
	Info() Info

	setPackage(*Package)
}

// Info is what classes and data types have in common.
type Info struct {
	Name     string
	Package  *Package
	Doc      string
	Location source.Location
}

// QualifiedName returns the name of c after those of its packages, as in "uml.classes.Class".
func QualifiedName(c Classifier) string {
	name := c.String()
	for p := c.Info().Package; p != nil; p = p.Parent {
		name = p.Name + "." + name
	}
	return name
}

// A DataType is the type of an attribute. An enum is a DataType with Literals.
type DataType struct {
	Name    string
	Package *Package

	// InstanceClass is the Java type of the values, such as "int", "byte[]" or
	// "java.lang.String". It is empty for an enum and for a type that was not found.
	InstanceClass string

	Literals       []*Literal // not nil exactly for an enum
	Unserializable bool       // Ecore's serializable="false"

	Base *DataType // the type of XML Schema, or derived from one, that it restricts; or nil

	Annotations Annotations
	Doc         string
	Location    source.Location
}

// IsEnum reports whether t is an enum, possibly one without literals.
func (t *DataType) IsEnum() bool { return t.Literals != nil }

// Add appends literals to t and makes t their type.
func (t *DataType) Add(literals ...*Literal) {
	for _, l := range literals {
		l.Type = t
	}
	t.Literals = append(t.Literals, literals...)
}

// Literal returns the enum literal with that name, or nil.
func (t *DataType) Literal(name string) *Literal {
	if i := slices.IndexFunc(t.Literals, func(l *Literal) bool { return l.Name == name }); i >= 0 {
		return t.Literals[i]
	}
	return nil
}

// LiteralByText returns the enum literal that files spell as text, or nil.
func (t *DataType) LiteralByText(text string) *Literal {
	if i := slices.IndexFunc(t.Literals, func(l *Literal) bool { return l.Literal == text }); i >= 0 {
		return t.Literals[i]
	}
	return nil
}

// Clone returns a copy of t, with literals of its own, that is in no package yet.
func (t *DataType) Clone() *DataType {
	clone := *t
	clone.Package = nil
	if t.IsEnum() {
		clone.Literals = make([]*Literal, 0, len(t.Literals))
		for _, l := range t.Literals {
			clone.Add(new(*l))
		}
	}
	return &clone
}

func (t *DataType) String() string { return t.Name }

// Info implements Classifier.
func (t *DataType) Info() Info { return Info{t.Name, t.Package, t.Doc, t.Location} }

func (t *DataType) setPackage(p *Package) { t.Package = p }

// A Literal is one value of an enum.
type Literal struct {
	Name    string
	Literal string // its spelling in files; the reader sets it to Name where none is given
	Value   int
	Type    *DataType

	Doc      string
	Location source.Location
}

func (l *Literal) String() string { return l.Literal }
