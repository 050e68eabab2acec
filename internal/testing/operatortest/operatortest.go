// Package operatortest takes queries over a small railway metamodel as far as their operators, for tests.
package operatortest

import (
	"flag"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/txtar"

	"neojoin/analysis"
	"neojoin/analysis/ecore"
	"neojoin/analysis/operator"
	"neojoin/compiler"
	"neojoin/grammar"
	"neojoin/internal/source"
	"neojoin/internal/testing/ecoretest"
	"neojoin/internal/testing/testenv"
	"neojoin/runtime"
	"neojoin/runtime/xmi"
)

// Header starts a file whose queries read the railway.
const Header = `export test to "urn:test" import "urn:rail"` + "\n"

const testdata = "internal/testing/operatortest/testdata"

// Rail returns the railway's metamodel.
var Rail = sync.OnceValue(func() *ecore.Registry {
	registry, _ := ecoretest.Load(testenv.Root(testdata))
	return registry
})

// Check returns the operators of a whole file, and its errors.
func Check(text string, metamodels *ecore.Registry) (*operator.Plan, []source.Diagnostic) {
	file := source.NewFile("query.nj", text)
	tree, diagnostics := grammar.Parse(file)
	result := analysis.Check(file, tree, analysis.Config{Metamodels: metamodels})
	var errors []source.Diagnostic
	for _, d := range append(diagnostics, result.Diagnostics...) {
		if d.Severity == source.Error {
			errors = append(errors, d)
		}
	}
	return operator.Derive(result.Definition, metamodels), errors
}

// Plan returns the operators of queries on the railway, which must have no errors.
func Plan(t testing.TB, queries string) *operator.Plan {
	t.Helper()
	return valid(t, Header+queries, Rail())
}

// PlanOfFile is Plan for a file whose metamodels are in or below its folder.
func PlanOfFile(t testing.TB, path string) *operator.Plan {
	t.Helper()
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	metamodels, _ := ecoretest.Load(filepath.Dir(path))
	return valid(t, string(text), metamodels)
}

func valid(t testing.TB, text string, metamodels *ecore.Registry) *operator.Plan {
	t.Helper()
	plan, errors := Check(text, metamodels)
	if len(errors) > 0 {
		t.Fatalf("%v in:\n%s", errors, text)
	}
	return plan
}

// Observe runs a plan on a small network: three stations, of which two are in zone 1, and three lines, of which two are.
func Observe(t testing.TB, plan *operator.Plan) *operator.Observed {
	t.Helper()
	network, diagnostics, err := xmi.Read(t.Context(), xmi.Config{Metamodels: Rail()}, testenv.Root(testdata, "rail.xmi"))
	if err != nil || len(diagnostics) > 0 {
		t.Fatal(err, diagnostics)
	}
	result, err := runtime.Run(t.Context(), compiler.Compile(plan), network, runtime.Options{})
	if err != nil || len(result.Diagnostics) > 0 {
		t.Fatal(err, result)
	}
	return result.Observed
}

var update = flag.Bool("update", false, "rewrite the expectations in testdata")

// Fixtures returns the queries of the archives in testdata: their files named *.nj.
func Fixtures(t testing.TB) []string {
	t.Helper()
	var queries []string
	testenv.EachArchive(t, "testdata", func(_ string, archive *txtar.Archive) {
		for _, file := range archive.Files {
			if strings.HasSuffix(file.Name, ".nj") {
				queries = append(queries, string(file.Data))
			}
		}
	})
	return queries
}

// Golden compares each other file of those archives with what show makes of
// its name and the query before it. With -update it rewrites them.
func Golden(t *testing.T, show func(t *testing.T, plan *operator.Plan, name string) string) {
	testenv.EachArchive(t, "testdata", func(path string, archive *txtar.Archive) {
		var query txtar.File
		for i, file := range archive.Files {
			if strings.HasSuffix(file.Name, ".nj") {
				query = file
				continue
			}
			t.Run(filepath.Base(path)+"/"+query.Name+"/"+file.Name, func(t *testing.T) {
				got := show(t, Plan(t, string(query.Data)), file.Name)
				if diff := cmp.Diff(string(file.Data), got); diff != "" && !*update {
					t.Errorf("(-want +got):\n%s", diff)
				}
				archive.Files[i].Data = []byte(got)
			})
		}
		if *update {
			if err := os.WriteFile(path, txtar.Format(archive), 0o644); err != nil {
				t.Fatal(err)
			}
		}
	})
}
