package exprcheck_test

import (
	"strings"
	"sync"
	"testing"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/internal/exprcheck"
	"neojoin/analysis/internal/imports"
	"neojoin/analysis/internal/report"
	"neojoin/analysis/symbol"
	"neojoin/analysis/types"
	"neojoin/grammar"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

var metamodel = sync.OnceValue(func() *ecore.Package {
	many := func(name string, t ecore.Classifier) *ecore.Feature {
		f := ecore.NewFeature(name, t)
		f.Upper = ecore.Unbounded
		return f
	}
	one := ecore.NewFeature
	kind := &ecore.DataType{Name: "Kind"}
	kind.Add(&ecore.Literal{Name: "ANALOG", Literal: "analog"}, &ecore.Literal{Name: "DIGITAL", Literal: "digital", Value: 1})
	port, timed, block := &ecore.Class{Name: "Port"}, &ecore.Class{Name: "Timed"}, &ecore.Class{Name: "Block"}
	in, out := &ecore.Class{Name: "InPort", Supers: []*ecore.Class{port}}, &ecore.Class{Name: "OutPort", Supers: []*ecore.Class{port}}
	set := &ecore.Class{Name: "Set"}
	port.Add(one("name", ecore.EString), one("width", ecore.EInt), one("block", block))
	in.Add(one("required", ecore.EBoolean))
	out.Add(many("targets", in))
	timed.Add(one("period", ecore.ELong))
	set.Add(one("score", ecore.EInt))
	lost := one("lost", &ecore.Class{Name: "Lost"})
	lost.Unresolved = "lost.ecore is not on the path"
	block.Add(one("name", ecore.EString), one("id", ecore.EInt), one("rank", ecore.EIntegerObject), one("weight", ecore.EDouble),
		one("active", ecore.EBoolean), one("kind", kind), one("price", ecore.EBigDecimal), one("built", ecore.EDate),
		many("tags", ecore.EString), many("ports", port), one("next", block), lost)
	p := &ecore.Package{Name: "sim", NsURI: "sim"}
	locale := &ecore.DataType{Name: "Locale"}
	locale.Add(&ecore.Literal{Name: "UK", Literal: "UK"})
	p.Add(kind, port, in, out, timed, block, set, locale, &ecore.Class{Name: "Short"})
	p.Seal()
	return p
})

// scope has the aliases b: Block, p: Port, blocks: List<Block>, o: Object and broken, and the parameter limit: int.
func scope() *exprcheck.Scope {
	block, port := types.OfClassifier(metamodel().Class("Block")), types.OfClassifier(metamodel().Class("Port"))
	return (*exprcheck.Scope)(nil).
		WithParams(&expr.Var{Name: "limit", Type: types.Int}).
		Without("outer", "a subquery does not see outer aliases").
		With(&expr.Var{Name: "b", Type: block}, &expr.Var{Name: "p", Type: port}, &expr.Var{Name: "blocks", Type: types.ListOf(block)},
			&expr.Var{Name: "o", Type: types.Object}, &expr.Var{Name: "broken", Type: types.Invalid})
}

var sharedScope = sync.OnceValue(scope)

// prelude stands before each expression under test.
const prelude = `export v to "v" import "sim" from Block where `

// A checked is an expression with all that the checker has found.
type checked struct {
	file        *source.File
	syntax      ast.Expr
	expr        expr.Expr
	table       *symbol.Table
	diagnostics []source.Diagnostic
	wellFormed  bool
}

func check(t testing.TB, text string, portable bool) checked {
	t.Helper()
	file := source.NewFile("test.nj", prelude+text+"\ncreate")
	tree, syntaxErrors := grammar.Parse(file)
	c := checked{file: file, table: symbol.NewTable(), wellFormed: len(syntaxErrors) == 0}
	ast.Inspect(tree, func(node ast.Node) bool {
		if e, ok := node.(ast.Expr); ok && c.syntax == nil && e.Span().Start >= len(prelude)-1 {
			c.syntax = e
		}
		return c.syntax == nil
	})
	if c.syntax == nil {
		t.Fatalf("%s: no expression: %v", text, syntaxErrors)
	}
	log := &report.Log{File: file}
	checker := exprcheck.Checker{
		File: file, Table: c.table, Portable: portable,
		Namespace: imports.Check(tree, imports.Catalog{Loaded: ecore.NewRegistry(metamodel())}, log, c.table),
		Report:    func(d source.Diagnostic) { c.diagnostics = append(c.diagnostics, d) },
	}
	c.expr = checker.Value(c.syntax, sharedScope())
	c.diagnostics = append(c.diagnostics, log.Diagnostics()...)
	return c
}

// checkAtCursor checks text without its "‸", and returns the offset of that.
func checkAtCursor(t *testing.T, text string) (checked, int) {
	before, after, _ := strings.Cut(text, "‸")
	return check(t, before+after, false), len(prelude) + len(before)
}
