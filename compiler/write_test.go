package compiler_test

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"unicode"

	"neojoin/compiler"
	"neojoin/internal/testing/ecoretest"
	"neojoin/internal/testing/operatortest"
	"neojoin/internal/testing/testenv"
)

// eachOutput visits all that can be written of a grammar.
func eachOutput(g *compiler.Grammar, visit func(format compiler.Format, write func(io.Writer) error)) {
	for _, format := range formats {
		for _, kind := range kinds {
			visit(format, func(w io.Writer) error { return g.WriteRules(w, compiler.Options{Kind: kind, Format: format}) })
		}
		if format != compiler.DOT {
			visit(format, func(w io.Writer) error { return g.WriteOverlaps(w, format, nil, nil) })
		}
	}
}

// render returns the texts in the pictures that Graphviz makes, which must not complain.
func render(t *testing.T, dot string) []string {
	t.Helper()
	var complaints bytes.Buffer
	command := exec.Command(testenv.Tool(t, "dot"), "-Tsvg")
	command.Stdin, command.Stderr = strings.NewReader(dot), &complaints
	svg, err := command.Output()
	if err != nil || complaints.Len() > 0 {
		t.Fatalf("dot: %v %s", err, &complaints)
	}
	var texts []string
	for decoder := xml.NewDecoder(bytes.NewReader(svg)); ; {
		var picture struct {
			Texts []string `xml:"g>g>text"`
		}
		if err := decoder.Decode(&picture); errors.Is(err, io.EOF) {
			return texts
		} else if err != nil {
			t.Fatal(err)
		}
		texts = append(texts, picture.Texts...)
	}
}

func TestGraphvizDrawsEveryRule(t *testing.T) {
	var dot strings.Builder
	want := map[string]int{}
	for _, query := range operatortest.Fixtures(t) {
		g := compiler.Compile(operatortest.Plan(t, query))
		for _, kind := range kinds {
			dot.WriteString(rules(t, g, compiler.Options{Kind: kind, Format: compiler.DOT, RulesOnly: true}))
			for _, r := range decode(t, g, kind) {
				want[r.Name]++
			}
		}
	}
	for _, text := range render(t, dot.String()) {
		want[text]--
	}
	for name, missing := range want {
		if missing > 0 {
			t.Errorf("%d pictures of %s are missing", missing, name)
		}
	}
}

func TestNamesAndValuesStayText(t *testing.T) {
	const name = "a\"b\\N<i>&lt;\u009b\u202e"
	metamodel, err := os.ReadFile(testenv.Root("internal/testing/operatortest/testdata/rail.ecore"))
	if err != nil {
		t.Fatal(err)
	}
	var escaped bytes.Buffer
	if err := xml.EscapeText(&escaped, []byte(name)); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), "rail.ecore")
	if err := os.WriteFile(path, bytes.ReplaceAll(metamodel, []byte("Platform"), escaped.Bytes()), 0o644); err != nil {
		t.Fatal(err)
	}
	metamodels, _ := ecoretest.Load(path)
	plan, problems := operatortest.Check(operatortest.Header+`
		from Station s where s.name != "\u001b[2J\n\"]; x -> y" create A { a := s.platforms.size  b := s.platforms.size  c := s.platforms create P { number } }`, metamodels)
	if len(problems) > 0 {
		t.Fatal(problems)
	}
	g := compiler.Compile(plan)
	eachOutput(g, func(_ compiler.Format, write func(io.Writer) error) {
		var b strings.Builder
		isControl := func(r rune) bool { return r != '\n' && unicode.In(r, unicode.Cc, unicode.Bidi_Control) }
		if err := write(&b); err != nil || strings.ContainsFunc(b.String(), isControl) || !strings.Contains(b.String(), `u202E`) {
			t.Errorf("%v in %q", err, &b)
		}
	})
	if got := decode(t, g, compiler.TGG)[1].Nodes[1].Type; got != name {
		t.Errorf("JSON has the class %q, want %q", got, name)
	}
	shown := strings.Join(render(t, rules(t, g, compiler.Options{Format: compiler.DOT})), "\n")
	if want := `: a"b\N<i>&lt;\u009B\u202E`; !strings.Contains(shown, want) {
		t.Errorf("the picture lacks %s:\n%s", want, shown)
	}
}

type fullDisk struct{}

var errFull = errors.New("the disk is full")

func (fullDisk) Write([]byte) (int, error) { return 0, errFull }

func TestWriteErrorsAreReturned(t *testing.T) {
	g := compiler.Compile(operatortest.Plan(t, "from Station create A {} from Station create B {}"))
	eachOutput(g, func(format compiler.Format, write func(io.Writer) error) {
		if err := write(fullDisk{}); !errors.Is(err, errFull) {
			t.Errorf("format %d gives %v", format, err)
		}
	})
}

// An editor asks for the rules of what is being typed. Here each word of each fixture is left out in turn.
func TestBrokenQueriesKeepWellFormedRules(t *testing.T) {
	var broken int
	for _, query := range operatortest.Fixtures(t) {
		words := strings.Split(query, " ")
		for i := range words {
			text := operatortest.Header + strings.Join(words[:i], " ") + " " + strings.Join(words[i+1:], " ")
			plan, problems := operatortest.Check(text, operatortest.Rail())
			broken += min(len(problems), 1)
			plan.Diagnostics(nil)
			g := compiler.Compile(plan)
			for _, r := range decode(t, g, compiler.Backward) {
				if fault := r.fault("target"); fault != "" {
					t.Errorf("rule %s %s in:\n%s", r.Name, fault, text)
				}
			}
			for _, q := range plan.Definition.Queries {
				if got := rules(t, g, compiler.Options{Query: q, Format: compiler.DOT}); !strings.Contains(got, q.Class.Name) {
					t.Errorf("the picture does not name %s in:\n%s", q.Class.Name, text)
				}
				for _, f := range q.Features {
					rules(t, g, compiler.Options{Query: q, Feature: f})
				}
			}
		}
	}
	if broken < 100 {
		t.Errorf("only %d queries are broken", broken)
	}
}

func TestTheManualShowsRealOutput(t *testing.T) {
	page, err := os.ReadFile(testenv.Root("docs/rules.md"))
	if err != nil {
		t.Fatal(err)
	}
	plan := operatortest.PlanOfFile(t, testenv.Root("examples/rover/overlap.nj"))
	want := rules(t, compiler.Compile(plan), compiler.Options{Query: plan.Selections[1].Query})
	if !strings.Contains(strings.ReplaceAll(string(page), "\r\n", "\n"), want) {
		t.Errorf("docs/rules.md lacks:\n%s", want)
	}
}
