package expr

import (
	"slices"
	"strings"

	"neojoin/analysis/library"
	"neojoin/analysis/types"
)

// Format returns e as a user would write it, on one line, with no more
// parentheses than it needs and without implicit conversions.
// rename, unless nil, gives the name of each variable, or "" for its own.
// The features of a variable that ends up named [It] are written bare.
func Format(e Expr, rename func(*Var) string) string {
	p := printer{rename: rename}
	for _, v := range append(FreeVars(e), BoundVars(e)...) {
		p.taken = append(p.taken, p.name(v))
	}
	p.expr(e, loosest)
	return p.String()
}

type printer struct {
	strings.Builder
	rename func(*Var) string
	taken  []string // the names of variables, which hide bare features
}

// A level tells how tightly an expression binds.
type level int

const (
	loosest level = iota // if, for and assignments, which take all that follows
	disjunction
	conjunction
	equality
	relation
	other
	sum
	product
	prefix
	cast
	primary
)

func levelOfOperator(symbol string) level {
	switch symbol {
	case "||":
		return disjunction
	case "&&":
		return conjunction
	case "==", "!=", "===", "!==":
		return equality
	case "<", "<=", ">", ">=":
		return relation
	case "+", "-":
		return sum
	case "*", "/", "%", "**":
		return product
	}
	return other
}

func levelOf(e Expr) level {
	switch e := e.(type) {
	case *If, *Assign, *Return, *Declare, *For, *Loop:
		return loosest
	case *Binary:
		return levelOfOperator(e.Op.String())
	case *InstanceOf:
		return relation
	case *Unary:
		return prefix
	case *Convert, *Cast:
		return cast
	case *Const:
		if strings.HasPrefix(literal(e), "-") {
			return prefix
		}
	case *Call:
		if e.Func.Form == library.Operator && len(e.Args) == 1 {
			return prefix
		} else if e.Func.Form == library.Operator {
			return levelOfOperator(e.Func.Name)
		}
	}
	return primary
}

// Written returns e without the implicit conversions around it.
func Written(e Expr) Expr {
	for {
		convert, ok := e.(*Convert)
		if !ok || convert.Explicit {
			return e
		}
		e = convert.X
	}
}

func (p *printer) write(parts ...string) {
	for _, part := range parts {
		p.WriteString(part)
	}
}

func (p *printer) name(v *Var) string {
	if p.rename != nil {
		if name := p.rename(v); name != "" {
			return name
		}
	}
	return v.Name
}

// expr prints e, in parentheses if it binds less tightly than its place needs.
func (p *printer) expr(e Expr, needed level) {
	if e = Written(e); levelOf(e) < needed {
		p.write("(")
		defer p.write(")")
	}
	switch e := e.(type) {
	case *Const:
		p.write(literal(e))
	case *Ref:
		p.write(p.name(e.Var))
	case *Get:
		p.get(e)
	case *Container:
		p.member(e.X, e.NullSafe, "eContainer")
	case *Call:
		p.call(e)
	case *Apply:
		p.member(e.Func, e.NullSafe, "apply")
		p.arguments(e.Args)
	case *Lambda:
		p.lambda(e)
	case *Binary:
		p.operator(e.Op.String(), e.X, e.Y)
	case *Unary:
		p.operator(e.Op.String(), e.X)
	case *Convert:
		p.cast(e.X, e)
	case *Cast:
		p.cast(e.X, e)
	case *InstanceOf:
		p.expr(e.X, relation)
		p.write(" instanceof ", testedName(e.Of))
	case *Collection:
		p.collection(e)
	default:
		p.control(e)
	}
}

func (p *printer) get(e *Get) {
	ref, isRef := e.X.(*Ref)
	if isRef && p.name(ref.Var) == It && !e.NullSafe && !slices.Contains(p.taken, e.Feature.Name) {
		p.write(e.Feature.Name)
	} else {
		p.member(e.X, e.NullSafe, e.Feature.Name)
	}
}

func (p *printer) member(receiver Expr, nullSafe bool, name string) {
	p.expr(receiver, primary)
	if nullSafe {
		p.write("?")
	}
	p.write(".", name)
}

func (p *printer) call(e *Call) {
	switch f := e.Func; {
	case f.Form == library.Operator:
		p.operator(f.Name, e.Args...)
	case f.Form == library.Constant:
		p.write(f.Owner, ".", f.Name)
	case f.Form == library.Constructor:
		p.write("new ", f.Owner)
		p.arguments(e.Args)
	case f.Form != library.Method:
		p.write(f.Owner, ".", f.Name)
		if p.arguments(e.Args); len(e.Args) == 0 {
			p.write("()")
		}
	case f.Property() != "":
		p.member(e.Args[0], e.NullSafe, f.Property())
	case filteredClass(e) != nil:
		p.member(e.Args[0], e.NullSafe, f.Name)
		p.write("(", testedName(filteredClass(e)), ")")
	default:
		p.member(e.Args[0], e.NullSafe, f.Name)
		p.arguments(e.Args[1:])
	}
}

// filteredClass returns the C of xs.filter(C), or nil. Its lambda is not written, and so has no brackets around its body.
func filteredClass(e *Call) types.Type {
	if lambda, ok := e.Args[len(e.Args)-1].(*Lambda); ok {
		if test, ok := lambda.Body.(*InstanceOf); ok && test.Span() == lambda.Span() {
			return test.Of
		}
	}
	return nil
}

// testedName returns the name of t without its arguments, which no test can tell.
func testedName(t types.Type) string {
	if g, ok := t.(*types.Generic); ok {
		return g.Shape.String()
	}
	return t.String()
}

// arguments prints args without empty parentheses, and a final lambda after them.
func (p *printer) arguments(args []Expr) {
	if len(args) == 0 {
		return
	}
	lambda, trails := args[len(args)-1].(*Lambda)
	if trails {
		args = args[:len(args)-1]
	}
	if len(args) > 0 {
		p.write("(")
		p.list(args, ", ")
		p.write(")")
	}
	if trails {
		p.lambda(lambda)
	}
}

func (p *printer) list(list []Expr, separator string) {
	for i, e := range list {
		if i > 0 {
			p.write(separator)
		}
		p.expr(e, loosest)
	}
}

func (p *printer) lambda(e *Lambda) {
	names := make([]string, len(e.Params))
	for i, v := range e.Params {
		names[i] = p.name(v)
	}
	switch params := strings.Join(names, ", "); params {
	case It, "$0, $1":
		p.write("[ ")
	case "":
		p.write("[| ")
	default:
		p.write("[ ", params, " | ")
	}
	if block, ok := Written(e.Body).(*Block); ok && len(block.List) > 0 {
		p.list(block.List, "; ")
	} else {
		p.expr(e.Body, loosest)
	}
	p.write(" ]")
}

func (p *printer) operator(symbol string, operands ...Expr) {
	if len(operands) == 1 {
		needed := prefix
		if symbol == "-" {
			needed = cast // "--" is another operator
		}
		p.write(symbol)
		p.expr(operands[0], needed)
		return
	}
	own := levelOfOperator(symbol)
	p.expr(operands[0], own)
	p.write(" ", symbol, " ")
	p.expr(operands[1], own+1)
}

func (p *printer) cast(x, whole Expr) {
	if boxing, ok := x.(*Cast); ok && boxing.Span() == whole.Span() {
		x = boxing.X // "as int" on an Object goes by way of Integer
	}
	p.expr(x, cast)
	p.write(" as ", whole.Type().String())
}

func (p *printer) collection(e *Collection) {
	opener, closer := "#[", "]"
	if e.Set {
		opener, closer = "#{", "}"
	}
	p.write(opener)
	p.list(e.Elems, ", ")
	p.write(closer)
}
