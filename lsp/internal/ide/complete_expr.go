package ide

import (
	"slices"
	"strings"

	"neojoin/analysis"
	"neojoin/analysis/ecore"
	"neojoin/analysis/library"
	"neojoin/analysis/symbol"
	"neojoin/analysis/types"
	"neojoin/grammar"
	"neojoin/grammar/ast"
)

// inExpression handles a cursor after an operator, a keyword or an opening bracket of an expression.
func (c *completer) inExpression() {
	typeOf := c.Result.Symbols.Types
	switch node := c.path.up(0).(type) {
	case *ast.Cast:
		c.expressionTypes(typeOf[node.X])
	case *ast.InstanceOf:
		c.expressionTypes(typeOf[node.X])
	case *ast.Type, *ast.Member:
		c.expressionTypes(nil)
	case *ast.Declaration:
		if c.after("=") {
			c.operands()
		}
	case *ast.Block:
		c.statements()
	case *ast.Lambda:
		if !c.after(",") {
			c.statements()
		}
	case *ast.Switch:
		if c.after("{") {
			c.cases(node)
		} else if !c.after("default") {
			c.operands()
		}
	case *ast.If, *ast.For, *ast.ForEach:
		if _, loop := node.(*ast.ForEach); !c.after("if", "for") && (!loop || !c.after("(")) {
			c.operands()
		}
	case *ast.Call:
		if member, ok := node.Fun.(*ast.Member); ok && member.Name.Name == "filter" && holdsObjects(typeOf[member.X]) && !c.Result.Portable {
			c.expected = elementType(typeOf[member.X])
			c.classifiers(typeSet{analysis.InExpression, isClass})
		} else {
			c.operands()
		}
	case *ast.Unsupported, *ast.New:
	default:
		c.operands()
	}
}

// inCompound is [completer.within] for the parts of expressions, where the last token may end an operand.
func (c *completer) inCompound(node ast.Node) (done bool) {
	switch node := node.(type) {
	case *ast.Variable:
		return true
	case *ast.If:
		if c.closes(node) {
			c.operands()
			return true
		}
		if node.Else == nil && c.atEnd(node.Then) {
			c.keywords("else")
		}
		return c.atEnd(node.Cond) && c.infixKeywords()
	case *ast.For, *ast.ForEach:
		if c.closes(node) {
			c.operands()
			return true
		}
	case *ast.Case:
		if c.after("case", ":") {
			c.operands()
			return true
		}
	case *ast.Switch:
		if !c.closes(node) {
			if c.infixKeywords(); !c.atEnd(node.X) {
				c.cases(node)
			}
			return true
		}
	case *ast.Block:
		if !c.closes(node) {
			if c.infixKeywords(); c.newLine {
				c.statements()
			}
			return true
		}
	case *ast.Paren, *ast.Collection, *ast.Call:
		if between, ok := interior(c.File, node); ok && between.Touches(c.offset) && !c.closes(node) {
			return c.infixKeywords()
		}
	}
	return false
}

// infixKeywords proposes the operators that are words. At the start of a line they are too unlikely.
func (c *completer) infixKeywords() (done bool) {
	if !c.newLine {
		for _, word := range []string{"instanceof", "as"} {
			c.add(rankRare, Completion{Label: word, Kind: Keyword, Text: word})
		}
	}
	return true
}

func (c *completer) cases(node *ast.Switch) {
	c.keywords("case")
	if node.Default == nil {
		c.keywords("default")
	}
	if t := c.Result.Symbols.Types[node.X]; types.ClassOf(t) != nil && !c.Result.Portable {
		c.classifiers(typeSet{analysis.InExpression, func(guard ecore.Classifier) bool { return types.Subtype(types.OfClassifier(guard), t) }})
	}
}

func (c *completer) statements() {
	c.operands()
	c.keywords("val", "var")
	c.snippet("for (… : …)", "for (${1:x} : ${2:list}) $0")
}

// operands proposes the start of an expression.
func (c *completer) operands() {
	c.expected = c.expectedAt(c.cursor)
	if !c.Result.Portable {
		c.enumerations()
	}
	for _, v := range c.Result.VariablesAt(c.offset) {
		c.variable(v)
	}
	for _, t := range c.typesOfIt() {
		c.members(t)
	}
	for _, from := range c.objects() {
		for _, f := range from.class.AllFeatures() {
			c.feature(from.prefix, from.class, f)
		}
	}
	c.keywords("true", "false", "null", "if", "switch")
	c.snippet("if (…) … else …", "if (${1:condition}) $2 else $0")
	c.snippet("switch … { }", "switch ${1:value} {\n\tcase $2: $3\n\tdefault: $0\n}")
	for _, owner := range library.Owners() {
		c.add(rankRare, Completion{Label: library.Owner(owner), Kind: Class, Detail: owner})
	}
}

// enumerations proposes the enums, and the literals of one that is expected.
func (c *completer) enumerations() {
	for _, visible := range c.Result.Classifiers(enums.place) {
		if !enums.has(visible.Classifier) {
			continue
		}
		if expected, ok := c.expected.(types.Data); ok && expected.DataType == visible.Classifier {
			c.literals(visible.Name+".", expected.DataType)
		}
		c.classifier(rankRare, visible.Name, visible.Classifier)
	}
}

// copies proposes the features that a body can copy and has not, and the variables that lead to others.
func (c *completer) copies(taken map[string]bool) {
	for _, v := range c.Result.VariablesAt(c.offset) {
		c.variable(v)
	}
	for _, from := range c.objects() {
		for _, f := range from.class.AllFeatures() {
			if !taken[f.Name] {
				c.feature(from.prefix, from.class, f)
			}
		}
	}
}

// afterReceiver proposes what can follow the dot after x.
func (c *completer) afterReceiver(x ast.Expr) {
	table := c.Result.Symbols
	switch o := table.Qualifiers[x].Object.(type) {
	case string:
		c.functions(symbol.Statics(o))
	case *ecore.DataType:
		c.literals("", o)
	case nil:
		if t := table.Types[x]; known(t) {
			for _, t := range c.alsoDeclared(x, t) {
				c.members(t)
			}
		} else if parts := dottedName(x); parts != nil {
			c.expected = nil
			c.inPackage(parts, testedTypes)
			c.javaClassesIn(c.File.Slice(x.Span()))
		}
	}
}

func (c *completer) javaClassesIn(javaPackage string) {
	for _, owner := range library.Owners() {
		if owner == javaPackage+"."+library.Owner(owner) {
			c.add(rankName, Completion{Label: library.Owner(owner), Kind: Class, Detail: owner})
		}
	}
}

// constructors proposes the classes after "new". A portable query needs their packages.
func (c *completer) constructors() {
	for _, owner := range library.Owners() {
		item := Completion{Label: library.Owner(owner), Kind: Class, Detail: owner}
		if c.Result.Portable {
			item.Text = owner
		}
		if len(library.Constructors(owner)) > 0 {
			c.add(rankName, item)
		}
	}
}

// dottedName returns the parts of an expression such as a.b.c, or nil if it is of another form.
func dottedName(x ast.Expr) []*ast.Ident {
	switch x := x.(type) {
	case *ast.Ident:
		return []*ast.Ident{x}
	case *ast.Member:
		if parts := dottedName(x.X); parts != nil {
			return append(parts, x.Name)
		}
	}
	return nil
}

// expectedAt returns the type that an operand should have at a place, or nil.
func (c *completer) expectedAt(at cursor) types.Type {
	typeOf := c.Result.Symbols.Types
	if at.after("where", "on", "&&", "||", "!") {
		return types.Boolean
	}
	switch node := at.path.up(0).(type) {
	case *ast.Binary:
		if slices.Contains([]string{"==", "!=", "===", "!==", "<", "<=", ">", ">=", "?:"}, node.Op) {
			return typeOf[node.X]
		}
	case *ast.If:
		if at.after("(") {
			return types.Boolean
		}
	case *ast.Case:
		if at.after("case") {
			return typeOf[innermost[*ast.Switch](at.path).X]
		}
	case *ast.Feature:
		return c.typeAskedOf(node)
	case *ast.Derive:
		return c.typeToDerive(node)
	case *ast.Limit:
		return types.Int
	case *ast.Call:
		return c.parameterType(node, at.offset)
	case *ast.Lambda:
		if call, ok := at.path.up(1).(*ast.Call); ok {
			if f, ok := c.parameterType(call, at.offset).(*types.Func); ok {
				return f.Result
			}
		}
	}
	return nil
}

// typeAskedOf returns the type of an attribute that is written or inherited, or nil.
func (c *completer) typeAskedOf(node *ast.Feature) types.Type {
	f := c.Result.Features[node]
	inherited := c.File.Span(f.Target.Location) != f.NameSpan
	if f.Target.IsReference() || node.Type == nil && !inherited {
		return nil
	}
	// The view has copies of the enums, while values are of the originals.
	for _, visible := range c.Result.Classifiers(enums.place) {
		if enums.has(visible.Classifier) && visible.Classifier.String() == f.Target.Type.String() && !f.Target.Many() {
			return types.OfClassifier(visible.Classifier)
		}
	}
	return types.Of(f.Target)
}

func (c *completer) parameterType(call *ast.Call, offset int) types.Type {
	argument, inside := argumentAt(c.File, call, offset)
	funcs, active := overloads(c.Snapshot, call, argument)
	if !inside || len(funcs) == 0 {
		return nil
	}
	f := funcs[active]
	if f.Form == library.Method {
		argument++
	}
	if argument >= len(f.Params) && !f.Variadic {
		return nil
	}
	return f.Param(argument).Type
}

// fits reports whether a value of type t is what the place expects, where that tells values apart.
func (c *completer) fits(t types.Type) bool {
	switch c.expected.(type) {
	case nil, *types.Var:
		return false
	}
	if _, generic := t.(*types.Var); generic || !known(t) || !known(c.expected) || c.expected == types.Object {
		return false
	}
	return types.Assignable(t, c.expected)
}

func (c *completer) functions(funcs []*library.Func) {
	var names []string
	byName := map[string][]*library.Func{}
	for _, f := range funcs {
		if f.Extension && c.Result.Portable {
			continue
		}
		if byName[f.Name] == nil {
			names = append(names, f.Name)
		}
		byName[f.Name] = append(byName[f.Name], f)
	}
	for _, name := range names {
		c.function(slices.MinFunc(byName[name], func(a, b *library.Func) int { return len(a.Params) - len(b.Params) }))
	}
}

// function proposes f, with the brackets for its arguments unless they are there.
func (c *completer) function(f *library.Func) {
	item := Completion{Label: f.Name, Kind: funcKind(f), Detail: f.String(), Doc: funcDoc(f)}
	arguments := len(f.Labels())
	if arguments > 0 && strings.IndexAny(c.following(), "([") != 0 {
		_, lambda := f.Params[len(f.Params)-1].Type.(*types.Func)
		switch item.Snippet = snippetEscaper.Replace(grammar.Escape(f.Name)); {
		case !lambda:
			item.Snippet += "($0)"
		case arguments == 1:
			item.Snippet += "[ $0 ]"
		default:
			item.Snippet += "($1)[ $0 ]"
		}
	}
	r := rankFunction
	if c.fits(f.Result) {
		r = rankExpectedFunction
	}
	c.add(r, item)
	if item.Label = f.Property(); item.Label != "" {
		c.add(r, item)
	}
}
