package model

import (
	"slices"
	"strconv"
	"testing"

	"pgregory.net/rapid"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
)

// A garden has beds, which hold plants; a tree is a plant.
type garden struct {
	*Model
	garden, bed, plant, tree        *ecore.Class
	beds, plants, name, age, shades *ecore.Feature
}

// newGarden makes the objects 0: garden, 1-2: beds, 3: plant, 4-5: trees, 6: plant.
func newGarden() garden {
	g := garden{garden: &ecore.Class{Name: "Garden"}, bed: &ecore.Class{Name: "Bed"}, plant: &ecore.Class{Name: "Plant"}}
	g.tree = &ecore.Class{Name: "Tree", Supers: []*ecore.Class{g.plant}}
	g.beds = &ecore.Feature{Name: "beds", Type: g.bed, Upper: ecore.Unbounded, Containment: true}
	g.plants = &ecore.Feature{Name: "plants", Type: g.plant, Upper: ecore.Unbounded, Containment: true}
	g.name, g.shades = ecore.NewFeature("name", ecore.EString), ecore.NewFeature("shades", g.plant)
	g.age = &ecore.Feature{Name: "age", Type: ecore.EInt, Upper: 1, HasDefault: true, DefaultLiteral: "1"}
	g.garden.Add(g.beds)
	g.bed.Add(g.plants)
	g.plant.Add(g.name, g.age, g.shades)

	b := NewBuilder(nil)
	root := b.Add(g.garden, 1)
	b.Add(g.bed, 2)
	b.Add(g.plant, 1)
	b.Add(g.tree, 2)
	b.Add(g.plant, 1)
	b.SetLinks(g.garden, g.beds, []int32{0, 2}, []ID{1, 2})
	b.SetLinks(g.bed, g.plants, []int32{0, 1, 4}, []ID{3, 4, 5, 6})
	b.SetLinks(g.plant, g.shades, nil, []ID{value.NoID, 3})
	b.SetLinks(g.tree, g.shades, nil, []ID{6, 3})
	b.SetColumn(g.tree, g.name, column(g.name, value.String("oak"), value.Null))
	b.SetColumn(g.tree, g.age, column(g.age, value.Int(80)))
	g.Model = b.Finish(root)
	return g
}

func column(f *ecore.Feature, values ...value.Value) *Column {
	c := NewColumn(f)
	for _, v := range values {
		c.Append(v)
	}
	return c
}

func TestInstances(t *testing.T) {
	g := newGarden()
	for _, test := range []struct {
		class      *ecore.Class
		subclasses bool
		want       []ID
	}{
		{g.plant, false, []ID{3, 6}},
		{g.plant, true, []ID{3, 4, 5, 6}},
		{g.tree, true, []ID{4, 5}},
		{ecore.EObject, false, nil},
		{ecore.EObject, true, slices.Collect(g.Objects())},
	} {
		if got := g.Instances(test.class, test.subclasses); !slices.Equal(got, test.want) {
			t.Errorf("Instances(%s, %t) = %v, want %v", test.class, test.subclasses, got, test.want)
		}
	}
}

func TestGetter(t *testing.T) {
	g := newGarden()
	for _, test := range []struct {
		id   ID
		f    *ecore.Feature
		want value.Value
	}{
		{4, g.name, value.String("oak")},
		{5, g.name, value.Null},
		{3, g.name, value.Null},
		{4, g.age, value.Int(80)},
		{5, g.age, value.Int(1)},
		{3, g.age, value.Int(1)},
		{3, g.shades, value.Null},
		{4, g.shades, value.Object(6)},
		{2, g.plants, value.Objects([]ID{4, 5, 6})},
	} {
		get := g.Getter(test.f)
		if !value.Equal(get(test.id), test.want) || !value.Equal(g.Get(test.id, test.f), test.want) {
			t.Errorf("%s of %d is %v and %v, want %v", test.f, test.id, get(test.id), g.Get(test.id, test.f), test.want)
		}
		if n := testing.AllocsPerRun(10, func() { get(test.id) }); n > 0 {
			t.Errorf("%s of %d takes %v allocations", test.f, test.id, n)
		}
	}
}

func TestLinksAreNumberedOnce(t *testing.T) {
	g := newGarden()
	var numbers []int
	links := g.Links(g.shades)
	for _, id := range g.Instances(g.plant, true) {
		targets, first := links(id)
		for i := range targets {
			numbers = append(numbers, first+i)
		}
	}
	if slices.Sort(numbers); !slices.Equal(numbers, []int{0, 1, 2}) || g.LinkCount(g.shades) != 3 {
		t.Errorf("got %v of %d links, want 0, 1 and 2", numbers, g.LinkCount(g.shades))
	}
}

func TestContainerAndDescribe(t *testing.T) {
	g := newGarden()
	for id, want := range map[ID]struct {
		container   ID
		description string
	}{
		0: {value.NoID, "the root Garden"},
		4: {2, `Tree "oak"`},
		5: {2, "Tree //@beds.1/@plants.1"},
	} {
		if g.Container(id) != want.container || g.Describe(id) != want.description {
			t.Errorf("object %d is %s in %d, want %v", id, g.Describe(id), g.Container(id), want)
		}
	}
}

func TestViewAnswersForItsBase(t *testing.T) {
	g := newGarden()
	b := NewBuilder(g.Model)
	own := b.Add(g.tree, 1)
	b.SetLinks(g.tree, g.shades, nil, []ID{4})
	view := b.Finish(own)
	if own != 7 || view.Len() != 8 || view.Size() != 1 || view.Owns(4) || !slices.Equal(view.Instances(g.plant, true), []ID{own}) {
		t.Errorf("the view has %d of %d objects: %v", view.Size(), view.Len(), view.Instances(g.plant, true))
	}
	oak := view.Getter(g.shades)(own).Object()
	if view.Getter(g.name)(oak).Text() != "oak" || view.Container(oak) != 2 || view.Getter(g.shades)(oak).Object() != 6 {
		t.Errorf("the view's tree shades %s", view.Describe(oak))
	}
}

func TestColumnIsAnArrayWithDefaults(t *testing.T) {
	colour := &ecore.DataType{Name: "Colour"}
	colour.Add(&ecore.Literal{Name: "red"}, &ecore.Literal{Name: "blue"})
	samples := map[*ecore.DataType]func(int) value.Value{
		ecore.EInt:          func(n int) value.Value { return value.Int(int32(-n)) },
		ecore.EDoubleObject: func(n int) value.Value { return value.Double(float64(n) / 3) },
		ecore.EString:       func(n int) value.Value { return value.String(strconv.Itoa(n)[1:]) },
		ecore.EByteArray:    func(n int) value.Value { return value.Bytes(strconv.Itoa(n)) },
		colour:              func(n int) value.Value { return value.Enum(colour.Literals[n%2]) },
	}
	for typ, sample := range samples {
		f := ecore.NewFeature("f", typ)
		rapid.Check(t, func(t *rapid.T) {
			c, want := NewColumn(f), map[int]value.Value{}
			rows := rapid.SampledFrom([]int{0, 1, 3, 4, 63, 64, pageSize - 1, pageSize, 2*pageSize + 1})
			for i, row := range rapid.SliceOfN(rows, 0, 12).Draw(t, "rows") {
				want[row] = rapid.SampledFrom([]value.Value{sample(i), sample(i + 11), value.Null, value.Bool(true)}).Draw(t, "value")
				c.Set(row, want[row])
			}
			for _, row := range []int{0, 1, 2, 3, 4, 63, 64, 65, pageSize - 1, pageSize, pageSize + 1, 2*pageSize + 1, 3 * pageSize} {
				v, set := want[row]
				if !set {
					v = value.Default(f)
				}
				if !value.Equal(c.At(row), v) {
					t.Fatalf("row %d of %s is %v, want %v", row, typ, c.At(row), v)
				}
			}
		})
	}
}
