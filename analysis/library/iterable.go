package library

import (
	"errors"
	"fmt"
	"slices"

	"neojoin/analysis/value"
)

func defineIterables(b *builder) {
	b.section = "Iterables"
	b.def("List<T>.map(f: (T) => R): List<R>", "What f makes of each element.", mapElements)
	b.def("Iterable<T>.map(f: (T) => R): Iterable<R>", "What f makes of each element.", mapElements)
	b.def("Iterable<T>.flatMap(f: (T) => Iterable<R>): Iterable<R>", "The elements of all results of f, one after another.", flatten)
	b.def("Iterable<Iterable<T>>.flatten(): Iterable<T>", "The elements of all elements, one after another.", flatten)
	b.def("Iterable<T>.filter(fits: (T) => boolean): Iterable<T>", "The elements that fit. Given a class instead, its instances.", filter(true))
	b.def("Iterable<T>.reject(fits: (T) => boolean): Iterable<T>", "The elements that do not fit.", filter(false))
	b.def("Iterable<T>.filterNull(): Iterable<T>", "The elements other than null.", filterNull)
	b.def("operator +(x: List<T>, y: List<T>): List<T>", "The elements of both, one after another.", concatenate)
	b.def("operator +(x: Iterable<T>, y: Iterable<T>): Iterable<T>", "The elements of both, one after another.", concatenate)

	b.def("Iterable<T>.exists(fits: (T) => boolean): boolean", "Whether some element fits.",
		search(true, func(_ value.Value, i int) value.Value { return value.Bool(i >= 0) }))
	b.def("Iterable<T>.forall(fits: (T) => boolean): boolean", "Whether every element fits.",
		search(false, func(_ value.Value, i int) value.Value { return value.Bool(i < 0) }))
	b.def("Iterable<T>.findFirst(fits: (T) => boolean): T", "The first element that fits, or null.", search(true, elementOrNull))
	b.def("Iterable<T>.findLast(fits: (T) => boolean): T", "The last element that fits, or null.", findLast)
	b.test("Iterable<T>.contains(x: Object): boolean", "Whether an element equals x.",
		func(a []value.Value) bool { return a[0].IndexOf(a[1]) >= 0 })
	b.test("Iterable<T>.isEmpty(): boolean", "Whether there is no element.", isEmpty)
	b.test("Iterable<T>?.isNullOrEmpty(): boolean", "Whether it is null or has no element.", isEmpty)
	b.def("Iterable<T>.elementsEqual(other: Iterable<Object>): boolean", "Whether both have equal elements in the same order.", elementsEqual)

	defineParts(b)

	b.def("Iterable<T>.fold(seed: R, f: (R, T) => R): R", "Starts from seed, and lets f combine the result so far with each element.",
		func(env *Env, a []value.Value) (value.Value, error) { return accumulate(env, a[0], a[1], a[2]) })
	b.def("Iterable<T>.reduce(f: (T, T) => T): T", "Like fold, starting from the first element; null for none.",
		func(env *Env, a []value.Value) (value.Value, error) {
			return accumulate(env, drop(a[0], 1), elementOrNull(a[0], 0), a[1])
		})
	b.def("Iterable<T>.toList(): List<T>", "The elements as a list.", toList)
	b.def("Iterable<T>.toSet(): Set<T>", "The distinct elements, in the order of their first occurrence.", toSet)
	b.def("Iterable<T>.indexed(): Iterable<Pair<Integer, T>>", "Each element after its index, which starts at 0.", indexed)

	const joinDoc = "The elements as one text. Written `^join`, since `join` is a keyword."
	b.def("Iterable<T>.join(): String", joinDoc, joinElements)
	b.def("Iterable<T>.join(separator: String): String", joinDoc, joinElements)
	b.def("Iterable<T>.join(separator: String, f: (T) => String): String", joinDoc, joinElements)
	b.def("Iterable<T>.join(before: String?, separator: String?, after: String?, f: (T) => String): String",
		"The results of f as one text between before and after; empty for no elements.", joinBetween)
}

func defineParts(b *builder) {
	b.pure("Iterable<T>.head(): T", "The first element, or null.", func(a []value.Value) value.Value { return elementOrNull(a[0], 0) })
	b.pure("Iterable<T>.tail(): Iterable<T>", "All elements but the first.", func(a []value.Value) value.Value { return drop(a[0], 1) })
	last := func(a []value.Value) value.Value { return elementOrNull(a[0], a[0].Len()-1) }
	b.def("List<T>.getFirst(): T", "The first element of a list. Fails if there is none.", end("first", func(int) int { return 0 }))
	b.def("List<T>.getLast(): T", "The last element of a list. Fails if there is none.", end("last", func(n int) int { return n - 1 }))
	b.pure("Iterable<T>.last(): T", "The last element of what is no list, or null.", last)
	b.pure("Iterable<T>.lastOrNull(): T", "The last element, or null.", last)
	b.def("Iterable<T>.take(n: int): Iterable<T>", "The first n elements, or all if there are fewer.", counted(take))
	b.def("Iterable<T>.drop(n: int): Iterable<T>", "The elements after the first n.", counted(func(xs value.Value, n int) value.Value {
		if n == 0 {
			return xs // a set stays one
		}
		return drop(xs, n)
	}))
	b.def("Iterable<T>.takeWhile(fits: (T) => boolean): Iterable<T>", "The elements before the first that does not fit.", untilMisfit(take))
	b.def("Iterable<T>.dropWhile(fits: (T) => boolean): Iterable<T>", "The elements from the first that does not fit.", untilMisfit(drop))
}

func isEmpty(args []value.Value) bool { return args[0].Len() == 0 }

func elementOrNull(xs value.Value, i int) value.Value {
	if i < 0 || i >= xs.Len() {
		return value.Null
	}
	return xs.At(i)
}

func end(name string, index func(length int) int) Impl {
	return func(_ *Env, args []value.Value) (value.Value, error) {
		if args[0].Len() == 0 {
			return value.Null, fmt.Errorf("an empty list has no %s element; head and lastOrNull give null instead", name)
		}
		return args[0].At(index(args[0].Len())), nil
	}
}

func mapElements(env *Env, args []value.Value) (value.Value, error) {
	c := collector{env: env}
	if err := c.grow(args[0].Len()); err != nil {
		return value.Null, err
	}
	return c.list(env.eachResult(args, c.add))
}

func flatten(env *Env, args []value.Value) (value.Value, error) {
	c := collector{env: env}
	return c.list(env.eachResult(args, func(inner value.Value) error {
		if inner.IsNull() {
			return errors.New("null cannot be flattened; leave it out with filterNull or filter")
		}
		return c.addAll(inner)
	}))
}

func concatenate(env *Env, args []value.Value) (value.Value, error) {
	c := collector{env: env}
	if err := c.grow(args[0].Len() + args[1].Len()); err != nil {
		return value.Null, err
	}
	if err := c.addAll(args[0]); err != nil {
		return value.Null, err
	}
	return c.list(c.addAll(args[1]))
}

func filter(keep bool) Impl {
	return func(env *Env, args []value.Value) (value.Value, error) {
		c := collector{env: env}
		return c.list(env.each(args[0], func(x value.Value) error {
			if fits, err := env.holds(args[1], x); err != nil || fits != keep {
				return err
			}
			return c.add(x)
		}))
	}
}

func filterNull(env *Env, args []value.Value) (value.Value, error) {
	elems, err := env.elements(args[0])
	return value.List(slices.DeleteFunc(elems, value.Value.IsNull)), err
}

// search finds the first element for which the lambda gives wanted, and hands its index, or -1, to result.
func search(wanted bool, result func(xs value.Value, i int) value.Value) Impl {
	return func(env *Env, args []value.Value) (value.Value, error) {
		xs := args[0]
		for i := range xs.Len() {
			if err := env.Step(xs); err != nil {
				return value.Null, err
			}
			if fits, err := env.holds(args[1], xs.At(i)); err != nil || fits == wanted {
				return result(xs, i), err
			}
		}
		return result(xs, -1), nil
	}
}

func findLast(env *Env, args []value.Value) (value.Value, error) {
	xs := args[0]
	for i := xs.Len() - 1; i >= 0; i-- {
		if err := env.Step(xs); err != nil {
			return value.Null, err
		}
		if fits, err := env.holds(args[1], xs.At(i)); err != nil || fits {
			return xs.At(i), err
		}
	}
	return value.Null, nil
}

func elementsEqual(env *Env, args []value.Value) (value.Value, error) {
	xs, ys := args[0], args[1]
	if xs.Len() != ys.Len() {
		return value.Bool(false), nil
	}
	for i := range xs.Len() {
		if err := env.Step(xs); err != nil || !value.Equal(xs.At(i), ys.At(i)) {
			return value.Bool(false), err
		}
	}
	return value.Bool(true), nil
}

func take(xs value.Value, n int) value.Value { return xs.Slice(0, min(n, xs.Len())) }
func drop(xs value.Value, n int) value.Value { return xs.Slice(min(n, xs.Len()), xs.Len()) }

func counted(part func(xs value.Value, n int) value.Value) Impl {
	return func(_ *Env, args []value.Value) (value.Value, error) {
		n := int(args[1].Int())
		if n < 0 {
			return value.Null, fmt.Errorf("the number of elements cannot be negative, but is %d", n)
		}
		return part(args[0], n), nil
	}
}

func untilMisfit(part func(xs value.Value, n int) value.Value) Impl {
	return search(false, func(xs value.Value, i int) value.Value {
		if i < 0 {
			i = xs.Len()
		}
		return part(xs, i)
	})
}

func accumulate(env *Env, xs, result, f value.Value) (value.Value, error) {
	err := env.each(xs, func(x value.Value) (err error) {
		result, err = env.call2(f, result, x)
		return err
	})
	return result, err
}

func toList(env *Env, args []value.Value) (value.Value, error) {
	if args[0].Kind() == value.KindList {
		return args[0], nil
	}
	c := collector{env: env}
	return c.list(c.addAll(args[0]))
}

func toSet(env *Env, args []value.Value) (value.Value, error) {
	if err := env.reserve(args[0].Len()); err != nil {
		return value.Null, err
	}
	distinct := new(value.Index)
	err := env.each(args[0], func(x value.Value) error {
		distinct.Add(x)
		return nil
	})
	return value.SetOf(distinct), err
}

func indexed(env *Env, args []value.Value) (value.Value, error) {
	c := collector{env: env}
	if err := env.reserve(3 * args[0].Len()); err != nil {
		return value.Null, err
	}
	return c.list(env.each(args[0], func(x value.Value) error { return c.add(value.Pair(intOf(len(c.elems)), x)) }))
}

func joinElements(env *Env, args []value.Value) (value.Value, error) {
	switch len(args) {
	case 1:
		return join(env, args, "", "", "")
	case 2:
		return join(env, args[:1], "", args[1].Text(), "")
	}
	return join(env, []value.Value{args[0], args[2]}, "", args[1].Text(), "")
}

func joinBetween(env *Env, args []value.Value) (value.Value, error) {
	if args[0].Len() == 0 {
		return value.String(""), nil
	}
	return join(env, []value.Value{args[0], args[4]}, args[1].Text(), args[2].Text(), args[3].Text())
}

// join takes the iterable and the optional lambda as eachResult does.
func join(env *Env, args []value.Value, before, separator, after string) (value.Value, error) {
	text, pending := []byte(before), ""
	err := env.eachResult(args, func(v value.Value) error {
		text = value.Append(append(text, pending...), v, env.Describe)
		pending = separator
		return env.reserveText(len(text))
	})
	if err != nil {
		return value.Null, err
	}
	return value.Joined(string(append(text, after...))), nil
}
