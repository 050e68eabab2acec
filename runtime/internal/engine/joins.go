package engine

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"neojoin/analysis/operator"
	"neojoin/analysis/value"
)

// An observation tells how the joins of a run have paired their sides.
type observation struct {
	*operator.Observed
	run      *run
	products products
}

func (r *run) observeJoins(all products) *observation {
	o := &observation{&operator.Observed{
		Joins:   map[*operator.Join]operator.Cardinality{},
		Repeats: map[*operator.Need]*operator.Repeat{},
	}, r, all}
	for _, j := range r.grammar.Plan.Joins {
		if p := all[j.Selection]; p != nil {
			left, right := j.Sides()
			o.Joins[j] = operator.Cardinality{
				LeftRepeats:  p.repeat(newSides(j.Selection, left, right)) != nil,
				RightRepeats: p.repeat(newSides(j.Selection, right, left)) != nil,
			}
		}
	}
	// A proof may rest on IDs that the models leave unset, so proved needs are checked too.
	for _, need := range r.grammar.Plan.Needs {
		if p := all[need.Selection]; p != nil {
			o.Repeats[need] = nil
			if side := p.repeat(sidesOf(need)); side != nil {
				o.Repeats[need] = o.witness(need, side)
				o.Repeats[need].Harmless = need.Reason == operator.Referenced || need.Reason == operator.Contains
			}
		}
	}
	return o
}

// blame lays a fault of the view on a repeated side among the objects, and reports whether one explains it.
func (o *observation) blame(reason operator.Reason, site operator.Site, s *operator.Selection, objects []ID) bool {
	for _, need := range o.run.grammar.Plan.Needs {
		switch {
		case need.Selection != s || o.Repeats[need] == nil:
		case need.Reason == operator.Declared:
			return true
		case need.Reason == reason && need.Site == site:
			for _, id := range objects {
				if repeat := o.witness(need, []ID{id}); repeat != nil && id != value.NoID {
					o.Repeats[need] = repeat
					return true
				}
			}
		}
	}
	return false
}

func (o *observation) refuted() bool {
	for _, repeat := range o.Repeats {
		if repeat != nil && !repeat.Harmless {
			return true
		}
	}
	return false
}

// forgetHarmless leaves open what only an assembled view can decide.
func (o *observation) forgetHarmless() {
	maps.DeleteFunc(o.Repeats, func(_ *operator.Need, repeat *operator.Repeat) bool { return repeat != nil && repeat.Harmless })
}

// sides splits the first columns of a row, those up to end, into a side and its partners.
// The side is a single column, or starts at the first.
type sides struct{ from, to, end int }

func newSides(s *operator.Selection, side, others []*operator.Node) sides {
	from := slices.Index(s.Nodes, side[0])
	return sides{from, from + len(side), len(side) + len(others)}
}

func sidesOf(need *operator.Need) sides { return newSides(need.Selection, need.Side, need.Others) }

// repeat returns the first side that has two sets of partners, or nil.
func (p *product) repeat(s sides) []ID {
	known, ok := p.shape.repeats.Load(s)
	if !ok {
		known = findRepeat(&p.rows, s)
		p.shape.repeats.Store(s, known)
	}
	return known.([]ID)
}

func findRepeat(rows *table, s sides) []ID {
	var firstRow []int32 // by object, counted from 1
	if s.from > 0 && rows.len > 0 {
		firstRow = make([]int32, slices.Max(rows.cells)+1)
	}
	for i := range int32(rows.len) {
		// Rows that start alike are neighbours.
		row, earlier := rows.row(i), i-1
		if id := row[s.from]; id == value.NoID {
			continue
		} else if s.from > 0 {
			earlier, firstRow[id] = firstRow[id]-1, i+1
		}
		if earlier < 0 {
			continue
		}
		if other := rows.row(earlier); slices.Equal(other[s.from:s.to], row[s.from:s.to]) && !slices.Equal(other[:s.end], row[:s.end]) {
			return row[s.from:s.to]
		}
	}
	return nil
}

// maxPartners bounds the partners that a refutation names.
const maxPartners = 5

// witness describes the partners of a side, or returns nil if it has only one set.
func (o *observation) witness(need *operator.Need, side []ID) *operator.Repeat {
	rows, s := &o.products[need.Selection].rows, sidesOf(need)
	var own []int32
	for i := range int32(rows.len) {
		if slices.Equal(rows.row(i)[s.from:s.to], side) {
			own = append(own, i)
		}
	}
	for column := range s.end {
		var partners value.Index
		for _, i := range own {
			partners.Add(value.Object(rows.row(i)[column]))
		}
		if partners.Len() < 2 {
			continue
		}
		repeat := &operator.Repeat{Partner: need.Selection.Nodes[column], Count: partners.Len(), Objects: o.witnesses(side)}
		for _, partner := range partners.Values()[:min(partners.Len(), maxPartners)] {
			repeat.Partners = append(repeat.Partners, o.witnesses([]ID{partner.Object()})...)
		}
		o.explain(repeat, need.Selection, max(column, s.from), rows.row(own[0]))
		return repeat
	}
	return nil
}

// explain adds the join of the i-th node, and the values on which it pairs a row.
func (o *observation) explain(repeat *operator.Repeat, s *operator.Selection, i int, row []ID) {
	joins := o.run.grammar.Plan.Joins
	repeat.Join = joins[slices.IndexFunc(joins, func(j *operator.Join) bool { return j.Selection == s && j.Index == i })]
	for _, c := range repeat.Join.Source.Conditions {
		if c.On != nil || row[i] == value.NoID {
			continue
		}
		v := o.run.model.Get(row[i], c.Yours)
		format := "%.80s"
		if v.Kind() == value.KindString {
			format = "%.80q"
		}
		repeat.Using = append(repeat.Using, fmt.Sprintf(format, value.Append(nil, v, o.run.model.Describe)))
	}
}

func (o *observation) witnesses(objects []ID) []operator.Witness {
	var witnesses []operator.Witness
	for _, id := range culprits(objects) {
		m := o.run.model
		label := m.Describe(id)
		witnesses = append(witnesses, operator.Witness{Label: label, Name: strings.TrimPrefix(label, m.Class(id).Name+" "), Location: m.Location(id)})
	}
	return witnesses
}
