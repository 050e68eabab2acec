package syntax

import (
	"slices"

	"github.com/antlr4-go/antlr/v4"

	"neojoin/grammar/ast"
	"neojoin/grammar/internal/parser"
	"neojoin/internal/source"
)

// precedence is higher for an operator that binds more tightly. All associate to the left.
func precedence(operator string) int {
	switch operator {
	case "||":
		return 1
	case "&&":
		return 2
	case "==", "!=", "===", "!==":
		return 3
	case "<", "<=", ">", ">=", "instanceof":
		return 4
	case "+", "-":
		return 6
	case "*", "/", "%", "**":
		return 7
	default:
		return 5
	}
}

// lengthen adds links to the chain, and reports whether it stays within the
// limit. The caller takes them off again.
func (b *builder) lengthen(c antlr.ParserRuleContext, links int) bool {
	if b.chain += links; b.chain <= MaxChain {
		return true
	}
	b.log.errorf(token(c.GetStart()).Span, codeSyntaxLimit,
		"this expression chains more operators and member accesses than the limit of %d; name some of the parts with val", MaxChain)
	return false
}

func (b *builder) shorten(links int) { b.chain -= links }

func (b *builder) expr(c parser.IExprContext) ast.Expr {
	if c == nil {
		return nil
	}
	rest := c.GetRest()
	defer b.shorten(len(rest))
	if !b.lengthen(c, len(rest)) {
		return &ast.BadExpr{Range: extent(c)}
	}
	x := b.operand(c.GetFirst())
	for len(rest) > 0 {
		x, rest = b.climb(x, rest, 0)
	}
	if c.GetAssign() == nil {
		return x
	}
	op := token(c.GetAssign().GetStart())
	return &ast.Assign{Range: extent(c), Target: x, Op: op.Text, Operator: op.Span, Value: b.expr(c.GetValue())}
}

// climb applies to x the leading operators that bind more tightly than floor, and returns the others.
func (b *builder) climb(x ast.Expr, rest []parser.IInfixContext, floor int) (ast.Expr, []parser.IInfixContext) {
	for len(rest) > 0 {
		c := rest[0]
		op, span := b.operator(c)
		if precedence(op) <= floor {
			break
		}
		if rest = rest[1:]; c.GetOf() != nil {
			x = &ast.InstanceOf{Range: upTo(x, c), X: x, Keyword: span, Type: typeRef(c.GetOf())}
			continue
		}
		var y ast.Expr
		y, rest = b.climb(b.operand(c.GetRight()), rest, precedence(op))
		x = &ast.Binary{Range: ast.Range(x.Span().To(y.Span())), X: x, Op: op, Operator: span, Y: y}
	}
	return x, rest
}

func (b *builder) operator(c parser.IInfixContext) (string, source.Span) {
	first := token(c.GetStart())
	if first.Kind != parser.GT {
		return first.Text, first.Span
	}
	span := extent(c.GetOp()).Span()
	op := b.log.file.Slice(span)
	if !slices.Contains([]string{">", ">>", ">>>", ">.."}, op) {
		b.log.errorf(span, codeSyntax, "the parts of an operator must stand together, with nothing between them")
		return first.Text, span
	}
	return op, span
}

func (b *builder) operand(c parser.IOperandContext) ast.Expr {
	links := len(c.GetSigns()) + len(c.GetMembers()) + len(c.GetCasts())
	defer b.shorten(links)
	if !b.lengthen(c, links) {
		return &ast.BadExpr{Range: extent(c)}
	}
	x := b.primary(c.GetBase())
	for _, member := range c.GetMembers() {
		x = b.member(x, member)
	}
	if c.GetPostfix() != nil {
		op := token(c.GetPostfix())
		x = &ast.Postfix{Range: ast.Range(x.Span().To(op.Span)), X: x, Op: op.Text, Operator: op.Span}
	}
	for _, cast := range c.GetCasts() {
		x = &ast.Cast{Range: upTo(x, cast), X: x, Keyword: written(cast.GetKeyword()), Type: typeRef(cast.GetOf())}
	}
	for _, sign := range slices.Backward(c.GetSigns()) {
		op := token(sign)
		x = &ast.Unary{Range: ast.Range(op.To(x.Span())), Op: op.Text, Operator: op.Span, X: x}
	}
	return x
}

func (b *builder) member(x ast.Expr, c parser.IMemberContext) ast.Expr {
	op, name := token(c.GetOp()), ident(c.GetName())
	return b.call(&ast.Member{
		Range: ast.Range(x.Span().To(name.Span())), X: x, Operator: op.Span,
		NullSafe: op.Kind == parser.SAFE_DOT, Static: op.Kind == parser.COLONS,
		TypeArgs: typeArguments(c.GetTypes()), Name: name,
	}, c.GetArgs(), c.GetLast())
}

// call returns fun itself if it has neither arguments nor a lambda.
func (b *builder) call(fun ast.Expr, args parser.IArgumentsContext, last parser.ILambdaContext) ast.Expr {
	if args == nil && last == nil {
		return fun
	}
	call := &ast.Call{Fun: fun}
	if args != nil {
		call.Range, call.Open, call.Close = upTo(fun, args), written(args.GetOpener()), written(args.GetCloser())
		call.Args, call.Commas = each(args.GetList(), b.expr), each(args.GetCommas(), written)
		if short := args.GetShort(); short != nil {
			call.Args = []ast.Expr{b.shortLambda(short)}
		}
	}
	if last != nil {
		call.Range, call.Args = upTo(fun, last), append(call.Args, b.lambda(last))
	}
	return call
}

func (b *builder) lambda(c parser.ILambdaContext) ast.Expr {
	inside := ast.Range{Start: token(c.GetOpener()).End, End: token(c.GetCloser()).Start}
	lambda := &ast.Lambda{Range: extent(c), Body: &ast.Block{Range: inside, List: b.statements(c.GetList())}}
	if params := c.GetParams(); params != nil {
		lambda.Params, lambda.Bar = each(params.GetList(), variable), written(params.GetBar())
		lambda.Body.Start = extent(params).End
	}
	return lambda
}

func (b *builder) shortLambda(c parser.IShortLambdaContext) ast.Expr {
	params := c.GetParams()
	return &ast.Lambda{
		Range: extent(c), Params: each(params.GetList(), variable), Bar: written(params.GetBar()), Short: true,
		Body: &ast.Block{Range: ast.Range{Start: extent(params).End, End: extent(c).End}, List: []ast.Expr{b.expr(c.GetValue())}},
	}
}

func (b *builder) primary(c parser.IPrimaryContext) ast.Expr {
	switch c := c.(type) {
	case *parser.ReferenceContext:
		return b.call(ident(c.GetName()), c.GetArgs(), c.GetLast())
	case *parser.LiteralContext:
		return b.literal(token(c.GetStart()))
	case *parser.ParenContext:
		return &ast.Paren{Range: extent(c), X: b.expr(c.GetInner())}
	case *parser.CollectionContext:
		if list := c.GetBracketed(); list != nil {
			return &ast.Collection{Range: extent(c), Elems: each(list.GetList(), b.expr)}
		}
		if set := c.GetBraced(); set != nil {
			return &ast.Collection{Range: extent(c), Set: true, Elems: each(set.GetList(), b.expr)}
		}
	case *parser.ClosureContext:
		return b.lambda(c.GetFunction())
	case *parser.BlockContext:
		return &ast.Block{Range: extent(c), List: b.statements(c.GetList())}
	case *parser.ConditionalContext:
		return &ast.If{Range: extent(c), Cond: b.expr(c.GetCond()), Then: b.expr(c.GetThen()), Else: b.expr(c.GetOtherwise())}
	case *parser.SelectionContext:
		return b.selection(c)
	case *parser.LoopContext:
		return b.loop(c)
	case *parser.ConstructionContext:
		return b.construction(c)
	case *parser.ExitContext:
		return &ast.Return{Range: extent(c), Keyword: written(c.GetStart()), X: b.expr(c.GetValue())}
	case *parser.RefusedContext:
		first := token(c.GetStart())
		if first.Kind == parser.LT {
			return &ast.Unsupported{Range: extent(c), Keyword: first.Span, Construct: "type arguments"}
		}
		return &ast.Unsupported{Range: extent(c), Keyword: first.Span, Construct: first.Text}
	}
	return &ast.BadExpr{Range: extent(c)}
}

func (b *builder) construction(c *parser.ConstructionContext) ast.Expr {
	keyword := written(c.GetStart())
	if c.GetArgs() == nil || c.GetGeneric() != nil {
		return &ast.Unsupported{Range: extent(c), Keyword: keyword, Construct: "new"}
	}
	parts := qualifiedName(c.GetName()).Parts
	var class ast.Expr = parts[0]
	for i, part := range parts[1:] {
		dot := source.Span{Start: parts[i].End, End: part.Start}
		class = &ast.Member{Range: ast.Range{Start: parts[0].Start, End: part.End}, X: class, Operator: dot, Name: part}
	}
	return &ast.New{Range: extent(c), Keyword: keyword, Call: b.call(class, c.GetArgs(), c.GetLast()).(*ast.Call)}
}

func (b *builder) statements(c parser.IStatementsContext) []ast.Expr {
	return each(c.GetList(), b.statement)
}

func (b *builder) statement(c parser.IStatementContext) ast.Expr {
	switch {
	case c.GetKeyword() != nil:
		return &ast.Declaration{
			Range: extent(c), Mutable: token(c.GetKeyword()).Kind == parser.VAR,
			Var: variable(c.GetDeclared()), Value: b.expr(c.GetValue()),
		}
	case c.GetValue() != nil:
		return b.expr(c.GetValue())
	default:
		return &ast.BadExpr{Range: extent(c)}
	}
}

func (b *builder) selection(c *parser.SelectionContext) ast.Expr {
	subject, cases := c.GetSubject(), c.GetCases()
	selection := &ast.Switch{
		Range: extent(c), Var: variable(subject.GetDeclared()), X: b.expr(subject.GetValue()),
		Cases: each(cases.GetCases(), b.switchCase),
	}
	if selection.X == nil {
		selection.X = &ast.BadExpr{Range: gap(subject)}
	}
	if otherwise := cases.GetOtherwise(); otherwise != nil {
		selection.Default = b.expr(otherwise.GetThen())
	}
	return selection
}

func (b *builder) switchCase(c parser.ISwitchCaseContext) *ast.Case {
	result := &ast.Case{Range: extent(c), Guard: typeRef(c.GetGuard()), Value: b.expr(c.GetValue()), Then: b.expr(c.GetThen())}
	if result.Then == nil && token(c.GetStop()).madeUp() {
		result.Then = &ast.BadExpr{Range: gap(c)}
	}
	return result
}

func (b *builder) loop(c *parser.LoopContext) ast.Expr {
	head := c.GetHead()
	if head.GetDeclared() != nil {
		return &ast.ForEach{Range: extent(c), Var: variable(head.GetDeclared()), In: b.expr(head.GetIn()), Body: b.expr(c.GetEach())}
	}
	return &ast.For{
		Range: extent(c), Init: each(head.GetInits(), b.statement), Cond: b.expr(head.GetCond()),
		Update: each(head.GetUpdates(), b.expr), Body: b.expr(c.GetEach()),
	}
}
