package ide

import (
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/symbol"
	"neojoin/analysis/types"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
	"neojoin/lsp/internal/markup"
)

// A Tip is the text of a hover and the span that it explains.
type Tip struct {
	Span source.Span
	Text markup.Text
}

// Hover describes the name at offset, with its documentation in the metamodel
// or the library, or returns nil. The server adds operators, rules and values
// on queries, view features and joins, so those need nothing here.
func Hover(s *Snapshot, offset int) *Tip {
	n := nameAt(s, offset)
	if n == nil {
		return hoverWord(s, ast.PathAt(s.Tree, offset), offset)
	}
	tip := &Tip{Span: n.span}
	for _, sym := range n.symbols {
		tip.Text = append(tip.Text, describe(s, sym, typeOfUse(s, pathTo(s.Tree, n.span)))...)
	}
	return tip
}

// hoverWord explains what is part of the language, and so no symbol.
func hoverWord(s *Snapshot, p path, offset int) *Tip {
	if f := innermost[*ast.Feature](p); f != nil && ast.Present(f.Operator) && f.Operator.Start <= offset && offset < f.Operator.End {
		operator := s.File.Slice(f.Operator)
		if doc := operatorDocs[operator]; doc != "" {
			return &Tip{f.Operator, markup.Text{code(operator), markup.Paragraph(doc)}}
		}
	}
	if m := innermost[*ast.Modifier](p); m != nil {
		if m.Flag == nil {
			bounds := ecore.Feature{Lower: m.Lower, Upper: m.Upper}
			return &Tip{m.Span(), markup.Text{code("[" + bounds.Bounds() + "]"), markup.Paragraph(multiplicityDoc)}}
		}
		if doc := flagDocs[m.Flag.Name]; doc != "" {
			return &Tip{m.Span(), markup.Text{code(m.Flag.Name), markup.Paragraph(doc)}}
		}
	}
	if clause, span := clauseAt(p); span.Start <= offset && offset < span.End {
		return &Tip{span, markup.Text{code(clause), markup.Paragraph(clauseDocs[clause])}}
	}
	if word, ok := p.up(0).(*ast.Ident); ok && builtinDocs[word.Name] != "" {
		if t := typeOfUse(s, p); t != nil {
			return &Tip{word.Span(), markup.Text{code(word.Name + ": " + t.String()), markup.Paragraph(builtinDocs[word.Name])}}
		}
	}
	return nil
}

// clauseAt returns the keywords of the extension that a path ends in, and where the first is written.
func clauseAt(p path) (clause string, span source.Span) {
	switch node := p.up(0).(type) {
	case *ast.Derive:
		return "derive", node.Keyword
	case *ast.OrderBy:
		return "order by", source.Span{Start: node.Start, End: node.Start + len("order")}
	case *ast.Limit:
		return "limit", source.Span{Start: node.Start, End: node.Start + len("limit")}
	case *ast.Query:
		return "if referenced", node.IfReferenced
	case *ast.Subquery:
		return "if referenced", node.IfReferenced
	}
	return "", source.Span{}
}

// typeOfUse returns the type of the variable, member or call whose name a path ends in, or nil.
func typeOfUse(s *Snapshot, p path) types.Type {
	name, ok := p.up(0).(*ast.Ident)
	if !ok {
		return nil
	}
	use, above := ast.Expr(name), 1
	if member, ok := p.up(above).(*ast.Member); ok && member.Name == name {
		use, above = member, above+1
	}
	if call, ok := p.up(above).(*ast.Call); ok && call.Fun == use {
		use = call
	}
	if t := s.Result.Symbols.Types[use]; known(t) {
		return t
	}
	return nil
}

func known(t types.Type) bool { return t != nil && !types.IsInvalid(t) }

// describe explains a symbol. Where it is used as a value, here is that value's type, and else nil.
func describe(s *Snapshot, sym symbol.Symbol, here types.Type) markup.Text {
	switch o := sym.Object.(type) {
	case *expr.Var:
		return describeVariable(s, o, here)
	case *ecore.Class:
		return describeClass(s, o)
	case *ecore.DataType:
		return describeDataType(o)
	case *ecore.Feature:
		return describeFeature(s, o)
	case *ecore.Literal:
		return describeLiteral(o)
	case *ecore.Package:
		return describePackage(o)
	case *library.Func:
		text := describeFunc(o)
		if here != nil && here.String() != o.Result.String() {
			text = append(text, markup.Paragraph("Here it gives "+here.String()+"."))
		}
		return text
	case string:
		return describeJavaClass(o)
	}
	return nil
}

func describeVariable(s *Snapshot, v *expr.Var, here types.Type) markup.Text {
	heading, t := v.Name, v.Type
	if here != nil {
		t = here // narrowed by instanceof, or a list after "group by"
	}
	if known(t) {
		heading += ": " + t.String()
	}
	if isParam(s, v) {
		heading = "param " + heading
	}
	text := markup.Text{code(heading)}
	for _, from := range s.Result.Sources {
		if from.Var != v {
			continue
		}
		if from.GroupVar != nil && types.Elem(t) != nil {
			text = append(text, markup.Paragraph("One entry for each row of the group."))
		}
		if from.Left {
			text = append(text, markup.Paragraph("Null in a row for which the left join finds no partner."))
		}
	}
	if class := types.ClassOf(t); class != nil {
		text = append(text, markup.Paragraph(summary(class.Doc)))
	}
	return text
}

func isParam(s *Snapshot, v *expr.Var) bool {
	return slices.ContainsFunc(s.Tree.Params, func(p *ast.Param) bool { return p.Name.Span() == v.Span })
}
