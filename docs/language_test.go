package docs_test

import (
	"strings"
	"testing"

	"neojoin/internal/pipeline/config"
	"neojoin/internal/source"
)

// A query that is marked as an extension must be one, and all others must be portable.
func TestQueriesOfTheReference(t *testing.T) {
	count := 0
	for _, b := range blocks(read(t, "language.md")) {
		if b.language != "nj" {
			continue
		}
		count++
		p := newProject(t)
		p.add(b)
		settings := config.Settings{Parameters: map[string]string{"age": "10", "office": "season/tickets.xmi"}}
		for _, d := range p.diagnostics(settings) {
			if d.Severity <= source.Warning {
				t.Errorf("%s\n%v", b.text, d)
			}
		}
		settings.Portable = new(true)
		if refused := source.HasErrors(p.diagnostics(settings)); refused != strings.Contains(b.text, "// extension") {
			t.Errorf("%s\nis refused as a portable query: %t", b.text, refused)
		}
	}
	if count == 0 {
		t.Error("language.md has no queries")
	}
}
