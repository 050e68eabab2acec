package lsp_test

import (
	"path/filepath"
	"strings"
	"testing"

	"neojoin/internal/testing/lsptest"
)

const rovers = header + `from Model m unique join Component c using name
create Rover { m.name  blocks := m.blocks.size }
from Sensor s create Device { label := s.id  s.resolution }
`

type applied struct {
	Applied           bool
	Code, Text, Route string
	Files             []string
	SideEffects       []struct{ Message string }
	Choices           []struct{ Members object }
}

// A grid is a previewed query on the rover.
type grid struct {
	*lsptest.Client
	t                         *testing.T
	uri, simulation, hardware string
}

func openGrid(t *testing.T, capabilities object, query string) grid {
	dir := rover(t)
	client := lsptest.Start(t, lsptest.Options{Folders: []string{dir}, Capabilities: capabilities})
	b := create(t, client, dir, query)
	b.Settled() // from now on, a command notices a changed file before the watcher does
	return grid{client, t, b.URI, filepath.Join(dir, "models", "simulation.xmi"), filepath.Join(dir, "models", "hardware.xmi")}
}

func (g grid) set(class, feature string, value any, more ...string) (result applied) {
	g.t.Helper()
	previewOf(g.t, g.Client, g.uri, "")
	argument := object{"uri": g.uri, "edits": []object{{"op": "set", "object": g.page(object{"query": class}).Rows[0].Key, "feature": feature, "value": value}}}
	for _, flag := range more {
		argument[flag] = true
	}
	must(g.t, g.Execute("neojoin.applyEdits", argument, &result))
	return result
}

func (g grid) nextEdit() lsptest.WorkspaceEdit {
	var asked struct{ Edit lsptest.WorkspaceEdit }
	g.Next("workspace/applyEdit", &asked)
	return asked.Edit
}

func TestEditsGoThroughTheEditor(t *testing.T) {
	t.Parallel()
	g := openGrid(t, lsptest.Rich(), rovers)
	before, hardware := read(t, g.hardware), g.OpenFile(g.hardware)
	hardware.Replace("<?xml", "<?xml ")
	hardware.Replace("name=", "  name=") // the edit is to this text, not to the file

	equal(t, "the files of a dry run", len(g.set("Rover", "name", "Größe 😀", "dryRun").Files), 2)
	equal(t, "the edits of a dry run", g.Drop("workspace/applyEdit"), 0)
	result := g.set("Rover", "name", "Größe 😀")
	equal(t, "the result", []any{result.Applied, result.Route}, []any{true, "editor"})
	edit, simulation := g.nextEdit(), g.Peek(g.simulation)
	equal(t, "the open file", hardware.Edited(edit.Of(hardware.URI)), strings.Replace(hardware.Text, "Scout", "Größe 😀", 1))
	equal(t, "the closed file", simulation.Edited(edit.Of(simulation.URI)), strings.Replace(simulation.Text, "Scout", "Größe 😀", 1))
	equal(t, "the file on disk", read(t, g.hardware), before)

	// The editor has not told of its new text, so further offsets would be wrong in it.
	contains(t, "the refusal", g.set("Rover", "name", "Other").Text, "earlier edit of simulation.xmi")
	hardware.SetText(hardware.Edited(edit.Of(hardware.URI)))
	write(t, g.simulation, simulation.Edited(edit.Of(simulation.URI)))
	awaitPreview(t, g.Client, func(p preview) bool { return strings.Contains(p.Text, "Größe") })
	equal(t, "a later edit", g.set("Rover", "name", "Other").Applied, true)
}

func TestEditsGoToDiskWhereTheEditorCannotTakeThem(t *testing.T) {
	t.Parallel()
	for name, prepare := range map[string]func(grid){
		"no applyEdit":    nil,
		"mixed line ends": func(g grid) { rewrite(t, g.hardware, "?>\n", "?>\r\n") },
		"Latin-1":         func(g grid) { rewrite(t, g.hardware, "UTF-8", "ISO-8859-1") },
		"a large file":    func(g grid) { rewrite(t, g.hardware, "</hw", strings.Repeat(" ", 11<<20)+"</hw") },
	} {
		capabilities := lsptest.Rich()
		capabilities["workspace"].(object)["applyEdit"] = prepare != nil
		g := openGrid(t, capabilities, rovers)
		if prepare != nil {
			prepare(g)
		}
		simulation := g.OpenFile(g.simulation)
		simulation.Replace("Heater", "Cooler")
		contains(t, name, g.set("Rover", "name", "Ranger").Text, "simulation.xmi has unsaved changes")
		simulation.Save()
		if result := g.set("Rover", "name", "Ranger"); result.Route != "disk" {
			t.Fatalf("%s: %+v", name, result)
		}
		contains(t, name, read(t, g.hardware)[:200], "Ranger")
		contains(t, name, read(t, g.simulation), "Ranger", "Cooler")
		awaitPreview(t, g.Client, func(p preview) bool { return strings.Contains(p.Text, "Ranger") })
	}
}

func TestEditsNeedTheEditorsDecodingToBeOurs(t *testing.T) {
	t.Parallel()
	g := openGrid(t, lsptest.Rich(), rovers)
	ascii := strings.Replace(read(t, g.hardware), "UTF-8", "ISO-8859-1", 1)
	write(t, g.hardware, strings.Replace(ascii, "spare", "sp\xe4re", 1))
	misread := g.Open(lsptest.URI(g.hardware), strings.Replace(ascii, "spare", "sp\uFFFDre", 1))
	equal(t, "the code", g.set("Device", "label", "x").Code, "stale-view")
	write(t, g.hardware, ascii)
	misread.Close()
	hardware := g.OpenFile(g.hardware)
	g.set("Device", "label", "é€")
	contains(t, "the text", hardware.Edited(g.nextEdit().Of(hardware.URI)), `id="&#xe9;&#x20ac;"`)
}

func TestRefusalsAndTypedValues(t *testing.T) {
	t.Parallel()
	g := openGrid(t, object{"experimental": object{"neojoinPreview": true}}, rovers+"from Sensor s where s.resolution > 16 create Fine { s.resolution }\n")
	tables := previewOf(t, g.Client, g.uri, "").Tables
	equal(t, "the reasons", []string{tables[0].Features[0].NotWritable, tables[0].Features[1].NotWritable}, []string{"", "it is the aggregate count"})
	equal(t, "an aggregate", g.set("Rover", "blocks", 3).Code, "not-writable")
	equal(t, "a bad number", g.set("Device", "resolution", object{"input": "many"}).Code, "bad-edit")

	refused := g.set("Device", "resolution", object{"input": " 3 "})
	equal(t, "the refusal", []any{refused.Code, len(refused.SideEffects)}, []any{"side-effect", 1})
	g.set("Device", "resolution", object{"input": " 3 "}, "allowSideEffects")
	contains(t, "the model", read(t, g.hardware), `id="lidar-front" resolution="3"`)
	g.set("Device", "resolution", object{"input": ""})
	contains(t, "the model", read(t, g.hardware), `id="lidar-front" sensorGroup`)
	wantError(t, g.Execute("neojoin.applyEdits", object{"uri": g.uri}, nil), invalidParams, "edits")
}

func TestAnUnsavedEditOutlastsOneToAnotherFile(t *testing.T) {
	t.Parallel()
	g := openGrid(t, lsptest.Rich(), rovers+"from DataType create\n")
	equal(t, "the first edit", g.set("Device", "label", "x").Applied, true)
	equal(t, "one to the other file", g.set("DataType", "name", "y").Applied, true)
	contains(t, "the refusal", g.set("Device", "label", "z").Text, "earlier edit of hardware.xmi")
}
