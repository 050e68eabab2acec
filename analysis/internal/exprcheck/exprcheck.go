// Package exprcheck resolves the names in expressions and gives them types.
//
// It visits each node of the syntax tree once: overloads are chosen by the
// types of the plain arguments before a lambda is looked at. An expression with
// an error becomes an [expr.Invalid], whose type silences follow-up errors.
package exprcheck

import (
	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/symbol"
	"neojoin/analysis/types"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// A Namespace holds the classes and data types of the imported metamodels.
type Namespace interface {
	// Has reports whether a name, plain or qualified, means one classifier or more. It has no effects.
	Has(name *ast.QualifiedName) bool

	// Candidates returns the classifiers that a name can mean. It has no effects.
	Candidates(name *ast.QualifiedName) []ecore.Classifier

	// Qualified returns the name of a classifier after that of its package, as a query spells it.
	Qualified(ecore.Classifier) string

	// Resolve returns the classifier and records the occurrences of the name's
	// parts. If there is none or several, it reports that and returns nil.
	Resolve(name *ast.QualifiedName) ecore.Classifier
}

// A Checker checks the expressions of one file. All fields but Portable must be set.
type Checker struct {
	File      *source.File
	Namespace Namespace
	Table     *symbol.Table
	Report    func(source.Diagnostic)
	Portable  bool // makes each use of an extension an error
}

// Value checks an expression that must give a value. The result is never nil,
// and is an [expr.Invalid] if any part of e has an error other than that of not being portable.
func (c *Checker) Value(e ast.Expr, scope *Scope) expr.Expr {
	run := checker{Checker: c}
	return run.result(e, run.body(e, scope))
}

// ValueOf is like Value for an expression that defines a feature in a class. For a list, any iterable will do.
func (c *Checker) ValueOf(e ast.Expr, scope *Scope, class *ecore.Class, f *ecore.Feature) expr.Expr {
	run, t := checker{Checker: c}, types.OfIn(class, f)
	if f.Many() {
		t = types.Iterable.Of(types.Elem(t))
	}
	return run.result(e, run.coerce(run.body(e, scope), t, "the value of "+f.String()))
}

// Condition is like Value for an expression that must be boolean, and gives a
// primitive one. What names its place in messages, as in `a "where" condition`.
// In the returned scope, variables have the types that instanceof shows them
// to have where the condition holds.
func (c *Checker) Condition(e ast.Expr, scope *Scope, what string) (expr.Expr, *Scope) {
	run := checker{Checker: c}
	x := run.asCondition(run.body(e, scope), e, what)
	return run.result(e, x), scope.assuming(x, true)
}

// A checker checks one outermost expression. Nodes above an error keep their
// types where these are certain, so that an editor can go on after it.
type checker struct {
	*Checker
	failed bool
	exits  exits // of the innermost body
}

func (c *checker) result(e ast.Expr, x expr.Expr) expr.Expr {
	if c.failed {
		return expr.NewInvalid(e.Span())
	}
	c.checkUnused(x)
	if c.Portable {
		c.checkPortable(x)
	}
	return x
}
