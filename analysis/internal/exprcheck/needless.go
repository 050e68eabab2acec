package exprcheck

import (
	"cmp"
	"fmt"
	"math"
	"strings"
	"unicode"

	"neojoin/analysis/expr"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

func (c *checker) checkConstantIf(e *ast.If, cond expr.Expr) {
	outcome := constantOf(cond)
	if outcome.IsNull() {
		return
	}
	var fixes []source.Fix
	if outcome.Bool() {
		fixes = append(fixes, c.keepOnly(e, e.Then, "Keep only the first branch"))
	} else if e.Else != nil {
		fixes = append(fixes, c.keepOnly(e, e.Else, `Keep only the branch after "else"`))
	}
	c.warn(e.Cond.Span(), codeConstantCondition, fmt.Sprintf("this condition is always %s", outcome), fixes...)
}

// checkConstantOperand warns where one operand of && or || is constant. With two, the whole is, which its place may report.
func (c *checker) checkConstantOperand(e *ast.Binary, x, y expr.Expr) {
	known, other, outcome := e.X, e.Y, constantOf(x)
	if outcome.IsNull() == constantOf(y).IsNull() {
		return
	} else if outcome.IsNull() {
		known, other, outcome = e.Y, e.X, constantOf(y)
	}
	fix := c.keepOnly(e, other, "Remove the constant operand")
	if outcome.Bool() == (e.Op == "||") {
		fix = c.keepOnly(e, known, "Remove the operand that does not matter")
	}
	c.warn(known.Span(), codeConstantCondition, fmt.Sprintf("this condition is always %s", outcome), fix)
}

func (c *checker) keepOnly(whole, part ast.Expr, title string) source.Fix {
	return source.Fix{Title: title, Edits: []source.Edit{{Span: whole.Span(), Text: c.File.Slice(part.Span())}}}
}

// constantOf returns the value of literals under logic, comparisons and the sums and products of ints, or else null.
func constantOf(e expr.Expr) value.Value {
	switch e := e.(type) {
	case *expr.Const:
		return e.Value
	case *expr.Convert:
		if x := constantOf(e.X); !x.IsNull() {
			return value.Convert(x, types.KindOf(e.Type()))
		}
	case *expr.Unary:
		if x := constantOf(e.X); !x.IsNull() && e.Op == expr.Not {
			return value.Bool(!x.Bool())
		}
	case *expr.Binary:
		// The right operand comes first, since a long chain nests to the left.
		if y := constantOf(e.Y); !y.IsNull() {
			return constantOperation(e.Op, constantOf(e.X), y)
		}
	}
	return value.Null
}

func constantOperation(op expr.Op, x, y value.Value) value.Value {
	order := value.Compare(x, y)
	switch {
	case x.Kind() != y.Kind() || x.Kind().IsFloating() && (math.IsNaN(x.Double()) || math.IsNaN(y.Double())) || x.Kind() == value.KindBigDecimal:
		return value.Null
	case x.Kind().IsFloating():
		order = cmp.Compare(x.Double(), y.Double()) // -0.0 is 0.0
	}
	if holds, ok := map[expr.Op]bool{
		expr.And: x.Bool() && y.Bool(), expr.Or: x.Bool() || y.Bool(), expr.Eq: order == 0, expr.Ne: order != 0,
		expr.Lt: order < 0, expr.Le: order <= 0, expr.Gt: order > 0, expr.Ge: order >= 0,
	}[op]; ok {
		return value.Bool(holds)
	}
	n, ok := map[expr.Op]int64{expr.Add: x.Long() + y.Long(), expr.Sub: x.Long() - y.Long(), expr.Mul: x.Long() * y.Long()}[op]
	if !ok || !x.Kind().IsIntegral() {
		return value.Null
	}
	return value.Integral(x.Kind(), n)
}

// checkUnused warns of each val and var in x that nothing reads.
func (c *checker) checkUnused(x expr.Expr) {
	var declarations []*expr.Declare
	read, assigned := map[*expr.Var]bool{}, map[*expr.Var]bool{}
	expr.Walk(x, func(e expr.Expr) bool {
		switch e := e.(type) {
		case *expr.Declare:
			declarations = append(declarations, e)
		case *expr.Ref:
			read[e.Var] = true
		case *expr.Assign:
			assigned[e.Var] = true
		}
		return true
	})
	for _, d := range declarations {
		if read[d.Var] {
			continue
		}
		var fixes []source.Fix
		if !assigned[d.Var] && !hasEffect(d.Value) {
			fixes = append(fixes, source.Fix{Title: "Remove " + d.Var.Name, Edits: []source.Edit{{Span: c.withSeparator(d.Span())}}})
		}
		c.warn(d.Var.Span, codeUnusedLocal, fmt.Sprintf("the value of %q is never used", d.Var.Name), fixes...)
	}
}

func hasEffect(x expr.Expr) (has bool) {
	expr.Walk(x, func(e expr.Expr) bool {
		switch e.(type) {
		case *expr.Assign, *expr.Return:
			has = true
		}
		return !has
	})
	return has
}

// withSeparator extends the span of a statement to what follows it. The semicolon of a "for" stays.
func (c *checker) withSeparator(statement source.Span) source.Span {
	if strings.HasSuffix(strings.TrimSpace(c.File.Text[:statement.Start]), "(") {
		return statement
	}
	rest := strings.TrimPrefix(strings.TrimLeftFunc(c.File.Text[statement.End:], unicode.IsSpace), ";")
	statement.End = len(c.File.Text) - len(strings.TrimLeftFunc(rest, unicode.IsSpace))
	return statement
}
