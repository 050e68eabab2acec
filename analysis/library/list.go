package library

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"neojoin/analysis/value"
)

func defineLists(b *builder) {
	b.section = "Lists, sets and ranges"
	b.def("Iterable<T>.get(index: int): T", "The element at index, which starts at 0.", get)
	b.pure("List<T>.indexOf(x: Object): int", "The index of the first element that equals x, or -1.",
		func(a []value.Value) value.Value { return intOf(a[0].IndexOf(a[1])) })
	b.pure("List<T>.lastIndexOf(x: Object): int", "The index of the last element that equals x, or -1.", lastIndexOf)
	b.def("List<T>.subList(from: int, to: int): List<T>", "The elements from index from up to, but without, to.", subList)
	b.def("List<T>.reverseView(): List<T>", "The elements from last to first.", reversed)
	b.def("List<T>.reversed(): List<T>", "The elements from last to first.", reversed)
	b.def("List<T>.reverse(): List<T>", "The elements from last to first. Unlike in Xbase, the list itself stays as it is.", reversed)
	b.def("Collection<T>.containsAll(other: Collection<Object>): boolean", "Whether it contains every element of other.", containsAll)
	for _, t := range []string{"List<T>", "Set<T>", "Collection<T>", "Map<K, V>"} {
		b.pure(t+".unmodifiableView(): "+t, "The collection itself, since none ever changes.", first)
		if t != "Collection<T>" {
			b.def(t+".immutableCopy(): "+t, "The collection itself. Fails if it holds null.", withoutNull)
		}
	}
	b.def("static List.of(elements: T...): List<T>", "A list of elements, none of which may be null.", listOf)
	b.def("static List.copyOf(elements: Collection<T>): List<T>", "A list of elements, none of which may be null.", copied(listOf))
	b.def("static Set.of(elements: T...): Set<T>", "A set of elements, none of which may be null or repeat.", setOf)
	b.def("static Set.copyOf(elements: Collection<T>): Set<T>", "A set of elements, none of which may be null.",
		copied(func(_ *Env, a []value.Value) (value.Value, error) { return value.Set(a), refuseNull(a) }))

	b.def("operator ..(from: int, to: int): IntegerRange", "The ints between the bounds, both included. It counts down if from is the greater.",
		func(_ *Env, a []value.Value) (value.Value, error) {
			if a[0].Int() > a[1].Int() {
				return interval(a[0].Long(), a[1].Long(), -1)
			}
			return interval(a[0].Long(), a[1].Long(), 1)
		})
	b.def("operator ..<(from: int, to: int): Iterable<Integer>", "The ints upwards from the left bound, without the right one.",
		func(_ *Env, a []value.Value) (value.Value, error) { return interval(a[0].Long(), a[1].Long()-1, 1) })
	b.def("operator >..(from: int, to: int): Iterable<Integer>", "The ints downwards to the right bound, without the left one.",
		func(_ *Env, a []value.Value) (value.Value, error) { return interval(a[0].Long()-1, a[1].Long(), -1) })
	b.def("IntegerRange.withStep(step: int): IntegerRange", "The range with another step, which must lead towards its end.", withStep)
	b.pure("IntegerRange.getStart(): int", "The left bound.", func(a []value.Value) value.Value { return value.Int(a[0].Range().Start) })
	b.pure("IntegerRange.getEnd(): int", "The right bound.", func(a []value.Value) value.Value { return value.Int(a[0].Range().End) })
	b.pure("IntegerRange.getStep(): int", "The distance from one element to the next.", func(a []value.Value) value.Value { return value.Int(a[0].Range().Step) })
}

func checkIndex(i, length int) error {
	if i < 0 || i >= length {
		return fmt.Errorf("index %d is out of bounds for length %d", i, length)
	}
	return nil
}

func checkSpan(from, to, length int) error {
	if from < 0 || from > to || to > length {
		return fmt.Errorf("the part from %d to %d is out of bounds for length %d", from, to, length)
	}
	return nil
}

func get(_ *Env, args []value.Value) (value.Value, error) {
	i := int(args[1].Int())
	return elementOrNull(args[0], i), checkIndex(i, args[0].Len())
}

func lastIndexOf(args []value.Value) value.Value {
	i := args[0].Len() - 1
	for i >= 0 && !value.Equal(args[0].At(i), args[1]) {
		i--
	}
	return intOf(i)
}

func subList(_ *Env, args []value.Value) (value.Value, error) {
	from, to := int(args[1].Int()), int(args[2].Int())
	if err := checkSpan(from, to, args[0].Len()); err != nil {
		return value.Null, err
	}
	return args[0].Slice(from, to), nil
}

func reversed(env *Env, args []value.Value) (value.Value, error) {
	elems, err := env.elements(args[0])
	slices.Reverse(elems)
	return value.List(elems), err
}

func containsAll(env *Env, args []value.Value) (value.Value, error) {
	set, err := toSet(env, args[:1])
	for x := range args[1].All() {
		if set.IndexOf(x) < 0 {
			return value.Bool(false), err
		}
	}
	return value.Bool(true), err
}

func refuseNull(elems []value.Value) error {
	if slices.ContainsFunc(elems, value.Value.IsNull) {
		return errors.New("of and copyOf do not take null; the literals #[..] and #{..} do")
	}
	return nil
}

func withoutNull(_ *Env, args []value.Value) (value.Value, error) {
	if args[0].IndexOf(value.Null) >= 0 || args[0].Kind() == value.KindMap && mapValues(args).IndexOf(value.Null) >= 0 {
		return value.Null, errors.New("an immutable copy cannot hold null")
	}
	return args[0], nil
}

func listOf(_ *Env, args []value.Value) (value.Value, error) {
	return value.List(slices.Clone(args)), refuseNull(args)
}

func setOf(_ *Env, args []value.Value) (value.Value, error) {
	set := value.Set(args)
	if set.Len() < len(args) {
		return value.Null, errors.New("an element is repeated, which Set.of refuses; the literal #{..} allows it")
	}
	return set, refuseNull(args)
}

// copied passes the elements of the only argument to a variadic function.
func copied(variadic Impl) Impl {
	return func(env *Env, args []value.Value) (value.Value, error) {
		elems, err := env.elements(args[0])
		if err != nil {
			return value.Null, err
		}
		return variadic(env, elems)
	}
}

// interval returns the ints from start as far as end; none if step leads away from it.
func interval(start, end, step int64) (value.Value, error) {
	var length int64
	if start == end || (start < end) == (step > 0) {
		length = (end-start)/step + 1
	}
	if length > math.MaxInt32 {
		return value.Null, &LimitError{message: fmt.Sprintf("the range is longer than the limit of %d elements", math.MaxInt32)}
	}
	return value.Range(value.Interval{Start: int32(start), End: int32(end), Step: int32(step), Len: int(length)}), nil
}

func withStep(_ *Env, args []value.Value) (value.Value, error) {
	r, step := args[0].Range(), args[1].Long()
	if step == 0 || r.Start != r.End && (r.Start < r.End) != (step > 0) {
		return value.Null, fmt.Errorf("steps of %d do not lead from %d to %d", step, r.Start, r.End)
	}
	return interval(int64(r.Start), int64(r.End), step)
}
