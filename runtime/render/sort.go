package render

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"neojoin/analysis/value"
	"neojoin/internal/objects/columns"
)

// A ranked is the number of an object with eight bytes that decide its place. Comparing a million
// texts instead would take as long as computing their view.
type ranked struct {
	key   uint64
	index int32
}

// sorted orders objects by a feature: numbers and dates by value, anything else by the code points of its text.
func (s *scene) sorted(objects []id, f columns.Reader, descending bool) []id {
	set, unset := make([]ranked, 0, len(objects)), []id(nil)
	var texts []string
	kind, speller, flip := value.KindObject, s.speller(whole), map[bool]uint64{true: math.MaxUint64}[descending]
	if !f.IsReference() && !f.Many() {
		kind = value.KindOf(f.DataType())
	}
	for i, object := range objects {
		v, r := f.Get(object), ranked{index: int32(i)}
		switch {
		case !columns.IsSet(v):
			unset = append(unset, object)
			continue
		case kind.IsIntegral():
			r.key = (uint64(v.Long()) ^ 1<<63) ^ flip
		case kind.IsFloating():
			r.key = orderedBits(v.Double()) ^ flip
		case !kind.IsNumeric() && kind != value.KindDate:
			if texts == nil {
				texts = make([]string, len(objects))
			}
			texts[i] = speller.bare(f, v)
		}
		set = append(set, r)
	}
	switch spare := make([]ranked, len(set)); {
	case kind.IsIntegral() || kind.IsFloating():
		sortByKeys(set, spare)
	case texts != nil:
		sortByTexts(set, spare, texts, 0, flip)
	default:
		sign := map[bool]int{false: 1, true: -1}[descending]
		slices.SortStableFunc(set, func(a, b ranked) int { return sign * value.Compare(f.Get(objects[a.index]), f.Get(objects[b.index])) })
	}
	result := make([]id, len(set), len(objects))
	for i, r := range set {
		result[i] = objects[r.index]
	}
	return append(result, unset...)
}

// orderedBits puts NaN last, as Java does.
func orderedBits(x float64) uint64 {
	if bits := math.Float64bits(x); math.IsNaN(x) {
		return math.MaxUint64
	} else if bits>>63 == 1 {
		return ^bits
	}
	return math.Float64bits(x) | 1<<63
}

// sortByTexts sorts by seven bytes at a time, from an offset on. The eighth tells how many of them the text has.
func sortByTexts(all, spare []ranked, texts []string, offset int, flip uint64) {
	const width = 7
	for i, r := range all {
		var key [8]byte
		key[width] = byte(copy(key[:width], texts[r.index][offset:]))
		all[i].key = binary.BigEndian.Uint64(key[:]) ^ flip
	}
	sortByKeys(all, spare)
	for start, end := 0, 0; start < len(all); start = end {
		for end < len(all) && all[end].key == all[start].key {
			end++
		}
		if end-start > 1 && byte(all[start].key^flip) == width {
			sortByTexts(all[start:end], spare, texts, offset+width, flip)
		}
	}
}

// sortByKeys is a radix sort, and stable.
func sortByKeys(all, spare []ranked) {
	if len(all) < 64 {
		slices.SortStableFunc(all, func(a, b ranked) int { return cmp.Compare(a.key, b.key) })
		return
	}
	var differing uint64
	for _, r := range all {
		differing |= r.key ^ all[0].key
	}
	from, to := all, spare[:len(all)]
	for shift := 0; shift < 64; shift += 8 {
		if byte(differing>>shift) == 0 {
			continue
		}
		var starts [257]int
		for _, r := range from {
			starts[int(byte(r.key>>shift))+1]++
		}
		for digit := range 256 {
			starts[digit+1] += starts[digit]
		}
		for _, r := range from {
			to[starts[byte(r.key>>shift)]] = r
			starts[byte(r.key>>shift)]++
		}
		from, to = to, from
	}
	copy(all, from)
}
