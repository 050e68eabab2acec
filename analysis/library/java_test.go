package library

import (
	"errors"
	"flag"
	"fmt"
	"math"
	"os"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/internal/testing/testenv"
)

var (
	xbase = flag.String("xbase", "", "remake testdata/java.txt; the `class path` of org.eclipse.xtext.xbase.lib and Guava, for a java of version 21 or later")
	calls = flag.Int("calls", 12, "with -xbase, the number of calls of each function")
)

// The tables list signatures, each followed by indented calls: arguments => result.
const (
	javaTable = "testdata/java.txt"
	ownTable  = "testdata/own.txt" // what Java lacks, and the wording of failures
)

func TestAgainstJava(t *testing.T) {
	if *xbase != "" {
		remakeJavaTable(t)
	}
	runTable(t, javaTable)
}

func TestOwnFunctions(t *testing.T) { runTable(t, ownTable) }

func TestEveryFunctionSucceedsInSomeTable(t *testing.T) {
	tested := map[*Func]bool{}
	for _, row := range slices.Concat(readTable(t, javaTable), readTable(t, ownTable)) {
		tested[row.f] = tested[row.f] || !strings.HasPrefix(row.want, "error")
	}
	for _, f := range All() {
		if !tested[f] && f.Section != "Objects of models" { // these need a model, and are tested with the evaluator
			t.Errorf("no table has a result for %s", f)
		}
	}
}

type row struct {
	place, args, want string
	f                 *Func
}

func readTable(t *testing.T, path string) []row {
	t.Helper()
	funcs := map[string]*Func{}
	for _, f := range All() {
		funcs[f.String()] = f
	}
	var rows []row
	var f *Func
	for i, line := range strings.Split(string(must(os.ReadFile(path))), "\n") {
		place := fmt.Sprintf("%s:%d", path, i+1)
		if call, indented := strings.CutPrefix(line, "\t"); indented {
			args, want, _ := strings.Cut(call, " => ")
			rows = append(rows, row{place, args, want, f})
		} else if line != "" && line[0] != '#' {
			if f = funcs[line]; f == nil {
				t.Fatalf("%s: no function %s", place, line)
			}
		}
	}
	return rows
}

func runTable(t *testing.T, path string) {
	t.Helper()
	for _, row := range readTable(t, path) {
		got, err := apply(new(Env), row.f, readValues(row.args))
		switch {
		case err != nil && row.want != "error" && row.want != "error: "+err.Error():
			t.Errorf("%s: %s of %s fails: %v; want %s", row.place, row.f, row.args, err, row.want)
		case err == nil && !agrees(row.f, got, row.want):
			t.Errorf("%s: %s of %s = %s, want %s", row.place, row.f, row.args, show(got), row.want)
		case err == nil && !hasType(got, row.f.Result):
			t.Errorf("%s: %s gives a %s", row.place, row.f, got.Kind())
		}
	}
}

// apply calls f. The numbers of an aggregate are of the type of its first one, and ints if it has none.
func apply(env *Env, f *Func, args []value.Value) (value.Value, error) {
	result := f.Result
	if v, ok := result.(*types.Var); ok && v.Unboxes != nil {
		result = types.Int
		if elem := elementOrNull(args[0], 0); elem.Kind().IsNumeric() {
			result = types.Named(elem.Kind().String())
		}
	}
	return f.Bind(result)(env, args)
}

func hasType(v value.Value, t types.Type) bool {
	if _, isVar := t.(*types.Var); isVar || v.IsNull() {
		return !types.IsPrimitive(t)
	}
	return types.Holds(t, v, nil)
}

func agrees(f *Func, got value.Value, want string) bool {
	switch {
	case show(got) == want:
		return true
	case strings.HasPrefix(want, "error"):
		return false
	case f.Owner == "Set" || f.Owner == "Map":
		return value.Equal(got, readValues(want)[0]) // Java's order changes from run to run
	case f.Owner == "Math" && slices.Contains(approximate, f.Name):
		x, y := got.Double(), readValues(want)[0].Double()
		return x != 0 && math.Abs(x-y) <= math.Abs(y)*1e-14
	}
	return false
}

// approximate lists the functions whose last digit Java leaves open, and where its implementations differ.
var approximate = strings.Fields("sin cos tan asin acos atan atan2 hypot cbrt expm1 log1p sinh cosh tanh")

// isOwn reports whether Java and Xbase lack f.
func isOwn(f *Func) bool {
	if f.Section == "Aggregates" {
		return f.Name != "size" && (len(f.Params) > 1 || f.Aggregate != Min && f.Aggregate != Max)
	}
	return f.Section == "Objects of models" || f.Form == Method && f.Params[0].Type == types.Enumerator
}

func remakeJavaTable(t *testing.T) {
	var rows []row
	var input strings.Builder
	for _, f := range slices.DeleteFunc(slices.Clone(All()), isOwn) {
		for _, args := range sampleCalls(f, *calls) {
			if _, err := apply(new(Env), f, readValues(args)); errors.Is(err, errors.ErrUnsupported) {
				continue
			}
			rows = append(rows, row{args: args, f: f})
			fmt.Fprintf(&input, "%s\t%s\t%s\t%s\n", [...]string{"method", "static", "constant", "operator", "new"}[f.Form], f.Owner, f.Name, args)
		}
	}
	java := exec.Command(testenv.Tool(t, "java"), "-XX:TieredStopAtLevel=1", "-cp", *xbase, "testdata/Oracle.java")
	java.Stdin, java.Stderr = strings.NewReader(input.String()), os.Stderr
	results := strings.Split(string(must(java.Output())), "\n")
	table := []byte("# What Java and Xbase give. Made by: go test -run TestAgainstJava -xbase CLASSPATH\n")
	for i, row := range rows {
		if i == 0 || rows[i-1].f != row.f {
			table = fmt.Appendln(table, row.f)
		}
		table = fmt.Appendf(table, "\t%s => %s\n", row.args, results[i])
	}
	if err := os.WriteFile(javaTable, table, 0o644); err != nil {
		t.Fatal(err)
	}
}
