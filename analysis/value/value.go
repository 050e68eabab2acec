// Package value represents the values of expressions and attributes, with
// Java's semantics. Values are immutable and safe for concurrent use.
package value

import (
	"math"
	"math/big"
	"unsafe"

	"neojoin/analysis/ecore"
)

// An ID is the number of an object in its model.
type ID int32

// NoID stands for no object.
const NoID ID = -1

// A Value is any value. The zero Value is null. Booleans, primitive numbers,
// strings, dates, enum literals and objects need no allocation.
//
// Accessors give the zero result for a value of another kind.
type Value struct {
	_    [0]func() // == would compare pointers; use Equal
	ptr  unsafe.Pointer
	bits uint64 // a number or a length
	tag
}

// A tag is a struct of its own since the compiler keeps only structs of up to four fields in registers.
type tag struct {
	nested uint32 // what the elements add to Size
	depth  uint16
	kind   Kind

	// indirect marks a list whose ptr points at IDs rather than Values, and an opaque value whose ptr points at a spelled.
	indirect bool
}

// Null is the absent value.
var Null Value

// Kind returns the class of v.
func (v Value) Kind() Kind { return v.kind }

// IsNull reports whether v is null.
func (v Value) IsNull() bool { return v.kind == KindNull }

// Bool returns a boolean.
func Bool(b bool) Value {
	if b {
		return Value{tag: tag{kind: KindBool}, bits: 1}
	}
	return Value{tag: tag{kind: KindBool}}
}

// Byte returns a byte.
func Byte(n int8) Value { return Value{tag: tag{kind: KindByte}, bits: uint64(n)} }

// Short returns a short.
func Short(n int16) Value { return Value{tag: tag{kind: KindShort}, bits: uint64(n)} }

// Char returns a char, which is one UTF-16 code unit.
func Char(c uint16) Value { return Value{tag: tag{kind: KindChar}, bits: uint64(c)} }

// Int returns an int.
func Int(n int32) Value { return Value{tag: tag{kind: KindInt}, bits: uint64(n)} }

// Long returns a long.
func Long(n int64) Value { return Value{tag: tag{kind: KindLong}, bits: uint64(n)} }

// Float returns a float.
func Float(f float32) Value {
	return Value{tag: tag{kind: KindFloat}, bits: math.Float64bits(float64(f))}
}

// Double returns a double.
func Double(f float64) Value { return Value{tag: tag{kind: KindDouble}, bits: math.Float64bits(f)} }

// BigInteger returns a BigInteger. n must not change afterwards.
func BigInteger(n *big.Int) Value {
	return Value{tag: tag{kind: KindBigInteger, nested: saturate(n.BitLen() / 8 / BytesPerElement)}, ptr: unsafe.Pointer(n)}
}

// BigDecimal returns a BigDecimal.
func BigDecimal(d Decimal) Value {
	v := BigInteger(d.Unscaled)
	v.kind, v.bits = KindBigDecimal, uint64(d.Scale)
	return v
}

// String returns a string. s is UTF-8, but may hold lone surrogates as [FromUnits] encodes them.
func String(s string) Value { return text(KindString, s) }

// Bytes returns a byte array with the content of s.
func Bytes(s string) Value { return text(KindBytes, s) }

func text(kind Kind, s string) Value {
	return Value{tag: tag{kind: kind, nested: saturate(len(s) / BytesPerElement)}, ptr: unsafe.Pointer(unsafe.StringData(s)), bits: uint64(len(s))}
}

// Date returns the instant that lies millis milliseconds after the start of 1970 in UTC.
func Date(millis int64) Value { return Value{tag: tag{kind: KindDate}, bits: uint64(millis)} }

// Enum returns an enum value, or null for nil.
func Enum(l *ecore.Literal) Value {
	if l == nil {
		return Null
	}
	return Value{tag: tag{kind: KindEnum}, ptr: unsafe.Pointer(l)}
}

// Object returns a reference to an object, or null for NoID.
func Object(id ID) Value {
	if id == NoID {
		return Null
	}
	return Value{tag: tag{kind: KindObject}, bits: uint64(id)}
}

// A Function is the value of a lambda.
type Function struct {
	// Call must copy args before it evaluates anything, since callers reuse the slice.
	Call func(args []Value) (Value, error)
}

// Func returns a function value.
func Func(f *Function) Value { return Value{tag: tag{kind: KindFunc}, ptr: unsafe.Pointer(f)} }

// Bool reports whether v is true.
func (v Value) Bool() bool { return v.kind == KindBool && v.bits != 0 }

// Long returns a byte, short, char, int or long, or the milliseconds of a date.
// For other numbers, see [Convert].
func (v Value) Long() int64 {
	if v.kind.IsIntegral() || v.kind == KindDate {
		return int64(v.bits)
	}
	return 0
}

// Int returns the low 32 bits of [Value.Long].
func (v Value) Int() int32 { return int32(v.Long()) }

// Char returns the low 16 bits of [Value.Long].
func (v Value) Char() uint16 { return uint16(v.Long()) }

// Double returns a float or a double. For other numbers, see [Convert].
func (v Value) Double() float64 {
	if v.kind.IsFloating() {
		return math.Float64frombits(v.bits)
	}
	return 0
}

// Float returns [Value.Double] as a float.
func (v Value) Float() float32 { return float32(v.Double()) }

// BigInteger returns a BigInteger, which the caller must not change.
func (v Value) BigInteger() *big.Int { return pointer[big.Int](v, KindBigInteger) }

// BigDecimal returns a BigDecimal.
func (v Value) BigDecimal() Decimal {
	return Decimal{pointer[big.Int](v, KindBigDecimal), int32(v.bits)}
}

// Text returns the content of a string, a byte array or an opaque value.
func (v Value) Text() string {
	if !v.kind.isText() {
		return ""
	}
	if v.indirect {
		return (*spelled)(v.ptr).text
	}
	return unsafe.String((*byte)(v.ptr), v.bits)
}

// Enum returns the literal of an enum value.
func (v Value) Enum() *ecore.Literal { return pointer[ecore.Literal](v, KindEnum) }

// Object returns the object that v refers to, or NoID.
func (v Value) Object() ID {
	if v.kind != KindObject {
		return NoID
	}
	return ID(v.bits)
}

// Func returns a function value.
func (v Value) Func() *Function { return pointer[Function](v, KindFunc) }

func pointer[T any](v Value, kind Kind) *T {
	if v.kind != kind {
		return nil
	}
	return (*T)(v.ptr)
}

// Bits returns the 64 bits that make up a boolean, primitive number, char, date or object.
func (v Value) Bits() uint64 { return v.bits }

// FromBits is the inverse of [Value.Bits], for a kind that [Kind.FitsBits].
func FromBits(kind Kind, bits uint64) Value {
	if !kind.FitsBits() {
		return Null
	}
	return Value{tag: tag{kind: kind}, bits: bits}
}

// BytesPerElement is how much text weighs as much as one element.
const BytesPerElement = 16

// Size estimates the room that v takes when nothing is shared, in elements:
// one for each element at any depth, and one for every 16 bytes of text or digits.
func (v Value) Size() int { return int(v.nested) }

// Depth returns how deeply collections and pairs nest in v.
func (v Value) Depth() int { return int(v.depth) }

func saturate(n int) uint32 { return uint32(min(n, math.MaxInt32)) }
