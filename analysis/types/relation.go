package types

import (
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
)

// Identical reports whether a and b are one type.
func Identical(a, b Type) bool {
	switch a := a.(type) {
	case *Generic:
		b, ok := b.(*Generic)
		return ok && a.Shape == b.Shape && slices.EqualFunc(a.Args, b.Args, Identical)
	case *Func:
		b, ok := b.(*Func)
		return ok && slices.EqualFunc(a.Params, b.Params, Identical) && Identical(a.Result, b.Result)
	case Data:
		b, ok := b.(Data)
		return ok && (a == b || !a.DataType.IsEnum() && a.DataType.InstanceClass != "" && a.DataType.InstanceClass == b.DataType.InstanceClass)
	}
	return a == b
}

// Assignable reports whether a value of type from may stand where one of type to is wanted:
// as it is, or after boxing, unboxing or widening. Only a primitive to can need a conversion.
func Assignable(from, to Type) bool {
	if IsPrimitive(to) && from != Invalid {
		return Unbox(from) == to || Widens(Unbox(from), to)
	}
	return Subtype(Box(from), to)
}

// Widens reports whether Java converts one primitive type to another without a cast.
func Widens(from, to Type) bool {
	return IsPrimitive(from) && IsPrimitive(to) && from != Boolean && to != Char && KindOf(from) < KindOf(to)
}

// Subtype reports whether every value of sub is one of super as it is. Invalid is both to any type.
func Subtype(sub, super Type) bool {
	switch {
	case sub == Invalid || super == Invalid || Identical(sub, super):
		return true
	case sub == Void || super == Void || IsPrimitive(sub) || IsPrimitive(super):
		return false
	case sub == Null || super == Object:
		return true
	}
	switch super := super.(type) {
	case Class:
		return ClassOf(sub) != nil && ClassOf(sub).IsSubclassOf(super.Class)
	case *Generic:
		g := As(sub, super.Shape)
		return g != nil && slices.EqualFunc(g.Args, super.Args, Subtype)
	case *Func:
		f, ok := sub.(*Func)
		return ok && slices.EqualFunc(super.Params, f.Params, boxedSubtype) && boxedSubtype(f.Result, super.Result)
	}
	if data, ok := sub.(Data); ok && super == Comparable && value.IsCalendar(data.DataType) {
		return true
	}
	return kindFits(KindOf(sub), super)
}

func boxedSubtype(sub, super Type) bool { return Subtype(Box(sub), Box(super)) }

// kindFits reports whether t is an abstract type that holds all values of a kind.
func kindFits(kind value.Kind, t Type) bool {
	switch t {
	case Number:
		return kind.IsNumeric() && kind != value.KindChar
	case Comparable:
		return kind.IsPrimitive() || kind.IsNumeric() || kind == value.KindString || kind == value.KindDate || kind == value.KindEnum
	case Enumerator:
		return kind == value.KindEnum
	}
	return false
}

// Common returns the closest supertype of a and b. As in Xbase, it widens no
// number: that of int and double is Number, and that of int and Integer or null is Integer.
func Common(a, b Type) Type {
	switch {
	case a == Invalid || b == Invalid:
		return Invalid
	case Identical(a, b):
		return a
	case a == Void || b == Void:
		return Void
	}
	a, b = Box(a), Box(b)
	switch {
	case Subtype(a, b):
		return b
	case Subtype(b, a):
		return a
	case ClassOf(a) != nil && ClassOf(b) != nil:
		return Class{commonClass(ClassOf(a), ClassOf(b))}
	}
	for shape := Pair; shape >= Iterable; shape-- {
		if x, y := As(a, shape), As(b, shape); x != nil && y != nil {
			args := make([]Type, len(x.Args))
			for i := range args {
				args[i] = Common(x.Args[i], y.Args[i])
			}
			return &Generic{Shape: shape, Args: args}
		}
	}
	for _, t := range []Type{Number, Enumerator} {
		if Subtype(a, t) && Subtype(b, t) {
			return t
		}
	}
	return Object
}

// commonClass returns the shared supertype that inherits most; of several, the first.
func commonClass(a, b *ecore.Class) *ecore.Class {
	best, depth := ecore.EObject, -1
	for _, super := range a.AllSupers() {
		if n := len(super.AllSupers()); n > depth && !super.FitsAll() && b.IsSubclassOf(super) {
			best, depth = super, n
		}
	}
	return best
}

// Holds reports whether v is not null and of type t, whatever t's type arguments.
// classOf gives the class of an object.
func Holds(t Type, v value.Value, classOf func(value.ID) *ecore.Class) bool {
	kind := v.Kind()
	switch t := t.(type) {
	case Class:
		return kind == value.KindObject && classOf(v.Object()).IsSubclassOf(t.Class)
	case Data:
		return kind == KindOf(t) && (kind != value.KindEnum || v.Enum().Type == t.DataType)
	case *Generic:
		if t.Shape <= List && (kind == value.KindList || kind == value.KindBytes) {
			return true
		}
		if t.Shape <= Collection {
			return kind == value.KindSet || kind == value.KindRange && t.Shape == Iterable
		}
	}
	return !v.IsNull() && (t == Object || kind == KindOf(t) || kindFits(kind, t))
}
