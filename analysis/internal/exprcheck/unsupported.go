package exprcheck

import (
	"slices"

	"neojoin/analysis/expr"
	"neojoin/grammar/ast"
)

func (c *checker) unsupportedConstruct(e *ast.Unsupported) expr.Expr {
	span, subject := e.Keyword, quote(e.Construct)+" is"
	if !ast.Present(span) {
		span = e.Span()
	}
	var advice string
	switch e.Construct {
	case "new":
		subject, advice = `this use of "new" is`, "it makes only a BigDecimal, BigInteger, Date, Locale, MathContext or String, from arguments in parentheses"
	case "while", "do":
		advice = `use "for" or fold`
	case "try":
		advice = `test the value first, with "if" or "?."`
	case "throw":
		advice = `leave such rows out with "where"`
	case "typeof":
		advice = "write the name of the class alone, as in filter(Block)"
	case "type arguments":
		subject, advice = "type arguments on a call are", "leave them out, since they are inferred"
	case "[]":
		subject, advice = "arrays are", "use a List"
	default:
		advice = "it has no meaning in a query"
	}
	return c.errorf(span, codeUnsupported, "%s unsupported; %s", subject, advice)
}

func (c *checker) unsupportedClass(name *ast.QualifiedName) expr.Expr {
	return c.errorf(name.Span(), codeUnsupported,
		"the Java class %s is unsupported; the library has String, Math, the number classes, Boolean, Character, Date, Locale, Objects, List, Set, Map and Pair", name)
}

// isJavaClass reports whether an unknown name looks like that of a class of Java or Xbase.
func isJavaClass(name *ast.QualifiedName) bool {
	if len(name.Parts) > 1 {
		return slices.Contains([]string{"java", "javax", "org", "com"}, name.Parts[0].Name)
	}
	switch name.Last().Name {
	case "System", "Runtime", "Thread", "Class", "StringBuilder", "StringBuffer", "StrictMath", "Exception", "RuntimeException",
		"Optional", "Arrays", "Collections", "Collectors", "Comparator", "Stream", "ArrayList", "HashMap", "HashSet",
		"UUID", "Random", "Pattern", "Calendar", "LocalDate", "LocalDateTime", "Instant", "EcoreUtil",
		"IterableExtensions", "ListExtensions", "StringExtensions", "CollectionLiterals":
		return true
	}
	return false
}

// unsupportedFunction tells why a function that Xbase knows without a receiver is missing, or returns "".
func unsupportedFunction(name string) string {
	switch name {
	case "newTreeSet", "newTreeMap":
		return "order the elements with sort or sortBy"
	case "print", "println":
		return "an expression has no effects"
	}
	return ""
}

// unsupportedMethod tells why a method that Java has is missing, or returns "".
func unsupportedMethod(name string, ofCollection bool) string {
	switch name {
	case "add", "addAll", "remove", "removeAll", "removeIf", "retainAll", "clear", "set", "put", "putAll", "sortInplace", "sortInplaceBy", "forEach":
		if ofCollection {
			return "values never change; make a new one with +, map, filter or fold"
		}
	case "stream", "parallelStream", "iterator":
		if ofCollection {
			return "call map, filter and the others on the collection itself"
		}
	case "class", "getClass", "oclIsKindOf", "oclIsTypeOf":
		return "test the class with instanceof"
	case "oclAsType":
		return `cast with "as"`
	case "oclIsUndefined":
		return `write "=== null"`
	case "eCrossReferences", "eResource", "eGet", "eIsSet", "eContainingFeature":
		return "name the features themselves"
	}
	return ""
}
