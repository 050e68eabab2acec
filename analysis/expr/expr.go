// Package expr declares checked expressions: every name is resolved, every
// node has a type, and every implicit conversion is written out. It knows no
// syntax. Trees are immutable and may share nodes.
package expr

import (
	"neojoin/analysis/ecore"
	"neojoin/analysis/library"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/internal/source"
)

// An Expr is a pointer to one of the node types of this package.
type Expr interface {
	Type() types.Type
	Span() source.Span
}

// Node is what all expressions have in common.
type Node struct {
	typ  types.Type
	span source.Span
}

// At returns the common part of an expression of type t that is written at span.
func At(span source.Span, t types.Type) Node { return Node{t, span} }

// Type returns the static type.
func (n Node) Type() types.Type { return n.typ }

// Span returns where the expression is written.
func (n Node) Span() source.Span { return n.span }

// A Var is an alias, a parameter or a local variable. The pointer is its identity.
type Var struct {
	Name string
	Type types.Type
	Span source.Span // its name in the declaration; empty if the variable is implicit
}

// It is the name of the variable whose members can be named bare.
const It = "it"

// Invalid stands for an expression that has errors.
type Invalid struct{ Node }

// A Const is a literal, an enum literal or a constant of the library.
type Const struct {
	Node
	Value value.Value
}

// A Ref reads a variable. Its type is narrower than the variable's after instanceof.
type Ref struct {
	Node
	Var *Var
}

// A Get reads a feature of an object.
type Get struct {
	Node
	X        Expr
	Feature  *ecore.Feature
	NullSafe bool
}

// A Container is x.eContainer.
type Container struct {
	Node
	X        Expr
	NullSafe bool
}

// A Call applies a function of the library. The receiver, if there is one, is the first argument.
// xs.filter(C) is the call of filter with the lambda [ it instanceof C ].
type Call struct {
	Node
	Func     *library.Func
	Args     []Expr
	NullSafe bool
}

// A Lambda is a function literal. One without written parameters has the parameter It.
type Lambda struct {
	Node
	Params []*Var
	Body   Expr
}

// An Apply calls a function value, as in f.apply(x).
type Apply struct {
	Node
	Func     Expr
	Args     []Expr
	NullSafe bool
}

// A Binary applies a built-in operator. If both operands are numbers and one
// is primitive, they have one primitive type; but the distance of a shift is an int.
type Binary struct {
	Node
	Op   Op
	X, Y Expr
}

// A Unary applies Not or Neg to a primitive.
type Unary struct {
	Node
	Op Op
	X  Expr
}

// A Convert is Java's conversion of a number, character or boolean to a
// primitive type. It fails on null. Boxing changes no value and has no node.
type Convert struct {
	Node
	X        Expr
	Explicit bool // written with "as"
}

// An InstanceOf tests whether X is not null and of the type Of.
type InstanceOf struct {
	Node
	X  Expr
	Of types.Type
}

// A Cast gives X another reference type. It fails unless X is null or of that type.
type Cast struct {
	Node
	X Expr
}

// An If chooses a branch. Without Else it gives the default value of its type.
type If struct {
	Node
	Cond, Then, Else Expr
}

// A Switch binds Subject to Var and takes the first case that fits.
// Without Default it gives the default value of its type.
type Switch struct {
	Node
	Var     *Var
	Subject Expr
	Cases   []Case
	Default Expr
}

// A Case fits if the subject has the type Guard and Cond holds. Either may be nil.
// A written value v is the condition Var == v. Without Then it falls through to the next case.
type Case struct {
	Guard      types.Type
	Cond, Then Expr
}

// A Block evaluates its expressions in order and gives the last value, or null.
type Block struct {
	Node
	List []Expr

	Returns bool // it is a body, which a Return within it ends
}

// A Return ends the nearest Block that Returns, with the value of X.
type Return struct {
	Node
	X Expr
}

// A Declare starts the life of a local variable, which lasts to the end of its Block.
type Declare struct {
	Node
	Var     *Var
	Value   Expr
	Mutable bool
}

// An Assign changes a mutable local variable and gives the new value.
type Assign struct {
	Node
	Var   *Var
	Value Expr
}

// A For evaluates Body for each element of In. Its value is null.
type For struct {
	Node
	Var      *Var
	In, Body Expr
}

// A Loop is Java's for (Init; Cond; Update) Body. Cond may be nil. Its value is null.
type Loop struct {
	Node
	Init   []Expr
	Cond   Expr
	Update []Expr
	Body   Expr
}

// A Collection is a list or set literal. A set of pairs has the type of a map, and is one.
type Collection struct {
	Node
	Elems []Expr
	Set   bool
}

// NewInvalid returns the stand-in for an expression with errors.
func NewInvalid(span source.Span) *Invalid { return &Invalid{At(span, types.Invalid)} }

// NewRef returns a use of v.
func NewRef(v *Var, span source.Span) *Ref { return &Ref{At(span, v.Type), v} }

// NewGet returns x.f.
func NewGet(x Expr, f *ecore.Feature, span source.Span) *Get {
	return &Get{Node: At(span, types.Of(f)), X: x, Feature: f}
}

// NewEqual returns x == y for operands of one type.
func NewEqual(x, y Expr, span source.Span) *Binary {
	return &Binary{At(span, types.Boolean), Eq, x, y}
}

// NewConvert returns x converted to the primitive type t, or x itself if it has that type.
func NewConvert(x Expr, t types.Type) Expr {
	if x.Type() == t {
		return x
	}
	return &Convert{Node: At(x.Span(), t), X: x}
}
