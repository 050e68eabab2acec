package expr

import (
	"reflect"
	"slices"

	"neojoin/analysis/types"
	"neojoin/analysis/value"
)

// Equal reports whether a and b are the same computation, wherever they are written.
// sameVar decides on their free variables; if it is nil, a variable equals only itself.
func Equal(a, b Expr, sameVar func(a, b *Var) bool) bool {
	m := matcher{sameVar: sameVar}
	return m.equal(a, b)
}

type matcher struct {
	sameVar     func(a, b *Var) bool
	left, right []*Var // the variables declared so far, in pairs
}

func (m *matcher) equal(a, b Expr) bool {
	if a == nil || b == nil {
		return a == b
	}
	if !m.sameNode(a, b) {
		return false
	}
	m.left, m.right = append(m.left, declared(a)...), append(m.right, declared(b)...)
	return slices.EqualFunc(children(a), children(b), func(a, b *Expr) bool { return m.equal(*a, *b) })
}

func (m *matcher) same(a, b *Var) bool {
	i, j := slices.Index(m.left, a), slices.Index(m.right, b)
	switch {
	case i >= 0 || j >= 0:
		return i == j
	case m.sameVar != nil:
		return m.sameVar(a, b)
	}
	return a == b
}

// sameNode compares all but the operands. An Invalid equals nothing.
func (m *matcher) sameNode(a, b Expr) bool {
	switch a := a.(type) {
	case *Const:
		return is(b, func(b *Const) bool { return value.Equal(a.Value, b.Value) })
	case *Ref:
		return is(b, func(b *Ref) bool { return m.same(a.Var, b.Var) })
	case *Get:
		return is(b, func(b *Get) bool { return a.Feature == b.Feature && a.NullSafe == b.NullSafe })
	case *Container:
		return is(b, func(b *Container) bool { return a.NullSafe == b.NullSafe })
	case *Call:
		return is(b, func(b *Call) bool { return a.Func == b.Func && a.NullSafe == b.NullSafe })
	case *Lambda:
		return is(b, func(b *Lambda) bool { return len(a.Params) == len(b.Params) })
	case *Binary:
		return is(b, func(b *Binary) bool { return a.Op == b.Op })
	case *Unary:
		return is(b, func(b *Unary) bool { return a.Op == b.Op })
	case *InstanceOf:
		return is(b, func(b *InstanceOf) bool { return types.Identical(a.Of, b.Of) })
	case *Switch:
		return is(b, func(b *Switch) bool { return slices.EqualFunc(a.Cases, b.Cases, sameGuard) })
	case *Assign:
		return is(b, func(b *Assign) bool { return m.same(a.Var, b.Var) })
	case *Loop:
		return is(b, func(b *Loop) bool { return len(a.Init) == len(b.Init) })
	case *Collection:
		return is(b, func(b *Collection) bool { return a.Set == b.Set })
	case *Apply:
		return is(b, func(b *Apply) bool { return a.NullSafe == b.NullSafe })
	case *Convert, *Cast, *If, *Block, *Return, *Declare, *For:
		return reflect.TypeOf(a) == reflect.TypeOf(b) && types.Identical(a.Type(), b.Type())
	}
	return false
}

func is[N Expr](e Expr, holds func(N) bool) bool {
	node, ok := e.(N)
	return ok && holds(node)
}

func sameGuard(a, b Case) bool {
	if a.Guard == nil || b.Guard == nil {
		return a.Guard == b.Guard
	}
	return types.Identical(a.Guard, b.Guard)
}
