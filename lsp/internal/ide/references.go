package ide

import (
	"slices"

	"neojoin/analysis/symbol"
	"neojoin/internal/source"
)

// An Occurrence is one place where a name is written.
type Occurrence struct {
	Span       source.Span
	Definition bool
}

// Highlights returns all occurrences in the query of the name at offset.
func Highlights(s *Snapshot, offset int) []Occurrence {
	n := nameAt(s, offset)
	if n == nil {
		return nil
	}
	return occurrences(s, func(sym symbol.Symbol) bool { return slices.Contains(n.symbols, sym) })
}

// References returns the uses of the name at offset, in s and, for an element
// of a metamodel, in the other queries. It calls others only in that case.
func References(s *Snapshot, offset int, withDeclaration bool, others func() []*Snapshot) (locations []source.Location) {
	n := nameAt(s, offset)
	if n == nil {
		return nil
	}
	var elements []element
	for _, sym := range n.symbols {
		if e, ok := elementOf(s, sym); ok {
			elements = append(elements, e)
		}
	}
	if withDeclaration && len(elements) > 0 {
		locations = Definition(s, offset)
	}
	for _, o := range Highlights(s, offset) {
		if withDeclaration || !o.Definition {
			locations = append(locations, s.File.Location(o.Span))
		}
	}
	if len(elements) == 0 {
		return locations
	}
	for _, other := range others() {
		same := func(sym symbol.Symbol) bool {
			e, ok := elementOf(other, sym)
			return ok && slices.Contains(elements, e)
		}
		for _, o := range occurrences(other, same) {
			locations = append(locations, other.File.Location(o.Span))
		}
	}
	return locations
}
