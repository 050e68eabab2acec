package viewdef

import (
	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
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

// Expand returns an expression that gives the value of get without naming its feature, so that
// it can become part of a pattern. It returns nil if the feature has no such definition.
func (all Derivations) Expand(get *expr.Get) expr.Expr {
	return nil
}
