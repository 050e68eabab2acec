package operator

import (
	"slices"
	"strconv"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
)

// selection derives σ and φ for q, once. It returns nil if q makes no objects by rules.
func (p *Plan) selection(q *viewdef.Query) *Selection {
	if s, done := p.selectionOf[q]; done {
		return s
	}
	p.selectionOf[q] = nil
	if q.Broken || q.Kind == viewdef.Abstract || q.Kind == viewdef.ImplicitRoot {
		return nil
	}
	s := &Selection{Query: q, Targets: []*viewdef.Query{q}, params: p.Definition.Params, derivations: p.Definition.Derivations}
	switch {
	case q.Kind == viewdef.Pattern:
		if s = p.selection(q.Parent); s == nil {
			return nil
		}
		s.Targets = append(s.Targets, q)
		p.selectionOf[q] = s
		return s
	case q.Owned:
		if s.Owner = p.selection(q.Parent); s.Owner == nil {
			return nil
		}
	}
	for _, source := range q.Sources {
		name := source.Var.Name
		if name == expr.It {
			name = s.freshName(source.Class, nil)
		}
		s.Nodes = append(s.Nodes, &Node{source.Var, source.Class, source.Subclasses, source.Left, name})
	}
	if !q.Owned {
		s.splitStages()
	}
	p.selectionOf[q] = s
	return s
}

// freshName names a node after its class, apart from aliases, parameters, the row's nodes and the others.
func (s *Selection) freshName(class *ecore.Class, others []*Node) string {
	name := LowerFirst(class.Name)
	isNode := func(n *Node) bool { return n.name == name }
	isAlias := func(source *viewdef.Source) bool { return source.Var.Name == name }
	isParam := func(p *viewdef.Param) bool { return p.Var.Name == name }
	for i := 2; name == expr.It || slices.ContainsFunc(s.Nodes, isNode) || slices.ContainsFunc(others, isNode) ||
		slices.ContainsFunc(s.Query.Sources, isAlias) || slices.ContainsFunc(s.params, isParam); i++ {
		name = LowerFirst(class.Name) + strconv.Itoa(i)
	}
	return name
}

// splitStages ends a stage after each left join, since whether a row has a
// partner there must be settled before the next join sees the row.
func (s *Selection) splitStages() {
	stage := &Stage{}
	s.Stages = []*Stage{stage}
	for i, source := range s.Query.Sources {
		if stage.Left != nil {
			stage = &Stage{Earlier: s.Nodes[:i:i]}
			s.Stages = append(s.Stages, stage)
		}
		pattern := &stage.Inner
		if source.Left {
			stage.Left = &Pattern{}
			pattern = stage.Left
		}
		pattern.Nodes = append(pattern.Nodes, s.Nodes[i])
		for _, condition := range s.joinConditions(i) {
			edge := s.edge(condition, s.Nodes[i])
			if edge != nil && !slices.ContainsFunc(pattern.Edges, edge.sameLink) {
				pattern.Edges = append(pattern.Edges, edge)
			} else {
				pattern.Conditions = append(pattern.Conditions, condition)
			}
		}
	}
	stage.Filters = s.filters()
}

func (e *Edge) sameLink(other *Edge) bool {
	return e.From == other.From && e.To == other.To && e.Feature == other.Feature
}

func (s *Selection) filters() []expr.Expr {
	var filters []expr.Expr
	for _, filter := range s.Query.Filters {
		filters = appendConjuncts(filters, filter)
	}
	return filters
}

// joinConditions returns the conjuncts of the i-th source's conditions, with "using" written out.
func (s *Selection) joinConditions(i int) []expr.Expr {
	var conditions []expr.Expr
	source := s.Query.Sources[i]
	for _, c := range source.Conditions {
		if c.On != nil {
			for _, conjunct := range appendConjuncts(nil, c.On) {
				conditions = s.appendExpanded(conditions, conjunct)
			}
			continue
		}
		theirs := expr.NewRef(c.With.Var, c.Span)
		if c.With.Left {
			conditions = append(conditions, notNull(theirs))
		}
		conditions = append(conditions, expr.NewEqual(
			usedValue(theirs, c.Theirs), usedValue(expr.NewRef(source.Var, c.Span), c.Yours), c.Span))
	}
	return conditions
}

// appendExpanded writes out a derived reference in a.refs.contains(b) or a.ref == b, if that makes it an edge.
func (s *Selection) appendExpanded(conditions []expr.Expr, condition expr.Expr) []expr.Expr {
	if list, element, ok := Membership(condition); ok && s.isDerived(list) {
		var filters []expr.Expr
		for list = s.expand(list); isFilter(list); list = s.expand(ListCall(list).Args[0]) {
			lambda := LambdaArg(ListCall(list))
			filters = append(appendConjuncts(nil, expr.Substitute(lambda.Body, lambda.Params[0], element)), filters...)
		}
		contains := *condition.(*expr.Call)
		if contains.Args = []expr.Expr{list, element}; s.link(&contains) != nil {
			return append(append(conditions, &contains), filters...)
		}
	}
	if x, y, ok := Equality(condition); ok && (s.isDerived(x) || s.isDerived(y)) {
		equality := *condition.(*expr.Binary)
		if equality.X, equality.Y = s.expand(x), s.expand(y); s.link(&equality) != nil {
			return append(conditions, &equality)
		}
	}
	return append(conditions, condition)
}

func isFilter(e expr.Expr) bool {
	call := ListCall(e)
	return call != nil && call.Func.Name == "filter" && LambdaArg(call) != nil
}

// isDerived reports whether e reads a feature that definitions compute.
func (s *Selection) isDerived(e expr.Expr) bool {
	get, ok := e.(*expr.Get)
	return ok && len(s.derivations[get.Feature]) > 0
}

// expand replaces a derived feature at the end of e by its definition, as often as that is a path.
func (s *Selection) expand(e expr.Expr) expr.Expr {
	for s.isDerived(e) {
		expanded := s.derivations.Expand(e.(*expr.Get))
		if expanded == nil {
			break
		}
		e = expanded
	}
	return e
}

// usedValue returns x.f for "using", which compares by equals as "group by" does.
// Only for floating-point numbers is that not the == of primitives: NaN meets NaN, and 0.0 does not meet -0.0.
func usedValue(x expr.Expr, f *ecore.Feature) expr.Expr {
	get := expr.NewGet(x, f, x.Span())
	if types.KindOf(get.Type()).IsFloating() {
		get.Node = expr.At(x.Span(), types.Box(get.Type()))
	}
	return get
}

func notNull(e expr.Expr) expr.Expr {
	null := &expr.Const{Node: expr.At(e.Span(), types.Null), Value: value.Null}
	return &expr.Binary{Node: expr.At(e.Span(), types.Boolean), Op: expr.NotSame, X: e, Y: null}
}

func appendConjuncts(list []expr.Expr, e expr.Expr) []expr.Expr {
	if and, ok := e.(*expr.Binary); ok && and.Op == expr.And {
		return appendConjuncts(appendConjuncts(list, and.X), and.Y)
	}
	return append(list, e)
}

// edge returns the edge that a condition of the join of the node joined stands for, or nil.
func (s *Selection) edge(condition expr.Expr, joined *Node) *Edge {
	edge := s.link(condition)
	if edge == nil || edge.From != joined && edge.To != joined {
		return nil
	}
	// An object that may be missing cannot be the end of an edge: null equals null.
	for _, end := range []*Node{edge.From, edge.To} {
		if end.Optional && end != joined {
			return nil
		}
	}
	return edge
}

// link recognises a.refs.contains(b) and a.ref == b over the nodes of s.
func (s *Selection) link(condition expr.Expr) *Edge {
	between := func(holder, target expr.Expr, many bool) *Edge {
		get, ok := holder.(*expr.Get)
		if !ok || !get.Feature.IsReference() || get.Feature.Many() != many || s.isDerived(get) {
			return nil
		}
		from, to := nodeOf(s.Nodes, get.X), nodeOf(s.Nodes, target)
		if from == nil || to == nil {
			return nil
		}
		return &Edge{From: from, To: to, Feature: get.Feature, Condition: condition}
	}
	if list, element, ok := Membership(condition); ok {
		return between(list, element, true)
	}
	if x, y, ok := Equality(condition); ok {
		if edge := between(x, y, false); edge != nil {
			return edge
		}
		return between(y, x, false)
	}
	return nil
}

// nodeOf returns the node whose variable e is, or nil.
func nodeOf(nodes []*Node, e expr.Expr) *Node {
	if ref, ok := e.(*expr.Ref); ok {
		for _, n := range nodes {
			if n.Var == ref.Var {
				return n
			}
		}
	}
	return nil
}

// Mentioned returns those of the nodes that e reads.
func Mentioned(nodes []*Node, e expr.Expr) []*Node {
	var mentioned []*Node
	vars := expr.FreeVars(e)
	for _, n := range nodes {
		if slices.Contains(vars, n.Var) {
			mentioned = append(mentioned, n)
		}
	}
	return mentioned
}

func containsAll[T comparable](all, some []T) bool {
	return !slices.ContainsFunc(some, func(x T) bool { return !slices.Contains(all, x) })
}

// Matched returns the pattern of the stage's rows in which a left join has found a partner.
func (s *Stage) Matched() Pattern {
	var left Pattern
	if s.Left != nil {
		left = *s.Left
	}
	return Pattern{
		Nodes:      slices.Concat(s.Inner.Nodes, left.Nodes),
		Edges:      slices.Concat(s.Inner.Edges, left.Edges),
		Conditions: slices.Concat(s.Inner.Conditions, left.Conditions, s.Filters),
	}
}

// sides splits a pattern into the parts that its edges hold together. Each
// gets the conditions on it alone that cannot fail: one that can must wait for
// a whole row, since the query never asks it of an object without partners.
func (p Pattern) sides() []Pattern {
	var sides []Pattern
	var placed []*Node
	for _, start := range p.Nodes {
		if slices.Contains(placed, start) {
			continue
		}
		side := p.component(start)
		for _, condition := range p.Conditions {
			if read := Mentioned(p.Nodes, condition); len(read) > 0 && containsAll(side.Nodes, read) && cannotFail(condition, side.Nodes) {
				side.Conditions = append(side.Conditions, condition)
			}
		}
		sides, placed = append(sides, side), append(placed, side.Nodes...)
	}
	return sides
}

func (p Pattern) component(start *Node) Pattern {
	reached := map[*Node]bool{start: true}
	for grown := true; grown; {
		grown = false
		for _, e := range p.Edges {
			if reached[e.From] != reached[e.To] {
				reached[e.From], reached[e.To], grown = true, true, true
			}
		}
	}
	return Pattern{
		Nodes: slices.DeleteFunc(slices.Clone(p.Nodes), func(n *Node) bool { return !reached[n] }),
		Edges: slices.DeleteFunc(slices.Clone(p.Edges), func(e *Edge) bool { return !reached[e.From] }),
	}
}
