package xmi

import (
	"archive/zip"
	"bytes"
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/txtar"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/base/decode"
	"neojoin/internal/base/files"
	"neojoin/internal/base/xmlio"
	"neojoin/internal/source"
	"neojoin/internal/testing/ecoretest"
	"neojoin/internal/testing/testenv"
	"neojoin/runtime/model"
)

var update = flag.Bool("update", false, "rewrite what the cases in testdata/read want")

func metamodels(t testing.TB, paths ...string) *ecore.Registry {
	t.Helper()
	registry, diagnostics := ecoretest.Load(paths...)
	if source.HasErrors(diagnostics) {
		t.Fatal(diagnostics)
	}
	return registry
}

var townPath = testenv.Root("runtime", "xmi", "testdata", "town.ecore")

// inMemory is a configuration whose every file holds text.
func inMemory(registry *ecore.Registry, text string) Config {
	return Config{Metamodels: registry, ReadFile: func(string) ([]byte, error) { return []byte(text), nil }}
}

func mustRead(t testing.TB, cfg Config, paths ...string) *model.Model {
	t.Helper()
	m, diagnostics, err := Read(context.Background(), cfg, paths...)
	if m == nil || len(diagnostics) > 0 {
		t.Fatal(diagnostics, err)
	}
	return m
}

// dump lists the objects of a model with all features that are set.
func dump(m *model.Model) string {
	var out strings.Builder
	for id := range m.Objects() {
		fmt.Fprintf(&out, "#%d %s", id, m.Class(id))
		for _, f := range m.Class(id).AllFeatures() {
			if flaws := m.Flaws(f); flaws != nil && flaws(id) != nil {
				fmt.Fprintf(&out, " %s=FLAW(%s)", f.Name, flaws(id).Location())
			} else if v := m.Get(id, f); !value.Equal(v, value.Default(f)) {
				fmt.Fprintf(&out, " %s=%s", f.Name, show(m, f, v))
			}
		}
		out.WriteString("\n")
	}
	return out.String()
}

func show(m *model.Model, f *ecore.Feature, v value.Value) string {
	switch id := v.Object(); {
	case v.IsNull():
		return "null"
	case v.Kind() == value.KindList:
		var entries []string
		for entry := range v.All() {
			entries = append(entries, show(m, f, entry))
		}
		return fmt.Sprint(entries)
	case !f.IsReference():
		return fmt.Sprintf("%q", value.Literal(f.DataType(), v))
	case m.Owns(id):
		return fmt.Sprint("#", id)
	default:
		return fmt.Sprintf("(%s in %s)", m.Describe(id), filepath.ToSlash(m.File(id).Path)+m.File(id).NsURI)
	}
}

// extract makes the files of a case and town.ecore the working directory, and returns those to read.
func extract(t *testing.T, archive *txtar.Archive) []string {
	town, err := os.ReadFile(townPath)
	if err != nil {
		t.Fatal(err)
	}
	t.Chdir(t.TempDir())
	all := append(slices.Clone(archive.Files), txtar.File{Name: "town.ecore", Data: town})
	if err := txtar.Write(&txtar.Archive{Files: all}, "."); err != nil {
		t.Fatal(err)
	}
	_, paths, _ := strings.Cut(string(archive.Comment), "read: ")
	return strings.Fields(paths)
}

// configOf gives a case the metamodels in its folder meta, and what the lines of its comment ask for.
func configOf(t *testing.T, archive *txtar.Archive) Config {
	cfg := Config{Metamodels: metamodels(t, "town.ecore", "meta"), Namespaces: map[string]string{}}
	for line := range strings.Lines(string(archive.Comment)) {
		switch words := strings.Fields(line); words[0] {
		case "lenient":
			cfg.Lenient = true
		case "namespace:":
			cfg.Namespaces[words[1]] = words[2]
		case "path:":
			cfg.Resolver.Mappings = append(cfg.Resolver.Mappings, files.Mapping{Prefix: words[1], Target: words[2], From: "neojoin.toml"})
		}
	}
	return cfg
}

func eachCase(t *testing.T, test func(t *testing.T, path string, archive *txtar.Archive)) {
	testenv.EachArchive(t, filepath.Join(filepath.Dir(townPath), "read"), func(path string, archive *txtar.Archive) {
		t.Run(strings.TrimSuffix(filepath.Base(path), ".txtar"), func(t *testing.T) { test(t, path, archive) })
	})
}

// outcome lists the diagnostics and the objects that reading gives.
func outcome(t *testing.T, cfg Config, paths ...string) string {
	m, diagnostics, _ := Read(t.Context(), cfg, paths...)
	var out strings.Builder
	for _, d := range diagnostics {
		fmt.Fprintln(&out, d)
	}
	if (m == nil) != source.HasErrors(diagnostics) {
		t.Errorf("the model is %v with %v", m, diagnostics)
	} else if m != nil {
		out.WriteString(dump(m))
	}
	return out.String()
}

func TestRead(t *testing.T) {
	eachCase(t, func(t *testing.T, path string, archive *txtar.Archive) {
		paths := extract(t, archive)
		cfg := configOf(t, archive)
		checkSplitting(t, cfg, paths...)
		got := outcome(t, cfg, paths...)
		want := &archive.Files[len(archive.Files)-1].Data
		if *update {
			*want = []byte(got)
			if err := os.WriteFile(path, txtar.Format(archive), 0o644); err != nil {
				t.Fatal(err)
			}
		}
		if diff := cmp.Diff(string(*want), got); diff != "" {
			t.Errorf("(-want +got)\n%s", diff)
		}
	})
}

const greeting = `<?xml version="1.0" encoding="UTF-8"?>
<!-- Grüße -->
<t:Town xmlns:t="urn:town" name="Köln
€">
	<people passport="é"/> <people passport="ß" friends="é"/>
	<samples><text>a
b</text></samples>
</t:Town>
`

func TestEncodingsAndLineEndsMakeNoDifference(t *testing.T) {
	const want = `#0 Town name="Köln €" people=[#1 #2] samples=[#3]
#1 Person passport="é"
#2 Person passport="ß" friends=[#1]
#3 Sample text="a\nb"
`
	registry := metamodels(t, townPath)
	for _, charset := range []decode.Charset{decode.UTF8, decode.UTF16LE, decode.UTF16BE, decode.Windows1252} {
		for _, mark := range []bool{false, true} {
			for _, lineEnd := range []string{"\n", "\r\n", "\r"} {
				data, _ := decode.Encode(strings.ReplaceAll(greeting, "\n", lineEnd), decode.Encoding{Charset: charset, BOM: mark})
				m := mustRead(t, inMemory(registry, string(data)), "a.xmi")
				if got := dump(m); got != want || m.Location(2).String() != "a.xmi:5:25" {
					t.Errorf("%s, mark %t, %q: the second person is at %s in\n%s", charset, mark, lineEnd, m.Location(2), got)
				}
				if h, err := Sniff("a.xmi", strings.NewReader(string(data))); h.NsURI != "urn:town" {
					t.Errorf("%s, mark %t, %q: Sniff gives %v, %v", charset, mark, lineEnd, h, err)
				}
			}
		}
	}
}

func TestSniff(t *testing.T) {
	long := "<!--" + strings.Repeat("é>", 20_000) + "-->"
	for text, want := range map[string]Header{
		long + `<t:Town xmlns:t="urn:town">` + long + "<<":                             {NsURI: "urn:town", Class: "Town", Namespaces: []string{"urn:town"}},
		`<xmi:XMI><xmi:Documentation><a/></xmi:Documentation><A xmlns="u"/></xmi:XMI>`: {NsURI: "u", Class: "A", Namespaces: []string{"u"}, ManyRoots: true},
		`<xmi:XMI/>`: {ManyRoots: true},
		`<A xmlns="u" xsi:schemaLocation="u ../m%201.ecore#//sub v http://example.invalid/v"/>`: {
			"u", "A", []Schema{{"u", "m 1.ecore", "../m%201.ecore", "//sub"}, {"v", "", "http://example.invalid/v", ""}}, []string{"u"}, false,
		},
	} {
		got, err := Sniff(filepath.Join("dir", "a.xmi"), strings.NewReader(text))
		if diff := cmp.Diff(want, got, cmp.AllowUnexported(Schema{})); diff != "" || err != nil {
			t.Errorf("%.60s: %v\n%s", text, err, diff)
		}
	}
	text := strings.NewReader(strings.Repeat("not XML\n", 100_000))
	if _, err := Sniff("a.txt", text); err == nil || text.Size()-int64(text.Len()) > 4<<10 {
		t.Errorf("got %v with %d bytes left", err, text.Len())
	}
}

func TestExtraFilesGiveNoInstances(t *testing.T) {
	cfg := inMemory(metamodels(t, townPath), greeting)
	cfg.Extra = []string{"parameter.xmi", "a.xmi"}
	m := mustRead(t, cfg, "a.xmi")
	towns, extra := m.Instances(m.Class(0), false), Roots(m, "./parameter.xmi")
	if !slices.Equal(towns, Roots(m, "a.xmi")) || len(extra) != 1 || m.Owns(extra[0]) || m.Name(extra[0]) != "Köln €" {
		t.Errorf("the towns are %v, and the extra roots %v", towns, extra)
	}
}

func TestHooks(t *testing.T) {
	cfg := inMemory(ecore.NewRegistry(), greeting)
	cfg.FindMetamodel = metamodels(t, townPath).Package
	var done, total int
	cfg.Progress = func(d, t int) { done, total = d, t }
	if m := mustRead(t, cfg, "a.xmi", "b.xmi"); m.Size() != 8 || done != 2*len(greeting) || total != done {
		t.Errorf("read %d objects, and %d of %d bytes", m.Size(), done, total)
	}
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if m, _, err := Read(ctx, cfg, "a.xmi"); m != nil || !errors.Is(err, context.Canceled) {
		t.Errorf("after cancelling, got %v, %v", m, err)
	}
}

func TestUnknownTypeSpoilsOnlyItsFeature(t *testing.T) {
	box := &ecore.Class{Name: "Box"}
	box.Add(ecore.NewFeature("name", ecore.EString),
		&ecore.Feature{Name: "lid", Type: ecore.EObject, Upper: 1, Containment: true, Unresolved: "lids.ecore is missing"})
	pkg := &ecore.Package{NsURI: "urn:box"}
	pkg.Add(box)
	m, diagnostics, _ := Read(t.Context(), inMemory(ecore.NewRegistry(pkg), `<Box xmlns="urn:box" name="b"><lid size="1"/></Box>`), "a.xmi")
	if m == nil || m.Name(0) != "b" || len(diagnostics) != 1 || !strings.Contains(diagnostics[0].Message, "lids.ecore is missing") {
		t.Errorf("got %v", diagnostics)
	}
}

func TestLimits(t *testing.T) {
	registry := metamodels(t, townPath)
	town := func(content string) string { return `<t:Town xmlns:t="urn:town">` + content + "</t:Town>" }
	var chain strings.Builder
	for i := range maxIndirection + 1 {
		fmt.Fprintf(&chain, `<districts twin="//@districts.%d/@twin"/>`, i+1)
	}
	for want, text := range map[string]string{
		"limit of 10000 levels":          town(strings.Repeat("<districts>", 50_000)),
		"limit of 1000 other references": town(chain.String() + `<districts twin="/"/>`),
		"the 100th error in this file":   town(strings.Repeat("<x/>", 50_000)),
	} {
		m, diagnostics, _ := Read(t.Context(), inMemory(registry, text), "a.xmi")
		if m != nil || len(diagnostics) > maxReports || !strings.Contains(fmt.Sprint(diagnostics), want) {
			t.Errorf("got %.300v, want %q", fmt.Sprint(diagnostics), want)
		}
	}
}

func TestCountLimits(t *testing.T) {
	l := &loader{Config: Config{Metamodels: metamodels(t, townPath)}}
	for want, almostFill := range map[string]func(*parser){
		"limit of 20000000 objects":      func(p *parser) { p.size = MaxObjects - 2 },
		"limit of 20000000 list entries": func(p *parser) { p.entries = MaxListEntries - 2 },
	} {
		text := []byte(`<t:Sample xmlns:t="urn:town" numbers="1 2"><parts/><parts like="/"/></t:Sample>`)
		d := &document{File: &model.File{Locate: locate(xmlio.NewLocator("a.xmi", text))}}
		p := l.newParser(t.Context(), d, xmlio.NewReader("a.xmi", text))
		almostFill(p)
		if p.file(); len(d.diagnostics) != 1 || !strings.Contains(d.diagnostics[0].Message, want) || d.diagnostics[0].Location.String() != "a.xmi:1:52" {
			t.Errorf("got %v, want %q at the second part", d.diagnostics, want)
		}
	}
}

func TestFileSizeLimit(t *testing.T) {
	path := filepath.Join(t.TempDir(), "big.xmi")
	if err := errors.Join(os.WriteFile(path, nil, 0o644), os.Truncate(path, MaxFileSize+1)); err != nil {
		t.Fatal(err)
	}
	_, diagnostics, _ := Read(t.Context(), Config{Metamodels: ecore.NewRegistry()}, path)
	if len(diagnostics) != 1 || diagnostics[0].Code != codeLimit || !strings.Contains(diagnostics[0].Message, "limit of 1024 MiB") {
		t.Errorf("got %v", diagnostics)
	}
}

func TestPathsCountElementsThatAreNotRead(t *testing.T) {
	cfg := inMemory(metamodels(t, townPath), `<xmi:XMI xmlns:t="urn:town"><t:Moon/>
		<t:Town><buildings xsi:type="t:Tent"/><buildings xsi:type="t:Shop"/></t:Town></xmi:XMI>`)
	cfg.Lenient = true
	m, _, _ := Read(t.Context(), cfg, "a.xmi")
	if got := string(m.AppendPath(nil, 1)); got != "/1/@buildings.1" {
		t.Errorf("the shop is at %s", got)
	}
}

func TestZippedModel(t *testing.T) {
	var zipped bytes.Buffer
	w := zip.NewWriter(&zipped)
	entry, _ := w.Create("ResourceContents")
	_, _ = entry.Write([]byte(greeting))
	_ = w.Close()
	registry := metamodels(t, townPath)
	if m := mustRead(t, inMemory(registry, zipped.String()), "a.xmi"); m.Size() != 4 {
		t.Errorf("read %d objects", m.Size())
	}
	if h, err := Sniff("a.xmi", bytes.NewReader(zipped.Bytes())); h.NsURI != "urn:town" {
		t.Errorf("Sniff gives %v, %v", h, err)
	}
	_, diagnostics, _ := Read(t.Context(), inMemory(registry, zipped.String()[:60]), "a.xmi")
	if len(diagnostics) != 1 || !strings.Contains(diagnostics[0].Message, "starts like a zip archive, but is damaged") {
		t.Errorf("got %v", diagnostics)
	}
}

func TestOtherVersions(t *testing.T) {
	for _, c := range []struct {
		written, known string
		want           bool
	}{
		{"http://a.org/uml2/4.0.0/UML", "http://a.org/uml2/5.0.0/UML", true},
		{"http://a.org/m/5.1", "http://a.org/m/5.2.1", true},
		{"urn:m:v1", "urn:m:v2", true},
		{"http://a.org/spec/20100501/MODEL", "http://a.org/spec/20100524/MODEL-XMI", true},
		{"http://a.org/uml2/UML", "http://a.org/uml3/UML", false},
		{"http://a.org/1/m/1", "http://a.org/2/m/2", false},
		{"http://a.org/m/1", "http://a.org/n/2", false},
		{"http://a.org/m/1", "http://a.org/m/1", false},
		{"http://10.0.0.1/m", "http://10.0.0.2/m", false},
	} {
		if got := otherVersions(c.written, []string{c.known}); len(got) == 1 != c.want {
			t.Errorf("%s and %s: got %q", c.written, c.known, got)
		}
	}
}
