package engine

import (
	"maps"
	"math/bits"
	"sync"
	"sync/atomic"

	"neojoin/analysis/ecore"
	"neojoin/analysis/operator"
	"neojoin/runtime/model"
)

type bitset []uint64

func newBitset(n int) bitset { return make(bitset, (n+63)/64) }

func (b bitset) has(i int32) bool { return b[i>>6]&(1<<(i&63)) != 0 }
func (b bitset) set(i int32)      { b[i>>6] |= 1 << (i & 63) }

// count returns how many of the bits from start up to end are set.
func (b bitset) count(start, end int) (n int) {
	for start < end {
		width := min(64-start&63, end-start)
		n += bits.OnesCount64(b[start>>6] >> (start & 63) << (64 - width))
		start += width
	}
	return n
}

// A sharedBitset is a bitset for several goroutines.
type sharedBitset []uint64

func (b sharedBitset) has(i int32) bool { return atomic.LoadUint64(&b[i>>6])&(1<<(i&63)) != 0 }

func (b sharedBitset) set(i int32) {
	if !b.has(i) {
		atomic.OrUint64(&b[i>>6], 1<<(i&63))
	}
}

// marks holds a set of links for each reference, and under nil a set of objects.
type marks map[*ecore.Feature]bitset

func (m marks) of(source *model.Model, reference *ecore.Feature) bitset {
	if reference == nil {
		return m.objects(source.Len())
	}
	if m[reference] == nil {
		m[reference] = newBitset(source.LinkCount(reference))
	}
	return m[reference]
}

func (m marks) objects(count int) bitset {
	if m[nil] == nil {
		m[nil] = newBitset(count)
	}
	return m[nil]
}

// renumbered returns the marks with other IDs for the objects, of which there are count.
func (m marks) renumbered(ids []ID, count int) marks {
	if m[nil] == nil {
		return m
	}
	result := maps.Clone(m)
	objects := newBitset(count)
	for i, word := range m[nil] {
		for ; word != 0; word &= word - 1 {
			objects.set(int32(ids[i*64+bits.TrailingZeros64(word)]))
		}
	}
	result[nil] = objects
	return result
}

// add unites other with m.
func (m marks) add(other marks) {
	for reference, set := range other {
		if m[reference] == nil {
			m[reference] = make(bitset, len(set))
		}
		sum := m[reference]
		for i, word := range set {
			sum[i] |= word
		}
	}
}

// common counts the elements in both.
func (m marks) common(other marks) operator.Shared {
	var shared operator.Shared
	for reference, set := range m {
		count := &shared.Links
		if reference == nil {
			count = &shared.Objects
		}
		for i, word := range other[reference] {
			*count += bits.OnesCount64(word & set[i])
		}
	}
	return shared
}

// sharedMarks tells which source elements are translated.
type sharedMarks struct {
	mu    sync.Mutex
	marks marks
}

func (s *sharedMarks) of(source *model.Model, reference *ecore.Feature) sharedBitset {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.marks == nil {
		s.marks = marks{}
	}
	return sharedBitset(s.marks.of(source, reference))
}

// A sharing tells what the rules of different operators have both taken.
type sharing struct {
	taken map[*operator.Claim]marks
	twice func() marks
}

func newSharing(all products) *sharing {
	s := &sharing{taken: map[*operator.Claim]marks{}}
	for selection, p := range all {
		for i, claim := range selection.Claims {
			s.taken[claim] = p.taken[i]
		}
	}
	s.twice = sync.OnceValue(s.findTwice)
	return s
}

func (s *sharing) findTwice() marks {
	claimsOf := map[any][]*operator.Claim{}
	for claim := range s.taken {
		claimsOf[claim.Operator()] = append(claimsOf[claim.Operator()], claim)
	}
	once, twice := marks{}, marks{}
	for _, claims := range claimsOf {
		for reference, set := range s.union(claims) {
			if once[reference] == nil {
				once[reference], twice[reference] = make(bitset, len(set)), make(bitset, len(set))
			}
			seen, again := once[reference], twice[reference]
			for i, word := range set {
				again[i] |= seen[i] & word
				seen[i] |= word
			}
		}
	}
	return twice
}

func (s *sharing) union(claims []*operator.Claim) marks {
	if len(claims) == 1 {
		return s.taken[claims[0]]
	}
	sum := marks{}
	for _, claim := range claims {
		sum.add(s.taken[claim])
	}
	return sum
}

// SharedBy implements [operator.Marks].
func (s *sharing) SharedBy(claims []*operator.Claim) operator.Shared {
	return s.union(claims).common(s.twice())
}

// SharedIn implements [operator.Marks].
func (s *sharing) SharedIn(o operator.Overlap) operator.Shared {
	return s.taken[o.Claims[0]].common(s.taken[o.Claims[1]])
}

// ObjectsIn returns the first objects that both rules of an overlap have taken.
func (s *sharing) ObjectsIn(o operator.Overlap, limit int) (objects []ID) {
	first, second := s.taken[o.Claims[0]][nil], s.taken[o.Claims[1]][nil]
	for i := range min(len(first), len(second)) {
		for word := first[i] & second[i]; word != 0 && len(objects) < limit; word &= word - 1 {
			objects = append(objects, ID(i*64+bits.TrailingZeros64(word)))
		}
	}
	return objects
}
