package engine

import (
	"cmp"
	"errors"
	"slices"

	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/operator"
)

// shortenPath replaces the stages of a path's steps by quicker ones, where several rows can lead to one long list.
func (r *rule) shortenPath(stages []stage, positions []*int32) []stage {
	steps := r.steps
	start := slices.IndexFunc(steps, func(s operator.Step) bool { return s.Edge != nil && s.Edge.Feature.Many() })
	if row := r.Claim.Selection.Nodes; start < 0 || len(row) == 1 && steps[start].Edge.From == row[0] {
		r.describePath(nil, nil)
		return stages
	}
	before := slices.Clone(r.Claim.Selection.Nodes)
	for _, s := range steps[:start] {
		if s.Node != nil {
			before, positions = append(before, s.Node), positions[1:]
		}
	}
	shorter := slices.Clone(stages[:start])
	sharing := r.newFoldSharing(before, steps[start:])
	if sharing != nil {
		shorter = append(shorter, stage{then: sharing.then})
	}
	s := r.newSegment(before, steps[start:], stages[start:], positions)
	r.describePath(s, sharing)
	switch {
	case s != nil:
		return append(append(shorter, stage{then: s.then}), stages[start+len(s.walk)+len(s.tests):]...)
	case sharing != nil: // a forecast would count what is done only once
		for _, rest := range stages[start:] {
			shorter = append(shorter, stage{then: rest.then})
		}
		return shorter
	}
	return stages
}

// A segment is a part of a path that starts with a list and depends on nothing but the list's holder, together with the conditions
// after it. Where a holder with many matches comes again, they are kept and searched by a semijoin.
type segment struct {
	rule        *rule
	holder      *node
	walk, tests []stage
	conditions  []expr.Expr // of the tests
	search      *semijoin

	nodes []*node
	cells []*int32 // all parts of a match: the objects of the nodes, then links and positions

	counts bool // the rule needs nothing but the number of matches
	known  map[ID]*keptMatches
	weight int
	pairs  pairCount
}

type keptMatches struct {
	visits int
	cells  []int32
	sieve  *sieve
	broken bool   // the walk fails
	taken  bitset // the nodes of the ordered index whose matches are all marked
}

// newSegment returns nil unless the steps have a condition.
func (r *rule) newSegment(before []*operator.Node, steps []operator.Step, stages []stage, positions []*int32) *segment {
	f, holder := r.family, steps[0].Edge.From
	s := &segment{rule: r, holder: f.node(holder), known: map[ID]*keptMatches{}}
	k := keyFinder{outer: slices.DeleteFunc(variablesOf(before), func(v *expr.Var) bool { return v == holder.Var })}
	isOwn := func(step operator.Step) bool {
		if step.Node == nil {
			_, outer := k.reads(step.Condition)
			return !outer
		}
		return step.Edge != nil && !slices.Contains(k.outer, step.Edge.From.Var)
	}
	end, filters := 0, false
	var numbers []*int32
	for ; end < len(steps) && isOwn(steps[end]); end++ {
		if step := steps[end]; step.Node != nil {
			k.inner, s.nodes = append(k.inner, step.Node.Var), append(s.nodes, f.node(step.Node))
			s.cells, numbers = append(s.cells, (*int32)(&f.node(step.Node).id)), append(numbers, f.link(step.Edge), positions[len(s.nodes)-1])
		} else {
			filters = true
		}
	}
	for _, step := range steps[end:] {
		if step.Node != nil {
			break
		}
		s.conditions = append(s.conditions, step.Condition)
	}
	if !filters && s.conditions == nil {
		return nil
	}
	s.cells, s.walk, s.tests = append(s.cells, numbers...), stages[:end], stages[end:end+len(s.conditions)]
	var conjuncts []expr.Expr
	for _, c := range s.conditions {
		conjuncts = appendConjuncts(conjuncts, c, true)
	}
	s.search = f.newSemijoin(k, conjuncts)
	if _, isEnd := r.Path.Value.(*expr.Ref); isEnd && !f.keepsSteps() {
		s.counts = r.Fold.Func.Aggregate == library.Count && end+len(s.tests) == len(steps)
	}
	return s
}

func (s *segment) then(next step) step {
	f := s.rule.family
	test := chain(s.tests, next)
	direct := chain(s.walk, test)
	var keeping *keptMatches
	keep := chain(s.walk, func() error {
		for _, cell := range s.cells {
			keeping.cells = append(grow(keeping.cells, 1), *cell)
		}
		return nil
	})
	return func() (err error) {
		holder := s.holder.id
		kept := s.known[holder]
		if kept != nil && kept.sieve == nil && !kept.broken && kept.visits >= f.run.patience() {
			keeping = kept
			if err := s.open(kept, keep); err != nil {
				return err
			}
		}
		if kept != nil && kept.sieve != nil {
			return s.searchKept(kept, test, next)
		}
		before := f.work
		if err = direct(); f.work-before < f.run.longList() {
			return err
		}
		if kept == nil {
			kept = &keptMatches{}
			s.known[holder] = kept
		}
		kept.visits++
		return err
	}
}

func (s *segment) open(kept *keptMatches, keep step) (err error) {
	if s.weight > 4*maxRemembered {
		s.known, s.weight = map[ID]*keptMatches{s.holder.id: kept}, 0
	}
	// Another match may fail before the one that fails here, so that is left to the search as it is written.
	if _, kept.broken = errors.AsType[*failure](keep()); kept.broken {
		return nil
	}
	s.weight += len(kept.cells)
	kept.sieve, err = s.search.open(len(kept.cells)/len(s.cells), func(row int32) { s.bind(kept, row) })
	return cmp.Or(err, s.rule.family.pay())
}

func (s *segment) bind(kept *keptMatches, row int32) {
	for i, cell := range s.cells {
		*cell = kept.cells[int(row)*len(s.cells)+i]
	}
	for _, n := range s.nodes {
		s.rule.family.bind(n, n.id)
	}
}

func (s *segment) searchKept(kept *keptMatches, test, next step) error {
	f := s.rule.family
	if s.counts {
		if x, err := kept.sieve.aimOrdered(); x != nil {
			return s.count(kept, x)
		} else if err != nil {
			return err
		}
	}
	c, err := kept.sieve.find()
	if !c.usable {
		c.rows = identity(len(kept.cells) / len(s.cells))
	}
	if c.exact {
		test = next
	} else if len(c.rows) > len(kept.cells)/len(s.cells)/manyShare {
		f.tried(&s.pairs, s.conditions[0].Span(), len(c.rows))
	}
	for i := 0; err == nil && i < len(c.rows); i++ {
		s.bind(kept, c.rows[i])
		if err = f.try(); err == nil {
			err = test()
		}
	}
	return err
}

// count applies the rule at all matches that an index is aimed at. It visits only those that are not yet marked as translated.
func (s *segment) count(kept *keptMatches, x *orderedIndex) error {
	r, total := s.rule, 0
	if kept.taken == nil {
		kept.taken = newBitset(len(x.firsts))
	}
	x.match(func(p part) bool {
		end := p.end
		if p.node > 0 && kept.taken.has(int32(p.node)) {
			end = p.start
		}
		if total == 0 {
			end = max(end, p.start+1) // that marks the steps before the segment
		}
		total += p.end - p.start
		for _, row := range x.rows[p.start:end] {
			s.bind(kept, row)
			r.take(r.elements)
		}
		kept.taken.set(int32(p.node))
		return true
	})
	fold := r.family.states[r.Claim.Selection].folds[r.Fold]
	fold.AddCount(fold.state(r.owner()), total)
	return r.family.try()
}
