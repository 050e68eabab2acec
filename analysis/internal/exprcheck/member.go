package exprcheck

import (
	"fmt"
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
	if t := receiver.Type(); c.breaksLine(e) && !hasMember(t, e.Name.Name) && !types.IsInvalid(t) {
		c.errorf(e.Operator, codeUnknownMember, "a name seems to be missing here: the expression goes on in the next line, and %s has no member %q", t, e.Name.Name)
		return c.abandon(u, s)
	}
	x := c.selectFrom(receiver, u, s)
	if e.NullSafe && types.IsPrimitive(x.Type()) && !types.IsPrimitive(receiver.Type()) {
		c.warn(e.Operator.To(e.Name.Span()), codeNullSafePrimitive, fmt.Sprintf(`%s is of the primitive type %s, so on null "?." gives %s and not null`,
			e.Name.Name, x.Type(), expr.Format(constant(u.span, x.Type(), types.Default(x.Type())), nil)))
	}
	return x
}

// breaksLine reports whether a line ends after the dot of e, as it does while the member is yet to be typed.
func (c *checker) breaksLine(e *ast.Member) bool {
	return strings.ContainsAny(c.File.Slice(source.Span{Start: e.Operator.End, End: e.Name.Start}), "\r\n")
}

// selectFrom checks a member of a value.
func (c *checker) selectFrom(receiver expr.Expr, u use, s *Scope) expr.Expr {
	name := u.name.Name
	// An object that instanceof has shown to be of a second class is still of its first.
	if ref, ok := receiver.(*expr.Ref); ok && ref.Type() != ref.Var.Type && !hasMember(ref.Type(), name) && hasMember(ref.Var.Type, name) {
		receiver = expr.NewRef(ref.Var, ref.Span())
	}
	if isUntyped(receiver) {
		c.untyped(receiver)
		return c.abandon(u, s)
	}
	t := receiver.Type()
	feature := featureOf(t, name)
	if feature != nil && len(u.args()) == 0 {
		if u.call != nil || feature.Name != name {
			written := source.Span{Start: u.name.Start, End: u.span.End}
			c.extension(written, "reading a feature by a call or its getter", replace(written, grammar.Escape(feature.Name)))
		}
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
		c.errorf(u.name.Span(), codeWrongArguments, "%s is a feature and takes no arguments%s", feature, c.argumentsHint(types.Of(feature), u))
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
