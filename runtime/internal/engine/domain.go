package engine

import (
	"slices"

	"neojoin/analysis/operator"
	"neojoin/internal/source"
	"neojoin/runtime/internal/eval"
)

// A domain holds what some nodes of a search may be bound to: the instances
// of a class, or the nodes of a correspondence type.
type domain struct {
	family     *family
	pattern    []*operator.Node
	nodes      []*node
	table      *table
	translated sharedBitset // set if an instance counts only once it is translated

	own     []eval.Program // the conditions on these nodes alone
	joining []eval.Program // those that also read nodes bound before
	plans   []*lookupPlan
	lookups lookups
	pairs   pairCount
	culprit source.Span // of the first joining condition
	routes  []route

	selectivity float64 // of its own conditions, once it is guessed

	sifted     int     // the length of the table when the candidates were found
	candidates []int32 // the rows that no own condition rules out
	doubtful   bool    // an own condition fails on one of them
}

func (f *family) newDomain(pattern []*operator.Node, t *table) *domain {
	return &domain{family: f, pattern: pattern, nodes: f.nodesOf(pattern), table: t}
}

func (d *domain) has(row int32) bool {
	return d.translated == nil || d.translated.has(int32(d.table.cells[row]))
}

func (d *domain) bind(row int32) { d.family.bindAll(d.nodes, d.table.row(row)) }

func (d *domain) empty() bool {
	for row := range int32(d.table.len) {
		if d.has(row) {
			d.bind(row)
			if possible, _ := d.family.consider(d.own); possible {
				return false
			}
		}
	}
	return true
}

// walk binds each row in turn.
func (d *domain) walk(next step) step {
	return func() error {
		for row := range int32(d.table.len) {
			d.family.loop = loop{row, int32(d.table.len)}
			if err := d.visit(row, nil, next); err != nil {
				return err
			}
		}
		return nil
	}
}

func (d *domain) visit(row int32, tests []eval.Program, next step) error {
	if err := d.family.try(); err != nil || !d.has(row) {
		return err
	}
	d.bind(row)
	if len(tests) == 0 {
		return next()
	}
	return d.family.provided(tests, next)
}

// An index that leaves more than one in this many rows has not spared the conditions much.
const manyShare = 100

// probe binds each row that fits the nodes bound before.
func (d *domain) probe(next step) step {
	all := slices.Concat(d.own, d.joining)
	var follow []step
	for _, r := range d.routes {
		follow = append(follow, r.then(func() error { return d.family.provided(all, next) }))
	}
	return func() error {
		best, route, err := d.narrow()
		if err != nil {
			return err
		} else if route >= 0 {
			return follow[route]()
		}
		rows, tests := best.rows, d.joining
		if best.by != nil {
			tests = best.by.unproved
		}
		if len(tests) > 0 && len(rows) > len(d.candidates)/manyShare {
			d.family.tried(&d.pairs, d.culprit, len(rows))
		}
		if d.doubtful {
			tests = slices.Concat(d.own, tests)
		}
		for _, row := range rows {
			if err := d.visit(row, tests, next); err != nil {
				return err
			}
		}
		return nil
	}
}

// tries returns how many candidates probe would try.
func (d *domain) tries() (int, error) {
	best, route, err := d.narrow()
	if route >= 0 {
		return d.routes[route].tries()
	}
	return len(best.rows), err
}

// narrow returns the fewest rows that a lookup leaves, and the number of a route that leaves fewer, or -1.
func (d *domain) narrow() (best found, route int, err error) {
	if err := d.sift(); err != nil || len(d.candidates) == 0 {
		return best, -1, err
	}
	if best, err = d.lookups.narrowest(); err != nil {
		return best, -1, err
	}
	size, route := len(best.rows), -1
	for i, r := range d.routes {
		if r.size() < size {
			route, size = i, r.size()
		}
	}
	return best, route, nil
}

// sift finds the candidates, if the table has grown. In the engine's own order of rules, that happens once.
func (d *domain) sift() error {
	if d.sifted == d.table.len {
		return nil
	}
	d.sifted, d.candidates = d.table.len, make([]int32, 0, d.table.len)
	outer := d.family.loop
	for row := range int32(d.table.len) {
		if err := d.family.try(); err != nil {
			return err
		}
		d.bind(row)
		d.family.loop = loop{row, int32(d.table.len)}
		if possible, doubt := d.family.consider(d.own); possible {
			d.candidates, d.doubtful = append(d.candidates, row), d.doubtful || doubt != nil
		}
	}
	d.family.loop, d.lookups = outer, openLookups(d.plans, rowSet{d.candidates, d.bind})
	return nil
}
