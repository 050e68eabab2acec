package ide

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"neojoin/analysis/ecore"
	"neojoin/analysis/viewdef"
	"neojoin/grammar"
	"neojoin/grammar/ast"
)

// inQuery proposes what stands between "create" or "abstract" and the body.
func (c *completer) inQuery(node *ast.Query) (done bool) {
	switch {
	case node.Source != nil && !ast.Present(node.Create):
		return c.inSource(node.Source)
	case node.Body != nil && c.offset > node.Body.Start:
		return false
	case c.after("extends", ","):
		c.parents(node)
		return true
	case c.after("abstract"):
		c.classesToConformTo()
		return true
	case c.after("create", "root"):
		c.classesToConformTo()
		if !c.hasRoot() {
			c.keywords("root")
		}
	}
	if !ast.Present(node.Extends) {
		c.keywords("extends")
	}
	return !c.newLine || node.Body != nil
}

// parents proposes the classes that a query can extend without a cycle.
func (c *completer) parents(node *ast.Query) {
	for _, parent := range node.Parents {
		if parent.Last().Span() != c.word.Span {
			c.seen[parent.Last().Name] = true
		}
	}
	own := c.Result.Queries[node].Class
	c.viewClasses(func(q *viewdef.Query) bool { return c.Result.QuerySyntax(q) != nil && !q.Class.IsSubclassOf(own) })
}

// classesToConformTo proposes the names of the classes that "conforms to" asks for and the view still lacks.
func (c *completer) classesToConformTo() {
	if p := c.conformedTo(); p != nil {
		for _, class := range p.Classes() {
			if made := c.Result.Definition.ViewType.Class(class.Name); made == nil || c.File.Span(made.Location).Touches(c.offset) {
				c.classifier(rankName, class.Name, class)
			}
		}
	}
}

// inSource proposes the clauses that can come next: joins, filters and one grouping, in that order.
func (c *completer) inSource(node *ast.Source) (done bool) {
	if c.after("from") {
		return c.beforeClass()
	}
	if node.GroupBy == nil || node.GroupBy.Start >= c.offset {
		if !startsBefore(node.Wheres, c.offset) {
			c.keywords("join", "left join", "inner join")
			if !c.Result.Portable {
				c.keywords("unique join", "unique left join")
			}
		}
		c.keywords("where")
		if node.GroupBy == nil {
			c.keywords("group by")
		}
	}
	if q := innermost[*ast.Query](c.path); !ast.Present(q.Create) {
		c.keywords("create")
		if q.Body == nil {
			c.snippet("create … { }", "create ${1:Name} {\n\t$0\n}")
		}
	}
	return true
}

func (c *completer) beforeClass() (done bool) {
	c.classifiers(sourceClasses)
	c.unimported()
	if !c.after("extends") {
		c.keywords("extends")
	}
	return true
}

func (c *completer) inClass(node *ast.Class) (done bool) {
	if c.after("extends") {
		return c.beforeClass()
	}
	// Without a proposal of its own, a new alias would be completed to a keyword.
	if name := node.Name.Last().Name; c.atEnd(node.Name) && !c.newLine && name != "" {
		for _, v := range c.Result.VariablesAt(node.Start) {
			c.seen[v.Name] = true
		}
		first, size := utf8.DecodeRuneInString(name)
		initial := string(unicode.ToLower(first))
		for _, alias := range []string{initial + name[size:], initial} {
			c.add(rankVariable, Completion{Label: alias, Kind: Variable, Detail: "a new alias"})
		}
	}
	return false
}

func (c *completer) inJoin(node *ast.Join) (done bool) {
	switch {
	case c.after("unique"):
		c.keywords("join", "left join")
	case c.after("left", "inner"):
		c.keywords("join")
	case c.after("join"):
		c.beforeClass()
	default:
		if len(innermost[*ast.Source](c.path).Joins) == 1 {
			c.keywords("using")
		}
		c.keywords("on", "with")
		return false
	}
	return true
}

func (c *completer) inUsing(node *ast.Using, join *ast.Join) (done bool) {
	switch {
	case c.after("with"):
		for _, v := range c.Result.VariablesAt(join.Class.Start) {
			if !isParam(c.Snapshot, v) {
				c.variable(v)
			}
		}
	case node.With != nil && c.atEnd(node.With):
		c.keywords("using")
	case c.after("using", ","):
		for _, name := range node.Features {
			c.seen[name.Name] = name.Span() != c.word.Span
		}
		with := ""
		if node.With != nil {
			with = node.With.Name
		}
		for _, f := range c.Result.UsingCandidates(join, with) {
			c.feature("", f.Owner, f)
		}
	default:
		return false
	}
	return true
}

// inClause handles the expressions after "on", "where" and "group by".
func (c *completer) inClause() (done bool) {
	switch {
	case c.after("group"):
		c.keywords("by")
	case c.after("on", "where", "by", ","):
		c.operands()
	default:
		c.infixKeywords()
		return false
	}
	return true
}

// inBody proposes the start of a feature.
func (c *completer) inBody(node *ast.Body, owner ast.Node) (done bool) {
	if node.Close == c.last.Span {
		return false
	}
	q := c.Result.Queries[owner]
	taken := map[string]bool{}
	for _, f := range q.Features {
		taken[f.Target.Name] = taken[f.Target.Name] || !f.NameSpan.Touches(c.offset)
	}
	for _, f := range c.askedOf(q.Class) {
		if !taken[f.Name] {
			c.override(q, f, taken)
		}
	}
	if q.Kind != viewdef.Abstract {
		c.copies(taken)
	}
	if !ast.Present(node.Close) && c.offset > 0 && hasLineEnd(c.File.Text[c.offset-1:c.offset]) {
		c.declarations() // at the margin, the body may well be over
	}
	return true
}

// askedOf returns the features that a view class must have: its parents', and those of "conforms to".
func (c *completer) askedOf(class *ecore.Class) (features []*ecore.Feature) {
	for _, parent := range class.Supers {
		features = append(features, parent.AllFeatures()...)
	}
	if p := c.conformedTo(); p != nil && p.Class(class.Name) != nil {
		features = append(features, p.Class(class.Name).AllFeatures()...)
	}
	return features
}

// override proposes to state f in q: as the copy of a feature of that name, or else with a value still to be written.
func (c *completer) override(q *viewdef.Query, f *ecore.Feature, taken map[string]bool) {
	name := grammar.Escape(f.Name)
	item := Completion{Label: f.Name, Kind: featureKind(f), Detail: f.String() + ": " + featureType(f), Text: name + " := "}
	switch rest := c.following(); {
	case strings.IndexAny(rest, ":=[") == 0:
		item.Text = name
	case q.Kind == viewdef.Abstract:
		item.Text = name + ": " + grammar.Escape(f.Type.String())
	default:
		for _, from := range c.objects() {
			if from.class.Feature(f.Name) != nil {
				item.Text, taken[f.Name] = escapeQualified(from.prefix+f.Name), true
				break
			}
		}
	}
	c.add(rankExpected, item)
}

func (c *completer) inFeature(node *ast.Feature) (done bool) {
	switch {
	case c.after(":"):
		c.writtenTypes(node)
	case c.last.Span == node.Operator:
		c.operands()
		if node.Calculated && !c.Result.Portable {
			c.snippet("create … { }", "create ${1:Name} {\n\t$0\n}")
		}
	case node.Value != nil && c.atEnd(node.Value):
		c.infixKeywords()
		if node.Subquery == nil && !c.newLine && holdsObjects(c.Result.Symbols.Types[node.Value]) {
			c.keywords("create")
			c.snippet("create … { }", "create ${1:Name} {\n\t$0\n}")
		}
		return false
	default:
		return c.offset <= node.Operator.Start || !c.newLine && !c.after("}") && !ast.Present(node.Operator) && node.Name != nil
	}
	return true
}

// modifiedFeature returns the feature whose modifiers the cursor is among, or nil.
func (c *completer) modifiedFeature() *ast.Feature {
	f := innermost[*ast.Feature](c.path)
	if f == nil || c.after("]") {
		return nil
	}
	if f.Modifiers != nil && contains(f.Modifiers.Span(), c.last.Span) {
		return f
	}
	// Until "=" follows, "name [" reads as a call with a lambda.
	if call, ok := f.Value.(*ast.Call); ok && f.Name == nil && !ast.Present(call.Open) && c.offset > call.Fun.Span().End {
		_, bare := call.Fun.(*ast.Ident)
		if _, isFunction := c.Result.Symbols.Calls[call]; bare && !isFunction {
			return f
		}
	}
	return nil
}

func (c *completer) modifiers(node *ast.Feature) {
	if !c.after("[", ",", "!") {
		return
	}
	bounded := c.after("!")
	if node.Modifiers != nil {
		for _, m := range node.Modifiers.List {
			if m.Flag == nil {
				bounded = true
			} else if m.Flag.Span() != c.word.Span {
				c.seen[m.Flag.Name] = true
			}
		}
	}
	f := c.Result.Features[node]
	t := c.Result.Symbols.Types[node.Value]
	reference := node.Pattern != nil || holdsObjects(t) || node.Type != nil && f.Target.IsReference()
	attribute := !reference && (known(t) || node.Type != nil && f.Target.Type != ecore.EJavaObject)
	unfit := map[string]bool{"id": reference, "containment": attribute, "owned": attribute || c.Result.Portable}
	for _, flag := range slices.DeleteFunc(slices.Clone(ast.Flags), func(flag string) bool { return unfit[flag] }) {
		c.add(rankKeyword, Completion{Label: flag, Kind: Modifier, Text: flag, Detail: flagDocs[flag]})
	}
	if !bounded {
		for _, m := range [][2]string{{"?", "At most one value."}, {"1", "Exactly one value."}, {"*", "Any number of values."}, {"+", "At least one value."}} {
			c.add(rankRare, Completion{Label: m[0], Kind: Modifier, Detail: m[1]})
		}
	}
}
