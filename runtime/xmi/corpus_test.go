package xmi

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"neojoin/internal/base/decode"
	"neojoin/internal/base/xmlio"
	"neojoin/internal/testing/testenv"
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

// content lists the elements of a document, whatever its encoding, prefixes and line breaks.
func content(t *testing.T, data []byte) []string {
	text, err := decode.XML(data)
	if err != nil {
		t.Fatal(err)
	}
	var parts []string
	r := xmlio.NewReader("", text)
	for kind := r.Next(); kind != xmlio.Done; kind = r.Next() {
		switch kind {
		case xmlio.Start:
			parts = append(parts, fmt.Sprint(r.Depth(), r.Name))
			for _, a := range r.Attrs {
				if a.Local != "schemaLocation" {
					parts = append(parts, fmt.Sprint(a.Name, a.Value))
				}
			}
		case xmlio.Text:
			parts = append(parts, r.Text)
		}
	}
	if r.Err() != nil {
		t.Fatal(r.Err())
	}
	return parts
}

// TestCorpusIsRewrittenAsByEMF compares every value and reference, which the census only counts.
func TestCorpusIsRewrittenAsByEMF(t *testing.T) {
	for set, file := range map[string]string{
		"cookbook":       "models/cookbook1.model",
		"social-network": "models/1/initial.xmi",
		"travel-agency":  "travelAgencyEnterpriseArchitecture.xmi",
	} {
		t.Run(set, func(t *testing.T) {
			t.Parallel()
			dir := testenv.Shared(t, "corpus", "emf", set)
			path := filepath.Join(dir, file)
			ours := written(t, mustRead(t, Config{Metamodels: metamodels(t, dir)}, path), path)
			if diff := cmp.Diff(content(t, resave(t, dir, path)), content(t, []byte(ours))); diff != "" {
				t.Errorf("(-EMF +ours)\n%s", diff)
			}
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
