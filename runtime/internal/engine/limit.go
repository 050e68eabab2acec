package engine

import (
	"cmp"
	"errors"

	"neojoin/analysis/library"
)

// The default limits.
const (
	DefaultMaxObjects   = 10_000_000
	DefaultMaxValueSize = library.DefaultMaxValueSize
)

// Limits bound a run.
type Limits struct {
	MaxObjects   int // of the view
	MaxValueSize int // of one computed value
}

// What a view holds beside objects, and the search for it, are bounded in proportion.
const (
	elementsPerObject   = 4
	candidatesPerObject = 100
)

// scale is what the derived limits follow. Lowering a limit does not lower them.
func (l Limits) scale() int {
	return min(max(l.MaxObjects, l.MaxValueSize, DefaultMaxObjects), 500_000_000)
}

// A cost is a number of view objects, and of other things that take room: links, values and parts of rows.
type cost struct{ objects, elements int }

// batch is how much work or room may pass between two looks at the limits and the context.
const batch = 1 << 12

// errAbandoned ends a family after another has reported a limit that they share.
var errAbandoned = errors.New("abandoned")

// try accounts for one candidate of a search.
func (f *family) try() error {
	if f.work++; f.work%batch != 0 && f.maintained == nil {
		return nil
	}
	return f.checkWork()
}

func (f *family) checkWork() error {
	if f.maintained != nil {
		return f.maintained.checkBudget()
	}
	if f.rehearsing && f.work > rehearsalWork {
		return errRehearsed
	}
	if f.run.Limits.tooMany(f.work) {
		return f.tooMuchWork("has tried")
	}
	if r := f.unforeseen; r != nil && f.work-f.workBefore > forecastAfter {
		if f.unforeseen = nil; r.willTryTooMany() {
			return f.tooMuchWork("would try")
		}
	}
	return f.pay()
}

func (l Limits) tooMany(candidates int) bool { return candidates/candidatesPerObject > l.scale() }

func (f *family) tooMuchWork(verb string) error {
	return f.failf(codeLimit, "this query %s more than %d combinations of objects, which is the limit; "+
		`join with "using", == or contains, which need no trying, or raise --max-objects`, verb, int64(f.run.Limits.scale())*candidatesPerObject)
}

// indexed accounts for one row of an index. Within an expression, a limit could not be told from a failure, and is left to the rule.
func (f *family) indexed(size int) error {
	if f.frame.Active() {
		if f.work++; f.work%batch == 0 {
			return f.run.ctx.Err()
		}
		return nil
	}
	return cmp.Or(f.spend(size), f.try())
}

// spend accounts for elements that may be many at once.
func (f *family) spend(elements int) error {
	if f.unpaid.elements += elements; f.unpaid.elements < batch {
		return nil
	}
	return f.pay()
}

func (r *run) isPastLimit() bool {
	return int(r.spent.objects.Load()) > r.Limits.MaxObjects || int(r.spent.elements.Load()) > elementsPerObject*r.Limits.scale()
}

// pay adds the family's latest cost to the run's. The family that passes a limit reports it.
func (f *family) pay() error {
	if f.rehearsing || f.maintained != nil {
		return f.run.ctx.Err() // another family pays for the same
	}
	due := f.unpaid
	f.cost, f.unpaid = cost{f.cost.objects + due.objects, f.cost.elements + due.elements}, cost{}
	spareObjects := f.run.Limits.MaxObjects - int(f.run.spent.objects.Add(int64(due.objects)))
	maxElements := elementsPerObject * f.run.Limits.scale()
	spareElements := maxElements - int(f.run.spent.elements.Add(int64(due.elements)))
	switch {
	case spareObjects+due.objects < 0 || spareElements+due.elements < 0:
		return errAbandoned
	case spareObjects < 0:
		return f.failf(codeLimit, "the view would have more than %d objects, which is the limit; "+
			"narrow the query, or raise --max-objects", f.run.Limits.MaxObjects)
	case spareElements < 0:
		return f.failf(codeLimit, "the view would need more than %d links, values and parts of rows, which is the limit; "+
			"narrow the query, or raise --max-objects", maxElements)
	}
	return f.run.ctx.Err()
}
