package engine

import (
	"iter"
	"slices"

	"neojoin/analysis/expr"
	"neojoin/analysis/operator"
)

// plan returns the search for the matches that hold a row of one input.
func (p *maintainedPattern) plan(start *input) step {
	planner := &planner{
		family: p.family.family, selection: p.selection, strict: len(p.selection.Nodes) == 1,
		bound: slices.Clone(start.nodes), conditions: slices.Clone(p.conditions), mentioned: map[expr.Expr][]*operator.Node{},
	}
	if p.missing != nil {
		planner.bound = append(planner.bound, p.missing)
	}
	open := func(in *input) *domain {
		return &domain{pattern: slices.DeleteFunc(slices.Clone(in.nodes), planner.isBound)}
	}
	// An input that only tests comes first, then one that shares a node, then one that an index leads to.
	ease := func(in *input) int {
		switch d := open(in); {
		case len(d.pattern) == 0:
			return 3
		case len(d.pattern) < len(in.nodes):
			return 2
		default:
			return min(1, len(planner.accessesTo(d)))
		}
	}
	rest := slices.DeleteFunc(slices.Clone(p.inputs), func(in *input) bool { return in == start })
	for planner.testReady(); len(rest) > 0; planner.testReady() {
		in := slices.MaxFunc(rest, func(a, b *input) int { return ease(a) - ease(b) })
		d := open(in)
		j := &inputJoin{pattern: p, input: in, places: p.family.nodesOf(in.nodes)}
		for column, n := range in.nodes {
			if planner.isBound(n) {
				j.given = append(j.given, column)
			} else {
				j.open = append(j.open, column)
			}
		}
		j.plans = p.family.planLookups(planner.keyFinder(d), planner.within(planner.bound, d.pattern))
		planner.stages, planner.bound = append(planner.stages, stage{then: j.then}), append(planner.bound, d.pattern...)
		rest = slices.DeleteFunc(rest, func(other *input) bool { return other == in })
	}
	return chain(planner.stages, p.found())
}

// An inputJoin extends a match by each row of an input that fits it.
type inputJoin struct {
	*input
	pattern     *maintainedPattern
	places      []*node
	given, open []int // the columns whose nodes are bound before, and the others
	plans       []*lookupPlan
	lookups     *growingLookups // made when they are first needed
}

func (j *inputJoin) bind(row int32) {
	for _, column := range j.open {
		j.pattern.family.bind(j.places[column], j.row(row)[column])
	}
	j.pattern.evaluateFor(j.input, row)
}

func (j *inputJoin) fits(row int32) bool {
	return j.has(row) && !slices.ContainsFunc(j.given, func(column int) bool { return j.row(row)[column] != j.places[column].id })
}

func (j *inputJoin) then(next step) step {
	f := j.pattern.family
	return func() error {
		candidates, err := j.candidates()
		if err != nil {
			return err
		}
		for row := range candidates {
			f.rejected++
			if err = f.try(); err == nil && j.fits(row) {
				j.bind(row)
				err = next()
			}
			if err != nil {
				return err
			}
		}
		return nil
	}
}

func (j *inputJoin) candidates() (iter.Seq[int32], error) {
	rows, count := j.present(), j.len
	if len(j.given) > 0 {
		list := j.narrowest(j.given, func(i int) ID { return j.places[j.given[i]].id })
		rows, count = list.all, list.len()
	}
	if len(j.plans) == 0 || count < j.pattern.family.run.longList() {
		return rows, nil
	}
	if j.lookups == nil {
		j.lookups = &growingLookups{join: j}
		j.lookups.add(slices.Collect(j.present()))
		j.indexes = append(j.indexes, j.lookups)
	}
	found, err := j.lookups.find()
	if len(found) < count {
		rows = slices.Values(found)
	}
	return rows, err
}

// growingLookups index rows that come and change, with indexes that never do. Each level has less than half the rows of the
// one before, so a row is indexed a logarithmic number of times. An earlier level may list it under keys that it no longer has.
type growingLookups struct {
	join   *inputJoin
	levels []lookups
	found  []int32
}

// add takes in ascending rows that are new, or whose keys may have changed.
func (g *growingLookups) add(rows []int32) {
	if len(rows) == 0 {
		return
	}
	rows = slices.Clone(rows)
	for last := len(g.levels) - 1; last >= 0 && len(g.levels[last].rows) <= 2*len(rows); last-- {
		rows, g.levels = distinct(append(rows, g.levels[last].rows...)), g.levels[:last]
	}
	rows = slices.DeleteFunc(rows, func(row int32) bool { return !g.join.has(row) })
	g.levels = append(g.levels, openLookups(g.join.plans, rowSet{rows, g.join.bind}))
}

// find returns the rows that may fit the match at hand.
func (g *growingLookups) find() ([]int32, error) {
	f := g.join.pattern.family
	asker := f.source.unit
	g.found = g.found[:0]
	for i := range g.levels {
		level := &g.levels[i]
		for _, l := range level.all {
			if err := l.build(level.rowSet); err != nil {
				return nil, err
			}
		}
		f.evaluateFor(g.join.pattern.reads, asker)
		best, err := level.narrowest()
		if err != nil {
			return nil, err
		}
		g.found = append(g.found, best.rows...)
	}
	if len(g.levels) > 1 {
		g.found = distinct(g.found)
	}
	return g.found, nil
}
