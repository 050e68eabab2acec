package syntax

import (
	"strconv"
	"strings"

	"github.com/antlr4-go/antlr/v4"

	"neojoin/grammar/ast"
	"neojoin/grammar/internal/parser"
	"neojoin/internal/base/suggest"
	"neojoin/internal/source"
)

func (b *builder) query(c parser.IQueryContext) *ast.Query {
	query := &ast.Query{
		Range: extent(c), Source: b.source(c.GetFrom()), Create: written(c.GetCreate()),
		Root: written(c.GetRoot()), Name: ident(c.GetName()), IfReferenced: ifReferenced(c.GetOnly()), Body: b.body(c.GetFeatures()),
	}
	setParents(query, c.GetExtends())
	return query
}

func ifReferenced(c parser.IIfReferencedContext) source.Span {
	if c == nil {
		return source.Span{}
	}
	return extent(c).Span()
}

func (b *builder) abstractQuery(c parser.IAbstractQueryContext) *ast.Query {
	body := c.GetFeatures()
	query := &ast.Query{
		Range: extent(c), Abstract: written(c.GetKeyword()), Name: ident(c.GetName()),
		Body: &ast.Body{Range: extent(body), Features: each(body.GetFeatures(), b.abstractFeature), Close: written(body.GetCloser())},
	}
	setParents(query, c.GetExtends())
	return query
}

func (b *builder) abstractFeature(c parser.IAbstractFeatureContext) *ast.Feature {
	return &ast.Feature{Range: extent(c), Name: ident(c.GetName()), Type: qualifiedName(c.GetOf()), Modifiers: b.modifiers(c.GetMods())}
}

func setParents(query *ast.Query, c parser.IParentsContext) {
	if c != nil {
		query.Extends, query.Parents = written(c.GetKeyword()), each(c.GetNames(), qualifiedName)
	}
}

func (b *builder) source(c parser.ISourceContext) *ast.Source {
	if c == nil {
		return nil
	}
	from := &ast.Source{Range: extent(c), From: class(c.GetFrom())}
	for _, clause := range c.GetClauses() {
		// A "group" without "by" is more likely an alias, and has its error already.
		if message := misplacement(from, token(clause.GetStart())); message != "" && (from.GroupBy == nil || !isMissing(from.GroupBy.Keys[0])) {
			b.log.errorf(written(clause.GetStart()), codeSyntax, "%s", message)
		}
		b.addClause(from, clause)
	}
	return from
}

// misplacement says why the clause that starts with first cannot follow those of from, or returns "".
func misplacement(from *ast.Source, first *Token) string {
	switch {
	case first.Kind == parser.LIMIT && from.Limit != nil:
		return `a query has only one "limit"`
	case first.Kind == parser.LIMIT:
		return ""
	case first.Kind == parser.ORDER && from.OrderBy != nil:
		return `a query has only one "order by"; list all keys in it, with commas between them`
	case from.Limit != nil:
		return `"limit" must be the last clause before "create"`
	case first.Kind == parser.ORDER:
		return ""
	case from.OrderBy != nil:
		return `"order by" must come after the joins, "where" and "group by"`
	case first.Kind == parser.GROUP && from.GroupBy != nil:
		return `a query has only one "group by"; list all keys in it, with commas between them`
	case first.Kind == parser.WHERE && from.GroupBy != nil:
		return `"where" must come before "group by": it filters rows, not groups`
	case !first.is(parser.WHERE, parser.GROUP) && (len(from.Wheres) > 0 || from.GroupBy != nil):
		return `joins must come before "where" and "group by"`
	}
	return ""
}

// addClause drops the second of a clause that a query can have only once.
func (b *builder) addClause(from *ast.Source, c parser.IClauseContext) {
	switch kind := token(c.GetStart()).Kind; {
	case c.GetJoined() != nil:
		from.Joins = append(from.Joins, b.join(c.GetJoined()))
	case kind == parser.WHERE:
		from.Wheres = append(from.Wheres, &ast.Where{Range: extent(c), Cond: b.expr(c.GetCond())})
	case kind == parser.GROUP && from.GroupBy == nil:
		from.GroupBy = &ast.GroupBy{Range: extent(c), Keys: each(c.GetKeys(), b.expr)}
	case kind == parser.ORDER && from.OrderBy == nil:
		from.OrderBy = &ast.OrderBy{Range: extent(c), Keys: each(c.GetSortKeys(), b.sortKey)}
	case kind == parser.LIMIT && from.Limit == nil:
		from.Limit = &ast.Limit{Range: extent(c), Count: b.expr(c.GetCount())}
	}
}

func (b *builder) sortKey(c parser.ISortKeyContext) *ast.SortKey {
	direction := c.GetDirection()
	return &ast.SortKey{
		Range: extent(c), Value: b.expr(c.GetValue()),
		Direction: written(direction), Descending: direction != nil && token(direction).Kind == parser.DESC,
	}
}

func isMissing(x ast.Expr) bool { return !ast.Present(x.Span()) }

func class(c parser.ISourceClassContext) *ast.Class {
	return &ast.Class{Range: extent(c), Extends: written(c.GetExtends()), Name: qualifiedName(c.GetName()), Alias: ident(c.GetAlias())}
}

func (b *builder) join(c parser.IJoinContext) *ast.Join {
	join := &ast.Join{
		Range: extent(c), Unique: written(c.GetUnique()), Keyword: written(c.GetKeyword()),
		Class: class(c.GetClass()), Conditions: each(c.GetConditions(), b.condition),
	}
	if side := c.GetSide(); side != nil && token(side).Kind == parser.LEFT {
		join.Left = written(side)
	} else {
		join.Inner = written(side)
	}
	return join
}

func (b *builder) condition(c parser.IConditionContext) ast.JoinCondition {
	if c.GetCond() != nil {
		return &ast.On{Range: extent(c), Cond: b.expr(c.GetCond())}
	}
	return &ast.Using{Range: extent(c), With: ident(c.GetWith()), Keyword: written(c.GetUsing()), Features: each(c.GetNames(), ident)}
}

func (b *builder) body(c parser.IBodyContext) *ast.Body {
	if c == nil {
		return nil
	}
	return &ast.Body{Range: extent(c), Features: each(c.GetFeatures(), b.feature), Close: written(c.GetCloser())}
}

func (b *builder) feature(c parser.IFeatureContext) *ast.Feature {
	head, value := c.GetHead(), c.GetValue()
	if head == nil {
		return &ast.Feature{Range: extent(c), Value: b.expr(c.GetCopied()), Subquery: b.subquery(c.GetSub())}
	}
	feature := &ast.Feature{
		Range: extent(c), Name: ident(head.GetName()), Type: qualifiedName(head.GetOf()), Modifiers: b.modifiers(head.GetMods()),
		Operator: written(head.GetOp()), Calculated: token(head.GetOp()).Kind == parser.DEFINE,
		Value: b.expr(value.GetValue()), Subquery: b.subquery(value.GetSub()), Pattern: b.subquery(value.GetPattern()),
	}
	if feature.Value == nil && feature.Pattern == nil {
		feature.Value = &ast.BadExpr{Range: gap(c)}
	}
	return feature
}

func (b *builder) subquery(c parser.ISubqueryContext) *ast.Subquery {
	if c == nil {
		return nil
	}
	target := c.GetTarget()
	subquery := &ast.Subquery{
		Range: extent(c), Create: written(c.GetCreate()), Name: ident(target.GetName()),
		IfReferenced: ifReferenced(target.GetOnly()), Body: b.body(target.GetFeatures()),
	}
	if subquery.Name == nil && subquery.Body == nil && target.GetOnly() == nil {
		subquery.Name = &ast.Ident{Range: gap(c)}
	}
	return subquery
}

func (b *builder) modifiers(c parser.IModifiersContext) *ast.Modifiers {
	if c == nil {
		return nil
	}
	return &ast.Modifiers{Range: extent(c), List: each(c.GetList(), b.modifier)}
}

func (b *builder) modifier(c parser.IModifierContext) *ast.Modifier {
	modifier := &ast.Modifier{Range: extent(c), Negated: c.GetNot() != nil}
	switch first := token(c.GetStart()); {
	case c.GetWord() != nil:
		modifier.Flag = b.flag(c.GetStop())
	case first.Kind == parser.QUESTION:
		modifier.Upper = 1
	case first.Kind == parser.TIMES:
		modifier.Upper = ast.Unbounded
	case first.Kind == parser.PLUS:
		modifier.Lower, modifier.Upper = 1, ast.Unbounded
	case first.Kind == parser.NUMBER:
		if b.multiplicity(modifier, first, token(c.GetStop())) {
			break
		}
		fallthrough
	default:
		*modifier = ast.Modifier{Range: extent(c), Flag: &ast.Ident{Range: gap(c)}}
	}
	return modifier
}

// multiplicity sets the bounds, and reports whether they can be read.
func (b *builder) multiplicity(modifier *ast.Modifier, lower, upper *Token) (ok bool) {
	modifier.Interval = lower != upper
	if modifier.Lower, ok = b.bound(lower); ok {
		modifier.Upper, ok = b.bound(upper)
	}
	return ok
}

func (b *builder) bound(t *Token) (int, bool) {
	if t.Kind != parser.NUMBER {
		return ast.Unbounded, t.Kind == parser.TIMES
	}
	n, err := strconv.ParseInt(strings.ReplaceAll(t.Text, "_", ""), 10, 32)
	if err != nil {
		b.log.errorf(t.Span, codeSyntax, "a bound must be a whole number up to 2147483647, not %s", describe(t))
	}
	return int(n), err == nil
}

func (b *builder) flag(t antlr.Token) *ast.Ident {
	flag := ident(t)
	if word := token(t); word.madeUp() || word.isFlag() || word.Text == "owned" {
		return flag
	}
	unknown := problem{span: flag.Span(), code: codeSyntax, message: describe(token(t)) + " is not a modifier"}
	if meant, ok := suggest.Closest(flag.Name, ast.Flags); ok {
		unknown.message += `; did you mean "` + meant + `"?`
		unknown.fixes = replace(`Change to "`+meant+`"`, flag.Span(), meant)
	} else {
		unknown.message += "; write a multiplicity or one of " + strings.Join(ast.Flags, ", ")
	}
	b.log.fault(flag.Start)
	b.log.add(unknown)
	return &ast.Ident{Range: flag.Range}
}
