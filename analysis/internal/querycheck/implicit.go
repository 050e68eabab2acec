package querycheck

import (
	"fmt"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/internal/report"
	"neojoin/analysis/viewdef"
)

// implicitClass returns the copy of a source class, and makes it if cause is the first reference that needs it.
func (c *checker) implicitClass(class *ecore.Class, cause *feature) *query {
	if q := c.implicit[class]; q != nil {
		return q
	}
	kind := viewdef.Implicit
	if class.Abstract {
		kind = viewdef.Abstract
	}
	q := c.newQuery(kind, cause.Span, cause.NameSpan)
	q.Class.Name, q.original, c.implicit[class] = class.Name, class, q
	if !class.Abstract {
		q.Sources = []*viewdef.Source{newSource(class, false, cause.NameSpan)}
	}
	c.claimName(q)
	c.copyFeatures(q, class)
	return q
}

// linkImplicit makes an implicit class extend the view class of its nearest supertype, if it can.
// Where several supertypes are equally near, it inherits from all sides, unless it must be portable.
func (c *checker) linkImplicit(q *query) {
	represented := c.representedSupers(q.original)
	supers := nearest(q.original, represented)
	if len(supers) > 1 && !c.Portable {
		supers = represented
	}
	var candidates []*query
	for _, super := range supers {
		candidates = append(candidates, c.viewClassesOf(super)...)
	}
	if len(candidates) > len(supers) || len(candidates) > 1 && c.Portable {
		c.reportAmbiguousParent(q, candidates)
		return
	}
	declared := map[string]*feature{}
	for _, parent := range candidates {
		if c.collectDeclarations(parent); c.canExtend(q, parent, declared) {
			c.extend(q, parent, q.NameSpan)
			for _, f := range parent.declarations {
				declared[f.own.Name] = f
			}
		}
	}
}

// canExtend reports whether q fits below parent, given what its other parents have declared, and warns if not.
func (c *checker) canExtend(q, parent *query, declared map[string]*feature) bool {
	for _, inherited := range parent.declarations {
		name := inherited.own.Name
		f := q.byName[name]
		if !inherited.typed || f != nil && !f.typed {
			c.lostParent = true
			return false
		}
		why, advice := differ(f, inherited), fmt.Sprintf("write a query for %s that extends it", q)
		if other := declared[name]; why == "" && other != nil && other != inherited {
			why, advice = fmt.Sprintf("it inherits %q from %s already", name, other.owner), "declare that feature in a parent that they share"
		}
		if why != "" {
			if c.withinQuota(q.NameSpan, codeImplicitParent) {
				c.Warnf(q.NameSpan, codeImplicitParent, "the implicit class %s does not extend %s, since %s; %s", q, parent, why, advice).
					See(inherited.NameSpan, "%s", inherited)
			}
			return false
		}
	}
	return true
}

func (c *checker) reportAmbiguousParent(q *query, candidates []*query) {
	c.lostParent = true
	if !c.withinQuota(q.NameSpan, codeAmbiguousParent) {
		return
	}
	entry := c.Errorf(q.NameSpan, codeAmbiguousParent, "the implicit class %s could extend %s; write a query for %s that names its parents",
		q, report.List(candidates, "or"), q)
	for _, candidate := range firstFew(candidates) {
		entry.See(candidate.NameSpan, "%s", candidate)
	}
}

// representedSupers returns the supertypes of class that have a view class, without those that another of them extends.
func (c *checker) representedSupers(class *ecore.Class) []*ecore.Class {
	all := slices.DeleteFunc(slices.Clone(class.AllSupers()), func(super *ecore.Class) bool { return len(c.viewClassesOf(super)) == 0 })
	return slices.DeleteFunc(slices.Clone(all), func(super *ecore.Class) bool {
		return slices.ContainsFunc(all, func(other *ecore.Class) bool { return other != super && other.IsSubclassOf(super) })
	})
}

// nearest returns those of supers that are the fewest steps above class.
func nearest(class *ecore.Class, supers []*ecore.Class) []*ecore.Class {
	var found, seen []*ecore.Class
	for level := class.Supers; len(level) > 0 && len(found) == 0 && len(supers) > 0; {
		var next []*ecore.Class
		for _, super := range level {
			if slices.Contains(seen, super) {
				continue
			}
			seen, next = append(seen, super), append(next, super.Supers...)
			if slices.Contains(supers, super) {
				found = append(found, super)
			}
		}
		level = next
	}
	return found
}

// viewClassesOf returns the classes that stand for a source class, object for object.
func (c *checker) viewClassesOf(class *ecore.Class) []*query {
	if q := c.implicit[class]; q != nil {
		return []*query{q}
	}
	var found []*query
	for _, q := range c.on[class] {
		if !q.combinesRows() && !q.garbled {
			found = append(found, q)
		}
	}
	if q := c.standIn(class); q != nil && len(found) == 0 {
		return []*query{q}
	}
	return found
}

// differ says why f, which may be nil, cannot stand for an inherited feature. It returns "" if it can.
func differ(f, inherited *feature) string {
	want := inherited.own
	switch {
	case f == nil:
		return fmt.Sprintf("it has no feature %q", want.Name)
	case f.own.Type != want.Type:
		gotType, wantType := tellApart(f.own.Type, want.Type)
		return fmt.Sprintf("its %q is of type %s, not %s", want.Name, gotType, wantType)
	case f.own.Lower != want.Lower || f.own.Upper != want.Upper:
		return fmt.Sprintf("its %q has the bounds %s, not %s", want.Name, f.own.Bounds(), want.Bounds())
	}
	for _, flag := range flags {
		if *flag.field(f.own) != *flag.field(want) {
			return fmt.Sprintf("its %q differs in the flag %q", want.Name, flag.name)
		}
	}
	return ""
}
