// Package types represents the static types of expressions. They are Java's,
// except that collections, being immutable, are covariant.
package types

import (
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
)

// A Type is a *Basic, Class, Data, *Generic, *Func or *Var.
// Compare with == where one side is a *Basic, and else with [Identical].
type Type interface {
	String() string
	isType()
}

// A Basic is a built-in type without type arguments.
type Basic struct {
	name      string
	kind      value.Kind
	primitive bool
}

// The basic types.
var (
	// Invalid is the type of an expression with errors. It fits everywhere, which silences follow-up errors.
	Invalid Type = &Basic{name: "invalid"}
	// Null is the type of null, and of the elements of an empty literal.
	Null Type = &Basic{name: "null"}
	// Void is the type of a declaration or a loop. Nothing is assignable from it.
	Void Type = &Basic{name: "void"}

	Boolean Type = &Basic{"boolean", value.KindBool, true}
	Byte    Type = &Basic{"byte", value.KindByte, true}
	Short   Type = &Basic{"short", value.KindShort, true}
	Char    Type = &Basic{"char", value.KindChar, true}
	Int     Type = &Basic{"int", value.KindInt, true}
	Long    Type = &Basic{"long", value.KindLong, true}
	Float   Type = &Basic{"float", value.KindFloat, true}
	Double  Type = &Basic{"double", value.KindDouble, true}

	BooleanBox Type = &Basic{name: "Boolean", kind: value.KindBool}
	ByteBox    Type = &Basic{name: "Byte", kind: value.KindByte}
	ShortBox   Type = &Basic{name: "Short", kind: value.KindShort}
	CharBox    Type = &Basic{name: "Character", kind: value.KindChar}
	IntBox     Type = &Basic{name: "Integer", kind: value.KindInt}
	LongBox    Type = &Basic{name: "Long", kind: value.KindLong}
	FloatBox   Type = &Basic{name: "Float", kind: value.KindFloat}
	DoubleBox  Type = &Basic{name: "Double", kind: value.KindDouble}

	BigInteger Type = &Basic{name: "BigInteger", kind: value.KindBigInteger}
	BigDecimal Type = &Basic{name: "BigDecimal", kind: value.KindBigDecimal}
	String     Type = &Basic{name: "String", kind: value.KindString}
	Date       Type = &Basic{name: "Date", kind: value.KindDate}
	Bytes      Type = &Basic{name: "byte[]", kind: value.KindBytes}       // also a List<Byte>
	Range      Type = &Basic{name: "IntegerRange", kind: value.KindRange} // an Iterable<Integer>

	Object     Type = &Basic{name: "Object"} // the supertype of all types; see [Class] for the objects of models
	Number     Type = &Basic{name: "Number"}
	Comparable Type = &Basic{name: "Comparable"}
	Enumerator Type = &Basic{name: "Enumerator", kind: value.KindEnum} // the supertype of all enums

	// The values of these are carried as their text. No feature can hold one.
	Instant     Type = &Basic{name: "Instant", kind: value.KindOpaque}
	Locale      Type = &Basic{name: "Locale", kind: value.KindOpaque}
	MathContext Type = &Basic{name: "MathContext", kind: value.KindOpaque}
	Metaclass   Type = &Basic{name: "eClass", kind: value.KindOpaque} // not Ecore's EClass, whose instances are objects of a model
)

// A Class is the type of a model's objects.
type Class struct{ Class *ecore.Class }

// A Data is an enum, or a data type whose values are carried as their text.
type Data struct{ DataType *ecore.DataType }

// A Shape is a generic type without its arguments.
type Shape int

// The shapes. Each of List and Set is a Collection, which is an Iterable.
const (
	Iterable Shape = iota
	Collection
	List
	Set
	Map
	Pair
)

func (s Shape) String() string {
	return [...]string{"Iterable", "Collection", "List", "Set", "Map", "Pair"}[s]
}

// Arity returns the number of type arguments.
func (s Shape) Arity() int {
	if s >= Map {
		return 2
	}
	return 1
}

// Of returns the type of shape s with the given arguments, which it boxes.
func (s Shape) Of(args ...Type) Type { return &Generic{Shape: s, Args: mapTypes(args, Box)} }

// A Generic is a collection, map or pair.
type Generic struct {
	Shape Shape
	Args  []Type

	array bool
}

// ArrayOf returns the List<elem> that stands for what is an array in Java, where overloads and portability tell them apart.
func ArrayOf(elem Type) Type { return &Generic{Shape: List, Args: []Type{Box(elem)}, array: true} }

// IsArray reports whether t comes from [ArrayOf].
func IsArray(t Type) bool {
	g, ok := t.(*Generic)
	return ok && g.array
}

// ListOf returns List<elem>.
func ListOf(elem Type) Type { return List.Of(elem) }

// A Func is the type of a lambda.
type Func struct {
	Params []Type
	Result Type
}

// A Var is a type variable in the signature of a library function.
type Var struct {
	Name  string
	Bound Type // nil for any type

	// Unboxes, if not nil, makes this variable stand for the primitive form of that one.
	Unboxes *Var
}

func (*Basic) isType()   {}
func (Class) isType()    {}
func (Data) isType()     {}
func (*Generic) isType() {}
func (*Func) isType()    {}
func (*Var) isType()     {}

func (t *Basic) String() string   { return t.name }
func (t Class) String() string    { return t.Class.Name }
func (t Data) String() string     { return t.DataType.Name }
func (t *Generic) String() string { return t.Shape.String() + "<" + Join(t.Args) + ">" }
func (t *Func) String() string    { return "(" + Join(t.Params) + ") => " + t.Result.String() }
func (t *Var) String() string     { return t.Name }

// Join returns the names of list, separated by commas.
func Join(list []Type) string {
	names := make([]string, len(list))
	for i, t := range list {
		names[i] = t.String()
	}
	return strings.Join(names, ", ")
}

func mapTypes(list []Type, f func(Type) Type) []Type {
	mapped := make([]Type, len(list))
	for i, t := range list {
		mapped[i] = f(t)
	}
	return mapped
}
