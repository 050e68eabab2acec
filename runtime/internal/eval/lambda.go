package eval

import (
	"slices"

	"neojoin/analysis/expr"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
)

// maxDepth bounds the calls of function values within one another.
const maxDepth = 1000

// inline compiles a lambda that a function of the library calls and then
// forgets. It captures nothing, since its variables stay in the frame meanwhile.
func (c *Compiler) inline(e *expr.Lambda) valueFunc {
	bind, body := c.parameters(e), c.value(e.Body)
	index := c.lambdas
	c.lambdas++
	for _, f := range c.frames {
		f.functions = append(f.functions, nil)
	}
	return func(f *Frame) value.Value {
		if f.functions[index] == nil {
			f.functions[index] = &value.Function{Call: func(args []value.Value) (value.Value, error) {
				f.steps++
				bind(f, args)
				return body(f), nil
			}}
		}
		return value.Func(f.functions[index])
	}
}

// parameters returns the function that gives the parameters of e their values.
func (c *Compiler) parameters(e *expr.Lambda) func(f *Frame, args []value.Value) {
	slots := c.slotsOf(e.Params)
	if len(slots) == 1 && !types.IsPrimitive(e.Params[0].Type) {
		slot := slots[0]
		return func(f *Frame, args []value.Value) { f.Vars[slot] = args[0] }
	}
	return func(f *Frame, args []value.Value) {
		for i, slot := range slots {
			f.Vars[slot] = receive(e, e.Params[i], args[i])
		}
	}
}

func (c *Compiler) slotsOf(vars []*expr.Var) []int {
	slots := make([]int, len(vars))
	for i, v := range vars {
		slots[i] = c.Slot(v)
	}
	return slots
}

// closure compiles a lambda that is a value. It may be called when its free variables have
// moved on, or from within itself, so a call sets aside every slot that it writes to.
func (c *Compiler) closure(e *expr.Lambda) valueFunc {
	bind, body := c.parameters(e), c.value(e.Body)
	free := c.slotsOf(expr.FreeVars(e))
	written := slices.Concat(free, c.slotsOf(expr.BoundVars(e)))
	return func(f *Frame) value.Value {
		captured := make([]value.Value, len(free))
		for i, slot := range free {
			captured[i] = f.Vars[slot]
		}
		return value.Func(&value.Function{Call: func(args []value.Value) (value.Value, error) {
			c.checkArguments(e, args)
			base := f.enter(e, written)
			for i, slot := range free {
				f.Vars[slot] = captured[i]
			}
			bind(f, args)
			v := body(f)
			f.leave(base, written)
			return v, nil
		}})
	}
}

// checkArguments guards a lambda that may have been cast to another function type.
func (c *Compiler) checkArguments(e *expr.Lambda, args []value.Value) {
	if len(args) != len(e.Params) {
		fail(e, "this lambda was cast to a function with another number of parameters")
	}
	for i, param := range e.Params {
		if part, fits := c.fits(args[i], types.Box(param.Type)); !fits {
			fail(e, "%s is of type %s, but is given %s", param.Name, param.Type, c.describe(part))
		}
	}
}

// enter starts a call of e, and sets the values of slots aside on the stack.
func (f *Frame) enter(e *expr.Lambda, slots []int) (base int) {
	if f.depth == 0 {
		f.outermost = f.steps
	}
	if f.depth++; f.depth > maxDepth {
		fail(e, "calls of lambdas nest deeper than the limit of %d; does the recursion ever end?", maxDepth)
	}
	if !f.step(f.outermost) {
		fail(e, "calls of lambdas take more than the limit of %d steps, which --max-value-size raises", f.maxSteps)
	}
	return f.setAside(slots)
}

func (f *Frame) leave(base int, slots []int) {
	f.putBack(base, slots)
	f.depth--
}

// callFunction calls the function that e has given, and holds it to the result of e's type.
func (c *Compiler) callFunction(f *Frame, e expr.Expr, function value.Value, args []value.Value) value.Value {
	v, err := function.Func().Call(args)
	f.check(e.Span(), err)
	t := e.Type().(*types.Func).Result
	if part, fits := c.fits(v, types.Box(t)); !fits || v.IsNull() && types.IsPrimitive(t) {
		fail(e, "%s must give a value of type %s, but gives %s", excerpt(e), t, c.describe(part))
	}
	return v
}

func (c *Compiler) apply(e *expr.Apply) valueFunc {
	function, args := c.value(e.Func), c.values(e.Args)
	return func(f *Frame) value.Value {
		callee := function(f)
		if callee.IsNull() {
			if !e.NullSafe {
				failOnNull(e, e.Func, "apply")
			}
			return types.Default(e.Type())
		}
		base := len(f.stack)
		f.push(args)
		v := c.callFunction(f, e.Func, callee, f.stack[base:])
		f.stack = f.stack[:base]
		return v
	}
}

// callback compiles a function value that the library is to call.
func (c *Compiler) callback(e expr.Expr) valueFunc {
	function := c.value(e)
	return func(f *Frame) value.Value {
		callee := function(f)
		if callee.IsNull() {
			return callee
		}
		return value.Func(&value.Function{Call: func(args []value.Value) (value.Value, error) {
			return c.callFunction(f, e, callee, args), nil
		}})
	}
}
