package exprcheck

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// doubt notes something that the Java implementation treats otherwise, or does so on some models.
func (c *checker) doubt(span source.Span, what, advice string, fixes ...source.Fix) {
	c.warn(span, codeMaybeNotPortable, "the Java implementation "+what+"; "+advice, fixes...)
}

// requireQualified notes a class of Java that Xbase knows only with its package.
func (c *checker) requireQualified(name *ast.QualifiedName) {
	if qualified := qualifiedJavaName(name.String()); qualified != "" && !needsNoImport(name.String()) {
		c.extension(name.Span(), name.String()+" without its package", replace(name.Span(), qualified))
	}
}

// checkPortable notes what only the types in x show not to be portable.
func (c *checker) checkPortable(x expr.Expr) {
	expr.Walk(x, func(e expr.Expr) bool {
		c.checkAlternatives(e)
		switch e := e.(type) {
		case *expr.Call:
			c.checkPortableCall(e)
			c.checkPortableArguments(e)
		case *expr.Binary:
			if e.Op.IsEquality() && mixesClasses([]expr.Expr{e.X, e.Y}) {
				c.doubt(e.Span(), "knows no common supertype of "+e.X.Type().String()+" and "+e.Y.Type().String(), "compare their features")
			}
		case *expr.Declare:
			c.checkWidened(e.Value)
		case *expr.Assign:
			c.checkWidened(e.Value)
		}
		return true
	})
}

// alternatives returns the parts of e whose types must have a common supertype.
func alternatives(e expr.Expr) []expr.Expr {
	var parts []expr.Expr
	switch e := e.(type) {
	case *expr.If:
		parts = []expr.Expr{e.Then, e.Else}
	case *expr.Switch:
		for _, clause := range e.Cases {
			parts = append(parts, clause.Then)
		}
		parts = append(parts, e.Default)
	case *expr.Binary:
		if e.Op == expr.Elvis {
			return []expr.Expr{e.X, e.Y}
		}
	case *expr.Call:
		if e.Func.Name == "+" && types.Elem(e.Type()) != nil {
			return e.Args
		}
	}
	return slices.DeleteFunc(parts, func(part expr.Expr) bool { return part == nil })
}

func (c *checker) checkAlternatives(e expr.Expr) {
	parts := alternatives(e)
	switch {
	case mixesClasses(parts):
		c.extension(e.Span(), "mixing objects of two classes")
	case mixesNumbers(e):
		c.doubt(e.Span(), "does not widen the branches to one type of number", `write them in one, or add "as `+e.Type().String()+`"`)
	case slices.ContainsFunc(parts, isEmptyLiteral):
		c.doubt(e.Span(), "takes the elements of an empty literal for Objects", `give it a type with "as"`)
	}
}

func mixesClasses(parts []expr.Expr) bool {
	var first types.Type
	return slices.ContainsFunc(parts, func(part expr.Expr) bool {
		t := part.Type()
		if elem := types.Elem(t); elem != nil {
			t = elem
		}
		if types.ClassOf(t) == nil {
			return false
		}
		first = cmp.Or(first, t)
		return t != first
	})
}

func mixesNumbers(e expr.Expr) bool { return slices.ContainsFunc(alternatives(e), isWidened) }

func isWidened(e expr.Expr) bool { return types.Widens(types.Unbox(expr.Written(e).Type()), e.Type()) }

func isEmptyLiteral(e expr.Expr) bool {
	literal, ok := resultOf(e).(*expr.Collection)
	return ok && len(literal.Elems) == 0
}

func (c *checker) checkWidened(x expr.Expr) {
	if isWidened(x) {
		c.doubt(x.Span(), fmt.Sprintf("keeps this %s as it is in a variable of type %s", expr.Written(x).Type(), x.Type()), `add "as `+x.Type().String()+`"`)
	}
}

func (c *checker) checkPortableCall(e *expr.Call) {
	f := e.Func
	if f.Form != library.Method {
		return
	}
	receiver := e.Args[0]
	_, ofModel := receiver.(*expr.Get)
	switch {
	case f.Params[0].Type == types.Object && types.ClassOf(receiver.Type()) != nil:
		c.extension(e.Span(), "calling "+f.Name+" on an object of a model")
	case e.NullSafe && isExtensionMethod(f, receiver.Type()):
		c.doubt(e.Span(), fmt.Sprintf(`gives null, 0 or false for "?.%s", whatever stands before it`, f.Name), `write ".", after a test for null if need be`)
	case f.Name == "reverse" && ofModel:
		c.doubt(e.Span(), "reverses in place, and fails on a list of a model", "write reverseView")
	}
}

func (c *checker) checkPortableArguments(e *expr.Call) {
	for i, arg := range e.Args {
		param, given := e.Func.Param(i).Type, arg.Type()
		if lambda, ok := arg.(*expr.Lambda); ok {
			wanted, isCalled := param.(*types.Func)
			if !isCalled {
				continue
			}
			param, given = wanted.Result, lambda.Body.Type()
			if _, inferred := param.(*types.Var); inferred && mixesNumbers(resultOf(lambda.Body)) {
				c.extension(resultOf(lambda.Body).Span(), "a lambda whose branches are of two types of number")
			}
		} else if types.Elem(param) != nil && types.Elem(given) != nil {
			param, given = types.Elem(param), types.Elem(given)
		}
		if v, ok := param.(*types.Var); ok && v.Bound == types.Comparable && types.KindOf(given) == value.KindEnum && i == len(e.Args)-1 {
			c.doubt(arg.Span(), "may not order enum values", "order by their value")
		}
		if fold, ok := expr.Written(arg).(*expr.Call); ok && fold.Func.Name == "fold" && isWidened(arg) && e.Func.Form != library.Operator {
			c.doubt(arg.Span(), "lets the parameter decide the type of a fold", `name it with "val" first`)
		}
	}
}

// isExtensionMethod reports whether f comes from Xbase or NeoJoin, and not from the Java class of its receiver.
func isExtensionMethod(f *library.Func, receiver types.Type) bool {
	switch f.Name {
	case "isNullOrEmpty", "toFirstUpper", "toFirstLower":
		return true
	case "size", "isEmpty", "contains", "get":
		return types.Elem(receiver) != nil && types.As(receiver, types.Collection) == nil
	case "containsAll", "indexOf", "lastIndexOf", "subList", "getFirst", "getLast", "reversed",
		"keySet", "values", "entrySet", "containsKey", "containsValue", "getOrDefault":
		return false
	}
	declared := f.Params[0].Type
	return types.Elem(declared) != nil || types.As(declared, types.Map) != nil || strings.HasPrefix(f.Name, "bitwise")
}

// CheckStored notes what keeps x from being portable as the value of a feature.
func (c *Checker) CheckStored(x expr.Expr) {
	if c.Portable {
		(&checker{Checker: c}).checkStored(resultOf(x))
	}
}

func (c *checker) checkStored(x expr.Expr) {
	const serialises = "infers EJavaObject here, and writes Java's serialised form"
	many := types.Elem(x.Type()) != nil
	call, isCall := x.(*expr.Call)
	elvis, _ := x.(*expr.Binary)
	switch {
	case types.IsArray(x.Type()):
		c.extension(x.Span(), "an array as the value of a feature", source.Fix{Title: `Add ".toList"`, Edits: []source.Edit{{Span: source.Span{Start: x.Span().End, End: x.Span().End}, Text: ".toList"}}})
	case !isCall && elvis == nil && slices.ContainsFunc(alternatives(x), isEmptyLiteral):
		c.extension(x.Span(), "an empty literal without a type as a branch of a feature's value")
	case isCall && givesElement(x) && types.IsArray(call.Args[0].Type()) && call.Func.Name != "get":
		c.doubt(x.Span(), serialises, "use get, or add a cast")
	case elvis != nil && elvis.Op == expr.Elvis && (givesElement(elvis.X) || givesElement(elvis.Y)):
		c.doubt(x.Span(), serialises, "add a cast")
	case many && mayBeNull(x):
		c.doubt(x.Span(), "fails where the value of a list is null", `leave such rows out with "where", and write "."`)
	case many && types.ClassOf(types.Elem(x.Type())) != nil && mayHoldNull(x):
		c.doubt(x.Span(), "fails on a null in a list of references", "add filterNull.toList")
	}
}

// givesElement reports whether the type of a call is one of its type variables.
func givesElement(x expr.Expr) bool {
	call, ok := x.(*expr.Call)
	if !ok {
		return false
	}
	v, isVar := call.Func.Result.(*types.Var)
	return isVar && v.Unboxes == nil
}

// mayBeNull reports whether x is of a form that gives null on some valid models.
func mayBeNull(x expr.Expr) bool {
	switch x := resultOf(x).(type) {
	case *expr.Get:
		return !types.IsPrimitive(x.Type()) && (x.NullSafe || !x.Feature.Many() && !x.Feature.Required())
	case *expr.Call:
		return x.NullSafe && !types.IsPrimitive(x.Type())
	case *expr.If:
		return x.Else == nil || isNull(x.Then) || isNull(x.Else)
	}
	return isNull(x)
}

func mayHoldNull(list expr.Expr) bool {
	switch list := list.(type) {
	case *expr.Collection:
		return slices.ContainsFunc(list.Elems, mayBeNull)
	case *expr.Call:
		if list.Func.Name == "map" {
			lambda, ok := list.Args[1].(*expr.Lambda)
			return ok && mayBeNull(lambda.Body)
		}
		return list.Func.Name == "toList" && mayHoldNull(list.Args[0])
	}
	return false
}

// CheckTestedEarly notes where a condition that the Java implementation tests on rows that we may skip can fail.
func (c *Checker) CheckTestedEarly(condition expr.Expr) {
	if !c.Portable {
		return
	}
	var tested []expr.Expr
	expr.Walk(condition, func(e expr.Expr) bool {
		var receiver expr.Expr
		switch e := e.(type) {
		case *expr.Binary:
			if e.Op.IsEquality() && isNull(e.Y) {
				tested = append(tested, e.X)
			}
		case *expr.Get:
			if !e.NullSafe {
				receiver = e.X
			}
		case *expr.Call:
			if e.Func.Form == library.Method && !e.NullSafe && e.Func.Name != "isNullOrEmpty" {
				receiver = e.Args[0]
			}
		}
		if receiver != nil && mayBeNull(receiver) && !slices.ContainsFunc(tested, func(x expr.Expr) bool { return expr.Equal(x, receiver, nil) }) {
			(&checker{Checker: c}).doubt(receiver.Span(), "fails where this is null, even in a row that a later clause drops", `test it with "!== null" first`)
			return false
		}
		return true
	})
}
