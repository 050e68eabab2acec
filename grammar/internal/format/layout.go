// Package format lays out the tokens of a file that has no syntax error. The
// tree says what belongs before each token, and a printer writes them in order.
package format

import (
	"cmp"
	"slices"
	"strings"

	"neojoin/grammar/ast"
	"neojoin/grammar/internal/parser"
	"neojoin/grammar/internal/syntax"
	"neojoin/internal/source"
)

// A breaking says whether a token starts a line.
type breaking int

const (
	asWritten breaking = iota
	never              // unless a comment forces it
	always
	paragraph // with an empty line before it
)

// A place is what belongs before a token.
type place struct {
	breaking breaking
	tight    bool // no space
	item     bool // it starts a clause, a feature, a statement or a case, and continues no line
	owner    int  // the index of the keyword whose branch or "else" it starts, or 0
}

type layout struct {
	tokens []syntax.Token
	places []place
}

func layOut(file syntax.Result) []place {
	l := layout{file.Tokens, make([]place, len(file.Tokens))}
	l.punctuation()
	ast.Inspect(file.Tree, func(node ast.Node) bool {
		l.declaration(node)
		l.queryPart(node)
		l.operation(node)
		l.control(node)
		return true
	})
	return l.places
}

// index returns the index of the first token from offset on.
func (l layout) index(offset int) int {
	i, _ := slices.BinarySearchFunc(l.tokens, offset, func(t syntax.Token, offset int) int { return cmp.Compare(t.Start, offset) })
	return i
}

func (l layout) first(node ast.Node) int { return l.index(node.Span().Start) }

func (l layout) last(node ast.Node) int { return l.index(node.Span().End) - 1 }

// tighten leaves no space before the tokens at the indexes.
func (l layout) tighten(indexes ...int) {
	for _, i := range indexes {
		l.places[i].tight = true
	}
}

// oneLine keeps the tokens from first to last on one line.
func (l layout) oneLine(first, last int) {
	for i := first + 1; i <= last; i++ {
		l.places[i].breaking = never
	}
}

func (l layout) startLine(i int, how breaking) { l.places[i].breaking, l.places[i].item = how, true }

func (l layout) punctuation() {
	for i, t := range l.tokens {
		switch t.Kind {
		case parser.COMMA, parser.SEMICOLON:
			l.places[i] = place{breaking: never, tight: true}
		case parser.RPAREN, parser.COLON:
			l.tighten(i)
		case parser.DOT, parser.SAFE_DOT, parser.COLONS:
			l.tighten(i, i+1)
		case parser.LPAREN, parser.HASH:
			l.tighten(i + 1)
		case parser.RBRACKET, parser.RBRACE:
			if previous := l.tokens[i-1].Kind; previous == parser.LBRACKET || previous == parser.LBRACE {
				l.places[i] = place{breaking: never, tight: true}
			}
		}
	}
}

func (l layout) declaration(node ast.Node) {
	switch n := node.(type) {
	case *ast.File:
		section(l, n.Imports)
		section(l, n.Params)
		how := paragraph
		for _, derive := range n.Derives {
			l.startLine(l.first(derive), how)
			l.oneLine(l.first(derive), l.index(derive.Operator.Start))
			how = always
		}
	case *ast.Export:
		l.startLine(0, always)
		l.oneLine(0, l.last(n.URI))
	case *ast.Conforms:
		l.oneLine(l.first(n), l.last(n))
	case *ast.Param:
		if ast.Present(n.List) {
			l.tighten(l.first(n.Type)-1, l.first(n.Type), l.last(n))
		}
	case *ast.Query:
		keyword := l.first(n)
		if n.Source != nil {
			keyword = l.index(n.Create.Start)
			l.startLine(keyword, always)
		}
		l.startLine(l.first(n), paragraph)
		if n.Name != nil {
			l.oneLine(keyword, l.last(n.Name))
		}
		l.ifReferenced(n.IfReferenced)
	}
}

// ifReferenced keeps the two words, if they are written, in the line of what they follow.
func (l layout) ifReferenced(words source.Span) {
	if ast.Present(words) {
		first := l.index(words.Start)
		l.oneLine(first-1, first+1)
	}
}

// section puts each of the declarations on a line, and an empty line before the first.
func section[N ast.Node](l layout, declarations []N) {
	how := paragraph
	for _, n := range declarations {
		l.startLine(l.first(n), how)
		l.oneLine(l.first(n), l.last(n))
		how = always
	}
}

func (l layout) queryPart(node ast.Node) {
	switch n := node.(type) {
	case *ast.Class:
		l.oneLine(l.first(n)-1, l.last(n))
	case *ast.Join:
		l.startLine(l.first(n), always)
		l.oneLine(l.first(n), l.first(n.Class))
	case *ast.Where, *ast.Limit:
		l.startLine(l.first(n), always)
	case *ast.SortKey:
		if ast.Present(n.Direction) {
			l.places[l.last(n)].breaking = never
		}
	case *ast.GroupBy, *ast.OrderBy:
		l.startLine(l.first(n), always)
		l.oneLine(l.first(n), l.first(n)+1)
	case *ast.Body:
		l.places[l.first(n)].breaking = never
		if len(n.Features) > 0 {
			l.places[l.last(n)].breaking = always
		}
	case *ast.Feature:
		l.startLine(l.first(n), always)
		if ast.Present(n.Operator) {
			l.oneLine(l.first(n), l.index(n.Operator.Start))
		} else if n.Name != nil {
			l.oneLine(l.first(n), l.last(n))
		}
	case *ast.Subquery:
		if n.Name != nil {
			l.oneLine(l.first(n), l.last(n.Name))
		}
		l.ifReferenced(n.IfReferenced)
	case *ast.Modifiers:
		l.tighten(l.first(n)+1, l.last(n))
	case *ast.Modifier:
		l.squeeze(l.first(n), l.last(n))
	}
}

// squeeze leaves nothing between the tokens from first to last.
func (l layout) squeeze(first, last int) {
	for i := first + 1; i <= last; i++ {
		l.places[i] = place{breaking: never, tight: true}
	}
}

func (l layout) operation(node ast.Node) {
	switch n := node.(type) {
	case *ast.Call:
		l.tighten(l.last(n.Fun) + 1)
		if ast.Present(n.Close) && n.Close.End < n.End {
			l.tighten(l.index(n.Close.End))
		}
	case *ast.Collection:
		l.tighten(l.first(n)+2, l.last(n))
	case *ast.Unary:
		l.tighten(l.first(n.X))
	case *ast.Postfix:
		l.tighten(l.last(n))
	case *ast.Binary:
		l.squeeze(l.index(n.Operator.Start), l.first(n.Y)-1)
		if strings.Contains(n.Op, "..") {
			l.tighten(l.index(n.Operator.Start), l.first(n.Y))
		}
	case *ast.Member:
		if len(n.TypeArgs) > 0 {
			l.tighten(l.first(n.TypeArgs[0]), l.last(n)-1, l.last(n))
		}
	case *ast.Type:
		l.squeeze(l.last(n)-2*n.Dims, l.last(n))
		if n.Name != nil && len(n.Args) > 0 {
			l.tighten(l.last(n.Name)+1, l.last(n.Name)+2, l.last(n)-2*n.Dims)
		}
	case *ast.Unsupported:
		l.unsupported(n)
	}
}

// unsupported keeps the spacing of text whose parts the tree does not hold.
func (l layout) unsupported(n *ast.Unsupported) {
	for i, last := l.first(n)+1, l.last(n); i <= last; i++ {
		l.places[i].tight = l.tokens[i-1].End == l.tokens[i].Start
	}
}

func (l layout) control(node ast.Node) {
	switch n := node.(type) {
	case *ast.Block:
		for _, statement := range n.List {
			l.places[l.first(statement)].item = true
		}
	case *ast.If:
		l.places[l.first(n.Then)].owner = l.first(n)
		if n.Else != nil {
			keyword := l.first(n.Else) - 1
			l.places[keyword].owner, l.places[keyword+1].owner = l.first(n), keyword
		}
	case *ast.ForEach:
		l.places[l.last(n.Var)+1].tight = false
		l.places[l.first(n.Body)].owner = l.first(n)
	case *ast.For:
		l.places[l.first(n.Body)].owner = l.first(n)
	case *ast.Switch:
		if n.Var != nil {
			l.places[l.last(n.Var)+1].tight = false
		}
		if n.Default != nil {
			l.places[l.first(n.Default)-2].item = true
		}
	case *ast.Case:
		l.places[l.first(n)].item = true
	}
}
