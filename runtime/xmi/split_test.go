package xmi

import (
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"pgregory.net/rapid"
)

// checkSplitting expects the same outcome however many parts the files are read in.
func checkSplitting(t *testing.T, cfg Config, paths ...string) {
	t.Helper()
	want := outcome(t, cfg, paths...)
	for _, cfg.forcedParts = range []int{2, 5} {
		if got := outcome(t, cfg, paths...); got != want {
			t.Errorf("in %d parts (-want +got)\n%s", cfg.forcedParts, cmp.Diff(want, got))
		}
	}
}

func TestSplittingChangesNothing(t *testing.T) {
	registry := metamodels(t, townPath)
	children := rapid.SampledFrom([]string{
		`<people passport="p" home="//@buildings.0"/>`,
		`<people xmi:id="x" friends="p x"/>`,
		`<buildings xsi:type="t:House" tags="a b" residents="p"/>`,
		`<buildings xmlns:t="urn:other" xmlns:u="urn:town" xsi:type="u:Shop"/>`,
		`<sights href="#//@buildings.0"/>`,
		`<districts twin="/"><districts/></districts>`,
		`<hall xsi:type="t:House"/>`,
		`<name>n</name>`,
		"<districts>\n  <people/>\n  </districts>",
		"<!--\n  <people/>\n-->",
		"<samples><text><![CDATA[\n  <people/>]]></text></samples>",
	})
	rapid.Check(t, func(r *rapid.T) {
		lines := append(rapid.SliceOfN(children, 4, 12).Draw(r, "children"), `<people passport="p" xmi:id="x"/>`, `<buildings xsi:type="t:Shop"/>`)
		cfg := inMemory(registry, `<t:Town xmlns:t="urn:town">`+"\n  "+strings.Join(lines, "\n  ")+"\n</t:Town>")
		checkSplitting(t, cfg, "a.xmi")
	})
}

func TestTailIsTaken(t *testing.T) {
	cfg := inMemory(metamodels(t, townPath), `<t:Town xmlns:t="urn:town">`+strings.Repeat("\r\n\t<people/>", 100)+"</t:Town>")
	cfg.forcedParts = 4
	l := &loader{ctx: t.Context(), Config: cfg, byKey: map[string]*document{}}
	if m := l.load([]string{"a.xmi"}); len(l.tables) != 1+4 || m.Location(100).String() != "a.xmi:101:2" {
		t.Errorf("got %d tables, and the last object at %s", len(l.tables), m.Location(100))
	}
}
