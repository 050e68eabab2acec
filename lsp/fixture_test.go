package lsp_test

import (
	"encoding/json"
	"flag"
	"go/ast"
	"go/parser"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"neojoin/internal/testing/lsptest"
	"neojoin/internal/testing/testenv"
)

var update = flag.Bool("update", false, "rewrite the golden sections of the marker tests")

// TestMarkers runs the fixtures that testdata/README.md describes.
func TestMarkers(t *testing.T) {
	err := fs.WalkDir(os.DirFS("testdata"), ".", func(path string, _ fs.DirEntry, err error) error {
		if name, ok := strings.CutSuffix(path, ".txtar"); ok {
			t.Run(name, func(t *testing.T) {
				t.Parallel()
				load(t, filepath.Join("testdata", path)).run()
			})
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
}

// A fixture is one archive, with a server on its files.
type fixture struct {
	t       *testing.T
	path    string
	archive *txtar.Archive
	dir     string
	client  *lsptest.Client

	buffers map[string]*lsptest.Buffer // by name
	markers []*marker
	places  map[string]place

	// unclaimed holds the diagnostics that no marker has asked for yet, by the name of their file.
	unclaimed map[string][]lsptest.Diagnostic
	strict    bool
}

func load(t *testing.T, path string) *fixture {
	archive, err := txtar.ParseFile(path)
	if err != nil {
		t.Fatal(err)
	}
	f := &fixture{
		t: t, path: path, archive: archive, dir: t.TempDir(),
		buffers: map[string]*lsptest.Buffer{}, places: map[string]place{}, unclaimed: map[string][]lsptest.Diagnostic{},
	}
	options := f.readHeader()
	var names []string
	line := strings.Count(string(archive.Comment), "\n")
	for _, file := range archive.Files {
		if line++; !strings.HasPrefix(file.Name, "@") {
			write(t, filepath.Join(f.dir, file.Name), f.cutMarkers(file, line))
			names = append(names, file.Name)
		}
		line += strings.Count(string(file.Data), "\n")
	}
	f.client = lsptest.Start(t, options)
	for _, name := range names {
		if path := filepath.Join(f.dir, name); strings.HasSuffix(name, ".nj") {
			f.buffers[name] = f.client.OpenFile(path)
			f.buffers[name].Settled()
		} else {
			f.buffers[name] = f.client.Peek(path)
		}
	}
	for name, buffer := range f.buffers {
		f.unclaimed[name] = slices.Clone(f.client.Diagnostics(buffer.URI).Diagnostics)
	}
	return f
}

func (f *fixture) readHeader() lsptest.Options {
	options := rich(f.dir)
	for line := range strings.Lines(string(f.archive.Comment)) {
		switch key, value, _ := strings.Cut(strings.TrimSpace(line), ": "); {
		case key == "models":
			copyFolder(f.t, filepath.Join(f.dir, "models"), testenv.Root(value))
		case key == "settings":
			options.Settings = json.RawMessage(value)
		case key == "client" && value == "plain":
			options.Capabilities = nil
		case key == "client" && value == "utf-8":
			options.Capabilities["general"] = object{"positionEncodings": []string{"utf-8", "utf-16"}}
		case key == "client":
			f.t.Fatalf("%s: there is no client %q", f.path, value)
		}
	}
	return options
}

// cutMarkers collects the markers of a file whose header is on line n of the archive, and returns the rest.
func (f *fixture) cutMarkers(file txtar.File, n int) string {
	var text strings.Builder
	start, end := 0, 0 // of the last line of text
	for line := range strings.Lines(string(file.Data)) {
		n++
		code, calls, marked := strings.Cut(strings.TrimSuffix(line, "\n"), "//@")
		if marked {
			code = strings.TrimRight(code, " \t")
		}
		if !marked || code != "" {
			start, end = text.Len(), text.Len()+len(code)
			text.WriteString(code + "\n")
		}
		list, err := parser.ParseExpr("list(" + calls + ")")
		if err != nil {
			f.t.Fatalf("%s:%d: %v", f.path, n, err)
		}
		for _, expr := range list.(*ast.CallExpr).Args {
			m := &marker{fixture: f, file: file.Name, line: n, start: start, end: end}
			if m.name, m.args = asCall(expr); m.name == "" {
				m.fatalf("a marker must be a call")
			}
			f.markers = append(f.markers, m)
		}
	}
	return text.String()
}

func (f *fixture) run() {
	if len(f.markers) == 0 {
		f.t.Fatalf("%s has no markers", f.path)
	}
	for _, m := range f.markers {
		if m.name == "loc" {
			name := m.ident(m.next())
			f.places[name] = m.place()
		}
	}
	for _, m := range f.markers {
		check, known := checks[m.name]
		if !known {
			m.fatalf("there is no such marker")
		}
		check(m)
	}
	for name, diagnostics := range f.unclaimed {
		for _, d := range diagnostics {
			if f.strict {
				f.t.Errorf("%s: %s:%d: no marker for %s on %q: %s", f.path, name, d.Range.Start.Line+1, d.Code, f.buffers[name].Slice(d.Range), d.Message)
			}
		}
	}
	if *update {
		write(f.t, f.path, string(txtar.Format(f.archive)))
	}
}

// golden returns the section with a name. With -update, that is made to hold got.
func (f *fixture) golden(name, got string) string {
	i := slices.IndexFunc(f.archive.Files, func(file txtar.File) bool { return file.Name == "@"+name })
	if i < 0 {
		i, f.archive.Files = len(f.archive.Files), append(f.archive.Files, txtar.File{Name: "@" + name})
	}
	if *update {
		f.archive.Files[i].Data = []byte(got)
	}
	return string(f.archive.Files[i].Data)
}

// relative takes the temporary folder out of a text.
func (f *fixture) relative(text string) string {
	return strings.NewReplacer(lsptest.URI(f.dir)+"/", "", f.dir+string(filepath.Separator), "").Replace(text)
}
