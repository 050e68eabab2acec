package operator

import (
	"fmt"
	"slices"
	"strings"

	"neojoin/analysis/expr"
	"neojoin/analysis/viewdef"
)

// Notation returns q in operator notation, with one operator on each line.
// It is empty for a query that makes no objects.
func (p *Plan) Notation(q *viewdef.Query) string {
	s := p.selectionOf[q]
	if s == nil {
		return ""
	}
	n := notation{s, p}
	lines := []string{n.selection()}
	for _, filter := range s.Query.Filters {
		lines = append(lines, "φ("+n.expr(filter, nil)+")")
	}
	lines = append(lines, n.ranking()...)
	for _, target := range s.Targets {
		for _, f := range target.Features {
			if q == s.Query || q == target {
				lines = append(lines, n.feature(f)...)
			}
		}
	}
	return strings.Join(lines, " ·\n")
}

// FeatureNotation returns the operators of one feature of q, one on each line.
func (p *Plan) FeatureNotation(q *viewdef.Query, f *viewdef.Feature) string {
	s := p.selectionOf[q]
	switch {
	case s == nil:
		return ""
	case f.Pattern != nil:
		return notation{s, p}.selection()
	}
	return strings.Join(notation{s, p}.feature(f), " ·\n")
}

type notation struct {
	*Selection
	plan *Plan
}

// name calls a node by its class, unless another has that class too.
func (s notation) name(n *Node, path *Path) string {
	for _, other := range s.nodes(path) {
		if other != n && other.Class.Name == n.Class.Name {
			return n.Name()
		}
	}
	return n.Class.Name
}

func (s notation) declare(n *Node, path *Path) string {
	class := n.Class.Name
	if path == nil && s.plan.TakesSubclasses(n) {
		class = "extends " + class
	}
	if name := s.name(n, path); name != n.Class.Name {
		return name + ":" + class
	}
	return class
}

func (s notation) nodes(path *Path) []*Node {
	nodes := slices.Clip(s.Nodes)
	if path != nil {
		for _, step := range path.Steps {
			if step.Node != nil && step.Computed == nil {
				nodes = append(nodes, step.Node)
			}
		}
	}
	return nodes
}

func (s notation) expr(e expr.Expr, path *Path) string {
	return expr.Format(e, func(v *expr.Var) string {
		for _, n := range s.nodes(path) {
			if n.Var == v {
				return s.name(n, path)
			}
		}
		for i, source := range s.Query.Sources {
			if source.GroupVar == v {
				return "{" + s.name(s.Nodes[i], nil) + "}"
			}
		}
		return v.Name
	})
}

func (s notation) selection() string {
	pattern := "∅"
	for i, n := range s.Nodes {
		if i == 0 {
			pattern = s.declare(n, nil)
		} else {
			pattern += " " + s.join(i) + " " + s.declare(n, nil)
		}
	}
	var keys []string
	for _, key := range s.Query.GroupBy {
		keys = append(keys, s.expr(key, nil))
	}
	if keys != nil {
		pattern += " per " + strings.Join(keys, ", ")
	}
	return "σ(" + pattern + " ⇒ " + targetPattern(s.Query) + ")"
}

// ranking returns what orders the objects and leaves some out. It comes after the rules, which know no order.
func (s notation) ranking() []string {
	var lines, keys []string
	for _, key := range s.Query.OrderBy {
		text := s.expr(key.Value, nil)
		if key.Descending {
			text += " desc"
		}
		keys = append(keys, text)
	}
	if keys != nil {
		lines = append(lines, "order("+strings.Join(keys, ", ")+")")
	}
	if s.Query.Limit != nil {
		lines = append(lines, "limit("+s.expr(s.Query.Limit, nil)+")")
	}
	if s.Query.IfReferenced {
		lines = append(lines, "if referenced")
	}
	return lines
}

func (s notation) join(i int) string {
	source := s.Query.Sources[i]
	var parts []string
	for _, c := range source.Conditions {
		if c.On == nil {
			parts = append(parts, c.Yours.Name)
			continue
		}
		for _, conjunct := range appendConjuncts(nil, c.On) {
			edge := s.edge(conjunct, s.Nodes[i])
			alone := len(source.Conditions) == 1 && conjunct == c.On && !source.Left && !source.Unique
			switch {
			case edge == nil:
				parts = append(parts, s.expr(conjunct, nil))
			case alone && edge.From == s.Nodes[i-1]:
				return "→" + edge.Feature.Name
			case alone && edge.To == s.Nodes[i-1]:
				return "←" + edge.Feature.Name
			default:
				parts = append(parts, s.name(edge.From, nil)+" →"+edge.Feature.Name+" "+s.name(edge.To, nil))
			}
		}
	}
	symbol := "⋈"
	switch {
	case source.Left:
		symbol = "left⋈" // few fonts have the proper sign
	case parts == nil:
		symbol = "×"
	}
	if source.Unique {
		symbol += "¹"
	}
	if parts == nil {
		return symbol
	}
	return symbol + "[" + strings.Join(parts, ", ") + "]"
}

func targetPattern(q *viewdef.Query) string {
	var branches []string
	for _, f := range q.Features {
		if f.Pattern != nil && !f.Broken {
			branches = append(branches, "→"+f.Target.Name+" "+targetPattern(f.Pattern))
		}
	}
	switch len(branches) {
	case 0:
		return q.Class.Name
	case 1:
		return q.Class.Name + " " + branches[0]
	}
	return q.Class.Name + " {" + strings.Join(branches, ", ") + "}"
}

func (s notation) feature(f *viewdef.Feature) []string {
	var lines []string
	for _, p := range s.Projections {
		switch {
		case p.Feature != f:
		case s.IsCopy(p):
			lines = append(lines, fmt.Sprintf("π(%s ⇒ %s)", s.expr(f.Value, nil), p.Site))
		default:
			lines = append(lines, fmt.Sprintf("π(%s := %s)", p.Site, s.expr(f.Value, nil)))
		}
	}
	for _, r := range s.References {
		if r.Feature == f {
			symbol := "ρ"
			if r.Owned != nil {
				symbol = "ρc"
			}
			lines = append(lines, fmt.Sprintf("%s(%s ⇒ %s →%s %s)", symbol, s.path(r.Path), r.Target.Class.Name, f.Target.Name, r.Class()))
		}
	}
	for _, a := range s.Aggregates {
		if a.Feature == f {
			lines = append(lines, fmt.Sprintf("α(%s(%s) ⇒ %s)", a.Name(), s.values(a), a.Site))
		}
	}
	return lines
}

func (s notation) values(a *Aggregate) string {
	var operands []string
	for _, path := range a.Paths {
		text := s.path(path)
		if nodeOf([]*Node{path.End}, path.Value) == nil {
			if get, ok := expr.Written(path.Value).(*expr.Get); ok && nodeOf([]*Node{path.End}, get.X) != nil {
				text += "." + get.Feature.Name
			} else {
				text += " ↦ " + s.expr(path.Value, path)
			}
		}
		operands = append(operands, text)
	}
	return strings.Join(operands, " + ")
}

func (s notation) path(path *Path) string {
	var text strings.Builder
	var last *Node
	arrive := func(n *Node) {
		if last != n {
			if last != nil {
				text.WriteString(", ")
			}
			if s.Grouped() && slices.Contains(s.Nodes, n) {
				text.WriteString("{" + s.name(n, path) + "}")
			} else {
				text.WriteString(s.name(n, path))
			}
		}
		last = n
	}
	for _, step := range path.Steps {
		switch {
		case step.Computed != nil:
			return "⟦" + s.expr(step.Computed, nil) + "⟧"
		case step.Edge != nil:
			arrive(step.Edge.From)
			text.WriteString(" →" + step.Edge.Feature.Name + " " + s.declare(step.Node, path))
			last = step.Node
		default:
			if last == nil {
				arrive(slices.Concat(Mentioned(s.Nodes, step.Condition), s.Nodes)[0])
			}
			text.WriteString("[" + s.expr(step.Condition, path) + "]")
		}
	}
	arrive(path.End)
	return text.String()
}
