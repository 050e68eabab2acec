package lsp_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"neojoin/internal/testing/lsptest"
)

func TestEditsWithoutWaiting(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	client := lsptest.Start(t, rich(dir))
	b := create(t, client, dir, fine)
	name := strings.Repeat("abcdefghij", 20)
	start := b.Index("resolution >")
	for i := range len(name) {
		b.Edit(start+i, start+i, name[i:i+1])
	}
	// The client has checked that no version went back.
	got := b.Settled()
	equal(t, "version", got.Version, 201)
	d := only(t, got, "unknown-member")
	equal(t, "range", b.Slice(d.Range), name+"resolution")
	contains(t, "the message", d.Message, name[:30])
}

func TestEditAfterEmoji(t *testing.T) {
	t.Parallel()
	for encoding, column := range map[string]int{"utf-16": 27, "utf-8": 32} {
		for name, eol := range map[string]string{"LF": "\n", "CRLF": "\r\n", "CR": "\r"} {
			t.Run(encoding+" "+name, func(t *testing.T) {
				dir := rover(t)
				options := rich(dir)
				options.Capabilities["general"] = object{"positionEncodings": []string{"utf-32", encoding}}
				client := lsptest.Start(t, options)
				equal(t, "encoding", client.Offer["positionEncoding"], encoding)

				text := header + "from Sensor s\ncreate { x := \"😀é😀\" + s.id }\n"
				b := create(t, client, dir, strings.ReplaceAll(text, "\n", eol))
				b.Replace("s.id", "s.idd")
				d := only(t, b.Checked(), "unknown-member")
				equal(t, "start", d.Range.Start, lsptest.Position{Line: 4, Character: column - 1})
				equal(t, "range", b.Slice(d.Range), "idd")

				b.Replace("idd", "id")
				contains(t, "the view", previewOf(t, client, b.URI, "").Text, "😀é😀spare")
			})
		}
	}
}

func TestChangesApplyInTheirOrder(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	client := lsptest.Start(t, rich(dir))
	b := create(t, client, dir, "")
	b.Text = fine
	at := b.Index("16")
	client.Notify("textDocument/didChange", object{
		"textDocument": object{"uri": b.URI, "version": 2},
		"contentChanges": []object{
			{"text": fine},
			{"range": b.Range(at, at+2), "text": "1"},
			{"range": b.Range(at+1, at+1), "text": "2"},
		},
	})
	equal(t, "sensors above 12", previewOf(t, client, b.URI, "Fine").Total, 3)
}

func TestURIsComeBackAsSpelt(t *testing.T) {
	t.Parallel()
	dir := filepath.Join(t.TempDir(), "a b+ü#%")
	copyFolder(t, dir, rover(t))
	client := lsptest.Start(t, rich(dir))
	file := lsptest.URI(filepath.Join(dir, "q.nj"))
	for _, uri := range []string{
		file,
		strings.NewReplacer("+", "%2b", "%C3%BC", "ü", "q.nj", "%72.nj").Replace(file),
		"untitled:Untitled-1",
	} {
		b := client.Open(uri, fine)
		equal(t, "diagnostics", b.Settled(), lsptest.Published{URI: uri, Version: 1, Diagnostics: []lsptest.Diagnostic{}})
		p := previewOf(t, client, uri, "Fine")
		equal(t, "URI", p.URI, uri)
		equal(t, "source", lsptest.Path(p.Tree[0].Sources[0].URI), filepath.Join(dir, "models", "hardware.xmi"))
	}
}

func TestWindowsURIs(t *testing.T) {
	t.Parallel()
	client := lsptest.Start(t, rich())
	const opened = "file:///C:/No%20Such%20Folder/q.nj"
	b := client.Open(opened, "export")
	equal(t, "URI", b.Checked().URI, opened)

	b.URI = "file:///c%3A/No%20Such%20Folder/q.nj"
	b.SetText(`export q to "urn:q" create A { x := 1 }`)
	client.AwaitDiagnostics(opened, func(p lsptest.Published) bool { return p.Version == 2 && isClean(p) })
}

func TestCloseClearsDiagnostics(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	client := lsptest.Start(t, rich(dir))
	b := create(t, client, dir, fine)
	b.Replace("s.id", "s.idd")
	only(t, b.Checked(), "unknown-member")
	b.Close()
	client.AwaitDiagnostics(b.URI, isClean)
	equal(t, "the view of the file on disk", previewOf(t, client, b.URI, "Fine").Total, 2)

	for range 20 {
		client.Open(b.URI, fine).Close()
	}
	only(t, client.Open(b.URI, b.Text).Settled(), "unknown-member")
}

func TestModelsAreNoQueries(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	client := lsptest.Start(t, rich(dir))
	model := client.OpenFile(filepath.Join(dir, "models/hardware.ecore"))
	model.Edit(0, 0, " ")
	equal(t, "lenses", lensTitles(client, model), "")
	create(t, client, dir, fine).Settled()
	equal(t, "diagnostics", client.Diagnostics(model.URI), lsptest.Published{})
}

func TestEditsNameTheirVersion(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	client := lsptest.Start(t, rich(dir))
	b := create(t, client, dir, fine)
	b.Replace("16", "17")
	var edit lsptest.WorkspaceEdit
	client.Call("textDocument/rename", b.At(b.Index("Fine"), "newName", "Sharp"), &edit)
	equal(t, "version", edit.DocumentChanges[0].TextDocument.Version, 2)
}

func TestBracketOpensOnlyModifiers(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	client := lsptest.Start(t, rich(dir))
	b := create(t, client, dir, header+"from Component c create { a [] = c.sensors  b := c.sensors.map[] }")
	for before, want := range map[string]bool{"a [": true, "map[": false} {
		var list struct{ Items []proposal }
		client.Call("textDocument/completion", b.At(b.Index(before)+len(before), "context", object{"triggerKind": 2, "triggerCharacter": "["}), &list)
		equal(t, "proposals after "+before, len(list.Items) > 0, want)
	}
}

func TestDeletedQueryLosesItsDiagnostics(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	client := lsptest.Start(t, rich(dir))
	b := create(t, client, dir, fine+"from")
	previewOf(t, client, b.URI, "")
	equal(t, "errors", b.Checked().HasErrors(), true)
	must(t, os.Remove(lsptest.Path(b.URI)))
	b.Close()
	client.AwaitDiagnostics(b.URI, isClean)
}
