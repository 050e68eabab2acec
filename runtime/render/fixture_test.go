package render

import (
	"fmt"
	"strings"
	"testing"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/internal/objects/columns"
	"neojoin/runtime/model"
	"neojoin/runtime/xmi"
)

// newShopPackage returns a new copy of the metamodel of these tests, as reading it anew would.
func newShopPackage() *ecore.Package {
	one := func(name, dataType string) *ecore.Feature {
		return ecore.NewFeature(name, ecore.Ecore.DataType(dataType))
	}
	many := func(name string, t ecore.Classifier, containment bool) *ecore.Feature {
		f := ecore.NewFeature(name, t)
		f.Upper, f.Containment = ecore.Unbounded, containment
		return f
	}
	size := &ecore.DataType{Name: "Size"}
	size.Add(&ecore.Literal{Name: "S", Literal: "small"}, &ecore.Literal{Name: "L", Literal: "large", Value: 1})
	shop, item, note := &ecore.Class{Name: "Shop"}, &ecore.Class{Name: "Item"}, &ecore.Class{Name: "Note"}
	code := one("code", "EString")
	code.ID = true
	shop.Add(many("items", item, true), many("notes", note, true))
	item.Add(one("name", "EString"), code, one("price", "EDoubleObject"), many("sizes", size, false),
		many("likes", item, false), ecore.NewFeature("see", note), many("parts", item, true))
	note.Add(one("text", "EString"))
	p := &ecore.Package{Name: "shop", NsURI: "urn:shop", NsPrefix: "shop"}
	p.Add(shop, item, note, size)
	p.Seal()
	return p
}

// readShop reads the children of a shop, which start in line 2 of their file.
func readShop(t testing.TB, children string) *model.Model {
	t.Helper()
	text := `<shop:Shop xmlns:shop="urn:shop">` + "\n" + children + "</shop:Shop>"
	m, diagnostics, err := xmi.Read(t.Context(), xmi.Config{
		Metamodels: ecore.NewRegistry(newShopPackage()),
		ReadFile:   func(string) ([]byte, error) { return []byte(text), nil },
	}, "/shop.xmi")
	if m == nil {
		t.Fatal(diagnostics, err)
	}
	return m
}

// copyOf returns a view with one object for each of a shop, without the
// features named in omit. Its attributes are the columns of shared, unless that is nil.
func copyOf(base *model.Model, shared *scene, omit ...string) *scene {
	viewType, from := newShopPackage(), base.Class(base.Roots()[0]).Package
	definition := &viewdef.Definition{ViewType: viewType}
	builder := model.NewBuilder(base)
	copies := make([]id, base.Len())
	var originals []id
	for _, class := range viewType.Classes() {
		definition.Queries = append(definition.Queries, &viewdef.Query{Class: class})
		objects := base.Instances(from.Class(class.Name), false)
		first := builder.Add(class, len(objects))
		for i, object := range objects {
			copies[object] = first + id(i)
		}
		originals = append(originals, objects...)
	}
	definition.Root = definition.Queries[0]
	definition.Queries[1].RootList = definition.Root.Class.Features[0]
	definition.Queries[2].RootList = definition.Root.Class.Features[1]
	for _, class := range viewType.Classes() {
		objects := base.Instances(from.Class(class.Name), false)
		for _, f := range class.Features {
			switch original := from.Class(class.Name).Feature(f.Name); {
			case strings.Contains(strings.Join(omit, " "), f.Name):
				f.Name = "omitted-" + f.Name
			case f.IsReference():
				offsets, targets := []int32{0}, []id{}
				for _, object := range objects {
					for _, target := range base.Targets(object, original) {
						targets = append(targets, copies[target])
					}
					offsets = append(offsets, int32(len(targets)))
				}
				builder.SetLinks(class, f, offsets, targets)
			case shared != nil:
				was := shared.definition.ViewType.Class(class.Name)
				builder.SetColumn(class, f, shared.Column(was, was.Feature(f.Name)))
			default:
				column, get := model.NewColumn(original), base.Getter(original)
				for _, object := range objects {
					column.Append(get(object))
				}
				builder.SetColumn(class, f, column)
			}
		}
	}
	root, first := copies[base.Roots()[0]], value.ID(base.Len())
	view := builder.Finish(root)
	return &scene{view, root, definition, func(object id) []id { return originals[object-first:][:1] }, columns.NewReaders(view)}
}

func shopView(t testing.TB, children string) *scene {
	t.Helper()
	return copyOf(readShop(t, children), nil)
}

func (s *scene) query(class string) *viewdef.Query {
	for _, q := range s.definition.Queries {
		if q.Class.Name == class {
			return q
		}
	}
	return nil
}

func manyItems(n int) string {
	var items strings.Builder
	for i := range n {
		fmt.Fprintf(&items, "<items name=\"i%d\" price=\"%d\"/>\n", i, i%3)
	}
	return items.String()
}

const smallShop = `<items name="Tea pot" code="T" price="0" sizes="small large" likes="//@items.1 T" see="//@notes.1">
  <parts name="Lid"><parts name="Knob"/></parts>
  <parts name="Spout"/>
</items>
<items name="Cup" price="NaN"/>
<notes text=""/>
<notes text="&lt;b&gt; &quot;two&quot;&#10;lines&#x9b;"/>
`
