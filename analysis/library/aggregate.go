package library

import (
	"fmt"

	"neojoin/analysis/value"
)

func defineAggregates(b *builder) {
	b.section = "Aggregates"
	for _, row := range []struct {
		aggregate Aggregate
		extension bool
		signature string
		doc       string
	}{
		{Count, false, "Iterable<T>.size(): int", "The number of elements."},
		{Count, false, "Iterable<T>.length(): int", "The number of elements."},
		{Count, true, "Iterable<T>.count(): int", "The number of elements, or of those that fit."},
		{Count, true, "Iterable<T>.count(fits: (T) => boolean): int", "The number of elements, or of those that fit."},
		{Sum, false, "Iterable<N>.sum(): N", "The total, in the type of the values; 0 for none."},
		{Sum, false, "Iterable<T>.sum(f: (T) => N): N", "The total, in the type of the values; 0 for none."},
		{Avg, false, "Iterable<N>.avg(): double", "The arithmetic mean; 0.0 for no values."},
		{Avg, false, "Iterable<T>.avg(f: (T) => N): double", "The arithmetic mean; 0.0 for no values."},
		{Min, false, "Iterable<C>.min(): C", "The least element. Fails if there is none."},
		{Min, false, "Iterable<T>.min(f: (T) => N): N", "The least result of f; for none, the type's greatest value or infinity."},
		{Max, false, "Iterable<C>.max(): C", "The greatest element. Fails if there is none."},
		{Max, false, "Iterable<T>.max(f: (T) => N): N", "The greatest result of f; for none, the type's least value or minus infinity."},
		{Median, true, "Iterable<N>.median(): Double", "The middle value, or the mean of the middle two; null for none."},
		{Median, true, "Iterable<T>.median(f: (T) => N): Double", "The middle value, or the mean of the middle two; null for none."},
		{Mode, true, "Iterable<C>.mode(): C", "The most frequent value, and of several the least; null for none."},
		{Mode, true, "Iterable<T>.mode(f: (T) => C): C", "The most frequent value, and of several the least; null for none."},
		{Range, true, "Iterable<N>.range(): N", "The greatest value less the least; for none, the type's least value or minus infinity."},
		{Range, true, "Iterable<T>.range(f: (T) => N): N", "The greatest value less the least; for none, the type's least value or minus infinity."},
	} {
		f := b.def(row.signature, row.doc, nil)
		f.Aggregate, f.Extension = row.aggregate, row.extension
	}
	b.def("Iterable<T>.single(): T", "The only element. Fails if there is none, or more.", single)
	const sameDoc = "The value that all share; null for none. Fails if two differ."
	b.def("Iterable<T>.same(): T", sameDoc, same)
	b.def("Iterable<T>.same(f: (T) => R): R", sameDoc, same)
}

// aggregation evaluates an aggregate by its fold. Where the result is a double
// whatever the values are, the fold does not depend on their kind either.
func aggregation(f *Func, result value.Kind) Impl {
	fold := NewFold(f, result)
	return func(env *Env, args []value.Value) (value.Value, error) {
		if f.Aggregate == Count && len(args) == 1 {
			return intOf(args[0].Len()), nil
		}
		if f.Aggregate == Median || f.Aggregate == Mode {
			if err := env.reserve(args[0].Len()); err != nil {
				return value.Null, err
			}
		}
		var state FoldState
		kept := 0
		err := env.eachResult(args, func(v value.Value) error {
			if f.Aggregate != Count || v.Bool() {
				fold.Add(&state, v)
			} else if v.IsNull() {
				return errNullCondition
			}
			if state.bag != nil {
				kept += 1 + v.Size()
			}
			return env.reserve(kept)
		})
		if err != nil {
			return value.Null, err
		}
		return fold.Result(&state)
	}
}

// eachResult visits the elements of args[0], or what the lambda args[1] makes of them.
func (env *Env) eachResult(args []value.Value, visit func(value.Value) error) error {
	if len(args) == 1 {
		return env.each(args[0], visit)
	}
	return env.each(args[0], func(x value.Value) error {
		v, err := env.call(args[1], x)
		if err != nil {
			return err
		}
		return visit(v)
	})
}

func single(_ *Env, args []value.Value) (value.Value, error) {
	if n := args[0].Len(); n != 1 {
		return value.Null, fmt.Errorf("single needs exactly one element, but there are %d", n)
	}
	return args[0].At(0), nil
}

func same(env *Env, args []value.Value) (value.Value, error) {
	common, seen := value.Null, false
	err := env.eachResult(args, func(v value.Value) error {
		if seen && !value.Equal(common, v) {
			return fmt.Errorf("same needs equal values, but finds %s and %s", env.quote(common), env.quote(v))
		}
		common, seen = v, true
		return nil
	})
	return common, err
}
