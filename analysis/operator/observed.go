package operator

import (
	"neojoin/analysis/viewdef"
	"neojoin/internal/source"
)

// Observed is what a run has seen in the models.
type Observed struct {
	// Joins has the cardinality of each join whose rows were all found.
	Joins map[*Join]Cardinality

	// Repeats has an entry for each need that was checked, which is nil if the need is met.
	Repeats map[*Need]*Repeat

	// Marks is nil if the run ended before every rule was applied.
	Marks Marks

	// HasRows, unless nil, tells whether a query would find rows in these models after an edit to one of its joins.
	HasRows func(*viewdef.Query, source.Edit) bool
}

// Marks tells which source elements the rules have translated or skipped.
type Marks interface {
	// SharedBy counts the elements of the claims that two operators have taken.
	SharedBy(claims []*Claim) Shared
	// SharedIn counts the elements that both rules of an overlap have taken.
	SharedIn(o Overlap) Shared
}

// Shared is a number of source elements.
type Shared struct{ Objects, Links int }

func (s Shared) String() string {
	switch {
	case s.Links == 0:
		return Count(s.Objects, "object")
	case s.Objects == 0:
		return Count(s.Links, "link")
	}
	return Count(s.Objects, "object") + " and " + Count(s.Links, "link")
}

func (s Shared) sentence() string {
	switch s.Objects + s.Links {
	case 0:
		return "the models share no objects"
	case 1:
		return s.String() + " is shared"
	}
	return s.String() + " are shared"
}

// A Repeat is a side of a join that has several partners.
type Repeat struct {
	Objects  []Witness // the side
	Partner  *Node     // where its rows differ
	Partners []Witness // the first few
	Count    int       // of all partners

	Join  *Join    // the join that brings them together
	Using []string // the values of the features that it is "using"

	// Harmless is set if the side repeats, but no object of the view suffers from it.
	Harmless bool
}

// A Witness is an object of the models.
type Witness struct {
	Label    string // as in `Block "Camera"`
	Name     string // the same without its class
	Location source.Location
}
