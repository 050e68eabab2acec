package exprcheck

import (
	"fmt"
	"regexp"

	"neojoin/analysis/expr"
	"neojoin/analysis/types"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// People come to NeoJoin from Java and OCL. This file knows what they write out of habit.

// foreignMethods has the library's names for those of Java's streams and of OCL.
var foreignMethods = map[string]string{
	"anyMatch": "exists", "allMatch": "forall", "distinct": "toSet", "sorted": "sort", "limit": "take", "skip": "drop",
	"mapToInt": "map", "mapToLong": "map", "mapToDouble": "map", "average": "avg", "chars": "toCharArray",
	"select": "filter", "collect": "map", "any": "findFirst", "includes": "contains", "includesAll": "containsAll",
	"asSet": "toSet", "asOrderedSet": "toSet", "asSequence": "toList", "sortedBy": "sortBy",
	"toUpper": "toUpperCase", "toLower": "toLowerCase",
}

// counterpart returns the member of t that does what name does in Java or OCL, or "".
func counterpart(t types.Type, name string) string {
	if ours := foreignMethods[name]; ours != "" && hasMember(t, ours) {
		return ours
	}
	return ""
}

// wordAdvice tells what to write for a word that is an operator or a variable in other languages, or returns "".
func wordAdvice(name string) string {
	switch name {
	case "and":
		return `write "&&"`
	case "or":
		return `write "||"`
	case "not":
		return `write "!"`
	case "mod":
		return `write "%"`
	case "self", "this":
		return `an object is named by its alias, or is "it" where there is none`
	}
	return ""
}

// leftOperand returns the part that e starts with, or nil if e starts with a token of its own.
func leftOperand(e ast.Expr) ast.Expr {
	switch e := e.(type) {
	case *ast.Binary:
		return e.X
	case *ast.InstanceOf:
		return e.X
	case *ast.Member:
		return e.X
	case *ast.Call:
		return e.Fun
	}
	return nil
}

// isUnknown reports whether e is a name that means nothing here.
func (c *checker) isUnknown(e ast.Expr, s *Scope) bool {
	name, ok := e.(*ast.Ident)
	if it := s.it(); !ok || factories[name.Name] != 0 || it != nil && types.IsInvalid(it.typ()) {
		return false
	}
	return c.typeName(name, s) != nil && !isCapitalized(name)
}

// refuseJavaLambda reports an only argument of the form "x -> ..", which Xbase reads as a pair.
func (c *checker) refuseJavaLambda(u use, s *Scope) bool {
	if len(u.args()) != 1 {
		return false
	}
	for e := u.args()[0]; e != nil; e = leftOperand(e) {
		if pair, ok := e.(*ast.Binary); ok && pair.Op == "->" && c.isUnknown(pair.X, s) {
			name := c.File.Slice(pair.X.Span())
			c.errorWith(pair.X.Span(), codeUnknownName,
				fmt.Sprintf(`unknown name %q: "->" makes a pair; a lambda is written (%s | ..) or [ %[2]s | .. ]`, name, name),
				replace(pair.Operator, "|"))
			return true
		}
	}
	return false
}

// refuseArrowCall reports OCL's "xs->size()", which Xbase reads as a pair. The left operand is x.
func (c *checker) refuseArrowCall(pair *ast.Binary, x expr.Expr, s *Scope) bool {
	first := pair.Y
	for leftOperand(first) != nil {
		first = leftOperand(first)
	}
	if !c.isUnknown(first, s) {
		return false
	}
	name := first.(*ast.Ident).Name
	if !hasMember(x.Type(), name) && counterpart(x.Type(), name) == "" {
		return false
	}
	c.errorWith(first.Span(), codeUnknownName, fmt.Sprintf(`unknown name %q: "->" makes a pair; a member follows "."`, name),
		replace(source.Span{Start: pair.Operator.Start, End: first.Span().Start}, "."))
	return true
}

var (
	index        = regexp.MustCompile(`^\[\s*\d+\s*\]$`)
	modifierList = regexp.MustCompile(`^\[(\s*(!?(changeable|volatile|transient|unsettable|derived|unique|ordered|containment|id|owned)|[\d.*?+]+)\s*,?)+\]$`)
)

// argumentsHint guesses what the arguments after a feature of type t were meant to be.
func (c *checker) argumentsHint(t types.Type, u use) string {
	written := c.File.Slice(u.args()[0].Span())
	isIndex := indexHint(t) != "" && index.MatchString(written)
	if modifierList.MatchString(written) && !isIndex {
		return fmt.Sprintf(`; modifiers follow a name, as in "%s %s = .."`, c.File.Slice(u.name.Span()), c.excerpt(u.args()[0].Span()))
	}
	return indexHint(t)
}
