package xmi

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/xmlio"
	"neojoin/runtime/model"
)

// A layout is all that must be known of a model before its first line is written:
// the version of XML, the namespaces, and how to write each feature and name each object.
type layout struct {
	*model.Model
	path         string
	xmlVersion   string
	declarations string // the attributes that start the outermost element

	classes  map[*ecore.Class]*classLayout
	prefixes map[*ecore.Package]string
	needsXSI bool
	uris     map[*model.File]string // of the other files that are referred to
	omitted  []bool                 // by ID, what lies under a transient containment; nil if nothing

	referredByID bool     // some target of a reference has an ID attribute
	ids          []string // by ID, the escaped ID attributes that can serve in a reference
}

type classLayout struct {
	name, xsiType string
	fields        []*field
}

// A field is a feature that is written.
type field struct {
	*ecore.Feature
	assignment string // ` name="`
	reserved   bool   // as an XML attribute, its name would mean something else

	get      func(model.ID) value.Value // of an attribute
	codec    value.Codec
	fallback value.Value

	links  func(model.ID) ([]model.ID, int) // of a reference
	leaves bool                             // some target is in another file
}

func (f *field) isUnset(v value.Value) bool {
	if f.Many() {
		return v.Len() == 0
	}
	return v.Kind() == f.fallback.Kind() && value.Equal(v, f.fallback)
}

// needsType reports whether the element of a target must name its class.
// For an href, EMF only needs some class to make a proxy of.
func (f *field) needsType(class *ecore.Class, nested bool) bool {
	return class != f.Type && (nested || f.Class().Abstract)
}

func newLayout(m *model.Model, path string) (*layout, error) {
	l := &layout{
		Model: m, path: path, xmlVersion: "1.0",
		classes: map[*ecore.Class]*classLayout{}, prefixes: map[*ecore.Package]string{}, uris: map[*model.File]string{},
	}
	classes := m.Classes()
	l.findOmitted(classes)
	for _, root := range m.Roots() {
		if err := l.nameClass(m.Class(root)); err != nil {
			return nil, err
		}
	}
	for _, c := range classes {
		if err := l.survey(c); err != nil {
			return nil, err
		}
	}
	if l.referredByID {
		l.findIDs()
	}
	l.declare()
	return l, nil
}

func (l *layout) classOf(id model.ID) *classLayout { return l.classes[l.Class(id)] }

func (l *layout) add(c *ecore.Class) *classLayout {
	if l.classes[c] == nil {
		l.classes[c] = &classLayout{}
	}
	return l.classes[c]
}

func (l *layout) findOmitted(classes []*ecore.Class) {
	var pending []model.ID
	for _, c := range classes {
		for _, f := range c.AllFeatures() {
			if f.Containment && f.Transient {
				for _, id := range l.Instances(c, false) {
					pending = append(pending, l.Targets(id, f)...)
				}
			}
		}
	}
	if len(pending) > 0 {
		l.omitted = make([]bool, l.Len())
	}
	for len(pending) > 0 {
		id := pending[len(pending)-1]
		if pending = pending[:len(pending)-1]; l.omitted[id] || !l.Owns(id) {
			continue
		}
		l.omitted[id] = true
		for _, f := range l.Class(id).AllFeatures() {
			if f.Containment {
				pending = append(pending, l.Targets(id, f)...)
			}
		}
	}
}

func (l *layout) isOmitted(id model.ID) bool { return l.omitted != nil && l.omitted[id] }

// survey looks at all that the objects of a class will write.
func (l *layout) survey(c *ecore.Class) error {
	class, objects := l.add(c), l.Instances(c, false)
	if l.omitted != nil {
		objects = slices.DeleteFunc(slices.Clone(objects), l.isOmitted)
	}
	for _, feature := range c.AllFeatures() {
		if feature.Transient || feature.IsContainer() {
			continue
		}
		f := &field{Feature: feature, assignment: " " + feature.Name + `="`, reserved: feature.Name == "href" || feature.Name == "xmlns"}
		survey := l.surveyLinks
		if f.IsReference() {
			f.links = l.Links(feature)
		} else {
			f.get, f.codec, f.fallback, survey = l.Getter(feature), value.CodecOf(f.DataType()), value.Default(feature), l.surveyValues
		}
		used, err := survey(f, objects)
		if err != nil {
			return err
		}
		if used && !xmlio.IsName(f.Name) {
			return fmt.Errorf("cannot write the feature %s: XML does not allow its name; rename it", f)
		}
		if used {
			class.fields = append(class.fields, f)
		}
	}
	return nil
}

func (l *layout) surveyValues(f *field, objects []model.ID) (used bool, err error) {
	if !f.Many() && value.IsPrimitive(f.DataType()) {
		return slices.ContainsFunc(objects, func(id model.ID) bool { return !f.isUnset(f.get(id)) }), nil
	}
	for _, id := range objects {
		v := f.get(id)
		if f.isUnset(v) {
			continue
		}
		if used = true; f.Many() {
			for i := 0; i < v.Len() && err == nil; i++ {
				err = l.surveyValue(v.At(i))
			}
		} else {
			err = l.surveyValue(v)
		}
		if err != nil {
			return false, fmt.Errorf("cannot write %s of %s: %w", f.Name, l.Describe(id), err)
		}
	}
	return used, nil
}

func (l *layout) surveyValue(v value.Value) error {
	var text string
	switch v.Kind() {
	case value.KindNull:
		l.needsXSI = true
	case value.KindString, value.KindOpaque:
		text = v.Text()
	case value.KindEnum:
		text = v.Enum().Literal
	}
	needsVersion11, err := xmlio.Check(text)
	if needsVersion11 {
		l.xmlVersion = "1.1"
	}
	return err
}

func (l *layout) surveyLinks(f *field, objects []model.ID) (used bool, err error) {
	var last *ecore.Class
	for _, id := range objects {
		targets, _ := f.links(id)
		asElements := f.Containment || f.reserved
		for _, target := range targets {
			if !l.Owns(target) {
				f.leaves, asElements = true, true
				l.addFile(l.File(target))
			} else if !f.Containment && l.isOmitted(target) {
				return false, fmt.Errorf("cannot write %s of %s: it refers to %s, which lies under a transient containment and is not written",
					f.Name, l.Describe(id), l.Describe(target))
			}
		}
		for _, target := range targets {
			class := l.Class(target)
			if class != last {
				last, l.referredByID = class, l.referredByID || !f.Containment && class.IDFeature() != nil
			}
			if asElements && f.needsType(class, f.Containment && l.Owns(target)) {
				if l.needsXSI, err = true, l.nameClass(class); err != nil {
					return false, err
				}
			}
		}
		used = used || len(targets) > 0
	}
	return used, nil
}

// nameClass gives a class its qualified name, and its package a prefix.
func (l *layout) nameClass(c *ecore.Class) error {
	class := l.add(c)
	if class.name != "" {
		return nil
	}
	if !xmlio.IsName(c.Name) {
		return fmt.Errorf("cannot write the class %s: XML does not allow its name; rename it", c)
	}
	if _, err := xmlio.Check(c.Package.NsURI); err != nil || c.Package.NsURI == "" {
		return fmt.Errorf("cannot write the class %s: its package has no nsURI that XML can hold", c)
	}
	if class.name = c.Name; l.prefix(c.Package) != "" {
		class.name = l.prefix(c.Package) + ":" + c.Name
	}
	class.xsiType = ` xsi:type="` + class.name + `"`
	return nil
}

func (l *layout) prefix(pkg *ecore.Package) string {
	if prefix, ok := l.prefixes[pkg]; ok {
		return prefix
	}
	wanted := pkg.NsPrefix
	if wanted != "" && !xmlio.IsName(wanted) {
		wanted = "_"
	}
	taken := append(slices.Collect(maps.Values(l.prefixes)), "xmi", "xsi", "xml", "xmlns")
	prefix := wanted
	for n := 1; slices.Contains(taken, prefix); n++ {
		prefix = fmt.Sprintf("%s_%d", wanted, n)
	}
	l.prefixes[pkg] = prefix
	return prefix
}

func (l *layout) declare() {
	text := []byte(` xmi:version="2.0" xmlns:xmi="` + xmlio.XMI + `"`)
	if l.needsXSI {
		text = append(text, ` xmlns:xsi="`+xmlio.XSI+`"`...)
	}
	byPrefix := func(a, b *ecore.Package) int { return strings.Compare(l.prefixes[a], l.prefixes[b]) }
	for _, pkg := range slices.SortedFunc(maps.Keys(l.prefixes), byPrefix) {
		text = append(text, strings.TrimSuffix(" xmlns:"+l.prefixes[pkg], ":")+`="`...)
		text = append(xmlio.AppendEscaped(text, pkg.NsURI), '"')
	}
	l.declarations = string(text)
}
