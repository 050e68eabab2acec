package engine

import (
	"math"
	"slices"
	"sort"
	"strings"

	"neojoin/analysis/expr"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
)

// An interval holds the numbers from low to high, both included.
type interval struct{ low, high int64 }

var (
	everything = interval{math.MinInt64, math.MaxInt64}
	nothing    = interval{math.MaxInt64, math.MinInt64}
)

func (i interval) intersect(other interval) interval {
	return interval{max(i.low, other.low), min(i.high, other.high)}
}

// beside returns the numbers that stand in an order to those from first to last, which are equal to each other. They may be none.
func beside(op expr.Op, first, last int64) interval {
	switch {
	case op == expr.Le:
		return interval{math.MinInt64, last}
	case op == expr.Ge:
		return interval{first, math.MaxInt64}
	case op == expr.Lt && first > math.MinInt64:
		return interval{math.MinInt64, first - 1}
	case op == expr.Gt && last < math.MaxInt64:
		return interval{last + 1, math.MaxInt64}
	}
	return nothing
}

// A scale maps the inner values of some bounds to integers of the same order.
type scale interface {
	// accepts reports whether the conditions are sure to treat v as the scale does.
	accepts(v value.Value) bool
	// measure returns the number of each value. It is called once.
	measure(values []value.Value) []int64
	// admitted returns the numbers that may meet a bound, or false if only the condition can tell.
	admitted(b *bound, outer, offset value.Value) (interval, bool)
}

func newScale(b bound) scale {
	switch kind := types.KindOf(b.inner.Type()); {
	case b.affix != asItIs:
		return &affixScale{atEnd: b.affix == eachSuffix}
	case b.offset != nil || kind.IsFloating() && types.IsPrimitive(b.inner.Type()):
		return realScale{negated: b.negated, subtracts: b.offset != nil}
	case kind.IsIntegral() || kind == value.KindDate:
		return integerScale{}
	}
	return &rankScale{}
}

func sameScale(a, b bound) bool {
	return a.affix == b.affix && a.negated == b.negated && (a.offset == nil) == (b.offset == nil) && expr.Equal(a.inner, b.inner, nil)
}

func measureEach(values []value.Value, measure func(value.Value) int64) []int64 {
	numbers := make([]int64, len(values))
	for i, v := range values {
		numbers[i] = measure(v)
	}
	return numbers
}

type integerScale struct{}

func (integerScale) accepts(v value.Value) bool { return !v.IsNull() }
func (integerScale) measure(values []value.Value) []int64 {
	return measureEach(values, value.Value.Long)
}

func (integerScale) admitted(b *bound, outer, _ value.Value) (interval, bool) {
	return beside(b.op, outer.Long(), outer.Long()), !outer.IsNull()
}

// A realScale orders primitive numbers as doubles.
type realScale struct{ negated, subtracts bool }

func realOf(v value.Value) float64 { return value.Convert(v, value.KindDouble).Double() }

// numberOfReal puts NaN outside the infinities, and -0.0 on 0.0.
func numberOfReal(x float64) int64 {
	bits := int64(math.Float64bits(x + 0))
	return bits ^ (bits >> 63 & math.MaxInt64)
}

func (s realScale) accepts(v value.Value) bool {
	switch size := math.Abs(realOf(v)); {
	case v.Kind() == value.KindInt && s.subtracts:
		return size < 1<<30 // no difference wraps
	case v.Kind() == value.KindLong && s.subtracts:
		return size < 1<<52 // and a double holds it
	case v.Kind() == value.KindFloat && s.subtracts:
		return size < math.MaxFloat32/2 || math.IsNaN(size) && !s.negated
	case s.subtracts:
		return size < math.MaxFloat64/4 || math.IsNaN(size) && !s.negated
	default:
		return !s.negated || !math.IsNaN(size)
	}
}

func (realScale) measure(values []value.Value) []int64 {
	return measureEach(values, func(v value.Value) int64 { return numberOfReal(realOf(v)) })
}

func (s realScale) admitted(b *bound, outer, offset value.Value) (interval, bool) {
	limit, op := realOf(outer), b.op
	if s.subtracts {
		// The slack covers the rounding of the difference to a float, and that of this sum.
		distance := b.sign * realOf(offset)
		slack := math.Abs(distance)*0x1p-21 + math.Abs(limit)*0x1p-50
		if math.IsInf(slack, 0) {
			return everything, false
		} else if op == expr.Lt || op == expr.Le {
			limit, op = limit+distance+slack, expr.Le
		} else {
			limit, op = limit+distance-slack, expr.Ge
		}
	}
	if math.IsNaN(limit) {
		return nothing, !s.negated
	}
	numbers := interval{numberOfReal(math.Inf(-1)), numberOfReal(math.Inf(+1))}
	return beside(op, numberOfReal(limit), numberOfReal(limit)).intersect(numbers), s.accepts(outer)
}

// A rankScale numbers values by their place in the order of compareTo.
type rankScale struct{ sorted []value.Value }

func (*rankScale) accepts(v value.Value) bool { return !v.IsNull() }

func (s *rankScale) measure(values []value.Value) (numbers []int64) {
	s.sorted, numbers = ranks(values, value.Compare)
	return numbers
}

func (s *rankScale) admitted(b *bound, outer, _ value.Value) (interval, bool) {
	place, present := slices.BinarySearchFunc(s.sorted, outer, value.Compare)
	last := place - 1
	if present {
		last = place
	}
	return beside(b.op, int64(place), int64(last)), len(s.sorted) == 0 && !outer.IsNull() || len(s.sorted) > 0 && outer.Kind() == s.sorted[0].Kind()
}

// ranks returns the distinct items in their order, and the place of each item among them.
func ranks[T any](items []T, compare func(a, b T) int) (sorted []T, numbers []int64) {
	order, numbers := identity(len(items)), make([]int64, len(items))
	slices.SortFunc(order, func(a, b int32) int { return compare(items[a], items[b]) })
	for _, i := range order {
		if len(sorted) == 0 || compare(sorted[len(sorted)-1], items[i]) != 0 {
			sorted = append(sorted, items[i])
		}
		numbers[i] = int64(len(sorted) - 1)
	}
	return sorted, numbers
}

// An affixScale orders texts by their bytes, from the start or the end, so that those with one affix are neighbours.
type affixScale struct {
	atEnd  bool
	sorted []string
}

func (*affixScale) accepts(v value.Value) bool { return !v.IsNull() }

func (s *affixScale) key(v value.Value) string {
	if !s.atEnd {
		return v.Text()
	}
	reversed := []byte(v.Text())
	slices.Reverse(reversed)
	return string(reversed)
}

func (s *affixScale) measure(values []value.Value) (numbers []int64) {
	keys := make([]string, len(values))
	for i, v := range values {
		keys[i] = s.key(v)
	}
	s.sorted, numbers = ranks(keys, strings.Compare)
	return numbers
}

func (s *affixScale) admitted(_ *bound, outer, _ value.Value) (interval, bool) {
	key := s.key(outer)
	first, _ := slices.BinarySearch(s.sorted, key)
	reach := 1 // most affixes have few texts, so the end is sought from the start
	for first+reach < len(s.sorted) && strings.HasPrefix(s.sorted[first+reach], key) {
		reach *= 2
	}
	count := sort.Search(min(reach, len(s.sorted)-first), func(i int) bool { return !strings.HasPrefix(s.sorted[first+i], key) })
	_, ok := affix.apply(outer)
	return interval{int64(first), int64(first + count - 1)}, ok
}
