package querycheck

import (
	"slices"

	"neojoin/analysis/viewdef"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// ifReferenced checks the words "if referenced", if they are written.
func (c *checker) ifReferenced(q *query, words source.Span) {
	if !ast.Present(words) {
		return
	}
	c.extension(words, `"if referenced"`, `select the objects with "where"`)
	q.ifReferenced, q.IfReferenced = words, true
}

// checkReferenced refuses "if referenced" where it has no meaning, and warns where it leaves nothing.
func (c *checker) checkReferenced() {
	var referred map[*query]bool
	for _, q := range c.queries {
		if !q.IfReferenced || q.garbled {
			continue
		}
		if why := c.whyUnconditional(q); why != "" {
			q.IfReferenced, q.Broken = false, true
			c.Errorf(q.ifReferenced, codeBadIfReferenced, `"if referenced" does not apply here: %s`, why).
				Fix(`Remove "if referenced"`, c.removal(q.ifReferenced))
			continue
		}
		if referred == nil {
			referred = c.referredFrom(func(other *query) bool { return !isConditional(other) }, descendants)
		}
		if !referred[q] && !c.lost && !slices.ContainsFunc(c.queries, refersToAnything) {
			c.Warnf(q.ifReferenced, codeNeverReferenced, "no reference of the view can lead to %s, so it has no objects", q).
				Fix(`Remove "if referenced"`, c.removal(q.ifReferenced))
		}
	}
	if referred != nil {
		c.restrictImplicit()
	}
}

// removal returns the edit that removes a span with the blanks before it.
func (c *checker) removal(span source.Span) source.Edit {
	for span.Start > 0 && c.File.Text[span.Start-1] == ' ' {
		span.Start--
	}
	return source.Edit{Span: span}
}

func (c *checker) whyUnconditional(q *query) string {
	switch {
	case q == c.root:
		return "the root always exists"
	case q.Kind == viewdef.Pattern:
		return "a target pattern makes an object only for its feature"
	case q.Owned:
		return `"owned" keeps only the objects of the feature already`
	case len(q.Sources) == 0:
		return "a query without a source has no object that a reference could hold"
	case q.combinesRows():
		return "an object of a query that joins or groups stands for several source objects"
	}
	return ""
}

// restrictImplicit hands "if referenced" on to the implicit classes that the view reaches only through such queries.
func (c *checker) restrictImplicit() {
	written := func(q *query) bool { return q.original == nil && !isConditional(q) }
	whole := c.referredFrom(written, func(class *query) []*query {
		if class.original == nil {
			return nil
		}
		return []*query{class}
	})
	for _, q := range c.queries {
		if q.Kind == viewdef.Implicit && !whole[q] {
			q.IfReferenced = true
		}
	}
}

// isConditional reports whether q says "if referenced", or has its objects only by way of a query that does.
func isConditional(q *query) bool {
	at := q.Query
	for at.Kind == viewdef.Pattern || at.Owned {
		at = at.Parent
	}
	return at.IfReferenced
}

// referredFrom returns the queries that start, and those to which a chain of references leads from them.
// A reference of some class leads to the targets of that class.
func (c *checker) referredFrom(starts func(*query) bool, targets func(class *query) []*query) map[*query]bool {
	reached, expanded := map[*query]bool{}, map[*query]bool{}
	work := slices.DeleteFunc(slices.Clone(c.queries), func(q *query) bool { return q.Kind == viewdef.Abstract || !starts(q) })
	for len(work) > 0 {
		q := work[len(work)-1]
		if work = work[:len(work)-1]; reached[q] {
			continue
		}
		reached[q] = true
		for _, f := range q.features {
			if f.class != nil && !expanded[f.class] {
				expanded[f.class] = true
				work = append(work, targets(f.class)...)
			}
		}
	}
	return reached
}

func refersToAnything(q *query) bool {
	return slices.ContainsFunc(q.features, func(f *feature) bool { return f.own.IsReference() && f.own.Class().FitsAll() })
}
