package eval

import (
	"fmt"

	"neojoin/analysis/expr"
	"neojoin/analysis/value"
	"neojoin/internal/source"
	"neojoin/runtime/model"
)

// An Error tells which expression fails and why.
type Error struct {
	Span  source.Span
	Cause string

	Flaw    *model.Flaw // that the expression has read, or nil
	Objects []value.ID  // that the cause names
}

func (e *Error) Error() string { return e.Cause }

// A failure is the panic that ends an evaluation.
type failure struct{ err error }

func fail(at expr.Expr, format string, args ...any) {
	panic(failure{&Error{Span: at.Span(), Cause: fmt.Sprintf(format, args...)}})
}

// excerpt returns the text of e for a message.
func excerpt(e expr.Expr) string {
	const limit = 60
	text := []rune(expr.Format(e, nil))
	if len(text) > limit {
		return "..." + string(text[len(text)-limit+3:]) // the last step is what matters
	}
	return string(text)
}

func failOnNull(whole, receiver expr.Expr, member string) {
	fail(whole, "%s is null, so it has no %s; write ?.%[2]s to allow that", excerpt(receiver), member)
}

// describe names a value for a message.
func (c *Compiler) describe(v value.Value) string {
	switch kind := v.Kind(); {
	case kind == value.KindNull:
		return "null"
	case kind == value.KindObject:
		return c.model.Describe(v.Object())
	case kind == value.KindString:
		return fmt.Sprintf("the String %.60q", v.Text())
	case kind.IsPrimitive() || kind == value.KindEnum:
		return fmt.Sprintf("the %s %s", kind, v)
	}
	return "a value of the kind " + v.Kind().String()
}
