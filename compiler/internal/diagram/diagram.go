// Package diagram describes rules as a reader sees them, and writes them as text, JSON and DOT.
// Its strings are plain text, which each format escapes for itself.
package diagram

import (
	"slices"
	"strings"
)

// A Sheet is all that one command shows.
type Sheet struct {
	Name     string
	Sections []Section
	Legend   bool // explain the marks
}

// A Section holds the rules of one query or feature.
type Section struct {
	Title    string   // without one, the rules stand alone
	Notation []string // one operator each
	Remark   string
	Limits   []Limit
	Rules    []*Rule
}

// A Limit is an edit that a class or a feature of the view refuses.
type Limit struct{ Edit, Subject, Reason string }

func (l Limit) String() string { return "cannot " + l.Edit + " " + l.Subject + ": " + l.Reason }

// A Rule is a triple graph whose elements have actions.
type Rule struct {
	Name, Query string
	Graph
	Assignments []Statement
	NACs        []Graph // their edges may end at the rule's nodes

	// Obstacle says why the rule has no backward form. The rest is then empty.
	Obstacle string
}

// A Graph is a pattern with conditions on its attributes.
type Graph struct {
	Nodes      []*Node
	Edges      []Edge
	Conditions []Statement
}

// Domain is one of the three parts of a triple graph.
type Domain string

// The domains.
const (
	Source         Domain = "source"
	Correspondence Domain = "correspondence"
	Target         Domain = "target"
)

var domains = []Domain{Source, Correspondence, Target}

// An Action is what a rule does with an element.
type Action string

// The actions. An operational rule has the second three on the side that it reads.
const (
	Context Action = "context"
	Create  Action = "create"
	Skip    Action = "skip"

	Translated Action = "translated"
	Translate  Action = "translate"
	Either     Action = "either"

	Forbid Action = "forbid" // in a NAC
)

// A look is how an action is shown.
type look struct {
	Action
	mark, meaning, color string
}

// looks is in the order of reading.
var looks = []look{
	{Context, "", "context", black},
	{Translated, "☑", "translated already", black},
	{Skip, "sk", "created unless it is there", blue},
	{Either, "☑/☐→☑", "translated already or now", blue},
	{Create, "++", "created", green},
	{Translate, "☐→☑", "translated now", black},
	{Forbid, "", "forbidden", red},
}

func lookOf(action Action) look {
	return looks[slices.IndexFunc(looks, func(l look) bool { return l.Action == action })]
}

// before puts the mark, if there is one, before a name.
func (l look) before(name string) string {
	if l.mark == "" {
		return name
	}
	return l.mark + "  " + name
}

// A Node is an object or a correspondence.
type Node struct {
	ID, Type   string
	Domain     Domain
	Action     Action
	Multi      bool
	Subclasses bool
	Optional   bool // it may be null
	Mentioned  bool // a statement names this correspondence
}

// declaration returns the node's type, after its ID if a reader needs that.
func (n *Node) declaration() string {
	text := n.Type
	if n.Subclasses {
		text = "extends " + text
	}
	if n.Optional {
		text += "?"
	}
	if n.Domain != Correspondence || n.Mentioned {
		text = n.ID + ": " + text
	}
	return text
}

// An Edge is a link, or leads without a name from a correspondence to what it joins.
// It belongs to the domain of From.
type Edge struct {
	From, To *Node
	Name     string
	Action   Action
	Multi    bool
}

// A Statement is a condition or an assignment.
type Statement struct {
	Text        string
	Multi       bool
	IfNew       bool // it sets an attribute of a skip element
	ForwardOnly bool // it reads more of the source models than the rule's pattern
}

func (s Statement) String() string {
	var notes []string
	if s.IfNew {
		notes = append(notes, "if new")
	}
	if s.ForwardOnly {
		notes = append(notes, "forward only")
	}
	if notes == nil {
		return s.Text
	}
	return s.Text + "  (" + strings.Join(notes, ", ") + ")"
}

// Read turns a rule of the grammar into the operational rule that reads one side.
func (r *Rule) Read(side Domain) {
	reading := map[Action]Action{Context: Translated, Create: Translate, Skip: Either}
	for _, n := range r.Nodes {
		if n.Domain == side {
			n.Action = reading[n.Action]
		}
	}
	for i, e := range r.Edges {
		if e.From.Domain == side {
			r.Edges[i].Action = reading[e.Action]
		}
	}
}

func (r *Rule) hasMulti() bool {
	return slices.ContainsFunc(r.Nodes, func(n *Node) bool { return n.Multi })
}

// rules returns those of all sections.
func (s *Sheet) rules() []*Rule {
	var rules []*Rule
	for _, section := range s.Sections {
		rules = append(rules, section.Rules...)
	}
	return rules
}

// uses reports whether an element of some rule has the action.
func (s *Sheet) uses(action Action) bool {
	return slices.ContainsFunc(s.rules(), func(r *Rule) bool {
		return slices.ContainsFunc(r.Nodes, func(n *Node) bool { return n.Action == action }) ||
			slices.ContainsFunc(r.Edges, func(e Edge) bool { return e.Action == action })
	})
}

// legend explains the marks that are in use, if that is wanted.
func (s *Sheet) legend() string {
	var entries []string
	for _, look := range looks {
		if s.Legend && look.mark != "" && s.uses(look.Action) {
			entries = append(entries, look.mark+" "+look.meaning)
		}
	}
	if entries == nil {
		return ""
	}
	return "Marks: " + strings.Join(entries, "; ") + ". The rest is context."
}
