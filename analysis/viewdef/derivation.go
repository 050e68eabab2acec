package viewdef

import (
	"maps"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/types"
	"neojoin/internal/source"
)

// A Derivation computes a derived feature for the objects of a class and its subclasses.
type Derivation struct {
	Class   *ecore.Class
	Feature *ecore.Feature
	It      *expr.Var
	Value   expr.Expr // over It and the parameters; null stands for an empty list

	// Span is the whole "derive". It is empty for a definition that ships with
	// the program, whose expressions have spans in no file of the user's.
	Span source.Span
}

// Shipped reports whether the definition comes with the program.
func (d *Derivation) Shipped() bool { return d.Span == source.Span{} }

// Derivations has the definitions of each feature, those that override others first.
// An [expr.Get] of such a feature is computed by them, and not read from the model.
type Derivations map[*ecore.Feature][]*Derivation

// For returns the definition that applies to the direct instances of a class, or nil.
func (all Derivations) For(class *ecore.Class, f *ecore.Feature) *Derivation {
	for _, d := range all[f] {
		if class.IsSubclassOf(d.Class) {
			return d
		}
	}
	return nil
}

// Equal reports whether two versions of a file compute the same values. Parameters count as equal if their names are.
func (all Derivations) Equal(other Derivations) bool {
	return maps.EqualFunc(all, other, func(x, y []*Derivation) bool {
		return slices.EqualFunc(x, y, func(a, b *Derivation) bool {
			return a.Class == b.Class && expr.Equal(a.Value, b.Value, func(v, w *expr.Var) bool { return v.Name == w.Name })
		})
	})
}

// Expand returns an expression that gives the value of get without naming its feature, so that
// it can become part of a pattern. It returns nil unless one path defines the feature for all objects that get may read.
func (all Derivations) Expand(get *expr.Get) expr.Expr {
	class := types.ClassOf(get.X.Type())
	if len(all[get.Feature]) != 1 || get.NullSafe || class == nil {
		return nil
	}
	d := all.For(class, get.Feature)
	if d == nil || !startsAt(d.Value, d.It) || all.reaches(d.Value, d.Feature, map[*ecore.Feature]bool{}) {
		return nil
	}
	value := d.Value
	if d.Shipped() {
		value = expr.Move(value, get.Span())
	}
	return expr.Substitute(value, d.It, get.X)
}

// startsAt reports whether e is a chain of features and calls that first reads a feature of v, and so fails if v is null.
func startsAt(e expr.Expr, v *expr.Var) bool {
	switch e := e.(type) {
	case *expr.Get:
		if ref, ok := e.X.(*expr.Ref); ok {
			return ref.Var == v && !e.NullSafe
		}
		return startsAt(e.X, v)
	case *expr.Call:
		return len(e.Args) > 0 && startsAt(e.Args[0], v)
	}
	return false
}

// reaches reports whether computing e may read f.
func (all Derivations) reaches(e expr.Expr, f *ecore.Feature, seen map[*ecore.Feature]bool) bool {
	found := false
	expr.Walk(e, func(e expr.Expr) bool {
		if get, ok := e.(*expr.Get); ok && !found && !seen[get.Feature] {
			seen[get.Feature] = true
			found = get.Feature == f || slices.ContainsFunc(all[get.Feature], func(d *Derivation) bool { return all.reaches(d.Value, f, seen) })
		}
		return !found
	})
	return found
}
