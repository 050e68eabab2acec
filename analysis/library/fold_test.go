package library

import (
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
