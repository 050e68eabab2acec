package ide

import (
	"cmp"
	"slices"
	"strings"

	"neojoin/analysis/types"
	"neojoin/grammar"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
	"neojoin/lsp/internal/markup"
)

// A Completion is one proposal.
type Completion struct {
	Label   string
	Kind    Kind
	Detail  string // a type or a signature
	Doc     markup.Text
	Replace source.Span   // on one line, and touching the cursor
	Text    string        // what replaces it
	Snippet string        // optional: Text with LSP tab stops, for clients that have them
	Also    []source.Edit // elsewhere in the file, such as a missing import
}

// Complete proposes what can be written at offset, the best first.
// It leaves it to the client to narrow the list as the user types.
func Complete(s *Snapshot, offset int) []Completion {
	tokens := grammar.Tokens(s.File.Text)
	word := tokenBeingTyped(tokens, offset)
	if word.Text == "<>" || word.Text == ".." || word.Text == "" && strings.HasPrefix(s.File.Text[offset:], ".") {
		// Without the name that belongs here, its neighbours have run together.
		return Complete(s.edited(source.Edit{Span: point(offset), Text: "_"}), offset)
	}
	switch word.Kind {
	case grammar.Comment, grammar.Number, grammar.Operator, grammar.Punctuation:
		return nil
	case grammar.Keyword:
		// The "val" on the way to "value" has misled the parser.
		return Complete(s.edited(source.Edit{Span: word.Span, Text: strings.Repeat("_", len(word.Text))}), offset)
	}
	tokens = slices.DeleteFunc(tokens, func(t grammar.Token) bool { return t.Kind == grammar.Comment })
	c := &completer{Snapshot: s, cursor: cursorAt(s, tokens, word.Span.Start), word: word, replace: word.Span, seen: map[string]bool{}}
	if word.Kind == grammar.String {
		c.inString(offset)
	} else {
		c.propose()
	}
	slices.SortStableFunc(c.proposals, func(a, b proposal) int { return cmp.Compare(a.rank, b.rank) })
	completions := make([]Completion, len(c.proposals))
	for i, p := range c.proposals {
		completions[i] = p.Completion
	}
	return completions
}

// tokenBeingTyped returns the token that offset is inside of or can still extend, or else an empty one at offset.
func tokenBeingTyped(tokens []grammar.Token, offset int) grammar.Token {
	for _, token := range tokens {
		if token.Span.Start < offset && (offset < token.Span.End || offset == token.Span.End && canGrow(token)) {
			return token
		}
	}
	return grammar.Token{Span: point(offset)}
}

func canGrow(token grammar.Token) bool {
	switch token.Kind {
	case grammar.Operator, grammar.Punctuation:
		return false
	case grammar.Comment:
		return !strings.HasPrefix(token.Text, "/*") || !strings.HasSuffix(token.Text[2:], "*/")
	case grammar.Invalid:
		return token.Text == "^"
	}
	return true
}

// A rank orders proposals. Those of one rank stay in the order in which they were made.
type rank int

const (
	rankExpected rank = iota // has the type that is wanted, or is all but certain
	rankVariable
	rankFeature
	rankExpectedFunction
	rankName
	rankKeyword
	rankFunction
	rankRare
)

type proposal struct {
	Completion
	rank rank
}

// A completer collects the proposals for one place.
type completer struct {
	*Snapshot
	cursor
	word     grammar.Token // what has been typed so far
	replace  source.Span
	expected types.Type   // nil if any type will do
	it       []types.Type // see typesOfIt; nil until that is asked

	proposals []proposal
	seen      map[string]bool
}

// add makes a proposal, unless there is one with that label. Text defaults to the label, as a name is written.
func (c *completer) add(r rank, item Completion) {
	if item.Label == "" || c.seen[item.Label] {
		return
	}
	c.seen[item.Label] = true
	item.Replace, item.Text = c.replace, cmp.Or(item.Text, escapeQualified(item.Label))
	if strings.HasPrefix(c.word.Text, "^") && strings.HasPrefix(item.Text, "^") {
		item.Label = "^" + item.Label // so that it matches what is typed
	}
	c.proposals = append(c.proposals, proposal{item, r})
}

func (c *completer) keywords(words ...string) {
	for _, word := range words {
		c.add(rankKeyword, Completion{Label: word, Kind: Keyword, Text: word})
	}
}

// snippet proposes a construct. A client without tab stops gets its first word.
func (c *completer) snippet(label, snippet string) {
	first, _, _ := strings.Cut(label, " ")
	c.add(rankKeyword, Completion{Label: label, Kind: Snippet, Text: first, Snippet: snippet})
}

var snippetEscaper = strings.NewReplacer(`\`, `\\`, `$`, `\$`, `}`, `\}`)

// following returns the text after what is being replaced, from its first token in that line.
func (c *completer) following() string { return strings.TrimLeft(c.File.Text[c.replace.End:], " \t") }

// propose finds the construct that the cursor is in, from the innermost outwards.
func (c *completer) propose() {
	if c.after("new") {
		c.constructors()
		return
	}
	// Without its "by", the parser takes "order" for a name.
	if at := c.word.Span; c.last.Text == "order" && innermost[*ast.OrderBy](ast.PathAt(c.edited(source.Edit{Span: at, Text: "by x "}).Tree, at.Start+1)) != nil {
		c.keywords("by")
		return
	}
	if c.after(".", "?.", "::") {
		c.afterDot()
		return
	}
	if f := c.modifiedFeature(); f != nil {
		c.modifiers(f)
		return
	}
	if _, ok := c.path.up(0).(ast.Expr); ok && !c.afterOperand() || innermost[*ast.Type](c.path) != nil && !c.afterOperand() {
		c.inExpression()
		return
	}
	for i, node := range slices.Backward(c.path) {
		if c.within(node, c.path[:i]) {
			return
		}
	}
}

// within makes the proposals that a node has for the cursor, and reports whether
// that is all. It is not if the node may be complete, so that what is around it can go on.
func (c *completer) within(node ast.Node, around path) (done bool) {
	switch node := node.(type) {
	case *ast.File:
		c.declarations()
	case *ast.Export:
		return c.inExport(node)
	case *ast.Import:
		return c.inImport(node)
	case *ast.Param:
		return c.inParam(node)
	case *ast.Derive:
		return c.inDerive(node)
	case *ast.OrderBy, *ast.Limit:
		return c.inRanking(node)
	case *ast.Query:
		return c.inQuery(node)
	case *ast.Source:
		return c.inSource(node)
	case *ast.Class:
		return c.inClass(node)
	case *ast.Join:
		return c.inJoin(node)
	case *ast.Using:
		return c.inUsing(node, innermost[*ast.Join](around))
	case *ast.Body:
		return c.inBody(node, around.up(0))
	case *ast.Feature:
		return c.inFeature(node)
	case *ast.Subquery:
		return c.inReferenced() || c.after("create")
	case *ast.On, *ast.Where, *ast.GroupBy:
		return c.inClause()
	default:
		return c.inCompound(node)
	}
	return true
}

// afterDot proposes the members of a value or the contents of a package.
func (c *completer) afterDot() {
	if node := innermost[*ast.Derive](c.path); node != nil && (!ast.Present(node.Operator) || c.offset <= node.Operator.Start) {
		c.afterDerivedClass(node)
		return
	}
	switch node := c.path.up(0).(type) {
	case *ast.Member:
		c.expected = c.expectedAt(cursorAt(c.Snapshot, c.tokens, node.Start))
		c.afterReceiver(node.X)
	case *ast.QualifiedName:
		n := slices.IndexFunc(node.Parts, func(part *ast.Ident) bool { return part.Start >= c.last.Span.End })
		if n > 0 {
			c.qualified(node.Parts[:n], c.path.up(1))
		}
	}
}
