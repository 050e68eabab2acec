package lsp_test

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"neojoin/internal/testing/lsptest"
)

// awaitFile waits for a text in a file, of whose changes the server tells nobody.
func awaitFile(t *testing.T, path, part string) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !strings.Contains(read(t, path), part); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("%s never gets %q:\n%s", path, part, read(t, path))
		}
	}
}

func TestResultsGoToAFile(t *testing.T) {
	t.Parallel()
	var view string
	t.Cleanup(func() { // after the server's end
		if _, err := os.Stat(view); !errors.Is(err, fs.ErrNotExist) {
			t.Errorf("%s remains: %v", view, err)
		}
	})
	dir := rover(t)
	client := lsptest.Start(t, lsptest.Options{Folders: []string{dir}, Capabilities: object{"window": object{"showDocument": object{"support": true}}}})
	b := create(t, client, dir, fine)
	show := func(command string) string {
		var got result
		var shown struct{ URI string }
		must(t, client.Execute(command, object{"uri": b.URI}, &got))
		client.Next("window/showDocument", &shown)
		equal(t, "the file", read(t, lsptest.Path(shown.URI)), got.Text)
		return lsptest.Path(shown.URI)
	}
	view = show("neojoin.previewView")
	viewType := show("neojoin.showViewType")
	equal(t, "inside the workspace", strings.HasPrefix(view, dir), false)

	b.Replace("label", "caption")
	b.Save()
	awaitFile(t, view, "caption")
	awaitFile(t, viewType, "caption")
	write(t, filepath.Join(dir, "models/hardware.xmi"), sensors(3))
	awaitFile(t, view, "s2")
	b.Replace("s.id", "s.")
	b.Save()
	awaitFile(t, view, "stale")
	equal(t, "notifications", client.Drop("neojoin/preview")+client.Drop("neojoin/changed"), 0)
}

func TestClientWithoutCapabilities(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	client := lsptest.Start(t, lsptest.Options{Folders: []string{dir}})
	equal(t, "offer", []any{client.Offer["positionEncoding"], client.Offer["renameProvider"], client.Offer["codeActionProvider"]}, []any{"utf-16", true, true})
	b := create(t, client, dir, fine)
	contains(t, "the lenses", lensTitles(client, b), "2 objects")

	var message struct{ Message string }
	p := previewOf(t, client, b.URI, "")
	client.Next("window/showMessage", &message)
	_, path, _ := strings.Cut(message.Message, " date in ")
	equal(t, "the file", read(t, path), p.Text)

	must(t, client.Execute("neojoin.exportView", object{"uri": b.URI}, nil))
	client.Next("window/showMessage", &message)
	contains(t, "the message", message.Message, "q.view.xmi")

	b.Save()
	b.Settled()
	for _, method := range []string{
		"workspace/configuration", "client/registerCapability", "window/showDocument", "window/workDoneProgress/create",
		"workspace/codeLens/refresh", "workspace/inlayHint/refresh", "workspace/semanticTokens/refresh",
	} {
		equal(t, method, client.Drop(method), 0)
	}
}

func TestFixAsACommand(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	client := lsptest.Start(t, lsptest.Options{Folders: []string{dir}, Capabilities: object{"workspace": object{"applyEdit": true}}})
	b := create(t, client, dir, strings.Replace(fine, "resolution >", "resolutoin >", 1))
	var commands []struct {
		Command   string
		Arguments []any
	}
	at := only(t, b.Checked(), "unknown-member").Range
	client.Call("textDocument/codeAction", b.Params("range", at, "context", object{"diagnostics": []any{}}), &commands)
	must(t, client.Execute(commands[0].Command, commands[0].Arguments[0], nil))
	var applied struct{ Edit lsptest.WorkspaceEdit }
	client.Next("workspace/applyEdit", &applied)
	equal(t, "text", b.Edited(applied.Edit.Changes[b.URI]), fine)
}

func TestFormattingKeepsLineEnds(t *testing.T) {
	t.Parallel()
	client := lsptest.Start(t, rich())
	format := func(text string) string {
		var edits []lsptest.TextEdit
		b := client.Open("untitled:1", text)
		defer b.Close()
		client.Call("textDocument/formatting", b.Params("options", object{"tabSize": 4, "insertSpaces": true}), &edits)
		return b.Edited(edits)
	}
	crlf := strings.NewReplacer("\n", "\r\n").Replace
	equal(t, "text", format(crlf(fine)), crlf(format(fine)))
}

func TestFoldsKeepToTheClientsLimit(t *testing.T) {
	t.Parallel()
	for limit, want := range map[int]int{0: 3, 2: 2} {
		client := lsptest.Start(t, lsptest.Options{Capabilities: object{"textDocument": object{"foldingRange": object{"rangeLimit": limit}}}})
		var folds []any
		client.Call("textDocument/foldingRange", client.Open("untitled:1", strings.Repeat("create A {\nx := 1\n}\n", 3)).Params(), &folds)
		equal(t, "folds", len(folds), want)
	}
}
