package exprcheck

import (
	"slices"

	"neojoin/analysis/expr"
	"neojoin/grammar/ast"
)

// exits are the uses of "return" in one body.
type exits struct {
	body  ast.Expr
	early []*expr.Return // those after which something else could follow
}

// body checks an outermost expression or that of a lambda, which "return" ends.
func (c *checker) body(e ast.Expr, s *Scope) expr.Expr {
	outer := c.exits
	c.exits = exits{body: e}
	x, early := c.value(e, s), c.exits.early
	if c.exits = outer; len(early) == 0 {
		return x
	}
	t := x.Type()
	for _, exit := range early {
		t = merge(t, exit.X.Type())
	}
	for _, exit := range early {
		exit.X = convert(exit.X, t)
	}
	list := []expr.Expr{x}
	if block, ok := x.(*expr.Block); ok {
		list = slices.Clone(block.List)
	}
	list[len(list)-1] = convert(list[len(list)-1], t)
	return &expr.Block{Node: expr.At(x.Span(), t), List: list, Returns: true}
}

// exit checks "return". At the end of its body it is just its value.
func (c *checker) exit(e *ast.Return, s *Scope) expr.Expr {
	if e.X == nil {
		return c.errorf(e.Keyword, codeNotAValue, `"return" needs a value here`)
	}
	x := c.value(e.X, s)
	if endsIn(c.exits.body, e) {
		return x
	}
	exit := &expr.Return{Node: expr.At(e.Span(), x.Type()), X: x}
	c.exits.early = append(c.exits.early, exit)
	return exit
}

// endsIn reports whether the value of last, where it is evaluated, is that of e.
func endsIn(e, last ast.Expr) bool {
	switch e := e.(type) {
	case *ast.Paren:
		return endsIn(e.X, last)
	case *ast.Block:
		return len(e.List) > 0 && endsIn(e.List[len(e.List)-1], last)
	case *ast.If:
		return endsIn(e.Then, last) || endsIn(e.Else, last)
	case *ast.Switch:
		return endsIn(e.Default, last) || slices.ContainsFunc(e.Cases, func(clause *ast.Case) bool { return endsIn(clause.Then, last) })
	}
	return e == last
}
