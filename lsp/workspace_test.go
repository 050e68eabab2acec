package lsp_test

import (
	"archive/zip"
	"bytes"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"neojoin/internal/testing/lsptest"
	"neojoin/internal/testing/testenv"
)

var limited = strings.NewReplacer("from", "param limit: EInt\nfrom", "16", "limit").Replace(fine)

func TestEachFolderHasItsModelsAndSettings(t *testing.T) {
	t.Parallel()
	first, second := rover(t), rover(t)
	write(t, filepath.Join(second, "models/hardware.xmi"), sensors(9))
	options := rich(first, second)
	options.Configuration = func(scope string) any {
		return object{"parameters": map[string]any{first: "limit=12", second: object{"limit": 21}}[lsptest.Path(scope)]}
	}
	client := lsptest.Start(t, options)
	for dir, want := range map[string]int{first: 3, second: 7} {
		b := create(t, client, filepath.Join(dir, "views"), limited)
		equal(t, "objects", previewOf(t, client, b.URI, "Fine").Total, want)
	}
}

func TestFoldersComeAndGo(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	client := lsptest.Start(t, rich())
	equal(t, "errors beside the models", create(t, client, dir, fine).Settled().HasErrors(), false)
	b := create(t, client, filepath.Join(dir, "views"), fine)
	equal(t, "an unknown import without a folder", b.Settled().Has("unknown-uri"), true)

	change := func(added, removed []object) {
		client.Notify("workspace/didChangeWorkspaceFolders", object{"event": object{"added": added, "removed": removed}})
	}
	change([]object{lsptest.Folder(dir)}, []object{})
	client.AwaitDiagnostics(b.URI, isClean)
	change([]object{}, []object{lsptest.Folder(dir)})
	client.AwaitDiagnostics(b.URI, lsptest.Published.HasErrors)
}

func TestSettingsArePushedAndPulled(t *testing.T) {
	t.Parallel()
	dir, elsewhere := t.TempDir(), rover(t)
	relative, err := filepath.Rel(dir, elsewhere)
	must(t, err)
	var pulled atomic.Value
	options := rich(dir)
	options.Settings = object{"neojoin": object{"metaModelSearchPath": relative, "instanceModelSearchPath": []string{elsewhere}, "parameters": "limit=27"}}
	options.Configuration = func(string) any { return pulled.Load() }
	client := lsptest.Start(t, options)
	b := create(t, client, dir, strings.Replace(limited, "s.id", "s.^id", 1))
	equal(t, "objects", previewOf(t, client, b.URI, "Fine").Total, 1)

	client.Notify("workspace/didChangeConfiguration", object{"settings": object{"neojoin": object{"parameters": object{"limit": 0}}}})
	awaitPreview(t, client, withTotal(5))

	pulled.Store(object{"parameters": "limit=16", "portable": true})
	client.Notify("workspace/didChangeConfiguration", object{"settings": nil})
	awaitPreview(t, client, withTotal(2))
	b.Replace("s.^id", "s.^id + #[1].median")
	only(t, b.Settled(), "not-portable")
}

func TestMalformedSettingIsReported(t *testing.T) {
	t.Parallel()
	for name, value := range (object{"portable": "yes", "metaModelSearchPath": 3, "parameters": object{"a": []int{1}}}) {
		dir := rover(t)
		client := lsptest.Start(t, lsptest.Options{Folders: []string{dir}, Settings: object{name: value}})
		var message struct{ Message string }
		client.Next("window/showMessage", &message)
		contains(t, "the message", message.Message, "neojoin."+name, "must be")
		equal(t, "objects", previewOf(t, client, create(t, client, dir, fine).URI, "Fine").Total, 2)
	}
}

func TestDiagnosticsInAnInstanceModel(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	model := filepath.Join(dir, "models/hardware.xmi")
	client := lsptest.Start(t, rich(dir))
	first, second := create(t, client, dir, fine), client.Open("untitled:second", fine)
	first.Settled()
	second.Settled()

	spoil := func() {
		write(t, model, strings.Replace(sensors(2), `<sensors id="s1" resolution="21"`, `<!--😀😀--><sensors id="s1" resolution="high"`, 1))
		d := only(t, client.AwaitDiagnostics(lsptest.URI(model), func(p lsptest.Published) bool { return !isClean(p) }), "model-value")
		text := client.Peek(model)
		if at := text.Text[text.Offset(d.Range.Start):]; !strings.HasPrefix(at, "<sensors") && !strings.HasPrefix(at, "resolution") && !strings.HasPrefix(at, "high") {
			t.Errorf("the diagnostic points at %q", at)
		}
	}
	spoil()
	write(t, model, sensors(2))
	client.AwaitDiagnostics(lsptest.URI(model), isClean)

	spoil()
	must(t, os.Remove(model))
	client.AwaitDiagnostics(lsptest.URI(model), isClean)

	spoil()
	first.Close()
	second.Settled()
	only(t, client.Diagnostics(lsptest.URI(model)), "model-value")
	second.Close()
	client.AwaitDiagnostics(lsptest.URI(model), isClean)
}

func TestMetamodelsAreWatched(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	metamodel := filepath.Join(dir, "models/hardware.ecore")
	original := read(t, metamodel)
	client := lsptest.Start(t, rich(dir))
	b := create(t, client, dir, fine)
	b.Settled()

	rewrite(t, metamodel, `name="resolution"`, `name="bits"`)
	client.AwaitDiagnostics(b.URI, func(p lsptest.Published) bool { return p.Has("unknown-member") })
	client.Next("workspace/semanticTokens/refresh", nil)
	must(t, os.Remove(metamodel))
	client.AwaitDiagnostics(b.URI, func(p lsptest.Published) bool { return p.Has("unknown-uri") })
	write(t, filepath.Join(dir, "new/folder/hardware.ecore"), original)
	equal(t, "version", client.AwaitDiagnostics(b.URI, isClean).Version, 1)
}

func TestProjectFileIsWatched(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	project := filepath.Join(dir, "neojoin.toml")
	client := lsptest.Start(t, rich(dir))
	b := create(t, client, dir, limited)
	contains(t, "the reason", previewOf(t, client, b.URI, "Fine").Reason, "limit")

	write(t, project, "# a comment\nportable = maybe\n")
	got := client.AwaitDiagnostics(lsptest.URI(project), lsptest.Published.HasErrors)
	equal(t, "line", got.Diagnostics[0].Range.Start.Line, 1)
	write(t, project, "[parameters]\nlimit = 12\n")
	client.AwaitDiagnostics(lsptest.URI(project), isClean)
	awaitPreview(t, client, withTotal(3))
}

func TestCommandsDoNotWaitForTheWatcher(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	client := lsptest.Start(t, rich(dir))
	b := create(t, client, dir, fine)
	b.Settled()
	write(t, filepath.Join(dir, "models/hardware.xmi"), sensors(4))
	equal(t, "objects of a changed model", previewOf(t, client, b.URI, "Fine").Total, 4)

	nearer := filepath.Join(dir, "nearer.xmi")
	write(t, nearer, sensors(7))
	client.Notify("workspace/didChangeWatchedFiles", object{"changes": []object{{"uri": lsptest.URI(nearer), "type": 1}}})
	equal(t, "objects of a model that the client tells of", previewOf(t, client, b.URI, "Fine").Total, 7)
}

func TestPlaceInAnArchiveCanBeOpened(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	metamodel := filepath.Join(dir, "models/hardware.ecore")
	broken := strings.Replace(read(t, metamodel), `eType="#//Sensor"`, `eType="#//Censor"`, 1)
	var archive bytes.Buffer
	files := zip.NewWriter(&archive)
	entry, err := files.Create("model/hardware.ecore")
	must(t, err)
	_, err = entry.Write([]byte(broken))
	must(t, err)
	must(t, files.Close())
	write(t, filepath.Join(dir, "lib.jar"), archive.String())
	must(t, os.Remove(metamodel))

	options := rich(dir)
	options.Settings = object{"metaModelSearchPath": "models;lib.jar"}
	client := lsptest.Start(t, options)
	create(t, client, dir, fine)
	var got lsptest.Published
	for !strings.HasSuffix(got.URI, "hardware.ecore") {
		client.Next("textDocument/publishDiagnostics", &got)
	}
	equal(t, "the copy", read(t, lsptest.Path(got.URI)), broken)
}

// A write through a link in another folder gets past the watcher, so only a second reading could show it.
func TestModelsAreReadOnce(t *testing.T) {
	t.Parallel()
	if runtime.GOOS != "linux" {
		t.Skip("the watchers of other systems follow the file, not its name")
	}
	dir, link := rover(t), filepath.Join(t.TempDir(), "link")
	model := filepath.Join(dir, "models/hardware.xmi")
	must(t, os.Link(model, link))
	old := time.Now().Add(-time.Hour)
	must(t, os.Chtimes(link, old, old))
	client := lsptest.Start(t, rich(dir))
	b := create(t, client, dir, fine)
	b.Settled()

	must(t, os.WriteFile(link, []byte(strings.Replace(read(t, link), "lidar-mast", "lidar-roof", 1)), 0o666))
	must(t, os.Chtimes(link, old, old))
	b.Replace("16", "21")
	contains(t, "the view after an edit", previewOf(t, client, b.URI, "").Text, "lidar-mast")
	contains(t, "the view of another query", previewOf(t, client, client.Open("untitled:1", fine).URI, "").Text, "lidar-mast")

	must(t, os.Chtimes(link, time.Now(), time.Now()))
	contains(t, "the view once the model is newer", previewOf(t, client, b.URI, "").Text, "lidar-roof")
}

func TestModelChangesTheVerdictOnAJoin(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	client := lsptest.Start(t, lsptest.Options{Folders: []string{dir}})
	b := create(t, client, dir, read(t, testenv.Root("examples/rover/one-on-one.nj")))
	only(t, b.Settled(), "join-maybe-not-one-on-one")
	rewrite(t, filepath.Join(dir, "models/hardware.xmi"), `sensorGroup="90"`, `sensorGroup="20"`)
	got := client.AwaitDiagnostics(b.URI, lsptest.Published.HasErrors)
	contains(t, "the message", only(t, got, "join-not-one-on-one").Message, "Weather", "spare")
}

func TestQueriesThatAreNotOpenAreSearched(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	other := filepath.Join(dir, "views", "other.nj")
	write(t, other, header+"from Sensor create Unopened { /* 😀 */ resolution }")
	client := lsptest.Start(t, rich(dir))
	b := create(t, client, dir, fine)

	var symbols []symbol
	client.Call("workspace/symbol", object{"query": "unop"}, &symbols)
	equal(t, "symbols", len(symbols), 1)
	equal(t, "the symbol", client.Peek(other).Slice(symbols[0].Location.Range), "Unopened")

	var uses []lsptest.Location
	client.Call("textDocument/references", b.At(b.Index("resolution"), "context", object{"includeDeclaration": false}), &uses)
	equal(t, "uses", len(uses), 3)
	equal(t, "the last use", []string{uses[2].URI, client.Peek(other).Slice(uses[2].Range)}, []string{lsptest.URI(other), "resolution"})
}
