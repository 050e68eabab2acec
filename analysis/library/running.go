package library

import (
	"cmp"
	"math"
	"math/big"
	"slices"

	"neojoin/analysis/library/internal/decimal"
	"neojoin/analysis/value"
	"neojoin/internal/base/chunked"
)

// A Running is an aggregate of values that come and go. Its result is always that of a fold over those that are there.
type Running struct {
	fold  Fold
	count int

	sum       FoldState      // of the finite primitive numbers
	notFinite map[uint64]int // how often each infinity and NaN is there, by its bits
	bigSum    value.Decimal
	scales    map[int32]int // how many of the big numbers have each

	sorted *chunked.List[value.Value]
	runs   chunked.List[run] // for the mode, the longest first
}

// A run is the values that compare as equal.
type run struct {
	value  value.Value
	length int
}

// hugeDouble bounds the numbers whose sum overflows in no order.
const hugeDouble = 1e290

// NewRunning returns the running aggregate of some values, which it adopts. It is nil if [Running.Change] would refuse one.
func (f Fold) NewRunning(values []value.Value) *Running {
	r := &Running{fold: f, notFinite: map[uint64]int{}, bigSum: value.Decimal{Unscaled: new(big.Int)}, scales: map[int32]int{}}
	if f.aggregate == Count || f.aggregate == Sum || f.aggregate == Avg {
		for _, v := range values {
			if !r.Change(v, +1) {
				return nil
			}
		}
		return r
	}
	if slices.ContainsFunc(values, value.Value.IsNull) {
		return nil
	}
	for i, v := range values {
		values[i] = f.operand(v)
	}
	slices.SortFunc(values, order)
	if f.aggregate == Mode {
		r.runs = *chunked.Of(runsOf(values))
	}
	r.count, r.sorted = len(values), chunked.Of(values)
	return r
}

func runsOf(sorted []value.Value) []run {
	var runs []run
	for _, v := range sorted {
		if len(runs) == 0 || value.Compare(v, runs[len(runs)-1].value) != 0 {
			runs = append(runs, run{value: v})
		}
		runs[len(runs)-1].length++
	}
	slices.SortFunc(runs, run.compare)
	return runs
}

func (a run) compare(b run) int {
	return cmp.Or(cmp.Compare(b.length, a.length), value.Compare(a.value, b.value))
}

// Change adds a value if the sign is +1, and takes out one that is there if it is -1. It refuses null, and
// summands so huge that their order matters. After a refusal the aggregate is of no more use.
func (r *Running) Change(v value.Value, sign int) bool {
	if r.count += sign; r.fold.aggregate == Count {
		return true
	}
	switch v = r.fold.operand(v); {
	case v.IsNull():
		return false
	case r.sorted != nil:
		r.changeSorted(v, sign)
	case v.Kind().IsIntegral():
		r.sum.acc = value.Long(r.sum.acc.Long() + int64(sign)*v.Long())
	case !v.Kind().IsFloating():
		x := value.Convert(v, value.KindBigDecimal).BigDecimal()
		if r.scales[x.Scale] += sign; sign < 0 {
			x = decimal.Negate(x)
		}
		r.bigSum = decimal.Add(r.bigSum, x)
	case math.IsNaN(v.Double()) || math.IsInf(v.Double(), 0):
		r.notFinite[v.Bits()] += sign
	case math.Abs(v.Double()) > hugeDouble:
		return false
	default:
		r.sum.addFloating(float64(sign) * v.Double())
	}
	return true
}

func (r *Running) changeSorted(v value.Value, sign int) {
	if r.fold.aggregate == Mode {
		was := run{v, r.sorted.Search(func(x value.Value) bool { return value.Compare(x, v) > 0 }) - r.firstLike(v)}
		if was.length > 0 {
			r.runs.Delete(r.placeOf(was))
		}
		if now := (run{v, was.length + sign}); now.length > 0 {
			r.runs.Insert(r.placeOf(now), now)
		}
	}
	if place := r.sorted.Search(func(x value.Value) bool { return order(x, v) >= 0 }); sign > 0 {
		r.sorted.Insert(place, v)
	} else {
		r.sorted.Delete(place)
	}
}

func (r *Running) firstLike(v value.Value) int {
	return r.sorted.Search(func(x value.Value) bool { return value.Compare(x, v) >= 0 })
}

func (r *Running) placeOf(wanted run) int {
	return r.runs.Search(func(other run) bool { return other.compare(wanted) >= 0 })
}

// Result folds the few values that decide the aggregate.
func (r *Running) Result() (value.Value, error) {
	var state FoldState
	add := func(places ...int) {
		for _, place := range places {
			r.fold.Add(&state, r.sorted.At(place))
		}
	}
	switch {
	case r.count == 0:
	case r.fold.aggregate == Median:
		add((r.count-1)/2, r.count/2)
	case r.fold.aggregate == Mode:
		add(r.firstLike(r.runs.At(0).value))
	case r.sorted != nil:
		add(0, r.count-1)
	default:
		state = r.total()
	}
	return r.fold.Result(&state)
}

func (r *Running) total() FoldState {
	state := r.sum.Clone()
	for bits, n := range r.notFinite {
		if n > 0 {
			state.addFloating(math.Float64frombits(bits))
		}
	}
	if len(r.scales) > 0 {
		greatest := int32(0)
		for scale, n := range r.scales {
			if n > 0 {
				greatest = max(greatest, scale)
			}
		}
		total, _ := decimal.Round(r.bigSum, greatest, decimal.Down) // it drops only zeros
		state.keep(value.BigDecimal(total))
	}
	state.count = uint32(r.count)
	return state
}
