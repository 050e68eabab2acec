package render

import (
	"encoding/json"
	"errors"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"neojoin/analysis/viewdef"
)

func written(t *testing.T, write func(io.Writer) error) string {
	t.Helper()
	var out strings.Builder
	if err := write(&out); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func checkEqual(t *testing.T, want, got any) {
	t.Helper()
	if diff := cmp.Diff(want, got); diff != "" {
		t.Errorf("(-want +got):\n%s", diff)
	}
}

func TestTree(t *testing.T) {
	checkEqual(t, `Shop
├─ Item "Tea pot"  code = "T"  price = 0.0  sizes = [small, large]  likes → [Cup, "Tea pot"]  see → Note #2
│  ├─ parts: Item "Lid"
│  │  └─ parts: Item "Knob"
│  └─ parts: Item "Spout"
├─ Item "Cup"  price = NaN
├─ Note #1  text = ""
└─ Note #2  text = "<b> \"two\"\nlines\u009B"
`, written(t, shopView(t, smallShop).writeTree))
}

func TestDeepTreeIsNotIndentedWithoutEnd(t *testing.T) {
	const depth = 200
	tree := written(t, shopView(t, "<items>"+strings.Repeat(`<parts name="p">`, depth)+strings.Repeat("</parts>", depth)+"</items>").writeTree)
	lines := strings.Split(strings.TrimSuffix(tree, "\n"), "\n")
	checkEqual(t, depth+2, len(lines))
	checkEqual(t, strings.Repeat("   ", maxIndent-1)+`└─ (depth 201) parts: Item "p"`, lines[len(lines)-1])
}

func TestJSON(t *testing.T) {
	view := shopView(t, smallShop)
	text := written(t, func(w io.Writer) error { return view.writeJSON(w, filepath.Base) })
	if !json.Valid([]byte(text)) {
		t.Fatalf("not JSON:\n%s", text)
	}
	lines := strings.Split(text, "\n")
	checkEqual(t, `{"name": "shop", "nsURI": "urn:shop", "root": 0, "objects": [`, lines[0])
	checkEqual(t, `{"id": 1, "class": "Item", "key": "`+view.previewer(nil).keys.Of(id(view.Len()-view.Size()+1))+`", "container": 0, `+
		`"attributes": {"name": "Tea pot", "code": "T", "price": 0.0, "sizes": ["small", "large"]}, `+
		`"references": {"likes": [5, 1], "see": 7, "parts": [2, 4]}, `+
		`"sources": [{"label": "Item \"Tea pot\"", "file": "shop.xmi", "line": 2, "column": 1}]},`, lines[2])
	for _, want := range []string{`"container": null`, `"code": null, "price": "NaN", "sizes": []`, `"<b> \"two\"\nlines\u009B"`} {
		if !strings.Contains(text, want) {
			t.Errorf("no %s in\n%s", want, text)
		}
	}
}

func TestDOT(t *testing.T) {
	view := shopView(t, smallShop)
	graph := written(t, view.writeDOT)
	for want, n := range map[string]int{
		"<table":                   8,
		`[label="likes"]`:          2,
		"arrowtail=diamond":        7,
		`Item &quot;Tea pot&quot;`: 1,
		`text = &quot;&lt;b&gt; \\&quot;two\\&quot;\\nlines\\u009B&quot;`: 1,
	} {
		if got := strings.Count(graph, want); got != n {
			t.Errorf("%s is there %d times, want %d:\n%s", want, got, n, graph)
		}
	}
	view.definition.Root.Kind = viewdef.ImplicitRoot
	if graph := written(t, view.writeDOT); strings.Contains(graph, "Shop") || strings.Count(graph, "arrowtail=diamond") != 3 {
		t.Errorf("an implicit root is drawn:\n%s", graph)
	}
}

type failingWriter struct{ writes int }

func (w *failingWriter) Write([]byte) (int, error) {
	w.writes++
	return 0, io.ErrClosedPipe
}

func TestWritingStopsAtAnError(t *testing.T) {
	view := shopView(t, manyItems(1000))
	for name, write := range map[string]func(io.Writer) error{
		"tree": view.writeTree, "dot": view.writeDOT, "json": func(w io.Writer) error { return view.writeJSON(w, filepath.Base) },
	} {
		var w failingWriter
		if err := write(&w); !errors.Is(err, io.ErrClosedPipe) || w.writes != 1 {
			t.Errorf("%s: error %v after %d writes", name, err, w.writes)
		}
	}
}
