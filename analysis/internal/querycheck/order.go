package querycheck

import (
	"neojoin/analysis/expr"
	"neojoin/analysis/types"
	"neojoin/analysis/viewdef"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// orderBy checks the keys, which see what the body sees.
func (c *checker) orderBy(q *query, node *ast.OrderBy, visible env) {
	keyword := source.Span{Start: node.Start, End: node.Start + len("order")}
	c.extension(keyword, `"order by"`, `sort a list in a feature with "sortBy"`)
	c.enter(keyword.End, visible.aliases)
	for _, key := range node.Keys {
		checked := c.exprs.Value(key.Value, visible.scope)
		switch t := checked.Type(); {
		case types.IsInvalid(t):
			q.Broken = true
		case t == types.Null || !types.Assignable(t, types.Comparable):
			q.Broken = true
			c.Errorf(key.Value.Span(), codeBadOrder, "a sort key must be a number, string, boolean, date or enum value, but this is %s%s", t, keyAdvice(q, t))
		}
		q.OrderBy = append(q.OrderBy, viewdef.SortKey{Value: checked, Descending: key.Descending})
	}
}

func keyAdvice(q *query, t types.Type) string {
	switch {
	case types.Elem(t) != nil && q.groups():
		return `; after "group by" each alias is a list, so make one value of it, as with "size" or "same[ .. ]"`
	case types.Elem(t) != nil:
		return `; make one value of it, as with "size" or "max"`
	case types.ClassOf(t) != nil:
		return "; name one of its attributes"
	}
	return ""
}

// limit checks the number of rows, which sees only the parameters.
func (c *checker) limit(q *query, node *ast.Limit, aliases []*expr.Var) {
	keyword := source.Span{Start: node.Start, End: node.Start + len("limit")}
	c.extension(keyword, `"limit"`, `shorten a list in a feature with "take"`)
	c.enter(keyword.End, nil)
	scope := c.params
	for _, v := range aliases {
		scope = scope.Without(v.Name, `"limit" holds for all rows, so it sees only the parameters`)
	}
	q.Limit = c.exprs.Value(node.Count, scope)
	switch t := q.Limit.Type(); {
	case types.IsInvalid(t):
		q.Broken = true
	case !types.Assignable(t, types.Int):
		q.Broken = true
		c.Errorf(node.Count.Span(), codeBadLimit, "a limit must be an int, but this is %s", t)
	case isNegative(q.Limit):
		q.Broken = true
		c.Errorf(node.Count.Span(), codeBadLimit, `a limit cannot be negative; to take the last rows, sort with "desc"`)
	default:
		q.Limit = expr.NewConvert(q.Limit, types.Int)
	}
}

// isNegative reports whether e is a whole number below zero that is written out.
func isNegative(e expr.Expr) bool {
	sign := int32(1)
	if minus, ok := e.(*expr.Unary); ok {
		sign, e = -1, minus.X
	}
	literal, ok := e.(*expr.Const)
	return ok && sign*literal.Value.Int() < 0
}
