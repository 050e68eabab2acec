package library

import (
	"errors"
	"slices"
	"strings"
	"testing"

	"neojoin/analysis/types"
	"neojoin/analysis/value"
)

func TestTableIsWellFormed(t *testing.T) {
	seen := map[string]bool{}
	for _, f := range All() {
		if seen[f.String()] {
			t.Errorf("%s is listed twice", f)
		}
		seen[f.String()] = true
		if !strings.HasSuffix(f.Doc, ".") {
			t.Errorf("%s has the documentation %q", f, f.Doc)
		}
		if !slices.Contains(slices.Concat(Methods(f.Name), Operators(f.Name), Statics(f.Owner, f.Name), Constructors(f.Owner)), f) {
			t.Errorf("no lookup finds %s", f)
		}
		if want := slices.Contains([]string{"count", "median", "mode", "range", "eClass", "eContents", "eAllContents", "closure"}, f.Name); f.Extension != want {
			t.Errorf("%s: Extension = %t", f, f.Extension)
		}
	}
}

// firstFit returns the overload that the arguments mean, with its result.
func firstFit(overloads []*Func, args ...types.Type) (*Func, types.Type) {
	for _, f := range overloads {
		var inference types.Inference
		fits := f.Accepts(len(args))
		for i := 0; fits && i < len(args); i++ {
			fits = inference.Match(f.Param(i).Type, args[i])
		}
		if fits {
			return f, inference.Subst(f.Result)
		}
	}
	return nil, types.Invalid
}

func TestFirstFitIsTheMostSpecific(t *testing.T) {
	longs := types.ListOf(types.Long)
	for _, c := range []struct {
		overloads []*Func
		args      []types.Type
		want      string
	}{
		{Statics("Math", "abs"), []types.Type{types.ShortBox}, "int"},
		{Statics("java.lang.Math", "max"), []types.Type{types.Int, types.Float}, "float"},
		{Statics("Math", "round"), []types.Type{types.Long}, "int"},
		{Statics("List", "of"), []types.Type{types.Int, types.Double}, "List<Number>"},
		{Statics("Thread", "sleep"), []types.Type{types.Long}, "invalid"},
		{Methods("sum"), []types.Type{longs}, "long"},
		{Methods("sum"), []types.Type{types.ListOf(types.String)}, "invalid"},
		{Methods("min"), []types.Type{longs}, "Long"},
		{Methods("empty"), []types.Type{types.String}, "boolean"},
		{Methods("first"), []types.Type{longs}, "Long"},
		{Operators("+"), []types.Type{longs, longs}, "List<Long>"},
		{Operators("+"), []types.Type{longs, types.Set.Of(types.Long)}, "Iterable<Long>"},
		{Statics("Math", "floorMod"), []types.Type{types.Long, types.Int}, "int"},
		{Operators("+"), []types.Type{longs, types.String}, "String"},
		{Operators("<"), []types.Type{types.String, types.Date}, "invalid"},
	} {
		if f, got := firstFit(c.overloads, c.args...); got.String() != c.want {
			t.Errorf("%v of %v is %s, want %s", f, c.args, got, c.want)
		}
	}
}

func TestVet(t *testing.T) {
	matches, format := find(t, "String.matches"), find(t, "String.format(format")
	for _, c := range []struct {
		f           *Func
		text, want  string
		unsupported bool
	}{
		{matches, `[a-z]+\d{2}`, "", false},
		{matches, `(?<!a)(a*+)(?>a)(?=b)\1`, "", false},
		{matches, `(a)\2`, "a back reference names no group", false},
		{matches, `(a)\k<x>`, "a back reference names no group", false},
		{matches, `(a)[\1]`, "a back reference stands in a class", false},
		{matches, `(?=a`, "a ( is not closed", false},
		{matches, `(?U)\w`, "the flag U", true},
		{matches, `\p{InGreek}`, `property "InGreek"`, true},
		{matches, `a{1001}`, "", false},
		{matches, `(a{100}){100}`, "", false},
		{matches, strings.Repeat("(", 2000) + strings.Repeat(")", 2000), "nesting", true},
		{matches, strings.Repeat("[", 2000), "nesting", true},
		{matches, `(a`, "a ( is not closed", false},
		{matches, `*`, "nothing to repeat", false},
		{format, `%5.2f%n`, "", false},
		{format, `100%`, "write %% for a percent sign", false},
		{format, `%.2d`, "cannot have a precision", false},
		{format, `%2000000000d`, "limit of 100000 characters", false},
		{format, `%a`, `"%a"`, true},
	} {
		err := c.f.Vet(map[*Func]int{matches: 1, format: 0}[c.f], value.String(c.text))
		if (err == nil) != (c.want == "") || err != nil && !strings.Contains(err.Error(), c.want) || errors.Is(err, errors.ErrUnsupported) != c.unsupported {
			t.Errorf("%.30s: error %v, want %q", c.text, err, c.want)
		}
	}
}

func TestAPatternThatExplodesFails(t *testing.T) {
	t.Parallel()
	args := []value.Value{value.String(strings.Repeat("a", 60) + "!"), value.String(`(?=a)(a|aa|a+)+\1b`), value.String("")}
	if _, err := apply(new(Env), find(t, "String.replaceAll"), args); err == nil || !strings.Contains(err.Error(), "backtracks beyond the limit") {
		t.Errorf("error %v", err)
	}
}

func FuzzPatternsAndFormats(f *testing.F) {
	f.Add(`(?im)^[a-c&&[^b]]\Q.\E(?<n>\p{L})+$`, "a.b\r\n", "${n}$1")
	f.Add("%1$-5.2s %<S", "é", "")
	f.Fuzz(func(t *testing.T, pattern, text, replacement string) {
		env := &Env{MaxValueSize: 100_000}
		args := []value.Value{value.String(strings.ToValidUTF8(text, "")), value.String(pattern), value.String(replacement)}
		_, _ = apply(env, find(t, "String.format(format"), []value.Value{args[1], args[0], value.Double(-1.5), value.Int(7)})
		_, _ = apply(env, find(t, "String.matches"), args[:2])
		_, _ = apply(env, find(t, "String.replaceAll"), args)
		args[2] = value.String("$0")
		if got, err := apply(env, find(t, "String.replaceAll"), args); err == nil && !value.Equal(got, args[0]) {
			t.Errorf("replacing each match by itself gives %q", got)
		}
	})
}

func BenchmarkTable(b *testing.B) {
	for b.Loop() {
		newIndex()
	}
}
