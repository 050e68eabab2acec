package value

import (
	"iter"
	"math"
	"unsafe"
)

// List returns a list of elems, which must not change afterwards.
func List(elems []Value) Value {
	v := Value{tag: tag{kind: KindList}, ptr: unsafe.Pointer(unsafe.SliceData(elems)), bits: uint64(len(elems))}
	v.weigh(elems)
	return v
}

// Objects returns a list of objects over ids, which must not change afterwards. NoID is null.
func Objects(ids []ID) Value {
	return Value{tag: tag{kind: KindList, indirect: true, nested: saturate(len(ids)), depth: 1}, ptr: unsafe.Pointer(unsafe.SliceData(ids)), bits: uint64(len(ids))}
}

// weigh accounts for elems as parts of v.
func (v *Value) weigh(elems []Value) {
	size, depth := int(v.nested)+len(elems), uint16(0)
	for i := range elems {
		size += int(elems[i].nested)
		depth = max(depth, elems[i].depth)
	}
	v.nested, v.depth = saturate(size), max(v.depth, min(depth, math.MaxUint16-1)+1)
}

// Set returns the set of elems, in the order of their first occurrence.
func Set(elems []Value) Value {
	index := new(Index)
	for _, elem := range elems {
		index.Add(elem)
	}
	return SetOf(index)
}

// SetOf returns the set of the values in index, which must not change afterwards.
func SetOf(index *Index) Value {
	v := Value{tag: tag{kind: KindSet}, ptr: unsafe.Pointer(index), bits: uint64(index.Len())}
	v.weigh(index.values)
	return v
}

type table struct {
	keys   *Index
	values []Value
}

// Map returns the map that gives values[i] for key number i. Neither must change afterwards.
func Map(keys *Index, values []Value) Value {
	v := Value{tag: tag{kind: KindMap}, ptr: unsafe.Pointer(&table{keys, values}), bits: uint64(len(values))}
	v.weigh(keys.values)
	v.weigh(values)
	return v
}

// Pair returns key -> value.
func Pair(key, value Value) Value {
	pair := &[2]Value{key, value}
	v := Value{tag: tag{kind: KindPair}, ptr: unsafe.Pointer(pair)}
	v.weigh(pair[:])
	return v
}

// An Interval is Len ints from Start in steps of Step.
type Interval struct {
	Start, Step int32
	End         int32 // the bound as written, which need not be an element
	Len         int
}

// Range returns the ints of r, without making room for them.
func Range(r Interval) Value {
	return Value{tag: tag{kind: KindRange, depth: 1}, ptr: unsafe.Pointer(&r), bits: uint64(r.Len)}
}

// Range returns the bounds of a range.
func (v Value) Range() Interval {
	if r := pointer[Interval](v, KindRange); r != nil {
		return *r
	}
	return Interval{}
}

// Pair returns the two parts of a pair.
func (v Value) Pair() (key, value Value) {
	if pair := pointer[[2]Value](v, KindPair); pair != nil {
		return pair[0], pair[1]
	}
	return Null, Null
}

// Len returns the number of elements of a list, set, range, map or byte array.
func (v Value) Len() int {
	if v.kind.IsIterable() || v.kind == KindMap || v.kind == KindBytes {
		return int(v.bits)
	}
	return 0
}

// At returns element number i, which must be below Len. That of a map is a pair.
func (v Value) At(i int) Value {
	switch {
	case v.indirect:
		return Object(v.idSlice()[i])
	case v.kind == KindRange:
		r := (*Interval)(v.ptr)
		return Int(r.Start + int32(i)*r.Step)
	case v.kind == KindMap:
		t := (*table)(v.ptr)
		return Pair(t.keys.values[i], t.values[i])
	case v.kind == KindBytes:
		return Byte(int8(v.Text()[i]))
	}
	return v.slice()[i]
}

// All yields the elements of v in order.
func (v Value) All() iter.Seq[Value] {
	return func(yield func(Value) bool) {
		for i := range v.Len() {
			if !yield(v.At(i)) {
				return
			}
		}
	}
}

// IDs returns the slice behind a list that [Objects] made.
func (v Value) IDs() (ids []ID, ok bool) {
	if !v.indirect {
		return nil, false
	}
	return v.idSlice(), true
}

func (v Value) idSlice() []ID { return unsafe.Slice((*ID)(v.ptr), v.bits) }

func (v Value) slice() []Value {
	switch v.kind {
	case KindList:
		return unsafe.Slice((*Value)(v.ptr), v.bits)
	case KindSet:
		return (*Index)(v.ptr).values
	}
	return nil
}

// Slice returns the elements from number from up to number to of a list, set, range or byte array, without copying them.
func (v Value) Slice(from, to int) Value {
	switch {
	case v.indirect:
		return Objects(v.idSlice()[from:to])
	case v.kind == KindBytes:
		return Bytes(v.Text()[from:to])
	case v.kind == KindRange:
		return Range(Interval{Start: v.At(from).Int(), Step: v.Range().Step, End: v.At(to - 1).Int(), Len: to - from})
	}
	return List(v.slice()[from:to])
}

// IndexOf returns the place of the first element, or of the key of a map, that equals x, or -1.
func (v Value) IndexOf(x Value) int {
	switch v.kind {
	case KindSet:
		return (*Index)(v.ptr).Find(x)
	case KindMap:
		return (*table)(v.ptr).keys.Find(x)
	case KindRange:
		r := v.Range()
		offset, step := x.Long()-int64(r.Start), int64(r.Step)
		if x.kind != KindInt || offset%step != 0 || offset/step < 0 || offset/step >= int64(r.Len) {
			return -1
		}
		return int(offset / step)
	}
	for i := range v.Len() {
		if Equal(v.At(i), x) {
			return i
		}
	}
	return -1
}

// Entries returns the keys and the values of a map, which the caller must not change.
func (v Value) Entries() (keys *Index, values []Value) {
	if t := pointer[table](v, KindMap); t != nil {
		return t.keys, t.values
	}
	return new(Index), nil
}
