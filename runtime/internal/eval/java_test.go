package eval_test

import (
	"errors"
	"flag"
	"os"
	"os/exec"
	"strings"
	"testing"

	"neojoin/analysis"
	"neojoin/analysis/ecore"
	"neojoin/grammar"
	"neojoin/internal/source"
	"neojoin/internal/testing/testenv"
	"neojoin/runtime/internal/eval"
)

var xbase = flag.String("xbase", "", "remake the outcomes in "+javaTable+"; the `class path` of org.eclipse.xtext.xbase, for a java of version 21 or later")

// A row of the table is an expression and, after a tab each, Xbase's outcome and ours if it differs.
const javaTable = "testdata/java.txt"

func TestAgainstJava(t *testing.T) {
	text, err := os.ReadFile(javaTable)
	if err != nil {
		t.Fatal(err)
	}
	lines := strings.Split(string(text), "\n")
	if *xbase != "" {
		askJava(t, lines)
	}
	for i, line := range lines {
		if !isRow(line) {
			continue
		}
		cells := strings.Split(line, "\t")
		if got, want := ourOutcome(t, cells[0]), cells[len(cells)-1]; got != want {
			t.Errorf("%s:%d: %s\n got %s\nwant %s", javaTable, i+1, cells[0], got, want)
		}
	}
}

func isRow(line string) bool { return line != "" && !strings.HasPrefix(line, "// ") }

func ourOutcome(t *testing.T, expression string) string {
	s, diagnostics := tryPrepare(newModel(1), expression, eval.Limits{})
	if source.HasErrors(diagnostics) {
		return "refused"
	}
	outcome := s.outcome(s.frame(t.Context()))
	_, err := s.program.Eval(s.frame(t.Context()))
	if _, failed := errors.AsType[*eval.Error](err); failed {
		outcome = "fails"
	}
	tree, _ := grammar.Parse(s.file)
	if source.HasErrors(analysis.Check(s.file, tree, analysis.Config{Metamodels: ecore.NewRegistry(rack()), Portable: true}).Diagnostics) {
		return "extension: " + outcome
	}
	return outcome
}

// askJava renews Xbase's outcomes, in lines and in the file.
func askJava(t *testing.T, lines []string) {
	var rows []*string
	var input strings.Builder
	for i, line := range lines {
		if isRow(line) {
			expression, _, _ := strings.Cut(line, "\t")
			input.WriteString(expression + "\n")
			rows = append(rows, &lines[i])
		}
	}
	java := exec.Command(testenv.Tool(t, "java"), "-XX:TieredStopAtLevel=1", "-cp", *xbase, "testdata/Oracle.java")
	java.Stdin, java.Stderr = strings.NewReader(input.String()), os.Stderr
	output, err := java.Output()
	outcomes := strings.Split(strings.TrimSuffix(string(output), "\n"), "\n")
	if err != nil || len(outcomes) != len(rows) {
		t.Fatalf("java gives %d outcomes for %d rows: %v", len(outcomes), len(rows), err)
	}
	for i, row := range rows {
		cells := strings.Split(*row, "\t")
		*row = strings.Join(append([]string{cells[0], outcomes[i]}, cells[min(2, len(cells)):]...), "\t")
	}
	if err := os.WriteFile(javaTable, []byte(strings.Join(lines, "\n")), 0o644); err != nil {
		t.Fatal(err)
	}
}
