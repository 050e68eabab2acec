package exprcheck

import (
	"fmt"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/symbol"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/grammar"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

func (c *checker) member(e *ast.Member, u use, s *Scope) expr.Expr {
	u.name, u.nullSafe = e.Name, e.NullSafe
	for _, arg := range e.TypeArgs {
		c.typ(arg) // inference finds them again
	}
	if e.Name.Keyword {
		c.extension(e.Name.Span(), fmt.Sprintf(`the keyword %q as a name without "^"`, e.Name.Name), replace(e.Name.Span(), "^"+e.Name.Name))
	}
	if qualifier := c.typeName(e.X, s); qualifier != nil {
		if x := c.static(e, qualifier, u, s); x != nil {
			return x
		}
	}
	receiver := c.value(e.X, s)
	if receiver.Type() == types.Invalid || e.Name.Name == "" {
		return c.abandon(u, s)
	}
	if e.Static {
		c.errorWith(e.Operator, codeUnknownMember, `"::" selects a static member of a class; after a value, write "."`, replace(e.Operator, "."))
	}
	x := c.selectFrom(receiver, u, s)
	if e.NullSafe && types.IsPrimitive(x.Type()) && !types.IsPrimitive(receiver.Type()) {
		c.warn(e.Operator.To(e.Name.Span()), codeNullSafePrimitive, fmt.Sprintf(`%s is of the primitive type %s, so on null "?." gives %s and not null`,
			e.Name.Name, x.Type(), expr.Format(constant(u.span, x.Type(), types.Default(x.Type())), nil)))
	}
	return x
}

// selectFrom checks a member of a value.
func (c *checker) selectFrom(receiver expr.Expr, u use, s *Scope) expr.Expr {
	name := u.name.Name
	// An object that instanceof has shown to be of a second class is still of its first.
	if ref, ok := receiver.(*expr.Ref); ok && ref.Type() != ref.Var.Type && !hasMember(ref.Type(), name) && hasMember(ref.Var.Type, name) {
		receiver = expr.NewRef(ref.Var, ref.Span())
	}
	t := receiver.Type()
	feature := featureOf(t, name)
	if feature != nil && len(u.args()) == 0 {
		return c.get(receiver, feature, u)
	}
	if funcs := methodsOf(t, name); len(funcs) > 0 {
		return c.invoke(funcs, receiver, u, s)
	}
	switch {
	case isApply(t, name):
		return c.apply(receiver, u, s)
	case isContainer(t, name) && len(u.args()) == 0:
		c.extension(u.name.Span(), symbol.Container)
		return &expr.Container{Node: expr.At(u.span, types.OfClassifier(ecore.EObject)), X: receiver, NullSafe: u.nullSafe}
	case feature != nil:
		c.Table.Use(u.name.Span(), symbol.Feature, feature)
		c.errorf(u.name.Span(), codeWrongArguments, "%s is a feature and takes no arguments%s", feature, indexHint(types.Of(feature)))
	case isContainer(t, name):
		c.errorf(u.name.Span(), codeWrongArguments, "%s takes no arguments", name)
	case !types.IsInvalid(t):
		c.unknownMember(receiver, u)
	}
	return c.abandon(u, s)
}

func (c *checker) get(receiver expr.Expr, f *ecore.Feature, u use) expr.Expr {
	c.Table.Use(u.name.Span(), symbol.Feature, f)
	if f.Unresolved != "" {
		return c.errorf(u.name.Span(), codeUnresolvedFeature, "%s cannot be read, since its type is missing: %s", f, f.Unresolved)
	}
	t := types.OfIn(types.ClassOf(receiver.Type()), f)
	return &expr.Get{Node: expr.At(u.span, t), X: receiver, Feature: f, NullSafe: u.nullSafe}
}

func hasMember(t types.Type, name string) bool {
	return t != types.Invalid && (featureOf(t, name) != nil || isContainer(t, name) || isApply(t, name) || len(methodsOf(t, name)) > 0)
}

func isContainer(t types.Type, name string) bool {
	return name == symbol.Container && types.ClassOf(t) != nil
}

func isApply(t types.Type, name string) bool {
	return name == symbol.Apply && types.KindOf(t) == value.KindFunc
}

// featureOf finds a feature by its name or by that of its getter.
func featureOf(t types.Type, name string) *ecore.Feature {
	class := types.ClassOf(t)
	if class == nil {
		return nil
	}
	if f := class.Feature(name); f != nil {
		return f
	}
	for _, prefix := range []string{"get", "is"} {
		rest, ok := strings.CutPrefix(name, prefix)
		if !ok || !isCapitalized(&ast.Ident{Name: rest}) {
			continue
		}
		for _, f := range class.AllFeatures() {
			if strings.EqualFold(f.Name, rest) && (prefix == "get" || types.Unbox(types.Of(f)) == types.Boolean) {
				return f
			}
		}
	}
	return nil
}

func methodsOf(t types.Type, name string) []*library.Func {
	var funcs []*library.Func
	for _, f := range library.Methods(name) {
		if f.AppliesTo(t) {
			funcs = append(funcs, f)
		}
	}
	return funcs
}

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
	switch why := unsupportedMethod(name, elem != nil || types.As(t, types.Map) != nil); {
	case elem != nil && featureOf(elem, name) != nil:
		c.featureOfElements(message, featureOf(elem, name), u)
	case why != "":
		c.errorf(u.name.Span(), codeUnsupported, "%s is unsupported; %s", name, why)
	case elem != nil && wantedElements(name) != "":
		c.errorf(u.name.Span(), codeTypeMismatch, "%s needs elements that are %s, but these are %s", name, wantedElements(name), elem)
	case types.ClassOf(t) != nil:
		advice := listing("its features are", featureNames(t))
		if types.ClassOf(t).FitsAll() {
			advice = `name the class first, with "as" or instanceof`
		}
		c.misspelled(u.name, codeUnknownMember, fmt.Sprintf("%s has no feature %q", t, name), memberNames(t), advice)
	default:
		c.misspelled(u.name, codeUnknownMember, message, memberNames(t), "")
	}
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
