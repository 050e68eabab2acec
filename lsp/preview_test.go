package lsp_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"neojoin/internal/testing/lsptest"
)

func TestPreviewLeadsToItsSources(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	model := filepath.Join(dir, "models/hardware.xmi")
	rewrite(t, model, `<sensors id="lidar-mast"`, `<!--😀--><sensors id="lidar-mast"`)
	client := lsptest.Start(t, rich(dir))
	b := create(t, client, dir, fine)

	p := previewOf(t, client, b.URI, "")
	equal(t, "head", []any{p.Command, p.URI, p.Stale, p.Total, p.Cut, p.Changes == nil}, []any{"neojoin.previewView", b.URI, false, 3, 0, true})
	mast := p.Tree[0].Children[1]
	equal(t, "object", []string{mast.Class, mast.Feature, mast.Sources[0].Label}, []string{"Fine", "fines", `Sensor "lidar-mast"`})
	text := client.Peek(model)
	equal(t, "source", text.Offset(mast.Sources[0].Range.Start), text.Index(`<sensors id="lidar-mast"`))

	line := p.Lines[len(p.Lines)-1]
	contains(t, "the line", strings.Split(p.Text, "\n")[line.Line], "lidar-mast")
	equal(t, "the line's sources", line.Sources, mast.Sources)

	table := previewOf(t, client, b.URI, "Fine").Tables[0]
	equal(t, "columns", table.Columns, []string{"label", "resolution"})
	equal(t, "cell", table.Rows[1].Values[1], viewValue{Feature: "resolution", Text: "28"})
}

func TestPreviewFollowsSavesAndModels(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	client := lsptest.Start(t, rich(dir))
	b := create(t, client, dir, strings.Replace(fine, "label", "name", 1))
	previewOf(t, client, b.URI, "Fine")

	b.Replace("16", "12")
	b.Save()
	p := awaitPreview(t, client, withTotal(3))
	equal(t, "query", p.Query, "Fine")
	equal(t, "changes", []int{p.Changes.Added, p.Changes.Removed, p.Changes.Changed}, []int{1, 0, 0})
	equal(t, "marks", []string{p.Tree[0].Change, p.Tree[2].Change}, []string{"", "added"})
	equal(t, "the changes of an equal view", previewOf(t, client, b.URI, "Fine").Changes, p.Changes)

	client.Drop("workspace/codeLens/refresh")
	rewrite(t, filepath.Join(dir, "models/hardware.xmi"), `resolution="20"`, `resolution="1"`, `resolution="28"`, `resolution="29"`)
	p = awaitPreview(t, client, withTotal(2))
	equal(t, "changes", p.Changes, &changes{Removed: 1, Changed: 1, RemovedObjects: []struct{ Class, Name string }{{"Fine", "lidar-front"}}})
	equal(t, "cell", p.Tables[0].Rows[0].Values[1], viewValue{"resolution", "29", true})
	client.Next("workspace/codeLens/refresh", nil)
	contains(t, "the lenses", lensTitles(client, b), "2 objects")
}

func TestLastGoodPreviewStays(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	client := lsptest.Start(t, rich(dir))
	b := create(t, client, dir, fine)
	good := previewOf(t, client, b.URI, "Fine")

	b.Replace("16", "0") // a view that is never shown
	b.Settled()
	b.Replace("s.id", "s.idd")
	b.Save()
	p := awaitPreview(t, client, isStale)
	contains(t, "the reason", p.Reason, "q.nj:5:", "idd")
	contains(t, "the text", p.Text, "stale", p.Reason, good.Text)
	contains(t, "the line", strings.Split(p.Text, "\n")[p.Lines[0].Line], "lidar-front")
	equal(t, "tree", p.Tree, good.Tree)
	contains(t, "the lenses", lensTitles(client, b), "5 objects (stale)")

	b.Replace("s.idd", "s.id")
	b.Replace("Fine", "Sharp")
	b.Save()
	awaitPreview(t, client, func(p preview) bool { return p.Total == 2 && strings.Contains(p.Reason, `no class "Fine"`) })

	b.Replace("Sharp", "Fine")
	b.Save()
	equal(t, "added", awaitPreview(t, client, withTotal(5)).Changes.Added, 3)
}

func TestPreviewOutlivesItsEditor(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	client := lsptest.Start(t, rich(dir))
	b := create(t, client, dir, fine)
	previewOf(t, client, b.URI, "Fine")
	b.Close()

	write(t, filepath.Join(dir, "models/hardware.xmi"), sensors(4))
	awaitPreview(t, client, withTotal(4))
	rewrite(t, lsptest.Path(b.URI), "16", "22")
	awaitPreview(t, client, withTotal(1))
	must(t, os.Remove(lsptest.Path(b.URI)))
	equal(t, "the objects that stay", awaitPreview(t, client, isStale).Total, 1)
}

func TestPreviewForgetsDiscardedText(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	client := lsptest.Start(t, rich(dir))
	b := create(t, client, dir, fine)
	b.Replace("16", "0")
	equal(t, "objects of the unsaved text", previewOf(t, client, b.URI, "Fine").Total, 5)
	b.Close()
	equal(t, "removed", awaitPreview(t, client, withTotal(2)).Changes.Removed, 3)
}

func TestNotificationsEnd(t *testing.T) {
	t.Parallel()
	for name, end := range map[string]func(*lsptest.Client, string){
		"closePreview": func(c *lsptest.Client, uri string) { c.Notify("neojoin/closePreview", object{"uri": uri}) },
		"previewOnSave": func(c *lsptest.Client, _ string) {
			c.Notify("workspace/didChangeConfiguration", object{"settings": object{"neojoin": object{"previewOnSave": false}}})
		},
	} {
		t.Run(name, func(t *testing.T) {
			dir := rover(t)
			client := lsptest.Start(t, rich(dir))
			b := create(t, client, dir, fine)
			previewOf(t, client, b.URI, "Fine")
			end(client, b.URI)
			b.Replace("16", "0")
			b.Save()
			client.Next("workspace/codeLens/refresh", nil)
			equal(t, "objects", previewOf(t, client, b.URI, "Fine").Total, 5)
			equal(t, "notifications", client.Drop("neojoin/preview"), 0)
		})
	}
}

func TestHugeViewIsCut(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	write(t, filepath.Join(dir, "models/hardware.xmi"), sensors(2500))
	client := lsptest.Start(t, rich(dir))
	p := previewOf(t, client, create(t, client, dir, fine).URI, "Fine")
	equal(t, "tree", []int{p.Total, len(p.Tree), p.Cut}, []int{2500, 2000, 500})
	equal(t, "table", []int{p.Tables[0].Total, len(p.Tables[0].Rows), p.Tables[0].Cut}, []int{2500, 500, 2000})
	contains(t, "the end of the text", p.Text[len(p.Text)-100:], "500")
}

// endless has 10¹² rows to refuse on 1,000 sensors.
const endless = header + `from Sensor a join Sensor b join Sensor c join Sensor d
on a.resolution + b.resolution + c.resolution + d.resolution < 0
create Slow { label := a.id }
`

func startEndless(t *testing.T) (*lsptest.Client, *lsptest.Buffer) {
	dir := rover(t)
	write(t, filepath.Join(dir, "models/hardware.xmi"), sensors(1000))
	client := lsptest.Start(t, rich(dir))
	return client, create(t, client, dir, endless)
}

func awaitProgress(client *lsptest.Client, kind string) (token string) {
	for {
		var progress struct {
			Token string
			Value struct{ Kind string }
		}
		if client.Next("$/progress", &progress); progress.Value.Kind == kind {
			return progress.Token
		}
	}
}

func TestTypingDoesNotWaitForTheView(t *testing.T) {
	t.Parallel()
	client, b := startEndless(t)
	equal(t, "errors", b.Checked().HasErrors(), false)
	var hover struct{ Contents content }
	client.Call("textDocument/hover", b.At(b.Index("Slow")), &hover)
	contains(t, "the hover", string(hover.Contents), "TGG rule", "still being computed")
	contains(t, "the lenses", lensTitles(client, b), "| Preview |")
	must(t, client.Execute("neojoin.showRules", object{"uri": b.URI}, nil))
	token := awaitProgress(client, "begin")

	waiting := make(chan preview, 1)
	go func() {
		var p preview
		if err := client.Execute("neojoin.previewView", object{"uri": b.URI}, &p); err != nil {
			t.Error(err)
		}
		waiting <- p
	}()
	b.Replace("a.id", "a.id + \"!\"")
	b.Checked()
	equal(t, "the work that ends", awaitProgress(client, "end"), token)

	b.SetText(fine)
	equal(t, "objects", (<-waiting).Total, 1001)
	client.Next("workspace/codeLens/refresh", nil)
	contains(t, "the lenses", lensTitles(client, b), "1000 objects")
}

func TestViewCanBeCancelled(t *testing.T) {
	t.Parallel()
	client, b := startEndless(t)
	token := awaitProgress(client, "begin")
	client.Notify("window/workDoneProgress/cancel", object{"token": token})
	equal(t, "the work that ends", awaitProgress(client, "end"), token)

	// Saving starts it again, and so does asking for the view.
	b.Save()
	client.Notify("window/workDoneProgress/cancel", object{"token": awaitProgress(client, "begin")})
	awaitProgress(client, "end")
	go func() {
		client.Notify("window/workDoneProgress/cancel", object{"token": awaitProgress(client, "begin")})
	}()
	contains(t, "the reason", previewOf(t, client, b.URI, "").Reason, "cancelled")
}

func TestCommandCanBeCancelled(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	write(t, filepath.Join(dir, "models/hardware.xmi"), sensors(1000))
	write(t, filepath.Join(dir, "q.nj"), endless)
	converse(t, []string{
		initialize,
		call(2, "workspace/executeCommand", `{"command":"neojoin.exportView","arguments":[{"uri":"`+lsptest.URI(filepath.Join(dir, "q.nj"))+`"}]}`),
		notice("$/cancelRequest", `{"id":2}`),
		shutdown, exit,
	}, []string{"1:0", "2:-32800", "9:0"}, 0)
}

func TestHoversAndLensesOutlastErrors(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	client := lsptest.Start(t, rich(dir))
	b := create(t, client, dir, fine+"from Sensor t create All { t.id }\n")
	b.Settled()
	hover := func(word string) string {
		var got struct{ Contents struct{ Value string } }
		client.Call("textDocument/hover", b.At(b.Index(word)), &got)
		return got.Contents.Value
	}

	b.Replace("> 16", ">")
	b.Settled()
	contains(t, "the lenses", lensTitles(client, b),
		"2 objects (stale) | 1 rule | overlaps with All | 5 objects (stale) | 1 rule | overlaps with Fine")
	contains(t, "the query's hover", hover("from"), "no rules until", "2 objects in the last good view", "lidar-mast", "q.nj:4:")
	contains(t, "the feature's hover", hover("label"), "no rule until", "in the last good view", "lidar-mast")

	// A missing model is no diagnostic, so only the hover can tell why its objects are old.
	b.Replace("resolution >", "resolution > 16")
	b.Settled()
	must(t, os.Remove(filepath.Join(dir, "models/hardware.xmi")))
	previewOf(t, client, b.URI, "")
	for _, word := range []string{"export", "from", "label"} {
		contains(t, "the hover on "+word, hover(word), "last good view", "no instance model of hardware")
	}
}

func TestHalfWrittenModelLeavesTheLastView(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	client, model := lsptest.Start(t, rich(dir)), filepath.Join(dir, "models/hardware.xmi")
	previewOf(t, client, create(t, client, dir, fine).URI, "Fine")
	rewrite(t, model, `resolution="20"`, `resolution="1"`)
	good, whole := awaitPreview(t, client, withTotal(1)), client.Peek(model).Text

	for _, broken := range []string{whole[:len(whole)/2], strings.Replace(whole, `resolution="1"`, `resolution="1`, 1), ""} {
		rewrite(t, model, whole, broken)
		p := awaitPreview(t, client, isStale)
		equal(t, "the stale tree", p.Tree, good.Tree)

		if err := os.WriteFile(model, []byte(strings.Replace(whole, `resolution="1"`, `resolution="21"`, 1)), 0o644); err != nil {
			t.Fatal(err)
		}
		p = awaitPreview(t, client, func(p preview) bool { return !p.Stale && p.Total == 2 })
		equal(t, "the mended cell", p.Tables[0].Rows[0].Values[1].Text, "21")
		rewrite(t, model, `resolution="21"`, `resolution="1"`)
		good = awaitPreview(t, client, func(p preview) bool { return !p.Stale && p.Total == 1 })
	}
}
