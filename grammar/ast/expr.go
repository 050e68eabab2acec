package ast

import "neojoin/internal/source"

// An Expr is an expression of Xbase.
type Expr interface {
	Node
	expr()
}

// BadExpr stands for an expression that is missing or cannot be read.
type BadExpr struct{ Range }

// Unsupported is valid Xbase that has no meaning here. The parser does not report it.
type Unsupported struct {
	Range
	Keyword   source.Span
	Construct string // new without a call, while, do, try, throw, synchronized, typeof, super, "type arguments" or "[]"
}

// New is `new Class(Args)`.
type New struct {
	Range
	Keyword source.Span
	Call    *Call // its Fun is the name of the class
}

// Return is `return [X]`.
type Return struct {
	Range
	Keyword source.Span
	X       Expr // may be nil
}

// LiteralKind tells the literals apart.
type LiteralKind int

// The kinds of literals.
const (
	Null       LiteralKind = iota
	Bool                   // Value is "true" or "false"
	String                 // Value has no quotes, and its escapes are decoded
	Int                    // 1, 1_000, 0xFF
	Long                   // 1L, 0xFF#L
	Float                  // 1.5f
	Double                 // 1.5, 1e3, 1d
	BigInteger             // 1bi, 0xFF#bi
	BigDecimal             // 1bd
)

// A Literal is a constant. The Value of a number has no sign, "_", "0x" or
// suffix, as in "1.5e3". The parser does not check that it is in range.
type Literal struct {
	Range
	Kind  LiteralKind
	Value string
	Hex   bool // Value is in base 16, not 10
}

// Collection is `#[ Elems ]` or `#{ Elems }`.
type Collection struct {
	Range
	Set   bool
	Elems []Expr
}

// Paren is `( X )`.
type Paren struct {
	Range
	X Expr
}

// Member is `X.Name`, `X?.Name` or `X::Name`. With arguments it is the Fun of a Call.
type Member struct {
	Range
	X        Expr
	Operator source.Span
	NullSafe bool // "?."
	Static   bool // "::"
	TypeArgs []*Type
	Name     *Ident
}

// Call is `Fun(Args)`, `Fun[ lambda ]` or `Fun(Args)[ lambda ]`.
// While ")" is missing, it reaches to the next token, so that a cursor there is in the call.
type Call struct {
	Range
	Fun         Expr // *Ident or *Member
	Open, Close source.Span
	Args        []Expr        // a lambda after the parentheses is the last one
	Commas      []source.Span // between the arguments
}

// Lambda is `[ Params | Body ]`, `[ Body ]`, or `Params | Body` as the only argument of a call.
type Lambda struct {
	Range
	Params []*Variable
	Bar    source.Span // absent where the parameter is the implicit "it"
	Body   *Block      // without braces; it spans all between "[" or "|" and "]"
	Short  bool        // the form without brackets
}

// Variable is `[Type] Name`, where a lambda, a loop or a declaration introduces it.
type Variable struct {
	Range
	Type *Type
	Name *Ident
}

// A Type is `Name<Args>` with Dims times "[]", a wildcard or a function type.
type Type struct {
	Range
	Name *QualifiedName // nil for a wildcard and a function type
	Args []*Type        // type arguments, or the parameters of a function type
	Dims int

	Wildcard bool  // `? [(extends | super) Bound]`
	Super    bool  // the wildcard's bound is a lower one
	Bound    *Type // may be nil

	Result *Type // of a function type, `(Args) => Result`
}

// Unary is `Op X`, where Op is "!", "-" or "+". The sign of a number is one too.
type Unary struct {
	Range
	Op       string
	Operator source.Span
	X        Expr
}

// Binary is `X Op Y`, where Op is one of
//
//	||  &&  == != === !==  < <= > >=  ?: .. ..< >.. -> <=> << >> <<< >>> <> =>  + -  * / % **
type Binary struct {
	Range
	X        Expr
	Op       string
	Operator source.Span
	Y        Expr
}

// Assign is `Target Op Value`, where Op is "=", or a binary operator and "=", as in "+=".
// The parser accepts any Target.
type Assign struct {
	Range
	Target   Expr
	Op       string
	Operator source.Span
	Value    Expr
}

// Postfix is `X++` or `X--`.
type Postfix struct {
	Range
	X        Expr
	Op       string
	Operator source.Span
}

// Cast is `X as Type`.
type Cast struct {
	Range
	X       Expr
	Keyword source.Span
	Type    *Type
}

// InstanceOf is `X instanceof Type`.
type InstanceOf struct {
	Range
	X       Expr
	Keyword source.Span
	Type    *Type
}

// If is `if (Cond) Then [else Else]`.
type If struct {
	Range
	Cond, Then, Else Expr
}

// Switch is `switch [Var :] X { Cases [default : Default] }`.
type Switch struct {
	Range
	Var     *Variable
	X       Expr
	Cases   []*Case
	Default Expr
}

// Case is `[Guard] [case Value] : Then`. With "," in place of ": Then", Then
// is nil and the case shares the result of the next one, or of the default.
type Case struct {
	Range
	Guard *Type
	Value Expr
	Then  Expr
}

// Block is `{ List }`, or the body of a lambda.
type Block struct {
	Range
	List []Expr
}

// Declaration is `(val | var) Var [= Value]`, in a block or at the start of a For.
type Declaration struct {
	Range
	Mutable bool // var
	Var     *Variable
	Value   Expr
}

// ForEach is `for (Var : In) Body`.
type ForEach struct {
	Range
	Var      *Variable
	In, Body Expr
}

// For is `for (Init; [Cond]; Update) Body`.
type For struct {
	Range
	Init   []Expr
	Cond   Expr
	Update []Expr
	Body   Expr
}

func (*BadExpr) expr()     {}
func (*Unsupported) expr() {}
func (*New) expr()         {}
func (*Return) expr()      {}
func (*Ident) expr()       {}
func (*Literal) expr()     {}
func (*Collection) expr()  {}
func (*Paren) expr()       {}
func (*Member) expr()      {}
func (*Call) expr()        {}
func (*Lambda) expr()      {}
func (*Unary) expr()       {}
func (*Binary) expr()      {}
func (*Assign) expr()      {}
func (*Postfix) expr()     {}
func (*Cast) expr()        {}
func (*InstanceOf) expr()  {}
func (*If) expr()          {}
func (*Switch) expr()      {}
func (*Block) expr()       {}
func (*Declaration) expr() {}
func (*ForEach) expr()     {}
func (*For) expr()         {}
