package ecore_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"neojoin/analysis/ecore"
	"neojoin/internal/testing/testenv"
)

func written(t testing.TB, p *ecore.Package) string {
	t.Helper()
	var b strings.Builder
	if err := ecore.Write(&b, p); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func drawn(t testing.TB, p *ecore.Package) string {
	t.Helper()
	var b strings.Builder
	if err := ecore.WriteDOT(&b, p); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

// oddNames returns a package whose names mean something in XML, URIs or DOT.
func oddNames() *ecore.Package {
	p := &ecore.Package{Name: "odd", NsURI: "urn:odd", NsPrefix: "odd"}
	for _, name := range []string{`<b>"x"</b> & \N`, "a/b#c%20:d", "x@y", "😀\tü"} {
		c := &ecore.Class{Name: name}
		c.Add(ecore.NewFeature(name, c), ecore.NewFeature(name+"2", ecore.EString))
		p.Add(c)
	}
	return p
}

func TestAnyNameSurvives(t *testing.T) {
	want := oddNames()
	got := mustLoad(t, "odd.ecore", written(t, want)).Package("urn:odd")
	for _, original := range want.Classes() {
		if c := got.Class(original.Name); c == nil || c.Feature(c.Name).Class() != c {
			t.Errorf("%q is lost", original.Name)
		}
	}
}

func TestWriteRefusesWhatItCannotSay(t *testing.T) {
	unresolved, _ := load("a.ecore", pkg("a", class("A", "", reference("r", `eType="gone.ecore#//X"`))))
	for want, p := range map[string]*ecore.Package{"X was not found": unresolved.Package("urn:a"), "U+0000": {Name: "\x00"}} {
		var b strings.Builder
		if err := ecore.Write(&b, p); err == nil || !strings.Contains(err.Error(), want) || b.Len() > 0 {
			t.Errorf("got %v after %d bytes, want %s", err, b.Len(), want)
		}
	}
}

func TestEMFWritesTheSame(t *testing.T) {
	zoo := mustLoad(t, "zoo.ecore", zooText(t)).Package("http://example.org/zoo")
	long := &ecore.Package{Name: strings.Repeat("long", 12), NsURI: "http://example.org/long", NsPrefix: "long"}
	for _, p := range []*ecore.Package{zoo, oddNames(), long} {
		t.Run(p.NsPrefix, func(t *testing.T) {
			t.Parallel()
			path, ours := filepath.Join(t.TempDir(), "p.ecore"), written(t, p)
			if err := os.WriteFile(path, []byte(ours), 0o644); err != nil {
				t.Fatal(err)
			}
			theirs, err := testenv.EMFCheck(t, "resave", path, path).CombinedOutput()
			if diff := cmp.Diff(string(theirs), ours); err != nil || diff != "" {
				t.Error(err, diff)
			}
		})
	}
}

func TestDiagram(t *testing.T) {
	dot := drawn(t, mustLoad(t, "zoo.ecore", zooText(t)).Package("http://example.org/zoo"))
	for want, count := range map[string]int{
		"arrowtail=diamond": 1, "arrowtail=empty": 4, "animals [0..*]": 1, "home [0..1]": 1,
		"«interface»": 1, "«enum»": 1, "from ecore": 2, "subgraph cluster": 1, "{id}": 1,
	} {
		if got := strings.Count(dot, want); got != count {
			t.Errorf("%q occurs %d times, want %d, in\n%s", want, got, count, dot)
		}
	}
}

func TestGraphvizShowsNamesAsText(t *testing.T) {
	cmd := exec.Command(testenv.Tool(t, "dot"), "-Tsvg")
	cmd.Stdin = strings.NewReader(drawn(t, oddNames()))
	svg, err := cmd.CombinedOutput()
	if want := `>&lt;b&gt;&quot;x&quot;&lt;/b&gt; &amp; \N</text>`; err != nil || !strings.Contains(string(svg), want) {
		t.Errorf("%v: no %s in\n%s", err, want, svg)
	}
}
