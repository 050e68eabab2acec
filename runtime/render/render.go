// Package render shows a view: as a tree for people, as JSON and DOT, and as
// the data of an editor's preview. It also tells how two views differ.
//
// Everything here only reads its views, so calls may run concurrently.
package render

import "neojoin/internal/source"

// A Preview is the first part of a view, small enough for an editor to show.
type Preview struct {
	Total int // the objects of the view, or of the one query that is shown
	Cut   int // how many of them Tree and Text leave out

	Tree   []Object // the root, or the objects of the query
	Tables []Table  // one for each concrete class, or that of the query

	Text  string // the tree as WriteTree prints it, with the count of what is cut
	Lines []Line // the lines of Text that show an object, ascending
}

// An Object is an object of a view as it is shown. Its texts are on one line, with control characters escaped.
type Object struct {
	Key   string // names it in an edit; empty for one that was removed
	Class string
	Name  string // its name or ID, if it has one

	// Values has, in a tree, the features that are set, without containments;
	// in a table, one entry for each column.
	Values []Value

	Change  Change
	Sources []Source

	Feature  string   // in a tree: the containment that holds it
	Children []Object // in a tree: what it contains

	Contents []Containment // in a tree: those that are not empty, whether or not Children has their objects
}

// A Containment tells how many objects one holds.
type Containment struct {
	Feature string
	Total   int
}

// A Value is what an object has for one feature.
type Value struct {
	Feature string
	Text    string // empty where the feature is not set; a long value is cut and ends in "…"
	Changed bool
	Detail  *Detail // nil if Text is all that there is to tell
}

// A Detail is what it takes to edit a value, or to follow it.
type Detail struct {
	Input   string // an attribute's value as one would type it; a list is in JSON
	TooLong bool   // to give as Input
	Links   []Link // the first objects of the view that a reference holds
}

// A Link leads to an object of the view.
type Link struct{ Key, Class, Text string }

// A Source is an object of the instance models that a view object was made from.
type Source struct {
	Label    string // such as: Block "Camera"
	Location source.Location
}

// A Table has the first objects of a class, a row each.
type Table struct {
	Class   string
	Columns []string
	Rows    []Object
	Total   int
}

// Cut returns how many objects have no row.
func (t Table) Cut() int { return t.Total - len(t.Rows) }

// A Line is a line of a preview's text that shows an object.
type Line struct {
	Line    int // from 0
	Key     string
	Class   string
	Change  Change
	Sources []Source
}

// A Change tells how an object differs from the previous view.
type Change string

// The changes, spelt as in the protocol.
const (
	Unchanged Change = ""
	Added     Change = "added"
	Changed   Change = "changed"
)
