package compiler

import (
	"math"
	"slices"
	"strings"

	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/operator"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/compiler/internal/diagram"
)

// text spells e with the names of the rule's nodes. The list of a group's objects is in braces.
func (d *drawing) text(e expr.Expr) string {
	s := d.rule.Claim.Selection
	return expr.Format(e, func(v *expr.Var) string {
		if n := d.sources[v]; n != nil {
			return n.ID
		}
		for i, source := range s.Query.Sources {
			if source.GroupVar == v {
				return "{" + s.Nodes[i].Name() + "}"
			}
		}
		return ""
	})
}

// statement returns e after a prefix, marked if it reads beyond the rule's pattern.
func (d *drawing) statement(prefix string, e expr.Expr) diagram.Statement {
	s := diagram.Statement{Text: prefix + d.text(e), Multi: d.multi, ForwardOnly: d.leavesPattern(e)}
	if s.ForwardOnly {
		d.obstruct(d.text(e) + " has no pattern")
	}
	return s
}

// leavesPattern reports whether e reads a link or a group, which are not among the rule's elements.
func (d *drawing) leavesPattern(e expr.Expr) bool {
	leaves := d.rule.Claim.Selection.ReadsGroup(e)
	expr.Walk(e, func(e expr.Expr) bool {
		switch e := e.(type) {
		case *expr.Container:
			leaves = true
		case *expr.Get:
			leaves = leaves || e.Feature.IsReference()
		}
		return !leaves
	})
	return leaves
}

// obstruct records the first reason why the rule has no backward form.
func (d *drawing) obstruct(reason string) {
	if d.backward && d.Obstacle == "" {
		d.Obstacle = reason
	}
}

func (d *drawing) require(text string) {
	d.Conditions = append(d.Conditions, diagram.Statement{Text: text, Multi: d.multi})
}

func (d *drawing) assign(attribute, value string) {
	d.Assignments = append(d.Assignments, diagram.Statement{Text: attribute + " := " + value, Multi: d.multi})
}

func (d *drawing) attribute(site operator.Site) string {
	return d.targets[site.Target].ID + "." + site.Feature.Target.Name
}

// attributes adds a group's key, and what a new node of the correspondence sets.
func (d *drawing) attributes(c Corr, node *diagram.Node) {
	if c.Role == Group {
		d.obstruct("a group does not tell which rows it was made of")
		d.keys(c, node)
	}
	if len(c.Targets) == 0 {
		return
	}
	d.holder = node
	if c.Action == Context {
		return
	}
	first := len(d.Assignments)
	for _, p := range c.Assignments {
		if d.backward {
			d.invert(c.Selection, p)
		} else {
			d.Assignments = append(d.Assignments, d.statement(d.attribute(p.Site)+" := ", p.Feature.Value))
		}
	}
	for _, a := range c.Aggregates {
		d.defaults(a)
	}
	for i := range d.Assignments[first:] {
		d.Assignments[first+i].IfNew = c.Action == Skip
	}
}

// keys says which group a new row finds. Later rules reach the group through its row.
func (d *drawing) keys(c Corr, node *diagram.Node) {
	if c.Action == Context {
		return
	}
	node.Mentioned = true
	key := diagram.Statement{Multi: d.multi, ForwardOnly: slices.ContainsFunc(c.Keys, d.leavesPattern)}
	var parts []string
	for _, e := range c.Keys {
		parts = append(parts, d.text(e))
	}
	key.Text = node.ID + ".key is " + strings.Join(parts, ", ")
	d.Conditions = append(d.Conditions, key)
}

// invert reads a projection backwards: it sets the source attribute, or checks one that is set.
func (d *drawing) invert(s *operator.Selection, p *operator.Projection) {
	view, source := d.attribute(p.Site), d.text(p.Feature.Value)
	read := operator.Mentioned(s.Nodes, p.Feature.Value)
	switch {
	case len(read) == 0 || len(read) == 1 && read[0] == d.rule.Missing:
		d.require(view + " is " + source)
	case !s.IsCopy(p):
		d.obstruct(p.String() + " is a calculated value")
	default:
		owner := d.sources[read[0].Var]
		attribute := owner.ID + "." + p.Feature.Value.(*expr.Get).Feature.Name
		if owner.Action == diagram.Context || d.restored[attribute] {
			d.require(view + " is " + source)
			return
		}
		d.restored[attribute] = true
		d.assign(attribute, view)
	}
}

// helper names an aggregate's helper attribute, which lives on the correspondence.
func (d *drawing) helper(a *operator.Aggregate, suffix string) string {
	d.holder.Mentioned = true
	name := a.Feature.Target.Name + suffix
	if a.Target.Kind == viewdef.Pattern {
		name = operator.LowerFirst(a.Target.Class.Name) + "_" + name
	}
	return d.holder.ID + "." + name
}

func (d *drawing) defaults(a *operator.Aggregate) {
	kind := types.KindOf(a.Call.Type())
	if d.backward {
		if a.Func.Aggregate == library.Count {
			d.assign(d.helper(a, "Made"), "0")
		}
		return
	}
	switch a.Func.Aggregate {
	case library.Avg:
		d.assign(d.helper(a, "Count"), "0")
	case library.Median, library.Mode:
		d.assign(d.helper(a, "Values"), "∅")
	case library.Range:
		least, greatest := value.Bounds(kind)
		if least.IsNull() {
			least, greatest = value.Bounds(value.KindDouble)
		}
		d.assign(d.helper(a, "Bounds"), "("+number(greatest)+", "+number(least)+")")
	}
	switch empty, err := library.NewFold(a.Func, kind).Result(new(library.FoldState)); {
	case err != nil:
		d.assign(d.attribute(a.Site), "unset, which must not stay")
	case empty.IsNull():
		d.assign(d.attribute(a.Site), "unset")
	default:
		d.assign(d.attribute(a.Site), number(empty))
	}
}

func number(v value.Value) string {
	switch {
	case v.Kind().IsFloating() && math.IsInf(v.Double(), 1):
		return "∞"
	case v.Kind().IsFloating() && math.IsInf(v.Double(), -1):
		return "-∞"
	case v.Kind() == value.KindChar:
		v = value.Convert(v, value.KindInt)
	}
	return v.String()
}

// fold adds the updates for one more value.
func (d *drawing) fold(a *operator.Aggregate) {
	view := d.attribute(a.Site)
	if a.Func.Aggregate == library.Count {
		// Backwards the view has the total, and the correspondence counts up to it.
		if d.backward {
			made := d.helper(a, "Made")
			d.require(made + " < " + view)
			view = made
		}
		d.assign(view, view+" + 1")
		return
	}
	d.obstruct(a.Name() + " does not tell which values it was made of")
	x := d.operand(d.rule.Path.Value)
	switch a.Func.Aggregate {
	case library.Sum:
		d.assign(view, view+" + "+x)
	case library.Min, library.Max:
		d.assign(view, a.Name()+"("+view+", "+x+")")
	case library.Avg:
		count := d.helper(a, "Count")
		d.assign(count, count+" + 1")
		d.assign(view, "(("+count+" - 1) * "+view+" + "+x+") / "+count)
	case library.Median, library.Mode:
		values := d.helper(a, "Values")
		d.assign(values, values+" ∪ {"+x+"}")
		d.assign(view, a.Name()+"("+values+")")
	case library.Range:
		bounds := d.helper(a, "Bounds")
		d.assign(bounds, "(min("+bounds+"[0], "+x+"), max("+bounds+"[1], "+x+"))")
		d.assign(view, bounds+"[1] - "+bounds+"[0]")
	}
}

// operand returns e if it is an attribute of a node. Any other value is assigned to a name first.
func (d *drawing) operand(e expr.Expr) string {
	if get, ok := expr.Written(e).(*expr.Get); ok && !d.leavesPattern(get) {
		return d.text(e)
	}
	name := d.fresh("value")
	d.Assignments = append(d.Assignments, d.statement(name+" := ", e))
	return name
}
