package proof

import (
	"fmt"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/runtime/model"
)

// A snapshot is a view in the form in which those of the oracle and the engine are compared.
type snapshot map[*viewdef.Query][]*object

type object struct {
	query       *viewdef.Query
	number      int // among those of its query
	sources     []value.ID
	values      map[*ecore.Feature][]value.Value
	links       map[*ecore.Feature][]link
	container   *object
	containment *ecore.Feature
}

// A link leads to an object of the view, or else to one of the source model.
type link struct {
	object *object
	source value.ID
}

func (s snapshot) add(q *viewdef.Query, sources []value.ID) *object {
	x := &object{
		query: q, number: len(s[q]), sources: sources,
		values: map[*ecore.Feature][]value.Value{}, links: map[*ecore.Feature][]link{},
	}
	s[q] = append(s[q], x)
	return x
}

func (s snapshot) objects(definition *viewdef.Definition) []*object {
	var all []*object
	for _, q := range definition.Queries {
		all = append(all, s[q]...)
	}
	return all
}

func (x *object) String() string { return fmt.Sprintf("%s#%d", x.query.Class.Name, x.number) }

// lines describes each object in full, with source objects by their xmi:id.
func (s snapshot) lines(definition *viewdef.Definition, m *model.Model) []string {
	name := func(id value.ID) string {
		if id == value.NoID {
			return "null"
		}
		return m.XMIID(id)
	}
	var lines []string
	for _, x := range s.objects(definition) {
		words := []string{x.String(), "from"}
		for _, id := range x.sources {
			words = append(words, name(id))
		}
		if x.container != nil {
			words = append(words, "in", x.container.String()+"."+x.containment.Name)
		}
		for _, f := range x.query.Class.AllFeatures() {
			words = append(words, "|", f.Name+":")
			for _, v := range x.values[f] {
				words = append(words, v.Kind().String()+"("+v.String()+")")
				if v.Kind() == value.KindEnum && v.Enum().Type != f.DataType() {
					words = append(words, "of another enum")
				}
			}
			for _, l := range x.links[f] {
				if l.object != nil {
					words = append(words, l.object.String())
				} else {
					words = append(words, name(l.source))
				}
			}
		}
		lines = append(lines, strings.Join(words, " "))
	}
	return lines
}

// difference returns an error that shows the first lines in which two lists differ, or nil.
func difference(got, want []string) error {
	got, want = append(slices.Clip(got), "the end"), append(slices.Clip(want), "the end")
	for i := range min(len(got), len(want)) {
		if got[i] != want[i] {
			return fmt.Errorf("\n got %s\nwant %s", got[i], want[i])
		}
	}
	return nil
}
