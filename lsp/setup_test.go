package lsp_test

import (
	"fmt"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"neojoin/internal/testing/lsptest"
)

type action struct {
	Title   string
	Edit    lsptest.WorkspaceEdit
	Command struct {
		Command   string
		Arguments []object
	}
}

func actionsAt(client *lsptest.Client, b *lsptest.Buffer, word string) map[string]action {
	b.Settled()
	var actions []action
	client.Call("textDocument/codeAction", b.Params("range", b.Range(b.Index(word), b.Index(word)+len(word)), "context", object{"diagnostics": []any{}}), &actions)
	byTitle := map[string]action{}
	for _, a := range actions {
		byTitle[a.Title] = a
	}
	return byTitle
}

func TestThePreviewAsksForParameters(t *testing.T) {
	t.Parallel()
	g := openGrid(t, lsptest.Rich(), header+"param least: EInt\nfrom Sensor s where s.resolution > least create Fine { s.resolution }")
	asked := previewOf(t, g.Client, g.uri, "").Parameters[0]
	equal(t, "the question", []any{asked.Name, asked.Type, asked.Value == nil}, []any{"least", "EInt", true})
	must(t, g.Execute("neojoin.setParameters", object{"uri": g.uri, "parameters": object{"least": "20"}}, nil))
	equal(t, "the value", *awaitPreview(t, g.Client, withTotal(2)).Parameters[0].Value, "20")
	equal(t, "what is remembered", read(t, filepath.Join(filepath.Dir(lsptest.Path(g.uri)), "neojoin.toml")), "[parameters]\nleast = \"20\"\n")
	wantError(t, g.Execute("neojoin.setParameters", object{"uri": g.uri, "parameters": object{"most": 1}}, nil), invalidParams, "no parameter")
}

func TestChoosingModels(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	write(t, filepath.Join(dir, "models", "other.xmi"), sensors(7))
	client := lsptest.Start(t, rich(dir))
	b := create(t, client, dir, header+"from Sensor s create Device { s.resolution }\nfrom Model m create Whole { m.name }")
	equal(t, "the candidates", len(previewOf(t, client, b.URI, "").Choices[0].Candidates), 2)
	fix := actionsAt(client, b, "Sensor")["Use models/other.xmi, in neojoin.toml"].Command
	must(t, client.Execute(fix.Command, fix.Arguments[0], nil))
	awaitPreview(t, client, withTotal(9))
	equal(t, "the file", read(t, filepath.Join(dir, "neojoin.toml")), `instances = ["models/simulation.xmi", "models/other.xmi"]`+"\n")

	write(t, filepath.Join(dir, "neojoin.toml"), "# ours\ninstances = 'models/simulation.xmi'\n")
	equal(t, "the candidates for a missing model", len(awaitPreview(t, client, isStale).Choices[0].Candidates), 0)
	must(t, client.Execute("neojoin.chooseModels", object{"uri": b.URI, "models": []string{lsptest.URI(filepath.Join(dir, "models", "hardware.xmi"))}}, nil))
	awaitPreview(t, client, withTotal(7))
	contains(t, "the file", read(t, filepath.Join(dir, "neojoin.toml")), "# ours\n")
}

func TestNoObjectsExplainsItself(t *testing.T) {
	t.Parallel()
	g := openGrid(t, lsptest.Rich(), header+`from Block b join Sensor s using sensorGroup where s.resolution > 16 where b.name == "x" create None { b.name }`)
	p := previewOf(t, g.Client, g.uri, "None")
	equal(t, "the steps", fmt.Sprint(p.Tables[0].Steps),
		`[{from Block b takes 6} {join Sensor s using sensorGroup had 6 × 5, left 6} {where s.resolution > 16 had 6, left 4} {where b.name == "x" had 4, left 0}]`)
	contains(t, "the text", p.Text, "None has no objects:\n  from Block b  —  takes 6\n")
}

func TestOverlapsListTheirObjectsAndCanBeAcknowledged(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	client := lsptest.Start(t, rich(dir))
	b := create(t, client, dir, fine+"  from Sensor s where s.resolution > 20 create Finer { s.resolution }\n")
	var shown struct {
		Overlaps []struct{ Objects []sourceObject }
	}
	must(t, client.Execute("neojoin.showOverlaps", object{"uri": b.URI}, &shown))
	shared := shown.Overlaps[0].Objects
	equal(t, "the objects", []any{len(shared), shared[0].Label, shared[0].Range.Start.Line}, []any{1, `Sensor "lidar-mast"`, 4})

	for b.Settled().Has("overlap") {
		at := b.Settled().Diagnostics[0].Range
		var actions []action
		client.Call("textDocument/codeAction", b.Params("range", at, "context", object{"diagnostics": []any{}}), &actions)
		equal(t, "the fix", actions[0].Title, "Acknowledge the overlap")
		if b.SetText(b.Edited(actions[0].Edit.Of(b.URI))); b.Version > 5 {
			t.Fatal(b.Text)
		}
	}
	contains(t, "the query", b.Text, "// expect: overlap\n")
}

func TestJoinOnTheIDNeedsMeaningAndRows(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	client := lsptest.Start(t, rich(dir))
	b := create(t, client, dir, header+"from Block b unique join Sensor s using sensorGroup create Pair { n := 1 }")
	const fix = "Join on the ID: b.name == s.^id (proves one side)"
	if _, offered := actionsAt(client, b, "unique")[fix]; offered {
		t.Error("it is offered for names that no sensor has")
	}
	rewrite(t, filepath.Join(dir, "models", "hardware.xmi"), "odometer", "Drive")
	previewOf(t, client, b.URI, "")
	if actions := actionsAt(client, b, "unique"); actions[fix].Title == "" {
		t.Errorf("it is not among %v", actions)
	}
}

func TestAClassBecomesAQuery(t *testing.T) {
	t.Parallel()
	const simulation = "http://example.org/rover/simulation"
	dir := rover(t)
	client := lsptest.Start(t, rich(dir))
	b := create(t, client, dir, "export q to \"urn:q\"\nimport \"http://example.org/rover/hardware\"\nfrom Sensor s create Port { s.resolution }")
	var listed struct {
		Metamodels []struct {
			URI      string
			Imported bool
		}
		Classes []struct {
			Name                      string
			Instances, WithSubclasses int
		}
	}
	must(t, client.Execute("neojoin.showMetamodels", object{"uri": b.URI, "metamodel": simulation}, &listed))
	equal(t, "the metamodels", fmt.Sprint(listed.Metamodels), "[{http://example.org/rover/hardware true} {"+simulation+" false}]")
	contains(t, "the classes", fmt.Sprint(listed.Classes), "{Block 6 6}", "{Port 0 8}")

	var added struct{ Line int }
	must(t, client.Execute("neojoin.addQuery", object{"uri": b.URI, "metamodel": simulation, "class": "Port"}, &added))
	b.SetText(b.Edited(grid{Client: client}.nextEdit().Of(b.URI)))
	equal(t, "the new line", strings.Split(b.Text, "\n")[added.Line], "from Port port")
	equal(t, "its objects", previewOf(t, client, b.URI, "Port2").Total, 8)
}

func TestThePreviewFollowsTypingAndUnsavedModels(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	write(t, filepath.Join(dir, "runs", "monday.rig"), sensors(4))
	options := rich(dir)
	options.Settings = object{"previewOnType": true, "previewOnSave": false, "instanceModelSearchPath": "${workspaceFolder}/runs"}
	client := lsptest.Start(t, options)
	b := create(t, client, dir, fine)
	equal(t, "the objects", previewOf(t, client, b.URI, "").Total, 5)
	b.Replace("> 16", "> 21")
	awaitPreview(t, client, withTotal(3))
	client.OpenFile(filepath.Join(dir, "runs", "monday.rig")).Replace(`"20"`, `"50"`)
	awaitPreview(t, client, withTotal(4))
}

func TestAChangedMetamodelDiagnosesClosedQueries(t *testing.T) {
	t.Parallel()
	dir := rover(t)
	closed, metamodel := filepath.Join(dir, "closed.nj"), filepath.Join(dir, "models", "hardware.ecore")
	write(t, closed, fine)
	client := lsptest.Start(t, rich(dir))
	for range 2 {
		time.Sleep(50 * time.Millisecond) // the times of files are coarse
		rewrite(t, metamodel, `"resolution"`, `"sharpness"`)
		client.AwaitDiagnostics(lsptest.URI(closed), lsptest.Published.HasErrors)
		rewrite(t, metamodel, `"sharpness"`, `"resolution"`)
		client.AwaitDiagnostics(lsptest.URI(closed), isClean)
		b := client.OpenFile(closed)
		b.Settled()
		b.Close()
		client.AwaitDiagnostics(b.URI, func(p lsptest.Published) bool { return p.Version == 0 })
	}
}
