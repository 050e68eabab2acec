package workspace

import (
	"archive/zip"
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"

	"neojoin/analysis/ecore"
	"neojoin/internal/base/files"
	"neojoin/internal/pipeline/config"
	"neojoin/internal/source"
	"neojoin/internal/testing/testenv"
)

func TestNearestMetamodelWins(t *testing.T) {
	nearestFirst := []string{"queries/a.ecore", "queries/x/b.ECORE", "queries/x/y/z/c.ecore", "d.ecore", "models/e.ecore", "models/old/f.ecore"}
	for i, want := range nearestFirst {
		p := newProject(t, "queries/.cache/h.ecore", shopMetamodel, "queries/target/t.ecore", shopMetamodel, "queries/q.view.ecore", shopMetamodel)
		for _, name := range nearestFirst[i:] {
			p.write(name, shopMetamodel)
		}
		a := p.analyze(selectItems)
		p.wantDiagnostics(a.Diagnostics)
		p.wantPaths([]string{a.Metamodels.Package("urn:shop").Location.Path}, want)
	}
}

func TestDiscoveryStopsAtTheRoot(t *testing.T) {
	p := newProject(t, "shop.ecore", shopMetamodel)
	for _, root := range []string{p.path("queries"), p.path("elsewhere"), p.path("quer"), ""} {
		p.settings.Root = root
		if a := p.analyze(selectItems); a.Metamodels.Package("urn:shop") != nil || !source.HasErrors(a.Diagnostics) {
			t.Errorf("with the root %q, discovery went too far", root)
		}
	}
}

func TestCompetingMetamodels(t *testing.T) {
	p := newProject(t, "a/shop.ecore", shopMetamodel, "b/shop.ecore", shopMetamodel)
	p.wantDiagnostics(p.analyze(selectItems).Diagnostics, `queries/q.nj:2:8: error: "../a/shop.ecore" and "../b/shop.ecore" `+
		`declare "urn:shop" and are equally near; choose one with metamodels = ["../a/shop.ecore"] in neojoin.toml`)

	p.settings.Metamodels = []string{"b;a"}
	a := p.analyze(selectItems)
	p.wantDiagnostics(a.Diagnostics)
	p.wantPaths(a.Inputs(), "b/shop.ecore", "queries/q.nj")

	p.write("a/shop.ecore", metamodel("shop", ""))
	p.Invalidate(p.path("a/shop.ecore"))
	p.wantDiagnostics(p.analyze(selectItems).Diagnostics, "warning: \"../b/shop.ecore\" and \"../a/shop.ecore\" all declare")
}

func TestLinksAreFollowedOnce(t *testing.T) {
	p := newProject(t, "../outside/shop.ecore", shopMetamodel)
	p.symlink("../outside", "a")
	p.symlink("../outside", "b")
	p.symlink(".", "queries/loop")
	p.symlink("../outside/shop.ecore", "../outside/alias.ecore")
	p.wantDiagnostics(p.analyze(selectItems).Diagnostics)
}

func TestUnusableMetamodels(t *testing.T) {
	p := newProject(t, "shop.ecore", shopMetamodel, "queries/other.ecore", metamodel("other", "<oops"), "queries/lib.jar", "text")
	p.wantDiagnostics(p.analyze(selectItems).Diagnostics)

	p.settings.Metamodels = []string{"shop.ecore; queries", "gone"}
	p.wantDiagnostics(p.analyze(selectItems).Diagnostics,
		"queries/lib.jar: warning: this metamodel is skipped: it is not a zip archive",
		"queries/other.ecore:2:6: warning: this metamodel is skipped",
		`queries/q.nj: warning: cannot use "../gone" of the model path: it does not exist`)

	p = newProject(t, "shop.ecore", shopMetamodel, "queries/shop.ecore", metamodel("shop", "<oops"))
	p.wantDiagnostics(p.analyze(selectItems).Diagnostics, "queries/shop.ecore:2:6: warning")
}

func TestReferencedMetamodelsArePulledIn(t *testing.T) {
	const query = "export v to \"urn:v\" import \"urn:books\" from Book b create { b.name }"
	for _, uri := range []string{"urn:shop", "../base/model/shop.ecore", "platform:/resource/base/model/shop.ecore", "platform:/plugin/org.x/shop.ecore"} {
		p := newProject(t, "queries/books.ecore", booksMetamodel(uri), "base/model/shop.ecore", shopMetamodel)
		a := p.analyze(query)
		p.wantDiagnostics(a.Diagnostics)
		p.wantPaths(a.Inputs(), "base/model/shop.ecore", "queries/books.ecore", "queries/q.nj")
	}
}

func TestArchives(t *testing.T) {
	p := newProject(t, "lib/all.jar", jar(t, "A.class", "x", "model/shop.ecore", shopMetamodel,
		"model/ext/books.ecore", booksMetamodel("../shop.ecore"), "data/shop.xmi", shopWith(`<items href="book.xmi#/"/>`),
		"data/book.xmi", `<books:Book xmlns:books="urn:books" name="Emma"/>`))
	p.wantPaths([]string{p.analyze(selectItems).Metamodels.Package("urn:shop").Location.Path}, "lib/all.jar!/model/shop.ecore")

	p.settings.Metamodels, p.settings.Instances = []string{"lib"}, []string{"lib/all.jar"}
	e := p.evaluate(selectItems)
	p.wantNames(e, "Emma")
	p.wantPaths(e.Inputs(), "lib/all.jar", "queries/q.nj")
}

func TestArchiveSizeLimit(t *testing.T) {
	for size, want := range map[uint64]string{files.MaxUnpackedSize + 1: "unpack to more than the limit of 256 MiB", 2: `its entry "a.ecore" is damaged`} {
		var b bytes.Buffer
		w := zip.NewWriter(&b)
		p := newProject(t, "shop.ecore", shopMetamodel)
		entry, err := w.CreateRaw(&zip.FileHeader{Name: "a.ecore", UncompressedSize64: size, CompressedSize64: 4})
		p.must(err)
		_, err = entry.Write([]byte("more"))
		p.must(err)
		p.must(w.Close())
		p.write("big.jar", b.String())
		p.settings.Metamodels = []string{"."}
		p.wantDiagnostics(p.analyze(selectItems).Diagnostics, want)
	}
}

func TestImportURIs(t *testing.T) {
	p := newProject(t, "queries/shop.ecore", shopMetamodel, "far/away/books.ecore", booksMetamodel("urn:shop"))
	a := p.analyze(selectItems)
	if got := a.ImportURIs(); !slices.Equal(got, []string{ecore.EcoreURI, ecore.XMLTypeURI, "urn:books", "urn:shop"}) {
		t.Errorf("got %q", got)
	}
	if got := a.declaring("Book"); !slices.Equal(got, []string{"urn:books"}) {
		t.Errorf("Book is declared in %q", got)
	}
}

func TestEditsReuseTheScope(t *testing.T) {
	p := newProject(t, "shop.ecore", shopMetamodel)
	first := p.analyze(selectItems)
	if p.analyze(selectItems+"from").scope != first.scope {
		t.Error("an edit searched again")
	}
	p.write("shop.ecore", metamodel("shop", ""))
	if p.analyze(selectItems).Metamodels.Package("urn:shop").Class("Item") != nil {
		t.Error("a changed metamodel went unnoticed")
	}
}

func TestUntitledBuffers(t *testing.T) {
	p := newProject(t, "models/shop.ecore", shopMetamodel, "models/shop.xmi", shop("tea"))
	file := source.NewFile("untitled:Untitled-1", selectItems)
	e, err := p.Evaluate(t.Context(), p.Analyze(file, p.settings), nil)
	p.must(err)
	p.wantNames(e, "tea")
	p.wantPaths(e.Inputs(), "models/shop.ecore", "models/shop.xmi")

	if a := p.Analyze(file, config.Settings{}); a.Metamodels.Package("urn:shop") != nil {
		t.Error("a buffer without a root found a metamodel")
	}
	e, err = p.Evaluate(t.Context(), p.Analyze(file, config.Settings{Metamodels: []string{p.path("models")}}), nil)
	p.must(err)
	p.wantDiagnostics(e.Diagnostics, "since this text has no folder to search")
}

func BenchmarkKeystroke(b *testing.B) {
	dir := testenv.Shared(b, "corpus", "emf", "uml")
	var text strings.Builder
	text.WriteString("export v to \"urn:v\"\nimport \"http://www.eclipse.org/uml2/4.0.0/UML\"\n")
	for i := range 100 {
		fmt.Fprintf(&text, "from Class c\nwhere c.ownedAttribute.size == %d\ncreate C%[1]d {\n  n := c.ownedOperation.size\n}\n", i)
	}
	w, file := New(), source.NewFile("untitled", text.String())
	for b.Loop() {
		if a := w.Analyze(file, config.Settings{Root: dir}); source.HasErrors(a.Diagnostics) {
			b.Fatal(a.Diagnostics[0])
		}
	}
}
