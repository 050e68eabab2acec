package expr

import "slices"

// An Op is a built-in operator. Operators on strings, lists, big numbers and
// other reference types are functions of the library.
type Op int

// The operators.
const (
	Or      Op = iota // ||
	And               // &&
	Eq                // ==, which is equals on reference types
	Ne                // !=
	Same              // ===
	NotSame           // !==
	Lt                // <
	Le                // <=
	Gt                // >
	Ge                // >=
	Elvis             // ?:
	Shl               // <<
	Shr               // >>
	UShr              // >>>
	Add               // +
	Sub               // -
	Mul               // *
	Div               // /
	Rem               // %
	Not               // !x
	Neg               // -x
)

var opText = [...]string{
	Or: "||", And: "&&", Eq: "==", Ne: "!=", Same: "===", NotSame: "!==",
	Lt: "<", Le: "<=", Gt: ">", Ge: ">=", Elvis: "?:", Shl: "<<", Shr: ">>", UShr: ">>>",
	Add: "+", Sub: "-", Mul: "*", Div: "/", Rem: "%", Not: "!", Neg: "-",
}

// String returns the operator as it is written.
func (op Op) String() string { return opText[op] }

// BinaryOp returns the built-in binary operator that is written as symbol.
func BinaryOp(symbol string) (Op, bool) {
	i := slices.Index(opText[:Not], symbol)
	return Op(i), i >= 0
}

// IsEquality reports whether op is one of == != === !==.
func (op Op) IsEquality() bool { return Eq <= op && op <= NotSame }

// IsOrder reports whether op is one of < <= > >=.
func (op Op) IsOrder() bool { return Lt <= op && op <= Ge }

// IsShift reports whether op is one of << >> >>>.
func (op Op) IsShift() bool { return Shl <= op && op <= UShr }
