package compiler

import (
	"slices"
	"strings"

	"neojoin/analysis/expr"
	"neojoin/analysis/operator"
	"neojoin/compiler/internal/diagram"
)

// text spells e with the names of the rule's nodes. The list of a group's objects is in braces.
func (d *drawing) text(e expr.Expr) string {
	s := d.rule.Claim.Selection
	name := func(v *expr.Var) string {
		if n := d.sources[v]; n != nil {
			return n.ID
		}
		for i, source := range s.Query.Sources {
			if source.GroupVar == v {
				return "{" + s.Nodes[i].Name() + "}"
			}
		}
		return v.Name
	}
	free := expr.FreeVars(e)
	return expr.Format(e, func(v *expr.Var) string {
		// A lambda's parameter must not hide a node that has come to have its name.
		if !slices.Contains(free, v) && slices.ContainsFunc(free, func(other *expr.Var) bool { return name(other) == v.Name }) {
			return v.Name + "'"
		}
		return name(v)
	})
}

// statement returns e after a prefix, marked if it reads beyond the rule's pattern.
func (d *drawing) statement(prefix string, e expr.Expr) diagram.Statement {
	return diagram.Statement{Text: prefix + d.text(e), Multi: d.multi, ForwardOnly: d.leavesPattern(e)}
}

// leavesPattern reports whether e reads a link or a group, which are not among the rule's elements.
func (d *drawing) leavesPattern(e expr.Expr) bool {
	leaves := d.rule.Claim.Selection.ReadsGroup(e)
	expr.Walk(e, func(e expr.Expr) bool {
		switch e := e.(type) {
		case *expr.Container:
			leaves = true
		case *expr.Call:
			leaves = leaves || e.Func.Navigates
		case *expr.Get:
			leaves = leaves || e.Feature.IsReference()
		}
		return !leaves
	})
	return leaves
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
		d.keys(c, node)
	}
	if len(c.Targets) == 0 {
		return
	}
	d.holder = node
	if c.Action == Context {
		return
	}
	if d.backward {
		d.invert(d.grammar.Backward(c.Selection.Query))
		return
	}
	first := len(d.Assignments)
	for _, p := range c.Assignments {
		d.Assignments = append(d.Assignments, d.statement(d.attribute(p.Site)+" := ", p.Feature.Value))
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
	var parts []string
	for _, e := range c.Keys {
		parts = append(parts, d.text(e))
	}
	key := strings.Join(parts, ", ")
	if len(parts) > 1 {
		key = "(" + key + ")"
	}
	d.Conditions = append(d.Conditions,
		diagram.Statement{Text: node.ID + ".key is " + key, Multi: d.multi, ForwardOnly: slices.ContainsFunc(c.Keys, d.leavesPattern)})
}
