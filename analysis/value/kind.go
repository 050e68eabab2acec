package value

import "neojoin/analysis/ecore"

// A Kind is the class of a value. A primitive and its box have one kind.
type Kind uint8

// The kinds. The numeric ones are ordered by width.
const (
	KindNull Kind = iota // as the kind of a type: the values may be of any kind
	KindBool
	KindByte
	KindShort
	KindChar
	KindInt
	KindLong
	KindFloat
	KindDouble
	KindBigInteger
	KindBigDecimal
	KindString
	KindBytes
	KindOpaque
	KindDate
	KindEnum
	KindObject
	KindList
	KindSet
	KindRange
	KindMap
	KindPair
	KindFunc
)

var kindNames = [...]string{
	"null", "boolean", "byte", "short", "char", "int", "long", "float", "double", "BigInteger", "BigDecimal",
	"String", "byte[]", "opaque value", "Date", "enum", "object", "List", "Set", "range", "Map", "Pair", "function",
}

func (k Kind) String() string { return kindNames[k] }

// IsIntegral reports whether k is byte, short, char, int or long.
func (k Kind) IsIntegral() bool { return KindByte <= k && k <= KindLong }

// IsFloating reports whether k is float or double.
func (k Kind) IsFloating() bool { return k == KindFloat || k == KindDouble }

// IsNumeric reports whether [Convert] applies to k: it is a number, big ones included, or char.
func (k Kind) IsNumeric() bool { return KindByte <= k && k <= KindBigDecimal }

// IsPrimitive reports whether Java has a primitive type for k.
func (k Kind) IsPrimitive() bool { return KindBool <= k && k <= KindDouble }

// IsIterable reports whether k is a list, a set or a range.
func (k Kind) IsIterable() bool { return KindList <= k && k <= KindRange }

// FitsBits reports whether [Value.Bits] tells all about a value of kind k.
func (k Kind) FitsBits() bool { return k.IsPrimitive() || k == KindDate || k == KindObject }

func (k Kind) isText() bool { return KindString <= k && k <= KindOpaque }

// KindOf returns the kind of the values of t. It is KindOpaque for a type that we do not know.
func KindOf(t *ecore.DataType) Kind {
	if t.IsEnum() {
		return KindEnum
	}
	switch t.InstanceClass {
	case "boolean", "java.lang.Boolean":
		return KindBool
	case "byte", "java.lang.Byte":
		return KindByte
	case "short", "java.lang.Short":
		return KindShort
	case "char", "java.lang.Character":
		return KindChar
	case "int", "java.lang.Integer":
		return KindInt
	case "long", "java.lang.Long":
		return KindLong
	case "float", "java.lang.Float":
		return KindFloat
	case "double", "java.lang.Double":
		return KindDouble
	case "java.math.BigInteger":
		return KindBigInteger
	case "java.math.BigDecimal":
		return KindBigDecimal
	case "java.lang.String":
		return KindString
	case "byte[]":
		return KindBytes
	case "java.util.Date":
		return KindDate
	}
	return KindOpaque
}

// IsPrimitive reports whether t stands for a primitive type of Java, which has no null.
func IsPrimitive(t *ecore.DataType) bool {
	kind := KindOf(t)
	return kind.IsPrimitive() && t.InstanceClass == kind.String()
}

// Zero returns false or 0 for a primitive kind, and otherwise null.
func Zero(kind Kind) Value {
	if kind.IsPrimitive() {
		return Value{tag: tag{kind: kind}}
	}
	return Null
}
