package library

import (
	"errors"
	"fmt"
	"slices"

	"neojoin/analysis/value"
)

func defineMaps(b *builder) {
	b.section = "Maps and pairs"
	b.def("Iterable<T>.groupBy(key: (T) => K): Map<K, List<T>>", "For each key, the elements that have it.", groupBy)
	b.def("Iterable<T>.toMap(key: (T) => K): Map<K, T>", "For each key, the last element that has it.",
		func(env *Env, a []value.Value) (value.Value, error) { return toMap(env, a[0], a[1], identity) })
	b.def("Iterable<T>.toMap(key: (T) => K, f: (T) => V): Map<K, V>", "For each key, what f makes of the last element that has it.",
		func(env *Env, a []value.Value) (value.Value, error) { return toMap(env, a[0], a[1], a[2]) })
	b.def("Iterable<T>.toInvertedMap(f: (T) => V): Map<T, V>", "For each element, what f makes of it.",
		func(env *Env, a []value.Value) (value.Value, error) { return toMap(env, a[0], identity, a[1]) })

	b.pure("Map<K, V>.get(key: Object): V", "The value for key, or null.", func(a []value.Value) value.Value { return lookUp(a[0], a[1], value.Null) })
	b.pure("Map<K, V>.getOrDefault(key: Object, otherwise: V): V", "The value for key, or otherwise.",
		func(a []value.Value) value.Value { return lookUp(a[0], a[1], a[2]) })
	b.test("Map<K, V>.containsKey(key: Object): boolean", "Whether it has a value for key.", func(a []value.Value) bool { return a[0].IndexOf(a[1]) >= 0 })
	b.test("Map<K, V>.containsValue(x: Object): boolean", "Whether a value equals x.", func(a []value.Value) bool { return mapValues(a).IndexOf(a[1]) >= 0 })
	b.pure("Map<K, V>.size(): int", "The number of keys.", func(a []value.Value) value.Value { return intOf(a[0].Len()) })
	b.test("Map<K, V>.isEmpty(): boolean", "Whether there is no key.", isEmpty)
	b.pure("Map<K, V>.keySet(): Set<K>", "The keys, in the order of their first occurrence.", func(a []value.Value) value.Value {
		keys, _ := a[0].Entries()
		return value.SetOf(keys)
	})
	b.pure("Map<K, V>.values(): Collection<V>", "The values, in the order of their keys.", mapValues)
	b.def("Map<K, V>.entrySet(): Set<Pair<K, V>>", "Each key with its value.", toSet)
	b.def("Map<K, V>.mapValues(f: (V) => R): Map<K, R>", "The same keys, with what f makes of their values.", transformValues)
	b.def("Map<K, V>.filter(fits: (K, V) => boolean): Map<K, V>", "The keys and values that fit.", filterEntries)
	const plusDoc = "The entries of both; for a shared key, the right one."
	b.pure("Map<K, V>.union(other: Map<K, V>): Map<K, V>", plusDoc, union)
	b.pure("operator +(x: Map<K, V>, y: Map<K, V>): Map<K, V>", plusDoc, union)
	b.pure("operator +(x: Map<K, V>, y: Pair<K, V>): Map<K, V>", plusDoc,
		func(a []value.Value) value.Value { return union([]value.Value{a[0], MapOf(a[1:])}) })
	const ofDoc = "A map of keys and values. None may be null, and no key may repeat."
	b.def("static Map.of(): Map<K, V>", ofDoc, mapOfArguments)
	b.def("static Map.of(k: K, v: V): Map<K, V>", ofDoc, mapOfArguments)
	for n, params := 2, "k1: K, v1: V"; n <= 10; n++ {
		params += fmt.Sprintf(", k%d: K, v%[1]d: V", n)
		b.def("static Map.of("+params+"): Map<K, V>", ofDoc, mapOfArguments)
	}
	b.def("static Map.copyOf(entries: Map<K, V>): Map<K, V>", ofDoc, withoutNull)

	pair := func(a []value.Value) value.Value { return value.Pair(a[0], a[1]) }
	b.pure("operator ->(key: K, value: V): Pair<K, V>", "The pair of two values.", pair)
	b.pure("static Pair.of(key: K, value: V): Pair<K, V>", "The pair of two values.", pair)
	b.pure("Pair<K, V>.getKey(): K", "The left part.", func(a []value.Value) value.Value {
		key, _ := a[0].Pair()
		return key
	})
	b.pure("Pair<K, V>.getValue(): V", "The right part.", func(a []value.Value) value.Value {
		_, v := a[0].Pair()
		return v
	})
}

var identity = value.Func(&value.Function{Call: func(args []value.Value) (value.Value, error) { return args[0], nil }})

// A mapBuilder builds a map in which a later value replaces an earlier one for the same key.
type mapBuilder struct {
	keys   value.Index
	values []value.Value
	size   int
}

func (m *mapBuilder) put(key, v value.Value) {
	i, added := m.keys.Add(key)
	if added {
		m.values = append(m.values, value.Null)
		m.size += 2 + key.Size()
	}
	m.size += v.Size() - m.values[i].Size()
	m.values[i] = v
}

func (m *mapBuilder) value() value.Value { return value.Map(&m.keys, m.values) }

// MapOf returns the map of the literal #{ key -> value, .. }, given its pairs.
func MapOf(pairs []value.Value) value.Value {
	var m mapBuilder
	for _, pair := range pairs {
		m.put(pair.Pair())
	}
	return m.value()
}

// union puts the entries of the right map first, as Xbase does.
func union(args []value.Value) value.Value {
	var m mapBuilder
	for _, from := range []value.Value{args[1], args[0], args[1]} {
		for entry := range from.All() {
			m.put(entry.Pair())
		}
	}
	return m.value()
}

func mapOfArguments(_ *Env, args []value.Value) (value.Value, error) {
	var m mapBuilder
	for entry := range slices.Chunk(args, 2) {
		m.put(entry[0], entry[1])
	}
	if 2*len(m.values) < len(args) {
		return value.Null, errors.New("a key is repeated, which Map.of refuses")
	}
	return m.value(), refuseNull(args)
}

func lookUp(m, key, otherwise value.Value) value.Value {
	keys, values := m.Entries()
	if i := keys.Find(key); i >= 0 {
		return values[i]
	}
	return otherwise
}

func mapValues(args []value.Value) value.Value {
	_, values := args[0].Entries()
	return value.List(values)
}

func groupBy(env *Env, args []value.Value) (value.Value, error) {
	if err := env.reserve(args[0].Len()); err != nil {
		return value.Null, err
	}
	var groups [][]value.Value
	keys, size, next := new(value.Index), 0, 0
	err := env.eachResult(args, func(key value.Value) error {
		i, added := keys.Add(key)
		if added {
			groups = append(groups, nil)
			size += 2 + key.Size()
		}
		groups[i] = append(groups[i], args[0].At(next))
		next++
		return env.reserve(size + next)
	})
	lists := make([]value.Value, len(groups))
	for i, group := range groups {
		lists[i] = value.List(group)
	}
	return value.Map(keys, lists), err
}

func toMap(env *Env, xs, keyOf, valueOf value.Value) (value.Value, error) {
	var m mapBuilder
	err := env.each(xs, func(x value.Value) error {
		key, err := env.call(keyOf, x)
		if err != nil {
			return err
		}
		v, err := env.call(valueOf, x)
		if err != nil {
			return err
		}
		m.put(key, v)
		return env.reserve(m.size)
	})
	return m.value(), err
}

func transformValues(env *Env, args []value.Value) (value.Value, error) {
	keys, values := args[0].Entries()
	c := collector{env: env}
	if err := env.eachResult([]value.Value{value.List(values), args[1]}, c.add); err != nil {
		return value.Null, err
	}
	return value.Map(keys, c.elems), nil
}

func filterEntries(env *Env, args []value.Value) (value.Value, error) {
	var m mapBuilder
	err := env.each(args[0], func(entry value.Value) error {
		key, v := entry.Pair()
		fits, err := env.call2(args[1], key, v)
		if err == nil && fits.IsNull() {
			return errNullCondition
		}
		if fits.Bool() {
			m.put(key, v)
		}
		return err
	})
	return m.value(), err
}
