package exprcheck

import (
	"neojoin/analysis/expr"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

func (c *checker) conditional(e *ast.If, s *Scope) expr.Expr {
	cond := nullAsFalse(c.condition(e.Cond, s, `the condition of "if"`))
	c.checkConstantIf(e, cond)
	then := c.expr(e.Then, s.assuming(cond, true))
	if e.Else == nil {
		return &expr.If{Node: expr.At(e.Span(), then.Type()), Cond: cond, Then: then}
	}
	otherwise := c.expr(e.Else, s.assuming(cond, false))
	t := merge(then.Type(), otherwise.Type())
	return &expr.If{Node: expr.At(e.Span(), t), Cond: cond, Then: convert(then, t), Else: convert(otherwise, t)}
}

// nullAsFalse makes a condition that unboxes a Boolean hold for true alone, as Xbase's "if", "for" and "case" do.
func nullAsFalse(cond expr.Expr) expr.Expr {
	unboxing, ok := cond.(*expr.Convert)
	if !ok || unboxing.Explicit {
		return cond
	}
	no := constant(cond.Span(), types.Boolean, value.Bool(false))
	orFalse := &expr.Binary{Node: expr.At(cond.Span(), types.Box(types.Boolean)), Op: expr.Elvis, X: unboxing.X, Y: no}
	return expr.NewConvert(orFalse, types.Boolean)
}

// block checks a block. One with a single expression is that expression.
func (c *checker) block(e *ast.Block, s *Scope) expr.Expr {
	list, _ := c.statements(e.List, true, e.End, s)
	t := types.Null
	if len(list) > 0 {
		t = list[len(list)-1].Type()
	}
	if len(list) == 1 && t != types.Void {
		return list[0]
	}
	return &expr.Block{Node: expr.At(e.Span(), t), List: list}
}

// statements checks a sequence whose declarations are visible up to the offset end, and returns the scope after it.
func (c *checker) statements(list []ast.Expr, lastIsResult bool, end int, s *Scope) ([]expr.Expr, *Scope) {
	start := s
	checked := make([]expr.Expr, len(list))
	for i, e := range list {
		switch declaration, declares := e.(*ast.Declaration); {
		case declares:
			d, r := c.declaration(declaration, s), roleValue
			if d.Mutable {
				r = roleMutable
			}
			c.refuseDuplicate(d.Var, s, start)
			checked[i], s = d, c.introduce(d.Var, r, source.Span{Start: declaration.End, End: end}, s)
		case lastIsResult && i == len(list)-1:
			checked[i] = c.expr(e, s)
		default:
			checked[i] = c.statement(e, s)
		}
	}
	return checked, s
}

// statement checks an expression whose value is not used.
func (c *checker) statement(e ast.Expr, s *Scope) expr.Expr {
	if postfix, ok := e.(*ast.Postfix); ok {
		return c.record(e, c.increment(postfix, s))
	}
	return c.expr(e, s)
}

func (c *checker) forEach(e *ast.ForEach, s *Scope) expr.Expr {
	in := c.value(e.In, s)
	elem := types.Elem(in.Type())
	if elem == nil {
		hint := ""
		if types.As(in.Type(), types.Map) != nil {
			hint = "; use its entrySet, keySet or values"
		}
		elem = c.errorf(e.In.Span(), codeTypeMismatch, `"for" needs a list, a set or a range, but this is %s%s`, in.Type(), hint).Type()
	}
	v := c.receiving(e.Var, elem)
	body := c.statement(e.Body, c.introduce(v, roleValue, source.Span{Start: e.In.Span().End + 1, End: e.End}, s))
	return &expr.For{Node: expr.At(e.Span(), types.Void), Var: v, In: in, Body: body}
}

func (c *checker) loop(e *ast.For, s *Scope) expr.Expr {
	loop := &expr.Loop{Node: expr.At(e.Span(), types.Void)}
	loop.Init, s = c.statements(e.Init, false, e.End, s)
	if e.Cond != nil {
		loop.Cond = nullAsFalse(c.condition(e.Cond, s, `the condition of "for"`))
	}
	loop.Update, _ = c.statements(e.Update, false, e.End, s)
	loop.Body = c.statement(e.Body, s.assuming(loop.Cond, true))
	return loop
}
