package ide_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"neojoin/internal/source"
	"neojoin/lsp/internal/ide"
)

var kindNames = strings.Fields("keyword snippet modifier package class datatype enum literal attribute reference variable parameter function operator string number comment")

func outline(symbols []ide.Symbol, indent string) (lines []string) {
	for _, s := range symbols {
		lines = append(lines, strings.TrimRight(indent+kindNames[s.Kind]+" "+s.Name+" "+s.Detail, " "))
		lines = append(lines, outline(s.Children, indent+"  ")...)
	}
	return lines
}

func TestSymbols(t *testing.T) {
	s, _ := open(`param pens: EList<Pen>
abstract Named { name: EString }
from Pen p join Bird b on true create Pair { p.keeper create { skills } n := 1 }
from Bird create
from Pen p create { p.`)
	for snapshot, want := range map[*ide.Snapshot][]string{
		s: {
			"package v urn:v", "parameter pens EList<Pen>", "class Named abstract", "  attribute name EString",
			"class Pair from Pen, Bird", "  reference keeper Keeper", "    class Keeper", "      attribute skills EString [+]", "  attribute n EInt",
			"class Bird from Bird", "class Pen from Pen",
		},
		{File: s.File, Tree: s.Tree}: {
			"package v urn:v", "parameter pens EList<Pen>", "class Named abstract", "  attribute name EString",
			"class Pair from Pen, Bird", "  reference keeper", "    attribute skills", "  attribute n",
			"class Bird from Bird", "class Pen from Pen",
		},
	} {
		if diff := cmp.Diff(want, outline(ide.Symbols(snapshot), "")); diff != "" {
			t.Error(diff)
		}
	}
}

func TestFolds(t *testing.T) {
	s, _ := open(`import "urn:vet" // not folded
// 4
// 5

/* 7
 */
from Pen p
create {
    x := p.animals.map[
        name
    ]
    y := if (p.open) {
        1
    } else {
        2
    }
}
abstract A {
    x: EInt

from Bird create`)
	var got []string
	for _, fold := range ide.Folds(s) {
		at := s.File.Location(fold.Span)
		got = append(got, fmt.Sprintf("%s %d-%d", []string{"code", "comment", "imports"}[fold.Kind], at.Start.Line, at.End.Line))
	}
	want := []string{"imports 2-3", "comment 4-5", "comment 7-8", "code 9-19", "code 10-18", "code 11-12", "code 14-15", "code 16-17", "code 20-21"}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestSelections(t *testing.T) {
	const query = `from Pen create { x := id.replace("a‸b", 'c') y := 1 }`
	s, offset := open(query)
	var got []string
	for _, span := range ide.Selections(s, offset) {
		got = append(got, s.File.Slice(span))
	}
	want := []string{
		`ab`, `"ab"`, `"ab", 'c'`, `id.replace("ab", 'c')`, `x := id.replace("ab", 'c')`,
		`x := id.replace("ab", 'c') y := 1`, `{ x := id.replace("ab", 'c') y := 1 }`, unmarked(query), s.File.Text,
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestTokens(t *testing.T) {
	s, _ := open(`param n: EInt // c
from extends zoo.Animal a where a.diet == Diet.MEAT create X { k [owned] := a.pen.id.length + n as long + Math.PI + nothing.`)
	var got []string
	for _, token := range ide.Tokens(s) {
		text := s.File.Slice(token.Span) + " " + kindNames[token.Kind]
		for i, set := range []bool{token.Declaration, token.Abstract, token.Builtin} {
			if set {
				text += " " + []string{"declaration", "abstract", "builtin"}[i]
			}
		}
		got = append(got, text)
	}
	want := []string{
		"export keyword", "v package declaration", "to keyword", `"urn:v" string`, "import keyword", `"urn:zoo" string`,
		"param keyword", "n parameter declaration", "EInt datatype builtin", "// c comment",
		"from keyword", "extends keyword", "zoo package", "Animal class abstract", "a variable declaration",
		"where keyword", "a variable", "diet attribute", "== operator", "Diet enum", "MEAT literal",
		"create keyword", "X class declaration", "k attribute declaration", "owned modifier", ":= operator",
		"a variable", "pen reference", "id attribute", "length function builtin", "+ operator", "n parameter", "as keyword", "long datatype builtin",
		"+ operator", "Math class builtin", "PI literal builtin", "+ operator",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

// In this test's fixtures, «» hold a hint that can be inserted, and ‹› one that cannot.
func TestTypeHints(t *testing.T) {
	for _, want := range []string{
		"from Pen p create { a«: EInt» := p.area b: ELong := 1 p.open c := p.nothing }",
		"from Pen p create { a«: EString [*]» := p.animals.map[ x‹: Animal› | x.name ] b«: EString» [+] = p.keeper.skills }",
		"create R { a«: EDouble» := { val x‹: double› = 1.5 val int y = 1 for (i‹: Integer› : 1..2) i x } }",
		"from Bird b create { d«: Diet» = b.diet p«: P» = b.pen } from Pen create P { k‹: Keeper› = keeper }",
		"from Pen p create { k = p.keeper create K { name } }",
		"abstract A { x: ELong } create B extends A { x‹: ELong› := 1L }",
	} {
		var text strings.Builder
		for i, part := range strings.FieldsFunc(want, func(r rune) bool { return strings.ContainsRune("«»‹›", r) }) {
			if i%2 == 0 {
				text.WriteString(part)
			}
		}
		s, _ := open(text.String())
		var edits []source.Edit
		for _, hint := range ide.TypeHints(s) {
			format := map[bool]string{true: "«%s»", false: "‹%s›"}[hint.Insert]
			edits = append(edits, insert(hint.Offset, fmt.Sprintf(format, hint.Label)))
		}
		if got := source.Apply(s.File.Text, edits); got != header+want {
			t.Errorf("got  %s\nwant %s", strings.TrimPrefix(got, header), want)
		}
	}
}
