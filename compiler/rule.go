// Package compiler turns operators into the rules of a triple graph grammar.
//
// A rule is kept once, as the grammar has it. Its forward form reads the same
// elements another way: on the source side, [Context] must be translated already,
// [Create] is translated now, and [Skip] is either. The runtime applies that form.
package compiler

import (
	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/operator"
	"neojoin/analysis/viewdef"
)

// An Action is what a rule does with one of its elements.
type Action int

// The actions.
const (
	Context Action = iota // it must be there
	Create                // it must be new
	Skip                  // it is made unless it is there
)

// A Rule extends a source model, a view and their correspondences together.
type Rule struct {
	Name  string
	Claim *operator.Claim

	Part        // the kernel
	Multi *Part // applied once for each of its matches, along with the kernel; or nil

	// Missing is the node of a left join that this rule leaves null, or nil.
	Missing *operator.Node

	// Path is set if the rule serves a feature. Its nodes, edges and conditions are then
	// matched as [Rule.Steps] orders them. One of Link and Fold is set with it.
	Path *operator.Path
	Link *operator.Reference // adds the path's end to a reference
	Fold *operator.Aggregate // updates an aggregate with the value there
}

// A Part is a plain rule, or the kernel or the multi-rule of a multi-amalgamated one.
// Its elements in the view are the Targets of its correspondences, and have their actions.
type Part struct {
	Nodes      []Node
	Edges      []Edge
	Conditions []expr.Expr
	Corrs      []Corr
	NACs       []NAC
}

// A Node is a source object in a rule.
type Node struct {
	*operator.Node
	Action Action
}

// An Edge is a link between source objects in a rule.
type Edge struct {
	*operator.Edge
	Action Action
}

// A Corr is a correspondence node in a rule.
type Corr struct {
	*Correspondence
	Action Action

	// Nodes are the source objects that it joins, in the order of its type.
	Nodes []*operator.Node
}

// A NAC is a negative application condition. One of its fields is set.
type NAC struct {
	Corr    *Corr             // the match must not have this correspondence yet
	Partner *operator.Pattern // the source models must not extend the match by this
}

// A Correspondence is a type of correspondence nodes. The pointer is its identity.
type Correspondence struct {
	Name      string
	Role      Role
	Selection *operator.Selection // nil for an Image
	Width     int                 // the number of source objects that one node joins

	Keys  []expr.Expr  // of a Group: the attributes that tell its nodes apart
	Class *ecore.Class // of an Image

	// A new node comes with one object for each of Targets. It sets their
	// attributes by Assignments, and gives each of Aggregates its default.
	Targets     []*viewdef.Query
	Assignments []*operator.Projection
	Aggregates  []*operator.Aggregate
}

// Role tells what the nodes of a correspondence type stand for.
type Role int

// The roles of correspondences.
const (
	Row   Role = iota // one row of a query, or of its joins up to a left join
	Seen              // one side of a cross-product join, translated by that very join
	Group             // the rows with one key
	Step              // one match of a path
	Image             // any Row or Group that holds a source object and has a target of Class or below
)
