package exprcheck

import (
	"fmt"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/symbol"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/grammar/ast"
)

// static checks a member whose qualifier does not start with a value.
// It returns nil if the qualifier is no class either, as the Math.PI of Math.PI.intValue is not.
func (c *checker) static(e *ast.Member, qualifier *ast.QualifiedName, u use, s *Scope) expr.Expr {
	owner, declared := library.Owner(qualifier.String()), c.Namespace.Has(qualifier)
	switch {
	case owner != "" && (!declared || len(library.Statics(owner, u.name.Name)) > 0 && !c.hasLiteral(qualifier, u.name.Name)):
		c.Table.Qualifiers[e.X] = symbol.Symbol{Kind: symbol.JavaClass, Object: owner}
		c.useJavaClass(qualifier)
		return c.libraryStatic(owner, u, s)
	case declared:
		return c.classifierMember(e, c.classifier(qualifier), u, s)
	case u.name.Name == "" && len(qualifier.Parts) == 1:
		return c.abandon(u, s) // it may be a package, whose class is still to be typed
	}
	if whole := c.typeName(e, s); whole != nil && (c.isType(whole) || library.Owner(whole.String()) != "") {
		c.notAValue(whole)
		return c.abandon(u, s)
	}
	if slices.IndexFunc(qualifier.Parts, isCapitalized) != len(qualifier.Parts)-1 || s.it() != nil && types.IsInvalid(s.it().typ()) {
		return nil
	}
	if javaType(qualifier.String()) != nil {
		c.errorf(u.name.Span(), codeUnsupported, "the static members of %s are unsupported", qualifier)
	} else {
		c.classifier(qualifier)
	}
	return c.abandon(u, s)
}

// hasLiteral reports whether an enum of the metamodels, named like a class of Java, takes its place for that member.
// RoundingMode never does, since version 1 gave Java's.
func (c *checker) hasLiteral(qualifier *ast.QualifiedName, member string) bool {
	return library.Owner(qualifier.String()) != "RoundingMode" && !needsNoImport(qualifier.String()) &&
		slices.ContainsFunc(c.Namespace.Candidates(qualifier), func(t ecore.Classifier) bool {
			enum, ok := t.(*ecore.DataType)
			return ok && enum.Literal(member) != nil
		})
}

// construction checks "new".
func (c *checker) construction(e *ast.New, s *Scope) expr.Expr {
	class := c.typeName(e.Call.Fun, nil)
	if class == nil {
		return c.invalid(e.Span())
	}
	u := use{span: e.Span(), name: class.Last(), call: e.Call}
	funcs := library.Constructors(class.String())
	switch {
	case len(funcs) == 0:
		return c.unsupportedConstruct(&ast.Unsupported{Range: e.Range, Keyword: e.Keyword, Construct: "new"})
	case funcs[0].Owner == "Date" && len(u.args()) == 0:
		return c.errorf(e.Span(), codeUnsupported, "the current date is unsupported, since the same models must give the same view; pass its milliseconds as a param")
	}
	c.requireQualified(class)
	return c.invoke(funcs, nil, u, s)
}

func (c *checker) libraryStatic(owner string, u use, s *Scope) expr.Expr {
	funcs := library.Statics(owner, u.name.Name)
	switch {
	case u.name.Name == "":
	case len(funcs) == 0 && owner == "Math" && u.name.Name == "random":
		c.errorf(u.name.Span(), codeUnsupported, "Math.random is unsupported, since the same models must give the same view")
	case len(funcs) == 0 && slices.Contains([]string{"Date.parse", "Date.UTC", "Locale.getDefault", "Locale.default"}, owner+"."+u.name.Name):
		c.errorf(u.name.Span(), codeUnsupported, "%s.%s is unsupported; use a constant or a constructor of %[1]s", owner, u.name.Name)
	case len(funcs) == 0:
		c.misspelled(u.name, codeUnknownMember, fmt.Sprintf("%s has no static member %q", owner, u.name.Name), funcNames(symbol.Statics(owner)), "")
	case funcs[0].Form != library.Constant:
		return c.invoke(funcs, nil, u, s)
	case len(u.args()) > 0:
		c.errorf(u.name.Span(), codeWrongArguments, "%s.%s is a constant and takes no arguments", owner, u.name.Name)
	default:
		c.Table.Use(u.name.Span(), symbol.Func, funcs[0])
		if types.KindOf(funcs[0].Result) == value.KindOpaque { // it has no literal, and so is printed by its name
			return &expr.Call{Node: expr.At(u.span, funcs[0].Result), Func: funcs[0]}
		}
		return constant(u.span, funcs[0].Result, funcs[0].Value())
	}
	return c.abandon(u, s)
}

// classifierMember checks Kind.LITERAL. classifier is nil if its name has an error.
func (c *checker) classifierMember(e *ast.Member, classifier ecore.Classifier, u use, s *Scope) expr.Expr {
	if classifier == nil {
		return c.abandon(u, s)
	}
	enum, isData := classifier.(*ecore.DataType)
	kind := symbol.Class
	if isData {
		kind = symbol.DataType
	}
	c.Table.Qualifiers[e.X] = symbol.Symbol{Kind: kind, Object: classifier}
	switch {
	case u.name.Name == "":
	case !isData || !enum.IsEnum():
		c.errorf(e.X.Span(), codeNotAValue, `%s is a type, but a value is needed here; give its objects a name, as in "from %[1]s x"`, classifier)
	case enum.Literal(u.name.Name) == nil:
		c.unknownLiteral(enum, u.name)
	case len(u.args()) > 0:
		c.errorf(u.name.Span(), codeWrongArguments, "%s.%s is a literal and takes no arguments", enum, u.name.Name)
	default:
		return c.enumLiteral(enum.Literal(u.name.Name), u)
	}
	return c.abandon(u, s)
}

func (c *checker) enumLiteral(literal *ecore.Literal, u use) expr.Expr {
	c.Table.Use(u.name.Span(), symbol.Literal, literal)
	c.extension(u.span, "naming an enum literal")
	return constant(u.span, types.OfClassifier(literal.Type), value.Enum(literal))
}

func (c *checker) unknownLiteral(enum *ecore.DataType, name *ast.Ident) expr.Expr {
	names := make([]string, len(enum.Literals))
	for i, literal := range enum.Literals {
		names[i] = literal.Name
	}
	return c.misspelled(name, codeUnknownMember, fmt.Sprintf("%s has no literal %q", enum, name.Name), names, listing("it has", names))
}

// listing returns names after an introduction, or "" if there are none.
func listing(introduction string, names []string) string {
	if len(names) == 0 {
		return ""
	}
	return introduction + " " + enumerate(names, "and")
}
