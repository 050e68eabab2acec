package library

import (
	"cmp"
	"fmt"
	"math"
	"math/big"
	"slices"

	"neojoin/analysis/library/internal/decimal"
	"neojoin/analysis/value"
)

// An Aggregate is a function that can take in its elements one by one, in any order. The zero value is none.
type Aggregate int

// The aggregates.
const (
	Count Aggregate = iota + 1
	Sum
	Avg
	Min
	Max
	Median
	Mode
	Range
)

func (a Aggregate) String() string {
	return [...]string{"", "count", "sum", "avg", "min", "max", "median", "mode", "range"}[a]
}

// A Fold computes an aggregate. It is immutable, and serves any number of states.
type Fold struct {
	aggregate Aggregate
	kind      value.Kind
	needsOne  bool // min and max without a lambda have no default
}

// NewFold returns the fold of f, whose Aggregate is set, over values of the given kind:
// that of the elements, or of the lambda's results. KindNull stands for numbers of mixed kinds.
func NewFold(f *Func, kind value.Kind) Fold {
	return Fold{f.Aggregate, kind, len(f.Params) == 1 && (f.Aggregate == Min || f.Aggregate == Max)}
}

// A FoldState is what a Fold remembers. The zero FoldState has seen nothing.
type FoldState struct {
	acc     value.Value    // the extreme so far, or the main part of a sum
	aux     uint64         // the bits of a range's maximum, or the rest of a sum
	bag     *[]value.Value // the values that acc and aux do not account for
	count   uint32
	sawNull bool
}

// Len returns the number of values that s has taken in.
func (s *FoldState) Len() int { return int(s.count) }

// Clone returns a state that has seen the same, in constant time.
func (s *FoldState) Clone() FoldState {
	clone := *s
	if s.bag != nil {
		*s.bag = slices.Clip(*s.bag)
		clone.bag = new(*s.bag)
	}
	return clone
}

// Add takes in one value. Count counts it whatever it is; for the others, null makes Result fail.
func (f Fold) Add(s *FoldState, v value.Value) {
	s.count++
	if f.aggregate == Count {
		return
	}
	if v.IsNull() {
		s.sawNull = true
		return
	}
	switch v = f.operand(v); {
	case f.aggregate == Min:
		s.acc = extreme(s.acc, v, -1)
	case f.aggregate == Max:
		s.acc = extreme(s.acc, v, +1)
	case f.aggregate == Median || f.aggregate == Mode || !v.Kind().IsPrimitive():
		s.keep(v)
	case f.aggregate == Range:
		s.aux = extreme(value.FromBits(s.acc.Kind(), s.aux), v, +1).Bits()
		s.acc = extreme(s.acc, v, -1)
	case v.Kind().IsFloating():
		s.addFloating(v.Double())
	default:
		s.acc = value.Long(s.acc.Long() + v.Long())
	}
}

// AddCount takes in n values at once. The aggregate must be Count.
func (f Fold) AddCount(s *FoldState, n int) { s.count += uint32(n) }

func (f Fold) operand(v value.Value) value.Value {
	if f.inDoubles() && !v.IsNull() {
		return value.Convert(v, value.KindDouble)
	}
	return v
}

// inDoubles reports whether the values are taken as doubles: for a result that is one, or numbers of mixed kinds.
func (f Fold) inDoubles() bool {
	return f.aggregate == Avg || f.aggregate == Median || f.kind == value.KindNull && !f.needsOne && f.aggregate != Mode
}

// order is value.Compare, but also orders 1.0 and 1.00, so that no result depends on which came first.
func order(a, b value.Value) int {
	result := value.Compare(a, b)
	if result == 0 && a.Kind() == value.KindBigDecimal {
		return cmp.Compare(a.BigDecimal().Scale, b.BigDecimal().Scale)
	}
	return result
}

func extreme(best, v value.Value, sign int) value.Value {
	if best.IsNull() || order(v, best)*sign > 0 {
		return v
	}
	return best
}

func (s *FoldState) keep(v value.Value) {
	if s.bag == nil {
		s.bag = new([]value.Value)
	}
	*s.bag = append(*s.bag, v)
}

// addFloating carries the rounding errors along, and so the sum is exact in any order until it is read.
func (s *FoldState) addFloating(x float64) {
	total, lost := addExactly(s.acc.Double(), x)
	rest, lost := addExactly(math.Float64frombits(s.aux), lost)
	if s.acc, s.aux = value.Double(total), math.Float64bits(rest); lost == 0 || math.IsNaN(lost) {
		return
	}
	const maxParts = 64 // no exact sum of doubles needs as many
	if s.keep(value.Double(lost)); len(*s.bag) == maxParts {
		sum := exactSum(*s.bag...)
		for *s.bag = nil; sum.Sign() != 0; {
			part, _ := sum.Float64()
			*s.bag = append(*s.bag, value.Double(part))
			sum.Sub(sum, big.NewFloat(part))
		}
	}
}

// addExactly returns the rounded sum, and what that lacks.
func addExactly(a, b float64) (sum, lost float64) {
	if sum = a + b; math.Abs(a) < math.Abs(b) {
		a, b = b, a
	}
	return sum, (a - sum) + b
}

func exactSum(parts ...value.Value) *big.Float {
	const spanOfDoubles = 2200 // in bits
	sum := new(big.Float).SetPrec(spanOfDoubles)
	for _, part := range parts {
		sum.Add(sum, big.NewFloat(part.Double()))
	}
	return sum
}

// Result returns the aggregate of the values so far. For median and mode it sorts them.
func (f Fold) Result(s *FoldState) (value.Value, error) {
	switch {
	case f.aggregate == Count:
		return value.Int(int32(s.count)), nil
	case s.sawNull:
		return value.Null, fmt.Errorf("%s meets null; leave it out with filterNull or filter", f.aggregate)
	case s.count == 0:
		return f.empty()
	}
	switch f.aggregate {
	case Sum:
		return value.Convert(s.sum(), f.kind), nil
	case Avg:
		return value.Double(s.sum().Double() / float64(s.count)), nil
	case Median:
		return median(s.sorted()), nil
	case Mode:
		return mode(s.sorted()), nil
	case Range:
		return s.spread(), nil
	}
	return s.acc, nil
}

func (f Fold) empty() (value.Value, error) {
	kind := cmp.Or(f.kind, value.KindDouble)
	least, greatest := value.Bounds(kind)
	switch {
	case f.aggregate == Sum:
		return value.Convert(value.Int(0), kind), nil
	case f.aggregate == Avg:
		return value.Double(0), nil
	case f.aggregate == Median || f.aggregate == Mode:
		return value.Null, nil
	case f.needsOne || least.IsNull():
		return value.Null, errNoElement(f.aggregate.String())
	case f.aggregate == Min:
		return greatest, nil
	}
	return least, nil
}

// sum returns the sum as a number of whatever kind holds it.
func (s *FoldState) sum() value.Value {
	rest := math.Float64frombits(s.aux)
	switch isDouble := s.acc.Kind() == value.KindDouble; {
	case isDouble && (math.IsNaN(s.acc.Double()+rest) || math.IsInf(rest, 0)): // an infinity spoils the error term
	case isDouble && s.bag == nil:
		return value.Double(s.acc.Double() + rest)
	case isDouble:
		total, _ := exactSum(append(slices.Clip(*s.bag), s.acc, value.Double(rest))...).Float64()
		return value.Double(total)
	case s.bag != nil:
		total := value.Decimal{Unscaled: new(big.Int)}
		for _, v := range *s.bag {
			total = decimal.Add(total, value.Convert(v, value.KindBigDecimal).BigDecimal())
		}
		return value.BigDecimal(total)
	}
	return s.acc
}

func (s *FoldState) sorted() []value.Value {
	slices.SortFunc(*s.bag, order)
	return *s.bag
}

// spread returns the greatest value less the least.
func (s *FoldState) spread() value.Value {
	kind := s.acc.Kind()
	switch greatest := value.FromBits(kind, s.aux); {
	case kind.IsIntegral():
		return value.Integral(kind, greatest.Long()-s.acc.Long())
	case kind.IsFloating():
		return value.Convert(value.Double(greatest.Double()-s.acc.Double()), kind)
	}
	least, greatest := slices.MinFunc(*s.bag, order), slices.MaxFunc(*s.bag, order)
	x, y := value.Convert(greatest, value.KindBigDecimal), value.Convert(least, value.KindBigDecimal)
	return value.Convert(value.BigDecimal(decimal.Subtract(x.BigDecimal(), y.BigDecimal())), least.Kind())
}

func median(sorted []value.Value) value.Value {
	low, high := sorted[(len(sorted)-1)/2].Double(), sorted[len(sorted)/2].Double()
	if math.IsInf(low+high, 0) {
		return value.Double(low/2 + high/2)
	}
	return value.Double((low + high) / 2)
}

func mode(sorted []value.Value) value.Value {
	best, longest, start := value.Null, 0, 0
	for i, v := range sorted {
		if value.Compare(v, sorted[start]) != 0 {
			start = i
		}
		if run := i - start + 1; run > longest {
			best, longest = sorted[start], run
		}
	}
	return best
}
