package lsp_test

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"neojoin/internal/testing/lsptest"
	"neojoin/internal/testing/testenv"
)

func openOverlap(t *testing.T) (*lsptest.Client, *lsptest.Buffer) {
	dir := rover(t)
	client := lsptest.Start(t, rich(dir))
	return client, create(t, client, dir, read(t, testenv.Root("examples/rover/overlap.nj")))
}

func TestRules(t *testing.T) {
	t.Parallel()
	client, b := openOverlap(t)
	type drawing struct{ Text, DOT string }
	var rules struct {
		result
		Queries []struct {
			Name, Notation         string
			Range                  lsptest.Range
			Implicit               bool
			Count                  int
			TGG, Forward, Backward drawing
		}
	}
	must(t, client.Execute("neojoin.showRules", object{"uri": b.URI, "query": "SensorBlock", "kind": "forward"}, &rules))
	for _, q := range rules.Queries {
		equal(t, q.Name+" is implicit", q.Implicit, q.Name == "Root")
		if q.Name == "SensorBlock" {
			equal(t, "text", rules.Text, q.Forward.Text)
			equal(t, "count", q.Count, 2)
			contains(t, "the range", b.Slice(q.Range), "from Block", "block.outPorts")
			contains(t, "the notation", q.Notation, "σ", "φ", "π", "ρ")
			contains(t, "the drawings", q.TGG.DOT[:7]+q.Forward.DOT[:7]+q.Backward.DOT[:7], "digraphdigraphdigraph")
		}
	}
	equal(t, "queries", len(rules.Queries), 7)

	good := rules.Text
	b.Replace("block.outPorts", "block.")
	b.Save()
	var changed struct{ URI string }
	client.Next("neojoin/changed", &changed)
	must(t, client.Execute("neojoin.showRules", object{"uri": changed.URI, "query": "SensorBlock", "kind": "forward"}, &rules))
	equal(t, "stale", rules.Stale, true)
	contains(t, "the text", rules.Text, rules.Reason, good)
}

func TestOverlaps(t *testing.T) {
	t.Parallel()
	client, b := openOverlap(t)
	type overlap struct {
		Queries, Rules [2]string
		Ranges         [2]lsptest.Range
		Elements       []string
		Shared         *int
	}
	internalAndSensor := func() overlap {
		var got struct{ Overlaps []overlap }
		must(t, client.Execute("neojoin.showOverlaps", object{"uri": b.URI, "query": "InternalBlock"}, &got))
		for _, o := range got.Overlaps {
			equal(t, "InternalBlock takes part", slices.Contains(o.Queries[:], "InternalBlock"), true)
		}
		return got.Overlaps[slices.IndexFunc(got.Overlaps, func(o overlap) bool { return o.Queries == [2]string{"InternalBlock", "SensorBlock"} })]
	}
	o := internalAndSensor()
	equal(t, "overlap", []any{o.Elements, o.Shared, b.Slice(o.Ranges[1])}, []any{[]string{"Block"}, new(1), "SensorBlock"})

	model := filepath.Join(filepath.Dir(lsptest.Path(b.URI)), "models/simulation.xmi")
	must(t, os.Remove(model))
	client.Notify("workspace/didChangeWatchedFiles", object{"changes": []object{{"uri": lsptest.URI(model), "type": 3}}})
	equal(t, "shared without models", internalAndSensor().Shared, (*int)(nil))
}

func TestResultsOfANeverGoodQueryAreEmpty(t *testing.T) {
	t.Parallel()
	client := lsptest.Start(t, rich())
	b := client.Open("untitled:1", "from")
	for command, members := range map[string][]string{
		"previewView":  {`"tree":[]`, `"tables":[]`, `"lines":[]`, `"total":0`},
		"showRules":    {`"queries":[]`},
		"showOverlaps": {`"overlaps":[]`},
		"showViewType": {`"dot":""`},
	} {
		var got json.RawMessage
		must(t, client.Execute("neojoin."+command, object{"uri": b.URI, "query": "A"}, &got))
		contains(t, command, string(got), append(members, `"stale":true`, `"reason":"untitled:1:1:`)...)
	}
}

func TestBadCommands(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	client := lsptest.Start(t, rich(dir))
	b := create(t, client, dir, fine)
	previewOf(t, client, b.URI, "Fine")
	client.Open("untitled:1", fine)
	for _, test := range []struct {
		command  string
		argument any
		code     int
		want     string
	}{
		{"dance", object{"uri": b.URI}, invalidParams, "neojoin.previewView"},
		{"previewView", b.URI, invalidParams, "one argument"},
		{"previewView", object{}, invalidParams, "one argument"},
		{"previewView", object{"uri": "q.nj"}, invalidParams, "not a URI"},
		{"previewView", object{"uri": lsptest.URI(filepath.Join(dir, "models/hardware.xmi"))}, invalidParams, "not a query"},
		{"previewView", object{"uri": b.URI, "query": "Coarse"}, invalidParams, "Fine"},
		{"previewView", object{"uri": lsptest.URI(filepath.Join(dir, "gone.nj"))}, requestFailed, "gone.nj"},
		{"showRules", object{"uri": b.URI, "kind": "sideways"}, invalidParams, "forward"},
		{"exportView", object{"uri": "untitled:1"}, invalidParams, "absolute path"},
		{"exportView", object{"uri": b.URI, "path": "other.nj"}, invalidParams, "name of a query"},
		{"exportView", object{"uri": b.URI, "path": "missing/"}, requestFailed, "no folder"},
		{"exportView", object{"uri": b.URI, "path": "no/such/folder.xmi"}, requestFailed, "folder"},
		{"exportView", object{"uri": b.URI, "path": "models/hardware.xmi"}, requestFailed, "hardware.xmi"},
		{"generateViewType", object{"uri": b.URI, "path": "models/hardware.xmi"}, requestFailed, "hardware.xmi"},
		{"generateViewType", object{"uri": b.URI, "path": b.URI}, invalidParams, "q.nj"},
	} {
		wantError(t, client.Execute("neojoin."+test.command, test.argument, nil), test.code, test.want)
	}
	b.Save()
	equal(t, "the preview that goes on", awaitPreview(t, client, withTotal(2)).Query, "Fine")
}

func TestWrittenFiles(t *testing.T) {
	t.Parallel()
	dir, other := rover(t), t.TempDir()
	client := lsptest.Start(t, rich(dir))
	b := create(t, client, dir, fine)
	b.Replace("Fine", "Unsaved")
	for _, test := range []struct{ command, path, want, content string }{
		{"exportView", "", filepath.Join(dir, "q.view.xmi"), `<unsaveds label="lidar-mast"`},
		{"exportView", "here.xmi", filepath.Join(dir, "here.xmi"), "lidar-mast"},
		{"exportView", lsptest.URI(other), filepath.Join(other, "q.view.xmi"), "lidar-mast"},
		{"generateViewType", "", filepath.Join(dir, "q.view.ecore"), `name="Unsaved"`},
	} {
		var got struct{ Target, Path, Text string }
		must(t, client.Execute("neojoin."+test.command, object{"uri": b.URI, "path": test.path}, &got))
		equal(t, "target", lsptest.Path(got.Target), test.want)
		contains(t, "the text", got.Text, got.Path)
		contains(t, "the file", read(t, got.Path), test.content)
	}

	before := read(t, filepath.Join(dir, "q.view.xmi"))
	b.Replace("> 16", "/ 0 > 16")
	wantError(t, client.Execute("neojoin.exportView", object{"uri": b.URI}, nil), requestFailed, "q.nj:4:", "zero")
	equal(t, "the earlier export", read(t, filepath.Join(dir, "q.view.xmi")), before)
}

func TestEveryLensRuns(t *testing.T) {
	t.Parallel()
	client, b := openOverlap(t)
	var lenses []lens
	client.Call("textDocument/codeLens", b.Params(), &lenses)
	ran := map[string]bool{}
	for _, l := range lenses {
		var got result
		must(t, client.Execute(l.Command.Command, l.Command.Arguments[0], &got))
		if ran[got.Command] = true; strings.TrimSpace(got.Text) == "" || got.Stale {
			t.Errorf("%q gives %+v", l.Command.Title, got)
		}
	}
	equal(t, "commands", len(ran), 5)
}
