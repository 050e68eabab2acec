package xmi

import (
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/runtime/model"
)

// A deriver computes the features of Ecore's own classes that EMF does not store in .ecore files.
type deriver struct {
	*model.Model
	tables []*model.Table
	flaws  flawTable
	met    **model.Flaw // the first flaw in what the current value is computed from
}

// deriveEcore adds those features to the tables of m, which nobody else has seen yet.
func deriveEcore(m *model.Model, tables []*model.Table, flaws flawTable) {
	d := deriver{Model: m, flaws: flaws, met: new(*model.Flaw)}
	for _, t := range tables {
		if t.Class.Package == ecore.Ecore {
			d.tables = append(d.tables, t)
		}
	}
	if d.tables != nil {
		d.types()
		d.members()
		d.attributes()
	}
}

func (d deriver) types() {
	d.link("eRawType", d.erasure)
	for plain, generic := range map[string]string{"eType": "eGenericType", "eSuperTypes": "eGenericSuperTypes", "eExceptions": "eGenericExceptions"} {
		d.link(plain, func(id model.ID) []model.ID {
			if types := d.targets(id, generic); len(types) > 0 {
				return d.gather(types, "eRawType")
			}
			return d.targets(id, plain)
		})
	}
	d.link("eAttributeType", func(id model.ID) []model.ID { return d.ofClass(d.targets(id, "eType"), "EDataType") })
	d.link("eReferenceType", func(id model.ID) []model.ID { return d.ofClass(d.targets(id, "eType"), "EClass") })
}

// erasure returns the classifier of a generic type, or the bound of its parameter.
func (d deriver) erasure(id model.ID) []model.ID {
	for seen := map[model.ID]bool{}; !seen[id]; {
		seen[id] = true
		bounds := d.gather(d.targets(id, "eTypeParameter"), "eBounds")
		if len(bounds) == 0 {
			break
		}
		id = bounds[0]
	}
	return d.targets(id, "eClassifier")
}

func (d deriver) members() {
	d.link("eAllSuperTypes", func(id model.ID) []model.ID { return d.appendSupers(nil, id, map[model.ID]bool{id: true}) })
	for all, own := range map[string]string{"eAllStructuralFeatures": "eStructuralFeatures", "eAllOperations": "eOperations"} {
		d.link(all, func(id model.ID) []model.ID { return d.gather(append(d.targets(id, "eAllSuperTypes"), id), own) })
	}
	for _, subset := range []struct{ name, of, class string }{
		{"eAttributes", "eStructuralFeatures", "EAttribute"}, {"eAllAttributes", "eAllStructuralFeatures", "EAttribute"},
		{"eReferences", "eStructuralFeatures", "EReference"}, {"eAllReferences", "eAllStructuralFeatures", "EReference"},
	} {
		d.link(subset.name, func(id model.ID) []model.ID { return d.ofClass(d.targets(id, subset.of), subset.class) })
	}
	d.link("eAllContainments", func(id model.ID) []model.ID { return d.having(d.targets(id, "eAllReferences"), "containment") })
	d.link("eIDAttribute", func(id model.ID) []model.ID {
		ids := d.having(d.targets(id, "eAllAttributes"), "iD")
		return ids[:min(len(ids), 1)]
	})
}

func (d deriver) appendSupers(all []model.ID, id model.ID, seen map[model.ID]bool) []model.ID {
	for _, super := range d.targets(id, "eSuperTypes") {
		if !seen[super] {
			seen[super] = true
			all = append(d.appendSupers(all, super, seen), super)
		}
	}
	return all
}

func (d deriver) attributes() {
	d.set("many", func(id model.ID) value.Value {
		upper := d.get(id, "upperBound").Int()
		return value.Bool(upper > 1 || upper == ecore.Unbounded)
	})
	d.set("required", func(id model.ID) value.Value { return value.Bool(d.get(id, "lowerBound").Int() > 0) })
	d.set("container", func(id model.ID) value.Value {
		return value.Bool(len(d.having(d.targets(id, "eOpposite"), "containment")) > 0)
	})
	for _, fallback := range [][2]string{{"literal", "name"}, {"instanceTypeName", "instanceClassName"}} {
		d.set(fallback[0], func(id model.ID) value.Value {
			if v := d.get(id, fallback[0]); !v.IsNull() {
				return v
			}
			return d.get(id, fallback[1])
		})
	}
}

// link computes a reference for all objects that have it.
func (d deriver) link(name string, targets func(model.ID) []model.ID) {
	for _, t := range d.tables {
		if f := t.Class.Feature(name); f != nil {
			links := model.Links{Offsets: make([]int32, 1, len(t.IDs)+1)}
			for _, id := range t.IDs {
				links.Targets = append(links.Targets, targets(id)...)
				d.passFlawTo(id, f)
				links.Offsets = append(links.Offsets, int32(len(links.Targets)))
			}
			t.Links[f] = links
		}
	}
}

// set computes an attribute for all objects that have it.
func (d deriver) set(name string, compute func(model.ID) value.Value) {
	for _, t := range d.tables {
		if f := t.Class.Feature(name); f != nil {
			column := model.NewColumn(f)
			for _, id := range t.IDs {
				column.Append(compute(id))
				d.passFlawTo(id, f)
			}
			t.Columns[f] = column
		}
	}
}

func (d deriver) passFlawTo(id model.ID, f *ecore.Feature) {
	d.flaws.add(id, f, *d.met)
	*d.met = nil
}

// feature returns a feature of an object that is about to be read.
func (d deriver) feature(id model.ID, name string) *ecore.Feature {
	f := d.Class(id).Feature(name)
	if *d.met == nil {
		*d.met = d.flaws[f][id]
	}
	return f
}

func (d deriver) get(id model.ID, name string) value.Value {
	return d.Get(id, d.feature(id, name))
}

func (d deriver) targets(id model.ID, name string) []model.ID {
	return d.Targets(id, d.feature(id, name))
}

func (d deriver) gather(ids []model.ID, name string) []model.ID {
	var all []model.ID
	for _, id := range ids {
		all = append(all, d.targets(id, name)...)
	}
	return all
}

func (d deriver) ofClass(ids []model.ID, name string) []model.ID {
	class := ecore.Ecore.Class(name)
	return slices.DeleteFunc(slices.Clone(ids), func(id model.ID) bool { return !d.Class(id).IsSubclassOf(class) })
}

func (d deriver) having(ids []model.ID, flag string) []model.ID {
	return slices.DeleteFunc(slices.Clone(ids), func(id model.ID) bool { return !d.get(id, flag).Bool() })
}
