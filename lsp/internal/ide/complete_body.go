package ide

import (
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/viewdef"
	"neojoin/grammar"
	"neojoin/grammar/ast"
	"neojoin/lsp/internal/outline"
)

// inBody proposes the start of a feature.
func (c *completer) inBody(node *ast.Body, owner ast.Node) (done bool) {
	if node.Close == c.last.Span {
		return false
	}
	q := c.Result.Queries[owner]
	taken := map[string]bool{}
	for _, f := range q.Features {
		taken[f.Target.Name] = taken[f.Target.Name] || !f.NameSpan.Touches(c.offset)
	}
	for _, f := range c.askedOf(q.Class) {
		if !taken[f.Name] {
			c.override(q, f, taken)
		}
	}
	if q.Kind != viewdef.Abstract {
		c.copies(taken)
	}
	if !ast.Present(node.Close) && c.offset > 0 && hasLineEnd(c.File.Text[c.offset-1:c.offset]) {
		c.declarations() // at the margin, the body may well be over
	}
	return true
}

// askedOf returns the features that a view class must have: its parents', and those of "conforms to".
func (c *completer) askedOf(class *ecore.Class) (features []*ecore.Feature) {
	for _, parent := range class.Supers {
		features = append(features, parent.AllFeatures()...)
	}
	if p := c.conformedTo(); p != nil && p.Class(class.Name) != nil {
		features = append(features, p.Class(class.Name).AllFeatures()...)
	}
	return features
}

// override proposes to state f in q: as the copy of a feature of that name, or else with a value still to be written.
func (c *completer) override(q *viewdef.Query, f *ecore.Feature, taken map[string]bool) {
	name := grammar.Escape(f.Name)
	item := Completion{Label: f.Name, Kind: featureKind(f), Detail: f.String() + ": " + outline.Type(f), Text: name + " := "}
	switch rest := c.following(); {
	case strings.IndexAny(rest, ":=[") == 0:
		item.Text = name
	case q.Kind == viewdef.Abstract:
		item.Text = name + ": " + grammar.Escape(f.Type.String())
	default:
		for _, from := range c.objects() {
			if from.class.Feature(f.Name) != nil {
				item.Text, taken[f.Name] = escapeQualified(from.prefix+f.Name), true
				break
			}
		}
	}
	c.add(rankExpected, item)
}

func (c *completer) inFeature(node *ast.Feature) (done bool) {
	switch {
	case c.after(":"):
		c.writtenTypes(node)
	case c.last.Span == node.Operator:
		c.operands()
		if node.Calculated && !c.Result.Portable {
			c.create()
		}
	case node.Value != nil && c.atEnd(node.Value):
		c.infixKeywords()
		if node.Subquery == nil && !c.newLine && holdsObjects(c.Result.Symbols.Types[node.Value]) {
			c.create()
		}
		return false
	default:
		// Nothing else can stand between a name and its "=", which may be still to come in this line.
		lacksOperator := node.Name != nil && !ast.Present(node.Operator)
		return c.offset <= node.Operator.Start || lacksOperator && !c.newLine
	}
	return true
}

// modifiedFeature returns the feature whose modifiers the cursor is among, or nil.
func (c *completer) modifiedFeature() *ast.Feature {
	f := innermost[*ast.Feature](c.path)
	if f == nil || c.after("]") {
		return nil
	}
	if f.Modifiers != nil && contains(f.Modifiers.Span(), c.last.Span) {
		return f
	}
	// Until "=" follows, "name [" reads as a call with a lambda.
	if call, ok := f.Value.(*ast.Call); ok && f.Name == nil && !ast.Present(call.Open) && c.offset > call.Fun.Span().End {
		_, bare := call.Fun.(*ast.Ident)
		if _, isFunction := c.Result.Symbols.Calls[call]; bare && !isFunction {
			return f
		}
	}
	return nil
}

func (c *completer) modifiers(node *ast.Feature) {
	if !c.after("[", ",", "!") {
		return
	}
	bounded := c.after("!")
	if node.Modifiers != nil {
		for _, m := range node.Modifiers.List {
			if m.Flag == nil {
				bounded = true
			} else if m.Flag.Span() != c.word.Span {
				c.seen[m.Flag.Name] = true
			}
		}
	}
	f := c.Result.Features[node]
	t := c.Result.Symbols.Types[node.Value]
	reference := node.Pattern != nil || holdsObjects(t) || node.Type != nil && f.Target.IsReference()
	attribute := !reference && (known(t) || node.Type != nil && f.Target.Type != ecore.EJavaObject)
	unfit := map[string]bool{"id": reference, "containment": attribute, "owned": attribute || c.Result.Portable}
	for _, flag := range slices.DeleteFunc(slices.Clone(ast.Flags), func(flag string) bool { return unfit[flag] }) {
		c.add(rankKeyword, Completion{Label: flag, Kind: Modifier, Text: flag, Detail: flagDocs[flag]})
	}
	if !bounded {
		for _, m := range [][2]string{{"?", "At most one value."}, {"1", "Exactly one value."}, {"*", "Any number of values."}, {"+", "At least one value."}} {
			c.add(rankRare, Completion{Label: m[0], Kind: Modifier, Detail: m[1]})
		}
	}
}
