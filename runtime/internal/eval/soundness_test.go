package eval_test

import (
	"flag"
	"math/rand/v2"
	"strings"
	"testing"

	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/internal/source"
	"neojoin/runtime/internal/eval"
	"neojoin/runtime/model"
)

var attempts = flag.Int("attempts", 10000, "how many random expressions TestSoundness tries")

var (
	atoms = strings.Fields(`0 1 -3 7L 0.5 2f 1bi 1.5bd 'a' "" true null #[] #[1,2] #{'a'->1} (1..3) (1->'b') Kind.DIGITAL
		u u.name u.slots u.rank u.kind u.spare u.parts u.parts.last u.name.bytes u.name.charAt(0) Long.valueOf(2L)`)
	typeNames = strings.Fields("byte char int long float double boolean Integer Double String Object Number Comparable Part Lamp List<?> List<Integer> Iterable<Part>")
	operators = strings.Fields("|| && == != === < >= ?: .. ..< -> <=> << >>> + - * / % **")

	// In a form, X stands for an expression, T for a type, O for an operator and F for a method.
	forms = []string{
		"X O X", "X O X", "-X", "!X", "X as T", "X instanceof T", "if (X) X", "if (u.slots == 0) X else X", "#[X, X]", "#{X, X}",
		"X.F", "X?.F", "X.F(X)", "X?.F(X)", "X.F(X, X)", "X.F[ it ]", "X.F[ X ]", "X.F[ it O X ]", "X.F[ T a | a ]", "X.F[ a, b | a O b ]",
		"X.fold(X)[ a, b | a O b ]", "X.fold(X)[ a, b | b ]", "X.filter(T)", "Math.F(X)", "Math.F(X, X)", "String.valueOf(X)",
		"{ val T a = X; a }", "{ var a = X; a += X; a }", "{ var a = X; a++ }", "{ var T a; for (b : X) a = b; a }",
		"switch a : X { T: a case X: X }", "[ T a | a ].apply(X)",
	}
)

// TestSoundness grows random expressions from those that the checker has accepted. Each must give a value
// of its type or an error, but never a panic, and must do the same once it is printed and read back.
func TestSoundness(t *testing.T) {
	random, m, limits := rand.New(rand.NewPCG(1, 2)), newModel(1), eval.Limits{MaxValueSize: 1000}
	pick := func(list []string) string { return list[random.IntN(len(list))] }
	var methods, grown []string
	for _, f := range library.All() {
		methods = append(methods, "^"+f.Name)
	}
	for range *attempts {
		text := fill(pick(forms), map[rune]func() string{
			'T': func() string { return pick(typeNames) },
			'O': func() string { return pick(operators) },
			'F': func() string { return pick(methods) },
			'X': func() string {
				if len(grown) > 0 && random.IntN(2) == 0 {
					return "(" + pick(grown) + ")"
				}
				return "(" + pick(atoms) + ")"
			},
		})
		s, diagnostics := tryPrepare(m, text, limits)
		if source.HasErrors(diagnostics) {
			continue
		}
		v, err := s.program.Eval(s.frame(t.Context()))
		if err != nil {
			continue
		}
		if !isOfType(v, s.expr.Type(), m) {
			t.Errorf("%s is of type %s, but gives the %s %s", text, s.expr.Type(), v.Kind(), v)
		}
		// Format leaves out the types of parameters, and so their conversions.
		if printed := expr.Format(s.expr, nil); !strings.Contains(text, " a |") {
			again, diagnostics := tryPrepare(m, printed, limits)
			if source.HasErrors(diagnostics) || again.outcome(again.frame(t.Context())) != s.outcome(s.frame(t.Context())) {
				t.Errorf("%s\nis printed as %s\nwhich differs: %v", text, printed, diagnostics)
			}
		}
		if len(text) < 60 {
			grown = append(grown, text)
		}
	}
	if len(grown) < *attempts/20 {
		t.Errorf("only %d of %d expressions have a value", len(grown), *attempts)
	}
}

func fill(form string, holes map[rune]func() string) string {
	var b strings.Builder
	for _, r := range form {
		if hole := holes[r]; hole != nil && (r != 'O' || strings.Contains(form, " O ")) {
			b.WriteString(hole())
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}

func isOfType(v value.Value, t types.Type, m *model.Model) bool {
	if v.IsNull() || t == types.Null {
		return v.IsNull() && !types.IsPrimitive(t)
	}
	for x := range v.All() {
		if elem := types.Elem(t); elem != nil && !isOfType(x, elem, m) {
			return false
		}
	}
	return types.Holds(t, v, m.Class)
}
