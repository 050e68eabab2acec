package exprcheck

import (
	"fmt"

	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/types"
	"neojoin/analysis/value"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// An operator is one use of an operator symbol.
type operator struct {
	symbol      string
	span, whole source.Span // of the symbol, and of the expression
}

func (c *checker) unary(e *ast.Unary, s *Scope) expr.Expr {
	if literal, ok := e.X.(*ast.Literal); ok && e.Op == "-" && literal.Kind >= ast.Int {
		x := c.record(literal, c.literal(literal, e.Span(), e.Op))
		if isLeast(x) && !literal.Hex {
			c.extension(e.Span(), "the least number as a literal", replace(e.Span(), types.Box(x.Type()).String()+".MIN_VALUE"))
		}
		return x
	}
	if e.Op == "!" {
		return &expr.Unary{Node: expr.At(e.Span(), types.Boolean), Op: expr.Not, X: c.condition(e.X, s, `the operand of "!"`)}
	}
	x := c.value(e.X, s)
	if !types.IsNumeric(x.Type()) {
		return c.libraryOperator(operator{e.Op, e.Operator, e.Span()}, x)
	}
	t := types.Promote(x.Type(), x.Type())
	if e.Op == "+" {
		c.extension(e.Operator, `the sign "+"`)
		return castTo(x, t)
	}
	return &expr.Unary{Node: expr.At(e.Span(), t), Op: expr.Neg, X: expr.NewConvert(x, t)}
}

// isLeast reports whether x is the one int or long constant whose digits alone would not fit the type.
func isLeast(x expr.Expr) bool {
	literal, ok := x.(*expr.Const)
	if !ok || !literal.Value.Kind().IsIntegral() {
		return false
	}
	least, _ := value.Bounds(literal.Value.Kind())
	return value.Equal(literal.Value, least)
}

func (c *checker) binary(e *ast.Binary, s *Scope) expr.Expr {
	switch e.Op {
	case "&&":
		return c.logical(e, expr.And, `an operand of "&&"`, s)
	case "||":
		return c.logical(e, expr.Or, `an operand of "||"`, s)
	case "=>", "<>", "<<<":
		c.value(e.X, s)
		return c.errorf(e.Operator, codeUnsupported, "the operator %q is unsupported%s", e.Op, operatorHint(e.Op))
	}
	x := c.value(e.X, s)
	if e.Op == "->" && c.refuseArrowCall(e, x, s) {
		return c.invalid(e.Span())
	}
	return c.operate(operator{e.Op, e.Operator, e.Span()}, x, c.value(e.Y, s))
}

func operatorHint(symbol string) string {
	switch symbol {
	case "=>":
		return `; to compare, write ">=", and to name a value, use a block with "val"`
	case "<>":
		return `; to compare, write "!="`
	}
	return `; to shift, write "<<"`
}

func (c *checker) logical(e *ast.Binary, op expr.Op, what string, s *Scope) expr.Expr {
	x := c.condition(e.X, s, what)
	y := c.condition(e.Y, s.assuming(x, op == expr.And), what)
	c.checkConstantOperand(e, x, y)
	return &expr.Binary{Node: expr.At(e.Span(), types.Boolean), Op: op, X: x, Y: y}
}

// operate applies an operator that is not logical to checked operands.
func (c *checker) operate(o operator, x, y expr.Expr) expr.Expr {
	op, builtin := expr.BinaryOp(o.symbol)
	if builtin && types.IsNumeric(x.Type()) && !op.IsEquality() && op != expr.Elvis && op != expr.Add {
		y = adapt(y, types.Char) // as in c <= '9'; the other operators take the string itself
	}
	switch {
	case builtin && op.IsEquality():
		return c.equality(o, op, x, y)
	case builtin && op == expr.Elvis:
		return c.elvis(o, x, y)
	case !types.IsNumeric(x.Type()) || !types.IsNumeric(y.Type()):
		return c.libraryOperator(o, x, y)
	}
	t := types.Promote(x.Type(), y.Type())
	result, right := t, t
	switch {
	case o.symbol == "<=>":
		if types.Unbox(x.Type()) != types.Unbox(y.Type()) {
			c.extension(o.span, `"<=>" between numbers of two types`)
		}
		return c.libraryOperator(o, expr.NewConvert(x, t), expr.NewConvert(y, t))
	case !builtin:
		return c.libraryOperator(o, x, y)
	case op.IsOrder() && x.Type() == y.Type() && x.Type() == types.Box(t) && types.KindOf(t).IsFloating():
		return c.libraryOperator(o, x, y) // two boxes go by compareTo, which orders NaN and -0.0
	case op.IsOrder():
		result = types.Boolean
	case op.IsShift() && !types.KindOf(t).IsIntegral():
		return c.invalidOperands(o, x, y)
	case op.IsShift():
		if types.Unbox(y.Type()) == types.Long {
			c.extension(y.Span(), "a shift by a long")
		}
		t, right = types.Promote(x.Type(), x.Type()), types.Int
		result = t
	}
	return &expr.Binary{Node: expr.At(o.whole, result), Op: op, X: expr.NewConvert(x, t), Y: expr.NewConvert(y, right)}
}

func (c *checker) libraryOperator(o operator, operands ...expr.Expr) expr.Expr {
	args := make([]argument, len(operands))
	for i, x := range operands {
		if args[i].x = x; types.IsInvalid(x.Type()) {
			return c.invalid(o.whole)
		}
		if isUntyped(x) && o.symbol != "->" {
			return c.untyped(x)
		}
	}
	f, inference := c.choose(library.Operators(o.symbol), args)
	if f == nil {
		return c.invalidOperands(o, operands...)
	}
	return c.complete(f, inference, args, o.whole, nil)
}

func (c *checker) invalidOperands(o operator, operands ...expr.Expr) expr.Expr {
	x := operands[0].Type()
	if len(operands) == 1 {
		return c.errorf(o.span, codeInvalidOperands, "%q needs a number, but this is %s", o.symbol, x)
	}
	y := operands[1].Type()
	hint := operandHint(o.symbol, x, y)
	if hint == "" {
		hint = operandHint(o.symbol, y, x)
	}
	c.errorf(o.span, codeInvalidOperands, "%q is not defined for %s and %s%s", o.symbol, x, y, hint)
	return c.invalid(o.whole)
}

func operandHint(symbol string, a, b types.Type) string {
	switch {
	case (a == types.BigDecimal || a == types.BigInteger) && types.IsNumeric(b):
		return fmt.Sprintf("; convert the %s with %s.valueOf(..)", b, a)
	case symbol == "+" && types.Elem(a) != nil:
		return "; to add one element, write it as #[..]"
	case types.Elem(a) != nil && types.IsNumeric(b):
		return "; make one number of the list first, as with size, sum or max"
	case a == types.Number:
		return "; convert the Number with doubleValue or intValue"
	}
	return ""
}

// equality checks == != === and !==. As in Xbase, a box is unboxed only where the other operand is primitive.
func (c *checker) equality(o operator, op expr.Op, x, y expr.Expr) expr.Expr {
	a, b := x.Type(), y.Type()
	primitive := types.IsPrimitive(a) || types.IsPrimitive(b)
	switch {
	case primitive && types.IsNumeric(a) && types.IsNumeric(b):
		x, y = expr.NewConvert(x, types.Promote(a, b)), expr.NewConvert(y, types.Promote(a, b))
	case primitive && types.Unbox(a) == types.Unbox(b):
		x, y = expr.NewConvert(x, types.Boolean), expr.NewConvert(y, types.Boolean)
	case primitive && (isNull(x) || isNull(y)):
		c.errorf(o.span, codeInvalidOperands, "%q is not defined for %s and %s, since a primitive value is never null", o.symbol, a, b)
	case (op == expr.Eq || op == expr.Ne) && (isNull(x) || isNull(y)):
		c.warn(o.span, codeEqualsNull, fmt.Sprintf(`compare to null with "%s=" rather than %[1]q`, o.symbol), replace(o.span, o.symbol+"="))
	default:
		c.checkComparable(o, x, y)
	}
	return &expr.Binary{Node: expr.At(o.whole, types.Boolean), Op: op, X: x, Y: y}
}

func isNull(x expr.Expr) bool {
	_, isConst := x.(*expr.Const)
	return isConst && x.Type() == types.Null
}

// checkComparable warns of a comparison that Xbase accepts, but whose sides cannot have the same value.
func (c *checker) checkComparable(o operator, x, y expr.Expr) {
	a, b := x.Type(), y.Type()
	if overlap(a, b) {
		return
	}
	hint := comparisonHint(a, b)
	if hint == "" {
		hint = comparisonHint(b, a)
	}
	c.warn(o.span, codeConstantOutcome, fmt.Sprintf("a value of type %s never equals one of type %s%s", a, b, hint))
}

func comparisonHint(a, b types.Type) string {
	switch {
	case types.KindOf(a) == value.KindEnum && b == types.String:
		return "; compare its name or its literal"
	case types.Unbox(a) == types.Char && b == types.String:
		return "; either kind of quotes makes a String, so compare its toString"
	case types.IsNumeric(a) && types.IsNumeric(b):
		return fmt.Sprintf(`; convert one with "as %s"`, types.Promote(a, b))
	case types.Elem(a) != nil && overlap(types.Elem(a), b):
		return "; to look for an element, use contains"
	}
	return operandHint("", a, b)
}

func (c *checker) elvis(o operator, x, y expr.Expr) expr.Expr {
	if types.IsPrimitive(x.Type()) {
		c.warn(o.span, codeConstantOutcome, fmt.Sprintf(`the right side of "?:" is never used, since a value of type %s is never null`, x.Type()))
		c.extension(o.span, `"?:" after a primitive value`)
	}
	if t := types.Unbox(x.Type()); types.Widens(y.Type(), t) {
		y = expr.NewConvert(y, t)
	}
	t := types.Common(types.Box(x.Type()), types.Box(y.Type()))
	return &expr.Binary{Node: expr.At(o.whole, t), Op: expr.Elvis, X: x, Y: y}
}
