package ide

import (
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/library"
	"neojoin/analysis/symbol"
	"neojoin/analysis/types"
	"neojoin/grammar"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// A Token is a span to colour. The server splits one that has several lines.
type Token struct {
	Span        source.Span
	Kind        Kind
	Declaration bool
	Abstract    bool
	Builtin     bool // of the library or of Ecore
}

var lexicalKinds = map[grammar.TokenKind]Kind{
	grammar.Keyword:  Keyword,
	grammar.Number:   Number,
	grammar.String:   String,
	grammar.Comment:  Comment,
	grammar.Operator: Operator,
}

// Tokens returns the semantic tokens in the order of the text, without overlaps.
// A name that means nothing has none.
func Tokens(s *Snapshot) (tokens []Token) {
	words := languageWords(s)
	for _, o := range s.Result.Symbols.Occurrences {
		token := tokenOf(o.Symbol)
		token.Declaration = o.Definition
		words[o.Span] = token
	}
	for _, lexical := range grammar.Tokens(s.File.Text) {
		token, ok := words[lexical.Span]
		if !ok || !isWord(lexical) {
			token = Token{}
			token.Kind, ok = lexicalKinds[lexical.Kind]
		}
		if ok {
			token.Span = lexical.Span
			tokens = append(tokens, token)
		}
	}
	return tokens
}

// languageWords classifies the words that the language defines, and that are no symbols.
func languageWords(s *Snapshot) map[source.Span]Token {
	words := make(map[source.Span]Token, len(s.Result.Symbols.Occurrences))
	ast.Inspect(s.Tree, func(node ast.Node) bool {
		switch node := node.(type) {
		case *ast.Modifier:
			if node.Flag != nil && slices.Contains(ast.Flags, node.Flag.Name) {
				words[node.Flag.Span()] = Token{Kind: Modifier}
			}
		case *ast.Type:
			if node.Name != nil && isLibraryType(node.Name.String()) {
				words[node.Name.Last().Span()] = Token{Kind: DataType, Builtin: true}
			}
		case *ast.Ident:
			if builtinDocs[node.Name] != "" {
				words[node.Span()] = Token{Kind: Function, Builtin: true}
			}
		}
		return true
	})
	return words
}

func isLibraryType(name string) bool {
	_, generic := types.ShapeNamed(name)
	return generic || types.Named(name) != nil
}

func tokenOf(sym symbol.Symbol) Token {
	builtin := func(p *ecore.Package) bool { return p != nil && p.IsBuiltin() }
	switch o := sym.Object.(type) {
	case *expr.Var:
		if sym.Kind == symbol.Param {
			return Token{Kind: Parameter}
		}
		return Token{Kind: Variable, Builtin: !ast.Present(o.Span)}
	case *ecore.Class:
		return Token{Kind: Class, Abstract: o.Abstract, Builtin: builtin(o.Package)}
	case *ecore.DataType:
		return Token{Kind: classifierKind(o), Builtin: builtin(o.Package)}
	case *ecore.Feature:
		return Token{Kind: featureKind(o)}
	case *ecore.Literal:
		return Token{Kind: Literal}
	case *ecore.Package:
		return Token{Kind: Package, Builtin: builtin(o)}
	case *library.Func:
		return Token{Kind: funcKind(o), Builtin: true}
	}
	return Token{Kind: Class, Builtin: true}
}

func funcKind(f *library.Func) Kind {
	if f.Form == library.Constant {
		return Literal
	}
	return Function
}
