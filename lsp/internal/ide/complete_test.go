package ide_test

import (
	"slices"
	"strings"
	"testing"

	"neojoin/analysis"
	"neojoin/internal/source"
	"neojoin/lsp/internal/ide"
)

// checkLabels compares proposals with a list separated by commas. Its plain
// labels must start the proposals, in that order, or be all of them if a "."
// follows. One with "+" must be among them, and one with "-" must not.
func checkLabels(t *testing.T, fixture string, items []ide.Completion, want string) {
	t.Helper()
	var labels []string
	for _, item := range items {
		labels = append(labels, item.Label)
	}
	for i, label := range strings.Split(want, ", ") {
		var ok bool
		switch label[0] {
		case '.':
			ok = len(labels) == i
		case '+', '-':
			ok = slices.Contains(labels, label[1:]) == (label[0] == '+')
		default:
			ok = i < len(labels) && labels[i] == label
		}
		if !ok {
			t.Errorf("%s\nwant %s, and fail at %s\ngot  %s", fixture, want, label, strings.Join(labels[:min(len(labels), 30)], ", "))
			return
		}
	}
}

func TestComplete(t *testing.T) {
	const (
		pen   = "from Pen p create {\n"
		named = "abstract Named { name: EString  diet: Diet }\n"
	)
	for _, test := range [][2]string{
		// The header.
		{"‸", "export, -from"},
		{"export ‸", "."},
		{"export v ‸", "to, ."},
		{"export v to ‸", "."},
		{`export v to "‸"`, "."},
		{export + "‸", "conforms to, +import, +param, +from, -export"},
		{export + "strict ‸", "conforms to, ."},
		{export + `conforms to "‸"`, "urn:unloaded, urn:vet, urn:zoo"},
		{export + "import ‸", "urn:unloaded, urn:vet, urn:zoo"},
		{`import "urn:‸"`, "urn:unloaded, urn:vet, -urn:zoo"},
		{"import \"‸\nfrom Pen create", "urn:unloaded, urn:vet"},
		{`import "urn:vet"‸`, "."},
		{`import "urn:vet" ‸`, "as, ."},
		{`import "urn:vet" as ‸`, "."},
		{"imp‸\nfrom Pen create", "import"},
		{"param ‸", "."},
		{"param x: ‸", "+EString, +Pen, +EList, -EDate, -Diet, -EChar"},
		{"param x: EList<‸>", "Pen, -EString"},
		{"param x: EInt\n‸", "param, +from, -import"},
		{"// from ‸", "."},
		{"/* a */‸", "+from"},

		// Sources.
		{"from ‸", "Pen, Animal, Bird, Keeper, Toy, extends, zoo, Visit, Surgery, ."},
		{"from P‸ p create", "Pen"},
		{"from ‸\nfrom Pen create", "Pen"},
		{"from extends ‸", "Pen, -extends"},
		{"import \"urn:vet\"\nfrom ‸", "+zoo.Keeper, +vet.Keeper, -Keeper"},
		{"from zoo.‸", "Pen, Animal, Bird, Keeper, shop, ."},
		{"from zoo.shop.T‸ create", "Toy, ."},
		{"from Pen ‸", "pen, p, join, +where, +create"},
		{"from Pen p\nwh‸", "join, +where, +group by, +create, -from"},
		{"from Pen p\nwh‸\ncreate X {}", "+where"},
		{"from Pen p cr‸\ncreate root R {}", "+create"},
		{"from ‸.Pen create", "+zoo"},
		{"from Pen p where ‸.open create", "+p"},
		{"from Pen p where p.‸.name.empty create", "+keeper"},
		{"from Pen p where p.open\n‸", "where, group by, create, -join"},
		{"from Pen p group ‸", "by, ."},
		{"from Pen p group by ‸", "p"},
		{"from Pen p group by p.area, ‸", "p"},
		{"from Pen p group by p.area\n‸", "create, -where"},
		{"from Pen p left ‸", "join, ."},
		{"from Pen p unique ‸", "join, left join, ."},
		{"from Pen p join ‸", "Pen"},
		{"from Pen p join Pen ‸", "pen, using, -p"},
		{"from Bird b join Keeper k ‸", "using, on, with, +where"},
		{"from Bird b join Keeper k using ‸", "name, ."},
		{"from Bird b join Keeper k using n‸ create X {}", "name, ."},
		{"from Bird a join Bird b using name, ‸", "diet, pen, wingspan, ."},
		{"import \"urn:vet\"\nfrom Pen p join Visit v using ‸", "area, ."},
		{"from Pen p join Bird b join Keeper k ‸", "on, with, -using"},
		{"param n: EInt from Pen p join Bird b join Keeper k with ‸", "p, b, ."},
		{"from Pen p join Bird b join Keeper k with b ‸", "using, ."},
		{"from Pen p join Bird b join Keeper k with p using ‸", "."},
		{"from Pen p join Bird b on ‸ join Keeper k", "p.open, p, b, -k"},

		// Between the source and the body.
		{"from Pen create ‸", "root, extends, ."},
		{"create root R {} from Pen create ‸", "extends, ."},
		{"from Pen create\nfr‸", "+from"},
		{"from Pen create X {}\n‸", "from, create, abstract, -import"},
		{named + "from Pen create P from Bird create B extends ‸", "Named, P, ."},
		{named + "abstract A extends ‸ {} abstract B extends A {}", "Named, ."},
		{named + "abstract A {} abstract B extends Named, ‸", "A, ."},
		{named + "abstract B extends v.‸", "Named, ."},
		{export + `conforms to "urn:vet" create Keeper {} create ‸`, "Visit, Surgery, root"},

		// Features.
		{pen + "‸\n}", "p, p.id, p.area, p.open, p.animals, p.keeper, ."},
		{pen + "p.area\n‸\n}", "p, p.id, p.open, -p.area, -create"},
		{pen + "  ‸", "p, -from"},
		{pen + "p.area\n‸", "p, +from"},
		{"from Pen create { ar‸ }", "it, id, area"},
		{named + "from Bird b create B extends Named {\nb.diet\n‸\n}", "name, b, -diet, -b.name"},
		{named + "abstract B extends Named {\nname: EString\n‸\n}", "diet, ."},
		{export + `conforms to "urn:vet" create Visit { area := 1 ‸ }`, "name, open, -area"},
		{pen + "p.keeper ‸}", "+create"},
		{pen + "p.area ‸}", "-create"},
		{pen + "p.keeper create ‸}", "."},
		{pen + "p.keeper create K { ‸ } }", "it, name, skills, ."},
		{pen + "p.keeper create K { name } ‸ }", "p"},
		{pen + "x := create X { ‸ } }", "p"},
		{pen + "x: ‸ = p.area }", "EInt, EIntegerObject, +EDouble, -Pen"},
		{pen + "x: ‸ = p.keeper } from Bird create B from Keeper create K", "K, +B, -EInt"},
		{pen + "x: ‸\n}", "+EInt, +Diet, +Pen, -Bird"},
		{pen + "x: ecore.‸ = p.area }", "+EInt"},
		{"abstract A { x: ‸ }", "A, +EString"},
		{"abstract A { x: EString [‸] }", "+id, +*, -containment"},
		{pen + "x [‸] = p.keeper }", "+containment, +owned, -id"},
		{pen + "x [‸]\n}", "+containment, +id, +*"},
		{pen + "x [or‸]\n}", "+ordered"},
		{pen + "x [*, ordered, ‸] = p.animals }", "+unique, -ordered, -?"},
		{pen + "x [!‸] = p.animals }", "+unique, -*"},
		{pen + "x [unique‸] = p.animals }", "+unique"},
		{pen + "x [*] ‸ }", "."},

		// Expressions.
		{"param n: EInt " + pen + "x := ‸ }", "p, n, p.id, +if, +Math, +Diet, +create … { }"},
		{pen + "x = ‸\np.area }", "p, -create … { }"},
		{pen + "p.‸ }", "id, area, open, animals, keeper, +toString, +eContainer"},
		{pen + "p.‸\np.area }", "id"},
		{pen + "p.‸\nx := 1 }", "id"},
		{pen + "p.id‸ }", "id"},
		{pen + "p.^i‸ }", "^id"},
		{pen + "p?.keeper.na‸", "name, skills"},
		{pen + "x := p.nothing.‸ }", "."},
		{pen + "x := 1‸ }", "."},
		{pen + `x := "a‸" }`, "."},
		{pen + `x := "a".‸ }`, "+length, +toUpperCase, +empty, +isEmpty, -map"},
		{pen + "x := p.animals.‸ }", "+map, +size, +count, -name"},
		{pen + "x := p.animals.map[ ‸ ] }", "it, p, name, diet, pen, +val"},
		{pen + "x := p.animals.map[ ‸", "it, p, name"},
		{pen + "x := p.animals.map[ a | a.‸ ] }", "name, diet"},
		{pen + "x := p.animals.map[ a | ‸ ] }", "a, p, -it, -name"},
		{pen + "x := p.animals.map(a | a.‸) }", "name, diet"},
		{pen + "x := p.animals.map[ pen.animals.filter[ pen.‸ ] ] }", "open"},
		{pen + "x := p.animals.fold(0)[ sum, a | ‸ ] }", "+sum, +a"},
		{pen + "x := p.animals.fold(0)[ sum, ‸ ] }", "-sum"},
		{pen + "x := p.animals.filter(‸) }", "Animal, Bird"},
		{pen + "x := p.animals.filter(Bird).map[ ‸ ] }", "+wingspan"},
		{pen + "x := { val total = 1\nto‸ } }", "total"},
		{pen + "x := { val value = 1\nval‸ } }", "value"},
		{pen + "x := { val ‸ } }", "."},
		{pen + "x := { for (a : p.animals) ‸ } }", "a"},
		{pen + "x := { val y = 1 y } z := ‸ }", "p, -y"},
		{pen + "x := if (‸) }", "p.open"},
		{pen + "x := if (p.open) ‸ }", "p"},
		{pen + "x := if (p.open) 1 ‸ }", "+else"},
		{pen + "x := (p.area ‸) }", "instanceof, as, ."},
		{pen + "x := p.area as ‸ }", "+long"},
		{pen + "x := Math.‸ }", "+abs, +PI, -length"},
		{pen + "x := java.lang.Math::‸ }", "+abs"},
		{pen + "x := Diet.‸ }", "PLANTS, MEAT, ."},
		{pen + "x := zoo.‸ }", "+Diet"},
		{pen + "x := zoo.Diet.‸ }", "PLANTS, MEAT, ."},
		{pen + "x := p.id.substring(‸) }", "p.area"},
		{pen + "x: EInt := ‸ }", "p.area"},
		{"from Pen p group by p.area create G { x := p.‸ }", "+sum, -area"},
		{"from Pen p where p.‸", "open"},
		{"from Pen p where p.‸", "+eClass, +eAllContents, +closure"},
		{"from Pen p order ‸", "by, ."},
		{pen + "x := new ‸ }", "+BigDecimal, +Date, -Math"},
		{pen + "x := new Big‸ }", "+BigDecimal"},
		{pen + "x := java.util.‸ }", "+Objects, -Math"},
		{"from Pen p where p.‸\ncreate", "open"},
		{"from Pen where ‸", "open, it, id"},
		{"from Bird b where b.diet == ‸", "Diet.PLANTS, Diet.MEAT, b.diet"},
		{"from Bird b create { x := switch b.diet { case ‸ } }", "Diet.PLANTS"},
		{"from Bird b create { x := switch b.diet { case Diet.MEAT: 1\n‸ } }", "case, default"},
		{"from extends Animal a create { x := switch a { ‸ } }", "+case, +Bird, -Pen"},
		{named + "from Bird b create B extends Named { diet := ‸ }", "Diet.PLANTS"},
		{"from extends Animal a where a instanceof ‸", "Animal, Bird"},
		{"from extends Animal a where a instanceof Bird && a.‸", "+wingspan"},
		{"from Pen create from extends Animal where it instanceof Bird create { ‸ }", "+wingspan"},
		{"from extends Animal where it instanceof Bird || ‸", "-wingspan"},
	} {
		s, offset := open(test[0])
		checkLabels(t, test[0], ide.Complete(s, offset), test[1])
	}
}

func TestCompletePortable(t *testing.T) {
	for _, test := range [][2]string{
		{"from Pen p ", "+left join, -unique join"},
		{"from Pen p create { x := ", "+Math, -Diet, -create … { }"},
		{"from Pen p create { x := p.", "+area, -eContainer"},
		{"from Pen p create { x := p.animals.", "+sum, -count"},
		{"from Pen p create { x [", "+containment, -owned"},
	} {
		s := analyze(header+test[0], analysis.Config{Metamodels: metamodels(), Portable: true})
		checkLabels(t, test[0], ide.Complete(s, len(s.File.Text)), test[1])
	}
}

func TestAcceptCompletion(t *testing.T) {
	for _, test := range []struct{ fixture, label, want string }{
		{"from Pen p where p.i‸x", "id", "from Pen p where p.^id"},
		{"from Pen p where ‸", "p.id", "from Pen p where p.^id"},
		{"from Pen p where p.animals.‸", "exists", "from Pen p where p.animals.exists[ $0 ]"},
		{"from Pen p where p.animals.e‸[ true ]", "exists", "from Pen p where p.animals.exists[ true ]"},
		{"from Pen p where p.animals.‸", "fold", "from Pen p where p.animals.fold($1)[ $0 ]"},
		{"from Pen p where p.animals.‸", "take", "from Pen p where p.animals.take($0)"},
		{"from Pen p where p.animals.‸", "size", "from Pen p where p.animals.size"},
		{`import "urn:v‸x"`, "urn:vet", `import "urn:vet"`},
		{`import 'u‸`, "urn:vet", `import 'urn:vet'`},
		{`import ‸`, "urn:vet", `import "urn:vet"`},
		{"\nfrom ‸", "Visit", "import \"urn:vet\"\n\nfrom Visit"},
		{"abstract N { name: EString } from Bird b create extends N { ‸ }", "name", "abstract N { name: EString } from Bird b create extends N { b.name }"},
		{"abstract N { name: EString } from Pen create extends N { ‸ }", "name", "abstract N { name: EString } from Pen create extends N { name :=  }"},
		{"abstract N { name: EString } abstract M extends N { ‸ }", "name", "abstract N { name: EString } abstract M extends N { name: EString }"},
	} {
		s, offset := open(test.fixture)
		items := ide.Complete(s, offset)
		i := slices.IndexFunc(items, func(item ide.Completion) bool { return item.Label == test.label })
		if i < 0 {
			t.Errorf("%s: %s is not proposed", test.fixture, test.label)
			continue
		}
		edit := source.Edit{Span: items[i].Replace, Text: items[i].Text}
		if items[i].Snippet != "" {
			edit.Text = items[i].Snippet
		}
		if got := source.Apply(s.File.Text, append(items[i].Also, edit)); got != header+test.want {
			t.Errorf("%s: %s gives\n%s", test.fixture, test.label, got)
		}
	}
}
