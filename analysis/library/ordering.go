package library

import (
	"errors"
	"fmt"
	"slices"

	"neojoin/analysis/value"
)

func defineOrdering(b *builder) {
	b.section = "Ordering"
	b.def("Iterable<C>.sort(): List<C>", "The elements in ascending order.", sortBy)
	b.def("Iterable<T>.sortBy(key: (T) => C): List<T>", "The elements by ascending key. Equal ones keep their order.", sortBy)
	const withDoc = "The elements in the order of compare, which gives a negative number if its first argument comes first."
	b.def("Iterable<T>.sortWith(compare: (T, T) => int): List<T>", withDoc, sortWith)
	b.def("Iterable<T>.sort(compare: (T, T) => int): List<T>", withDoc, sortWith)
	const inplaceDoc = "Like sort or sortBy. Unlike in Xbase, the list itself stays as it is."
	b.def("List<C>.sortInplace(): List<C>", inplaceDoc, sortBy)
	b.def("List<T>.sortInplace(compare: (T, T) => int): List<T>", inplaceDoc, sortWith)
	b.def("List<T>.sortInplaceBy(key: (T) => C): List<T>", inplaceDoc, sortBy)
	b.def("Iterable<T>.minBy(key: (T) => C): T", "The first element with the least key. Fails if there is none.", extremeBy("minBy", -1))
	b.def("Iterable<T>.maxBy(key: (T) => C): T", "The first element with the greatest key. Fails if there is none.", extremeBy("maxBy", +1))
	b.def("Iterable<T>.min(compare: (T, T) => int): T", "The first element that is least by compare. Fails if there is none.", extremeWith("min", -1))
	b.def("Iterable<T>.max(compare: (T, T) => int): T", "The first element that is greatest by compare. Fails if there is none.", extremeWith("max", +1))

	const compareDoc = "Negative, 0 or positive as the first value is below, equal to or above the second. Strings compare by UTF-16 code units."
	b.def("C.compareTo(other: C): int", compareDoc, comparison(intOf))
	b.def("operator <=>(x: C, y: C): int", compareDoc, comparison(intOf))
	const operatorDoc = "Compares strings, dates, big numbers and enum values by compareTo."
	b.def("operator <(x: C, y: C): boolean", operatorDoc, comparison(func(c int) value.Value { return value.Bool(c < 0) }))
	b.def("operator <=(x: C, y: C): boolean", operatorDoc, comparison(func(c int) value.Value { return value.Bool(c <= 0) }))
	b.def("operator >(x: C, y: C): boolean", operatorDoc, comparison(func(c int) value.Value { return value.Bool(c > 0) }))
	b.def("operator >=(x: C, y: C): boolean", operatorDoc, comparison(func(c int) value.Value { return value.Bool(c >= 0) }))
}

func compare(a, b value.Value) (int, error) {
	if !value.Comparable(a, b) {
		return 0, fmt.Errorf("%s and %s cannot be compared", a.Kind(), b.Kind())
	}
	return value.Compare(a, b), nil
}

func comparison(result func(order int) value.Value) Impl {
	return func(_ *Env, args []value.Value) (value.Value, error) {
		order, err := compare(args[0], args[1])
		return result(order), err
	}
}

func (env *Env) compareWith(f, a, b value.Value) (int, error) {
	v, err := env.call2(f, a, b)
	if err == nil && v.IsNull() {
		err = errors.New("the lambda gives null where a number is needed")
	}
	return int(v.Int()), err
}

func sortBy(env *Env, args []value.Value) (value.Value, error) {
	keys, err := mapElements(env, args)
	if err != nil {
		return value.Null, err
	}
	return sorted(env, args[0], func(i, j int) (int, error) { return compare(keys.At(i), keys.At(j)) })
}

func sortWith(env *Env, args []value.Value) (value.Value, error) {
	xs := args[0]
	return sorted(env, xs, func(i, j int) (int, error) { return env.compareWith(args[1], xs.At(i), xs.At(j)) })
}

// sorted returns the elements of xs in the order that compare gives their indexes. It is stable.
func sorted(env *Env, xs value.Value, compare func(i, j int) (int, error)) (value.Value, error) {
	err := env.reserve(xs.Len())
	if err != nil {
		return value.Null, err
	}
	indexes := make([]int, xs.Len())
	for i := range indexes {
		indexes[i] = i
	}
	slices.SortFunc(indexes, func(i, j int) (order int) {
		if err == nil {
			err = env.Step(value.Null)
		}
		if err == nil {
			order, err = compare(i, j)
		}
		if order == 0 {
			return i - j
		}
		return order
	})
	elems := make([]value.Value, len(indexes))
	for place, i := range indexes {
		elems[place] = xs.At(i)
	}
	return value.List(elems), err
}

func extremeBy(name string, sign int) Impl {
	return func(env *Env, args []value.Value) (value.Value, error) {
		if args[0].Len() == 0 {
			return value.Null, errNoElement(name)
		}
		best, bestKey, i := 0, value.Null, 0
		err := env.eachResult(args, func(key value.Value) (err error) {
			order := sign
			if i > 0 {
				order, err = compare(key, bestKey)
			}
			if order*sign > 0 {
				best, bestKey = i, key
			}
			i++
			return err
		})
		return args[0].At(best), err
	}
}

func extremeWith(name string, sign int) Impl {
	return func(env *Env, args []value.Value) (value.Value, error) {
		if args[0].Len() == 0 {
			return value.Null, errNoElement(name)
		}
		best := args[0].At(0)
		err := env.each(drop(args[0], 1), func(x value.Value) error {
			order, err := env.compareWith(args[1], best, x)
			if order*sign < 0 {
				best = x
			}
			return err
		})
		return best, err
	}
}

func errNoElement(name string) error {
	return fmt.Errorf("%s needs at least one element, but there is none", name)
}
