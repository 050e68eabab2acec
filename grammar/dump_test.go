package grammar_test

import (
	"fmt"
	"reflect"
	"strings"
	"testing"

	"neojoin/grammar"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

const header = "export v to \"u\"\n"

func parse(text string) (*ast.File, []source.Diagnostic) {
	return grammar.Parse(source.NewFile("v.nj", text))
}

func childrenOf(node ast.Node) (children []ast.Node) {
	ast.Inspect(node, func(n ast.Node) bool {
		if n != node {
			children = append(children, n)
		}
		return n == node
	})
	return children
}

// dump writes a tree as (Kind attributes children), with "_" for what is missing.
func dump(node ast.Node) string {
	switch n := node.(type) {
	case *ast.BadExpr:
		return "_"
	case *ast.Ident:
		if n.Name == "" {
			return "_"
		}
		return n.Name
	case *ast.QualifiedName:
		return strings.Join(dumpAll(childrenOf(n)), ".")
	case *ast.Literal:
		if n.Kind == ast.String {
			return fmt.Sprintf("%q", n.Value)
		}
		return n.Value
	}
	value := reflect.ValueOf(node).Elem()
	parts := []string{value.Type().Name()}
	for field, v := range value.Fields() {
		switch x := v.Interface().(type) {
		case string:
			parts = append(parts, x)
		case int:
			if x != 0 {
				parts = append(parts, fmt.Sprint(field.Name, "=", x))
			}
		case bool:
			if x {
				parts = append(parts, field.Name)
			}
		case source.Span:
			if ast.Present(x) && strings.Contains("Strict List Abstract Root Extends Unique Inner Left IfReferenced", field.Name) {
				parts = append(parts, field.Name)
			}
		}
	}
	return "(" + strings.Join(append(parts, dumpAll(childrenOf(node))...), " ") + ")"
}

func dumpAll[N ast.Node](nodes []N) (dumps []string) {
	for _, node := range nodes {
		dumps = append(dumps, dump(node))
	}
	return dumps
}

// checkTree holds a tree to the promises of package ast, whatever its text.
func checkTree(t testing.TB, text string, node ast.Node, valid bool) {
	span := node.Span()
	if span.Start < 0 || span.Start > span.End || span.End > len(text) {
		t.Fatalf("%s spans %v in %q", dump(node), span, text)
	}
	if name, ok := node.(*ast.Ident); ok && name.Name != "" && strings.TrimPrefix(text[span.Start:span.End], "^") != name.Name {
		t.Fatalf("%s spans %v in %q", name.Name, span, text)
	}
	if valid && isMissing(node) {
		t.Fatalf("something is missing at %d without an error in %q", span.Start, text)
	}
	checkRequired(t, text, node)
	end := span.Start
	for _, child := range childrenOf(node) {
		if c := child.Span(); c.Start < end || c.End > span.End {
			t.Fatalf("%s at %v is out of place in %s at %v in %q", dump(child), c, dump(node), span, text)
		} else if valid { // misplaced clauses and declarations are kept, out of order
			end = c.End
		}
		checkTree(t, text, child, valid)
	}
}

func isMissing(node ast.Node) bool {
	name, isName := node.(*ast.Ident)
	_, isBad := node.(*ast.BadExpr)
	return isBad || isName && name.Name == ""
}

const optional = " File.Export Export.URI Export.Conforms Conforms.URI Import.URI Import.Alias Query.Source Query.Name Query.Body" +
	" Source.GroupBy Source.OrderBy Source.Limit Class.Alias Using.With Feature.Name Feature.Type Feature.Modifiers Feature.Value Feature.Subquery Feature.Pattern" +
	" Subquery.Name Subquery.Body Modifier.Flag Variable.Type Type.Name Type.Bound Type.Result If.Else Switch.Var Switch.Default" +
	" Case.Guard Case.Value Case.Then Declaration.Value For.Cond "

func checkRequired(t testing.TB, text string, node ast.Node) {
	value := reflect.ValueOf(node).Elem()
	for i := range value.NumField() {
		if v := value.Field(i); (v.Kind() == reflect.Pointer || v.Kind() == reflect.Interface) && v.IsNil() {
			if name := value.Type().Name() + "." + value.Type().Field(i).Name; !strings.Contains(optional, " "+name+" ") {
				t.Fatalf("%s is nil in %q", name, text)
			}
		}
	}
}
