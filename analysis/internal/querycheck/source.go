package querycheck

import (
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/internal/exprcheck"
	"neojoin/analysis/internal/imports"
	"neojoin/analysis/internal/report"
	"neojoin/analysis/symbol"
	"neojoin/analysis/types"
	"neojoin/analysis/viewdef"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// newSource returns a source without an alias. Its class is nil if it is unknown.
func newSource(class *ecore.Class, subclasses bool, at source.Span) *viewdef.Source {
	v := &expr.Var{Name: expr.It, Type: types.Invalid}
	if class != nil {
		v.Type = types.OfClassifier(class)
	}
	return &viewdef.Source{Var: v, Class: class, Subclasses: subclasses, Span: at, ClassSpan: at}
}

func hasAlias(s *viewdef.Source) bool { return ast.Present(s.Var.Span) }

// sources checks the clauses before "create", and returns what the body sees.
func (c *checker) sources(q *query, node *ast.Source) env {
	visible := c.rows(q, node)
	if node.OrderBy != nil {
		c.orderBy(q, node.OrderBy, visible)
	}
	if node.Limit != nil {
		c.limit(q, node.Limit, visible.aliases)
	}
	return visible
}

// rows checks the clauses from "from" to "group by".
func (c *checker) rows(q *query, node *ast.Source) env {
	q.SourceEnd = node.From.End
	base := c.unreachable(node)
	visible := env{scope: base}

	first := c.source(q, node.From, &visible)
	first.Span = source.Span{Start: node.Start, End: node.From.End}
	for _, join := range node.Joins {
		c.join(q, join, &visible)
		q.SourceEnd = max(q.SourceEnd, join.End)
	}
	for _, where := range node.Wheres {
		var filter expr.Expr
		filter, visible.scope = c.condition(q, where.Cond, visible.scope, `a "where" condition`)
		q.Filters, q.SourceEnd = append(q.Filters, filter), max(q.SourceEnd, where.End)
	}
	if node.GroupBy == nil {
		return visible
	}
	q.SourceEnd = max(q.SourceEnd, node.GroupBy.End)
	for _, key := range node.GroupBy.Keys {
		checked := c.exprs.Value(key, visible.scope)
		q.Broken = q.Broken || types.IsInvalid(checked.Type())
		q.GroupBy = append(q.GroupBy, checked)
	}
	return c.group(q, base, visible.aliases)
}

// unreachable returns the parameters' scope with the reasons why a name that
// a user may expect is not in it. The aliases hide these as they are joined.
func (c *checker) unreachable(node *ast.Source) *exprcheck.Scope {
	scope := c.params
	hide := func(name, why string) {
		if c.paramByName[name] == nil {
			scope = scope.Without(name, why)
		}
	}
	switch alias := node.From.Alias; {
	case len(node.Joins) > 0:
		hide(expr.It, "a query with a join has several objects; give each source an alias")
	case alias != nil:
		hide(expr.It, "the source has the alias "+alias.Name)
	}
	for _, join := range node.Joins {
		if alias := join.Class.Alias; alias != nil {
			hide(alias.Name, "a join's condition sees only the sources up to its own")
		}
	}
	return scope
}

// source adds a class after "from" or "join" to q, and its alias to what is visible.
func (c *checker) source(q *query, node *ast.Class, visible *env) *viewdef.Source {
	class, _ := c.imports.Find(node.Name, imports.Classes, nil).(*ecore.Class)
	s := newSource(class, ast.Present(node.Extends) || c.Subclasses, node.Name.Span())
	switch {
	case class == nil:
		c.lose(q)
	case class.Abstract && !s.Subclasses:
		s.Subclasses = true
		c.Warnf(s.ClassSpan, codeAbstractSource,
			`%s is abstract and has no direct instances, so those of its subclasses are taken; write "extends %s"`, class, node.Name).
			Fix(`Add "extends"`, report.Insert(node.Name.Start, "extends "))
	}
	switch {
	case node.Alias != nil && node.Alias.Name != "":
		s.Var.Name, s.Var.Span = node.Alias.Name, node.Alias.Span()
		c.symbols.Define(s.Var.Span, symbol.Variable, s.Var)
		visible.add(c.distinctAlias(q, s.Var))
	case len(q.node.Source.Joins) == 0:
		visible.add(s.Var)
	}
	q.Sources, c.Sources[node] = append(q.Sources, s), s
	c.enter(node.End, visible.aliases)
	return s
}

func (e *env) add(alias *expr.Var) {
	e.scope, e.aliases = e.scope.With(alias), append(e.aliases, alias)
}

// distinctAlias returns v or, if its name is taken, a variable that silences the errors of its uses.
func (c *checker) distinctAlias(q *query, v *expr.Var) *expr.Var {
	if other := aliased(q.Sources, v.Name); other != nil {
		c.Errorf(v.Span, codeDuplicateAlias, "the query has an alias %q already; choose another", v.Name).
			See(other.Var.Span, "the other alias")
	} else if param := c.paramByName[v.Name]; param != nil {
		c.Errorf(v.Span, codeDuplicateAlias, "the alias %q is the name of a parameter; choose another", v.Name).
			See(param.Span, "the parameter")
	} else {
		return v
	}
	q.Broken = true
	return &expr.Var{Name: v.Name, Type: types.Invalid, Span: v.Span}
}

func aliased(sources []*viewdef.Source, alias string) *viewdef.Source {
	if i := slices.IndexFunc(sources, func(s *viewdef.Source) bool { return hasAlias(s) && s.Var.Name == alias }); i >= 0 {
		return sources[i]
	}
	return nil
}

func (c *checker) condition(q *query, node ast.Expr, scope *exprcheck.Scope, what string) (expr.Expr, *exprcheck.Scope) {
	checked, narrowed := c.exprs.Condition(node, scope, what)
	q.Broken = q.Broken || types.IsInvalid(checked.Type())
	return checked, narrowed
}

// group returns what the body of a grouping query sees: each alias as a list.
func (c *checker) group(q *query, base *exprcheck.Scope, aliases []*expr.Var) env {
	lists := map[*expr.Var]*expr.Var{}
	for _, s := range q.Sources {
		s.GroupVar = &expr.Var{Name: s.Var.Name, Type: types.Invalid, Span: s.Var.Span}
		if s.Class != nil {
			s.GroupVar.Type = types.ListOf(s.Var.Type)
		}
		lists[s.Var], c.ungrouped[s.GroupVar] = s.GroupVar, s.Var
	}
	visible := env{scope: base}
	for _, v := range aliases {
		if list := lists[v]; list != nil {
			v = list
		}
		visible.add(v)
	}
	return visible
}
