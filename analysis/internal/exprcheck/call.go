package exprcheck

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/symbol"
	"neojoin/analysis/types"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// An argument is a checked value, or a lambda that waits for the types of its parameters.
type argument struct {
	x      expr.Expr
	lambda *ast.Lambda
}

// invoke checks a call of one of funcs, which have one name. The receiver of a static function is nil.
func (c *checker) invoke(funcs []*library.Func, receiver expr.Expr, u use, s *Scope) expr.Expr {
	if name := c.classArgument(u, s); name != nil && receiver != nil && types.Elem(receiver.Type()) != nil {
		return c.filterByClass(funcs, receiver, name, u)
	}
	if c.refuseJavaLambda(u, s) {
		c.recordCall(funcs, nil, u)
		return c.invalid(u.span)
	}
	args := make([]argument, 0, 1+len(u.args()))
	if receiver != nil {
		args = append(args, argument{x: receiver})
	}
	for _, e := range u.args() {
		if lambda, ok := unparen(e).(*ast.Lambda); ok {
			args = append(args, argument{lambda: lambda})
		} else {
			args = append(args, argument{x: c.value(e, s)})
		}
	}
	f, inference := c.choose(funcs, args)
	c.recordCall(funcs, f, u)
	if f == nil {
		return c.noOverload(funcs, args, u, s)
	}
	if f.Extension {
		c.extension(u.name.Span(), "the function "+f.Name)
	}
	call := c.complete(f, inference, args, u.span, s)
	if call.NullSafe = u.nullSafe; f.Name == "closure" {
		return c.closure(call)
	}
	if slices.ContainsFunc(args, argument.isInvalid) && slices.ContainsFunc(funcs, func(g *library.Func) bool { return g.Result != f.Result }) {
		return c.invalid(u.span) // the choice was a guess
	}
	return call
}

func (a argument) isInvalid() bool { return a.x != nil && a.x.Type() == types.Invalid }

func (c *checker) recordCall(funcs []*library.Func, chosen *library.Func, u use) {
	if u.call != nil {
		c.Table.Calls[u.call] = symbol.Call{Candidates: funcs, Chosen: chosen}
	}
	if chosen == nil {
		chosen = funcs[0]
	}
	c.Table.Use(u.name.Span(), symbol.Func, chosen)
}

// choose returns the first of funcs that takes args, with what the plain arguments tell about its
// type variables. Only if there is none does it read literals as other types, and change args to match.
func (c *checker) choose(funcs []*library.Func, args []argument) (*library.Func, *types.Inference) {
	for _, lenient := range []bool{false, true} {
		for _, f := range funcs {
			if !f.Accepts(len(args)) {
				continue
			}
			tried := args
			if lenient {
				tried = adaptAll(f, args)
			}
			if inference := new(types.Inference); c.misfit(f, tried, inference, lenient) < 0 {
				copy(args, tried)
				return f, inference
			}
		}
	}
	return nil, nil
}

func adaptAll(f *library.Func, args []argument) []argument {
	args = slices.Clone(args)
	for i := receivers(f); i < len(args); i++ {
		if args[i].x != nil {
			args[i].x = adapt(args[i].x, f.Param(i).Type)
		}
	}
	return args
}

// receivers returns the number of parameters that stand before the name.
func receivers(f *library.Func) int {
	if f.Form == library.Method {
		return 1
	}
	return 0
}

// misfit returns the index of the first argument that f does not take, or -1.
// If lenient, a lambda without written parameters may leave some unused.
func (c *checker) misfit(f *library.Func, args []argument, inference *types.Inference, lenient bool) int {
	for i, arg := range args {
		switch param := f.Param(i).Type; {
		case arg.x != nil && !inference.Match(param, arg.x.Type()), arg.lambda != nil && !c.mayStandFor(arg.lambda, param, lenient):
			return i
		}
	}
	return -1
}

// complete checks the lambdas of a call whose function is chosen, and converts the other arguments.
func (c *checker) complete(f *library.Func, inference *types.Inference, args []argument, span source.Span, s *Scope) *expr.Call {
	checked := make([]expr.Expr, len(args))
	for i, arg := range args {
		if arg.lambda != nil {
			checked[i] = c.lambdaArgument(arg.lambda, f, f.Param(i).Type, inference, s)
			continue
		}
		checked[i] = convert(arg.x, f.Param(i).Type)
		if literal, ok := arg.x.(*expr.Const); ok {
			c.vet(f, i, literal)
		}
	}
	return &expr.Call{Node: expr.At(span, inference.Subst(f.Result)), Func: f, Args: checked}
}

func (c *checker) vet(f *library.Func, i int, literal *expr.Const) {
	switch err := f.Vet(i, literal.Value); {
	case errors.Is(err, errors.ErrUnsupported):
		c.errorWith(literal.Span(), codeUnsupported, err.Error())
	case err != nil:
		c.errorWith(literal.Span(), codeInvalidPattern, err.Error())
	}
}

// noOverload explains why none of funcs takes args.
func (c *checker) noOverload(funcs []*library.Func, args []argument, u use, s *Scope) expr.Expr {
	written := args[receivers(funcs[0]):]
	sameCount := slices.DeleteFunc(slices.Clone(funcs), func(f *library.Func) bool { return !f.Accepts(len(args)) })
	forms := signatures(funcs)
	switch {
	case slices.ContainsFunc(args, func(a argument) bool { return a.x != nil && types.IsInvalid(a.x.Type()) }):
	case u.call != nil && ast.Present(u.call.Open) && !ast.Present(u.call.Close):
		// The parser has reported the missing parenthesis, and more arguments may come.
	case len(sameCount) == 0 && len(written) == 0 && types.Elem(receiverType(funcs, args)) != nil && wantedElements(u.name.Name) != "":
		c.errorf(u.name.Span(), codeTypeMismatch, "%s needs elements that are %s, but these are %s; say what counts, as in %s[ .. ]",
			u.name.Name, wantedElements(u.name.Name), types.Elem(args[0].x.Type()), byKey(u.name.Name))
	case len(sameCount) == 0:
		c.errorf(u.name.Span(), codeWrongArguments, "%s does not take %s; write %s", u.name.Name, count(len(written), "argument"), enumerate(forms, "or"))
	case len(signatures(sameCount)) == 1:
		c.wrongArgument(sameCount[0], adaptAll(sameCount[0], args))
	default:
		c.errorf(u.name.Span(), codeWrongArguments, "%s does not take (%s); write %s", u.name.Name, argumentTypes(written), enumerate(signatures(sameCount), "or"))
	}
	for _, arg := range args {
		if arg.lambda != nil {
			c.blindLambda(arg.lambda, s)
		}
	}
	return c.invalid(u.span)
}

// byKey returns the name of the function that does the same by a key, as sortBy for sort, or else name.
func byKey(name string) string {
	if len(library.Methods(name+"By")) > 0 {
		return name + "By"
	}
	return name
}

func receiverType(funcs []*library.Func, args []argument) types.Type {
	if receivers(funcs[0]) == 0 {
		return nil
	}
	return args[0].x.Type()
}

// wrongArgument reports the first argument that f does not take.
func (c *checker) wrongArgument(f *library.Func, args []argument) {
	i := c.misfit(f, args, new(types.Inference), true)
	param, arg := f.Param(i), args[i]
	what := fmt.Sprintf("the argument %q of %s", param.Name, f.Name)
	wanted, wantsFunc := param.Type.(*types.Func)
	switch {
	case arg.lambda != nil && wantsFunc:
		c.wrongArity(arg.lambda, len(wanted.Params))
	case arg.lambda != nil:
		c.errorf(arg.lambda.Span(), codeTypeMismatch, "%s must be %s, but this is a lambda", what, describe(param.Type))
	case wantsFunc && !isFunc(arg.x.Type()):
		c.errorf(arg.x.Span(), codeTypeMismatch, "%s must be a lambda, as in %s[ .. ], but this is %s", what, f.Name, arg.x.Type())
	default:
		c.mismatch(arg.x, param.Type, what)
	}
}

func isFunc(t types.Type) bool {
	_, ok := t.(*types.Func)
	return ok
}

// signatures returns the distinct ways to call funcs.
func signatures(funcs []*library.Func) []string {
	var forms []string
	for _, f := range funcs {
		name := f.Name
		if f.Form == library.Constructor {
			name += " " + f.Owner
		}
		if form := name + "(" + strings.Join(f.Labels(), ", ") + ")"; !slices.Contains(forms, form) {
			forms = append(forms, form)
		}
	}
	return forms
}

func argumentTypes(args []argument) string {
	names := make([]string, len(args))
	for i, arg := range args {
		if names[i] = "a lambda"; arg.x != nil {
			names[i] = arg.x.Type().String()
		}
	}
	return strings.Join(names, ", ")
}

// classArgument returns the C of filter(C) or reject(C), or nil.
func (c *checker) classArgument(u use, s *Scope) *ast.QualifiedName {
	if u.name.Name != "filter" && u.name.Name != "reject" || len(u.args()) != 1 {
		return nil
	}
	if name := c.typeName(u.args()[0], s); name != nil && (isCapitalized(name.Last()) || c.isType(name)) {
		return name
	}
	return nil
}

// filterByClass checks xs.filter(C), which is xs.filter[ it instanceof C ] with elements of type C, and xs.reject(C).
func (c *checker) filterByClass(funcs []*library.Func, receiver expr.Expr, name *ast.QualifiedName, u use) expr.Expr {
	c.recordCall(funcs, funcs[0], u)
	span := name.Span()
	it := &expr.Var{Name: expr.It, Type: types.Elem(receiver.Type())}
	of := c.tested(it.Type, c.namedType(name, false), span)
	test := &expr.InstanceOf{Node: expr.At(span, types.Boolean), X: expr.NewRef(it, span), Of: of}
	args := []expr.Expr{receiver, newLambda(span, []*expr.Var{it}, test)}
	if u.name.Name == "reject" {
		of = it.Type
	}
	return &expr.Call{Node: expr.At(u.span, types.Iterable.Of(of)), Func: funcs[0], Args: args, NullSafe: u.nullSafe}
}

// apply checks f.apply(..).
func (c *checker) apply(f expr.Expr, u use, s *Scope) expr.Expr {
	t := f.Type().(*types.Func)
	if len(u.args()) != len(t.Params) {
		c.errorf(u.name.Span(), codeWrongArguments, "a function of type %s takes %s, not %d", t, count(len(t.Params), "argument"), len(u.args()))
		return c.abandon(u, s)
	}
	args := make([]expr.Expr, len(t.Params))
	for i, param := range t.Params {
		args[i] = c.expected(u.args()[i], param, s, "the argument of apply")
	}
	return &expr.Apply{Node: expr.At(u.span, t.Result), Func: f, Args: args, NullSafe: u.nullSafe}
}
