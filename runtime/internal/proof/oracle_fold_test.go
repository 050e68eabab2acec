package proof

import (
	"errors"
	"math"
	"slices"

	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
)

// plainAggregates gives the oracle's evaluator aggregates of its own, so that it shares no folding with the engine.
type plainAggregates struct{}

func (plainAggregates) Rewrite(*expr.Call) expr.Expr { return nil }

func (plainAggregates) Wrap(call *expr.Call, impl library.Impl) library.Impl {
	if call.Func.Aggregate == 0 {
		return impl
	}
	return func(_ *library.Env, args []value.Value) (value.Value, error) {
		if args[0].IsNull() {
			return value.Null, errors.New("no list")
		}
		values := slices.Collect(args[0].All())
		for i := 0; i < len(values) && len(args) > 1; i++ {
			var err error
			if values[i], err = args[1].Func().Call([]value.Value{values[i]}); err != nil {
				return value.Null, err
			}
		}
		name := call.Func.Aggregate.String()
		switch {
		case name == "count" && len(args) == 1:
			return value.Int(int32(len(values))), nil
		case slices.ContainsFunc(values, value.Value.IsNull):
			return value.Null, errors.New("null among the values")
		case len(values) == 0 && len(args) == 1 && (name == "min" || name == "max"):
			return value.Null, errors.New("no values")
		}
		return aggregateOf(name, values, types.KindOf(call.Type())), nil
	}
}

// aggregateOf needs no care for rounding, since doubles hold all sums of the generated numbers exactly.
func aggregateOf(name string, values []value.Value, kind value.Kind) value.Value {
	number := func(v value.Value) float64 { return value.Convert(v, value.KindDouble).Double() }
	typed := func(x float64) value.Value { return value.Convert(value.Double(x), kind) }
	sum, whole, n := 0.0, int64(0), len(values)
	for _, v := range values {
		sum, whole = sum+number(v), whole+v.Long()
	}
	slices.SortFunc(values, value.Compare)
	switch {
	case name == "count":
		return value.Int(int32(len(those(values, value.Value.Bool))))
	case name == "sum" && kind.IsIntegral():
		return value.Integral(kind, whole)
	case name == "sum":
		return typed(sum)
	case name == "avg":
		return typed(sum / float64(max(n, 1)))
	case n == 0 && name == "min":
		return typed(math.Inf(+1))
	case n == 0 && (name == "max" || name == "range"):
		return typed(math.Inf(-1))
	case n == 0:
		return value.Null
	case name == "min":
		return values[0]
	case name == "max":
		return values[n-1]
	case name == "range" && kind.IsIntegral():
		return value.Integral(kind, values[n-1].Long()-values[0].Long())
	case name == "range":
		return typed(number(values[n-1]) - number(values[0]))
	case name == "median":
		return typed((number(values[(n-1)/2]) + number(values[n/2])) / 2)
	}
	times := func(v value.Value) int {
		return len(those(values, func(w value.Value) bool { return value.Equal(v, w) }))
	}
	return slices.MaxFunc(values, func(a, b value.Value) int { return times(a) - times(b) })
}
