package ide

import (
	"unicode"
	"unicode/utf8"

	"neojoin/analysis/viewdef"
	"neojoin/grammar/ast"
)

// inQuery proposes what stands between "create" or "abstract" and the body.
func (c *completer) inQuery(node *ast.Query) (done bool) {
	switch {
	case node.Source != nil && !ast.Present(node.Create):
		return c.inSource(node.Source)
	case node.Body != nil && c.offset > node.Body.Start:
		return false
	case c.inReferenced():
		return true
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
	if node.Source != nil && !ast.Present(node.IfReferenced) && !ast.Present(node.Root) && !c.after("create") && !c.Result.Portable {
		c.keywords("if referenced")
	}
	return !c.newLine || node.Body != nil
}

func (c *completer) inReferenced() (done bool) {
	if c.after("if") {
		c.keywords("referenced")
	}
	return c.after("if")
}

// inRanking handles what follows "order by" and "limit".
func (c *completer) inRanking(node ast.Node) (done bool) {
	switch _, isOrder := node.(*ast.OrderBy); {
	case c.after("order"):
		c.keywords("by")
	case c.after("by", ",", "limit"):
		c.operands()
	case c.after("asc", "desc"):
		return false
	default:
		if isOrder {
			c.keywords("desc", "asc")
		}
		c.infixKeywords()
		return false
	}
	return true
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

// inSource proposes the clauses that can come next: joins, filters, one grouping, an order and a limit, in that order.
func (c *completer) inSource(node *ast.Source) (done bool) {
	if c.after("from") {
		return c.beforeClass()
	}
	limited := node.Limit != nil && node.Limit.Start < c.offset
	ranked := limited || node.OrderBy != nil && node.OrderBy.Start < c.offset
	if !ranked && (node.GroupBy == nil || node.GroupBy.Start >= c.offset) {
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
	c.create() // one further on may be that of the next query
	if !c.Result.Portable && node.OrderBy == nil && !limited {
		c.keywords("order by")
	}
	if !c.Result.Portable && node.Limit == nil {
		c.keywords("limit")
	}
	return true
}

func (c *completer) create() {
	c.keywords("create")
	c.snippet("create … { }", "create ${1:Name} {\n\t$0\n}")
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
