package library

import (
	"context"
	"errors"
	"slices"
	"strings"
	"testing"

	"neojoin/analysis/value"
)

// find returns the function whose signature starts with prefix.
func find(t *testing.T, prefix string) *Func {
	t.Helper()
	i := slices.IndexFunc(All(), func(f *Func) bool { return strings.HasPrefix(f.String(), prefix) })
	if i < 0 {
		t.Fatalf("no function %s", prefix)
	}
	return All()[i]
}

func TestLimitsAreNamed(t *testing.T) {
	const (
		long     = "(range 1 2000000000)"
		elements = "limit of 5000 elements (--max-value-size)"
		bytes    = "limit of 80000 bytes"
		steps    = "limit of 50000 steps"
		digits   = "limit of 100000 digits"
	)
	text := `"` + strings.Repeat("x", 10_000) + `"`
	for _, c := range []struct{ f, args, want string }{
		{"Iterable<T>.toList", long, elements},
		{"Iterable<T>.flatMap", "(range 1 3000) fn:twice", elements},
		{"Iterable<T>.map", "(range 1 100) fn:huge", elements},
		{"Iterable<T>.mode", "(range 1 100) fn:huge", elements},
		{"Iterable<T>.groupBy", "(range 1 4000) fn:self", elements},
		{"Iterable<T>.toInvertedMap", "(range 1 100) fn:huge", elements},
		{"Iterable<T>.join()", long, bytes},
		{"Iterable<T>.exists", long + " fn:never", steps},
		{"Iterable<N>.sum", long, steps},
		{"Iterable<T>.fold", "(range 1 2000) 0 fn:nest", "limit of 1000 levels"},
		{"String.repeat", `"x" 2000000000`, bytes},
		{"String.replace(", text + ` "x" ` + text, bytes},
		{"String.replaceAll", text + ` "x" ` + text, bytes},
		{"String.toCharArray", text, elements},
		{"String.split", text + ` ""`, elements},
		{"String.format(format", `"%90000s" 1`, bytes},
		{"BigInteger.pow", "bi:3 2000000000", digits},
		{"BigInteger.pow", "bi:3 300000", digits},
		{"BigInteger.shiftLeft", "bi:1 2000000000", digits},
		{"BigInteger.shiftRight", "bi:1 -2147483648", digits},
		{"BigInteger.modPow", "bi:2 bi:3 bi:" + strings.Repeat("9", 3000), "limit of 8192 bits"},
		{"BigDecimal.pow", "bd:0.1 2000000000", digits},
		{"BigDecimal.setScale", "bd:1 2000000000", digits},
		{"BigDecimal.movePointRight", "bd:1 2000000000", digits},
		{"BigDecimal.valueOf(unscaled", "l:1 -2147483648", digits},
		{"BigDecimal * ", "bd:1e90000 bd:1e90000", digits},
	} {
		_, err := apply(&Env{MaxValueSize: 5000}, find(t, c.f), readValues(c.args))
		if _, ok := errors.AsType[*LimitError](err); !ok || !strings.Contains(err.Error(), c.want) {
			t.Errorf("%s of %.40s: error %v, want the %s", c.f, c.args, err, c.want)
		}
	}
}

// Every function that takes an iterable must end soon for a huge range, be it with a result or a refusal.
func TestNoFunctionSpellsOutAHugeRange(t *testing.T) {
	huge := readValues("(range 1 2000000000)")[0]
	for _, f := range All() {
		for i, p := range f.Params {
			if !strings.HasPrefix(p.Type.String(), "Iterable") && p.Type.String() != "Object" || f.Name == "flatten" {
				continue
			}
			for _, call := range sampleCalls(f, 4) {
				args := readValues(call)
				if i >= len(args) {
					continue
				}
				args[i] = huge
				if got, err := apply(&Env{MaxValueSize: 100}, f, args); err == nil && got.Size() > 100 {
					t.Errorf("%s gives a value of size %d", f, got.Size())
				}
			}
		}
	}
}

func TestResetRenewsTheSteps(t *testing.T) {
	env, sum, args := &Env{MaxValueSize: 1000}, find(t, "Iterable<N>.sum"), readValues("(range 1 8000)")
	for range 3 {
		env.Reset()
		if _, err := apply(env, sum, args); err != nil {
			t.Fatal(err)
		}
	}
	if _, err := apply(env, sum, args); err == nil {
		t.Error("two walks within one evaluation pass the limit")
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for f, args := range map[string]string{
		"Iterable<T>.exists":   "(range 1 2000000000) fn:never",
		"Iterable<T>.sortWith": "(range 1 9000) fn:byLength",
		"String.replaceAll":    `"` + strings.Repeat("x", 9000) + `" "x" "y"`,
	} {
		if _, err := apply(&Env{Context: ctx}, find(t, f), readValues(args)); !errors.Is(err, context.Canceled) {
			t.Errorf("%s: error %v", f, err)
		}
	}
}

func TestErrorOfALambdaIsPassedOn(t *testing.T) {
	failure := errors.New("failure")
	for _, f := range All() {
		if !strings.Contains(f.String(), "=>") {
			continue
		}
		for _, call := range sampleCalls(f, 6) {
			args, called := readValues(call), false
			for i := range args {
				if args[i].Kind() == value.KindFunc {
					args[i] = value.Func(&value.Function{Call: func([]value.Value) (value.Value, error) {
						called = true
						return value.Null, failure
					}})
				}
			}
			if _, err := apply(new(Env), f, args); called && !errors.Is(err, failure) {
				t.Errorf("%s of %s: error %v", f, call, err)
			}
		}
	}
}
