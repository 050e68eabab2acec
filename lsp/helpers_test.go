package lsp_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"go.lsp.dev/jsonrpc2"

	"neojoin/internal/testing/lsptest"
	"neojoin/internal/testing/testenv"
)

type object = lsptest.Object

// The protocol's error codes.
const (
	parseError     = -32700
	invalidRequest = -32600
	methodNotFound = -32601
	invalidParams  = -32602
	internalError  = -32603
	notInitialized = -32002
	requestFailed  = -32803
)

const (
	header = `export q to "urn:q"
import "http://example.org/rover/simulation"
import "http://example.org/rover/hardware"
`
	// fine selects lidar-front and lidar-mast.
	fine = header + `from Sensor s where s.resolution > 16
create Fine { label := s.id s.resolution }
`
)

func rich(folders ...string) lsptest.Options {
	return lsptest.Options{Folders: folders, Capabilities: lsptest.Rich()}
}

// rover returns a new folder with the rover's models in models/.
func rover(t testing.TB) string {
	dir := t.TempDir()
	copyFolder(t, filepath.Join(dir, "models"), testenv.Root("examples/rover/models"))
	return dir
}

// create writes the query q.nj into a folder and opens it.
func create(t testing.TB, client *lsptest.Client, dir, text string) *lsptest.Buffer {
	t.Helper()
	write(t, filepath.Join(dir, "q.nj"), text)
	return client.OpenFile(filepath.Join(dir, "q.nj"))
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func copyFolder(t testing.TB, to, from string) {
	t.Helper()
	must(t, os.CopyFS(to, os.DirFS(from)))
}

func read(t testing.TB, path string) string {
	t.Helper()
	data, err := os.ReadFile(path)
	must(t, err)
	return string(data)
}

// write replaces a file in one step, so that the server's watcher never sees half of it.
func write(t testing.TB, path, text string) {
	t.Helper()
	must(t, os.MkdirAll(filepath.Dir(path), 0o777))
	must(t, os.WriteFile(path+"~", []byte(text), 0o666))
	must(t, os.Rename(path+"~", path))
}

// rewrite replaces pairs of old and new text in a file.
func rewrite(t testing.TB, path string, pairs ...string) {
	t.Helper()
	write(t, path, strings.NewReplacer(pairs...).Replace(read(t, path)))
}

// sensors returns a hardware model with n sensors.
func sensors(n int) string {
	var text strings.Builder
	text.WriteString(`<hw:Component xmlns:hw="http://example.org/rover/hardware" name="Scout">` + "\n")
	for i := range n {
		fmt.Fprintf(&text, "  <sensors id=\"s%d\" resolution=\"%d\"/>\n", i, 20+i)
	}
	return text.String() + "</hw:Component>\n"
}

func equal(t testing.TB, what string, got, want any) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("%s (-want +got):\n%s", what, diff)
	}
}

func contains(t testing.TB, what, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("%s lacks %q:\n%s", what, part, text)
		}
	}
}

func wantError(t testing.TB, err error, code int, parts ...string) {
	t.Helper()
	var coded *jsonrpc2.Error
	if !errors.As(err, &coded) || int(coded.Code) != code {
		t.Fatalf("got the error %v, want one with code %d", err, code)
	}
	contains(t, "the error", coded.Message, parts...)
}

func isClean(p lsptest.Published) bool { return len(p.Diagnostics) == 0 }

// only returns the one diagnostic with a code.
func only(t testing.TB, p lsptest.Published, code string) (found lsptest.Diagnostic) {
	t.Helper()
	n := 0
	for _, d := range p.Diagnostics {
		if d.Code == code {
			found, n = d, n+1
		}
	}
	if n != 1 {
		t.Fatalf("want one %s in %+v", code, p.Diagnostics)
	}
	return found
}

// These are the shapes of docs/protocol.md.
type (
	result struct {
		Command, URI, Query, Text, Reason string
		Stale                             bool
	}
	preview struct {
		result
		Total, Cut int
		Tree       []viewObject
		Tables     []struct {
			Class      string
			Columns    []string
			Rows       []viewObject
			Total, Cut int

			Features                   []struct{ Name, NotWritable, Target string }
			NotCreatable, NotDeletable string
			Steps                      []struct{ Clause, Text string }
		}
		Parameters []struct {
			Name, Type string
			Value      *string
		}
		Choices []struct{ Candidates []struct{ URI, Label string } }
		Lines   []struct {
			Line    int
			Change  string
			Sources []sourceObject
		}
		Changes *changes
	}
	viewObject struct {
		Class, Name, Feature, Change string
		Values                       []viewValue
		Sources                      []sourceObject
		Children                     []viewObject
	}
	viewValue struct {
		Feature, Text string
		Changed       bool
	}
	sourceObject struct {
		lsptest.Location
		Label string
	}
	changes struct {
		Added, Removed, Changed int
		RemovedObjects          []struct{ Class, Name string }
	}
)

func previewOf(t testing.TB, client *lsptest.Client, uri, class string) (p preview) {
	t.Helper()
	must(t, client.Execute("neojoin.previewView", object{"uri": uri, "query": class}, &p))
	return p
}

// awaitPreview skips the notifications before the wanted one. The watcher may
// report one change twice, or one from just before the query was opened.
func awaitPreview(t testing.TB, client *lsptest.Client, wanted func(preview) bool) preview {
	t.Helper()
	for {
		var p preview
		if client.Next("neojoin/preview", &p); wanted(p) {
			return p
		}
		t.Logf("skipping a preview:\n%s", p.Text)
	}
}

func withTotal(n int) func(preview) bool {
	return func(p preview) bool { return !p.Stale && p.Total == n }
}

func isStale(p preview) bool { return p.Stale }

func lensTitles(client *lsptest.Client, b *lsptest.Buffer) string {
	var lenses []lens
	client.Call("textDocument/codeLens", b.Params(), &lenses)
	var titles []string
	for _, l := range lenses {
		titles = append(titles, l.Command.Title)
	}
	return strings.Join(titles, " | ")
}
