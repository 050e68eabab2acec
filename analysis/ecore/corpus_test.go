package ecore_test

import (
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"neojoin/analysis/ecore"
	"neojoin/internal/testing/ecoretest"
	"neojoin/internal/testing/testenv"
)

func TestPublicMetamodels(t *testing.T) {
	corpus := testenv.Shared(t, "corpus", "emf")
	sets, err := os.ReadDir(corpus)
	if err != nil {
		t.Fatal(err)
	}
	for _, set := range sets {
		if !set.IsDir() {
			continue
		}
		t.Run(set.Name(), func(t *testing.T) {
			r, diagnostics := ecoretest.Load(filepath.Join(corpus, set.Name()))
			if set.Name() == "uml" {
				wantDiagnostics(t, diagnostics, `Types.ecore" was not found`)
				if n := len(r.Packages()[2].Classes()); n != 242 {
					t.Errorf("got %d classes", n)
				}
				return
			}
			wantDiagnostics(t, diagnostics)
			roundTrip(t, r)
		})
	}
}

func roundTrip(t *testing.T, r *ecore.Registry) {
	t.Helper()
	var files []string
	for _, p := range r.Packages() {
		if p.Parent == nil && !p.IsBuiltin() {
			files = append(files, p.Name+".ecore", written(t, p))
		}
	}
	if len(files) == 0 {
		t.Fatal("no packages")
	}
	for _, p := range mustLoad(t, files...).Packages() {
		if diff := cmp.Diff(written(t, r.Package(p.NsURI)), written(t, p)); diff != "" {
			t.Error(diff)
		}
	}
}

func TestWritesPublishedViewTypesExactly(t *testing.T) {
	dir := testenv.Shared(t, "corpus", "reference", "results")
	for _, name := range []string{"actor-rating", "books-on-tape", "customer-borrowings", "movies"} {
		want, err := os.ReadFile(filepath.Join(dir, name+".ecore"))
		if err != nil {
			t.Fatal(err)
		}
		if diff := cmp.Diff(string(want), written(t, mustLoad(t, "a.ecore", string(want)).Packages()[2])); diff != "" {
			t.Error(diff)
		}
	}
}

func BenchmarkUML(b *testing.B) {
	path := testenv.Shared(b, "corpus", "emf", "uml", "UML.ecore")
	for b.Loop() {
		ecoretest.Load(path)
	}
}

// FuzzRead checks that whatever is read keeps the promises on which the other packages rely.
func FuzzRead(f *testing.F) {
	f.Add(zooText(f))
	f.Add(pkg("a", class("A", `eSuperTypes="#//B" xmi:id="x"`, `<eTypeParameters name="T"><eBounds eClassifier="x"/></eTypeParameters>`,
		reference("r", `eOpposite="#//@eClassifiers.0/r"`, `<eGenericType eTypeParameter="#//A/T"/>`)),
		class("B", "", `<eGenericSuperTypes eClassifier="#/0/A"><eTypeArguments><eUpperBound eClassifier="#//B"/></eTypeArguments></eGenericSuperTypes>`),
		`<eSubpackages href="#/"/>`))
	f.Fuzz(func(t *testing.T, text string) {
		r, _ := load("a.ecore", text)
		for _, p := range r.Packages()[2:] {
			for _, c := range p.Classes() {
				checkClass(t, c)
			}
			var b strings.Builder
			if ecore.Write(&b, p) == nil {
				if _, err := ecore.Parse("b.ecore", []byte(b.String())); err != nil {
					t.Fatal(err)
				}
			}
			if err := ecore.WriteDOT(io.Discard, p); err != nil {
				t.Fatal(err)
			}
		}
	})
}

func checkClass(t *testing.T, c *ecore.Class) {
	for _, super := range c.Supers {
		if !c.FitsAll() && super.IsSubclassOf(c) {
			t.Fatalf("%s is its own supertype", c)
		}
	}
	for _, f := range c.AllFeatures() {
		if c.TypeOf(f) == nil || f.Opposite != nil && (f.Opposite.Opposite != f || !f.IsReference()) {
			t.Fatalf("%s is broken: %+v", f, f)
		}
	}
}
