package expr

import (
	"slices"

	"neojoin/internal/source"
)

// Walk calls visit for e and, if that returns true, for the expressions below it, in the order of evaluation.
func Walk(e Expr, visit func(Expr) bool) {
	if e == nil || !visit(e) {
		return
	}
	for _, slot := range children(e) {
		Walk(*slot, visit)
	}
}

// children returns the places of e's operands. An absent one holds nil.
func children(e Expr) []*Expr {
	switch e := e.(type) {
	case *Get:
		return []*Expr{&e.X}
	case *Container:
		return []*Expr{&e.X}
	case *Call:
		return appendPlaces(nil, e.Args)
	case *Lambda:
		return []*Expr{&e.Body}
	case *Apply:
		return appendPlaces([]*Expr{&e.Func}, e.Args)
	case *Binary:
		return []*Expr{&e.X, &e.Y}
	case *Unary:
		return []*Expr{&e.X}
	case *Convert:
		return []*Expr{&e.X}
	case *InstanceOf:
		return []*Expr{&e.X}
	case *Cast:
		return []*Expr{&e.X}
	case *If:
		return []*Expr{&e.Cond, &e.Then, &e.Else}
	case *Switch:
		places := []*Expr{&e.Subject}
		for i := range e.Cases {
			places = append(places, &e.Cases[i].Cond, &e.Cases[i].Then)
		}
		return append(places, &e.Default)
	case *Block:
		return appendPlaces(nil, e.List)
	case *Return:
		return []*Expr{&e.X}
	case *Declare:
		return []*Expr{&e.Value}
	case *Assign:
		return []*Expr{&e.Value}
	case *For:
		return []*Expr{&e.In, &e.Body}
	case *Loop:
		return appendPlaces(append(appendPlaces(nil, e.Init), &e.Cond, &e.Body), e.Update)
	case *Collection:
		return appendPlaces(nil, e.Elems)
	}
	return nil
}

func appendPlaces(places []*Expr, list []Expr) []*Expr {
	for i := range list {
		places = append(places, &list[i])
	}
	return places
}

// declared returns the variables that e itself introduces.
func declared(e Expr) []*Var {
	switch e := e.(type) {
	case *Lambda:
		return e.Params
	case *Switch:
		return []*Var{e.Var}
	case *Declare:
		return []*Var{e.Var}
	case *For:
		return []*Var{e.Var}
	}
	return nil
}

// BoundVars returns the variables that e and the expressions below it introduce.
func BoundVars(e Expr) []*Var {
	var bound []*Var
	Walk(e, func(e Expr) bool {
		bound = append(bound, declared(e)...)
		return true
	})
	return bound
}

// FreeVars returns the variables that e uses but does not declare, in the order of their first use.
func FreeVars(e Expr) []*Var {
	var free, bound []*Var
	use := func(v *Var) {
		if !slices.Contains(bound, v) && !slices.Contains(free, v) {
			free = append(free, v)
		}
	}
	Walk(e, func(e Expr) bool {
		bound = append(bound, declared(e)...)
		switch e := e.(type) {
		case *Ref:
			use(e.Var)
		case *Assign:
			use(e.Var)
		}
		return true
	})
	return free
}

// Substitute returns e with each use of v replaced. It shares the parts of e that do not use v.
func Substitute(e Expr, v *Var, with Expr) Expr {
	if ref, ok := e.(*Ref); ok && ref.Var == v {
		return with
	}
	result := e
	for i, slot := range children(e) {
		if replaced := Substitute(*slot, v, with); replaced != *slot {
			if result == e {
				result = clone(e)
			}
			*children(result)[i] = replaced
		}
	}
	return result
}

// Move returns a copy of e that is written at span, as are all its parts.
func Move(e Expr, span source.Span) Expr {
	if e == nil {
		return nil
	}
	moved := clone(e)
	moved.(interface{ move(source.Span) }).move(span)
	for _, slot := range children(moved) {
		*slot = Move(*slot, span)
	}
	return moved
}

func (n *Node) move(span source.Span) { n.span = span }

// clone returns a copy of e whose operands can be replaced.
func clone(e Expr) Expr {
	switch e := e.(type) {
	case *Invalid:
		return new(*e)
	case *Const:
		return new(*e)
	case *Ref:
		return new(*e)
	case *Get:
		return new(*e)
	case *Container:
		return new(*e)
	case *Call:
		return &Call{e.Node, e.Func, slices.Clone(e.Args), e.NullSafe}
	case *Lambda:
		return new(*e)
	case *Apply:
		return &Apply{e.Node, e.Func, slices.Clone(e.Args), e.NullSafe}
	case *Binary:
		return new(*e)
	case *Unary:
		return new(*e)
	case *Convert:
		return new(*e)
	case *InstanceOf:
		return new(*e)
	case *Cast:
		return new(*e)
	case *If:
		return new(*e)
	case *Switch:
		return &Switch{e.Node, e.Var, e.Subject, slices.Clone(e.Cases), e.Default}
	case *Block:
		return &Block{e.Node, slices.Clone(e.List), e.Returns}
	case *Return:
		return new(*e)
	case *Declare:
		return new(*e)
	case *Assign:
		return new(*e)
	case *For:
		return new(*e)
	case *Loop:
		return &Loop{e.Node, slices.Clone(e.Init), e.Cond, slices.Clone(e.Update), e.Body}
	case *Collection:
		return &Collection{e.Node, slices.Clone(e.Elems), e.Set}
	}
	return e
}
