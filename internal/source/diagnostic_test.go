package source

import (
	"slices"
	"testing"
)

func TestSortKeepsTheOrderAtOnePlace(t *testing.T) {
	at := func(path string, line, column int) Location {
		return Location{Path: path, Start: Position{line, column}}
	}
	diagnostics := []Diagnostic{
		at("b", 1, 1).Diagnosticf(Hint, "e", "other file"),
		at("a", 10, 1).Diagnosticf(Information, "d", "line %d", 10),
		at("a", 2, 7).Diagnosticf(Warning, "b", "first"),
		at("a", 2, 7).Diagnosticf(Error, "c", "second"),
		at("a", 2, 3).Diagnosticf(Error, "a", "left"),
	}
	Sort(diagnostics)
	var got []string
	for _, d := range diagnostics {
		got = append(got, d.String())
	}
	want := []string{
		"a:2:3: error: left [a]",
		"a:2:7: warning: first [b]",
		"a:2:7: error: second [c]",
		"a:10:1: information: line 10 [d]",
		"b:1:1: hint: other file [e]",
	}
	if !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestHasErrors(t *testing.T) {
	mild := []Diagnostic{{Severity: Warning}, {Severity: Information}, {Severity: Hint}}
	if HasErrors(nil) || HasErrors(mild) {
		t.Error("found an error where there is none")
	}
	if !HasErrors(append(mild, Diagnostic{Severity: Error})) {
		t.Error("missed the error")
	}
}

func TestApply(t *testing.T) {
	edits := []Edit{{Span{7, 11}, "Block"}, {Span{0, 0}, "a"}, {Span{0, 0}, "b"}, {Span{0, 2}, " "}, {Span{13, 13}, "!"}}
	before := slices.Clone(edits)
	if got, want := Apply("xxfrom Blok b", edits), "ab from Block b!"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if !slices.Equal(edits, before) {
		t.Error("Apply reordered the caller's edits")
	}
}
