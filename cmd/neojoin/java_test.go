package main

import (
	"path/filepath"
	"strings"
	"testing"

	"neojoin/internal/testing/testenv"
)

// runAsJava runs a case of the corpus with the Java implementation's options, and returns the folder of its results.
func runAsJava(t *testing.T, query string, flags ...string) (r result, out string) {
	models := testenv.Shared(t, "corpus", "java", "models")
	if strings.Contains(readFile(t, query), "// models: paper") {
		models = testenv.Shared(t, "corpus", "paper", "models")
	}
	out = t.TempDir()
	return runProgram(t, append(flags, "-m", models, "-i", models, "-g", out, "-t", out, query)...), out
}

// TestSameAsJava holds portable queries to the verdicts, view types and views that the Java implementation gave.
func TestSameAsJava(t *testing.T) {
	for _, query := range glob(t, filepath.Join(testenv.Shared(t, "corpus", "java", "same"), "*.nj")) {
		t.Run(stem(query), func(t *testing.T) {
			t.Parallel()
			r, out := runAsJava(t, query, "--portable")
			if refused := strings.Contains(readFile(t, query), "// expect: refused"); refused != (r.ExitCode() == 1) {
				t.Fatalf("Java refuses it: %t, but here %s\n%s", refused, r.ProcessState, r.stderr)
			}
			for _, extension := range []string{".ecore", ".xmi"} {
				if want := strings.TrimSuffix(query, ".nj") + extension; exists(want) {
					testenv.SameView(t, want, filepath.Join(out, filepath.Base(want)))
				}
			}
		})
	}
}

// TestOtherThanJava wants a word about each query on which Java has another outcome.
func TestOtherThanJava(t *testing.T) {
	for _, query := range glob(t, filepath.Join(testenv.Shared(t, "corpus", "java", "other"), "*.nj")) {
		t.Run(stem(query), func(t *testing.T) {
			t.Parallel()
			if r, _ := runAsJava(t, query); strings.Contains(r.stderr, "portable]") {
				t.Errorf("without --portable: %s\n%s", r.ProcessState, r.stderr)
			}
			if r, _ := runAsJava(t, query, "--portable"); !strings.Contains(r.stderr, "portable]") {
				t.Errorf("--portable says only:\n%s", r.stderr)
			}
		})
	}
}
