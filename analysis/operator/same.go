package operator

import (
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/viewdef"
)

// Same reports whether two selections, from two versions of a definition over
// the same metamodels, make the same rows and values from any model. Their
// claims, projections, references and aggregates then correspond by position.
// Parameters count as equal if their names are.
func Same(a, b *Selection) bool {
	m := comparison{a: a, b: b}
	return slices.EqualFunc(a.Query.Sources, b.Query.Sources, m.source) &&
		a.Query.Owned == b.Query.Owned &&
		slices.EqualFunc(a.Query.Filters, b.Query.Filters, m.expr) &&
		slices.EqualFunc(a.Query.GroupBy, b.Query.GroupBy, m.expr) &&
		slices.EqualFunc(a.Query.OrderBy, b.Query.OrderBy, func(x, y viewdef.SortKey) bool {
			return x.Descending == y.Descending && m.expr(x.Value, y.Value)
		}) &&
		m.expr(a.Query.Limit, b.Query.Limit) &&
		a.derivations.Equal(b.derivations) &&
		slices.EqualFunc(a.Targets, b.Targets, func(x, y *viewdef.Query) bool {
			return slices.EqualFunc(x.Features, y.Features, m.feature)
		})
}

type comparison struct{ a, b *Selection }

// sourceIndex returns the position of the source that declares v, or -1.
func sourceIndex(s *Selection, v *expr.Var) int {
	return slices.IndexFunc(s.Query.Sources, func(source *viewdef.Source) bool { return source.Var == v || source.GroupVar == v })
}

func (m comparison) expr(x, y expr.Expr) bool {
	return expr.Equal(x, y, func(v, w *expr.Var) bool {
		i, j := sourceIndex(m.a, v), sourceIndex(m.b, w)
		return i == j && (i >= 0 || v.Name == w.Name)
	})
}

func (m comparison) source(x, y *viewdef.Source) bool {
	return x.Class == y.Class && x.Subclasses == y.Subclasses && x.Left == y.Left && x.Unique == y.Unique &&
		slices.EqualFunc(x.Conditions, y.Conditions, func(c, d viewdef.Condition) bool {
			if c.On != nil || d.On != nil {
				return m.expr(c.On, d.On)
			}
			return c.Theirs == d.Theirs && c.Yours == d.Yours && sourceIndex(m.a, c.With.Var) == sourceIndex(m.b, d.With.Var)
		})
}

func (m comparison) feature(x, y *viewdef.Feature) bool {
	owns := func(f *viewdef.Feature) bool { return f.Nested != nil && f.Nested.Owned }
	return !x.Broken && !y.Broken && m.expr(x.Value, y.Value) && owns(x) == owns(y) &&
		(x.MapsTo == nil) == (y.MapsTo == nil) && sameStorage(x.Target, y.Target)
}

// sameStorage reports whether two features of view types hold values alike.
func sameStorage(f, g *ecore.Feature) bool {
	if f.Many() != g.Many() || f.Unique != g.Unique || f.IsReference() != g.IsReference() {
		return false
	}
	s, t := f.DataType(), g.DataType()
	return s == t || s.Name == t.Name && s.InstanceClass == t.InstanceClass && s.IsEnum() == t.IsEnum()
}
