package render

import (
	"strings"
	"testing"
	"unicode/utf8"
)

func TestPreviewOfASmallView(t *testing.T) {
	view := shopView(t, smallShop)
	preview := view.previewer(nil).preview(nil, maxTreeObjects)
	checkEqual(t, written(t, view.writeTree), preview.Text)
	checkEqual(t, []int{8, 0, 8, 3}, []int{preview.Total, preview.Cut, len(preview.Lines), len(preview.Tables)})

	pot := preview.Tree[0].Children[0]
	checkEqual(t, []string{`["small", "large"]`, pot.Key}, []string{pot.Values[3].Detail.Input, pot.Values[4].Detail.Links[1].Key})
	for i := range pot.Values {
		pot.Values[i].Detail = nil
	}
	checkEqual(t, []Value{
		{Feature: "name", Text: "Tea pot"}, {Feature: "code", Text: "T"}, {Feature: "price", Text: "0.0"},
		{Feature: "sizes", Text: "small, large"}, {Feature: "likes", Text: `Cup, "Tea pot"`}, {Feature: "see", Text: "Note #2"},
	}, pot.Values)
	knob := pot.Children[0].Children[0]
	checkEqual(t, []string{"Item", "Knob", "parts", `Item "Knob"`}, []string{knob.Class, knob.Name, knob.Feature, knob.Sources[0].Label})
	checkEqual(t, 3, knob.Sources[0].Location.Start.Line)
	checkEqual(t, Line{Line: 3, Key: knob.Key, Class: "Item", Sources: knob.Sources}, preview.Lines[3])

	notes := preview.Tables[2]
	checkEqual(t, []string{"text"}, notes.Columns)
	checkEqual(t, []string{`""`, `<b> "two"\nlines\u009B`}, []string{notes.Rows[0].Values[0].Text, notes.Rows[1].Values[0].Text})
	cup := preview.Tables[1].Rows[4]
	checkEqual(t, []Value{{Feature: "name", Text: "Cup"}, {Feature: "code"}}, cup.Values[:2])
}

func TestCutPreviewShowsEveryClass(t *testing.T) {
	view := shopView(t, `<items name="a"><parts name="b"/><parts name="c"/><parts name="d"/><parts name="e"/></items>`+
		manyItems(1500)+`<notes text="n"/>`)
	preview := view.previewer(nil).preview(nil, 5)
	checkEqual(t, `Shop
├─ Item "a"
│  ├─ parts: Item "b"
│  ├─ parts: Item "c"
│  └─ … 2 more in parts
├─ … 1,500 more in items
└─ Note  text = "n"

1,502 of 1,507 objects are not shown.
`, preview.Text)
	var lines []int
	for _, line := range preview.Lines {
		lines = append(lines, line.Line)
	}
	checkEqual(t, []int{0, 1, 2, 3, 6}, lines)
	checkEqual(t, []int{2, 2}, []int{len(preview.Tree[0].Children), len(preview.Tree[0].Children[0].Children)})
	items := preview.Tables[1]
	checkEqual(t, []int{1505, maxTableRows, 1005}, []int{items.Total, len(items.Rows), items.Cut()})
}

func TestPreviewOfOneQuery(t *testing.T) {
	view := shopView(t, manyItems(3))
	preview := view.previewer(nil).preview(view.query("Item"), 2)
	checkEqual(t, "Item \"i0\"  price = 0.0\nItem \"i1\"  price = 1.0\n… 1 more\n\n1 of 3 objects are not shown.\n", preview.Text)
	checkEqual(t, []int{2, 1}, []int{len(preview.Tree), len(preview.Tables)})
	checkEqual(t, "No objects\n", view.previewer(nil).preview(view.query("Note"), 2).Text)
}

func TestLongValuesAreCut(t *testing.T) {
	view := shopView(t, `<notes text="a`+strings.Repeat("日", 5000)+`"/>`+manyItems(1000))
	text := view.previewer(nil).table(view.query("Note"), 1).Rows[0].Values[0].Text
	list := view.previewer(nil).table(view.query("Shop"), 1).Rows[0].Values[0].Text
	for _, cell := range []string{text, list} {
		if len(cell) > 2*previewWidth || !utf8.ValidString(cell) || !strings.HasSuffix(cell, "…") {
			t.Errorf("got the cell %q", cell)
		}
	}
	if !strings.HasSuffix(list, "i42, 957 more…") {
		t.Errorf("the list does not count the rest: %s", list)
	}
	if tree := written(t, view.writeTree); strings.Contains(tree, "…") {
		t.Error("the whole tree is cut too")
	}
}

func TestSamples(t *testing.T) {
	view := shopView(t, manyItems(10))
	items := view.query("Item")
	for _, test := range []struct {
		feature string
		want    []string
		more    bool
	}{
		{"name", []string{`"i0"`, `"i1"`, `"i2"`}, true},
		{"price", []string{"0.0", "1.0", "2.0"}, false},
		{"code", []string{"null"}, false},
	} {
		samples, more := view.samples(items, items.Class.Feature(test.feature), 3)
		checkEqual(t, []any{test.want, test.more}, []any{samples, more})
	}
}
