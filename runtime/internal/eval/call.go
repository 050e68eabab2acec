package eval

import (
	"cmp"

	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
)

func (c *Compiler) call(e *expr.Call) valueFunc {
	run := c.invocation(e)
	if e.Func.Form != library.Method {
		args := c.arguments(e, 0)
		return func(f *Frame) value.Value {
			base := len(f.stack)
			f.push(args)
			return run(f, base)
		}
	}
	// The receiver is converted only once it is known not to be null.
	receiver, kind := c.value(expr.Written(e.Args[0])), types.KindOf(e.Args[0].Type())
	args, onNull := c.arguments(e, 1), types.Default(e.Type())
	return func(f *Frame) value.Value {
		x := receiver(f)
		if e.NullSafe && x.IsNull() {
			return onNull
		}
		if x.Kind() != kind {
			x = value.Convert(x, kind)
		}
		base := len(f.stack)
		f.stack = append(f.stack, x)
		f.push(args)
		return run(f, base)
	}
}

// invocation returns the call of the function on the arguments that lie on the stack from base, which it takes off.
func (c *Compiler) invocation(e *expr.Call) func(f *Frame, base int) value.Value {
	impl := e.Func.Bind(e.Type())
	if c.Planner != nil {
		impl = c.Planner.Wrap(e, impl)
	}
	folds := e.Func.Aggregate != 0 && e.Func.Aggregate != library.Count
	return func(f *Frame, base int) value.Value {
		args := f.stack[base:len(f.stack):len(f.stack)]
		v, err := impl(&f.env, args)
		if err != nil {
			if e.Func.Form == library.Method && args[0].IsNull() {
				failOnNull(e, e.Args[0], cmp.Or(e.Func.Property(), e.Func.Name))
			}
			f.check(e.Span(), err)
		}
		if folds {
			f.steps += args[0].Len()
		} else if v.Size() > 0 && len(args) > 0 && v.Depth() >= args[0].Depth() { // else it is an element, which has cost nothing
			f.steps += v.Size()
		}
		f.stack = f.stack[:base]
		return v
	}
}

// arguments compiles those of e from the given index on.
func (c *Compiler) arguments(e *expr.Call, from int) []valueFunc {
	var args []valueFunc
	for i := from; i < len(e.Args); i++ {
		lambda, isLambda := e.Args[i].(*expr.Lambda)
		switch _, isCalled := e.Func.Param(i).Type.(*types.Func); {
		case isCalled && isLambda:
			args = append(args, c.inline(lambda))
		case isCalled:
			args = append(args, c.callback(e.Args[i]))
		default:
			args = append(args, c.value(e.Args[i]))
		}
	}
	return args
}
