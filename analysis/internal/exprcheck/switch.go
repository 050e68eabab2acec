package exprcheck

import (
	"neojoin/analysis/expr"
	"neojoin/analysis/types"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

func (c *checker) selection(e *ast.Switch, s *Scope) expr.Expr {
	x := &expr.Switch{}
	var narrowed *expr.Var // what a type guard tells about
	if e.Var != nil {
		x.Var, x.Subject = c.initialized(e.Var, e.X, s)
		s, narrowed = c.introduce(x.Var, roleValue, source.Span{Start: e.X.Span().End + 1, End: e.End}, s), x.Var
	} else {
		x.Subject = c.value(e.X, s)
		x.Var = &expr.Var{Type: x.Subject.Type()}
		if ref, ok := x.Subject.(*expr.Ref); ok {
			narrowed = ref.Var
		}
	}
	var t types.Type
	for i, clause := range e.Cases {
		checked, inner := c.clause(clause, x.Var, narrowed, s)
		if i > 0 && e.Cases[i-1].Then == nil {
			inner = s // the result is also that of the case before
		}
		if clause.Then != nil {
			checked.Then = c.expr(clause.Then, inner)
			t = merge(t, checked.Then.Type())
		}
		x.Cases = append(x.Cases, checked)
	}
	if e.Default != nil {
		x.Default = c.expr(e.Default, s)
		t = merge(t, x.Default.Type())
	}
	return withResultType(x, e.Span(), t)
}

// withResultType completes x, whose results merge to t, or to nil if it has none.
func withResultType(x *expr.Switch, span source.Span, t types.Type) expr.Expr {
	if t == nil {
		t = types.Null
	}
	x.Node = expr.At(span, t)
	for i, clause := range x.Cases {
		if clause.Then != nil {
			x.Cases[i].Then = convert(clause.Then, t)
		}
	}
	if x.Default != nil {
		x.Default = convert(x.Default, t)
	}
	return x
}

// clause checks what stands before the colon of a case, and returns the scope in which that holds.
func (c *checker) clause(e *ast.Case, subject, narrowed *expr.Var, s *Scope) (expr.Case, *Scope) {
	var checked expr.Case
	if e.Guard != nil {
		checked.Guard = c.tested(subject.Type, c.typ(e.Guard), e.Guard.Span())
		if narrowed != nil {
			s = s.narrowing(narrowed, checked.Guard)
		}
	}
	if e.Value == nil {
		return checked, s
	}
	x := c.caseValue(e.Value, subject.Type, s)
	if types.Unbox(x.Type()) == types.Boolean {
		// As in Xbase, a boolean is a condition, whatever the subject is.
		checked.Cond = nullAsFalse(expr.NewConvert(x, types.Boolean))
		return checked, s.assuming(checked.Cond, true)
	}
	checked.Cond = c.matches(expr.NewRef(subject, x.Span()), x)
	return checked, s
}

// caseValue checks the value of a case, where the literals of an enum need no qualifier.
func (c *checker) caseValue(e ast.Expr, subject types.Type, s *Scope) expr.Expr {
	name, isName := e.(*ast.Ident)
	enum, isData := subject.(types.Data)
	switch {
	case !isName || c.typeName(name, s) == nil:
	case subject == types.Invalid:
		return c.invalid(e.Span())
	case isData && enum.DataType.Literal(name.Name) != nil:
		return c.record(e, c.enumLiteral(enum.DataType.Literal(name.Name), use{span: e.Span(), name: name}))
	case isData && enum.DataType.IsEnum():
		return c.unknownLiteral(enum.DataType, name)
	}
	return c.value(e, s)
}

// matches returns the test of a case. Xbase goes by equals, so that unlike with "==" the long 2 is not the int 2.
func (c *checker) matches(subject, x expr.Expr) expr.Expr {
	c.checkComparable(operator{"==", x.Span(), x.Span()}, subject, x)
	return expr.NewEqual(subject, x, x.Span())
}
