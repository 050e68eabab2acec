package ide_test

import (
	"strings"
	"testing"

	"neojoin/internal/source"
	"neojoin/lsp/internal/ide"
)

func TestRename(t *testing.T) {
	for _, test := range []struct{ fixture, name, want string }{
		{"from Pen ‸p where p.open create from Bird p create", "q", "from Pen q where q.open create from Bird p create"},
		{"from Pen p group by p.area create G { n := ‸p.size }", "from", "from Pen ^from group by ^from.area create G { n := ^from.size }"},
		{"from Pen ‸^on where ^on.", "größe", "from Pen größe where größe."},
		{"from Bird ‸b join Pen p join Keeper k with b using name", "^to", "from Bird ^to join Pen p join Keeper k with ^to using name"},
		{"param ‸n: EInt create R { x := n }", "x", "param x: EInt create R { x := x }"},
		{"from Pen p where p.animals.exists[ ‸a | a.name.empty ]", "p", "from Pen p where p.animals.exists[ p | p.name.empty ]"},
		{"abstract ‸A { x: v.A } abstract B extends A { x: A }", "C", "abstract C { x: v.C } abstract B extends C { x: C }"},
		{"from Keeper create from Pen p create { k: ‸Keeper = p.keeper }", "K", "from Keeper create K from Pen p create { k: K = p.keeper }"},
		{"from Pen p create { k: ‸Keeper = p.keeper create { name } }", "K", "from Pen p create { k: K = p.keeper create K { name } }"},
		{
			"abstract N { ‸name: EString } from Bird b create B extends N { b.name } create C extends N { name := '' }", "title",
			"abstract N { title: EString } from Bird b create B extends N { title = b.name } create C extends N { title := '' }",
		},
		{
			"from Keeper create K { name } create C extends K { ‸name := '' }", "title",
			"from Keeper create K { title = name } create C extends K { title := '' }",
		},
		{`import "urn:vet" as ‸w from w.Visit create`, "x", `import "urn:vet" as x from x.Visit create`},
		{`import "urn:vet" from ‸vet.Visit create`, "x", `import "urn:vet" as x from x.Visit create`},
		{"export ‸v to 'urn:v' abstract A { x: v.A }", "w", "export w to 'urn:v' abstract A { x: w.A }"},
		{"from Pen ‸p create", "p", "from Pen p create"},
	} {
		s, offset := open(test.fixture)
		edits, err := ide.Rename(s, offset, test.name)
		if got := source.Apply(s.File.Text, edits); err != nil || got != whole(test.want) {
			t.Errorf("%s: got %v and\n%s", test.fixture, err, got)
		}
	}
}

func TestRenameRefusesName(t *testing.T) {
	for _, test := range []struct{ fixture, name, want string }{
		{"from Pen ‸p", "", "is not a name"},
		{"from Pen ‸p", "a b", "is not a name"},
		{"from Pen ‸p", "1a", "is not a name"},
		{"from Pen ‸ create", "p", "no name"},
		{"from Pen ‸p join Bird b on b.pen === p create X {}", "b", `has an alias "b" already`},
		{"param n: EInt from Pen ‸p create", "n", "the name of a parameter"},
		{"param n: EInt param ‸m: EInt", "n", `a parameter "n" already`},
		{"create R { x := { val a = 1 val ‸b = 2 a + b } }", "a", "already declared"},
		{"create R { x := 1 ‸y := 2 }", "x", `has a feature "x" already`},
		{"abstract A { ‸x: EInt } create B extends A { x := 1 y := 2 }", "y", `has a feature "y" already`},
		{"abstract A {} abstract ‸B {}", "A", "a class A already"},
		{"abstract A {} abstract ‸B {", "A", "a class A already"},
		{"abstract ‸A {}", "Root", "the view's root class"},
		{"abstract ‸A {}", "EInt", "the data type"},
		{"from Pen create ‸P { keeper }", "Keeper", "a class Keeper already"},
		{`import "urn:vet" as ‸w`, "zoo", "two imports have the alias"},
		{"from Pen p where p.animals.exists[ ‸a | a.pen === p ] create", "p", `the "p" in line 3 would then mean something else`},
		{"param ‸n: EInt from Pen where area > n create", "area", `the "area" in line 3 would then mean`},
		{"from Pen ‸p where p.animals.exists[ pen === p ] create", "it", "would then mean"},
		{"from Pen ‸p where Math.abs(p.area) > 1 create", "Math", `the "Math" in line 3`},
		{"from Pen ‸p where p.animals.exists[ eContainer === p ] create", "eContainer", `the "eContainer" in line 3`},
		{"from Pen where animals.exists[ ‸it | name.empty ] create", "a", `the "name" in line 3`},
		{"abstract ‸Animal {} from Bird create B extends Animal {} from Pen create { animals }", "Beast", "implicit classes"},
		{export + `strict conforms to "urn:zoo/shop" create root ‸Toy {}`, "Game", "Game"},
	} {
		s, offset := open(test.fixture)
		if edits, err := ide.Rename(s, offset, test.name); err == nil || !strings.Contains(err.Error(), test.want) || edits != nil {
			t.Errorf("%s to %q: got %v, want %s", test.fixture, test.name, err, test.want)
		}
	}
}

func TestPrepareRename(t *testing.T) {
	const fixture = "from Pen «^o‸n» create"
	span, placeholder, err := ide.PrepareRename(open(fixture))
	if checkMarks(t, fixture, []source.Span{span}); placeholder != "on" || err != nil {
		t.Errorf("got %q and %v", placeholder, err)
	}
	if span, _, err := ide.PrepareRename(open("fr‸om Pen")); span.Start != span.End || err != nil {
		t.Errorf("on a keyword: got %v and %v", span, err)
	}
	for fixture, want := range map[string]string{
		"from ‸Pen":                                                  "declared in a metamodel",
		`import "urn:‸vet"`:                                          "declared in a metamodel",
		"from Pen p create { p.‸area }":                              `write "NAME = "`,
		"from Pen where ‸it.open":                                    "it is implicit",
		"from Pen where animals.‸empty":                              "belongs to the library",
		"abstract A { x: ‸ecore.EInt }":                              "built in",
		"from Pen create { keeper k: ‸Keeper = keeper }":             "an implicit class",
		"abstract N { ‸name: EString } from Keeper create extends N": "has no body",
	} {
		if _, _, err := ide.PrepareRename(open(fixture)); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", fixture, err, want)
		}
	}
}
