package engine

import (
	"cmp"
	"fmt"
	"slices"

	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/runtime/internal/eval"
)

// A ranking applies "order by" and "limit" to the objects of a selection, once all its rows are made.
type ranking struct {
	keys  []eval.Program
	limit *eval.Program

	done bool
	kept bitset // the rows or groups that are within the limit, as they were made; nil for all
}

func (s *state) newRanking() ranking {
	var r ranking
	for _, key := range s.Query.OrderBy {
		r.keys = append(r.keys, s.family.evaluator.Compile(key.Value))
	}
	if s.Query.Limit != nil {
		r.limit = new(s.family.evaluator.Compile(s.Query.Limit))
	}
	return r
}

// keeps reports whether a row or group makes objects. It must not be called before rank.
func (r *ranking) keeps(owner int32) bool { return r.kept == nil || r.kept.has(owner) }

// rank sorts and shortens the layout. It must not be called before all rows are made.
func (s *state) rank() error {
	if s.ranking.done || !s.Ranked() {
		return nil
	}
	l := s.layout()
	places, err := s.sortedPlaces()
	if err != nil {
		return err
	}
	if s.ranking.limit != nil {
		n, err := s.limit()
		if err != nil {
			return err
		}
		s.ranking.kept, places = newBitset(l.count+1), places[:min(len(places), n)]
		for _, place := range places {
			s.ranking.kept.set(nth(l.order, place))
		}
	}
	*l, s.ranking.done = l.pick(places), true
	return nil
}

// sortedPlaces returns the places of the layout's objects in the order of their keys.
func (s *state) sortedPlaces() ([]int32, error) {
	l, width := s.settled, len(s.ranking.keys)
	keys := make([]value.Value, 0, l.count*width)
	for i := range int32(l.count) {
		s.bindObject(i)
		s.family.loop = loop{i, int32(l.count)}
		for _, key := range s.ranking.keys {
			v, err := key.Eval(s.family.frame)
			if err = cmp.Or(err, s.family.try()); err != nil {
				return nil, s.family.blame(err, l.sources(i))
			}
			keys = append(keys, v)
		}
	}
	places := identity(l.count)
	slices.SortFunc(places, func(a, b int32) int {
		return cmp.Or(compareSortKeys(s.Query.OrderBy, keys[int(a)*width:], keys[int(b)*width:]), cmp.Compare(a, b))
	})
	return places, nil
}

func compareSortKeys(keys []viewdef.SortKey, a, b []value.Value) int {
	for k, key := range keys {
		if order := value.Compare(a[k], b[k]); order != 0 && key.Descending {
			return -order
		} else if order != 0 {
			return order
		}
	}
	return 0
}

func (s *state) limit() (int, error) {
	n, err := s.ranking.limit.Eval(s.family.frame)
	if err == nil && n.Int() < 0 {
		err = errorAt(s.Query.Limit, fmt.Errorf("a limit cannot be negative, but this is %d", n.Int()))
	}
	return int(n.Int()), s.family.blame(err, nil)
}

// pick returns the layout of the objects at those places, in that order. It keeps all rows, which tell how joins pair.
func (l *layout) pick(places []int32) layout {
	picked := layout{rows: l.rows, count: len(places), made: l.made, members: table{width: l.members.width}, order: make([]int32, len(places))}
	if l.offsets != nil {
		picked.offsets = make([]int32, 1, len(places)+1)
	}
	for i, place := range places {
		picked.order[i] = nth(l.order, place)
		picked.members.cells = append(picked.members.cells, l.sources(place)...)
		if l.offsets == nil {
			picked.members.len++
		} else {
			picked.members.len += int(l.offsets[place+1] - l.offsets[place])
			picked.offsets = append(picked.offsets, int32(picked.members.len))
		}
	}
	if l.columns != nil {
		picked.splitColumns()
	}
	return picked
}
