package eval

import (
	"slices"

	"neojoin/analysis/expr"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
)

// control compiles choices, blocks, variables and loops.
func (c *Compiler) control(e expr.Expr) valueFunc {
	switch e := e.(type) {
	case *expr.If:
		return c.conditional(e)
	case *expr.Switch:
		return c.selection(e)
	case *expr.Block:
		if e.Returns {
			return catchReturn(c.sequence(e.List))
		}
		return c.sequence(e.List)
	case *expr.Return:
		x := c.value(e.X)
		return func(f *Frame) value.Value { panic(returned{x(f)}) }
	case *expr.Declare:
		return c.assignment(e.Var, e.Value)
	case *expr.Assign:
		return c.assignment(e.Var, e.Value)
	case *expr.For:
		return c.forEach(e)
	case *expr.Loop:
		return c.loop(e)
	}
	return func(*Frame) value.Value {
		fail(e, "the expression has errors")
		return value.Null
	}
}

// A returned unwinds to the body that a "return" ends.
type returned struct{ value value.Value }

func catchReturn(body valueFunc) valueFunc {
	return func(f *Frame) (v value.Value) {
		height := len(f.stack)
		defer func() {
			switch r := recover().(type) {
			case nil:
			case returned:
				v, f.stack = r.value, f.stack[:height]
			default:
				panic(r)
			}
		}()
		return body(f)
	}
}

// branch compiles a branch that may be missing from a choice of type t.
func (c *Compiler) branch(e expr.Expr, t types.Type) valueFunc {
	if e == nil {
		return constant(types.Default(t))
	}
	return c.value(e)
}

// condition compiles a condition that holds if it is missing.
func (c *Compiler) condition(e expr.Expr) boolFunc {
	if e == nil {
		return func(*Frame) bool { return true }
	}
	return c.boolean(e)
}

func (c *Compiler) conditional(e *expr.If) valueFunc {
	cond, then, otherwise := c.boolean(e.Cond), c.value(e.Then), c.branch(e.Else, e.Type())
	return func(f *Frame) value.Value {
		if cond(f) {
			return then(f)
		}
		return otherwise(f)
	}
}

func (c *Compiler) selection(e *expr.Switch) valueFunc {
	type clause struct {
		guard types.Type
		cond  boolFunc
		then  valueFunc
	}
	subject, otherwise := c.assignment(e.Var, e.Subject), c.branch(e.Default, e.Type())
	clauses, then := make([]clause, len(e.Cases)), otherwise
	for i, written := range slices.Backward(e.Cases) {
		if written.Then != nil {
			then = c.value(written.Then)
		}
		clauses[i] = clause{written.Guard, c.condition(written.Cond), then}
	}
	classOf := c.model.Class
	return func(f *Frame) value.Value {
		v := subject(f)
		for _, next := range clauses {
			if (next.guard == nil || types.Holds(next.guard, v, classOf)) && next.cond(f) {
				return next.then(f)
			}
		}
		return otherwise(f)
	}
}

func (c *Compiler) sequence(list []expr.Expr) valueFunc {
	steps := c.values(list)
	return func(f *Frame) (last value.Value) {
		for _, step := range steps {
			last = step(f)
		}
		return last
	}
}

func (c *Compiler) assignment(variable *expr.Var, e expr.Expr) valueFunc {
	slot, x := c.Slot(variable), c.value(e)
	return func(f *Frame) value.Value {
		v := x(f)
		f.Vars[slot] = v
		return v
	}
}

func (c *Compiler) forEach(e *expr.For) valueFunc {
	slot, in, body := c.Slot(e.Var), c.value(e.In), c.value(e.Body)
	return func(f *Frame) value.Value {
		xs := in(f)
		if xs.IsNull() {
			fail(e.In, `%s is null, so "for" has nothing to go through`, excerpt(e.In))
		}
		for i := range xs.Len() {
			f.steps++
			f.check(e.Span(), f.env.Step(xs))
			f.Vars[slot] = receive(e, e.Var, xs.At(i))
			body(f)
		}
		return value.Null
	}
}

func (c *Compiler) loop(e *expr.Loop) valueFunc {
	init, cond, update, body := c.sequence(e.Init), c.condition(e.Cond), c.sequence(e.Update), c.value(e.Body)
	return func(f *Frame) value.Value {
		start := f.steps
		for init(f); cond(f); update(f) {
			if !f.step(start) {
				fail(e, "the loop has not ended within the limit of %d steps; if it is not endless, raise --max-value-size", f.maxSteps)
			}
			body(f)
		}
		return value.Null
	}
}
