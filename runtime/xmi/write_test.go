package xmi

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rogpeppe/go-internal/txtar"
	"pgregory.net/rapid"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/base/xmlio"
	"neojoin/internal/testing/testenv"
	"neojoin/runtime/model"
)

type failer interface {
	Helper()
	Fatal(...any)
}

func written(t failer, m *model.Model, path string) string {
	t.Helper()
	var out strings.Builder
	if err := Write(&out, m, path); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// checkRoundTrip writes m, reads that, and expects the same objects.
func checkRoundTrip(t *testing.T, cfg Config, m *model.Model) {
	t.Helper()
	const path = "written.xmi"
	text := written(t, m, path)
	cfg.ReadFile = func(name string) ([]byte, error) {
		if name == path {
			return []byte(text), nil
		}
		return ReadFile(name)
	}
	again, diagnostics, _ := Read(t.Context(), cfg, path)
	if again == nil {
		t.Fatalf("%v in\n%.2000s", diagnostics, text)
	}
	if diff := cmp.Diff(text, written(t, again, path)); diff != "" || again.Size() != m.Size() {
		t.Errorf("%d objects became %d\n%s", m.Size(), again.Size(), diff)
	}
}

func TestCasesSurviveTheRoundTrip(t *testing.T) {
	eachCase(t, func(t *testing.T, _ string, archive *txtar.Archive) {
		paths := extract(t, archive)
		cfg := Config{Metamodels: metamodels(t, "town.ecore")}
		if m, _, _ := Read(t.Context(), cfg, paths...); m != nil {
			checkRoundTrip(t, cfg, m)
		}
	})
}

// canonical is a file as EMF writes it.
const canonical = `<?xml version="1.0" encoding="UTF-8"?>
<t:Town xmi:version="2.0" xmlns:xmi="http://www.omg.org/XMI" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" xmlns:t="urn:town" name="A &amp; &lt;B> &quot;é&quot;&#xA;&#x9;" twin="//@districts.0">
  <districts twin="/" about="//@samples.1/@parts.0 ann"/>
  <buildings xsi:type="t:House" floors="0">
    <tags>a b</tags>
    <tags></tags>
  </buildings>
  <hall xsi:type="t:House" residents="ann bob"/>
  <people passport="ann" home="//@hall" friends="bob //@people.2"/>
  <people passport="bob" home="//@hall"/>
  <people/>
  <samples text="" flag="true" letter="233" count="0" total="-9000000000" ratio="1.0E10" price="1.50" bytes="00FF" when="2024-03-01T11:00:00.000+0000" sign="&lt;">
    <numbers>0</numbers>
    <lines xsi:nil="true"/>
  </samples>
  <samples ratio="-0.0">
    <parts like="//@samples.0"/>
  </samples>
  <sights xsi:type="t:House" href="#//@hall"/>
  <sights xsi:type="t:Shop" href="other%20files/b.xmi#_s"/>
  <about href="http://www.eclipse.org/emf/2002/Ecore#//EString"/>
  <about href="town.ecore#//Town/twin"/>
  <about href="other%20files/b.xmi#cy"/>
</t:Town>
`

func TestWritesAsEMFDoes(t *testing.T) {
	extract(t, &txtar.Archive{Files: []txtar.File{
		{Name: "a.xmi", Data: []byte(canonical)},
		{Name: "other files/b.xmi", Data: []byte(`<t:Town xmlns:t="urn:town"><hall xsi:type="t:Shop" xmi:id="_s"/><people passport="cy"/></t:Town>`)},
	}})
	m := mustRead(t, Config{Metamodels: metamodels(t, "town.ecore")}, "a.xmi")
	if diff := cmp.Diff(canonical, written(t, m, "a.xmi")); diff != "" {
		t.Errorf("(-want +got)\n%s", diff)
	}
	if got := written(t, m, filepath.Join("out", "a.xmi")); !strings.Contains(got, `href="../other%20files/b.xmi#_s"`) {
		t.Errorf("the href is not relative to the new file:\n%s", got)
	}
	if diff := cmp.Diff(canonical, string(resave(t, "town.ecore", "a.xmi"))); diff != "" {
		t.Errorf("(-ours +EMF)\n%s", diff)
	}
}

// resave returns a file as EMF writes it.
func resave(t *testing.T, metamodelPath, path string) []byte {
	t.Helper()
	cmd := testenv.EMFCheck(t, "resave", metamodelPath, path)
	cmd.Env = append(os.Environ(), "TZ=UTC")
	out, err := cmd.CombinedOutput()
	if err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return out
}

// view builds a town with one object of a class for each value, which it has as a feature.
func view(town *ecore.Package, list, feature string, values ...value.Value) *model.Model {
	b, children := model.NewBuilder(nil), town.Class("Town").Feature(list)
	root, f := b.Add(town.Class("Town"), 1), children.Class().Feature(feature)
	column, ids := model.NewColumn(f), []model.ID{}
	for _, v := range values {
		column.Append(v)
		ids = append(ids, b.Add(children.Class(), 1))
	}
	b.SetColumn(children.Class(), f, column)
	for _, f := range []*ecore.Feature{children, town.Class("Town").Feature("about")} {
		b.SetLinks(town.Class("Town"), f, []int32{0, int32(len(ids))}, ids)
	}
	return b.Finish(root)
}

func TestAnyTextSurvives(t *testing.T) {
	registry := metamodels(t, townPath)
	texts := rapid.Map(rapid.StringOf(rapid.RuneFrom([]rune("/#:%?@]>&<\"' \t\r\n\x01\x1b\x7f\u0085\u2028é😀a"))), value.String)
	values := rapid.OneOf(texts, rapid.Just(value.Null))
	for _, test := range []struct {
		list, feature string
		values        *rapid.Generator[value.Value]
	}{
		{"samples", "text", values},
		{"samples", "motto", values},
		{"samples", "lines", rapid.Map(rapid.SliceOf(values), value.List)},
		{"people", "passport", values},
	} {
		rapid.Check(t, func(r *rapid.T) {
			m := view(registry.Package("urn:town"), test.list, test.feature, rapid.SliceOf(test.values).Draw(r, "values")...)
			text := written(r, m, "")
			again, diagnostics, _ := Read(t.Context(), inMemory(registry, text), "a.xmi")
			if len(diagnostics) > 0 || dump(again) != dump(m) {
				r.Fatalf("%v in\n%s", diagnostics, text)
			}
		})
	}
}

func TestEMFReadsAnyText(t *testing.T) {
	registry := metamodels(t, townPath)
	var passports []value.Value
	for _, text := range []string{"a b", "/1", "a#b", "a:b", "same", "same", "", "\x01\x1b\x7f\u0085\u2028", "\r\n\t", "]]>😀"} {
		passports = append(passports, value.String(text))
	}
	m, path := view(registry.Package("urn:town"), "people", "passport", passports...), filepath.Join(t.TempDir(), "a.xmi")
	if err := os.WriteFile(path, []byte(written(t, m, path)), 0o644); err != nil {
		t.Fatal(err)
	}
	out, err := testenv.EMFCheck(t, "census", townPath, path).CombinedOutput()
	for _, key := range []string{"Person.passport", "Town.about"} {
		if err != nil || !strings.Contains(string(out), fmt.Sprintf("%q: %d", key, len(passports))) {
			t.Errorf("%v: EMF counts\n%s", err, out)
		}
	}
}

func TestLongListsKeepTheirOrder(t *testing.T) {
	registry := metamodels(t, townPath)
	var totals []value.Value
	for i := range 7*batchSize + 1 {
		totals = append(totals, value.Long(int64(i)))
	}
	m := view(registry.Package("urn:town"), "samples", "total", totals...)
	if dump(mustRead(t, inMemory(registry, written(t, m, "")), "a.xmi")) != dump(m) {
		t.Error("the model has changed")
	}
	_, closed := io.Pipe()
	if err := errors.Join(closed.Close(), Write(closed, m, "")); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("got %v, want the error of the pipe", err)
	}
}

func TestWriteOmitsDefaultsAndTransients(t *testing.T) {
	m := mustRead(t, inMemory(metamodels(t, townPath),
		`<t:Sample xmlns:t="urn:town" motto="none" flag="false" sign="+" ratio="0" cache="c"><scraps/></t:Sample>`), "a.xmi")
	if got := written(t, m, ""); !strings.HasSuffix(got, ` xmlns:t="urn:town"/>`+"\n") {
		t.Error(got)
	}
}

// chain builds samples that each contain the next.
func chain(sample *ecore.Class, length int) *model.Model {
	b, next := model.NewBuilder(nil), make([]model.ID, length)
	for i := range next {
		next[i] = model.ID(i - 1)
	}
	b.Add(sample, length)
	b.SetLinks(sample, sample.Feature("parts"), nil, next)
	return b.Finish(model.ID(length - 1))
}

func TestDeepestModelSurvives(t *testing.T) {
	registry := metamodels(t, townPath)
	checkRoundTrip(t, Config{Metamodels: registry}, chain(registry.Package("urn:town").Class("Sample"), xmlio.MaxDepth-2))
}

func TestWriteRefusesBeforeItStarts(t *testing.T) {
	registry := metamodels(t, townPath)
	odd := &ecore.Package{NsURI: "urn:odd"}
	odd.Add(&ecore.Class{Name: "A$B"})
	b := model.NewBuilder(nil)
	for want, m := range map[string]*model.Model{
		"cannot write text of Sample //@samples.0: XML cannot hold the character U+0000": view(registry.Package("urn:town"), "samples", "text", value.String("\x00")),
		"under a transient containment": mustRead(t, inMemory(registry, `<t:Sample xmlns:t="urn:town" like="//@scraps.0/@parts.0"><scraps><parts/></scraps></t:Sample>`), "a.xmi"),
		"limit of 9998 levels":          chain(registry.Package("urn:town").Class("Sample"), 50_000),
		"the class A$B":                 b.Finish(b.Add(odd.Class("A$B"), 1)),
	} {
		var out strings.Builder
		if err := Write(&out, m, ""); err == nil || !strings.Contains(err.Error(), want) || out.Len() > 0 {
			t.Errorf("got %v after %q, want %q", err, out.String(), want)
		}
	}
}
