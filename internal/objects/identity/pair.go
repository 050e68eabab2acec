package identity

import (
	"hash/maphash"

	"neojoin/analysis/value"
)

// A key is a hash of what identifies an object. Two that collide cost a wrong mark in a preview, no more.
type key uint64

// noKey belongs to an object that pairs with none.
const noKey key = 0

func (k key) with(n uint64) key {
	h := (uint64(k) ^ n) * 0x9E3779B97F4A7C15
	return key(h^h>>29) | 1
}

var seed = maphash.MakeSeed()

func (k key) withText(s string) key { return k.with(maphash.String(seed, s)) }

// pair links the earlier and the later objects that have one key, and returns those left over.
// Objects with equal keys pair in order. It needs a map only between the first difference and the last.
func pair(earlier, later []id, earlierKey, laterKey func(id) key, link func(earlier, later id)) (earlierRest, laterRest []id) {
	linked := func(i, j int) bool {
		k := earlierKey(earlier[i])
		if k == noKey || k != laterKey(later[j]) {
			return false
		}
		link(earlier[i], later[j])
		return true
	}
	for len(earlier) > 0 && len(later) > 0 && linked(0, 0) {
		earlier, later = earlier[1:], later[1:]
	}
	for len(earlier) > 0 && len(later) > 0 && linked(len(earlier)-1, len(later)-1) {
		earlier, later = earlier[:len(earlier)-1], later[:len(later)-1]
	}
	if len(earlier) == 0 || len(later) == 0 {
		return earlier, later
	}

	// Places count from 1, so that 0 ends the chain of a key.
	first, next := make(map[key]int32, len(earlier)), make([]int32, len(earlier)+1)
	for place := len(earlier); place > 0; place-- {
		if k := earlierKey(earlier[place-1]); k != noKey {
			next[place], first[k] = first[k], int32(place)
		}
	}
	taken := make([]bool, len(earlier))
	for _, object := range later {
		k := laterKey(object)
		if place := first[k]; place > 0 {
			first[k], taken[place-1] = next[place], true
			link(earlier[place-1], object)
		} else {
			laterRest = append(laterRest, object)
		}
	}
	for i, object := range earlier {
		if !taken[i] {
			earlierRest = append(earlierRest, object)
		}
	}
	return earlierRest, laterRest
}

func noIDs(n int) []id {
	ids := make([]id, n)
	for i := range ids {
		ids[i] = value.NoID
	}
	return ids
}
