package symbol

import (
	"neojoin/analysis/ecore"
	"neojoin/analysis/library"
	"neojoin/analysis/types"
)

// The members that the language itself defines.
const (
	Container = "eContainer" // of an object; an extension
	Apply     = "apply"      // of a function
)

// Members is what can follow the dot after a value.
type Members struct {
	Features []*ecore.Feature // inherited ones first
	Builtins []string         // Container or Apply
	Funcs    []*library.Func  // each overload, in the order of the manual
}

// MembersOf returns the members of values of type t. The invalid type has none.
func MembersOf(t types.Type) Members {
	var m Members
	if t == nil || t == types.Invalid || t == types.Null || t == types.Void {
		return m
	}
	switch t := t.(type) {
	case types.Class:
		m.Features, m.Builtins = t.Class.AllFeatures(), []string{Container}
	case *types.Func:
		m.Builtins = []string{Apply}
	}
	for _, f := range library.All() {
		if f.AppliesTo(t) {
			m.Funcs = append(m.Funcs, f)
		}
	}
	return m
}

// Statics returns the static functions and the constants of a [JavaClass].
func Statics(owner string) []*library.Func {
	var funcs []*library.Func
	for _, f := range library.All() {
		if f.Owner == owner && f.Form != library.Constructor {
			funcs = append(funcs, f)
		}
	}
	return funcs
}
