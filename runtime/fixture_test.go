package runtime_test

import (
	"slices"
	"strings"
	"testing"

	"neojoin/analysis"
	"neojoin/analysis/ecore"
	"neojoin/analysis/operator"
	"neojoin/compiler"
	"neojoin/grammar"
	"neojoin/internal/source"
	"neojoin/internal/testing/ecoretest"
	"neojoin/runtime"
	"neojoin/runtime/model"
	"neojoin/runtime/render"
	"neojoin/runtime/xmi"
)

type shop struct {
	testing.TB
	metamodels *ecore.Registry
	model      *model.Model
}

func openShop(t testing.TB) shop { return openModel(t, "testdata/shop.xmi") }

// openBoxes reads a model with derived features and a flaw.
func openBoxes(t testing.TB) shop {
	metamodels, _ := ecoretest.Load("testdata/derived.ecore")
	m, diagnostics, err := xmi.Read(t.Context(), xmi.Config{Metamodels: metamodels, Lenient: true}, "testdata/derived.xmi")
	if m == nil {
		t.Fatal(diagnostics, err)
	}
	return shop{t, metamodels, m}
}

func openModel(t testing.TB, path string) shop {
	t.Helper()
	metamodels, _ := ecoretest.Load("testdata/shop.ecore")
	m, diagnostics, err := xmi.Read(t.Context(), xmi.Config{Metamodels: metamodels}, path)
	if err != nil || len(diagnostics) > 0 {
		t.Fatal(diagnostics, err)
	}
	return shop{t, metamodels, m}
}

// tryCompile puts the header on a line of its own, so queries start on line 2.
func (s shop) tryCompile(queries string) (*compiler.Grammar, []source.Diagnostic) {
	file := source.NewFile("test.nj", `export v to "v" import "shop"`+"\n"+queries)
	tree, diagnostics := grammar.Parse(file)
	result := analysis.Check(file, tree, analysis.Config{Metamodels: s.metamodels})
	return compiler.Compile(operator.Derive(result.Definition, s.metamodels)), append(diagnostics, result.Diagnostics...)
}

func (s shop) compile(queries string) *compiler.Grammar {
	s.Helper()
	g, diagnostics := s.tryCompile(queries)
	if source.HasErrors(diagnostics) {
		s.Fatal(diagnostics)
	}
	return g
}

// run returns the view, and the errors and warnings of the run and its joins.
func (s shop) run(queries string, options runtime.Options) (*runtime.View, []source.Diagnostic) {
	s.Helper()
	g := s.compile(queries)
	result, err := runtime.Run(s.Context(), g, s.model, options)
	if err != nil {
		s.Fatal(err)
	}
	diagnostics := slices.DeleteFunc(append(result.Diagnostics, g.Plan.Diagnostics(result.Observed)...),
		func(d source.Diagnostic) bool { return d.Severity > source.Warning })
	if (result.View == nil) != source.HasErrors(diagnostics) {
		s.Errorf("the view is %v, given %v", result.View, diagnostics)
	}
	return result.View, diagnostics
}

func (s shop) tree(view *runtime.View) string {
	s.Helper()
	var text strings.Builder
	if view == nil {
		s.Fatal("there is no view")
	} else if err := render.WriteTree(&text, view); err != nil {
		s.Fatal(err)
	}
	return text.String()
}
