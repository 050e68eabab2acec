package ecore

import (
	"slices"
	"strings"

	"neojoin/internal/source"
)

// An inheritanceCheck cuts the supertypes that would make walks over a hierarchy endless or slow.
type inheritanceCheck struct {
	*linker
	bounds map[*Class]int // of the classes that are done: no fewer than their supertypes
	path   []*Class       // the classes being visited, each a subclass of the next
	onPath map[*Class]int
	cuts   int
}

func (l *linker) limitInheritance() {
	check := inheritanceCheck{linker: l, bounds: map[*Class]int{}, onPath: map[*Class]int{}}
	for _, d := range l.pending {
		if c, ok := l.object(d).(*Class); ok {
			check.visit(c)
		}
	}
}

func (k *inheritanceCheck) visit(c *Class) int {
	if c.sealed != nil { // built in, or of an earlier Link
		return len(c.AllSupers())
	}
	if bound, done := k.bounds[c]; done {
		return bound
	}
	k.onPath[c], k.path = len(k.path), append(k.path, c)
	bound := 0
	c.Supers = slices.DeleteFunc(c.Supers, func(super *Class) bool {
		if start, cyclic := k.onPath[super]; cyclic {
			k.reportCycle(k.path[start:])
			return true
		}
		bound += 1 + k.visit(super)
		return false
	})
	if bound > MaxSupertypes { // diamonds were counted twice
		bound = len(c.collectSupers())
	}
	if bound > MaxSupertypes {
		k.cut(c, codeTooManySupertypes, "class %s has more supertypes than the limit of %d", c, MaxSupertypes)
		c.Supers, bound = nil, 0
	}
	delete(k.onPath, c)
	k.path, k.bounds[c] = k.path[:len(k.path)-1], bound
	return bound
}

func (k *inheritanceCheck) reportCycle(cycle []*Class) {
	const shown = 10
	last := cycle[len(cycle)-1]
	names := []string{last.Name}
	for _, c := range cycle[:min(len(cycle), shown)] {
		names = append(names, c.Name)
	}
	if len(cycle) > shown {
		names = append(names, "...", last.Name)
	}
	k.cut(last, codeMetamodelCycle, "class %s is its own supertype (%s); remove one of these supertypes", last, strings.Join(names, " extends "))
}

// cut reports a fault, unless there have been so many that more would not help.
func (k *inheritanceCheck) cut(c *Class, code source.Code, format string, args ...any) {
	const reported = 20
	if k.cuts++; k.cuts <= reported {
		k.report(c.Location, source.Error, code, format, args...)
	}
}
