package compiler

import (
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/operator"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
)

// An Inverse sets a place from an attribute of the view.
type Inverse struct {
	operator.Site
	Place
	Undo []Undo // from the view's value inwards
}

// An Undo takes back one operation with a constant.
type Undo struct {
	Op       UndoOp
	Constant expr.Expr  // nil for a negation
	Kind     value.Kind // in which it is computed
}

// An UndoOp gives what a value v was made from.
type UndoOp int

// The operations.
const (
	Subtract     UndoOp = iota // v - c
	Add                        // v + c
	SubtractFrom               // c - v
	Negate                     // -v or !v
	CutPrefix
	CutSuffix
)

// An inverter reads the expressions of one selection backwards.
type inverter struct {
	*operator.Selection
	derivations viewdef.Derivations
}

func (in inverter) isConstant(e expr.Expr) bool {
	reads := len(operator.Mentioned(in.Nodes, e)) > 0
	expr.Walk(e, func(e expr.Expr) bool {
		_, isGet := e.(*expr.Get)
		reads = reads || isGet
		return !reads
	})
	return !reads
}

// invert returns the inverse of an attribute, or why it has none.
func (in inverter) invert(site operator.Site) (_ *Inverse, reason string) {
	inverse, e := &Inverse{Site: site}, site.Feature.Value
	if in.isConstant(e) {
		return nil, IsConstant
	} else if !isLossless(elementKind(e.Type()), value.KindOf(site.Feature.Target.DataType())) {
		return nil, "the cast to " + site.Feature.Target.Type.String() + " loses values"
	}
	for {
		undo, inner := in.undo(in.plain(e))
		if inner == nil {
			break
		}
		inverse.Undo, e = append(inverse.Undo, undo), inner
	}
	place, isPlace := in.place(e)
	if inverse.Place = place; !isPlace || place.Attribute.Many() != site.Feature.Target.Many() {
		return nil, "it is calculated"
	}
	return inverse, whyUnchangeable(place.Attribute)
}

// copied returns the place that e reads, if that can be written.
func (in inverter) copied(e expr.Expr) (Place, bool) {
	place, isPlace := in.place(e)
	return place, isPlace && !place.Attribute.Many() && whyUnchangeable(place.Attribute) == ""
}

// plain returns e without its lossless casts, and with a derived feature at its end written out.
func (in inverter) plain(e expr.Expr) expr.Expr {
	var inner expr.Expr
	switch e := e.(type) {
	case *expr.Cast:
		inner = e.X
	case *expr.Convert:
		if from := types.KindOf(e.X.Type()); from != value.KindNull && isLossless(from, types.KindOf(e.Type())) {
			inner = e.X
		}
	case *expr.Get:
		inner = in.derivations.Expand(e)
	}
	if inner == nil {
		return e
	}
	return in.plain(inner)
}

func (in inverter) place(e expr.Expr) (p Place, ok bool) {
	get, isGet := in.plain(e).(*expr.Get)
	if !isGet || get.Feature.IsReference() {
		return p, false
	}
	p.Attribute = get.Feature
	for holder := get.X; ; {
		switch x := in.plain(holder).(type) {
		case *expr.Ref:
			if nodes := operator.Mentioned(in.Nodes, x); len(nodes) == 1 {
				p.Node = nodes[0]
			}
			return p, p.Node != nil
		case *expr.Container:
			p.Via, holder = slices.Insert(p.Via, 0, (*ecore.Feature)(nil)), x.X
		case *expr.Get:
			if len(in.derivations[x.Feature]) > 0 {
				return p, false
			}
			p.Via, holder = slices.Insert(p.Via, 0, x.Feature), x.X
		default:
			return p, false
		}
	}
}

// undo returns what takes back the outermost operation of e, and the operand that is no constant; or nil.
func (in inverter) undo(e expr.Expr) (Undo, expr.Expr) {
	kind := types.KindOf(e.Type())
	var op string
	var x, y expr.Expr
	switch e := e.(type) {
	case *expr.Unary:
		return Undo{Op: Negate, Kind: kind}, e.X
	case *expr.Binary:
		op, x, y = e.Op.String(), e.X, e.Y
	case *expr.Call:
		if e.Func.Form == library.Method || len(e.Args) != 2 {
			return Undo{}, nil
		}
		op, x, y = e.Func.Name, e.Args[0], e.Args[1]
	}
	if op != "+" && op != "-" || in.isConstant(x) == in.isConstant(y) {
		return Undo{}, nil
	}
	first := in.isConstant(x)
	if first {
		x, y = y, x
	}
	undo := Undo{Constant: y, Kind: kind}
	switch isText := kind == value.KindString; {
	case isText && types.KindOf(x.Type()) != value.KindString, !isText && !kind.IsNumeric():
		return undo, nil
	case isText && first:
		undo.Op = CutPrefix
	case isText:
		undo.Op = CutSuffix
	case op == "-" && first:
		undo.Op = SubtractFrom
	case op == "-":
		undo.Op = Add
	}
	return undo, x
}

func elementKind(t types.Type) value.Kind {
	if element := types.Elem(t); element != nil {
		t = element
	}
	return types.KindOf(t)
}

// isLossless reports whether different values of one kind stay different as another.
func isLossless(from, to value.Kind) bool {
	if from == to || !from.IsNumeric() || !to.IsNumeric() {
		return true
	}
	bits := map[value.Kind]int{
		value.KindByte: 8, value.KindShort: 16, value.KindChar: 17, value.KindInt: 32, value.KindLong: 64,
		value.KindFloat: 24, value.KindDouble: 53, value.KindBigInteger: 1000, value.KindBigDecimal: 1001,
	}
	hasFractions := func(k value.Kind) bool { return k.IsFloating() || k == value.KindBigDecimal }
	return bits[from] < bits[to] && to != value.KindChar && (!hasFractions(from) || hasFractions(to))
}
