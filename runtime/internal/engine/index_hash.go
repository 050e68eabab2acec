package engine

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"neojoin/analysis/value"
	"neojoin/runtime/internal/eval"
)

// A hashIndex lists rows by their keys.
type hashIndex struct {
	inner, outer keyFunc
	affixes      keyForm // eachPrefix or eachSuffix, if the outer key is a text to cut
	lengths      []int   // of the keys then, ascending

	keys    value.Index
	offsets []int32 // by the number of a key
	rows    []int32

	numbers []int32 // of the keys of rows, until finish
	lastRow []int32 // of each key, since a list may have it twice
	scratch []value.Value
}

// A keyFunc appends the keys of the match at hand, and reports whether it could compute them.
type keyFunc func(keys []value.Value) ([]value.Value, bool)

func (f *family) planHashIndex(b branch) func() index {
	inner, outer := f.keyFunc(b.inner), f.keyFunc(b.outer)
	return func() index {
		x := &hashIndex{inner: inner, outer: outer}
		if b.inner.form == affix {
			x.affixes = b.outer.form
		}
		return x
	}
}

func (x *hashIndex) add(row int32) (size int, ok bool) {
	if x.scratch, ok = x.inner(x.scratch[:0]); !ok {
		return 0, false
	}
	for _, key := range x.scratch {
		number, added := x.keys.Add(key)
		if added {
			x.lastRow = append(grow(x.lastRow, 1), -1)
		}
		if x.lastRow[number] != row {
			x.lastRow[number], x.numbers, x.rows = row, append(grow(x.numbers, 1), int32(number)), append(grow(x.rows, 1), row)
		}
	}
	return len(x.scratch) / 2, true
}

func (x *hashIndex) finish() {
	offsets, order := buckets(x.numbers, x.keys.Len())
	x.offsets, x.rows, x.numbers, x.lastRow = offsets, permuted(x.rows, order), nil, nil
	if x.affixes != asItIs {
		for _, key := range x.keys.Values() {
			if i, known := slices.BinarySearch(x.lengths, len(key.Text())); !known {
				x.lengths = slices.Insert(x.lengths, i, len(key.Text()))
			}
		}
	}
}

func (x *hashIndex) find(_ int, visit func([]int32, bool)) (ok bool) {
	if x.scratch, ok = x.outer(x.scratch[:0]); !ok {
		return false
	}
	if x.affixes != asItIs {
		x.scratch = x.appendAffixes(x.scratch[:0], x.scratch[0].Text())
	}
	for _, key := range x.scratch {
		if number := x.keys.Find(key); number >= 0 {
			visit(x.rows[x.offsets[number]:x.offsets[number+1]], true)
		}
	}
	return true
}

func (x *hashIndex) appendAffixes(keys []value.Value, text string) []value.Value {
	for _, n := range x.lengths {
		switch {
		case n > len(text):
			return keys
		case x.affixes == eachPrefix:
			keys = append(keys, value.String(text[:n]))
		default:
			keys = append(keys, value.String(text[len(text)-n:]))
		}
	}
	return keys
}

// maxRangeKeys bounds a range that is spelt out as keys. A longer one is quicker to test.
const maxRangeKeys = 256

func (f *family) keyFunc(spec keySpec) keyFunc {
	parts := f.compile(spec.parts)
	one := func(keys []value.Value) ([]value.Value, bool) {
		key, err := f.compositeKey(parts)
		ok := err == nil
		if ok && spec.form != asItIs {
			key, ok = spec.form.apply(key)
		}
		return append(keys, key), ok
	}
	if spec.list == nil {
		return one
	}
	list, slot := f.evaluator.Compile(spec.list), -1
	if spec.element != nil {
		slot = f.evaluator.Slot(spec.element)
	}
	return func(keys []value.Value) ([]value.Value, bool) {
		elements, err := list.Eval(f.frame)
		ok := err == nil && elements.Kind().IsIterable() && (elements.Kind() != value.KindRange || elements.Len() <= maxRangeKeys)
		for i := 0; ok && i < elements.Len(); i++ {
			if slot < 0 {
				keys = append(keys, elements.At(i))
			} else {
				f.frame.Vars[slot] = elements.At(i)
				keys, ok = one(keys)
			}
		}
		return keys, ok
	}
}

// apply returns the key for a string. There is none where the function may fail, or an affix may be half a character.
func (form keyForm) apply(text value.Value) (value.Value, bool) {
	switch {
	case text.IsNull():
		return text, form == anyCaseOrNull
	case form == anyCase || form == anyCaseOrNull:
		return value.String(strings.Map(func(r rune) rune { return unicode.ToLower(unicode.ToUpper(r)) }, text.Text())), true
	}
	return text, form != affix || utf8.ValidString(text.Text())
}

// compositeKey returns a value that is equal for two matches exactly if all parts are.
func (f *family) compositeKey(parts []eval.Program) (value.Value, error) {
	if len(parts) == 1 {
		return parts[0].Eval(f.frame)
	}
	values := make([]value.Value, len(parts))
	for i, part := range parts {
		var err error
		if values[i], err = part.Eval(f.frame); err != nil {
			return value.Null, err
		}
	}
	return value.List(values), nil
}
