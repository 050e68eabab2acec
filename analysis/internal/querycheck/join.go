package querycheck

import (
	"fmt"

	"neojoin/analysis/ecore"
	"neojoin/analysis/internal/report"
	"neojoin/analysis/symbol"
	"neojoin/analysis/viewdef"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

func (c *checker) join(q *query, node *ast.Join, visible *env) {
	earlier := q.Sources
	s := c.source(q, node.Class, visible)
	s.Span, s.Left, s.Unique, s.UniqueSpan = node.Span(), ast.Present(node.Left), ast.Present(node.Unique), node.Unique
	if s.Unique {
		c.unique(node)
	}
	scope := visible.scope
	for _, condition := range node.Conditions {
		switch condition := condition.(type) {
		case *ast.On:
			checked := viewdef.Condition{Span: condition.Span()}
			checked.On, scope = c.condition(q, condition.Cond, scope, `an "on" condition`)
			s.Conditions = append(s.Conditions, checked)
		case *ast.Using:
			if !c.using(q, condition, s, earlier) {
				q.Broken = true
			}
		}
	}
	// What the conditions show about types does not hold in a row that has no partner.
	if !s.Left {
		visible.scope = scope
	}
}

func (c *checker) unique(node *ast.Join) {
	entry := c.extension(node.Unique, `"unique join"`, "a plain join gives the same rows")
	if entry == nil {
		return
	}
	next := node.Keyword
	for _, word := range []source.Span{node.Inner, node.Left} {
		if ast.Present(word) {
			next = word
		}
	}
	if next.Start > node.Unique.Start {
		entry.Fix(`Remove "unique"`, source.Edit{Span: source.Span{Start: node.Unique.Start, End: next.Start}})
	}
}

// using adds a condition to s for each feature, and reports whether all are sound.
func (c *checker) using(q *query, node *ast.Using, s *viewdef.Source, earlier []*viewdef.Source) bool {
	other := c.otherSide(q, node, earlier)
	if other == nil || other.Class == nil || s.Class == nil {
		for _, name := range node.Features {
			if s.Class != nil && s.Class.Feature(name.Name) != nil {
				c.symbols.Use(name.Span(), symbol.Feature, s.Class.Feature(name.Name))
			}
		}
		return false
	}
	sound := true
	for _, name := range node.Features {
		if theirs, yours := c.sharedFeature(name, other.Class, s.Class); yours != nil {
			s.Conditions = append(s.Conditions, viewdef.Condition{With: other, Theirs: theirs, Yours: yours, Span: name.Span()})
		} else {
			sound = false
		}
	}
	return sound
}

// otherSide returns the earlier source that a "using" compares with, or nil after an error.
func (c *checker) otherSide(q *query, node *ast.Using, earlier []*viewdef.Source) *viewdef.Source {
	with := node.With
	switch {
	case with == nil && len(q.node.Source.Joins) == 1:
		return earlier[0]
	case with == nil:
		c.requireWith(q, node, earlier)
		return nil
	case with.Name == "":
		return nil
	}
	if other := aliased(earlier, with.Name); other != nil {
		c.symbols.Use(with.Span(), symbol.Variable, other.Var)
		return other
	}
	var aliases []string
	for _, s := range earlier {
		if hasAlias(s) {
			aliases = append(aliases, s.Var.Name)
		}
	}
	entry := c.Errorf(with.Span(), codeUnknownAlias, "no source before this join has the alias %q", with.Name)
	if entry.Suggest(with.Span(), with.Name, aliases); len(entry.Fixes) == 0 && len(aliases) > 0 {
		entry.Message += "; write " + report.List(aliases, "or")
	}
	return nil
}

func (c *checker) requireWith(q *query, node *ast.Using, earlier []*viewdef.Source) {
	if q.garbled {
		return
	}
	entry := c.Errorf(node.Keyword, codeUsingNeedsWith,
		`in a query with several joins, "using" must name the other side; write "with ALIAS using"`)
	for _, s := range earlier {
		if hasAlias(s) && s.Class != nil && hasFeatures(s.Class, node.Features) && len(entry.Fixes) < maxOffers {
			with := "with " + report.Escape(s.Var.Name)
			entry.Fix(fmt.Sprintf("Add %q", with), report.Insert(node.Keyword.Start, with+" "))
		}
	}
}

func hasFeatures(class *ecore.Class, names []*ast.Ident) bool {
	for _, name := range names {
		if class.Feature(name.Name) == nil {
			return false
		}
	}
	return true
}

// sharedFeature returns the feature of a name on both sides, or nils after an error.
func (c *checker) sharedFeature(name *ast.Ident, left, right *ecore.Class) (theirs, yours *ecore.Feature) {
	if name.Name == "" {
		return nil, nil
	}
	theirs, yours = left.Feature(name.Name), right.Feature(name.Name)
	if yours != nil {
		c.symbols.Use(name.Span(), symbol.Feature, yours)
	}
	if theirs != nil && theirs != yours {
		c.symbols.Use(name.Span(), symbol.Feature, theirs)
	}
	switch {
	case theirs == nil || yours == nil:
		c.reportUnshared(name, left, right)
	case theirs.Unresolved != "" || yours.Unresolved != "":
		c.Errorf(name.Span(), codeUsingFeature, "%q cannot be compared: %s", name.Name, max(theirs.Unresolved, yours.Unresolved))
	case !sameType(left, theirs, right, yours):
		theirType, yourType := tellApart(left.TypeOf(theirs), right.TypeOf(yours))
		c.Errorf(name.Span(), codeUsingFeature, `%q is %s in %s but %s in %s; "using" needs one type, so compare them with "on"`,
			name.Name, listOf(theirs)+theirType, left, listOf(yours)+yourType, right).
			SeeElsewhere(theirs.Location, "%s", theirs).SeeElsewhere(yours.Location, "%s", yours)
	default:
		return theirs, yours
	}
	return nil, nil
}

func (c *checker) reportUnshared(name *ast.Ident, left, right *ecore.Class) {
	lacking := "neither " + left.Name + " nor " + right.Name + " has a"
	switch {
	case left.Feature(name.Name) != nil || left == right:
		lacking = right.Name + " has no"
	case right.Feature(name.Name) != nil:
		lacking = left.Name + " has no"
	}
	var shared []string
	for _, f := range SharedFeatures(left, right) {
		shared = append(shared, f.Name)
	}
	entry := c.Errorf(name.Span(), codeUsingFeature, "%s feature %q", lacking, name.Name).Suggest(name.Span(), name.Name, shared)
	switch {
	case len(entry.Fixes) > 0:
	case len(shared) == 0:
		entry.Message += `; the two sides share no feature, so join them with "on"`
	default:
		entry.Message += "; both sides have " + report.List(shared, "and")
	}
}

// SharedFeatures returns the features of right that "using" can compare with those of left.
func SharedFeatures(left, right *ecore.Class) []*ecore.Feature {
	var shared []*ecore.Feature
	for _, yours := range right.AllFeatures() {
		if theirs := left.Feature(yours.Name); theirs != nil && yours.Unresolved == "" && sameType(left, theirs, right, yours) {
			shared = append(shared, yours)
		}
	}
	return shared
}

func sameType(left *ecore.Class, theirs *ecore.Feature, right *ecore.Class, yours *ecore.Feature) bool {
	return left.TypeOf(theirs) == right.TypeOf(yours) && theirs.Many() == yours.Many()
}

func listOf(f *ecore.Feature) string {
	if f.Many() {
		return "a list of "
	}
	return ""
}
