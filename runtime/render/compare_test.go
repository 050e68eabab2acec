package render

import (
	"context"
	"errors"
	"strings"
	"testing"

	"neojoin/analysis/expr"
)

func diffOf(t testing.TB, earlier, later *scene) *Diff {
	t.Helper()
	diff, err := compare(t.Context(), earlier, later)
	if err != nil {
		t.Fatal(err)
	}
	return diff
}

// changes lists what a diff marks, as in "+Cup ~Pot.price -Lid". A note goes by its text.
func changes(diff *Diff, view *scene) string {
	var marks []string
	for _, table := range view.previewer(diff).preview(nil, 0).Tables {
		for _, row := range table.Rows {
			mark := map[Change]string{Added: "+", Changed: "~"}[row.Change] + row.Values[0].Text
			for _, v := range row.Values {
				if v.Changed {
					mark += "." + v.Feature
				}
			}
			if row.Change != Unchanged {
				marks = append(marks, mark)
			}
		}
	}
	for _, object := range diff.RemovedObjects {
		marks = append(marks, "-"+object.Name)
	}
	return strings.Join(marks, " ")
}

func TestCompareAfterReadingAnew(t *testing.T) {
	const a, b, c = `<items name="a"/>`, `<items name="b"/>`, `<items name="c"/>`
	note := func(text string) string { return `<notes text="` + text + `"/>` }
	for _, test := range []struct{ name, earlier, later, marks, summary string }{
		{"nothing", smallShop, smallShop, "", "no changes"},
		{"inserted first", smallShop, a + strings.Replace(smallShop, "@items.1", "@items.2", 1), "+a", "1 added"},
		{"removed", a + b + c, a + c, "-b", "1 removed"},
		{"renamed", a + b, a + c, "+c -b", "1 added, 1 removed"},
		{"renamed with an ID", `<items name="a" code="1"/>`, `<items name="b" code="1"/>`, "~b.name", "1 changed"},
		{"reordered", a + b + c, c + a + b, "", "the same objects in another order"},
		{"equal names", a + a, a + b + a + a, "+b +a", "2 added"},
		{"two values", `<items name="a" sizes="small"/>`, `<items name="a" price="1" sizes="large"/>`, "~a.price.sizes", "1 changed"},
		{"another target", `<items name="x" likes="//@items.1"/>` + a + b, `<items name="x" likes="//@items.1"/>` + b + a, "~x.likes", "1 changed"},
		{"nameless, inserted", note("x") + note("y"), note("new") + note("x") + note("y"), "+new", "1 added"},
		{"nameless, edited", note("x") + note("y") + note("z"), note("x") + note("edited") + note("z"), "~edited.text", "1 changed"},
		{
			"moved with an ID", `<items name="a"><parts name="p" code="1"><parts name="q"/></parts></items>` + b,
			a + `<items name="b"><parts name="p" code="1"><parts name="q"/></parts></items>`, "~a.parts ~b.parts", "2 changed",
		},
		{
			"one name in two containers", `<items name="a"><parts name="p"/></items>` + b,
			a + `<items name="b"><parts name="p"/></items>`, "~a.parts ~b.parts +p -p", "1 added, 1 removed, 2 changed",
		},
	} {
		t.Run(test.name, func(t *testing.T) {
			later := shopView(t, test.later)
			diff := diffOf(t, shopView(t, test.earlier), later)
			checkEqual(t, []string{test.marks, test.summary}, []string{changes(diff, later), diff.String()})
		})
	}
}

func TestCompareAfterEditingTheQuery(t *testing.T) {
	base := readShop(t, smallShop)
	with, without := copyOf(base, nil), copyOf(base, nil, "price")
	checkEqual(t, "~Tea pot.price ~Cup.price", changes(diffOf(t, without, with), with))
	checkEqual(t, "~Tea pot ~Cup", changes(diffOf(t, with, without), without))
	if diff := diffOf(t, with, copyOf(base, with)); !diff.Empty() {
		t.Errorf("views that share their columns differ: %s", diff)
	}
}

func TestSharedColumnsCountWhereRowsHaveMoved(t *testing.T) {
	base := readShop(t, `<items name="a"/><items name="b"/>`)
	earlier := copyOf(base, nil)
	later := copyOf(base, earlier)
	items, sources := later.objects(later.query("Item")), later.sources
	later.sources = func(object id) []id {
		if later.Class(object).Name == "Item" {
			object = items[0] + items[1] - object
		}
		return sources(object)
	}
	checkEqual(t, "~a.name ~b.name", changes(diffOf(t, earlier, later), later))
}

func TestAGroupOutlivesItsFirstMember(t *testing.T) {
	// The one note stands for a group of all items.
	grouped := func(items, size string) *scene {
		view := shopView(t, items+`<notes text="`+size+`"/>`)
		view.query("Note").GroupBy = make([]expr.Expr, 1)
		sources := view.sources
		view.sources = func(object id) []id {
			if view.Class(object).Name != "Note" {
				return sources(object)
			}
			var members []id
			for _, item := range view.objects(view.query("Item")) {
				members = append(members, sources(item)...)
			}
			return members
		}
		return view
	}
	earlier, later := grouped(`<items name="a"/><items name="b"/>`, "two"), grouped(`<items name="b"/>`, "one")
	checkEqual(t, "~one.text -a", changes(diffOf(t, earlier, later), later))
	later = grouped(`<items name="c"/>`, "other")
	checkEqual(t, "+c +other -a -b -", changes(diffOf(t, earlier, later), later))
}

func TestChangesInText(t *testing.T) {
	later := shopView(t, `<items name="a" price="2"/><items name="c"/>`)
	diff := diffOf(t, shopView(t, `<items name="a"/><items name="b"/>`), later)
	preview := later.previewer(diff).preview(nil, maxTreeObjects)
	checkEqual(t, `Since the last view: 1 added, 1 removed, 1 changed

  Shop
~ ├─ Item "a"  price = 2.0
+ └─ Item "c"

- Item "b"
`, preview.Text)
	checkEqual(t, []any{4, Added}, []any{preview.Lines[2].Line, preview.Lines[2].Change})

	diff = diffOf(t, shopView(t, manyItems(1200)), later)
	text := later.previewer(diff).preview(nil, maxTreeObjects).Text
	if len(diff.RemovedObjects) != maxRemoved || !strings.HasSuffix(text, "- Item \"i99\"\n- … 1,100 more\n") {
		t.Errorf("%d removed objects are named in\n%s", len(diff.RemovedObjects), text)
	}
}

func TestCompareCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := compare(ctx, shopView(t, smallShop), shopView(t, smallShop)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func BenchmarkMillionObjects(b *testing.B) {
	items := manyItems(1_000_000)
	base := readShop(b, items)
	earlier := copyOf(base, nil)
	for _, later := range []struct {
		name string
		view *scene
	}{
		{"shared columns", copyOf(base, earlier)},
		{"own columns", copyOf(base, nil)},
		{"models read anew", shopView(b, `<items name="new"/>`+items)},
	} {
		b.Run("compare, "+later.name, func(b *testing.B) {
			for b.Loop() {
				diffOf(b, earlier, later.view)
			}
		})
	}
	b.Run("preview", func(b *testing.B) {
		for b.Loop() {
			earlier.previewer(nil).preview(nil, maxTreeObjects)
		}
	})
}
