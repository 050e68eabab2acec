package xmi

import (
	"encoding/json"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"neojoin/internal/testenv"
	"neojoin/runtime/model"
)

// census counts the objects of each class and the values of each feature.
func census(m *model.Model) map[string]int {
	counts := map[string]int{}
	for id := range m.Objects() {
		class := m.Class(id)
		counts[class.Name]++
		for _, f := range class.AllFeatures() {
			switch v, key := m.Get(id, f), class.Name+"."+f.Name; {
			case f.Derived || f.Volatile || v.IsNull():
			case !f.Many():
				counts[key]++
			case v.Len() > 0:
				counts[key] += v.Len()
			}
		}
	}
	return counts
}

func fileText(t *testing.T, elem ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(elem...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

// TestCorpus reads public models, and compares them with what EMF counts in them.
func TestCorpus(t *testing.T) {
	lists, _ := filepath.Glob(filepath.Join(testenv.Shared(t, "corpus", "emf"), "*", "instances.txt"))
	if len(lists) == 0 {
		t.Fatal("no sets")
	}
	for _, list := range lists {
		dir := filepath.Dir(list)
		t.Run(filepath.Base(dir), func(t *testing.T) {
			t.Parallel()
			var paths []string
			for _, name := range strings.Fields(fileText(t, list)) {
				paths = append(paths, filepath.Join(dir, name))
			}
			cfg := Config{Metamodels: metamodels(t, dir)}
			m := mustRead(t, cfg, paths...)
			var want map[string]int
			if err := json.Unmarshal([]byte(fileText(t, dir, "census.json")), &want); err != nil {
				t.Fatal(err)
			}
			if diff := cmp.Diff(want, census(m)); diff != "" {
				t.Errorf("(-EMF +ours)\n%s", diff)
			}
			checkSplitting(t, cfg, paths...)
			checkRoundTrip(t, cfg, mustRead(t, cfg, paths[0]))
		})
	}
}

func TestBigMetamodelAsModel(t *testing.T) {
	path := testenv.Shared(t, "corpus", "emf", "uml", "UML.ecore")
	m, diagnostics, _ := Read(t.Context(), Config{Metamodels: metamodels(t)}, path)
	if m == nil {
		t.Fatal(diagnostics)
	}
	if got, want := census(m)["EClass"], strings.Count(fileText(t, path), `<eClassifiers xsi:type="ecore:EClass"`); got != want {
		t.Errorf("got %d classes, want %d", got, want)
	}
	for _, d := range diagnostics {
		if !strings.Contains(d.Message, "Types.ecore") {
			t.Error(d)
		}
	}
}
