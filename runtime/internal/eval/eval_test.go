package eval_test

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"testing"

	"neojoin/analysis/value"
	"neojoin/runtime/internal/eval"
)

// outcome returns the kind and text of the value, or the failing part of the expression and the cause.
func (s subject) outcome(f *eval.Frame) string {
	v, err := s.program.Eval(f)
	if failure, ok := errors.AsType[*eval.Error](err); ok {
		return fmt.Sprintf("at %s: %s", s.file.Slice(failure.Span), failure.Cause)
	} else if err != nil {
		return err.Error()
	}
	return string(value.Append([]byte(v.Kind().String()+" "), v, s.model.Name))
}

// expect evaluates each expression twice on one frame, which must come out of a failure unharmed.
func expect(t *testing.T, limits eval.Limits, cases [][2]string) {
	t.Helper()
	m := newModel(1)
	for _, c := range cases {
		s := prepare(t, m, c[0], limits)
		f := s.frame(t.Context())
		if first, second := s.outcome(f), s.outcome(f); first != c[1] || second != c[1] {
			t.Errorf("%s\n got %s\nthen %s\nwant %s", c[0], first, second, c[1])
		}
	}
}

func TestArithmetic(t *testing.T) {
	expect(t, eval.Limits{}, [][2]string{
		{"1 + 2 * 3 - 4", "int 3"},
		{"2147483647 + 1", "int -2147483648"},
		{"2147483647 + 1L", "long 2147483648"},
		{"65536 * 65536 + 1L", "long 1"},
		{"9223372036854775807L * 2", "long -2"},
		{"#[-7 / 2, -7 % 2, 7 % -2]", "List [-3, -1, 1]"},
		{"-2147483648 / -1", "int -2147483648"},
		{"-(-2147483648)", "int -2147483648"},
		{"0xFFFFFFFF", "int -1"},
		{"#[1 << 33, 1 << -1, -8 >> 1, -8 >>> 28]", "List [2, -2147483648, -4, 15]"},
		{"#[1L << 33, -1L >>> 60, (-1 as byte) >>> 28]", "List [8589934592, 15, 15]"},
		{"7 / 2.0", "double 3.5"},
		{"0.1 + 0.2", "double 0.30000000000000004"},
		{"0.1f + 0.2f", "float 0.3"},
		{"0.1f + 0.2", "double 0.30000000149011613"},
		{"16777217 + 0f", "float 1.6777216E7"},
		{"#[1 / 0.0, -1 / 0f, 0.0 / 0, -5.5 % 2, 1 % 0.0, -(0.0)]", "List [Infinity, -Infinity, NaN, -1.5, NaN, -0.0]"},
		{"2 ** 10", "double 1024.0"},
		{"#[3.9 as int, -3.9 as int, 1e20 as int, Double.NaN as int, 200 as byte]", "List [3, -3, 2147483647, 0, -56]"},
		{"(u.slots - 1) as char + 0", "int 65535"},
		{"(u.name.charAt(0) + 1) as char", "char v"},
		{"1.10bd + 2bd * -3bd", "BigDecimal -4.90"},
	})
}

func TestComparison(t *testing.T) {
	expect(t, eval.Limits{}, [][2]string{
		{"#[1 < 2, 2 <= 2, 1 > 2, 1 >= 2, 1 != 1]", "List [true, true, false, false, false]"},
		{"#[1 == 1.0, 1L === 1, 0.0 == -0.0, 0.1f == 0.1]", "List [true, true, true, false]"},
		{"#[Double.NaN == Double.NaN, Double.NaN != Double.NaN, Double.NaN <= 1]", "List [false, true, false]"},
		{"Double.valueOf(Double.NaN) == Double.valueOf(Double.NaN)", "boolean true"},
		{"Integer.valueOf(1) == Long.valueOf(1L)", "boolean false"},
		{"#[u.rank == u.rank, u.rank === null, u.spare !== null, u == u]", "List [true, true, false, true]"},
		{"#[u.name == 'u' + 0, 'a' < 'b', true == !false]", "List [true, true, true]"},
		{"u.parts.map[ size ] == #[2, 5, 0]", "boolean true"},
		{"u.kind == Kind.ANALOG", "boolean true"},
		{"1 <=> 2.5", "int -1"},
		{"u.spare !== null && u.spare.slots > 0", "boolean false"},
		{"u.spare === null || u.spare.slots > 0", "boolean true"},
	})
}

func TestObjects(t *testing.T) {
	expect(t, eval.Limits{}, [][2]string{
		{"u.parts", "List [fan, psu, led]"},
		{"u.name + ': ' + u.kind + u.rank + 1.0", "String u0: analognull1.0"},
		{"u.spare?.name", "null null"},
		{"u.spare?.slots", "int 0"},
		{"u.spare?.name?.substring(1 / 0)", "null null"},
		{"u.rank?.doubleValue", "double 0.0"},
		{"u.spare?.name.nullOrEmpty", "boolean true"},
		{"u.rank ?: 7", "int 7"},
		{"u.name ?: u.spare.name", "String u0"},
		{"u.parts.filter(Lamp).map[ watts ]", "List [0.5]"},
		{"u.parts.map[ if (it instanceof Lamp) watts else size ]", "List [2.0, 5.0, 0.5]"},
		{"(u.parts.last as Lamp).watts", "double 0.5"},
		{"#[u.spare instanceof Unit, u.spare as Unit]", "List [false, null]"},
		{"#[u.parts.head.eContainer, u.eContainer?.eContainer]", "List [u0, null]"},
		{"(1 as Object) as int + 1", "int 2"},
		{"(#{1 -> #[2]} as Object as Map<Integer, List<Number>>).get(1)", "List [2]"},
	})
}

func TestControl(t *testing.T) {
	expect(t, eval.Limits{}, [][2]string{
		{"#[if (false) 1, if (false) 'a', if (false) true, if (true) 1 else 2.5]", "List [0, null, false, 1.0]"},
		{"(1 .. 5).map[ switch it { case 1: 'one' case 2, case 3: 'few' case 4, default: 'many' } ]", "List [one, few, few, many, many]"},
		{"u.parts.map[ switch it { Lamp: 'lamp' Part case size > 2: 'big' } ]", "List [null, big, lamp]"},
		{"switch u.rank { case 0: 1 }", "int 0"},
		{"switch Long.valueOf(3L) { case 3L: 'three' }", "String three"},
		{"switch n : 2.0 { case 2.0: n + 1 }", "double 3.0"},
		{"switch u.kind { case DIGITAL: 1 case ANALOG: 2 }", "int 2"},
		{"{ }", "null null"},
		{"{ val n = 1; { val n = 2; n } + n }", "int 3"},
		{"{ var n = 1; #[n++, n, n--, n += 2.5, n] }", "List [1, 2, 2, 3, 3]"},
		{"{ var n = 127 as byte; n++; n }", "byte -128"},
		{"{ var n = 1; n + (n = 5) + n }", "int 11"},
		{"{ var sum = 0L; for (long n : 1 .. 4) sum += n * n; sum }", "long 30"},
		{"{ var s = ''; for (var i = 3; i > 0; i--) { var int n; n += i; s += n } s }", "String 321"},
		{"#{u.slots, 0, 1}", "Set [0, 1]"},
		{"#{u.name -> 1, 'b' -> 2}", "Map {u0=1, b=2}"},
	})
}

func TestLambdas(t *testing.T) {
	expect(t, eval.Limits{}, [][2]string{
		{"u.parts.map[ p | u.parts.filter[ size > p.size ].size ]", "List [1, 0, 2]"},
		{"u.parts.fold('')[ $0 + $1.name.toFirstUpper ]", "String FanPsuLed"},
		{"u.parts.sortBy[ size ].map[ name ].^join('/')", "String led/fan/psu"},
		{"#[1, 2].map[ double d | d / 4 ]", "List [0.25, 0.5]"},
		{"Math.max(Math.min(4, 9), Math.abs(-2) + #[1].sum[ Math.abs(it) ])", "int 4"},
		{"#[u.parts.take(0).sum[ size ], u.parts.take(0).sum[ size * 1.0 ]]", "List [0, 0.0]"},
		{"{ val big = [ Part p | p.size > 2 ]; u.parts.filter(big) }", "List [psu]"},
		{"(1 .. 3).map[ n | [ int m | n * m ] ].map[ apply(10) ]", "List [10, 20, 30]"},
		{"{ val add = [ int a | [ int b | a + b ] ]; val one = add.apply(1); add.apply(5).apply(one.apply(1)) }", "int 7"},
		{"{ val (int) => int f = null; f?.apply(1) }", "int 0"},
		{`{ val f = [ Object self, int n | if (n < 2) 1 else (self as (Object, int) => int).apply(self, n - 1) * n ]; f.apply(f, 5) }`, "int 120"},
	})
}

func TestFailures(t *testing.T) {
	expect(t, eval.Limits{}, [][2]string{
		{"u.spare.name.length", "at u.spare.name: u.spare is null, so it has no name; write ?.name to allow that"},
		{"u.spare?.spare.name", "at u.spare?.spare.name: u.spare?.spare is null, so it has no name; write ?.name to allow that"},
		{"1 + u.spare?.name.length", "at u.spare?.name.length: u.spare?.name is null, so it has no length; write ?.length to allow that"},
		{"u.rank + 1", "at u.rank: u.rank is null, but a value of type int is needed; give it a default with ?:"},
		{"u.rank == 1", "at u.rank: u.rank is null, but a value of type int is needed; give it a default with ?:"},
		{"1 + 6 / u.slots", "at 6 / u.slots: division by zero: u.slots is 0"},
		{"1L % 0", "at 1L % 0: division by zero"},
		{"u.parts.map[ Math.max(1, 10 / size) ]", "at 10 / size: division by zero: size is 0"},
		{"u.parts.get(3).name", "at u.parts.get(3): index 3 is out of bounds for length 3"},
		{"u.parts.head as Lamp", `at u.parts.head as Lamp: u.parts.head cannot be cast to Lamp, since it is or holds Part "fan"`},
		{"#[1, 'a'] as List<Integer>", `at #[1, 'a'] as List<Integer>: #[1, "a"] cannot be cast to List<Integer>, since it is or holds the String "a"`},
		{"#[u.rank].map[ int n | n ]", "at [ int n | n ]: n is given null, but is of the primitive type int"},
		{"{ for (p : u.spare?.parts) p; 1 }", `at u.spare?.parts: u.spare?.parts is null, so "for" has nothing to go through`},
		{"#{if (false) 1 -> 2}", "at #{if (false) 1 -> 2}: an entry of the map is null"},
		{"{ val (int) => int f = null; f.apply(1) }", "at f.apply(1): f is null, so it has no apply; write ?.apply to allow that"},
		{"([ int n | n ] as Object as (String) => int).apply('a')", `at [ int n | n ]: n is of type int, but is given the String "a"`},
		{"([ int n | n ] as Object as () => int).apply", "at [ int n | n ]: this lambda was cast to a function with another number of parameters"},
		{"{ val f = [ 1 ] as Object as (Part) => boolean; u.parts.filter(f) }", "at f: f must give a value of type boolean, but gives the int 1"},
	})
}

func TestLimits(t *testing.T) {
	const endless = "the loop has not ended within the limit of 10000 steps; if it is not endless, raise --max-value-size"
	const recursive = "[ Object g, int n | val h = g as (Object, int) => int; if (n == 0) 0 else h.apply(g, n - 1) + h.apply(g, n - 1) ]"
	expect(t, eval.Limits{MaxValueSize: 1000}, [][2]string{
		{"{ for (;;) 1; 1 }", "at for (;;) 1: " + endless},
		{"{ var s = ''; for (;;) s += 'x'; s }", "at for (;;) s += 'x': " + endless},
		{"{ for (;;) for (n : 1 .. 999) n; 1 }", "at for (;;) for (n : 1 .. 999) n: " + endless},
		{"{ val xs = (1 .. 999).toList; for (var i = 0; i < 99; i++) xs.toSet; 1 }", "at for (var i = 0; i < 99; i++) xs.toSet: " + endless},
		{"{ val xs = #[(1 .. 900).toList]; for (var i = 0; i < 99; i++) xs.head.size; 1 }", "int 1"},
		{"{ var n = 0; for (; n < 9000; n++) 1; for (; n > 0; n--) 1; n }", "int 0"},
		{"{ val f = " + recursive + "; f.apply(f, -1) }", "at " + recursive + ": calls of lambdas nest deeper than the limit of 1000; does the recursion ever end?"},
		{"{ val f = " + recursive + "; f.apply(f, 99) }", "at " + recursive + ": calls of lambdas take more than the limit of 10000 steps, which --max-value-size raises"},
		{"{ val xs = (1 .. 600).toList; #[xs, xs] }", "at #[xs, xs]: the value is larger than the limit of 1000 elements (--max-value-size)"},
	})
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, text := range []string{"{ for (;;) 1; 1 }", "{ for (n : 1 .. 9999999) n; 1 }", "(1 .. 9999999).exists[ it < 0 ]"} {
		s := prepare(t, newModel(1), text, eval.Limits{})
		if _, err := s.program.Eval(s.frame(ctx)); !errors.Is(err, context.Canceled) {
			t.Errorf("%s gives %v", text, err)
		}
	}
}

func TestFramesAreIndependent(t *testing.T) {
	s := prepare(t, newModel(4), "(1 .. 1000).sum[ n | #[n].sum[ u.slots ] ]", eval.Limits{})
	var group sync.WaitGroup
	for id := range value.ID(4) {
		group.Go(func() {
			f := s.frame(t.Context())
			f.Vars[s.slot] = value.Object(id)
			if got, want := s.outcome(f), fmt.Sprint("int ", 1000*id); got != want {
				t.Errorf("got %s, want %s", got, want)
			}
		})
	}
	group.Wait()
}

var conditions = [][2]string{
	{"compare", "u.slots > 16"},
	{"arithmetic", "u.slots * 2 + 1 > 16 && u.slots / 3.0 < 20"},
	{"string", "u.name.startsWith('u1')"},
	{"equal", "u.name == 'u7' || u.kind == Kind.DIGITAL"},
	{"lambda", "u.parts.exists[ size > u.slots ]"},
}

func TestConditionsDoNotAllocate(t *testing.T) {
	for _, c := range conditions {
		s := prepare(t, newModel(1), c[1], eval.Limits{})
		f := s.frame(t.Context())
		if n := testing.AllocsPerRun(10, func() { _, _ = s.program.Test(f) }); n > 0 {
			t.Errorf("%s allocates %v times", c[1], n)
		}
	}
}

// BenchmarkMillionConditions tests each of a million objects once.
func BenchmarkMillionConditions(b *testing.B) {
	const n = 1_000_000
	m := newModel(n)
	for _, c := range conditions {
		b.Run(c[0], func(b *testing.B) {
			s := prepare(b, m, c[1], eval.Limits{})
			f := s.frame(b.Context())
			for b.Loop() {
				for id := range value.ID(n) {
					f.Vars[s.slot] = value.Object(id)
					if _, err := s.program.Test(f); err != nil {
						b.Fatal(err)
					}
				}
			}
		})
	}
}

func TestReturn(t *testing.T) {
	expect(t, eval.Limits{}, [][2]string{
		{`u.parts.map[ if (name == "fan") return 0.5; name.length ]`, "List [0.5, 3.0, 3.0]"},
		{"(1 .. 4).map[ n | for (d : 2 ..< n) if (n % d == 0) return false; true ]", "List [true, true, true, false]"},
		{"#[1, 2].map[ n | #[10].map[ m | if (n == 1) return m; 0 ].head + 1 ]", "List [11, 1]"},
		{"#[1, 2].map[ n | Math.max(5, if (n == 1) return -1 else 9) ]", "List [-1, 9]"},
		{"{ if (u.slots == 0) return u.name; u.spare.name }", "String u0"},
	})
}

func TestNavigation(t *testing.T) {
	expect(t, eval.Limits{}, [][2]string{
		{"u.eContents.map[ eClass.name ]", "List [Part, Part, Lamp]"},
		{"u.eAllContents.groupBy[ eClass ].size", "int 2"},
		{"u.parts.head.closure[ eContainer ]", "List [u0]"},
		{"u.closure[ spare ]", "List []"},
		{"u.closure[ x | if (x.slots == 0) x ]", "List [u0]"},
		{"u.parts.tail.closure[ (eContainer as Unit).parts ]", "List [fan, psu, led]"},
		{"u.spare.eContents", "at u.spare.eContents: u.spare is null, so it has no eContents; write ?.eContents to allow that"},
	})
}
