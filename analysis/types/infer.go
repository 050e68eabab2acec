package types

import "slices"

// An Inference finds the type variables of one call. The zero value knows nothing yet.
//
// Call [Inference.Match] for each argument that is no lambda. Then, for each lambda, type its
// parameters by [Inference.Fix], check its body, and Match that against the wanted result.
// [Inference.Subst] finally gives the types of the parameters and of the result.
type Inference struct {
	bindings []binding
}

type binding struct {
	variable *Var
	typ      Type
	fixed    bool // a lambda was checked with it, so it must not widen any more
}

func (in *Inference) find(v *Var) *binding {
	if i := slices.IndexFunc(in.bindings, func(b binding) bool { return b.variable == v }); i >= 0 {
		return &in.bindings[i]
	}
	return nil
}

// Match reports whether an argument of type arg fits param, and learns from it.
func (in *Inference) Match(param, arg Type) bool {
	switch param := param.(type) {
	case *Var:
		return in.bind(param, Box(arg))
	case *Generic:
		if param.array && !IsArray(arg) {
			return false
		}
		if arg == Invalid || arg == Null {
			return !slices.ContainsFunc(param.Args, func(t Type) bool { return !in.Match(t, arg) })
		}
		g := As(arg, param.Shape)
		return g != nil && slices.EqualFunc(param.Args, g.Args, in.Match)
	case *Func:
		f, ok := arg.(*Func)
		if !ok {
			return arg == Invalid
		}
		accepts := func(given, declared Type) bool { return boxedSubtype(in.Fix(given), declared) }
		return slices.EqualFunc(param.Params, f.Params, accepts) && in.Match(Box(param.Result), f.Result)
	}
	return Assignable(arg, param)
}

func (in *Inference) bind(v *Var, t Type) bool {
	b := in.find(v)
	if b != nil && b.fixed && !hasNull(b.typ) {
		return Subtype(t, b.typ)
	}
	if b != nil {
		t = Common(b.typ, t)
	}
	switch {
	case t == Void || v.Bound != nil && !Subtype(t, v.Bound):
		return false
	case b == nil:
		in.bindings = append(in.bindings, binding{variable: v, typ: t})
	default:
		b.typ = t
	}
	return true
}

// hasNull reports whether t comes from null or an empty literal, and so says too little to be final.
func hasNull(t Type) bool {
	g, ok := t.(*Generic)
	return t == Null || ok && slices.ContainsFunc(g.Args, hasNull)
}

// Fix is [Inference.Subst], and keeps later arguments from widening the variables in t.
func (in *Inference) Fix(t Type) Type { return in.subst(t, true) }

// Subst returns t with its variables replaced. One that nothing has bound becomes Null.
func (in *Inference) Subst(t Type) Type { return in.subst(t, false) }

func (in *Inference) subst(t Type, fix bool) Type {
	subst := func(t Type) Type { return in.subst(t, fix) }
	switch t := t.(type) {
	case *Var:
		if t.Unboxes != nil {
			if number := subst(t.Unboxes); number != Null {
				return Unbox(number)
			}
			return Int // the sum of #[]
		}
		b := in.find(t)
		if b == nil {
			return Null
		}
		b.fixed = b.fixed || fix
		return b.typ
	case *Generic:
		if t.array {
			return t
		}
		return t.Shape.Of(mapTypes(t.Args, subst)...)
	case *Func:
		return &Func{mapTypes(t.Params, subst), subst(t.Result)}
	}
	return t
}
