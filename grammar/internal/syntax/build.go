package syntax

import (
	"slices"
	"strings"

	"github.com/antlr4-go/antlr/v4"

	"neojoin/grammar/ast"
	"neojoin/grammar/internal/parser"
	"neojoin/internal/source"
)

// A builder makes the tree from the parser's contexts. A method for an optional
// part gives nil for a nil context.
type builder struct {
	log   *errorLog
	chain int // operators and member accesses above the node being built
}

func token(t antlr.Token) *Token { return t.(*Token) }

// written returns the span of a keyword or bracket, or the zero Span if it is absent.
func written(t antlr.Token) source.Span {
	if t == nil || token(t).madeUp() {
		return source.Span{}
	}
	return token(t).Span
}

func extent(c antlr.ParserRuleContext) ast.Range {
	return ast.Range(token(c.GetStart()).To(token(c.GetStop()).Span))
}

// upTo returns the range from the start of first to the end of c.
func upTo(first ast.Node, c antlr.ParserRuleContext) ast.Range {
	return ast.Range{Start: first.Span().Start, End: token(c.GetStop()).End}
}

// gap returns the empty range at the end of c, where its last part is missing.
func gap(c antlr.ParserRuleContext) ast.Range {
	end := token(c.GetStop()).End
	return ast.Range{Start: end, End: end}
}

func each[C, N any](contexts []C, build func(C) N) []N {
	if len(contexts) == 0 {
		return nil
	}
	nodes := make([]N, len(contexts))
	for i, c := range contexts {
		nodes[i] = build(c)
	}
	return nodes
}

func ident(t antlr.Token) *ast.Ident {
	if t == nil {
		return nil
	}
	name, escaped := strings.CutPrefix(token(t).Text, "^")
	return &ast.Ident{Range: ast.Range(token(t).Span), Name: name, Escaped: escaped, Keyword: token(t).keyword}
}

func qualifiedName(c parser.IQualifiedNameContext) *ast.QualifiedName {
	if c == nil {
		return nil
	}
	return &ast.QualifiedName{Range: extent(c), Parts: each(c.GetParts(), ident)}
}

func missingName(at ast.Range) *ast.QualifiedName {
	return &ast.QualifiedName{Range: at, Parts: []*ast.Ident{{Range: at}}}
}

func (b *builder) file(c parser.IFileContext) *ast.File {
	file := &ast.File{Range: ast.Range{End: len(b.log.file.Text)}}
	declarations := c.GetDeclarations()
	for _, declaration := range declarations {
		b.declare(file, declaration)
	}
	if file.Export == nil {
		b.missingExport(declarations)
	}
	b.markBroken(file, declarations)
	return file
}

func (b *builder) missingExport(declarations []parser.IDeclarationContext) {
	var first source.Span
	if len(declarations) > 0 {
		first = written(declarations[0].GetStart())
	}
	// An error before the first declaration is most likely a misspelt export.
	if !slices.ContainsFunc(b.log.problems, func(p problem) bool { return len(declarations) == 0 || p.span.Start < first.Start }) {
		b.log.add(problem{span: first, code: codeSyntax, message: `the file must start with an export, as in: export myView to "http://example.org/myView"`})
	}
}

func (b *builder) declare(file *ast.File, c parser.IDeclarationContext) {
	misplaced := func(wrong bool, message string) {
		if wrong {
			b.log.errorf(written(c.GetStart()), codeSyntax, "%s", message)
		}
	}
	switch {
	case c.GetExport() != nil && file.Export != nil:
		misplaced(true, "a file has only one export; put the second view into a file of its own")
	case c.GetExport() != nil:
		misplaced(len(file.Imports)+len(file.Params)+len(file.Derives)+len(file.Queries) > 0, "the export must come first in the file")
		file.Export = b.export(c.GetExport())
	case c.GetImported() != nil:
		misplaced(len(file.Params)+len(file.Queries) > 0, "imports must come before parameters and queries")
		misplaced(len(file.Params)+len(file.Queries) == 0 && len(file.Derives) > 0, `imports must come before "derive"`)
		imported := c.GetImported()
		file.Imports = append(file.Imports, &ast.Import{Range: extent(c), URI: b.uri(imported.GetUri()), Alias: ident(imported.GetAlias())})
	case c.GetParam() != nil:
		misplaced(len(file.Queries) > 0, "parameters must come before queries")
		misplaced(len(file.Queries) == 0 && len(file.Derives) > 0, `parameters must come before "derive"`)
		file.Params = append(file.Params, param(c.GetParam()))
	case c.GetDerived() != nil:
		misplaced(len(file.Queries) > 0, `"derive" must come before the queries`)
		file.Derives = append(file.Derives, b.derive(c.GetDerived()))
	case c.GetConcrete() != nil:
		file.Queries = append(file.Queries, b.query(c.GetConcrete()))
	default:
		file.Queries = append(file.Queries, b.abstractQuery(c.GetAbstract()))
	}
}

// markBroken marks each query and derive with a fault in it or in the text skipped after it.
func (b *builder) markBroken(file *ast.File, declarations []parser.IDeclarationContext) {
	slices.Sort(b.log.faults)
	starts := append(each(declarations, func(c parser.IDeclarationContext) int { return extent(c).Start }), file.End+1)
	broken := func(start int) bool {
		fault, _ := slices.BinarySearch(b.log.faults, start)
		next, _ := slices.BinarySearch(starts, start+1)
		return fault < len(b.log.faults) && b.log.faults[fault] < starts[next]
	}
	for _, derive := range file.Derives {
		derive.Broken = broken(derive.Start)
	}
	for _, query := range file.Queries {
		query.Broken = broken(query.Start)
	}
}

func (b *builder) export(c parser.IExportDeclContext) *ast.Export {
	export := &ast.Export{Range: extent(c), Name: ident(c.GetName()), URI: b.uri(c.GetUri())}
	if conforms := c.GetConforms(); conforms != nil {
		export.Conforms = &ast.Conforms{Range: extent(conforms), Strict: written(conforms.GetStrict()), URI: b.uri(conforms.GetUri())}
	}
	return export
}

func (b *builder) uri(t antlr.Token) *ast.Literal {
	if token(t).madeUp() {
		return nil
	}
	return b.literal(token(t))
}

func param(c parser.IParamDeclContext) *ast.Param {
	param := &ast.Param{Range: extent(c), Name: ident(c.GetName()), List: written(c.GetOf().GetList()), Type: qualifiedName(c.GetOf().GetName())}
	if param.Type == nil {
		param.Type = missingName(gap(c))
	}
	return param
}

// derive splits the name after the keyword into a class and a feature.
func (b *builder) derive(c parser.IDeriveDeclContext) *ast.Derive {
	name := qualifiedName(c.GetName())
	derive := &ast.Derive{Range: extent(c), Keyword: written(c.GetKeyword()), Operator: written(c.GetOp()), Value: b.expr(c.GetValue())}
	if last := len(name.Parts) - 1; last > 0 {
		derive.Class = &ast.QualifiedName{Range: ast.Range{Start: name.Start, End: name.Parts[last-1].End}, Parts: name.Parts[:last]}
		derive.Feature = name.Last()
	} else {
		derive.Class, derive.Feature = name, &ast.Ident{Range: ast.Range{Start: name.End, End: name.End}}
		if !name.Incomplete() && ast.Present(derive.Operator) {
			b.log.fault(name.Start)
			b.log.errorf(name.Span(), codeSyntax, `expected a class and its feature after "derive", as in "Class.feature"`)
		}
	}
	if token(c.GetOp()).Kind == parser.ASSIGN {
		b.log.add(problem{
			span: derive.Operator, code: codeSyntax, message: `a derived feature gets its value with ":="`,
			fixes: replace(`Write ":="`, derive.Operator, ":="),
		})
	}
	return derive
}
