package ide_test

import (
	"slices"
	"strings"
	"sync"
	"testing"

	"neojoin/analysis"
	"neojoin/analysis/ecore"
	"neojoin/grammar"
	"neojoin/internal/source"
	"neojoin/internal/testing/ecoretest"
	"neojoin/lsp/internal/ide"
)

const (
	export = "export v to \"urn:v\"\n"
	header = export + "import \"urn:zoo\"\n"

	// In a fixture, cursor marks the offset, and «» the spans that a test expects.
	cursor = "‸"
)

var metamodels = sync.OnceValue(func() *ecore.Registry {
	registry, _ := ecoretest.Load("testdata")
	return registry
})

func analyze(text string, cfg analysis.Config) *ide.Snapshot {
	file := source.NewFile("query.nj", text)
	tree, _ := grammar.Parse(file)
	return &ide.Snapshot{
		File: file, Tree: tree, Result: analysis.Check(file, tree, cfg), Metamodels: cfg.Metamodels,
		ImportURIs: func() []string { return []string{"urn:unloaded", "urn:vet", "urn:zoo"} },
	}
}

// whole gives a fixture the usual header, unless it has an export or is meant to lack one.
func whole(fixture string) string {
	if strings.HasPrefix(unmarked(fixture), "export") || fixture == cursor {
		return fixture
	}
	return header + fixture
}

func unmarked(fixture string) string {
	return strings.NewReplacer("«", "", "»", "", cursor, "").Replace(fixture)
}

// open analyses a fixture, and returns its cursor.
func open(fixture string) (s *ide.Snapshot, offset int) {
	fixture = whole(fixture)
	before, _, _ := strings.Cut(fixture, cursor)
	return analyze(unmarked(fixture), analysis.Config{Metamodels: metamodels()}), len(unmarked(before))
}

// checkMarks compares spans with those marked in a fixture.
func checkMarks(t *testing.T, fixture string, spans []source.Span) {
	t.Helper()
	var edits []source.Edit
	for _, span := range spans {
		edits = append(edits, insert(span.Start, "«"), insert(span.End, "»"))
	}
	want := strings.ReplaceAll(whole(fixture), cursor, "")
	if got := source.Apply(unmarked(want), edits); got != want {
		t.Errorf("%s\ngot:\n%s", fixture, strings.TrimPrefix(got, header))
	}
}

func insert(offset int, text string) source.Edit {
	return source.Edit{Span: source.Span{Start: offset, End: offset}, Text: text}
}

// problems returns the errors and warnings of the parser and the checker.
func problems(s *ide.Snapshot) []source.Diagnostic {
	_, syntaxErrors := grammar.Parse(s.File)
	return slices.Concat(syntaxErrors, s.Result.Diagnostics)
}
