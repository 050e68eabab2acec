package xmi

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"strconv"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/base/xmlio"
	"neojoin/runtime/internal/xmlmap"
	"neojoin/runtime/model"
)

// A scope writes one new tag. A namespace that the file has not declared for it is declared in that tag.
type scope struct {
	*fileEdit
	spaces   map[string]string // by prefix, of the old elements around it
	declared map[string]string
}

func (e *fileEdit) newScope(inside model.ID) *scope {
	if e.scopes[inside] == nil {
		starts := []int{}
		for id := inside; id != value.NoID && e.Model.File(id) == e.file; id = e.Model.Container(id) {
			starts = append(starts, e.Model.Offset(id))
		}
		e.scopes[inside] = map[string]string{}
		for _, start := range slices.Backward(append(starts, e.outermost())) {
			for a := range xmlio.RawAttrs(e.text, start) {
				if rest, declares := bytes.CutPrefix(a.Name, []byte("xmlns")); declares && (len(rest) == 0 || rest[0] == ':') {
					e.scopes[inside][strings.TrimPrefix(string(rest), ":")] = unescaped(e.text[a.Value.Start:a.Value.End])
				}
			}
		}
	}
	return &scope{e, e.scopes[inside], map[string]string{}}
}

func (s *scope) nested() *scope { return &scope{s.fileEdit, s.spaces, map[string]string{}} }

// qualified returns a name with the prefix of a namespace. An attribute cannot use the default namespace.
func (s *scope) qualified(fits func(space string) bool, space, hint, local string, isAttribute bool) string {
	for _, bound := range []map[string]string{s.spaces, s.declared} {
		for _, prefix := range slices.Sorted(maps.Keys(bound)) {
			if fits(bound[prefix]) && (prefix != "" || !isAttribute) {
				return strings.TrimPrefix(prefix+":"+local, ":")
			}
		}
	}
	prefix := hint
	for n := 1; !xmlio.IsName(prefix) || s.spaces[prefix] != "" || s.declared[prefix] != ""; n++ {
		prefix = "ns" + strconv.Itoa(n)
	}
	s.declared[prefix] = space
	return prefix + ":" + local
}

func (s *scope) spelled(name xmlio.Name, isAttribute bool) string {
	if name.Space == "" {
		return name.Local
	}
	return s.qualified(func(space string) bool { return space == name.Space }, name.Space, "", name.Local, isAttribute)
}

func (s *scope) inXSI(local string) string {
	return s.qualified(func(space string) bool { return space == xmlio.XSI }, xmlio.XSI, "xsi", local, true)
}

func (s *scope) inXMI(local string) string {
	return s.qualified(xmlio.IsXMI, xmlio.XMI, "xmi", local, true)
}

func (s *scope) className(class *ecore.Class, suffix string) string {
	local, space := class.Name, class.Package.NsURI
	if !s.plainXMI && len(class.Annotations[ecore.ExtendedMetaData]) > 0 {
		local, space = cmp.Or(class.Annotations[ecore.ExtendedMetaData]["name"], local), xmlmap.Namespace(space)
	}
	fits := func(known string) bool { return s.packages[known] == class.Package || known == space }
	return s.qualified(fits, space, class.Package.NsPrefix, local+suffix, false)
}

func (s *scope) declarations() (text string) {
	for _, prefix := range slices.Sorted(maps.Keys(s.declared)) {
		text += " xmlns:" + prefix + `="` + escaped(s.declared[prefix], '"') + `"`
	}
	return text
}

func (s *scope) typeAttribute(class *ecore.Class) string {
	name := s.inXSI
	if s.typing().byXMI {
		name = s.inXMI
	}
	return " " + name("type") + `="` + s.className(class, "") + `"`
}

// escaped returns text for the place between two quotes, or with 0 for that between two tags.
func escaped(text string, quote byte) string {
	result := string(xmlio.AppendEscaped(nil, text))
	if quote == '\'' {
		return strings.ReplaceAll(strings.ReplaceAll(result, "'", "&apos;"), "&quot;", `"`)
	}
	return result
}

func unescaped(raw []byte) string {
	if !bytes.Contains(raw, []byte("&")) {
		return string(raw)
	}
	reader := xmlio.NewReader("", slices.Concat([]byte("<a>"), raw, []byte("</a>")))
	reader.Next()
	text, _ := reader.Content()
	return text
}

func (s *scope) joined(in spelling, entries []value.Value, quote byte) string {
	texts := make([]string, len(entries))
	for i, v := range entries {
		if in.feature.IsReference() {
			texts[i] = s.linkTo(v.Object(), in, false)
		} else {
			texts[i] = in.literal(v)
		}
	}
	text := strings.Join(texts, " ")
	if needsVersion11, err := xmlio.Check(text); err != nil {
		s.refuseText("%s cannot be written: %v", in.feature, err)
	} else if declaration := s.text[:xmlio.MarkupEnd(s.text, 0)]; needsVersion11 && !bytes.Contains(declaration, []byte("1.1")) {
		s.refuseText("%s cannot be written: XML 1.0 cannot hold control characters", in.feature)
	}
	return escaped(text, quote)
}

func (s *scope) refuseText(format string, args ...any) { s.refuse(s.file.Roots[0], format, args...) }

// attribute returns one for an old tag, with the declaration that it needs.
func (s *scope) attribute(in spelling, entries []value.Value, quote byte) string {
	text := s.bareAttribute(in, entries, quote)
	return s.declarations() + text
}

func (s *scope) bareAttribute(in spelling, entries []value.Value, quote byte) string {
	return " " + s.spelled(in.name(), true) + "=" + string(quote) + s.joined(in, entries, quote) + string(quote)
}

// elementName returns that of the element for one value, which is an object of a class or, with nil, of an attribute.
func (s *scope) elementName(in spelling, class *ecore.Class) string {
	switch {
	case class != nil && in.isNamedByClass():
		return s.className(class, in.mapped.Suffix)
	case in.isWrapped():
		return s.spelled(xmlio.Name{Space: in.name().Space, Local: in.mapped.Inner}, false)
	}
	return s.spelled(in.name(), false)
}

func (s *scope) valueElement(in spelling, v value.Value) string {
	var class *ecore.Class
	if v.Kind() == value.KindObject {
		class = s.draft.Class(v.Object())
	}
	name, rest := s.elementName(in, class), ""
	switch {
	case v.IsNull():
		rest = " " + s.inXSI("nil") + `="true"/>`
	case class != nil && in.kind() == xmlmap.Unspecified:
		if (&field{Feature: in.feature}).needsType(class, false) || s.typing().byXMI && (s.typing().always || class != in.feature.Type) {
			rest = s.typeAttribute(class)
		}
		rest += ` href="` + escaped(s.linkTo(v.Object(), in, true), '"') + `"/>`
	default:
		rest = ">" + s.joined(in, []value.Value{v}, 0) + "</" + name + ">"
	}
	return "<" + name + s.declarations() + rest
}

func (s *scope) wrapper(in spelling, elements []func(string) string, indent string) string {
	name := s.spelled(in.name(), false)
	return "<" + name + s.declarations() + ">" + s.lines(elements, indent) + indent + "</" + name + ">"
}

// lines returns the children of an element with some indentation.
func (s *scope) lines(elements []func(string) string, indent string) string {
	var text strings.Builder
	for _, element := range elements {
		text.WriteString(s.deeper(indent) + element(s.deeper(indent)))
	}
	return text.String()
}

// objectName returns the name of the element for an object in a containment, and the attribute for its type if it needs one.
func (s *scope) objectName(in spelling, id model.ID) (name, typed string) {
	class := s.draft.Class(id)
	if in.mapped != nil && class != in.feature.Type {
		packageOf := func(space string) *ecore.Package { return cmp.Or(s.packages[space], s.config.Package(space)) }
		if global := in.mapping.Substitute(in.feature, class, packageOf); global != nil {
			return s.spelled(global.Name, false), ""
		}
	}
	if name = s.elementName(in, class); !in.isNamedByClass() && (class != in.class.TypeOf(in.feature) || s.typing().always) {
		typed = s.typeAttribute(class)
	}
	return name, typed
}

func (s *scope) objectElement(in spelling, id model.ID, children map[*ecore.Feature][]func(string) string, indent string) string {
	name, attributes := s.objectName(in, id)
	if xmiID := s.xmiIDs[id]; xmiID != "" {
		attributes += " " + s.inXMI("id") + `="` + escaped(xmiID, '"') + `"`
	}
	var elements []func(string) string
	var content string
	for _, f := range s.draft.Class(id).AllFeatures() {
		own, inner := s.spellingOf(s.draft.Class(id), f), children[f]
		switch entries := own.savedEntries(s.draft.Get(id, f)); {
		case !f.IsSaved() || len(entries) == 0 || f.Containment:
		case own.isContent:
			content = s.joined(own, entries, 0)
		case own.prefersAttribute() && !slices.ContainsFunc(entries, func(v value.Value) bool { return !own.fitsAttribute(s.fileEdit, v) }):
			attributes += s.bareAttribute(own, entries, '"')
		default:
			inner = mapped(entries, func(v value.Value) func(string) string {
				return func(string) string { return s.nested().valueElement(own, v) }
			})
		}
		if values := inner; len(inner) > 0 && own.isWrapped() {
			inner = []func(string) string{func(indent string) string { return s.nested().wrapper(own, values, indent) }}
		}
		elements = append(elements, inner...)
	}
	if len(elements) > 0 {
		content += s.lines(elements, indent) + indent
	}
	start := "<" + name + s.declarations() + attributes
	if content == "" {
		return start + "/>"
	}
	return start + ">" + content + "</" + name + ">"
}
