package querycheck

import (
	"fmt"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/internal/report"
	"neojoin/analysis/types"
	"neojoin/analysis/viewdef"
	"neojoin/internal/source"
)

// maxOffers bounds the fixes and related places of one diagnostic.
const maxOffers = 8

func firstFew[T any](all []T) []T { return all[:min(len(all), maxOffers)] }

func (f *feature) referTo(q *query) {
	f.class, f.own.Type, f.typed = q, q.Class, true
	if f.Pattern == nil {
		f.MapsTo = q.Class
	}
}

// keepsObjects reports whether a reference to a source class can hold the source objects themselves.
func keepsObjects(class *ecore.Class) bool { return class.Package == ecore.Ecore || class.FitsAll() }

// inferClass finds the view class of a reference that has a subquery or no written type.
func (c *checker) inferClass(f *feature) {
	class := types.ClassOf(f.values.elem)
	switch {
	case f.nested != nil && f.nested.Class.Name != "" && f.values.known():
		f.referTo(f.nested)
	case !f.values.known():
		c.lost = true
	case class == nil || f.nested != nil || f.typeName() != nil:
	case len(c.on[class]) > 1:
		c.reportAmbiguousTarget(f, class, c.on[class])
	case len(c.on[class]) == 1:
		f.referTo(c.on[class][0])
		c.warnCombined(f, class)
	case class.Package == ecore.Ecore && !c.maySelect(class):
		f.own.Type, f.typed = class, true
	case keepsObjects(class): // only an EObject can be a view object as well as one of the models
		f.own.Type, f.typed = ecore.EObject, true
	case c.standIn(class) != nil:
		f.referTo(c.standIn(class))
	case c.mayBeMeant(class):
		c.lost = true
	default:
		f.referTo(c.implicitClass(class, f))
	}
}

// maySelect reports whether some query takes objects of a class.
func (c *checker) maySelect(class *ecore.Class) bool {
	var found selection
	for _, q := range c.queries {
		found.add(q, class)
	}
	return found.partial
}

// checkMap warns of a map that links to its entries, since EMF resolves no link there.
func (c *checker) checkMap(f *feature) {
	if f.Broken || !f.own.Many() || !f.own.IsReference() || f.own.Class().InstanceClass != "java.util.Map$Entry" || !c.withinQuota(f.NameSpan, codeMapByLink) {
		return
	}
	const entries = " create Entry { key  value }"
	entry := c.Warnf(f.NameSpan, codeMapByLink,
		"%s is a map whose entries stay in the models, so EMF will find it empty; to copy them, write %q in the body of a query", f.subject(), report.Escape(f.own.Name)+entries)
	if f.node != nil && f.node.Type == nil && c.byName["Entry"] == nil {
		entry.Fix("Copy the entries", report.Insert(f.node.End, entries))
	}
}

// standIn returns the abstract query that has the name of an abstract source class, or nil.
func (c *checker) standIn(class *ecore.Class) *query {
	if q := c.byName[class.Name]; class.Abstract && q != nil && q.Kind == viewdef.Abstract && q.original == nil {
		return q
	}
	return nil
}

// mayBeMeant reports whether a query has the name of class and a source that is not known.
// An implicit class would clash with it for no fault of its own.
func (c *checker) mayBeMeant(class *ecore.Class) bool {
	q := c.byName[class.Name]
	return q != nil && (q.garbled || slices.ContainsFunc(q.Sources, func(s *viewdef.Source) bool { return s.Class == nil }))
}

// subject names a reference in a message. One that is copied without a body is not at the place of the message.
func (f *feature) subject() string {
	switch {
	case f.node != nil:
		return fmt.Sprintf("%q", f.own.Name)
	case f.owner.original != nil:
		return fmt.Sprintf("%q of the implicit class %s", f.own.Name, f.owner)
	}
	return fmt.Sprintf("the copied reference %q", f.own.Name)
}

// advice tells how to choose the class of a reference.
func (f *feature) advice() string {
	switch {
	case f.node != nil:
		return "write the class after the feature's name"
	case f.owner.original != nil:
		return "write a query for " + f.owner.String() + " that gives the reference a class"
	}
	return "write a body that gives the reference a class"
}

func (c *checker) reportAmbiguousTarget(f *feature, class *ecore.Class, candidates []*query) {
	f.Broken, c.lost = true, true
	offers := firstFew(candidates)
	clash := slices.ContainsFunc(offers, func(q *query) bool { return c.byName[q.Class.Name] != q })
	if clash || !c.withinQuota(f.NameSpan, codeAmbiguousTarget) {
		return
	}
	entry := c.Errorf(f.NameSpan, codeAmbiguousTarget, "%s holds objects of %s, which several queries select: %s; %s",
		f.subject(), class, report.List(candidates, "and"), f.advice())
	for _, q := range offers {
		entry.See(q.NameSpan, "%s selects %s", q, class)
		if f.node != nil && len(c.selection(q, class).exact) == 1 {
			entry.Fix("Refer to "+q.String(), f.annotate(": "+report.Escape(q.String())))
		}
	}
}

func (c *checker) warnCombined(f *feature, class *ecore.Class) {
	q := f.class
	if !q.combinesRows() || q.garbled || !c.withinQuota(f.NameSpan, codeCombinedTarget) {
		return
	}
	verb := "joins"
	if q.groups() {
		verb = "groups"
	}
	entry := c.Warnf(f.NameSpan, codeCombinedTarget,
		"%s gets the class %s, whose query %s, so an object of %s may have no view object or several; if that is meant, %s",
		f.subject(), q, verb, class, f.advice()).See(q.NameSpan, "%s %s", q, verb)
	if f.node != nil {
		entry.Fix("Refer to "+q.String(), f.annotate(": "+report.Escape(q.String())))
	}
}

// A selection tells how the queries at and below a view class take the objects of a source class.
type selection struct {
	exact   []*query // on exactly that class
	partial bool     // one selects a subclass, or a superclass with its subclasses
	unsure  bool     // errors have hidden a source
}

type selectionKey struct {
	top   *query
	class *ecore.Class
}

func (c *checker) selection(top *query, class *ecore.Class) selection {
	key := selectionKey{top, class}
	found, ok := c.selections[key]
	if ok {
		return found
	}
	for _, q := range descendants(top) {
		found.add(q, class)
	}
	c.selections[key] = found
	return found
}

func (found *selection) add(q *query, class *ecore.Class) {
	if q.garbled {
		found.unsure = true
		return
	}
	exact := q.original == class
	for _, s := range q.Sources {
		switch {
		case s.Class == nil:
			found.unsure = true
		case s.Class == class:
			exact = true
		case s.Class.IsSubclassOf(class) || s.Subclasses && class.IsSubclassOf(s.Class):
			found.partial = true
		}
	}
	if exact {
		found.exact = append(found.exact, q)
	}
}

// admits reports whether objects of a source class can be given the written class top.
func (c *checker) admits(top *query, class *ecore.Class) bool {
	found := c.selection(top, class)
	return len(found.exact) == 1 || len(found.exact) == 0 && found.partial && top.original == nil
}

func (c *checker) checkWrittenClass(f *feature) {
	class := types.ClassOf(f.values.elem)
	if f.typeName() == nil || f.class == nil || f.nested != nil || class == nil || f.Broken || c.admits(f.class, class) {
		return
	}
	f.Broken = true
	at, found := f.node.Type.Span(), c.selection(f.class, class)
	var entry *report.Entry
	switch {
	case len(found.exact) > 1:
		entry = c.Errorf(at, codeAmbiguousTarget, "several queries at or below %s select %s: %s; write a class that only one of them has",
			f.class, class, report.List(found.exact, "and"))
	case found.unsure || c.lostParent:
		return
	case f.class.original != nil:
		entry = c.Errorf(at, codeUnreachableTarget, "%s is the implicit copy of %s, and no class below it holds the objects of %s",
			f.class, ecore.QualifiedName(f.class.original), class)
	default:
		entry = c.Errorf(at, codeUnreachableTarget, "no query at or below %s selects objects of %s, so %q would have nothing to refer to",
			f.class, class, f.own.Name).See(f.class.NameSpan, "%s is declared here", f.class)
		offerExtends(entry, f.class, class)
	}
	if len(found.exact) == 0 {
		found.exact = c.on[class]
	}
	if f.overrides == nil {
		c.offerClasses(entry, at, class, found.exact)
	}
}

// offerExtends offers to widen a source of top that selects a superclass of class.
func offerExtends(entry *report.Entry, top *query, class *ecore.Class) {
	for _, s := range top.Sources {
		if class.IsSubclassOf(s.Class) {
			entry.Fix(fmt.Sprintf("Select the subclasses of %s too", s.Class), report.Insert(s.ClassSpan.Start, "extends "))
		}
	}
}

// offerClasses offers to change a written type to those of the candidates that suit a source class.
func (c *checker) offerClasses(entry *report.Entry, at source.Span, class *ecore.Class, candidates []*query) {
	for _, q := range firstFew(candidates) {
		if c.byName[q.Class.Name] == q && c.admits(q, class) {
			entry.See(q.NameSpan, "%s selects %s", q, class).Change(at, report.Escape(q.String()))
		}
	}
}
