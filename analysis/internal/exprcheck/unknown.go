package exprcheck

import (
	"fmt"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/symbol"
	"neojoin/analysis/types"
	"neojoin/grammar"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

func featureNames(t types.Type) []string {
	var names []string
	if class := types.ClassOf(t); class != nil {
		for _, f := range class.AllFeatures() {
			names = append(names, f.Name)
		}
	}
	return names
}

func memberNames(t types.Type) []string {
	members := symbol.MembersOf(t)
	return slices.Concat(featureNames(t), members.Builtins, funcNames(members.Funcs))
}

func funcNames(funcs []*library.Func) []string {
	var names []string
	for _, f := range funcs {
		if property := f.Property(); property != "" {
			names = append(names, property)
		}
		names = append(names, f.Name)
	}
	return names
}

func (c *checker) unknownMember(receiver expr.Expr, u use) {
	t, name := receiver.Type(), u.name.Name
	elem := types.Elem(t)
	message := fmt.Sprintf("%s has no member %q", t, name)
	ours := counterpart(t, name)
	switch why := unsupportedMethod(name, elem != nil || types.As(t, types.Map) != nil); {
	case elem != nil && featureOf(elem, name) != nil:
		c.featureOfElements(message, featureOf(elem, name), u)
	case why != "":
		c.errorf(u.name.Span(), codeUnsupported, "%s is unsupported; %s", name, why)
	case elem != nil && wantedElements(name) != "":
		c.errorf(u.name.Span(), codeTypeMismatch, "%s needs elements that are %s, but these are %s", name, wantedElements(name), elem)
	case ours != "":
		c.errorWith(u.name.Span(), codeUnknownMember, fmt.Sprintf("%s; write %q", message, ours), replace(u.name.Span(), ours))
	case types.ClassOf(t) != nil:
		c.unknownFeature(t, u.name)
	default:
		c.misspelled(u.name, codeUnknownMember, message, memberNames(t), "")
	}
}

func (c *checker) unknownFeature(t types.Type, name *ast.Ident) {
	class, message := types.ClassOf(t), fmt.Sprintf("%s has no feature %q", t, name.Name)
	switch sub := subclassWith(class, name.Name); {
	case class.FitsAll():
		c.misspelled(name, codeUnknownMember, message, memberNames(t), `name the class first, with "as" or instanceof`)
	case sub != nil:
		c.errorf(name.Span(), codeUnknownMember, "%s, but its subclass %s has; narrow it with instanceof %[2]s or filter(%[2]s)", message, sub)
	default:
		c.misspelled(name, codeUnknownMember, message, memberNames(t), listing("its features are", featureNames(t)))
	}
}

// subclassWith returns the first subclass in the same metamodel that has a feature of that name, or nil.
func subclassWith(class *ecore.Class, name string) *ecore.Class {
	if class.Package == nil {
		return nil
	}
	for p := range class.Package.Root().All() {
		for _, sub := range p.Classes() {
			if sub.IsSubclassOf(class) && sub.Feature(name) != nil {
				return sub
			}
		}
	}
	return nil
}

// featureOfElements reports a feature that is read from a list, as after "group by", and not from its elements.
func (c *checker) featureOfElements(message string, f *ecore.Feature, u use) {
	read := "[ " + grammar.Escape(f.Name) + " ]"
	forms := []string{"map" + read, "same" + read}
	if f.Many() {
		forms = []string{"flatMap" + read}
	}
	var fixes []source.Fix
	for _, form := range forms {
		fixes = append(fixes, replace(source.Span{Start: u.name.Start, End: u.span.End}, form))
	}
	c.errorWith(u.name.Span(), codeUnknownMember, message+", but its elements have; write "+enumerate(forms, "or"), fixes...)
}

// wantedElements describes the elements of the iterables that have a method of that name, or returns "".
func wantedElements(name string) string {
	for _, f := range library.Methods(name) {
		switch elem := types.Elem(f.Params[0].Type).(type) {
		case *types.Var:
			if elem.Bound == types.Number {
				return "numbers"
			} else if elem.Bound != nil {
				return describe(elem)
			}
		case *types.Generic:
			return "lists themselves"
		}
	}
	return ""
}
