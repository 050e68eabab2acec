package operator

import (
	"iter"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/types"
)

// findSkips leaves an element mandatory only if no other rule and no other match can claim it.
func (p *Plan) findSkips() {
	p.rivals = newRivals(p)
	for _, c := range p.Claims {
		c.skip = map[Element]bool{}
		for _, e := range c.Elements() {
			if !c.present(e) || !c.determinedBy(e) || p.rivals.exist(claimed{c, e}) {
				c.skip[e] = true
			}
		}
	}
}

// present reports whether every match of c has the element, which a null reference has not.
func (c *Claim) present(e Element) bool {
	if c.Path == nil {
		return true
	}
	n, ok := e.(*Node)
	if !ok {
		n = e.(*Edge).To
	}
	if !n.Optional || c.Role == Link && n == c.Path.End {
		return true
	}
	return slices.ContainsFunc(c.Edges, func(next *Edge) bool { return next.From == n && c.present(next) })
}

// determinedBy reports whether at most one match of c has a given object or link as its element e.
func (c *Claim) determinedBy(e Element) bool {
	if c.OneOnOne {
		return true
	}
	if c.Path != nil && slices.ContainsFunc(c.Path.Steps, func(s Step) bool { return s.Computed != nil }) {
		return false
	}
	known := map[Element]bool{e: true}
	for size := 0; size < len(known); {
		size = len(known)
		for _, edge := range c.Edges {
			// A list may hold one object twice, which a path counts and a join does not.
			if known[edge] || known[edge.From] && !edge.Feature.Many() || known[edge.To] && edge.Feature.Containment ||
				known[edge.From] && known[edge.To] && c.Path == nil {
				known[edge], known[edge.From], known[edge.To] = true, true, true
			}
		}
	}
	return !slices.ContainsFunc(c.Context, func(n *Node) bool { return !known[n] }) &&
		!slices.ContainsFunc(c.Elements(), func(e Element) bool { return !known[e] })
}

// A claimed is an element in one claim.
type claimed struct {
	claim   *Claim
	element Element
}

// A nodeView is what a claim knows about the object at one of its nodes.
type nodeView struct {
	node   *Node
	tests  []classTest
	facts  *formula
	parent *Edge // the containment that leads to it, or nil
}

// A classTest is what instanceof, or its negation, has shown.
type classTest struct {
	class *ecore.Class
	holds bool
}

func (v *nodeView) learnClass(fact expr.Expr, holds bool) {
	switch fact := fact.(type) {
	case *expr.Unary:
		v.learnClass(fact.X, !holds)
	case *expr.InstanceOf:
		if class := types.ClassOf(fact.Of); class != nil && nodeOf([]*Node{v.node}, fact.X) != nil {
			v.tests = append(v.tests, classTest{class, holds})
		}
	}
}

func (v *nodeView) admits(class *ecore.Class) bool {
	return v.node.Admits(class) && !slices.ContainsFunc(v.tests, func(t classTest) bool { return class.IsSubclassOf(t.class) != t.holds })
}

// rivals finds the elements that can stand for the same object or link.
type rivals struct {
	registry *ecore.Registry
	terms    terms
	buckets  map[bucket][]claimed
}

// A bucket holds the nodes, or the edges of one feature, that start at objects
// of exactly one class. Without a class it holds those that admit subclasses, or all.
type bucket struct {
	feature *ecore.Feature
	class   *ecore.Class
	all     bool
}

func (r *rivals) bucketOf(e Element) bucket {
	var b bucket
	n, ok := e.(*Node)
	if !ok {
		n, b.feature = e.(*Edge).From, e.(*Edge).Feature
	}
	if !n.Subclasses || !n.Class.FitsAll() && len(r.registry.Subclasses(n.Class)) == 0 {
		b.class = n.Class
	}
	return b
}

func newRivals(p *Plan) *rivals {
	r := &rivals{registry: p.registry, buckets: map[bucket][]claimed{}}
	for _, c := range p.Claims {
		c.views = map[*Node]*nodeView{}
		for _, n := range c.Nodes {
			r.view(c, n)
		}
		for _, e := range c.Edges {
			r.view(c, e.From)
			r.view(c, e.To)
		}
		for _, e := range c.Elements() {
			b := r.bucketOf(e)
			all := bucket{feature: b.feature, all: true}
			r.buckets[b] = append(r.buckets[b], claimed{c, e})
			r.buckets[all] = append(r.buckets[all], claimed{c, e})
		}
	}
	return r
}

func (r *rivals) view(c *Claim, n *Node) {
	if c.views[n] != nil {
		return
	}
	v := &nodeView{node: n}
	c.views[n] = v
	nodes := slices.Concat(c.Selection.Nodes, c.Context, c.Nodes)
	var facts []*formula
	for _, fact := range c.facts(n) {
		read := Mentioned(nodes, fact)
		if slices.ContainsFunc(read, func(other *Node) bool { return other != n }) {
			continue
		}
		facts = append(facts, r.terms.formula(fact, n.Var, false))
		v.learnClass(fact, true)
	}
	v.facts = combine(false, facts...)
	for _, e := range c.Edges {
		if e.To == n && e.Feature.Containment {
			v.parent = e
		}
	}
}

// of yields the other elements that x can share an object or a link with.
func (r *rivals) of(x claimed) iter.Seq[claimed] {
	b := r.bucketOf(x.element)
	candidates := [][]claimed{r.buckets[b], r.buckets[bucket{feature: b.feature}]}
	if b.class == nil {
		candidates = [][]claimed{r.buckets[bucket{feature: b.feature, all: true}]}
	}
	return func(yield func(claimed) bool) {
		for _, list := range candidates {
			for _, y := range list {
				if y != x && r.meet(x, y) && !yield(y) {
					return
				}
			}
		}
	}
}

func (r *rivals) exist(x claimed) bool {
	for range r.of(x) {
		return true
	}
	return false
}

func (r *rivals) meet(x, y claimed) bool {
	if n, ok := x.element.(*Node); ok {
		return r.nodesMeet(x.claim, n, y.claim, y.element.(*Node), maxSteps)
	}
	a, b := x.element.(*Edge), y.element.(*Edge)
	return r.nodesMeet(x.claim, a.From, y.claim, b.From, maxSteps) && r.nodesMeet(x.claim, a.To, y.claim, b.To, maxSteps)
}

// nodesMeet reports whether one object can be both m in the claim a and n in b.
// It looks at most depth containers up, since the edges of a join can form a cycle.
func (r *rivals) nodesMeet(a *Claim, m *Node, b *Claim, n *Node, depth int) bool {
	x, y := a.views[m], b.views[n]
	if !r.classesMeet(x, y) || contradict(x.facts, y.facts) {
		return false
	}
	if x.parent == nil || y.parent == nil || depth == 0 {
		return true
	}
	return x.parent.Feature == y.parent.Feature && r.nodesMeet(a, x.parent.From, b, y.parent.From, depth-1)
}

func (r *rivals) classesMeet(x, y *nodeView) bool {
	fits := func(class *ecore.Class) bool { return x.admits(class) && y.admits(class) }
	if fits(x.node.Class) || fits(y.node.Class) {
		return true
	}
	return x.node.Subclasses && y.node.Subclasses && slices.ContainsFunc(r.registry.CommonSubclasses(x.node.Class, y.node.Class), fits)
}

// common names what two elements that meet have in common: for nodes, the widest classes that fit both.
func (r *rivals) common(a, b claimed) []string {
	m, ok := a.element.(*Node)
	if !ok {
		return []string{a.element.String()}
	}
	x, y := a.claim.views[m], b.claim.views[b.element.(*Node)]
	fits := func(class *ecore.Class) bool { return x.admits(class) && y.admits(class) }
	for _, class := range []*ecore.Class{x.node.Class, y.node.Class} {
		if fits(class) {
			return []string{class.Name}
		}
	}
	var names []string
	for _, class := range r.registry.CommonSubclasses(x.node.Class, y.node.Class) {
		if fits(class) && !slices.ContainsFunc(class.Supers, fits) {
			names = append(names, class.Name)
		}
	}
	return names
}
