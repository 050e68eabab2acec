package exprcheck

import (
	"fmt"
	"slices"
	"strconv"
	"unicode"
	"unicode/utf8"

	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/symbol"
	"neojoin/analysis/types"
	"neojoin/grammar"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// A use is a name with the arguments that follow it, if any.
type use struct {
	span     source.Span // all of the expression
	name     *ast.Ident
	call     *ast.Call // nil if neither parentheses nor a lambda are written
	nullSafe bool
}

func (u use) args() []ast.Expr {
	if u.call == nil {
		return nil
	}
	return u.call.Args
}

func (c *checker) call(e *ast.Call, s *Scope) expr.Expr {
	u := use{span: e.Span(), call: e}
	switch fun := e.Fun.(type) {
	case *ast.Member:
		return c.member(fun, u, s)
	case *ast.Ident:
		u.name = fun
		return c.bare(u, s)
	}
	return c.abandon(u, s)
}

// abandon gives up a use, but still looks at its arguments: they may have errors of their own, and the cursor.
func (c *checker) abandon(u use, s *Scope) expr.Expr {
	if c.refuseJavaLambda(u, s) {
		return c.invalid(u.span)
	}
	for _, arg := range u.args() {
		if lambda, ok := unparen(arg).(*ast.Lambda); ok {
			c.blindLambda(lambda, s)
		} else if name := c.typeName(arg, s); name == nil || !c.isType(name) {
			c.expr(arg, s)
		}
	}
	return c.invalid(u.span)
}

// bare checks a name without a receiver: a variable, or else a member of "it".
func (c *checker) bare(u use, s *Scope) expr.Expr {
	name := u.name.Name
	if name == "" {
		return c.abandon(u, s)
	}
	entry := s.lookup(name)
	isVariable := entry != nil && entry.variable != nil
	if isVariable && u.call == nil {
		return c.variable(u.name, entry, s)
	}
	switch it := s.it(); {
	case it != nil && it.hasMember(name):
		return c.selectFrom(it.ref(u.name.Span()), u, s)
	case isVariable:
		c.calledVariable(u, c.variable(u.name, entry, s).Type())
	case factories[name] != 0 && entry == nil:
		return c.factory(u, s)
	case it == nil || !types.IsInvalid(it.typ()):
		c.unknownName(u.name, s)
	}
	return c.abandon(u, s)
}

func (c *checker) variable(name *ast.Ident, entry, s *Scope) expr.Expr {
	kind := symbol.Variable
	if entry.role == roleParam {
		kind = symbol.Param
	}
	c.Table.Use(name.Span(), kind, entry.variable)
	if entry.role == roleMutable && s.inLambda(entry) {
		c.errorf(name.Span(), codeCapturedVariable, `a lambda cannot use the var %q from outside; declare it with "val", or use fold`, name.Name)
	}
	return entry.ref(name.Span())
}

func (s *Scope) ref(span source.Span) *expr.Ref {
	return &expr.Ref{Node: expr.At(span, s.typ()), Var: s.variable}
}

func (s *Scope) hasMember(name string) bool {
	return hasMember(s.typ(), name) || s.narrowed != nil && hasMember(s.variable.Type, name)
}

// hiddenItHas reports whether an "it" further out than the visible one has a feature of that name.
func (s *Scope) hiddenItHas(name string) bool {
	for it := s.it(); it != nil; it = it.outer.it() {
		if it.variable != s.it().variable && featureOf(it.typ(), name) != nil {
			return true
		}
	}
	return false
}

func (c *checker) calledVariable(u use, t types.Type) {
	switch name := u.name.Name; {
	case isFunc(t):
		c.errorWith(u.name.Span(), codeWrongArguments, fmt.Sprintf("%q is a variable; call its function with %s.apply(..)", name, name),
			replace(u.name.Span(), c.File.Slice(u.name.Span())+".apply"))
	case !types.IsInvalid(t):
		c.errorf(u.name.Span(), codeWrongArguments, "%q is a variable and takes no arguments%s", name, indexHint(t))
	}
}

func indexHint(t types.Type) string {
	if types.Elem(t) != nil || types.As(t, types.Map) != nil {
		return "; an element is read with get(..)"
	}
	return ""
}

func (c *checker) unknownName(name *ast.Ident, s *Scope) {
	qualified := &ast.QualifiedName{Range: name.Range, Parts: []*ast.Ident{name}}
	message := "unknown name " + quote(name.Name)
	switch entry, owners := s.lookup(name.Name), ownersOf(name.Name, s); {
	case entry != nil:
		c.errorf(name.Span(), codeUnknownName, "%q is not visible here: %s", name.Name, entry.why)
	case s.hiddenItHas(name.Name):
		c.errorf(name.Span(), codeUnknownName, `%q belongs to an outer "it", which that of the lambda hides; name the lambda's parameter, as in [ x | .. ]`, name.Name)
	case len(owners) > 0:
		c.unqualified(name, owners)
	case c.isType(qualified) || library.Owner(name.Name) != "":
		c.notAValue(qualified)
	case name.Name == expr.It:
		c.errorf(name.Span(), codeUnknownName, `there is no "it" here: only a lambda without parameters, a subquery and a single source without an alias have one`)
	case unsupportedFunction(name.Name) != "":
		c.errorf(name.Span(), codeUnsupported, "%s is unsupported; %s", name.Name, unsupportedFunction(name.Name))
	case wordAdvice(name.Name) != "":
		c.errorf(name.Span(), codeUnknownName, "%s; %s", message, wordAdvice(name.Name))
	case s.it() != nil:
		message += fmt.Sprintf(": it is no variable, and no member of %s", s.it().typ())
		c.misspelled(name, codeUnknownName, message, append(s.names(), memberNames(s.it().typ())...), "")
	case len(s.names()) > 0:
		c.misspelled(name, codeUnknownName, message, s.names(), "here you can use "+enumerate(s.names(), "and"))
	default:
		c.errorWith(name.Span(), codeUnknownName, message)
	}
}

func (c *checker) notAValue(name *ast.QualifiedName) expr.Expr {
	return c.errorf(name.Span(), codeNotAValue, "%s is a type, but a value is needed here", name)
}

// ownersOf returns the variables that have a feature of that name, and Math if it has such a function.
func ownersOf(name string, s *Scope) []string {
	var owners []string
	for _, variable := range s.names() {
		if class := types.ClassOf(s.lookup(variable).typ()); class != nil && class.Feature(name) != nil {
			owners = append(owners, variable)
		}
	}
	slices.Reverse(owners)
	if len(library.Statics("Math", name)) > 0 {
		owners = append(owners, "Math")
	}
	return owners
}

// unqualified reports a member that is named without its owner.
func (c *checker) unqualified(name *ast.Ident, owners []string) {
	var texts []string
	var fixes []source.Fix
	for _, owner := range owners {
		text := grammar.Escape(owner) + "." + c.File.Slice(name.Span())
		texts, fixes = append(texts, text), append(fixes, replace(name.Span(), text))
	}
	c.errorWith(name.Span(), codeUnknownName, fmt.Sprintf("unknown name %q; did you mean %s?", name.Name, enumerate(texts, "or")), fixes...)
}

// typeName returns e as a qualified name if it is one, and does not start with a value.
func (c *checker) typeName(e ast.Expr, s *Scope) *ast.QualifiedName {
	switch e := e.(type) {
	case *ast.Ident:
		if e.Name == "" || s.lookup(e.Name) != nil || s.it() != nil && s.it().hasMember(e.Name) {
			return nil
		}
		return &ast.QualifiedName{Range: e.Range, Parts: []*ast.Ident{e}}
	case *ast.Member:
		if name := c.typeName(e.X, s); name != nil && !e.NullSafe && e.Name.Name != "" {
			return &ast.QualifiedName{Range: e.Range, Parts: append(name.Parts, e.Name)}
		}
	}
	return nil
}

func isCapitalized(name *ast.Ident) bool {
	first, _ := utf8.DecodeRuneInString(name.Name)
	return unicode.IsUpper(first)
}

func quote(name string) string { return strconv.Quote(name) }
