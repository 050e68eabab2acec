package engine

import (
	"maps"
	"slices"

	"neojoin/analysis/operator"
	"neojoin/analysis/viewdef"
	"neojoin/runtime/model"
)

// A candidate is a row of a query with "if referenced", or of a subquery that such a query owns.
type candidate struct {
	selection *operator.Selection
	row       int32
}

// A marking finds the candidates to which a chain of references leads from the other objects of the view.
type marking struct {
	products products
	bySource map[ID][]candidate
	kept     map[*operator.Selection]bitset
	pending  []candidate
}

// withoutUnreferenced returns the products without the objects that "if referenced" leaves out.
func (r *run) withoutUnreferenced(all products) products {
	m := marking{products: all, bySource: map[ID][]candidate{}, kept: map[*operator.Selection]bitset{}}
	selections := r.grammar.Plan.Selections
	for _, s := range selections {
		if p := all[s]; s.Family().Query.IfReferenced {
			m.kept[s] = newBitset(p.count + 1)
			for row := range int32(p.count) {
				source := p.sources(row)[0]
				m.bySource[source] = append(m.bySource[source], candidate{s, row})
			}
		}
	}
	if len(m.kept) == 0 {
		return all
	}
	for _, s := range selections {
		if m.kept[s] == nil {
			m.follow(s, 0, int32(all[s].count))
		}
	}
	for len(m.pending) > 0 {
		last := m.pending[len(m.pending)-1]
		m.pending = m.pending[:len(m.pending)-1]
		m.follow(last.selection, last.row, last.row+1)
	}
	rest := maps.Clone(all)
	for s, kept := range m.kept {
		rest[s] = all[s].pick(s, slices.DeleteFunc(identity(all[s].count), func(row int32) bool { return !kept.has(row) }))
	}
	return rest
}

// follow marks what the objects of the rows from start up to end refer to.
func (m *marking) follow(s *operator.Selection, start, end int32) {
	for t, target := range s.Targets {
		for i, f := range target.Features {
			c := m.products[s].features[t][i]
			if c.offsets == nil {
				continue
			}
			for _, source := range c.ends[c.offsets[start]:c.offsets[end]] {
				for _, next := range m.bySource[source] {
					if kept := m.kept[next.selection]; !kept.has(next.row) && leadsTo(f, next.selection) {
						kept.set(next.row)
						m.pending = append(m.pending, next)
					}
				}
			}
		}
	}
}

// leadsTo reports whether a reference may hold the objects of a selection.
func leadsTo(f *viewdef.Feature, s *operator.Selection) bool {
	if f.Nested != nil && f.Nested.Owned {
		return s.Query == f.Nested
	}
	return s.Owner == nil && f.HoldsAnyImage() || s.Owner == nil && f.MapsTo != nil && slices.ContainsFunc(s.Targets, func(q *viewdef.Query) bool { return q.Class.IsSubclassOf(f.MapsTo) })
}

// pick returns a product with the objects at those places.
func (p *product) pick(s *operator.Selection, places []int32) *product {
	picked := &product{layout: p.layout.pick(places), taken: p.taken, shape: &shape{}}
	for t, contents := range p.features {
		picked.features = append(picked.features, make([]content, len(contents)))
		for i, c := range contents {
			to := &picked.features[t][i]
			switch {
			case c.column != nil:
				to.column = model.NewColumn(s.Targets[t].Features[i].Target)
				for _, place := range places {
					to.column.Append(c.column.At(int(place)))
				}
			case c.offsets != nil:
				to.offsets = make([]int32, 1, len(places)+1)
				for _, place := range places {
					to.ends = append(to.ends, c.ends[c.offsets[place]:c.offsets[place+1]]...)
					to.offsets = append(to.offsets, int32(len(to.ends)))
				}
			}
		}
	}
	return picked
}
