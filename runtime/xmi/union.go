package xmi

import (
	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/runtime/model"
)

// unite computes the features that have the values of others, by the annotations
// "union", "subsets" and "redefines", and then the opposites of those.
func (l *loader) unite(flaws flawTable) {
	type whole struct {
		feature *ecore.Feature
		parts   []*ecore.Feature
	}
	wholes := map[*ecore.Class][]whole{}
	var present stamps
	var united []tableFeature
	for _, t := range l.tables {
		if _, known := wholes[t.Class]; !known {
			wholes[t.Class] = nil
			for _, f := range t.Class.AllFeatures() {
				if parts := t.Class.Parts(f); len(parts) > 0 {
					wholes[t.Class] = append(wholes[t.Class], whole{f, parts})
				}
			}
		}
		// Parts are stored features, but a stored feature can be a whole too. So all are read before any changes.
		links := map[*ecore.Feature]model.Links{}
		for _, w := range wholes[t.Class] {
			if w.feature.IsReference() {
				if present.last == nil {
					present.last = make([]int32, len(l.places))
				}
				links[w.feature] = t.uniteLinks(w.feature, w.parts, &present)
			} else {
				t.uniteValues(w.feature, w.parts)
			}
			t.spread(flaws, w.parts, w.feature)
		}
		for _, w := range wholes[t.Class] {
			if all := links[w.feature]; len(all.Targets) > 0 {
				t.setUnion(w.feature, all)
				united = append(united, tableFeature{t, w.feature})
			}
		}
	}
	l.complete(united, true)
}

func (t *table) uniteLinks(whole *ecore.Feature, parts []*ecore.Feature, present *stamps) model.Links {
	var sources []model.Links
	for _, f := range append([]*ecore.Feature{whole}, parts...) {
		if links := t.Links[f]; len(links.Targets) > 0 {
			sources = append(sources, links)
		}
	}
	if len(sources) == 0 {
		return model.Links{}
	}
	all := model.Links{Offsets: make([]int32, len(t.IDs)+1)}
	for row := range t.IDs {
		present.clear()
		for _, links := range sources {
			for _, target := range links.Of(row) {
				if present.add(target) && (whole.Many() || len(all.Targets) == int(all.Offsets[row])) {
					all.Targets = push(all.Targets, target)
				}
			}
		}
		all.Offsets[row+1] = int32(len(all.Targets))
	}
	return all
}

func (t *table) setUnion(f *ecore.Feature, all model.Links) {
	if _, kept := t.Nested[f]; f.Containment && !kept {
		if t.Nested == nil {
			t.Nested = map[*ecore.Feature]model.Links{}
		}
		t.Nested[f] = t.Links[f]
	}
	t.Links[f] = all
}

// uniteValues gives an attribute the values of those that redefine it, in the rows where it has none.
func (t *table) uniteValues(whole *ecore.Feature, parts []*ecore.Feature) {
	for _, part := range parts {
		if t.Columns[part] == nil || part.Many() != whole.Many() || part.Type != whole.Type {
			continue
		}
		column := model.NewColumn(whole)
		for row := range t.IDs {
			v := t.Value(whole, row)
			if value.Equal(v, value.Default(whole)) {
				v = t.Value(part, row)
			}
			column.Append(v)
		}
		t.Columns[whole] = column
	}
}

// spread gives a feature the flaws of those that it is computed from.
func (t *table) spread(flaws flawTable, from []*ecore.Feature, to *ecore.Feature) {
	for _, f := range from {
		if spoiled := flaws[f]; spoiled != nil {
			for _, id := range t.IDs {
				flaws.add(id, to, spoiled[id])
			}
		}
	}
}
