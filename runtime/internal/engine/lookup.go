package engine

import (
	"slices"

	"neojoin/analysis/expr"
	"neojoin/analysis/value"
	"neojoin/runtime/internal/eval"
)

// A lookup is an access, with an index for each branch.
type lookup struct {
	indexes  []*index
	unproved []eval.Program
	broken   bool // a row has no keys, so the conditions must speak for themselves

	keys  []value.Value // scratch
	found []int32       // scratch
}

// An index lists the rows of a domain by their keys.
type index struct {
	inner, outer keyFunc
	keys         value.Index
	offsets      []int32 // by the number of a key
	rows         []int32
}

// A keyFunc appends the keys of the match at hand, and reports whether it could compute them.
type keyFunc func(keys []value.Value) ([]value.Value, bool)

func (f *family) newLookup(a access, conditions []expr.Expr) *lookup {
	proved := func(e expr.Expr) bool { return slices.Contains(a.proves, e) }
	l := &lookup{unproved: f.compile(slices.DeleteFunc(slices.Clone(conditions), proved))}
	for _, b := range a.branches {
		l.indexes = append(l.indexes, &index{inner: f.keyFunc(b.inner), outer: f.keyFunc(b.outer)})
	}
	return l
}

// maxRangeKeys bounds a range that is spelt out as keys. A longer one is quicker to test.
const maxRangeKeys = 256

func (f *family) keyFunc(spec keySpec) keyFunc {
	parts := f.compile(spec.parts)
	one := func(keys []value.Value) ([]value.Value, bool) {
		key, err := f.compositeKey(parts)
		return append(keys, key), err == nil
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

func (l *lookup) build(d *domain) error {
	for _, x := range l.indexes {
		x.keys = value.Index{}
		numbers, rows := make([]int32, 0, len(d.candidates)), make([]int32, 0, len(d.candidates))
		var lastRow []int32 // of each key, since a list may have it twice
		for _, row := range d.candidates {
			d.bind(row)
			var ok bool
			if l.keys, ok = x.inner(l.keys[:0]); !ok {
				l.broken = true
				return nil
			}
			for _, key := range l.keys {
				number, added := x.keys.Add(key)
				if added {
					lastRow = append(grow(lastRow, 1), -1)
				}
				if lastRow[number] != row {
					lastRow[number], numbers, rows = row, append(numbers, int32(number)), append(rows, row)
				}
			}
			if err := d.family.spend(len(l.keys) / 2); err != nil {
				return err
			}
			if err := d.family.try(); err != nil {
				return err
			}
		}
		offsets, order := buckets(numbers, x.keys.Len())
		x.offsets, x.rows = offsets, permuted(rows, order)
	}
	return nil
}

// find returns the rows that share a key with the match at hand, in ascending order.
// They are valid until the next call.
func (l *lookup) find() (rows []int32, ok bool) {
	if l.broken {
		return nil, false
	}
	lists := 0
	for _, x := range l.indexes {
		if l.keys, ok = x.outer(l.keys[:0]); !ok {
			return nil, false
		}
		for _, key := range l.keys {
			number := x.keys.Find(key)
			if number < 0 {
				continue
			}
			more := x.rows[x.offsets[number]:x.offsets[number+1]]
			switch lists++; lists {
			case 1:
				rows = more
			case 2:
				rows = append(append(l.found[:0], rows...), more...)
			default:
				rows = append(rows, more...)
			}
		}
	}
	if lists > 1 {
		slices.Sort(rows)
		l.found, rows = rows, slices.Compact(rows)
	}
	return rows, true
}
