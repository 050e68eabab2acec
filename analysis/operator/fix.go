package operator

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/internal/base/keyword"
	"neojoin/internal/source"
)

// fixes returns the ways to meet a need, or to be rid of it.
func (p *Plan) fixes(need *Need, observed *Observed) []source.Fix {
	var fixes []source.Fix
	switch f := need.Site.Feature; {
	case need.Reason == Declared:
		fixes = append(fixes, source.Fix{Title: `Drop "unique"`, Edits: []source.Edit{p.dropUnique(need.Join.Source)}})
	case need.Reason == Contains && (f.Nested == nil || !f.Nested.Owned):
		fixes = append(fixes, p.clearFlag(f, "containment"))
	case need.Reason == Identifies:
		fixes = append(fixes, p.clearFlag(f, "id"))
	}
	if fix, ok := p.addGroupBy(need); ok {
		fixes = append(fixes, fix)
	}
	return append(fixes, p.joinOnID(need, observed)...)
}

func (p *Plan) dropUnique(join *viewdef.Source) source.Edit {
	span, text := join.UniqueSpan, p.Definition.File.Text
	span.End = len(text) - len(strings.TrimLeft(text[span.End:], " \t"))
	return source.Edit{Span: span}
}

func insert(offset int, text string) source.Edit {
	return source.Edit{Span: source.Span{Start: offset, End: offset}, Text: text}
}

func (p *Plan) clearFlag(f *viewdef.Feature, flag string) source.Fix {
	brackets := p.Definition.File.Slice(f.Modifiers)
	var edit source.Edit
	switch at := regexp.MustCompile(`\b` + flag + `\b`).FindStringIndex(brackets); {
	case at != nil:
		edit = insert(f.Modifiers.Start+at[0], "!")
	case brackets != "":
		edit = insert(f.Modifiers.End-1, ", !"+flag)
	case f.Named:
		edit = insert(f.Modifiers.Start, " [!"+flag+"]")
	default:
		edit = insert(f.Span.Start, fmt.Sprintf("%s [!%s] = ", keyword.Escape(f.Target.Name), flag))
	}
	return source.Fix{Title: "Write [!" + flag + "]", Edits: []source.Edit{edit}}
}

func hasAlias(n *Node) bool { return n.Var.Span.Start < n.Var.Span.End }

// addGroupBy makes one object for each side. Since every alias then is a list, it rewrites the body too.
func (p *Plan) addGroupBy(need *Need) (source.Fix, bool) {
	s := need.Selection
	// A key that may be null would put all rows without a partner into one group.
	if s.Grouped() || slices.ContainsFunc(need.Side, func(n *Node) bool { return !hasAlias(n) || n.Optional }) {
		return source.Fix{}, false
	}
	var keys []string
	for _, n := range need.Side {
		keys = append(keys, p.Definition.File.Slice(n.Var.Span))
	}
	clause := "group by " + strings.Join(keys, ", ")
	edits := []source.Edit{insert(s.Query.SourceEnd, p.clauseSeparator(s.Query)+clause)}
	if need.Reason == Declared {
		edits = append(edits, p.dropUnique(need.Join.Source))
	}
	for _, target := range s.Targets {
		for _, f := range target.Features {
			if f.Value != nil {
				edits = append(edits, p.regroup(s, need.Side, target, f)...)
			}
		}
	}
	return source.Fix{Title: fmt.Sprintf("Add %q", clause), Edits: edits}, true
}

// clauseSeparator returns what goes before a new clause: a line break if the last one has its own line.
func (p *Plan) clauseSeparator(q *viewdef.Query) string {
	text := p.Definition.File.Text[q.Span.Start:q.SourceEnd]
	at := strings.LastIndexByte(text, '\n')
	if at < 0 {
		return " "
	}
	line := text[at+1:]
	indent := line[:len(line)-len(strings.TrimLeft(line, " \t"))]
	if strings.HasSuffix(text[:at], "\r") {
		return "\r\n" + indent
	}
	return "\n" + indent
}

// regroup makes a feature read the keys from a group's first row. One that
// reads a partner lists the values of all, where it is free to change its bounds.
func (p *Plan) regroup(s *Selection, keys []*Node, target *viewdef.Query, f *viewdef.Feature) []source.Edit {
	partners := slices.DeleteFunc(Mentioned(s.Nodes, f.Value), func(n *Node) bool { return slices.Contains(keys, n) })
	if len(partners) == 1 && f.Nested == nil && f.Modifiers.Start == f.Modifiers.End && f.Target.Owner == target.Class {
		head := keyword.Escape(f.Target.Name)
		if f.Named {
			head = p.Definition.File.Slice(source.Span{Start: f.Span.Start, End: f.Modifiers.Start}) // with its type
		}
		return []source.Edit{{Span: f.Span, Text: head + " := " + listing(f, partners[0], keys)}}
	}
	var edits []source.Edit
	expr.Walk(f.Value, func(e expr.Expr) bool {
		if nodeOf(s.Nodes, e) != nil {
			edits = appendNew(edits, insert(e.Span().End, ".head"))
		}
		return true
	})
	return edits
}

func listing(f *viewdef.Feature, partner *Node, keys []*Node) string {
	element, vars := "each", slices.Concat(expr.FreeVars(f.Value), expr.BoundVars(f.Value))
	for slices.ContainsFunc(vars, func(v *expr.Var) bool { return v.Name == element }) {
		element += "One"
	}
	body := expr.Format(f.Value, func(v *expr.Var) string {
		switch {
		case v == partner.Var:
			return element
		case slices.ContainsFunc(keys, func(n *Node) bool { return n.Var == v }):
			return keyword.Escape(v.Name) + ".head"
		}
		return v.Name
	})
	list := keyword.Escape(partner.Var.Name)
	if partner.Optional {
		list += ".filterNull"
	}
	function := "map"
	if isList(f.Value) {
		function = "flatMap"
	}
	return fmt.Sprintf("%s.%s[ %s | %s ].toList", list, function, element, body)
}

// joinOnID offers to pair the sides by the partner's ID instead, where that has a meaning and leaves some rows.
func (p *Plan) joinOnID(need *Need, observed *Observed) []source.Fix {
	s, partner := need.Selection, need.Others[0]
	id := partner.Class.IDFeature()
	if len(need.Others) > 1 || id == nil || !hasAlias(partner) {
		return nil
	}
	join := s.Query.Sources[len(need.Side)]
	if need.Join != nil {
		join = need.Join.Source
	}
	conditions := source.Span{Start: max(join.ClassSpan.End, join.Var.Span.End), End: join.Span.End}
	holders := slices.DeleteFunc(slices.Clone(need.Side), func(n *Node) bool { return !hasAlias(n) || n.Optional && n.Var != join.Var })
	var fixes []source.Fix
	hasModels := observed != nil && observed.HasRows != nil
	for _, key := range foreignKeys(holders, partner.Class, id, hasModels) {
		first, second := key, attribute{partner, id}
		if key.node.Var == join.Var {
			first, second = second, first
		}
		condition := first.String() + " == " + second.String()
		title := "Join on the ID: " + condition
		if need.Reason == Declared && (len(need.Side) > 1 || key.feature != key.node.Class.IDFeature()) {
			title += " (proves one side)"
		}
		edit := source.Edit{Span: conditions, Text: " on " + condition + p.oneSidedConditions(s, join)}
		if !hasModels || observed.HasRows(s.Query, edit) {
			fixes = append(fixes, source.Fix{Title: title, Edits: []source.Edit{edit}})
		}
	}
	return fixes
}

// oneSidedConditions returns those conditions of a join that do not pair its sides, as "on" clauses.
func (p *Plan) oneSidedConditions(s *Selection, join *viewdef.Source) string {
	var text string
	for _, c := range join.Conditions {
		if c.On == nil {
			continue
		}
		for _, conjunct := range appendConjuncts(nil, c.On) {
			if len(Mentioned(s.Nodes, conjunct)) < 2 {
				text += " on " + expr.Format(conjunct, nil)
			}
		}
	}
	return text
}

// An attribute is one of a node with an alias.
type attribute struct {
	node    *Node
	feature *ecore.Feature
}

func (a attribute) String() string {
	return keyword.Escape(a.node.Var.Name) + "." + keyword.Escape(a.feature.Name)
}

// foreignKeys returns the attributes of the nodes that may hold an ID of the partner: those named after it.
// Where models can bear it out, any other text may do. Numbers are equal too easily for that.
func foreignKeys(nodes []*Node, partner *ecore.Class, id *ecore.Feature, hasModels bool) []attribute {
	var named, others []attribute
	for _, n := range nodes {
		for _, f := range n.Class.AllFeatures() {
			switch name := strings.ToLower(f.Name); {
			case f.Type != id.Type || f.Many():
			case f == id && (n.Class.IsSubclassOf(partner) || partner.IsSubclassOf(n.Class)): // it would pair each object with itself
			case strings.HasPrefix(name, strings.ToLower(partner.Name)), !f.ID && name != strings.ToLower(id.Name) && strings.HasSuffix(name, strings.ToLower(id.Name)):
				named = append(named, attribute{n, f})
			case hasModels && value.KindOf(f.DataType()) == value.KindString:
				others = append(others, attribute{n, f})
			}
		}
	}
	named = append(named, others...)
	return named[:min(len(named), 3)]
}
