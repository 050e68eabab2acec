package discovery

import (
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/viewdef"
	"neojoin/internal/source"
)

// A selector is a class whose objects become rows.
type selector struct {
	class      *ecore.Class
	subclasses bool
	root       *ecore.Package // of the class; for EObject, one of those that the query imports
	required   bool           // a from or join clause names it, not just a reference
	span       source.Span
}

func (s selector) selects(c *ecore.Class) bool {
	return c == s.class || s.subclasses && c.IsSubclassOf(s.class)
}

// selectorsOf returns those of a definition, the required ones first.
func selectorsOf(definition *viewdef.Definition) []selector {
	var all []selector
	add := func(s selector) {
		if !slices.ContainsFunc(all, func(other selector) bool {
			return other.class == s.class && other.root == s.root && (other.subclasses || !s.subclasses)
		}) {
			all = append(all, s)
		}
	}
	for _, required := range []bool{true, false} {
		for _, q := range definition.Queries {
			for _, s := range q.Sources {
				switch {
				case required != (q.Kind == viewdef.Main) || s.Class == nil || s.Class.Package == nil:
				case required && s.Class.FitsAll() && s.Subclasses:
					for _, p := range append(slices.Clip(definition.Imports), ecore.Ecore) {
						add(selector{s.Class, true, p.Root(), true, s.ClassSpan})
					}
				case required:
					add(selector{s.Class, s.Subclasses, s.Class.Package.Root(), true, s.ClassSpan})
				case !s.Class.Package.IsBuiltin():
					add(selector{s.Class, s.Subclasses, s.Class.Package.Root(), false, q.NameSpan})
				}
			}
		}
	}
	return all
}

// containment tells from the metamodels what a file may hold.
type containment struct {
	packages map[*ecore.Package]map[*ecore.Package]bool
	classes  map[*ecore.Class]*contents
}

// contents has the declared classes of all that may lie below an object, its own included.
type contents struct {
	classes []*ecore.Class
	open    bool // a containment takes any object
}

// reaches reports whether the classes of one metamodel extend or contain those of another, however indirectly.
func (c *containment) reaches(root, other *ecore.Package) bool {
	if c.packages[root] == nil {
		reached := map[*ecore.Package]bool{root: true}
		seen := map[*ecore.Class]bool{}
		var visit func(*ecore.Class)
		visit = func(class *ecore.Class) {
			if seen[class] || class.FitsAll() {
				return
			}
			seen[class], reached[class.Package.Root()] = true, true
			for _, super := range class.Supers {
				visit(super)
			}
			for _, f := range class.Features {
				if f.Containment && f.IsReference() {
					visit(f.Class())
				}
			}
		}
		for p := range root.All() {
			for _, class := range p.Classes() {
				visit(class)
			}
		}
		c.packages[root] = reached
	}
	return c.packages[root][other]
}

// canHold reports whether an object of a class, or one below it, may be of the wanted class or a subclass.
func (c *containment) canHold(registry *ecore.Registry, root, wanted *ecore.Class) bool {
	if c.classes[root] == nil {
		c.classes[root] = contentsOf(registry, root)
	}
	all := c.classes[root]
	return all.open || slices.ContainsFunc(all.classes, func(class *ecore.Class) bool { return class.IsSubclassOf(wanted) })
}

func contentsOf(registry *ecore.Registry, root *ecore.Class) *contents {
	all := &contents{classes: []*ecore.Class{root}}
	seen, declared := map[*ecore.Class]bool{root: true}, map[*ecore.Class]bool{}
	for i := 0; i < len(all.classes) && !all.open; i++ {
		for _, f := range all.classes[i].AllFeatures() {
			if !f.Containment || !f.IsReference() || declared[f.Class()] {
				continue
			}
			declared[f.Class()], all.open = true, all.open || f.Class().FitsAll()
			for _, class := range append(registry.Subclasses(f.Class()), f.Class()) {
				if !seen[class] {
					seen[class], all.classes = true, append(all.classes, class)
				}
			}
		}
	}
	return all
}
