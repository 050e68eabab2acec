// Package ast declares the syntax tree of a NeoJoin file.
//
// A tree exists for any text. What the syntax requires is never nil: a missing
// name is an [Ident] without a Name, a missing expression a [BadExpr], each with
// an empty span where it belongs. The parser has reported these, so later passes
// stay silent about them. An optional part that is absent is nil, and the span of
// an absent keyword or bracket is the zero Span.
//
// The parser bounds the depth of a tree, so it is safe to recurse over one.
package ast

import (
	"strings"

	"neojoin/internal/source"
)

// A Node is any part of the tree. Its span holds those of its children.
type Node interface {
	Span() source.Span
}

// Range is the text that a node covers. Every node embeds it.
type Range source.Span

// Span returns the range as a span.
func (r Range) Span() source.Span { return source.Span(r) }

// Present reports whether the keyword or bracket that s stands for was written.
func Present(s source.Span) bool { return s.End > s.Start }

// An Ident is a name. As an expression it is a variable, a feature of "it" or a type.
type Ident struct {
	Range          // with the "^"
	Name    string // without the "^"; "" if the name is missing
	Escaped bool   // written as ^name
	Keyword bool   // a keyword after "." or "?." that lacks the "^" which the Java implementation needs
}

// A QualifiedName is one or more names with dots between them.
type QualifiedName struct {
	Range
	Parts []*Ident
}

// Last returns the name after the last dot.
func (q *QualifiedName) Last() *Ident { return q.Parts[len(q.Parts)-1] }

// Incomplete reports whether one of the parts is missing.
func (q *QualifiedName) Incomplete() bool {
	for _, part := range q.Parts {
		if part.Name == "" {
			return true
		}
	}
	return false
}

func (q *QualifiedName) String() string {
	names := make([]string, len(q.Parts))
	for i, part := range q.Parts {
		names[i] = part.Name
	}
	return strings.Join(names, ".")
}

// A File is a view definition. It spans the whole text.
type File struct {
	Range
	Export  *Export // nil if missing, which the parser has reported
	Imports []*Import
	Params  []*Param
	Derives []*Derive
	Queries []*Query
}

// Export is `export Name to URI [conformance]`.
type Export struct {
	Range
	Name     *Ident
	URI      *Literal // a String; nil if missing
	Conforms *Conforms
}

// Conforms is `[strict] conforms to URI`.
type Conforms struct {
	Range
	Strict source.Span
	URI    *Literal // a String; nil if missing
}

// Import is `import URI [as Alias]`.
type Import struct {
	Range
	URI   *Literal // a String; nil if missing
	Alias *Ident
}

// Param is `param Name: Type` or `param Name: EList<Type>`.
type Param struct {
	Range
	Name *Ident
	List source.Span // the word EList
	Type *QualifiedName
}

// Derive is `derive Class.Feature := Value`.
type Derive struct {
	Range
	Keyword  source.Span
	Class    *QualifiedName
	Feature  *Ident
	Operator source.Span
	Value    Expr
	Broken   bool // it has a syntax error
}

// A Query is `[Source] create [root] [Name] [extends Parents] [if referenced] [Body]`, or
// `abstract Name [extends Parents] Body`, whose features have a Type and no Value.
type Query struct {
	Range
	Source       *Source
	Abstract     source.Span
	Create       source.Span // also absent while a query is half typed
	Root         source.Span
	Name         *Ident
	Extends      source.Span
	Parents      []*QualifiedName
	IfReferenced source.Span
	Body         *Body

	// Broken tells that the query has a syntax error. Parts of it may be lost,
	// so a complaint that it lacks something would mislead.
	Broken bool
}

// Source is `from From {Join} {Where} [GroupBy] [OrderBy] [Limit]`.
type Source struct {
	Range
	From    *Class
	Joins   []*Join
	Wheres  []*Where
	GroupBy *GroupBy
	OrderBy *OrderBy
	Limit   *Limit
}

// Class is `[extends] Name [Alias]`, the instances that a source or a join takes.
type Class struct {
	Range
	Extends source.Span
	Name    *QualifiedName
	Alias   *Ident
}

// Join is `[unique] [inner | left] join Class {Condition}`.
type Join struct {
	Range
	Unique     source.Span
	Inner      source.Span
	Left       source.Span
	Keyword    source.Span // the word join
	Class      *Class
	Conditions []JoinCondition
}

// A JoinCondition is a *Using or an *On.
type JoinCondition interface {
	Node
	joinCondition()
}

// Using is `[with With] using Features`.
type Using struct {
	Range
	With     *Ident
	Keyword  source.Span // the word using
	Features []*Ident
}

// On is `on Cond`.
type On struct {
	Range
	Cond Expr
}

func (*Using) joinCondition() {}
func (*On) joinCondition()    {}

// Where is `where Cond`.
type Where struct {
	Range
	Cond Expr
}

// GroupBy is `group by Keys`.
type GroupBy struct {
	Range
	Keys []Expr
}

// OrderBy is `order by Keys`.
type OrderBy struct {
	Range
	Keys []*SortKey
}

// A SortKey is `Value [asc | desc]`.
type SortKey struct {
	Range
	Value      Expr
	Direction  source.Span
	Descending bool
}

// Limit is `limit Count`.
type Limit struct {
	Range
	Count Expr
}

// A Body is `{ Features }`. One that is not closed reaches to the next query.
type Body struct {
	Range
	Features []*Feature
	Close    source.Span
}

// A Feature is `[Name [: Type] [Modifiers] (= | :=)] Value [Subquery]`.
//
// Value is nil in two cases: in an abstract query, and in a target pattern,
// `Name := create Class { .. }`, where Pattern is set.
type Feature struct {
	Range
	Name       *Ident
	Type       *QualifiedName
	Modifiers  *Modifiers
	Operator   source.Span // "=" or ":="
	Calculated bool        // the operator is ":="
	Value      Expr
	Subquery   *Subquery
	Pattern    *Subquery
}

// A Subquery is `create [Name] [if referenced] [Body]`.
type Subquery struct {
	Range
	Create       source.Span
	Name         *Ident
	IfReferenced source.Span
	Body         *Body
}

// Modifiers is `[ List ]`. Its span has the brackets. The parser accepts an empty list.
type Modifiers struct {
	Range
	List []*Modifier
}

// Unbounded is the upper bound "*".
const Unbounded = -1

// A Modifier is a flag, `[!] Flag`, or else a multiplicity.
type Modifier struct {
	Range
	Flag    *Ident // one of Flags, or without a Name if missing or unknown; nil for a multiplicity
	Negated bool

	Lower, Upper int  // of "?", "*", "+", "n", "n..m" or "n..*"
	Interval     bool // written with ".."
}

// Flags lists the words that a modifier can be.
var Flags = []string{
	"changeable", "volatile", "transient", "unsettable", "derived",
	"unique", "ordered", "containment", "id", "owned",
}
