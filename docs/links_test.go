package docs_test

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
)

var (
	link      = regexp.MustCompile(`\]\(([\w./-]*)(?:#([\w-]+))?\)`)
	heading   = regexp.MustCompile(`(?m)^#+ (.*)`)
	unspelled = regexp.MustCompile(`[^\w -]`)
	code      = regexp.MustCompile("`[^`]*`")
)

func TestLinksLeadSomewhere(t *testing.T) {
	pages, err := filepath.Glob("*.md")
	check(t, err)
	for _, page := range append(pages, "../README.md", "../examples/README.md") {
		for _, match := range link.FindAllStringSubmatch(code.ReplaceAllString(read(t, page), ""), -1) {
			target := page
			if match[1] != "" {
				target = filepath.Join(filepath.Dir(page), match[1])
			}
			if _, err := os.Stat(target); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if match[2] != "" && !slices.Contains(anchors(read(t, target)), match[2]) {
				t.Errorf("%s links to #%s, which %s lacks", page, match[2], target)
			}
		}
	}
}

func anchors(markdown string) []string {
	var all []string
	for _, h := range heading.FindAllStringSubmatch(markdown, -1) {
		all = append(all, strings.ReplaceAll(unspelled.ReplaceAllString(strings.ToLower(h[1]), ""), " ", "-"))
	}
	return all
}
