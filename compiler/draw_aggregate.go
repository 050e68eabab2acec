package compiler

import (
	"math"

	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/operator"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
)

// helper names an aggregate's helper attribute, which lives on the correspondence.
func (d *drawing) helper(a *operator.Aggregate, suffix string) string {
	d.holder.Mentioned = true
	name := a.Feature.Target.Name + suffix
	if a.Target.Kind == viewdef.Pattern {
		name = operator.LowerFirst(a.Target.Class.Name) + "_" + name
	}
	return d.holder.ID + "." + name
}

// defaults adds what an aggregate and its helper attribute are before the first value.
func (d *drawing) defaults(a *operator.Aggregate) {
	kind := types.KindOf(a.Call.Type())
	switch a.Func.Aggregate {
	case library.Avg:
		d.assign(d.helper(a, "Count"), "0")
	case library.Median, library.Mode:
		d.assign(d.helper(a, "Values"), "∅")
	case library.Range:
		least, greatest := value.Bounds(kind)
		if least.IsNull() {
			least, greatest = value.Bounds(value.KindDouble)
		}
		d.assign(d.helper(a, "Bounds"), "("+number(greatest)+", "+number(least)+")")
	}
	switch empty, err := library.NewFold(a.Func, kind).Result(new(library.FoldState)); {
	case err != nil:
		d.assign(d.attribute(a.Site), "unset  (an error if it stays so)")
	case empty.IsNull():
		d.assign(d.attribute(a.Site), "unset")
	default:
		d.assign(d.attribute(a.Site), number(empty))
	}
}

func number(v value.Value) string {
	switch {
	case v.Kind().IsFloating() && math.IsInf(v.Double(), 1):
		return "∞"
	case v.Kind().IsFloating() && math.IsInf(v.Double(), -1):
		return "-∞"
	case v.Kind() == value.KindChar:
		v = value.Convert(v, value.KindInt)
	}
	return v.String()
}

// fold adds the updates for one more value.
func (d *drawing) fold(a *operator.Aggregate) {
	view := d.attribute(a.Site)
	if a.Func.Aggregate == library.Count {
		d.assign(view, view+" + 1")
		return
	}
	x := d.operand(d.rule.Path.Value)
	switch a.Func.Aggregate {
	case library.Sum:
		d.assign(view, view+" + "+x)
	case library.Min, library.Max:
		d.assign(view, a.Name()+"("+view+", "+x+")")
	case library.Avg:
		count := d.helper(a, "Count")
		d.assign(count, count+" + 1")
		d.assign(view, "(("+count+" - 1) * "+view+" + "+x+") / "+count)
	case library.Median, library.Mode:
		values := d.helper(a, "Values")
		d.assign(values, values+" ∪ {"+x+"}")
		d.assign(view, a.Name()+"("+values+")")
	case library.Range:
		bounds := d.helper(a, "Bounds")
		d.assign(bounds, "(min("+bounds+"[0], "+x+"), max("+bounds+"[1], "+x+"))")
		d.assign(view, bounds+"[1] - "+bounds+"[0]")
	}
}

// operand returns e if it is an attribute of a node. Any other value is assigned to a name first.
func (d *drawing) operand(e expr.Expr) string {
	if get, ok := expr.Written(e).(*expr.Get); ok && !d.leavesPattern(get) {
		return d.text(e)
	}
	name := d.fresh("value")
	d.Assignments = append(d.Assignments, d.statement(name+" := ", e))
	return name
}
