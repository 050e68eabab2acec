package eval

import (
	"slices"

	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
)

type valueFunc func(*Frame) value.Value

func constant(v value.Value) valueFunc { return func(*Frame) value.Value { return v } }

// value compiles any expression.
func (c *Compiler) value(e expr.Expr) valueFunc {
	if v, ok := constantValue(e); ok {
		return constant(v)
	}
	switch e := e.(type) {
	case *expr.Ref:
		slot := c.Slot(e.Var)
		return func(f *Frame) value.Value { return f.Vars[slot] }
	case *expr.Get:
		return c.get(e)
	case *expr.Container:
		return c.member(e, e.X, e.NullSafe, "eContainer", func(id value.ID) value.Value { return value.Object(c.model.Container(id)) })
	case *expr.Call:
		if c.Planner != nil {
			if quicker := c.Planner.Rewrite(e); quicker != nil {
				return c.value(quicker)
			}
		}
		return c.call(e)
	case *expr.Lambda:
		return c.closure(e)
	case *expr.Apply:
		return c.apply(e)
	case *expr.Binary:
		if e.Op == expr.Elvis {
			return c.elvis(e)
		}
		return c.boxed(e)
	case *expr.Unary, *expr.InstanceOf:
		return c.boxed(e)
	case *expr.Convert:
		return c.convert(e)
	case *expr.Cast:
		return c.cast(e)
	case *expr.Collection:
		return c.collection(e)
	}
	return c.control(e)
}

func (c *Compiler) values(list []expr.Expr) []valueFunc {
	compiled := make([]valueFunc, len(list))
	for i, e := range list {
		compiled[i] = c.value(e)
	}
	return compiled
}

// constantValue returns the value of a constant, which may be converted.
func constantValue(e expr.Expr) (value.Value, bool) {
	switch e := e.(type) {
	case *expr.Const:
		return e.Value, true
	case *expr.Convert:
		if literal, ok := e.X.(*expr.Const); ok && !literal.Value.IsNull() {
			return value.Convert(literal.Value, types.KindOf(e.Type())), true
		}
	}
	return value.Null, false
}

// boxed compiles an operator on primitives for a place that wants a value.
func (c *Compiler) boxed(e expr.Expr) valueFunc {
	switch kind := types.KindOf(e.Type()); kind {
	case value.KindBool:
		x := c.boolean(e)
		return func(f *Frame) value.Value { return value.Bool(x(f)) }
	case value.KindFloat:
		x := c.floating(e)
		return func(f *Frame) value.Value { return value.Float(float32(x(f))) }
	case value.KindDouble:
		x := c.floating(e)
		return func(f *Frame) value.Value { return value.Double(x(f)) }
	default:
		x := c.integral(e)
		return func(f *Frame) value.Value { return value.Integral(kind, x(f)) }
	}
}

// member compiles a read from the object that receiver gives.
func (c *Compiler) member(e, receiver expr.Expr, nullSafe bool, name string, read func(value.ID) value.Value) valueFunc {
	onNull := func() value.Value {
		if !nullSafe {
			failOnNull(e, receiver, name)
		}
		return types.Default(e.Type())
	}
	if ref, ok := receiver.(*expr.Ref); ok {
		slot := c.Slot(ref.Var)
		return func(f *Frame) value.Value {
			if id := f.Vars[slot].Object(); id != value.NoID {
				return read(id)
			}
			return onNull()
		}
	}
	x := c.value(receiver)
	return func(f *Frame) value.Value {
		if id := x(f).Object(); id != value.NoID {
			return read(id)
		}
		return onNull()
	}
}

func (c *Compiler) elvis(e *expr.Binary) valueFunc {
	x, y := c.value(e.X), c.value(e.Y)
	return func(f *Frame) value.Value {
		if v := x(f); !v.IsNull() {
			return v
		}
		return y(f)
	}
}

func (c *Compiler) collection(e *expr.Collection) valueFunc {
	build := value.List
	switch types.KindOf(e.Type()) {
	case value.KindSet:
		build = value.Set
	case value.KindMap:
		build = library.MapOf
	}
	if known, ok := constantValues(e.Elems); ok {
		if v := build(known); v.Size() <= c.limits.MaxValueSize {
			return constant(v)
		}
	}
	elems, isMap := c.values(e.Elems), types.KindOf(e.Type()) == value.KindMap
	return func(f *Frame) value.Value {
		values := make([]value.Value, len(elems))
		for i, elem := range elems {
			values[i] = elem(f)
		}
		if isMap && slices.ContainsFunc(values, value.Value.IsNull) {
			fail(e, "an entry of the map is null")
		}
		v := build(values)
		f.check(e.Span(), f.env.Check(v))
		return v
	}
}

func constantValues(list []expr.Expr) (values []value.Value, ok bool) {
	values = make([]value.Value, len(list))
	for i, e := range list {
		if values[i], ok = constantValue(e); !ok {
			return nil, false
		}
	}
	return values, true
}
