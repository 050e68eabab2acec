package ide

import (
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/symbol"
	"neojoin/analysis/types"
	"neojoin/grammar"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
	"neojoin/lsp/internal/markup"
	"neojoin/lsp/internal/outline"
)

// value proposes something of type t, and first if that is the type expected.
func (c *completer) value(r rank, t types.Type, item Completion) {
	if c.fits(t) {
		r = rankExpected
	}
	c.add(r, item)
}

func (c *completer) variable(v *expr.Var) {
	item := Completion{Label: v.Name, Kind: Variable, Detail: typeText(v.Type)}
	if isParam(c.Snapshot, v) {
		item.Kind = Parameter
	}
	c.value(rankVariable, v.Type, item)
}

// feature proposes f of an object of a class, after a prefix such as "alias.".
func (c *completer) feature(prefix string, class *ecore.Class, f *ecore.Feature) {
	if f.Unresolved != "" || !grammar.IsName(f.Name) || c.seen[prefix+f.Name] {
		return
	}
	item := Completion{Label: prefix + f.Name, Kind: featureKind(f), Detail: outline.Type(f)}
	if f.Doc != "" {
		item.Doc = markup.Text{markup.Paragraph(summary(f.Doc))}
	}
	if f.NeedsDefinition() && len(c.Result.Derivations(f)) == 0 {
		item.Detail += " (derived, not computed)"
	}
	c.value(rankFeature, types.OfIn(class, f), item)
}

func (c *completer) literals(prefix string, enum *ecore.DataType) {
	for _, l := range enum.Literals {
		if grammar.IsName(l.Name) {
			c.add(rankExpected, Completion{Label: prefix + l.Name, Kind: Literal, Detail: enum.Name, Doc: markup.Text{markup.Paragraph(summary(l.Doc))}})
		}
	}
}

// members proposes the features of t, its own before the inherited, and then its functions.
func (c *completer) members(t types.Type) {
	members := symbol.MembersOf(t)
	if class := types.ClassOf(t); class != nil {
		for _, f := range slices.Concat(class.Features, members.Features) {
			c.feature("", class, f)
		}
	}
	c.functions(members.Funcs)
	for _, name := range members.Builtins {
		if name != symbol.Container || !c.Result.Portable {
			c.add(rankFunction, Completion{Label: name, Kind: Function, Doc: markup.Text{markup.Paragraph(builtinDocs[name])}})
		}
	}
}

// An object is a variable whose features an expression can read.
type object struct {
	prefix string // "alias.", or nothing for "it"
	class  *ecore.Class
}

// objects returns "it" and the aliases and locals that hold one object each.
func (c *completer) objects() (objects []object) {
	for _, t := range c.typesOfIt() {
		if class := types.ClassOf(t); class != nil {
			objects = append(objects, object{"", class})
		}
	}
	for _, v := range c.Result.VariablesAt(c.offset) {
		if class := types.ClassOf(v.Type); class != nil && v.Name != expr.It {
			objects = append(objects, object{v.Name + ".", class})
		}
	}
	return objects
}

// typesOfIt returns the types whose members can be named bare: that which
// instanceof or a switch has shown "it" to have, and the declared one.
func (c *completer) typesOfIt() []types.Type {
	if c.it == nil {
		c.it = []types.Type{}
		variables := c.Result.VariablesAt(c.offset)
		if i := slices.IndexFunc(variables, func(v *expr.Var) bool { return v.Name == expr.It }); i >= 0 {
			c.it = append(c.narrowedIt(), variables[i].Type)
		}
	}
	return c.it
}

// narrowedIt asks the checker for the type of an "it" written at the cursor, if the query tests any types.
func (c *completer) narrowedIt() []types.Type {
	q := innermost[*ast.Query](c.path)
	if q == nil || !testsTypes(q, c.offset) {
		return nil
	}
	// The types of expressions depend on no other query, so these need not be checked again.
	first, end := c.Tree.Queries[0].Start, max(q.End, c.replace.End)
	probe := c.edited(
		source.Edit{Span: source.Span{Start: first, End: q.Start}},
		source.Edit{Span: c.replace, Text: " " + expr.It + " "},
		source.Edit{Span: source.Span{Start: end, End: len(c.File.Text)}})
	if t := typeOfUse(probe, ast.PathAt(probe.Tree, c.offset+1-(q.Start-first))); t != nil {
		return []types.Type{t}
	}
	return nil
}

func testsTypes(q *ast.Query, before int) (found bool) {
	ast.Inspect(q, func(node ast.Node) bool {
		if node.Span().Start >= before {
			return false
		}
		switch node := node.(type) {
		case *ast.InstanceOf:
			found = true
		case *ast.Case:
			found = found || node.Guard != nil
		}
		return !found
	})
	return found
}

// alsoDeclared returns t, the type of x, and the declared type of a variable that has been narrowed to it.
func (c *completer) alsoDeclared(x ast.Expr, t types.Type) []types.Type {
	if _, bare := x.(*ast.Ident); bare {
		for _, o := range c.Result.Symbols.Occurrences {
			if v, ok := o.Symbol.Object.(*expr.Var); ok && o.Span == x.Span() && types.ClassOf(t) != nil && !types.Subtype(t, v.Type) {
				return []types.Type{t, v.Type}
			}
		}
	}
	return []types.Type{t}
}
