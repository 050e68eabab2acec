package eval

import (
	"neojoin/analysis/expr"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
)

func (c *Compiler) convert(e *expr.Convert) valueFunc {
	x, kind := c.value(e.X), types.KindOf(e.Type())
	return func(f *Frame) value.Value {
		v := x(f)
		if v.IsNull() {
			fail(e, "%s is null, but a value of type %s is needed; give it a default with ?:", excerpt(e.X), e.Type())
		}
		return value.Convert(v, kind)
	}
}

// receive returns v as the value of a variable, which may be written with a primitive type.
func receive(at expr.Expr, variable *expr.Var, v value.Value) value.Value {
	if !types.IsPrimitive(variable.Type) {
		return v
	}
	if v.IsNull() {
		fail(at, "%s is given null, but is of the primitive type %s", variable.Name, variable.Type)
	}
	return value.Convert(v, types.KindOf(variable.Type))
}

func (c *Compiler) cast(e *expr.Cast) valueFunc {
	x := c.value(e.X)
	if types.Subtype(types.Box(e.X.Type()), e.Type()) {
		return x
	}
	return func(f *Frame) value.Value {
		v := x(f)
		if part, fits := c.fits(v, e.Type()); !fits {
			fail(e, "%s cannot be cast to %s, since it is or holds %s", excerpt(e.X), e.Type(), c.describe(part))
		}
		return v
	}
}

// fits reports whether v is null or of type t, and if not, which part of it is to blame.
// Java looks at the elements only when they are used; compiled code relies on their type from the start.
func (c *Compiler) fits(v value.Value, t types.Type) (part value.Value, fits bool) {
	g, isGeneric := t.(*types.Generic)
	switch {
	case v.IsNull() || t == types.Null: // the latter also stands for what inference has not found
		return v, true
	case !types.Holds(t, v, c.model.Class):
		return v, false
	case !isGeneric:
		return v, true
	case g.Shape == types.Pair:
		key, x := v.Pair()
		if part, fits = c.fits(key, g.Args[0]); fits {
			return c.fits(x, g.Args[1])
		}
		return part, false
	}
	elem, n := g.Args[0], v.Len()
	if g.Shape == types.Map {
		elem = types.Pair.Of(g.Args...)
	} else if v.Kind() == value.KindRange {
		n = min(n, 1)
	}
	for i := range n {
		if part, fits = c.fits(v.At(i), elem); !fits {
			return part, false
		}
	}
	return v, true
}
