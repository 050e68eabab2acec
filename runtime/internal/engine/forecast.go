package engine

import (
	"errors"
	"slices"
)

// A rule's search is forecast only once it has tried this many candidates, which few do.
const forecastAfter = 1 << 23

// rehearsalWork is how many candidates a forecast may try itself.
const rehearsalWork = 1 << 24

// errRehearsed ends a rehearsal that has its answer, or has taken too long.
var errRehearsed = errors.New("rehearsed")

// willTryTooMany reports whether the rule is sure to pass the limit on combinations, which takes
// a minute to reach. For each inner loop of the search, it runs the loops around it
// and adds up the candidates without trying them. The search is under way, so a twin of the family does that.
func (r *rule) willTryTooMany() bool {
	f := r.family
	twin := &family{outcome: outcome{selections: f.selections}, run: f.run, grammar: f.grammar, tables: f.tables, rehearsing: true}
	twin.prepare()
	same := twin.rules[slices.Index(f.rules, r)]
	stages := same.stages
	if same.multi != nil && stages != nil && !same.multi.idle() {
		stages = slices.Concat(stages, same.multi.stages)
	}
	total := f.workBefore
	for i, loop := range stages {
		if loop.tries == nil {
			continue
		}
		count := func() error {
			n, err := loop.tries()
			if total += n; f.run.Limits.tooMany(total) {
				return errRehearsed
			}
			return err
		}
		if chain(stages[:i], count)() != nil {
			break // any other error is for the real search to report
		}
	}
	return f.run.Limits.tooMany(total)
}
