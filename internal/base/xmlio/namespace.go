package xmlio

import (
	"slices"
	"strings"
)

const xmlNamespace = "http://www.w3.org/XML/1998/namespace"

// namespaces holds the prefixes in force.
type namespaces struct {
	defaultSpace string
	spaces       map[string]string
	bindings     []binding // a log, to undo at the end of an element
}

type binding struct{ prefix, shadowed string }

func (n *namespaces) set(prefix, space string) {
	if n.spaces == nil {
		n.spaces = map[string]string{}
	}
	n.spaces[prefix] = space
	if prefix == "" {
		n.defaultSpace = space
	}
}

func (n *namespaces) unbind(keep int) {
	for _, b := range slices.Backward(n.bindings[keep:]) {
		n.set(b.prefix, b.shadowed)
	}
	n.bindings = n.bindings[:keep]
}

// Resolve expands a name such as the value of xsi:type, by the prefixes in force.
// A name without a prefix is in the default namespace. It fails if the prefix is not declared.
func (r *Reader) Resolve(qualified string) (Name, bool) {
	prefix, local, found := strings.Cut(qualified, ":")
	switch {
	case !found:
		return Name{r.defaultSpace, qualified}, true
	case prefix == "xml":
		return Name{xmlNamespace, local}, true
	}
	space := r.spaces[prefix]
	return Name{space, local}, space != ""
}

// Declared returns the namespaces that are in force, in the order of their declarations.
func (r *Reader) Declared() []string {
	var spaces []string
	for _, b := range r.bindings {
		spaces = append(spaces, r.spaces[b.prefix])
	}
	return spaces
}

// applyNamespaces takes the declarations out of the current tag and expands its other names.
func (r *Reader) applyNamespaces() {
	if slices.ContainsFunc(r.Attrs, isDeclaration) {
		r.checkRepeats()
		for _, a := range r.Attrs {
			if isDeclaration(a) {
				r.declare(a)
			}
		}
		r.Attrs = slices.DeleteFunc(r.Attrs, isDeclaration)
	}
	r.Name = r.expand(r.Name.Local, r.Span.Start+1)
	for i := range r.Attrs {
		if a := &r.Attrs[i]; strings.Contains(a.Local, ":") {
			a.Name = r.expand(a.Local, a.Span.Start)
		}
	}
}

func isDeclaration(a Attr) bool { return a.Local == "xmlns" || strings.HasPrefix(a.Local, "xmlns:") }

func (r *Reader) declare(a Attr) {
	r.checkQualified(a.Local, a.Span.Start)
	_, prefix, _ := strings.Cut(a.Local, ":")
	r.bindings = append(r.bindings, binding{prefix, r.spaces[prefix]})
	r.set(prefix, a.Value)
}

func (r *Reader) expand(qualified string, offset int) Name {
	r.checkQualified(qualified, offset)
	name, ok := r.Resolve(qualified)
	if !ok {
		prefix, _, _ := strings.Cut(qualified, ":")
		// EMF knows its own two prefixes without a declaration.
		if name.Space, ok = implicitSpaces[prefix]; !ok {
			r.fail(offset, `the prefix %q is not declared; add xmlns:%[1]s="..." with its namespace`, brief(prefix))
		}
	}
	return name
}

var implicitSpaces = map[string]string{"xmi": XMI, "xsi": XSI}

func (r *Reader) checkQualified(name string, offset int) {
	prefix, local, found := strings.Cut(name, ":")
	if found && (prefix == "" || local == "" || strings.Contains(local, ":")) {
		r.fail(offset, "%q is not a name of the form prefix:name", brief(name))
	}
}
