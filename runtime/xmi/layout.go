package xmi

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/base/xmlio"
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
	ids      []string               // by ID, the ID attributes that can serve in a reference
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
	alwaysSet  bool   // a view sets it, if only to its default or null, and EMF tells that from not being set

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
	if f.alwaysSet || f.Unsettable && f.Required() && !v.IsNull() {
		return false // to EMF, its default is no value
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
	tooDeep := make(chan error, 1)
	go func() { tooDeep <- checkDepth(m) }()
	surveys := l.surveyAll(classes)
	if err := <-tooDeep; err != nil {
		return nil, err
	}
	for _, s := range surveys {
		if err := l.provide(s); err != nil {
			return nil, err
		}
	}
	if slices.ContainsFunc(surveys, func(s *survey) bool { return s.byID }) {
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

func (l *layout) newField(feature *ecore.Feature) *field {
	f := &field{Feature: feature, assignment: " " + feature.Name + `="`, reserved: feature.Name == "href" || feature.Name == "xmlns"}
	f.alwaysSet = l.Base() != nil && f.Unsettable && !f.Many()
	if f.IsReference() {
		f.links = l.Links(feature)
	} else {
		f.get, f.codec, f.fallback = l.Getter(feature), value.CodecOf(f.DataType()), value.Default(feature)
	}
	return f
}

// surveyAll looks at every feature that is written.
func (l *layout) surveyAll(classes []*ecore.Class) []*survey {
	var surveys []*survey
	for _, c := range classes {
		l.add(c)
		for _, f := range c.AllFeatures() {
			if !f.Transient && !f.IsContainer() {
				surveys = append(surveys, &survey{field: l.newField(f), class: c, files: map[*model.File]bool{}})
			}
		}
	}
	eachInParallel(surveys, func(s *survey) { s.run(l) })
	return surveys
}

// provide gives the file what a survey has found it to need.
func (l *layout) provide(s *survey) error {
	switch {
	case s.err != nil || !s.used:
		return s.err
	case !xmlio.IsName(s.Name):
		return fmt.Errorf("cannot write the feature %s: XML does not allow its name; rename it", s.Feature)
	case s.needsVersion11:
		l.xmlVersion = "1.1"
	}
	l.classes[s.class].fields = append(l.classes[s.class].fields, s.field)
	l.needsXSI = l.needsXSI || s.hasNull || len(s.typed) > 0
	for f := range s.files {
		l.addFile(f)
	}
	for _, c := range s.typed {
		if err := l.nameClass(c); err != nil {
			return err
		}
	}
	return nil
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
