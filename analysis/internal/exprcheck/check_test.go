package exprcheck_test

import (
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"neojoin/analysis/expr"
	"neojoin/analysis/types"
	"neojoin/internal/source"
)

var update = flag.Bool("update", false, "rewrite the comments in testdata")

// Each line in testdata is an expression. A comment follows each range that has a diagnostic, with
// the severity, the code, the text of the range and the message. Without errors, the line ends in its type.
var annotation = regexp.MustCompile(` /\* [EW] .*? \*/| // .*`)

func isCase(line string) bool { return line != "" && !strings.HasPrefix(line, "//") }

func testdata(t testing.TB) map[string][]string {
	paths, _ := filepath.Glob("testdata/*.txt")
	files := map[string][]string{}
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		files[path] = strings.Split(strings.ReplaceAll(string(text), "\r\n", "\n"), "\n")
	}
	return files
}

// expressions returns all those of testdata, without their comments.
func expressions(t testing.TB) []string {
	var all []string
	for _, lines := range testdata(t) {
		for _, line := range lines {
			if isCase(line) {
				all = append(all, annotation.ReplaceAllString(line, ""))
			}
		}
	}
	slices.Sort(all)
	return all
}

func annotated(c checked) string {
	var edits []source.Edit
	for _, d := range c.diagnostics {
		span := c.file.Span(d.Location)
		comment := fmt.Sprintf(" /* %c %s `%s` %s */", " EW"[d.Severity], d.Code, c.file.Slice(span), d.Message)
		edits = append(edits, source.Edit{Span: source.Span{Start: span.End, End: span.End}, Text: comment})
	}
	line := textOf(source.Apply(c.file.Text, edits))
	if c.expr.Type() != types.Invalid {
		line += " // " + c.expr.Type().String()
	}
	return line
}

func textOf(file string) string { return strings.TrimSuffix(file[len(prelude):], "\ncreate") }

func TestTestdata(t *testing.T) {
	for path, lines := range testdata(t) {
		for i, want := range lines {
			if !isCase(want) {
				continue
			}
			c := check(t, annotation.ReplaceAllString(want, ""), strings.HasSuffix(path, "portable.txt"))
			if !strings.HasSuffix(path, "needless.txt") { // the other files are full of short cuts such as "if (true)"
				c.diagnostics = slices.DeleteFunc(c.diagnostics, func(d source.Diagnostic) bool { return d.Code == "constant-condition" || d.Code == "unused-local" })
			}
			if !c.wellFormed {
				t.Errorf("%s:%d: syntax error", path, i+1)
			}
			if lines[i] = annotated(c); lines[i] != want && !*update {
				t.Errorf("%s:%d:\n got %s\nwant %s", path, i+1, lines[i], want)
			}
		}
		if *update {
			if err := os.WriteFile(path, []byte(strings.Join(lines, "\n")), 0o644); err != nil {
				t.Fatal(err)
			}
		}
	}
}

func TestFixesResolveTheirDiagnostics(t *testing.T) {
	fixes := 0
	for _, text := range expressions(t) {
		c := check(t, text, true)
		for _, d := range c.diagnostics {
			for _, fix := range d.Fixes {
				fixes++
				fixed := check(t, textOf(source.Apply(c.file.Text, fix.Edits)), true)
				alike := func(all []source.Diagnostic) int {
					return len(slices.DeleteFunc(slices.Clone(all), func(e source.Diagnostic) bool { return e.Message != d.Message }))
				}
				if !fixed.wellFormed || alike(fixed.diagnostics) >= alike(c.diagnostics) {
					t.Errorf("%s: %s gives %s", text, fix.Title, annotated(fixed))
				}
			}
		}
	}
	if fixes < 20 {
		t.Errorf("only %d fixes are offered", fixes)
	}
}

func TestEveryCodeIsTested(t *testing.T) {
	codes, err := os.ReadFile("codes.go")
	if err != nil {
		t.Fatal(err)
	}
	all := fmt.Sprint(testdata(t))
	for _, match := range regexp.MustCompile(`Code = "(.*)"`).FindAllStringSubmatch(string(codes), -1) {
		if !strings.Contains(all, " "+match[1]+" `") {
			t.Errorf("no line in testdata has the code %s", match[1])
		}
	}
}

func TestFormatIsReadBack(t *testing.T) {
	for _, text := range expressions(t) {
		first := check(t, text, false)
		// Format writes no "^" and no types of parameters.
		if first.expr.Type() == types.Invalid || regexp.MustCompile(`\^|\w+>? \w+ (\||:)|=>`).MatchString(text) {
			continue
		}
		printed := expr.Format(first.expr, nil)
		if second := check(t, printed, false); !second.wellFormed || expr.Format(second.expr, nil) != printed || !types.Identical(first.expr.Type(), second.expr.Type()) {
			t.Errorf("%s is printed as %s", text, annotated(second))
		}
	}
}

// Every beginning of an expression is on the screen at some time.
func TestHalfTypedText(t *testing.T) {
	for _, text := range expressions(t) {
		for end := 1; end < len(text); end++ {
			c := check(t, text[:end], false)
			if source.HasErrors(c.diagnostics) && c.expr.Type() != types.Invalid {
				t.Fatalf("%s has errors, but the type %s", text[:end], c.expr.Type())
			}
			for _, d := range c.diagnostics {
				if strings.Contains(d.Message, "invalid") || strings.Contains(d.Message, "%!") {
					t.Fatalf("%s: follow-up error %s", text[:end], d)
				}
			}
		}
	}
}

// With exponential time, these would not end.
func TestDeepNesting(t *testing.T) {
	const depth = 30
	for _, around := range [][2]string{{"#[1].max[ ", " ]"}, {"Math.max(1, ", ")"}, {"#[1].fold(0)[ $0 + ", " ]"}, {"#[1].nope[ ", " ]"}} {
		c := check(t, strings.Repeat(around[0], depth)+"1"+strings.Repeat(around[1], depth), false)
		if want := !strings.Contains(around[0], "nope"); !c.wellFormed || want != (types.Unbox(c.expr.Type()) == types.Int) {
			t.Errorf("%s: type %s, %v", around[0], c.expr.Type(), c.diagnostics)
		}
	}
	pairs := "{ val a0 = 1"
	for i := range 100 {
		pairs += fmt.Sprintf("; val a%d = a%d -> a%[2]d", i+1, i)
	}
	if c := check(t, pairs+"; a100 }", false); len(c.diagnostics) != 1 || c.diagnostics[0].Code != "invalid-type" {
		t.Errorf("a type that doubles: %v", c.diagnostics)
	}
}
