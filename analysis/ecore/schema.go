package ecore

import "strings"

const xmlNamespaceURI = "http://www.w3.org/XML/1998/namespace"

// addAnyType adds the class of elements that a wildcard admits and no metamodel describes.
func addAnyType(p *Package) {
	c := &Class{Name: "AnyType", Annotations: Annotations{ExtendedMetaData: {"name": "anyType", "kind": "mixed"}}}
	for _, m := range [][2]string{{"mixed", "elementWildcard"}, {"any", "elementWildcard"}, {"anyAttribute", "attributeWildcard"}} {
		f := NewFeature(m[0], Ecore.DataType("EFeatureMapEntry"))
		f.Upper, f.Unique = Unbounded, false
		f.Annotations = Annotations{ExtendedMetaData: {"name": ":" + m[0], "kind": m[1], "processing": "skip"}}
		c.Add(f)
	}
	p.Add(c)
}

// xmlNamespaceType returns the type of XML Schema that stands for one of xml:lang or xml:space, or nil.
func xmlNamespaceType(fragment string) any {
	switch fragment {
	case "//LangType":
		return XMLType.DataType("Language")
	case "//SpaceType", "//SpaceTypeObject":
		return XMLType.DataType("NCName")
	}
	return nil
}

// connectBase finds the type that a simple type of XML Schema restricts.
func (l *linker) connectBase(t *DataType, d declaration) {
	uri, name, qualified := strings.Cut(t.Annotations[ExtendedMetaData]["baseType"], "#")
	if !qualified {
		uri, name = "", uri
	}
	var base *DataType
	switch {
	case name == "":
	case uri == XMLTypeURI:
		base = dataTypeWhere(XMLType, func(t *DataType) bool { return strings.EqualFold(t.Name, strings.Replace(name, ":", "", 1)) })
	default:
		base = dataTypeWhere(l.packageNamed(d.file, uri, t.Package), func(t *DataType) bool {
			written, mapped := t.Annotations[ExtendedMetaData]["name"]
			return mapped && written == name || !mapped && t.Name == name
		})
	}
	for above := base; above != nil; above = above.Base {
		if above == t {
			return
		}
	}
	t.Base = base
}

// packageNamed returns the package with an nsURI, own for none, or nil.
func (l *linker) packageNamed(from *Document, nsURI string, own *Package) *Package {
	if nsURI == "" {
		return own
	}
	if doc := l.document(from, nsURI); doc != nil {
		if e := findPackage(doc.roots, nsURI); e != nil {
			p, _ := l.object(declaration{e, doc}).(*Package)
			return p
		}
	}
	return nil
}

func dataTypeWhere(p *Package, fits func(*DataType) bool) *DataType {
	if p == nil {
		return nil
	}
	for _, c := range p.Classifiers {
		if t, ok := c.(*DataType); ok && fits(t) {
			return t
		}
	}
	return nil
}
