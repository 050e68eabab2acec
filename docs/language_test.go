package docs_test

import (
	"regexp"
	"strings"
	"testing"

	"neojoin/internal/source"
	"neojoin/internal/workspace"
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
		settings := workspace.Settings{Parameters: map[string]string{"age": "10", "office": "season/tickets.xmi"}}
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

var (
	link      = regexp.MustCompile(`\]\((\w+\.md)?#([\w-]+)\)`)
	heading   = regexp.MustCompile(`(?m)^#+ (.*)`)
	unspelled = regexp.MustCompile(`[^\w -]`)
)

func TestLinksFindTheirHeadings(t *testing.T) {
	for _, page := range []string{"language.md", "differences.md", "diagnostics.md", "library.md"} {
		for _, match := range link.FindAllStringSubmatch(read(t, page), -1) {
			target, found := match[1], false
			if target == "" {
				target = page
			}
			for _, h := range heading.FindAllStringSubmatch(read(t, target), -1) {
				found = found || match[2] == strings.ReplaceAll(unspelled.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-")
			}
			if !found {
				t.Errorf("%s links to #%s, which %s lacks", page, match[2], target)
			}
		}
	}
}
