package proof

import (
	"slices"
	"strconv"
	"strings"

	"neojoin/analysis/ecore"
)

const (
	nsURI   = "urn:source"
	topName = "Top" // the class of a model's one root
)

// An attribute has one type in whichever class declares it, so that "using" finds partners.
type attribute struct {
	name     string
	typ      *ecore.DataType // nil for the enum
	many, id bool
	percent  int      // of the classes that declare it
	literals []string // few, so that equal values are common
}

// The sums of these are exact in any order.
var doubles = []string{"0.0", "-0.0", "NaN", "1.0", "1.0", "2.0", "1.5", "-Infinity"}

var attributes = []attribute{
	{name: "name", typ: ecore.EString, percent: 100, literals: []string{"a", "b", "ab", ""}},
	{name: "num", typ: ecore.EInt, percent: 100, literals: []string{"0", "1", "1", "2", "3", "-1"}},
	{name: "real", typ: ecore.EDouble, percent: 50, literals: doubles},
	{name: "ratio", typ: ecore.EDoubleObject, percent: 25, literals: doubles},
	{name: "rank", typ: ecore.EIntegerObject, percent: 35, literals: []string{"0", "1", "2", "2147483647"}},
	{name: "wide", typ: ecore.ELong, percent: 25, literals: []string{"0", "1", "2", "4294967297"}},
	{name: "flag", typ: ecore.EBoolean, percent: 30, literals: []string{"true", "false"}},
	{name: "kind", percent: 35, literals: []string{"red", "green", "blue"}},
	{name: "tags", typ: ecore.EString, many: true, percent: 30, literals: []string{"a", "b", "ab"}},
	{name: "nums", typ: ecore.EInt, many: true, percent: 30, literals: []string{"0", "1", "2"}},
	{name: "code", typ: ecore.EString, id: true, percent: 35},
	{name: "serial", typ: ecore.EInt, id: true, percent: 15},
}

// generateMetamodel returns the text of an .ecore file with a few classes that are tightly knit.
func generateMetamodel(d dice, derives bool) (string, error) {
	kind := &ecore.DataType{Name: "Kind"}
	for i, name := range []string{"RED", "GREEN", "BLUE"} {
		kind.Add(&ecore.Literal{Name: name, Literal: strings.ToLower(name), Value: i})
	}
	top := &ecore.Class{Name: topName}
	p := &ecore.Package{Name: "source", NsURI: nsURI, NsPrefix: "s"}
	p.Add(kind, top)
	declareAttributes(d, top, kind)

	var classes []*ecore.Class
	for i := range d.between(2, 5) {
		c := &ecore.Class{Name: string(rune('A' + i))}
		for range 2 {
			if super := pick(d, classes); super != nil && d.percent(35) && mayExtend(c, super) {
				c.Supers = append(c.Supers, super)
				super.Abstract = super.Abstract || d.percent(30)
			}
		}
		// A class without attributes can be a second supertype.
		if len(c.Supers) > 0 || i == 0 || d.percent(85) {
			declareAttributes(d, c, kind)
		}
		if len(c.Supers) == 0 {
			all := ecore.NewFeature("all"+c.Name, c)
			all.Upper, all.Containment = ecore.Unbounded, true
			top.Add(all)
		}
		p.Add(c)
		classes = append(classes, c)
	}
	for i := range len(classes) + d.between(1, 3) {
		declareReference(d, strconv.Itoa(i), classes[i%len(classes)], pick(d, classes))
	}
	if derives {
		declareDerived(classes[0])
	}
	p.Seal()
	var text strings.Builder
	err := ecore.Write(&text, p)
	return text.String(), err
}

func declareDerived(c *ecore.Class) {
	depth, near := ecore.NewFeature("depth", ecore.EInt), ecore.NewFeature("near", c)
	near.Upper = ecore.Unbounded
	for _, f := range []*ecore.Feature{depth, near} {
		f.Derived, f.Transient, f.Volatile = true, true, true
		c.Add(f)
	}
}

func mayExtend(c, super *ecore.Class) bool {
	clashes := func(f *ecore.Feature) bool { return c.Feature(f.Name) != nil && c.Feature(f.Name) != f }
	return !slices.ContainsFunc(c.Supers, func(known *ecore.Class) bool { return related(known, super) }) &&
		!slices.ContainsFunc(super.AllFeatures(), clashes)
}

func related(a, b *ecore.Class) bool { return a.IsSubclassOf(b) || b.IsSubclassOf(a) }

func declareAttributes(d dice, c *ecore.Class, kind *ecore.DataType) {
	for _, a := range attributes {
		if c.Feature(a.name) != nil || !d.percent(a.percent) || a.id && c.IDFeature() != nil {
			continue
		}
		f := ecore.NewFeature(a.name, kind)
		if a.typ != nil {
			f.Type = a.typ
		}
		switch {
		case a.id:
			f.ID = true
		case a.many:
			f.Upper, f.Unique = ecore.Unbounded, d.percent(30)
		case d.percent(10):
			f.DefaultLiteral, f.HasDefault = a.literals[1], true
		}
		c.Add(f)
	}
}

func declareReference(d dice, number string, from, to *ecore.Class) {
	f := ecore.NewFeature("one"+number, to)
	if d.percent(60) {
		f.Name, f.Upper = "many"+number, ecore.Unbounded
	}
	from.Add(f)
	f.Containment = d.percent(25)
	if !d.percent(30) {
		f.Unique = f.Containment || !f.Many() || d.percent(55)
		return
	}
	back := ecore.NewFeature("back"+number, from)
	if !f.Containment && d.percent(40) {
		back.Upper = ecore.Unbounded
	}
	f.Opposite, back.Opposite = back, f
	to.Add(back)
}
