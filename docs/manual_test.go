// Package docs_test holds the manual to the program: it runs the examples in the pages.
package docs_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"neojoin/internal/pipeline/config"
	"neojoin/internal/pipeline/workspace"
	"neojoin/internal/source"
	"neojoin/internal/testing/testenv"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(path)
	check(t, err)
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

// A block is a fenced piece of code.
type block struct{ language, text string }

var fence = regexp.MustCompile("(?ms)^```(\\w*)\n(.*?)^```$")

func blocks(markdown string) []block {
	var all []block
	for _, match := range fence.FindAllStringSubmatch(markdown, -1) {
		all = append(all, block{match[1], match[2]})
	}
	return all
}

// A project is a copy of the festival's models, with a query, in which an example runs.
type project struct {
	*testing.T
	dir    string
	header string // for a query without an export
}

const queryFile = "query.nj"

// newProject starts as the introduction of diagnostics.md says.
func newProject(t *testing.T) project {
	p := project{t, t.TempDir(), blocks(read(t, "diagnostics.md"))[0].text}
	for _, folder := range []string{"metamodels", "season"} {
		check(t, os.CopyFS(p.path(folder), os.DirFS(testenv.Root("examples", "festival", folder))))
	}
	p.setQuery("from Stage create")
	return p
}

func (p project) path(name string) string { return filepath.Join(p.dir, filepath.FromSlash(name)) }

func (p project) write(name, text string) {
	check(p.T, os.WriteFile(p.path(name), []byte(text), 0o644))
}

func (p project) setQuery(text string) {
	if !strings.HasPrefix(text, "export ") {
		text = p.header + text
	}
	p.write(queryFile, text)
}

// insert adds XML at the end of a file's root element.
func (p project) insert(name, xml string) {
	text := read(p.T, p.path(name))
	end := strings.LastIndex(text, "</")
	p.write(name, text[:end]+xml+text[end:])
}

var xmlCaption = regexp.MustCompile(`^<!-- (in )?(\S+) -->\n`)

// add puts a block into the file where it belongs.
func (p project) add(b block) {
	switch caption := xmlCaption.FindStringSubmatch(b.text); {
	case b.language == "nj":
		p.setQuery(b.text)
	case b.language == "toml":
		p.write("neojoin.toml", b.text)
	case caption == nil:
		p.Fatalf("no file is named for this block:\n%s", b.text)
	case caption[1] == "":
		p.write(caption[2], strings.TrimPrefix(b.text, caption[0]))
	default:
		p.insert(caption[2], b.text)
	}
}

// diagnostics computes the view.
func (p project) diagnostics(settings config.Settings) []source.Diagnostic {
	file, diagnostics := workspace.ReadQuery(p.path(queryFile))
	if file == nil {
		return diagnostics
	}
	w := workspace.New()
	settings.Root = p.dir
	evaluation, err := w.Evaluate(p.Context(), w.Analyze(file, settings), nil)
	check(p.T, err)
	return evaluation.Diagnostics
}
