// Package operator restates a view definition in the operators σ φ π ρ α, and
// finds what follows from them: which source elements each rule claims, where
// the claims overlap, and which joins are 1-on-1.
package operator

import (
	"sync"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/types"
	"neojoin/analysis/viewdef"
)

// A Plan holds the operators of a view definition. It never changes, and is safe for concurrent use.
type Plan struct {
	Definition *viewdef.Definition
	Selections []*Selection // in the order of declaration
	Claims     []*Claim     // one for each rule
	Joins      []*Join
	Needs      []*Need

	registry    *ecore.Registry
	selectionOf map[*viewdef.Query]*Selection
	rivals      *rivals

	overlapsOnce sync.Once
	overlaps     []Overlap
}

// Derive returns the operators of a definition, without its broken queries and features.
func Derive(definition *viewdef.Definition, registry *ecore.Registry) *Plan {
	p := &Plan{Definition: definition, registry: registry, selectionOf: map[*viewdef.Query]*Selection{}}
	for _, q := range definition.Queries {
		p.selection(q)
	}
	for _, q := range definition.Queries {
		if s := p.selectionOf[q]; s != nil && s.Query == q {
			p.Selections = append(p.Selections, s)
		}
	}
	for _, s := range p.Selections {
		p.project(s)
	}
	for _, s := range p.Selections {
		p.claim(s)
	}
	p.nameClaims()
	p.findSkips()
	p.findJoins()
	return p
}

// Selection returns the selection that makes the objects of q, or nil if none does.
// That of a target pattern is the selection of the query around it.
func (p *Plan) Selection(q *viewdef.Query) *Selection { return p.selectionOf[q] }

// An Element is a *Node or an *Edge.
type Element interface {
	// String returns the element's type, as in "Block" or "Model.blocks".
	String() string
}

// A Node stands for one source object in a pattern.
type Node struct {
	Var        *expr.Var
	Class      *ecore.Class
	Subclasses bool
	Optional   bool // it may be null

	name string
}

func (n *Node) String() string { return n.Class.Name }

// Name returns what rules call the node: its alias, or else its class in lower case.
func (n *Node) Name() string { return n.name }

// Admits reports whether an object of the class fits n.
func (n *Node) Admits(class *ecore.Class) bool {
	return class == n.Class || n.Subclasses && class.IsSubclassOf(n.Class)
}

// TakesSubclasses reports whether n admits the objects of some class other than its own.
func (p *Plan) TakesSubclasses(n *Node) bool {
	return n.Subclasses && len(p.registry.Subclasses(n.Class)) > 0
}

// An Edge stands for one link of a reference in a pattern.
type Edge struct {
	From, To *Node
	Feature  *ecore.Feature

	// Condition is the join condition that the edge stands for. It is nil in a path.
	Condition expr.Expr
}

func (e *Edge) String() string { return e.Feature.String() }

// A Pattern is a graph of source elements, with conditions on their attributes.
type Pattern struct {
	Nodes      []*Node
	Edges      []*Edge
	Conditions []expr.Expr
}

// A Selection is σ, with all the operators that follow it.
type Selection struct {
	Query *viewdef.Query
	Nodes []*Node // one for each source

	// Stages find the rows, each from those of the one before. An owned subquery has none.
	Stages []*Stage
	Owner  *Selection // the selection whose ρc makes the rows of an owned subquery

	// Targets has an entry for each object that a row or a group makes: Query, then its target patterns.
	Targets []*viewdef.Query

	Projections []*Projection
	References  []*Reference
	Aggregates  []*Aggregate
	Claims      []*Claim

	params      []*viewdef.Param
	derivations viewdef.Derivations
}

// Grouped reports whether s makes its objects for groups of rows.
func (s *Selection) Grouped() bool { return len(s.Query.GroupBy) > 0 }

// Ranked reports whether s sorts its objects or keeps only the first.
func (s *Selection) Ranked() bool { return len(s.Query.OrderBy) > 0 || s.Query.Limit != nil }

// Family returns the outermost owner of s, or s itself.
func (s *Selection) Family() *Selection {
	for s.Owner != nil {
		s = s.Owner
	}
	return s
}

// A Stage is a run of joins in which only the last may be a left join.
type Stage struct {
	Earlier []*Node // bound by the stage before
	Inner   Pattern
	Left    *Pattern    // the left-joined node with its edges and conditions, or nil
	Filters []expr.Expr // φ, in the last stage
}

// A Site is a feature of one of a selection's targets.
type Site struct {
	Target  *viewdef.Query
	Feature *viewdef.Feature
}

func (s Site) String() string { return s.Target.Class.Name + "." + s.Feature.Target.Name }

// A Projection is π: it sets an attribute to the value of Feature.
type Projection struct {
	Site
}

// IsCopy reports whether the projection takes an attribute of a row's object as it is.
func (s *Selection) IsCopy(p *Projection) bool {
	get, ok := p.Feature.Value.(*expr.Get)
	return ok && nodeOf(s.Nodes, get.X) != nil && !s.isDerived(get) && types.KindOf(types.Of(p.Feature.Target)) == types.KindOf(get.Type())
}

// A Reference is ρ or ρc: it adds one link for each match of its path.
// A feature has one for each operand of +.
type Reference struct {
	Site
	Path  *Path
	Owned *Selection // for ρc: the subquery whose objects it makes
}

// Class returns the class of the objects that the reference leads to in the view.
func (r *Reference) Class() *ecore.Class {
	if r.Feature.MapsTo != nil {
		return r.Feature.MapsTo
	}
	return r.Feature.Target.Class()
}

// An Aggregate is α: it folds one value into an attribute for each match of its path.
type Aggregate struct {
	Site
	Call  *expr.Call
	Func  *library.Func
	Paths []*Path // one for each operand of +
}

// Name returns the name of the aggregation function, which is "count" also for size and length.
func (a *Aggregate) Name() string {
	if a.Func.Aggregate == library.Count {
		return "count"
	}
	return a.Func.Name
}

// A Path leads from a row to the elements of a list, in their order.
type Path struct {
	Steps []Step

	// End is the object that the path arrives at.
	End *Node
	// Value is what an aggregate reads there.
	Value expr.Expr
	// WholeGroup is set if the path starts at a group, and not at each of its rows.
	WholeGroup bool
}

// A Step binds a node by an Edge or by a Computed expression, or tests a Condition.
type Step struct {
	Node *Node // nil for a condition

	Edge *Edge
	Get  *expr.Get // where the edge is written

	// Computed is an object or a list of objects that no pattern describes.
	Computed expr.Expr

	Condition expr.Expr
}
