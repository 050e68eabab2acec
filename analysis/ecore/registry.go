package ecore

import (
	"slices"
	"sync"
)

// A Registry is a set of metamodels that know each other. It always holds
// [Ecore] and [XMLType], never changes, and is safe for concurrent use.
type Registry struct {
	packages []*Package
	byURI    map[string]*Package
	classes  []*Class
	linked   linkage // what a later Link builds on

	subclassesOnce sync.Once
	subclasses     map[*Class][]*Class
	common         sync.Map // [2]*Class to []*Class
}

// NewRegistry returns a registry of the packages and all below them.
// Of several packages with one nsURI, the first is found.
func NewRegistry(roots ...*Package) *Registry {
	r := &Registry{byURI: map[string]*Package{}}
	for _, root := range append([]*Package{Ecore, XMLType}, roots...) {
		for p := range root.All() {
			r.classes = append(r.classes, p.Classes()...)
			if p.NsURI != "" && r.byURI[p.NsURI] == nil {
				r.byURI[p.NsURI] = p
				r.packages = append(r.packages, p)
			}
		}
	}
	return r
}

// Package returns the package or subpackage with that nsURI, or nil.
func (r *Registry) Package(nsURI string) *Package { return r.byURI[nsURI] }

// Packages returns every package and subpackage that has an nsURI, the built-in ones first.
// The caller must not change the result.
func (r *Registry) Packages() []*Package { return r.packages }

// Subclasses returns the direct and indirect subclasses of c, without c itself.
// The caller must not change the result.
func (r *Registry) Subclasses(c *Class) []*Class {
	if c.FitsAll() {
		return slices.DeleteFunc(slices.Clone(r.classes), func(sub *Class) bool { return sub == c })
	}
	r.subclassesOnce.Do(func() {
		r.subclasses = map[*Class][]*Class{}
		for _, sub := range r.classes {
			for _, super := range sub.AllSupers() {
				r.subclasses[super] = append(r.subclasses[super], sub)
			}
		}
	})
	return slices.Clip(r.subclasses[c])
}

// CommonSubclasses returns those [Registry.Subclasses] of a whose instances are also those of b.
// The caller must not change the result.
func (r *Registry) CommonSubclasses(a, b *Class) []*Class {
	if known, ok := r.common.Load([2]*Class{a, b}); ok {
		return known.([]*Class)
	}
	var found []*Class
	for _, sub := range r.Subclasses(a) {
		if sub.IsSubclassOf(b) {
			found = append(found, sub)
		}
	}
	if found != nil && r.holds(a) && r.holds(b) {
		r.common.Store([2]*Class{a, b}, found)
	}
	return found
}

// holds keeps classes from elsewhere, such as each new view type's, from piling up in the caches.
func (r *Registry) holds(c *Class) bool {
	return c.Package != nil && r.byURI[c.Package.NsURI] == c.Package
}
