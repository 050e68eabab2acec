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
func (c *checker) linkImplicit(q *query) {
	candidates := c.nearestViewClasses(q.original)
	if len(candidates) == 0 {
		return
	}
	if len(candidates) > 1 {
		c.reportAmbiguousParent(q, candidates)
		return
	}
	parent := candidates[0]
	c.collectDeclarations(parent)
	for _, inherited := range parent.declarations {
		f := q.byName[inherited.own.Name]
		if !inherited.typed || f != nil && !f.typed {
			c.lostParent = true
			return
		}
		if difference := differ(f, inherited); difference != "" {
			if c.withinQuota(q.NameSpan, codeImplicitParent) {
				c.Warnf(q.NameSpan, codeImplicitParent, "the implicit class %s does not extend %s, since %s; write a query for %s that extends it",
					q, parent, difference, q).See(inherited.NameSpan, "%s", inherited)
			}
			return
		}
	}
	c.extend(q, parent, q.NameSpan)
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

// nearestViewClasses returns the view classes of the nearest supertypes of class that have any.
// A supertype that another one with a view class extends is never the nearest.
func (c *checker) nearestViewClasses(class *ecore.Class) []*query {
	var represented []*ecore.Class
	for _, super := range class.AllSupers() {
		if len(c.viewClassesOf(super)) > 0 {
			represented = append(represented, super)
		}
	}
	hidden := func(super *ecore.Class) bool {
		return slices.ContainsFunc(represented, func(other *ecore.Class) bool { return other != super && other.IsSubclassOf(super) })
	}
	var found []*query
	var seen []*ecore.Class
	for level := class.Supers; len(level) > 0 && len(found) == 0 && len(represented) > 0; {
		var next []*ecore.Class
		for _, super := range level {
			if slices.Contains(seen, super) {
				continue
			}
			seen, next = append(seen, super), append(next, super.Supers...)
			if slices.Contains(represented, super) && !hidden(super) {
				found = append(found, c.viewClassesOf(super)...)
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
