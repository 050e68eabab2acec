package library

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"neojoin/analysis/types"
	"neojoin/analysis/value"
)

func foldOf(f *Func, kind value.Kind, values []value.Value) string {
	fold := NewFold(f, kind)
	var state FoldState
	for _, v := range values {
		fold.Add(&state, v)
	}
	return outcome(fold.Result(&state))
}

func outcome(v value.Value, err error) string {
	if err != nil {
		return err.Error()
	}
	return show(v)
}

func TestFoldsAgreeWithTheTableInAnyOrder(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for _, f := range All() {
		if f.Aggregate == 0 || f.Aggregate == Count && len(f.Params) > 1 {
			continue
		}
		for _, elem := range []types.Type{types.Byte, types.Int, types.Long, types.Float, types.Double, types.BigInteger, types.BigDecimal} {
			kind, result := types.KindOf(elem), f.Result
			if _, ok := result.(*types.Var); ok {
				result = elem
			}
			for length := range 30 {
				values := make([]value.Value, length)
				for i := range values {
					values[i] = value.Convert(value.Double(float64(random.IntN(40)-20)*1e3/7), kind)
				}
				want := outcome(f.Bind(result)(new(Env), []value.Value{value.List(slices.Clone(values)), identity}[:len(f.Params)]))
				random.Shuffle(length, func(i, j int) { values[i], values[j] = values[j], values[i] })
				if got := foldOf(f, kind, values); got != want {
					t.Errorf("%s of %v = %s, but the table gives %s", f, values, got, want)
				}
			}
		}
	}
}

func TestDefaultsFollowTheType(t *testing.T) {
	for _, c := range []struct {
		f    string
		kind value.Kind
		want string
	}{
		{"Iterable<T>.sum", value.KindDouble, "d:0.0"},
		{"Iterable<T>.sum", value.KindBigDecimal, "bd:0"},
		{"Iterable<T>.min(f", value.KindLong, "l:9223372036854775807"},
		{"Iterable<T>.min(f", value.KindFloat, "f:Infinity"},
		{"Iterable<T>.max(f", value.KindDouble, "d:-Infinity"},
		{"Iterable<T>.max(f", value.KindShort, "s:-32768"},
		{"Iterable<T>.range", value.KindDouble, "d:-Infinity"},
		{"Iterable<T>.max(f", value.KindBigInteger, "max needs at least one element, but there is none"},
	} {
		if got := foldOf(find(t, c.f), c.kind, nil); got != c.want {
			t.Errorf("%s of no %s = %s, want %s", c.f, c.kind, got, c.want)
		}
	}
}

func TestSimpleFoldsDoNotAllocate(t *testing.T) {
	for _, name := range []string{"sum", "avg", "min(f", "range"} {
		fold := NewFold(find(t, "Iterable<T>."+name), value.KindDouble)
		var state FoldState
		if n := testing.AllocsPerRun(10, func() { fold.Add(&state, value.Double(1.5)) }); n != 0 {
			t.Errorf("%s allocates %v times", name, n)
		}
	}
}

func TestRunningAggregatesEqualFolds(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	decimal := func(text string) value.Value { d, _ := value.ParseDecimal(text); return value.BigDecimal(d) }
	pools := map[value.Kind][]value.Value{
		value.KindInt:        {value.Int(1), value.Int(-7), value.Int(3), value.Int(math.MaxInt32)},
		value.KindBigDecimal: {decimal("1"), decimal("1.0"), decimal("1.000"), decimal("-2.5"), decimal("1E+3")},
		value.KindDouble:     {value.Double(math.Inf(1)), value.Double(math.Inf(-1)), value.Double(math.NaN()), value.Double(math.Copysign(0, -1))},
	}
	for range 200 { // their sums need all the bits that there are
		pools[value.KindDouble] = append(pools[value.KindDouble], value.Double(random.NormFloat64()*math.Pow(10, float64(random.IntN(400)-200))))
	}
	for _, f := range All() {
		for _, kind := range []value.Kind{value.KindInt, value.KindDouble, value.KindBigDecimal} {
			if f.Aggregate == 0 {
				continue
			}
			values := slices.Clone(pools[kind][len(pools[kind])-3:])
			running := NewFold(f, kind).NewRunning(slices.Clone(values))
			for step := range 600 {
				if i := random.IntN(len(values) + 1); i < len(values) && random.IntN(100) < 30+step/300*50 {
					running.Change(values[i], -1)
					values = slices.Delete(values, i, i+1)
				} else {
					values = slices.Insert(values, i, pools[kind][random.IntN(len(pools[kind]))])
					running.Change(values[i], +1)
				}
				if got, want := outcome(running.Result()), foldOf(f, kind, values); got != want {
					t.Fatalf("%s of %v is %s, want %s", f.Name, values, got, want)
				}
			}
		}
	}
}
