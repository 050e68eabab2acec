package value

import (
	"cmp"
	"hash/maphash"
	"math"
	"strings"
	"unsafe"
)

// Equal is Java's equals: values of different kinds differ, NaN equals NaN,
// 0.0 differs from -0.0, and the BigDecimal 1.0 from 1.00.
func Equal(a, b Value) bool {
	if a.kind != b.kind {
		return false
	}
	switch a.kind {
	case KindFloat, KindDouble:
		return a.bits == b.bits || math.IsNaN(a.Double()) && math.IsNaN(b.Double())
	case KindString, KindBytes, KindOpaque:
		return a.meaning() == b.meaning()
	case KindBigInteger, KindBigDecimal:
		return a.bits == b.bits && a.digits().Cmp(b.digits()) == 0
	case KindRange:
		return a.Range() == b.Range()
	case KindPair:
		aKey, aValue := a.Pair()
		bKey, bValue := b.Pair()
		return Equal(aKey, bKey) && Equal(aValue, bValue)
	case KindList, KindSet, KindMap:
		return a.Len() == b.Len() && sameElements(a, b)
	}
	return a.bits == b.bits && a.ptr == b.ptr
}

func sameElements(a, b Value) bool {
	for i := range a.Len() {
		elem, j := a.At(i), i
		switch a.kind {
		case KindSet:
			if b.IndexOf(elem) < 0 {
				return false
			}
			continue // a second comparison would double the work at each level of nesting
		case KindMap:
			key, value := elem.Pair()
			if j = b.IndexOf(key); j < 0 || !Equal(value, (*table)(b.ptr).values[j]) {
				return false
			}
			continue
		}
		if !Equal(elem, b.At(j)) {
			return false
		}
	}
	return true
}

// Same is the === of reference types. It is Equal for what has no identity
// here (numbers, strings, dates), and identity for collections and pairs.
func Same(a, b Value) bool {
	if a.kind < KindList {
		return Equal(a, b)
	}
	return a.kind == b.kind && a.ptr == b.ptr && a.bits == b.bits
}

// An Identity is equal for two values only if nothing can tell them apart. Equal lists and texts may have different ones.
type Identity struct {
	ptr  unsafe.Pointer
	bits uint64
	kind Kind
}

// Identity takes constant time, and keeps the value alive.
func (v Value) Identity() Identity { return Identity{v.ptr, v.bits, v.kind} }

var seed = maphash.MakeSeed()

// hashOf returns one number for all values that are Equal. It differs from process to process.
func hashOf(v Value) uint64 {
	h := v.bits
	switch v.kind {
	case KindFloat, KindDouble:
		if math.IsNaN(v.Double()) {
			h = 1
		}
	case KindString, KindBytes, KindOpaque:
		return maphash.String(seed, v.meaning())
	case KindBigInteger, KindBigDecimal:
		for _, word := range v.digits().Bits() {
			h = mix(h) + uint64(word)
		}
	case KindEnum:
		return maphash.String(seed, v.Enum().Name)
	case KindPair:
		key, value := v.Pair()
		h = mix(hashOf(key)) + hashOf(value)
	case KindList:
		for elem := range v.All() {
			h = mix(h) + hashOf(elem)
		}
	case KindSet, KindMap:
		for elem := range v.All() {
			h += hashOf(elem)
		}
	}
	return mix(h + uint64(v.kind)<<56)
}

// mix is the finalizer of SplitMix64.
func mix(h uint64) uint64 {
	h = (h ^ h>>30) * 0xbf58476d1ce4e5b9
	h = (h ^ h>>27) * 0x94d049bb133111eb
	return h ^ h>>31
}

// Comparable reports whether Java's compareTo accepts a and b.
func Comparable(a, b Value) bool {
	return a.kind == b.kind && KindBool <= a.kind && a.kind <= KindEnum && a.kind != KindBytes
}

// Compare is Java's compareTo for values that are [Comparable], down to the
// size of the result. It orders others too: by kind, null first, and objects by their IDs.
func Compare(a, b Value) int {
	if a.kind != b.kind {
		return cmp.Compare(a.kind, b.kind)
	}
	switch a.kind {
	case KindByte, KindShort, KindChar:
		return int(a.Long() - b.Long())
	case KindFloat, KindDouble:
		return cmp.Compare(totalOrder(a.Double()), totalOrder(b.Double()))
	case KindBigInteger:
		return a.digits().Cmp(b.digits())
	case KindBigDecimal:
		return a.BigDecimal().Cmp(b.BigDecimal())
	case KindString, KindOpaque:
		return compareText(a.meaning(), b.meaning())
	case KindBytes:
		return strings.Compare(a.Text(), b.Text())
	case KindEnum:
		return ordinal(a) - ordinal(b)
	}
	return cmp.Compare(int64(a.bits), int64(b.bits))
}

// ordinal returns the place of an enum value among the literals of its type.
func ordinal(v Value) int {
	l := v.Enum()
	if l.Type != nil {
		for i, other := range l.Type.Literals {
			if other == l {
				return i
			}
		}
	}
	return l.Value
}

// totalOrder maps f to an integer such that -0.0 is below 0.0 and NaN above all.
func totalOrder(f float64) int64 {
	if math.IsNaN(f) {
		return math.MaxInt64
	}
	bits := int64(math.Float64bits(f))
	return bits ^ (bits >> 63 & math.MaxInt64)
}
