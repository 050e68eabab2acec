package exprcheck_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"neojoin/analysis/ecore"
	"neojoin/analysis/expr"
	"neojoin/analysis/internal/exprcheck"
	"neojoin/analysis/internal/imports"
	"neojoin/analysis/internal/report"
	"neojoin/analysis/symbol"
	"neojoin/analysis/types"
	"neojoin/grammar"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

func TestReceiverOfUnfinishedMember(t *testing.T) {
	for text, want := range map[string]string{
		"b.‸":                                    "Block",
		"b?.na‸":                                 "Block",
		"b.ports.filter[ nope ].‸":               "Iterable<Port>",
		"b.ports.map[ block.‸ ]":                 "Block",
		"b.ports.map[ x | x.name.‸":              "String",
		"b.name.substring(1, 2, p.‸)":            "Port",
		"nope.f(b.next.‸)":                       "Block",
		"p instanceof InPort && p.‸":             "InPort",
		"{ val xs = #[1.5]; nope; xs.head.‸ }":   "Double",
		"switch p { OutPort: p.‸ default: 1 }":   "OutPort",
		"b.name.startsWith(1) || blocks.head.‸":  "Block",
		"Math.‸":                                 "Math",
		"java.lang.Math.‸":                       "Math",
		"sim.Kind.‸":                             "Kind",
		"b.ports.sum[ Integer.MAX_VALUE.‸ ] + 1": "int",
	} {
		c, cursor := checkAtCursor(t, text)
		var got any
		ast.Inspect(c.syntax, func(node ast.Node) bool {
			if m, ok := node.(*ast.Member); ok && m.Name.Span().Touches(cursor) {
				if got = c.table.Types[m.X]; got == nil {
					got = c.table.Qualifiers[m.X].Object
				}
			}
			return true
		})
		if fmt.Sprint(got) != want {
			t.Errorf("%s: the receiver is %v, want %s", text, got, want)
		}
	}
}

func TestLocals(t *testing.T) {
	for text, want := range map[string]string{
		"b.ports.map[ ‸ ]":                         "it: Port",
		"b.ports.map[ x | b.tags.map[ ‸ ] ]":       "it: String, x: Port",
		"b.ports.fold(0)[ ‸ ]":                     "$1: Port, $0: Integer",
		"b.ports.map[ name ].size + ‸":             "",
		"{ val n = 1; ‸ val m = 2; m }":            "n: int",
		"{ val n = ‸1; n }":                        "",
		"{ for (x : b.tags) ‸x; 1 }":               "x: String",
		"{ for (var i = 0; ‸i < 1; i++) i; 1 }":    "i: int",
		"switch k : b.kind { case ANALOG: ‸1 }":    "k: Kind",
		"b.nope[ x | ‸ ]":                          "x: invalid",
		"b.tags.map[ x | { val x = 1; ‸x } ].size": "x: int, x: String",
	} {
		c, cursor := checkAtCursor(t, text)
		var got []string
		for _, v := range c.table.LocalsAt(cursor) {
			got = append(got, v.Name+": "+v.Type.String())
		}
		if strings.Join(got, ", ") != want {
			t.Errorf("%s: locals are %q, want %s", text, got, want)
		}
	}
}

func TestOccurrences(t *testing.T) {
	c := check(t, "b.ports.filter(InPort).exists[ x | x.width > Math.abs(limit) && b.kind == Kind.ANALOG ]", false)
	var got []string
	slices.SortFunc(c.table.Occurrences, func(a, b symbol.Occurrence) int { return a.Span.Start - b.Span.Start })
	kinds := map[symbol.Kind]string{
		symbol.Variable: "var", symbol.Param: "param", symbol.Class: "class", symbol.DataType: "data", symbol.Feature: "feature",
		symbol.Literal: "literal", symbol.Func: "func", symbol.JavaClass: "java",
	}
	for _, o := range c.table.Occurrences {
		if o.Span.Start >= len(prelude) {
			got = append(got, c.file.Slice(o.Span)+map[bool]string{true: "=", false: ":"}[o.Definition]+kinds[o.Symbol.Kind])
		}
	}
	const want = "b:var ports:feature filter:func InPort:class exists:func x=var x:var width:feature Math:java abs:func limit:param " +
		"b:var kind:feature Kind:data ANALOG:literal"
	if strings.Join(got, " ") != want {
		t.Errorf("got  %s\nwant %s", strings.Join(got, " "), want)
	}
}

func TestUnfinishedCallHasCandidates(t *testing.T) {
	c := check(t, "b.name.substring(", false)
	if call := c.table.Calls[c.syntax.(*ast.Call)]; len(call.Candidates) != 2 || call.Chosen != nil || len(c.diagnostics) > 0 {
		t.Errorf("got %v and %v, want two candidates and silence", call, c.diagnostics)
	}
}

func TestFormat(t *testing.T) {
	rename := func(v *expr.Var) string { return map[string]string{"b": "block1", "p": "it"}[v.Name] }
	for text, want := range map[string]string{
		"((1 + (2 * 3)))":                        "1 + 2 * 3",
		"(1 + 2) * 3 - (4 - 5)":                  "(1 + 2) * 3 - (4 - 5)",
		"b.id + 1L > b.weight":                   "block1.id + 1L > block1.weight",
		"(b.id as double) / 2":                   "block1.id as double / 2",
		"(o as int).toString":                    "(o as int).toString",
		"!(b.active && !(b.name.isEmpty()))":     "!(block1.active && !block1.name.empty)",
		"-(-1) + (-1).toString.length":           "-(-1) + (-1).toString.length",
		"p.width + p.block?.next.ports.size()":   "width + block?.next.ports.size",
		"b.ports.map([ it.name ])":               "block1.ports.map[ name ]",
		"b.tags.map(name | name + p.name)":       "block1.tags.map[ name | name + it.name ]",
		"b.ports.filter(InPort)":                 "block1.ports.filter(InPort)",
		"b.ports.filter[ it instanceof InPort ]": "block1.ports.filter[ it instanceof InPort ]",
		"(if (b.active) 1 else 2) + 1":           "(if (block1.active) 1 else 2) + 1",
		"if (true) (if (false) 1) else 2":        "if (true) (if (false) 1) else 2",
		"switch b.kind { case ANALOG: 1.5f }":    "switch block1.kind { case Kind.ANALOG: 1.5f }",
		`'a"\n\u0000é' + Double.NaN + 1.0bd`:     `"a\"\n\u0000é" + Double.NaN + 1.0bd`,
	} {
		if got := expr.Format(check(t, text, false).expr, rename); got != want {
			t.Errorf("%s\n got %s\nwant %s", text, got, want)
		}
	}
}

func TestEqualAndSubstitute(t *testing.T) {
	of := func(text string) expr.Expr { return check(t, text, false).expr }
	e := of("b.ports.exists[ x | x.width > limit && x.block == b ]")
	if !expr.Equal(e, of("(b.ports.exists[ width > limit && block == b ])"), nil) {
		t.Error("the name of a parameter makes a difference")
	}
	if expr.Equal(e, of("b.ports.exists[ x | p.width > limit && x.block == b ]"), nil) {
		t.Error("a free variable equals a bound one")
	}
	free := expr.FreeVars(e)
	if len(free) != 2 || free[0].Name != "b" || free[1].Name != "limit" {
		t.Fatalf("the free variables are %v", free)
	}
	if got := expr.Substitute(e, free[0], of("p.block")); !expr.Equal(got, of("p.block.ports.exists[ width > limit && block == p.block ]"), nil) {
		t.Errorf("substitution gives %s", expr.Format(got, nil))
	}
	if got := expr.Format(e, nil); got != "b.ports.exists[ x | x.width > limit && x.block == b ]" {
		t.Errorf("substitution has changed the original to %s", got)
	}
}

func TestMembers(t *testing.T) {
	names := func(t types.Type) (names []string) {
		members := symbol.MembersOf(t)
		for _, f := range members.Features {
			names = append(names, f.Name)
		}
		for _, f := range members.Funcs {
			names = append(names, f.Name)
		}
		return append(names, members.Builtins...)
	}
	if got := fmt.Sprint(names(types.OfClassifier(metamodel().Class("InPort")))); got != "[name width block required equals toString hashCode eClass eContents eAllContents closure eContainer]" {
		t.Errorf("InPort has %s", got)
	}
	if !slices.Contains(names(types.ListOf(types.Int)), "flatMap") || slices.Contains(names(types.ListOf(types.Int)), "flatten") {
		t.Error("the type of the elements does not decide on the functions")
	}
	if got := names(types.Invalid); got != nil {
		t.Errorf("the invalid type has %v", got)
	}
}

// BenchmarkCheck checks a file with one expression on each of 500 lines.
func BenchmarkCheck(b *testing.B) {
	lines := "\nb.name, \nb.id * 2 > limit, \nb.ports.filter[ width > 8 ].map[ name ].toList, \nb.ports.avg[ width ], \nb.name + '_' + p.name, "
	file := source.NewFile("test.nj", `export v to "v" import "sim" from Block group by `+strings.Repeat(lines, 100)+"1 create {}")
	tree, _ := grammar.Parse(file)
	names := imports.Check(tree, imports.Catalog{Loaded: ecore.NewRegistry(metamodel())}, &report.Log{File: file}, symbol.NewTable())
	for b.Loop() {
		checker := exprcheck.Checker{File: file, Table: symbol.NewTable(), Namespace: names, Report: func(d source.Diagnostic) { b.Fatal(d) }}
		for _, key := range tree.Queries[0].Source.GroupBy.Keys {
			checker.Value(key, sharedScope())
		}
	}
}
