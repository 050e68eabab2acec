package engine

import (
	"slices"
	"sync"

	"neojoin/analysis/expr"
	"neojoin/analysis/operator"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/runtime/internal/eval"
	"neojoin/runtime/model"
)

// A product is all that the rules of one selection have made. It knows features
// and claims only by their positions, so it also serves a later selection that is [operator.Same].
type product struct {
	layout
	features [][]content // by target
	taken    []marks     // by claim

	shape *shape // shared by the products that differ only in the values of attributes
}

type shape struct {
	repeats sync.Map // what findRepeat has found
}

type products map[*operator.Selection]*product

// A content holds one feature for all objects of a class: the values of an attribute,
// or for a reference the source objects that its targets are the images of.
type content struct {
	column  *model.Column
	offsets []int32
	ends    []ID
}

// clone returns a product whose parts can be replaced without changing p.
func (p *product) clone() *product {
	next := &product{layout: p.layout, taken: slices.Clone(p.taken), shape: p.shape}
	for _, contents := range p.features {
		next.features = append(next.features, slices.Clone(contents))
	}
	return next
}

// renumbered returns the product with other IDs for the source objects, of which there are count.
func (p *product) renumbered(ids []ID, count int) *product {
	next, renumber := p.clone(), (&model.Order{InSnapshot: ids}).ToSnapshot
	next.shape = &shape{}
	next.rows.cells, next.members.cells = renumber(p.rows.cells), renumber(p.members.cells)
	for _, contents := range next.features {
		for i := range contents {
			contents[i].ends = renumber(contents[i].ends)
		}
	}
	for i, taken := range next.taken {
		next.taken[i] = taken.renumbered(ids, count)
	}
	return next
}

// withColumnsOf returns the product with the attributes of another that has the same objects.
func (p *product) withColumnsOf(other *product) *product {
	next := p.clone()
	for t, contents := range next.features {
		for i := range contents {
			contents[i].column = other.features[t][i].column
		}
	}
	return next
}

// finish evaluates the assignments, column by column, and reads off the aggregates.
func (s *state) finish() (*product, error) {
	if err := s.rank(); err != nil {
		return nil, err
	}
	p := &product{layout: *s.layout(), taken: make([]marks, len(s.Claims)), shape: &shape{}}
	p.order, p.columns = nil, nil
	for _, r := range s.rules {
		p.taken[slices.Index(s.Claims, r.Claim)] = r.taken
	}
	for _, target := range s.Targets {
		contents := make([]content, len(target.Features))
		for i, f := range target.Features {
			var err error
			if s.family.span = f.NameSpan; f.Broken || f.Pattern != nil {
				continue
			}
			if f.Target.IsReference() {
				contents[i] = s.reference(f)
			} else if contents[i].column, err = s.attribute(f); err != nil {
				return nil, err
			}
		}
		p.features = append(p.features, contents)
	}
	s.family.span = s.Query.NameSpan
	return p, nil
}

func (s *state) reference(f *viewdef.Feature) content {
	var owners []int32
	var ends []ID
	for _, operand := range s.links[f] {
		order := operand.steps.sortedOrder()
		if owners == nil {
			owners, ends = permuted(operand.owners, order), permuted(operand.ends, order)
		} else {
			owners, ends = append(owners, permuted(operand.owners, order)...), append(ends, permuted(operand.ends, order)...)
		}
	}
	delete(s.links, f)
	if places := inverse(s.settled.order, s.settled.made); places != nil {
		for i, owner := range owners {
			owners[i] = places[owner]
		}
	}
	offsets, order := buckets(owners, s.settled.count)
	return content{offsets: offsets, ends: permuted(ends, order)}
}

func (s *state) attribute(f *viewdef.Feature) (*model.Column, error) {
	family, l := s.family, s.settled
	valueOf, isCopy := s.valuesOf(f)
	column, convert := model.NewColumn(f.Target), newConverter(f.Target, family.run.Limits.MaxValueSize)
	for i := range int32(l.count) {
		family.loop = loop{i, int32(l.count)}
		v, err := valueOf(i)
		if err == nil {
			if v, err = convert(v); err != nil {
				err = errorAt(f.Value, err)
			}
		}
		if err == nil && !isCopy {
			err = family.spend(v.Size())
		}
		if err == nil {
			err = family.try()
		}
		if err != nil {
			return nil, family.blame(err, l.sources(i))
		}
		column.Append(v)
	}
	return column, nil
}

// valuesOf returns what gives an attribute's value for each object, and whether the values take no new room.
func (s *state) valuesOf(f *viewdef.Feature) (valueOf func(int32) (value.Value, error), isCopy bool) {
	for a, fold := range s.folds {
		if a.Feature != f {
			continue
		}
		return func(i int32) (value.Value, error) {
			v, err := fold.result(nth(s.settled.order, i))
			if err != nil {
				return v, errorAt(a.Call, err)
			}
			return v, nil
		}, false
	}
	a, assigned := s.assignments[f]
	if !assigned {
		return func(int32) (value.Value, error) { return value.Null, nil }, true
	}
	return func(i int32) (value.Value, error) {
		s.bindObject(i)
		return a.program.Eval(s.family.frame)
	}, a.isCopy
}

func errorAt(e expr.Expr, cause error) error {
	return &eval.Error{Span: e.Span(), Cause: cause.Error()}
}
