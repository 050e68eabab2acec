package exprcheck

import (
	"fmt"
	"strings"

	"neojoin/analysis/expr"
	"neojoin/analysis/symbol"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

func (c *checker) define(name *ast.Ident, t types.Type) *expr.Var {
	v := &expr.Var{Name: name.Name, Type: t, Span: name.Span()}
	c.Table.Define(name.Span(), symbol.Variable, v)
	c.failed = c.failed || name.Name == ""
	return v
}

// receiving defines the variable of a lambda or a loop, which is given values of type t, or nil if unknown.
func (c *checker) receiving(v *ast.Variable, t types.Type) *expr.Var {
	if v.Type == nil {
		if t == nil {
			t = types.Object
		}
		return c.define(v.Name, t)
	}
	written := c.typ(v.Type)
	if t != nil {
		c.mustHold(v, written, t)
	}
	return c.define(v.Name, written)
}

// mustHold reports a variable whose written type does not fit the values that it is given.
func (c *checker) mustHold(v *ast.Variable, written, given types.Type) {
	if given == types.Null || types.Assignable(given, written) || types.IsInvalid(given) || types.IsInvalid(written) {
		return
	}
	hint := ""
	if types.ClassOf(given) != nil && types.ClassOf(written) != nil {
		hint = fmt.Sprintf("; select those that fit with filter(%s)", written)
	}
	c.errorf(v.Type.Span(), codeTypeMismatch, "%q is given values of type %s, which %s cannot hold%s", v.Name.Name, given, written, hint)
}

// introduce returns s with v, which is visible in the text of reach.
func (c *checker) introduce(v *expr.Var, r role, reach source.Span, s *Scope) *Scope {
	if v.Name == "" {
		return s
	}
	if outer := s.lookup(v.Name); outer != nil && outer.variable != nil && v.Name != expr.It && ast.Present(v.Span) {
		c.extension(v.Span, "hiding the variable "+quote(v.Name))
	}
	c.Table.Bindings = append(c.Table.Bindings, symbol.Binding{Var: v, Span: reach})
	return s.bind(v, r)
}

// refuseDuplicate reports v if s has gained its name since start.
func (c *checker) refuseDuplicate(v *expr.Var, s, start *Scope) {
	if v.Name != "" && v.Name != expr.It && s.lookup(v.Name) != start.lookup(v.Name) {
		c.errorf(v.Span, codeDuplicateVariable, "%q is already declared here; choose another name", v.Name)
	}
}

// initialized defines a variable together with its first value.
func (c *checker) initialized(v *ast.Variable, init ast.Expr, s *Scope) (*expr.Var, expr.Expr) {
	if v.Type == nil {
		x := c.value(init, s)
		return c.define(v.Name, x.Type()), x
	}
	t := c.typ(v.Type)
	x := c.expected(init, t, s, "the value of "+quote(v.Name.Name))
	return c.define(v.Name, t), x
}

func (c *checker) declaration(e *ast.Declaration, s *Scope) *expr.Declare {
	d := &expr.Declare{Node: expr.At(e.Span(), types.Void), Mutable: e.Mutable}
	if e.Value != nil {
		if d.Var, d.Value = c.initialized(e.Var, e.Value, s); e.Mutable && d.Var.Type == types.Null {
			d.Var.Type = types.Object
		}
		return d
	}
	t := types.Invalid
	if e.Var.Type != nil {
		t = c.typ(e.Var.Type)
	}
	if name := e.Var.Name; name.Name != "" && (!e.Mutable || e.Var.Type == nil) {
		c.errorf(name.Span(), codeInvalidAssignment, "%q needs a value; only a var with a written type can start without one", name.Name)
	}
	d.Var, d.Value = c.define(e.Var.Name, t), constant(e.Span(), t, types.Default(t))
	return d
}

// target returns the variable that an assignment changes, or nil after an error, which gets the fixes.
func (c *checker) target(e ast.Expr, s *Scope, fixes ...source.Fix) *expr.Ref {
	x := c.value(e, s)
	ref, isRef := x.(*expr.Ref)
	switch {
	case x.Type() == types.Invalid:
	case !isRef:
		c.errorWith(e.Span(), codeInvalidAssignment, `only a local var can be assigned to, since models and values never change; to compare, write "=="`, fixes...)
	case s.lookup(ref.Var.Name).role != roleMutable:
		c.errorf(e.Span(), codeInvalidAssignment, `%q cannot change, since it is not declared with "var"`, ref.Var.Name)
	default:
		return ref
	}
	return nil
}

func (c *checker) assign(e *ast.Assign, s *Scope) expr.Expr {
	var fixes []source.Fix
	if e.Op == "=" {
		fixes = append(fixes, replace(e.Operator, "=="))
	}
	ref := c.target(e.Target, s, fixes...)
	switch {
	case ref == nil:
		c.value(e.Value, s)
		return c.invalid(e.Span())
	case e.Op == "=":
		x := c.expected(e.Value, ref.Type(), s, "the value of "+quote(ref.Var.Name))
		return &expr.Assign{Node: expr.At(e.Span(), ref.Type()), Var: ref.Var, Value: x}
	}
	return c.update(ref, operator{strings.TrimSuffix(e.Op, "="), e.Operator, e.Span()}, c.value(e.Value, s))
}

// update checks "ref op= y". As in Java, a number is cast back to the type of the variable.
func (c *checker) update(ref *expr.Ref, op operator, y expr.Expr) expr.Expr {
	x, t := c.operate(op, ref, y), ref.Type()
	if types.IsNumeric(t) && types.IsNumeric(x.Type()) {
		if isIncrement := y.Span() == op.span; !isIncrement && x.Type() != types.Unbox(t) {
			c.extension(op.span, fmt.Sprintf("narrowing %s to %s without a cast", x.Type(), t))
		}
		x = castTo(x, types.Unbox(t))
	}
	return &expr.Assign{Node: expr.At(op.whole, t), Var: ref.Var, Value: c.coerce(x, t, "the value of "+quote(ref.Var.Name))}
}

// increment checks x++ or x-- for its effect alone.
func (c *checker) increment(e *ast.Postfix, s *Scope) expr.Expr {
	ref := c.target(e.X, s)
	switch {
	case ref == nil:
		return c.invalid(e.Span())
	case !types.IsNumeric(ref.Type()):
		return c.errorf(e.Operator, codeInvalidOperands, "%q needs a number, but this is %s", e.Op, ref.Type())
	}
	return c.update(ref, operator{e.Op[:1], e.Operator, e.Span()}, constant(e.Operator, types.Int, value.Int(1)))
}

// postfix checks x++ or x-- as { val old = x; x = x + 1; old }.
func (c *checker) postfix(e *ast.Postfix, s *Scope) expr.Expr {
	assign, ok := c.increment(e, s).(*expr.Assign)
	if !ok {
		return c.invalid(e.Span())
	}
	old := &expr.Var{Name: assign.Var.Name + "$old", Type: assign.Type()}
	keep := &expr.Declare{Node: expr.At(e.Span(), types.Void), Var: old, Value: expr.NewRef(assign.Var, e.X.Span())}
	return &expr.Block{Node: assign.Node, List: []expr.Expr{keep, assign, expr.NewRef(old, e.Span())}}
}
