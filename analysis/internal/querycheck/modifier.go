package querycheck

import (
	"slices"
	"strconv"

	"neojoin/analysis/ecore"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

const (
	flagContainment = "containment"
	flagID          = "id"
	flagOwned       = "owned"

	// multiplicity is the key of all multiplicities among the names of flags.
	multiplicity = "multiplicity"
)

// flags has the fields of a feature that a modifier can set, in Ecore's order.
var flags = []struct {
	name  string
	field func(*ecore.Feature) *bool
}{
	{"ordered", func(f *ecore.Feature) *bool { return &f.Ordered }},
	{"unique", func(f *ecore.Feature) *bool { return &f.Unique }},
	{"changeable", func(f *ecore.Feature) *bool { return &f.Changeable }},
	{"volatile", func(f *ecore.Feature) *bool { return &f.Volatile }},
	{"transient", func(f *ecore.Feature) *bool { return &f.Transient }},
	{"unsettable", func(f *ecore.Feature) *bool { return &f.Unsettable }},
	{"derived", func(f *ecore.Feature) *bool { return &f.Derived }},
	{flagContainment, func(f *ecore.Feature) *bool { return &f.Containment }},
	{flagID, func(f *ecore.Feature) *bool { return &f.ID }},
}

func (c *checker) modifiers(f *feature, node *ast.Modifiers) {
	if len(node.List) == 0 && !f.owner.garbled {
		c.fail(f, node.Span(), codeBadModifier, "the list of modifiers is empty; remove the brackets").
			Fix("Remove the brackets", f.removeModifiers())
	}
	seen := map[string]*ast.Modifier{}
	for _, m := range node.List {
		key := multiplicity
		if m.Flag != nil {
			key = m.Flag.Name
		}
		switch first := seen[key]; {
		case key == "":
			f.Broken = true
		case first != nil:
			c.refuse(f, m, "the feature has the modifier "+c.File.Slice(first.Span())+" already; keep one of the two")
		case m.Flag == nil:
			seen[key] = m
			c.multiplicity(f, m)
		default:
			seen[key] = m
			c.flag(f, m)
		}
	}
	if owned := seen[flagOwned]; owned != nil {
		c.owned(f, owned, seen[flagContainment])
	}
}

func (c *checker) flag(f *feature, m *ast.Modifier) {
	switch name := m.Flag.Name; {
	case f.typed && name == flagContainment && !f.own.IsReference():
		c.refuse(f, m, `"containment" applies to references, and `+f.own.Name+" is an attribute")
	case f.typed && name == flagID && f.own.IsReference():
		c.refuse(f, m, `"id" applies to attributes, and `+f.own.Name+" is a reference")
	default:
		for _, flag := range flags {
			if flag.name == name {
				*flag.field(f.own) = !m.Negated
			}
		}
	}
}

func (c *checker) owned(f *feature, m, containment *ast.Modifier) {
	c.extension(m.Span(), `"owned"`, `write "containment", which also keeps the objects that have no container`)
	switch {
	case f.nested == nil && f.owner.garbled:
	case f.nested == nil:
		c.refuse(f, m, `"owned" needs a subquery, whose objects then exist only under a container; add "create { .. }"`)
	case m.Negated:
	case containment != nil && containment.Negated:
		c.refuse(f, containment, `"owned" makes the feature a containment, which contradicts "!containment"`)
	default:
		f.own.Containment, f.nested.Owned = true, true
	}
}

// refuse reports a modifier that has to go.
func (c *checker) refuse(f *feature, m *ast.Modifier, why string) {
	c.fail(f, m.Span(), codeBadModifier, "%s", why).Fix("Remove "+c.File.Slice(m.Span()), f.removeModifier(m))
}

func (c *checker) multiplicity(f *feature, m *ast.Modifier) {
	many := m.Upper > 1 || m.Upper == ast.Unbounded
	switch {
	case f.owner.garbled && (m.Upper == 0 || m.Upper > 0 && m.Upper < m.Lower):
		f.Broken = true
	case m.Upper == 0:
		c.fail(f, m.Span(), codeBadMultiplicity, "the upper bound is 0, so the feature could hold nothing; it must be at least 1")
	case m.Upper != ast.Unbounded && m.Upper < m.Lower:
		c.fail(f, m.Span(), codeBadMultiplicity, "the upper bound %d is below the lower bound %d", m.Upper, m.Lower).
			Change(m.Span(), strconv.Itoa(m.Upper)+".."+strconv.Itoa(m.Lower))
	case !f.values.open && f.values.many && !many:
		c.fail(f, m.Span(), codeBadMultiplicity, `the multiplicity allows one value, but the expression gives a list; write "*", or pick one with ".head"`).
			Change(m.Span(), "*")
	case !f.values.open && !f.values.many && many:
		c.fail(f, m.Span(), codeBadMultiplicity, `the multiplicity is that of a list, but the expression gives one value; write "?", or make a list with "#[ .. ]"`).
			Change(m.Span(), "?")
	default:
		f.own.Lower, f.own.Upper = m.Lower, m.Upper
		f.values.many, f.values.open = many, false
		if short := shortForm(m); short != "" && !f.owner.garbled {
			c.Warnf(m.Span(), codeVerboseMultiplicity, "%s can be written as %s", c.File.Slice(m.Span()), short).Change(m.Span(), short)
		}
	}
}

func shortForm(m *ast.Modifier) string {
	switch {
	case !m.Interval:
	case m.Lower == m.Upper:
		return strconv.Itoa(m.Lower)
	case m.Lower == 0 && m.Upper == ast.Unbounded:
		return "*"
	case m.Lower == 1 && m.Upper == ast.Unbounded:
		return "+"
	}
	return ""
}

// removeModifier returns the edit that removes m with its comma, or with the brackets if it is alone.
func (f *feature) removeModifier(m *ast.Modifier) source.Edit {
	list := f.node.Modifiers.List
	switch i := slices.Index(list, m); {
	case i > 0:
		return source.Edit{Span: source.Span{Start: list[i-1].End, End: m.End}}
	case len(list) > 1:
		return source.Edit{Span: source.Span{Start: m.Start, End: list[1].Start}}
	}
	return f.removeModifiers()
}

func (f *feature) removeModifiers() source.Edit {
	before := f.NameSpan
	if f.node.Type != nil {
		before = f.node.Type.Span()
	}
	return source.Edit{Span: source.Span{Start: before.End, End: f.node.Modifiers.End}}
}
