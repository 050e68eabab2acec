package compiler

import (
	"slices"

	"neojoin/analysis/expr"
	"neojoin/analysis/operator"
	"neojoin/analysis/types"
	"neojoin/analysis/viewdef"
	"neojoin/compiler/internal/diagram"
)

var drawnActions = [...]diagram.Action{Context: diagram.Context, Create: diagram.Create, Skip: diagram.Skip}

// A drawing is the diagram of a rule in the making.
type drawing struct {
	*diagram.Rule
	grammar  *Grammar
	rule     *Rule
	backward bool
	multi    bool // the multi-rule is being drawn

	taken   map[string]bool
	sources map[*expr.Var]*diagram.Node
	targets map[*viewdef.Query]*diagram.Node
	holder  *diagram.Node // the correspondence with the helper attributes of the rule's row or group
	end     *diagram.Node // the view object that a link leads to
}

// draw returns the diagram of one form of a rule.
func (g *Grammar) draw(r *Rule, kind Kind) *diagram.Rule {
	d := &drawing{
		Rule:    &diagram.Rule{Name: r.Name, Query: r.Claim.Site().Target.Class.Name},
		grammar: g, rule: r, backward: kind == Backward,
		taken:   map[string]bool{},
		sources: map[*expr.Var]*diagram.Node{}, targets: map[*viewdef.Query]*diagram.Node{},
	}
	d.reserveNames()
	d.part(&r.Part)
	if r.Multi != nil {
		d.multi = true
		d.part(r.Multi)
	}
	if domain, reads := map[Kind]diagram.Domain{Forward: diagram.Source, Backward: diagram.Target}[kind]; reads {
		d.Read(domain)
	}
	return d.Rule
}

// reserveNames keeps the names that expressions use from the nodes of the other two domains.
func (d *drawing) reserveNames() {
	for _, param := range d.grammar.Plan.Definition.Params {
		d.taken[param.Var.Name] = true
	}
	for _, n := range d.rule.Claim.Selection.Nodes {
		d.taken[n.Name()] = true
	}
	for _, n := range d.rule.Nodes {
		d.taken[n.Name()] = true
	}
}

// fresh returns the name, with as many primes as make it new.
func (d *drawing) fresh(name string) string {
	for d.taken[name] {
		name += "'"
	}
	d.taken[name] = true
	return name
}

func (d *drawing) part(p *Part) {
	for _, n := range p.Nodes {
		d.addSource(&d.Graph, n.Node, drawnActions[n.Action])
	}
	for _, e := range p.Edges {
		d.addEdge(&d.Graph, d.sources[e.From.Var], e.Feature.Name, d.sources[e.To.Var], drawnActions[e.Action])
	}
	if missing := d.rule.Missing; missing != nil {
		d.Conditions = append(d.Conditions, diagram.Statement{Text: missing.Name() + " is null"})
	}
	if link := d.rule.Link; link != nil && link.Owned != nil {
		d.sources[link.Owned.Nodes[0].Var] = d.sources[link.Path.End.Var]
	}
	d.computedSteps()
	for _, condition := range p.Conditions {
		d.Conditions = append(d.Conditions, d.statement("", condition))
	}

	// A row or a step also joins the view objects of the correspondences after it.
	for _, c := range p.Corrs {
		d.addTargets(c)
	}
	for _, c := range p.Corrs {
		d.attributes(c, d.addCorr(&d.Graph, c, drawnActions[c.Action]))
	}
	if link := d.rule.Link; link != nil {
		d.addEdge(&d.Graph, d.targets[link.Target], link.Feature.Target.Name, d.linkEnd(), diagram.Create)
	}
	if d.rule.Fold != nil {
		d.fold(d.rule.Fold)
	}
	for _, nac := range p.NACs {
		d.NACs = append(d.NACs, d.nac(nac))
	}
}

func (d *drawing) addSource(g *diagram.Graph, n *operator.Node, action diagram.Action) {
	node := &diagram.Node{
		ID: n.Name(), Type: n.Class.Name, Domain: diagram.Source, Action: action, Multi: d.multi,
		Subclasses: d.grammar.Plan.TakesSubclasses(n),
		Optional:   n.Optional && (slices.Contains(d.rule.Claim.Context, n) || d.backward) && slices.Contains(d.rule.Claim.Selection.Nodes, n),
	}
	d.sources[n.Var] = node
	g.Nodes = append(g.Nodes, node)
}

func (d *drawing) addNode(g *diagram.Graph, domain diagram.Domain, name, typ string, action diagram.Action) *diagram.Node {
	node := &diagram.Node{ID: d.fresh(name), Type: typ, Domain: domain, Action: action, Multi: d.multi}
	g.Nodes = append(g.Nodes, node)
	return node
}

func (d *drawing) addEdge(g *diagram.Graph, from *diagram.Node, name string, to *diagram.Node, action diagram.Action) {
	g.Edges = append(g.Edges, diagram.Edge{From: from, To: to, Name: name, Action: action, Multi: d.multi})
}

// computedSteps ties the node of a path without a pattern to its expression.
func (d *drawing) computedSteps() {
	if d.rule.Path == nil {
		return
	}
	for _, step := range d.rule.Steps() {
		if step.Computed == nil {
			continue
		}
		relation := " is "
		if types.Elem(step.Computed.Type()) != nil {
			relation = " ∈ "
		}
		d.Conditions = append(d.Conditions, diagram.Statement{Text: step.Node.Name() + relation + d.text(step.Computed), ForwardOnly: true})
	}
}

// addTargets adds the view objects of a correspondence, and the links of their target patterns.
func (d *drawing) addTargets(c Corr) {
	action := drawnActions[c.Action]
	if c.Role == Image {
		d.end = d.addNode(&d.Graph, diagram.Target, operator.LowerFirst(c.Class.Name), c.Class.Name, action)
	}
	for _, q := range c.Targets {
		d.targets[q] = d.addNode(&d.Graph, diagram.Target, operator.LowerFirst(q.Class.Name), q.Class.Name, action)
	}
	for _, q := range c.Targets {
		for _, f := range q.Features {
			if to := d.targets[f.Pattern]; to != nil && !f.Broken {
				d.addEdge(&d.Graph, d.targets[q], f.Target.Name, to, action)
			}
		}
	}
}

// linkEnd returns where the rule's link leads: to a view object, or to the source object itself.
func (d *drawing) linkEnd() *diagram.Node {
	switch owned := d.rule.Link.Owned; {
	case owned != nil:
		return d.targets[owned.Query]
	case d.end != nil:
		return d.end
	}
	return d.sources[d.rule.Path.End.Var]
}

var roleNames = [...]string{Row: "row", Seen: "seen", Group: "group", Step: "step", Image: "image"}

func (c *Correspondence) isWholeRow() bool { return c.Role == Row && c.Width == len(c.Selection.Nodes) }

func (d *drawing) addCorr(g *diagram.Graph, c Corr, action diagram.Action) *diagram.Node {
	name := roleNames[c.Role]
	if c.Role == Row && !c.isWholeRow() {
		name = "part"
	}
	node := d.addNode(g, diagram.Correspondence, name, c.Name, action)
	for _, n := range c.Nodes {
		if n != d.rule.Missing {
			d.addEdge(g, node, "", d.sources[n.Var], action)
		}
	}
	if action != diagram.Forbid {
		for _, target := range d.joinedTargets(c) {
			d.addEdge(g, node, "", target, action)
		}
	}
	return node
}

func (d *drawing) joinedTargets(c Corr) []*diagram.Node {
	queries := c.Targets
	switch {
	case c.Role == Image:
		return []*diagram.Node{d.end}
	case c.Role == Step:
		queries = []*viewdef.Query{d.rule.Claim.Site().Target}
	case c.isWholeRow() && c.Selection.Grouped():
		queries = c.Selection.Targets[:1]
	}
	var targets []*diagram.Node
	for _, q := range queries {
		targets = append(targets, d.targets[q])
	}
	if c.Role == Step && d.rule.Link != nil && d.linkEnd().Domain == diagram.Target {
		targets = append(targets, d.linkEnd())
	}
	return targets
}

func (d *drawing) nac(nac NAC) diagram.Graph {
	var g diagram.Graph
	if nac.Corr != nil {
		d.addCorr(&g, *nac.Corr, diagram.Forbid)
		return g
	}
	for _, n := range nac.Partner.Nodes {
		d.addSource(&g, n, diagram.Forbid)
	}
	for _, e := range nac.Partner.Edges {
		d.addEdge(&g, d.sources[e.From.Var], e.Feature.Name, d.sources[e.To.Var], diagram.Forbid)
	}
	for _, condition := range nac.Partner.Conditions {
		g.Conditions = append(g.Conditions, d.statement("", condition))
	}
	return g
}
