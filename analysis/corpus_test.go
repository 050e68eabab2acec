package analysis_test

import (
	"bytes"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"neojoin/analysis"
	"neojoin/analysis/ecore"
	"neojoin/analysis/viewdef"
	"neojoin/internal/source"
	"neojoin/internal/testing/ecoretest"
	"neojoin/internal/testing/testenv"
)

func load(t testing.TB, path string) analysis.Config {
	t.Helper()
	registry, diagnostics := ecoretest.Load(path)
	if source.HasErrors(diagnostics) {
		t.Fatal(diagnostics)
	}
	return analysis.Config{Metamodels: registry}
}

func read(t testing.TB, elem ...string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(elem...))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func checkValid(t testing.TB, text string, cfg analysis.Config) *analysis.Result {
	t.Helper()
	result := check(text, cfg)
	if source.HasErrors(result.Diagnostics) {
		t.Fatal(result.Diagnostics[:min(len(result.Diagnostics), 5)])
	}
	return result
}

func writeViewType(t *testing.T, name string, d *viewdef.Definition) string {
	t.Helper()
	var b bytes.Buffer
	if err := ecore.Write(&b, d.ViewType); err != nil {
		t.Fatal(err)
	}
	path := filepath.Join(t.TempDir(), filepath.Base(name)+".ecore")
	if err := os.WriteFile(path, b.Bytes(), 0o644); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestPublishedViewTypes(t *testing.T) {
	dir := testenv.Shared(t, "corpus", "reference")
	cfg := load(t, filepath.Join(dir, "models"))
	cfg.Portable = true
	for _, name := range []string{"actor-rating", "books-on-tape", "customer-borrowings", "movies"} {
		t.Run(name, func(t *testing.T) {
			result := checkValid(t, read(t, dir, "queries", name+".nj"), cfg)
			testenv.SameView(t, filepath.Join(dir, "results", name+".ecore"), writeViewType(t, name, result.Definition))
		})
	}
	checkValid(t, read(t, dir, "queries", "pizza.nj"), cfg)
	checkValid(t, read(t, dir, "queries", "devices.nj"), cfg)

	got := check(read(t, dir, "queries", "invalid.nj"), cfg).Diagnostics
	if len(got) != 1 || got[0].Code != "unknown-type" || got[0].Location.Start.Line != 6 {
		t.Errorf("invalid.nj gets %v, want an unknown type in line 6", got)
	}
}

func TestPaperQueriesHaveNoDiagnostics(t *testing.T) {
	dir := testenv.Shared(t, "corpus", "paper")
	cfg := load(t, filepath.Join(dir, "models"))
	for _, name := range []string{"debug", "join", "one-on-one", "overlap", "stats"} {
		if got := check(read(t, dir, name+".nj"), cfg).Diagnostics; len(got) > 0 {
			t.Errorf("%s: %v", name, got)
		}
	}
}

func TestEMFAcceptsTheViewTypes(t *testing.T) {
	args := []string{"validate", "testdata/metamodels/zoo.ecore"}
	for _, f := range fixtures(t) {
		if result := check(f.text, f.cfg); !source.HasErrors(result.Diagnostics) && !slices.ContainsFunc(result.Diagnostics, isAboutTheURI) {
			args = append(args, writeViewType(t, f.name, result.Definition))
		}
	}
	if out, err := testenv.EMFCheck(t, args...).CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}

func isAboutTheURI(d source.Diagnostic) bool { return d.Code == "export-uri" }

func TestImplicitClassesOfUML(t *testing.T) {
	cfg := load(t, testenv.Shared(t, "corpus", "emf", "uml"))
	text := umlHeader(cfg) + "from Class create"
	result := check(text, cfg)
	checkInvariants(t, text, result)
	if n := len(result.Definition.Queries); n < 50 {
		t.Errorf("a copy of Class brings %d classes, want all that it refers to", n)
	}
	if n := len(result.Diagnostics); n > 6 {
		t.Errorf("one line gets %d diagnostics", n)
	}
}
