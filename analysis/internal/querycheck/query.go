package querycheck

import (
	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/internal/exprcheck"
	"neojoin/analysis/internal/report"
	"neojoin/analysis/symbol"
	"neojoin/analysis/types"
	"neojoin/analysis/viewdef"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// An env is what the expressions at some place can see.
type env struct {
	scope   *exprcheck.Scope
	aliases []*expr.Var // those in scope
	outer   []*expr.Var // those of the queries around a subquery, which are out of reach
}

func (c *checker) newQuery(kind viewdef.Kind, span, nameSpan source.Span) *query {
	class := &ecore.Class{Abstract: kind == viewdef.Abstract, Location: c.File.Location(nameSpan)}
	q := &query{Query: &viewdef.Query{Kind: kind, Class: class, Span: span, NameSpan: nameSpan, SourceEnd: span.Start}}
	c.queries = append(c.queries, q)
	return q
}

// declare makes the query for a node of the tree. The keyword stands for a name that is not written.
func (c *checker) declare(kind viewdef.Kind, node ast.Node, keyword source.Span, name *ast.Ident, body *ast.Body) *query {
	nameSpan := keyword
	if name != nil && name.Name != "" {
		nameSpan = name.Span()
	}
	q := c.newQuery(kind, node.Span(), nameSpan)
	q.name, q.body = name, body
	if name != nil {
		q.Class.Name = name.Name
		c.symbols.Define(name.Span(), symbol.ViewClass, q.Class)
	}
	c.Queries[node] = q.Query
	return q
}

func (c *checker) query(node *ast.Query) {
	kind, keyword := viewdef.Main, node.Create
	switch {
	case ast.Present(node.Abstract):
		kind, keyword = viewdef.Abstract, node.Abstract
	case !ast.Present(keyword):
		keyword = source.Span{Start: node.End, End: node.End}
	}
	q := c.declare(kind, node, keyword, node.Name, node.Body)
	q.node = node
	if node.Broken {
		c.garble(q)
		c.muteUnfinished(node)
	}
	c.enter(node.Start+1, nil)
	visible := env{scope: c.params}
	if node.Source != nil {
		visible = c.sources(q, node.Source)
		if node.Name == nil {
			q.Class.Name = node.Source.From.Name.Last().Name
		}
	}
	if ast.Present(node.Root) {
		c.setRoot(q)
	}
	c.ifReferenced(q, node.IfReferenced)
	c.checkParts(q)
	c.fill(q, visible, nil)
}

func (c *checker) garble(q *query) {
	q.garbled = true
	c.lose(q)
}

// lose records that errors have hidden a part of q that its objects depend on.
func (c *checker) lose(q *query) {
	q.Broken, q.incomplete, c.lost = true, true, true
}

func (c *checker) setRoot(q *query) {
	if c.root == nil {
		c.root = q
		return
	}
	q.Broken = true
	c.Errorf(q.node.Root, codeDuplicateRoot, "a view has one root, and %s is the root already", c.root).
		See(c.root.node.Root, "the first root").
		Fix(`Remove "root"`, source.Edit{Span: source.Span{Start: q.node.Create.End, End: q.node.Root.End}})
}

// checkParts reports a name or a body that cannot be left out.
func (c *checker) checkParts(q *query) {
	if q.garbled || q.Kind == viewdef.Abstract {
		return
	}
	what := "a query without a source"
	switch {
	case q.Kind == viewdef.Pattern:
		what = "a target pattern"
	case len(q.Sources) > 1:
		what = "a query with a join"
	case q.groups():
		what = `a query with "group by"`
	case len(q.Sources) == 1:
		return
	}
	if q.name == nil && len(q.Sources) == 0 {
		c.lose(q)
		c.Errorf(q.NameSpan, codeMissingName, `%s has no class to take its name from; write a name after "create"`, what)
	}
	if q.body == nil {
		c.lose(q)
		c.Errorf(q.NameSpan, codeMissingBody, "%s has no single object to copy; list its features in braces", what).
			Fix("Add a body", report.Insert(q.Span.End, " { }"))
	}
}

// fill gives q the features of its body, or else those of its source.
// After the body, the aliases around are visible again.
func (c *checker) fill(q *query, visible env, around []*expr.Var) {
	switch {
	case q.body != nil:
		c.enter(q.body.Start+1, visible.aliases)
		q.byName = make(map[string]*feature, len(q.body.Features))
		for _, node := range q.body.Features {
			c.feature(q, node, visible)
		}
		if ast.Present(q.body.Close) {
			c.enter(q.body.Close.End, around)
		}
	case !q.incomplete && len(q.Sources) == 1:
		c.copyFeatures(q, q.Sources[0].Class)
	}
}

// subquery checks the subquery after f's expression, which takes all instances of the expression's class.
func (c *checker) subquery(f *feature, node *ast.Subquery, around env) {
	q := c.nest(viewdef.Subquery, f, node)
	f.Nested = q.Query
	class := types.ClassOf(f.values.elem)
	at := f.node.Value.Span()
	q.Sources = []*viewdef.Source{newSource(class, true, at)}
	if class == nil {
		c.lose(q)
		c.refuseSubquery(f, node)
	} else if node.Name == nil {
		q.Class.Name = class.Name
	}
	it := q.Sources[0].Var
	visible := env{scope: c.params, aliases: []*expr.Var{it}}
	visible.outer = append(append(visible.outer, around.outer...), around.aliases...)
	for _, v := range visible.outer {
		if v.Name != expr.It {
			visible.scope = visible.scope.Without(v.Name, `the body of a subquery sees only its own object, "it"`)
		}
	}
	visible.scope = visible.scope.With(it)
	c.fill(q, visible, around.aliases)
}

func (c *checker) refuseSubquery(f *feature, node *ast.Subquery) {
	if !f.values.known() {
		return
	}
	const need = "a subquery needs objects of a source class, and this expression gives "
	if f.values.elem == types.Null {
		c.fail(f, node.Create, codeBadSubquery, need+"none")
	} else {
		c.fail(f, node.Create, codeBadSubquery, need+"values of type %s", f.values.elem).
			Fix("Remove the subquery", source.Edit{Span: source.Span{Start: f.node.Value.Span().End, End: node.End}})
	}
	f.values = unknownShape
}

// pattern checks `name := create C {..}`, whose body sees what the feature sees.
func (c *checker) pattern(f *feature, node *ast.Subquery, visible env) {
	q := c.nest(viewdef.Pattern, f, node)
	f.Pattern = q.Query
	c.extension(node.Create, "a target pattern", "move its features into this class or into a query of their own")
	if !f.node.Calculated && !f.owner.garbled {
		c.fail(f, f.node.Operator, codeNotACopy, `"=" copies a feature, and a target pattern makes a new object; write ":="`).
			Change(f.node.Operator, ":=")
	}
	c.checkParts(q)
	c.fill(q, visible, visible.aliases)
}

func (c *checker) nest(kind viewdef.Kind, f *feature, node *ast.Subquery) *query {
	q := c.declare(kind, node, node.Create, node.Name, node.Body)
	q.Parent, f.nested = f.owner.Query, q
	c.ifReferenced(q, node.IfReferenced)
	if f.owner.garbled {
		c.garble(q)
	}
	return q
}

// indexQueries indexes the written queries by name and by source class.
// One that is half typed never competes with a finished one.
func (c *checker) indexQueries() {
	for _, garbled := range []bool{false, true} {
		for _, q := range c.queries {
			if q.garbled != garbled {
				continue
			}
			c.claimName(q)
			for _, s := range q.Sources {
				others := c.on[s.Class]
				if s.Class == nil || len(others) > 0 && (garbled || others[len(others)-1] == q) {
					continue
				}
				c.on[s.Class] = append(others, q)
			}
		}
	}
}
