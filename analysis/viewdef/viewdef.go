// Package viewdef declares a checked view definition: its queries, their typed
// expressions, and the view type that they define. It knows no syntax.
package viewdef

import (
	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/internal/source"
)

// A Definition is the meaning of one .nj file.
type Definition struct {
	File     *source.File
	ViewType *ecore.Package
	Imports  []*ecore.Package
	Params   []*Param
	Portable bool // a run must not rely on an extension either

	// Derivations defines the derived features that the file defines or reads.
	Derivations Derivations

	// Queries has one entry for each class of the view type, in the order of
	// declaration: nested ones, implicit ones and the implicit root included.
	Queries []*Query
	Root    *Query
}

// A Param is a value that the user supplies for a run.
type Param struct {
	Var  *expr.Var
	Type ecore.Classifier
	Many bool
}

// Kind tells how a query came to be, and so where its objects come from.
type Kind int

// The kinds of queries.
const (
	Main         Kind = iota // written at the top level; without sources it makes one object
	Subquery                 // written after a feature's expression; has one source
	Implicit                 // a copy of a referenced source class; has one source
	Pattern                  // name := create C {..}; has no sources and shares the rows of its Parent
	Abstract                 // written with "abstract", or the copy of an abstract class; makes no objects, and has neither sources nor values
	ImplicitRoot             // the class Root, where no query is the root
)

// A Query defines one class of the view type and its objects.
type Query struct {
	Kind     Kind
	Class    *ecore.Class
	Sources  []*Source
	Filters  []expr.Expr // over each Source.Var
	GroupBy  []expr.Expr // over each Source.Var
	Features []*Feature  // all that the query sets, overrides included

	// OrderBy sorts the rows, or the groups, stably. Limit then keeps the first
	// few: it is an int over the parameters, or nil.
	OrderBy []SortKey
	Limit   expr.Expr

	// IfReferenced keeps only the objects that a reference of the view holds, counting the
	// references of kept objects alone. Such a query has one source, and does not group.
	IfReferenced bool

	Parent *Query // the enclosing query of a Subquery or a Pattern
	Owned  bool   // a Subquery or Pattern whose objects exist only under a container

	// RootList is the root's containment for objects of Class without another
	// container. It may be a feature that the root's query fills too. It is nil for the root and for abstract classes.
	RootList *ecore.Feature

	// Broken is set if the sources, filters or keys have errors. A broken query has no rules.
	Broken bool

	Span      source.Span // all of it; for an implicit class, the feature that first causes it
	NameSpan  source.Span // the class name, or "create" where none is written
	SourceEnd int         // the offset after the last from, join, where or group clause
}

// A SortKey is an expression after "order by". Null is below every other value.
type SortKey struct {
	Value      expr.Expr // of a comparable type; over the same variables as Feature.Value
	Descending bool
}

// A Source is a from or join clause.
type Source struct {
	Var        *expr.Var    // one object; named "it" where no alias is written
	GroupVar   *expr.Var    // with group by: the list that features see in place of Var
	Class      *ecore.Class // nil in a broken query whose class is unknown
	Subclasses bool         // written with extends, abstract, or the source of a subquery

	Left, Unique bool
	Conditions   []Condition

	Span       source.Span // the clause with its conditions
	ClassSpan  source.Span
	UniqueSpan source.Span // the word "unique"
}

// A Condition restricts a join: either On is set, or the other fields, for one name after "using".
type Condition struct {
	On expr.Expr

	With          *Source        // the earlier side; where it is missing from a left join, nothing matches
	Theirs, Yours *ecore.Feature // the feature of With, and of the joined class

	Span source.Span
}

// A Feature fills one feature of a view class.
type Feature struct {
	// Target is the feature in the view type; for an override, the inherited declaration.
	// Its enum or custom data type is a copy, while Value gives the literals of the original.
	Target *ecore.Feature

	// Value is over Source.Var, or over Source.GroupVar in a query that groups.
	// The runtime casts an attribute's numbers and characters to Target's type.
	// A reference's value is source objects, which map to view objects of
	// class MapsTo or below. Value is nil if Pattern is set, and in an
	// abstract class. It may be the constant null, even for a list or a primitive.
	Value   expr.Expr
	Copied  *ecore.Feature // the source feature, if the feature is a copy
	MapsTo  *ecore.Class   // nil if the reference is of a class of Ecore; see [Feature.HoldsAnyImage]
	Nested  *Query         // the subquery, if one is written
	Pattern *Query

	// Broken is set if the feature has errors. A broken feature has no operator.
	Broken bool

	Span      source.Span // all of it; for a feature copied without a body, the query's NameSpan
	NameSpan  source.Span // the name; where none is written, the last name of the expression
	Named     bool        // whether a name is written
	Modifiers source.Span // the brackets; if none are written, the empty span where they would go
}

// HoldsAnyImage reports whether f is a reference of the class EObject. It leads to the view object of any class that is made
// from its target, and to the target itself if there is not exactly one. One of another class of Ecore always does the latter.
func (f *Feature) HoldsAnyImage() bool {
	return f.MapsTo == nil && f.Pattern == nil && f.Target.IsReference() && f.Target.Class().FitsAll()
}
