package operator

import (
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/types"
	"neojoin/analysis/viewdef"
)

// A Join brings the rows so far, its left side, together with the objects of one more node.
type Join struct {
	Selection  *Selection
	Index      int // of its right side in Selection.Nodes
	Source     *viewdef.Source
	Guaranteed Cardinality // by the metamodels
}

// Sides returns the nodes of the left and of the right side.
func (j *Join) Sides() (left, right []*Node) {
	return j.Selection.Nodes[:j.Index], j.Selection.Nodes[j.Index : j.Index+1]
}

// A Cardinality tells which sides of a join can have several partners.
type Cardinality struct{ LeftRepeats, RightRepeats bool }

func (c Cardinality) String() string {
	switch {
	case c.LeftRepeats && c.RightRepeats:
		return "n:m"
	case c.LeftRepeats:
		return "1:n"
	case c.RightRepeats:
		return "n:1"
	}
	return "1:1"
}

// Reason tells why a side of a join must not repeat.
type Reason int

// The reasons.
const (
	Declared   Reason = iota // the join is unique
	Referenced               // a reference maps the side's objects to the join's class
	Contains                 // a containment takes its objects from the side
	Identifies               // an ID attribute is copied from the side
)

// A Need says that the objects of Side must have at most one set of partners among Others.
type Need struct {
	Reason       Reason
	Selection    *Selection
	Side, Others []*Node
	Join         *Join // if Declared
	Site         Site  // otherwise: the feature that has the need
	Proved       bool
}

func (p *Plan) findJoins() {
	for _, s := range p.Selections {
		if len(s.Nodes) < 2 {
			continue
		}
		proofs := s.dependencies()
		for i, source := range s.Query.Sources[1:] {
			j := &Join{Selection: s, Index: i + 1, Source: source}
			left, right := j.Sides()
			j.Guaranteed = Cardinality{!proofs.determine(left, right), !proofs.determine(right, left)}
			p.Joins = append(p.Joins, j)
			if source.Unique {
				p.Needs = append(p.Needs,
					&Need{Selection: s, Side: left, Others: right, Join: j, Proved: !j.Guaranteed.LeftRepeats},
					&Need{Selection: s, Side: right, Others: left, Join: j, Proved: !j.Guaranteed.RightRepeats})
			}
		}
		// In a group, an object may lie in any number of rows.
		if !s.Grouped() {
			p.findFeatureNeeds(s, proofs)
		}
	}
}

func (p *Plan) findFeatureNeeds(s *Selection, proofs dependencies) {
	promises := s.promises()
	type key struct {
		site Site
		side *Node
	}
	seen := map[key]bool{}
	add := func(reason Reason, site Site, side *Node) {
		need := &Need{Reason: reason, Selection: s, Side: []*Node{side}, Site: site}
		need.Others = slices.DeleteFunc(slices.Clone(s.Nodes), func(n *Node) bool { return n == side })
		need.Proved = proofs.determine(need.Side, need.Others)
		// What a unique join promises is reported there.
		promised := !need.Proved && slices.Concat(proofs, promises).determine(need.Side, need.Others)
		if !promised && !seen[key{site, side}] {
			seen[key{site, side}] = true
			p.Needs = append(p.Needs, need)
		}
	}
	for _, other := range p.Selections {
		for _, r := range other.References {
			if !slices.ContainsFunc(s.Targets, r.mapsTo) {
				continue
			}
			for _, n := range s.Nodes {
				if p.rivals.classesMeet(&nodeView{node: n}, &nodeView{node: r.Path.End}) {
					add(Referenced, r.Site, n)
				}
			}
		}
	}
	for _, r := range s.References {
		if side := r.Path.origin(s.Nodes); side != nil && r.Feature.Target.Containment {
			add(Contains, r.Site, side)
		}
	}
	identifies := func(site Site) {
		if read := Mentioned(s.Nodes, site.Feature.Value); site.Feature.Target.ID && len(read) == 1 {
			add(Identifies, site, read[0])
		}
	}
	for _, a := range s.Projections {
		identifies(a.Site)
	}
	for _, a := range s.Aggregates {
		identifies(a.Site)
	}
}

func (r *Reference) mapsTo(q *viewdef.Query) bool {
	return r.Feature.MapsTo != nil && q.Class.IsSubclassOf(r.Feature.MapsTo)
}

// origin returns the only node of a row that the path depends on, or nil.
func (p *Path) origin(row []*Node) *Node {
	var read []*Node
	if slices.Contains(row, p.End) {
		read = append(read, p.End)
	}
	for _, step := range p.Steps {
		switch {
		case step.Computed != nil:
			read = appendNew(read, Mentioned(row, step.Computed)...)
		case step.Condition != nil:
			read = appendNew(read, Mentioned(row, step.Condition)...)
		case slices.Contains(row, step.Edge.From):
			read = appendNew(read, step.Edge.From)
		}
	}
	if len(read) != 1 {
		return nil
	}
	return read[0]
}

// A dependency says that rows which agree on the nodes from also agree on to.
type dependency struct {
	from    []*Node
	to      *Node
	present *Node // it holds only among the rows in which this node is not null; nil for all rows
}

type dependencies []dependency

// determine reports whether rows that agree on side also agree on others.
func (ds dependencies) determine(side, others []*Node) bool {
	known := slices.Clone(side)
	for size := 0; size < len(known); {
		size = len(known)
		for _, d := range ds {
			// A missing object is nobody's partner, so a side of one node is never null.
			holds := d.present == nil || len(side) == 1 && side[0] == d.present
			if holds && containsAll(known, d.from) {
				known = appendNew(known, d.to)
			}
		}
	}
	return containsAll(known, others)
}

// promises returns the dependencies that unique joins declare.
func (s *Selection) promises() dependencies {
	var ds dependencies
	for i, source := range s.Query.Sources {
		if !source.Unique {
			continue
		}
		ds = append(ds, dependency{from: s.Nodes[:i], to: s.Nodes[i]})
		for _, earlier := range s.Nodes[:i] {
			ds = append(ds, dependency{s.Nodes[i : i+1], earlier, ifOptional(s.Nodes[i])})
		}
	}
	return ds
}

func ifOptional(n *Node) *Node {
	if n.Optional {
		return n
	}
	return nil
}

// dependencies returns what the conditions of s prove.
func (s *Selection) dependencies() dependencies {
	var ds dependencies
	for i, n := range s.Nodes {
		for _, condition := range s.joinConditions(i) {
			for _, d := range s.prove(condition) {
				switch {
				case !n.Optional:
				case d.to == n:
					// Whether there is a partner at all depends on the whole condition.
					d.from = nil
					for _, other := range s.joinConditions(i) {
						d.from = appendNew(d.from, Mentioned(s.Nodes[:i], other)...)
					}
				case d.present == nil || d.present == n:
					d.present = n
				default:
					continue
				}
				ds = append(ds, d)
			}
		}
	}
	for _, filter := range s.filters() {
		ds = append(ds, s.prove(filter)...)
	}
	return ds
}

// prove returns the dependencies among the rows in which a condition holds.
func (s *Selection) prove(condition expr.Expr) dependencies {
	if call := EqualsCall(condition); call != nil {
		condition = &expr.Binary{Node: call.Node, Op: expr.Eq, X: call.Args[0], Y: call.Args[1]}
	}
	var ds dependencies
	if edge := s.link(condition); edge != nil && hasOneHolder(edge.Feature) {
		ds = append(ds, dependency{[]*Node{edge.To}, edge.From, ifOptional(edge.To)})
	}
	if x, y, ok := Equality(condition); ok {
		for _, pair := range [][2]expr.Expr{{x, y}, {y, x}} {
			if n, from := s.identified(pair[0]), Mentioned(s.Nodes, pair[1]); n != nil && !slices.Contains(from, n) {
				ds = append(ds, dependency{from: from, to: n})
			}
		}
	}
	return ds
}

func hasOneHolder(f *ecore.Feature) bool {
	return f.Containment || f.Opposite != nil && !f.Opposite.Many()
}

// identified returns the node whose object or ID e is, or nil.
func (s *Selection) identified(e expr.Expr) *Node {
	if convert, ok := e.(*expr.Convert); ok {
		from, to := types.KindOf(convert.X.Type()), types.KindOf(convert.Type())
		if from == to || from.IsIntegral() && to.IsIntegral() && !convert.Explicit {
			e = convert.X
		}
	}
	if get, ok := e.(*expr.Get); ok && get.Feature.ID && !get.Feature.Many() {
		if n := nodeOf(s.Nodes, get.X); n != nil && n.Class.IDFeature() == get.Feature && (!get.NullSafe || !n.Optional) {
			return n
		}
	}
	return nodeOf(s.Nodes, e)
}
