package writeback

import (
	"cmp"
	"errors"
	"fmt"
	"math/big"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/compiler"
	"neojoin/runtime/model"
)

// An assignment is a value for a place of a row.
type assignment struct {
	compiler.Place
	value value.Value
}

func samePlace(a, b compiler.Place) bool {
	return a.Node == b.Node && a.Attribute == b.Attribute && slices.Equal(a.Via, b.Via)
}

func (p *plan) setAttribute(r row, f field, entries []value.Value) {
	rule := p.Grammar.Backward(f.query)
	if first, ok := p.invert(rule, f, entries); ok {
		if holder, _ := p.holder(r, first.Place); holder == value.NoID {
			p.refuseMissing(r, f, first.Place)
			return
		}
		for _, a := range p.equated(rule, []assignment{first}) {
			p.assign(r, a)
		}
	}
}

func (p *plan) refuseMissing(r row, f field, place compiler.Place) {
	if r.at(place.Node) == value.NoID {
		p.refuse("%s comes from %s, and this row of the left join has none; create one first", f, place.Node.Name())
	} else {
		p.refuse("%s comes from an object that %s does not refer to; set that reference first", f, p.describe(r.at(place.Node)))
	}
}

// invert returns the assignment after which an attribute of the view has some entries.
func (p *plan) invert(rule *compiler.BackwardRule, f field, entries []value.Value) (assignment, bool) {
	i := slices.IndexFunc(rule.Inverses, func(inverse *compiler.Inverse) bool { return inverse.Feature == f.definition() })
	if i < 0 {
		p.refuse("the backward rule %s does not set %s", rule.Name, f)
		return assignment{}, false
	}
	inverse, values := rule.Inverses[i], make([]value.Value, len(entries))
	for i, v := range entries {
		var err error
		for _, undo := range inverse.Undo {
			if err == nil {
				v, err = p.undo(undo, v)
			}
		}
		if err == nil {
			values[i], err = converted(v, inverse.Attribute.DataType())
		}
		if err != nil {
			p.refuse("no value of %s gives %s the value %s: %v", inverse.Attribute, f, show(entries[i], nil), err)
			return assignment{}, false
		}
	}
	if inverse.Attribute.Many() {
		return assignment{inverse.Place, value.List(values)}, true
	}
	return assignment{inverse.Place, values[0]}, true
}

func (p *plan) undo(undo compiler.Undo, v value.Value) (value.Value, error) {
	c, err := value.Zero(value.KindInt), error(nil)
	if undo.Constant != nil {
		c, err = p.View.Constant(p.ctx, undo.Constant)
	}
	switch {
	case err != nil:
		return v, err
	case v.IsNull():
		return v, errors.New("it is never null")
	case undo.Op == compiler.CutPrefix || undo.Op == compiler.CutSuffix:
		rest, found := strings.CutPrefix(v.Text(), c.String())
		if undo.Op == compiler.CutSuffix {
			if rest, found = strings.CutSuffix(v.Text(), c.String()); !found {
				return v, fmt.Errorf("it always ends with %q", c)
			}
		} else if !found {
			return v, fmt.Errorf("it always starts with %q", c)
		}
		return value.String(rest), nil
	case undo.Kind == value.KindBool:
		return value.Bool(!v.Bool()), nil
	}
	if v, err = exactly(v, undo.Kind); err != nil {
		return v, err
	}
	switch c = value.Convert(c, undo.Kind); {
	case undo.Op == compiler.Negate && undo.Kind.IsFloating():
		return value.Convert(value.Double(-v.Double()), undo.Kind), nil
	case undo.Op == compiler.Subtract:
		return sum(v, c, -1), nil
	case undo.Op == compiler.Add:
		return sum(v, c, +1), nil
	}
	return sum(c, v, -1), nil
}

// sum returns a + sign * b, in the kind of a.
func sum(a, b value.Value, sign int64) value.Value {
	switch kind := a.Kind(); {
	case kind.IsIntegral():
		return value.Integral(kind, a.Long()+sign*b.Long())
	case kind.IsFloating():
		return value.Convert(value.Double(a.Double()+float64(sign)*b.Double()), kind)
	}
	x, y, scale := value.Convert(a, value.KindBigDecimal).BigDecimal().Align(value.Convert(b, value.KindBigDecimal).BigDecimal())
	total := new(big.Int).Add(x, new(big.Int).Mul(y, big.NewInt(sign)))
	return value.Convert(value.BigDecimal(value.Decimal{Unscaled: total, Scale: scale}), a.Kind())
}

func exactly(v value.Value, kind value.Kind) (value.Value, error) {
	result, err := value.ConvertChecked(v, kind)
	if back := value.Convert(result, v.Kind()); err == nil && v.Kind() != kind && value.Compare(back, v) != 0 {
		err = fmt.Errorf("%s is no %s", v, kind)
	}
	return result, err
}

// converted returns a value as one of a type of the models.
func converted(v value.Value, t *ecore.DataType) (value.Value, error) {
	switch kind := value.KindOf(t); {
	case v.IsNull() && (value.IsPrimitive(t) || t.IsEnum()):
		return v, fmt.Errorf("a %s is never null", t.Name)
	case v.Kind() == value.KindEnum && t.IsEnum():
		return value.Enum(t.Literal(v.Enum().Name)), nil // the view type has its own copy of the enum
	case v.IsNull() || v.Kind() == kind || t == ecore.EJavaObject:
		return v, nil
	case v.Kind().IsNumeric() && kind.IsNumeric():
		return exactly(v, kind)
	}
	return v, fmt.Errorf("%s is no %s", v, t.Name)
}

// equated returns the assignments with those that the rule's equalities add to them.
func (p *plan) equated(rule *compiler.BackwardRule, assignments []assignment) []assignment {
	for i := 0; i < len(assignments); i++ { // it grows
		for _, pair := range rule.Equalities {
			side := slices.IndexFunc(pair[:], func(place compiler.Place) bool { return samePlace(place, assignments[i].Place) })
			if side < 0 || slices.ContainsFunc(assignments, func(a assignment) bool { return samePlace(a.Place, pair[1-side]) }) {
				continue
			}
			v, err := converted(assignments[i].value, pair[1-side].Attribute.DataType())
			if err != nil {
				p.refuse("the query equates %s with %s: %v", pair[side].Attribute, pair[1-side].Attribute, err)
			}
			assignments = append(assignments, assignment{pair[1-side], v})
		}
	}
	return assignments
}

// holder returns the object that has a place, or NoID, and the first reference on the way there that is no containment.
func (p *plan) holder(r row, place compiler.Place) (id model.ID, shared string) {
	id = r.at(place.Node)
	for _, f := range place.Via {
		switch {
		case id == value.NoID:
		case f == nil:
			id, shared = p.draft.Container(id), cmp.Or(shared, "eContainer")
		default:
			if id = p.draft.Get(id, f).Object(); !f.Containment {
				shared = cmp.Or(shared, f.String())
			}
		}
	}
	return id, shared
}

// assign skips a place that the row lacks, and reports whether it has changed a value.
func (p *plan) assign(r row, a assignment) bool {
	holder, shared := p.holder(r, a.Place)
	if holder == value.NoID || p.isRefused() || !p.set(holder, a.Attribute, a.value) {
		return false
	}
	if shared != "" && !p.draft.IsNew(holder) {
		p.effect(holder, "%s of %s is set, which the row only refers to by %s", a.Attribute.Name, p.describe(holder), shared)
	}
	return true
}

func (p *plan) set(id model.ID, f *ecore.Feature, v value.Value) (changed bool) {
	if old := p.draft.Get(id, f); old.Kind() == v.Kind() && value.Equal(old, v) || !p.mayChange(id) {
		return false
	}
	if f.ID {
		p.ids.note(id, f, v)
	}
	p.draft.Apply(model.Change{Kind: model.SetValue, Object: id, Feature: f, Value: v})
	return true
}
