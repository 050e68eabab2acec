package types

import (
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
)

var (
	primitives = [...]Type{
		value.KindBool: Boolean, value.KindByte: Byte, value.KindShort: Short, value.KindChar: Char,
		value.KindInt: Int, value.KindLong: Long, value.KindFloat: Float, value.KindDouble: Double,
	}
	references = [...]Type{
		value.KindBool: BooleanBox, value.KindByte: ByteBox, value.KindShort: ShortBox, value.KindChar: CharBox,
		value.KindInt: IntBox, value.KindLong: LongBox, value.KindFloat: FloatBox, value.KindDouble: DoubleBox,
		value.KindBigInteger: BigInteger, value.KindBigDecimal: BigDecimal, value.KindString: String,
		value.KindBytes: Bytes, value.KindDate: Date,
	}
)

// KindOf returns the kind of the values of t, or KindNull if they can be of several.
func KindOf(t Type) value.Kind {
	switch t := t.(type) {
	case *Basic:
		return t.kind
	case Class:
		return value.KindObject
	case Data:
		return value.KindOf(t.DataType)
	case *Func:
		return value.KindFunc
	case *Generic:
		return [...]value.Kind{List: value.KindList, Set: value.KindSet, Map: value.KindMap, Pair: value.KindPair}[t.Shape]
	}
	return value.KindNull
}

// IsPrimitive reports whether t is one of Java's eight primitive types.
func IsPrimitive(t Type) bool {
	basic, ok := t.(*Basic)
	return ok && basic.primitive
}

// IsNumeric reports whether t is a primitive number or char, or the box of one.
func IsNumeric(t Type) bool { return KindOf(t).IsIntegral() || KindOf(t).IsFloating() }

// IsInvalid reports whether t is or contains Invalid.
func IsInvalid(t Type) bool {
	switch t := t.(type) {
	case *Generic:
		return slices.ContainsFunc(t.Args, IsInvalid)
	case *Func:
		return slices.ContainsFunc(t.Params, IsInvalid) || IsInvalid(t.Result)
	}
	return t == Invalid
}

// Box returns the box of a primitive type, and any other type itself.
func Box(t Type) Type {
	if IsPrimitive(t) {
		return references[KindOf(t)]
	}
	return t
}

// Unbox returns the primitive type of a box, and any other type itself.
func Unbox(t Type) Type {
	if kind := KindOf(t); kind.IsPrimitive() {
		return primitives[kind]
	}
	return t
}

// Promote returns the type in which Java computes with two operands that are [IsNumeric].
func Promote(a, b Type) Type { return primitives[max(KindOf(a), KindOf(b), value.KindInt)] }

// Default returns the value of a missing branch: 0 or false for a primitive type, else null.
func Default(t Type) value.Value {
	if IsPrimitive(t) {
		return value.Zero(KindOf(t))
	}
	return value.Null
}

// Elem returns the type of the elements of an iterable, or nil if t is none. That of Invalid is Invalid.
func Elem(t Type) Type {
	if t == Invalid {
		return Invalid
	}
	if g := As(t, Iterable); g != nil {
		return g.Args[0]
	}
	return nil
}

// As returns t seen as a type of the given shape, or nil if it is not one.
func As(t Type, shape Shape) *Generic {
	switch t {
	case Range:
		t = Iterable.Of(Int)
	case Bytes:
		t = List.Of(Byte)
	}
	g, ok := t.(*Generic)
	switch {
	case !ok:
		return nil
	case g.Shape == shape:
		return g
	case shape <= Collection && shape < g.Shape && g.Shape <= Set:
		return &Generic{Shape: shape, Args: g.Args}
	}
	return nil
}

// ClassOf returns the class of an object type, or nil.
func ClassOf(t Type) *ecore.Class {
	class, _ := t.(Class)
	return class.Class
}

// Of returns the type of reading f. It is Invalid if the metamodel's type was not found.
func Of(f *ecore.Feature) Type { return featureType(f, f.Type) }

// OfIn is [Of] for an object of class c, which may have bound a type parameter.
func OfIn(c *ecore.Class, f *ecore.Feature) Type { return featureType(f, c.TypeOf(f)) }

func featureType(f *ecore.Feature, c ecore.Classifier) Type {
	switch {
	case f.Unresolved != "":
		return Invalid
	case f.Many():
		return ListOf(OfClassifier(c))
	}
	return OfClassifier(c)
}

// OfClassifier returns the type of one instance of a class or data type.
func OfClassifier(c ecore.Classifier) Type {
	t, ok := c.(*ecore.DataType)
	if !ok {
		return Class{c.(*ecore.Class)}
	}
	switch kind := value.KindOf(t); {
	case t == ecore.EJavaObject:
		return Object
	case kind == value.KindEnum || kind == value.KindOpaque:
		return Data{t}
	case value.IsPrimitive(t):
		return primitives[kind]
	default:
		return references[kind]
	}
}

// Classifier returns the class or data type that holds one value of t, or nil if Ecore has none.
// It keeps a primitive and its box apart: int is EInt and Integer is EIntegerObject.
func Classifier(t Type) ecore.Classifier {
	switch t := t.(type) {
	case Class:
		return t.Class
	case Data:
		return t.DataType
	}
	for _, c := range ecore.Ecore.Classifiers {
		if OfClassifier(c) == t {
			return c
		}
	}
	return nil
}

// Named returns the basic type that Java calls name, plain or with its package, or nil.
func Named(name string) Type {
	if name == "CharSequence" || name == "java.lang.CharSequence" {
		return String
	}
	for _, t := range Basics() {
		if t.String() == name || packageOf(t)+t.String() == name {
			return t
		}
	}
	return nil
}

// Basics returns the types that [Named] finds.
func Basics() []Type {
	all := slices.Concat(primitives[:], references[:], []Type{Object, Number, Comparable})
	return slices.DeleteFunc(all, func(t Type) bool { return t == nil || t == Bytes })
}

func packageOf(t Type) string {
	switch {
	case IsPrimitive(t):
		return ""
	case t == BigInteger || t == BigDecimal:
		return "java.math."
	case t == Date:
		return "java.util."
	}
	return "java.lang."
}

// ShapeNamed returns the generic type that Java calls name, plain or with its package.
func ShapeNamed(name string) (Shape, bool) {
	switch name {
	case "java.lang.Iterable":
		return Iterable, true
	case "EList", "org.eclipse.emf.common.util.EList":
		return List, true
	case "org.eclipse.xtext.xbase.lib.Pair":
		return Pair, true
	}
	for shape := Iterable; shape <= Pair; shape++ {
		if strings.TrimPrefix(name, "java.util.") == shape.String() {
			return shape, true
		}
	}
	return 0, false
}
