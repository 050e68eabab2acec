package ide_test

import (
	"strings"
	"testing"

	"neojoin/internal/source"
	"neojoin/lsp/internal/ide"
)

func TestHover(t *testing.T) {
	for _, test := range [][2]string{
		{"from «‸Pen»", "class zoo.Pen {\n    id: EString\n    area: EInt\n    open: EBoolean\n    animals: Animal [*]\n    keeper: Keeper\n}\n\nWhere animals live. It has a *fence*."},
		{"from Pen «‸order» by area create", "order by\n\nSorts the rows"},
		{"from Pen create «if ‸referenced»", "Keeps only the objects"},
		{"from «Bird‸» create", "class zoo.Bird extends Animal {\n    wingspan: EFloat\n    name: EString"},
		{"from Pen where «‸area»", "Pen.area: EInt\n\nIn square metres.\n\n- Default: \"10\""},
		{"from Pen where «‸animals».", "Pen.animals: Animal [*, containment]\n\n- Opposite: Animal.pen"},
		{"from Pen p where «‸p».open", "p: Pen\n\nWhere animals live."},
		{"from Pen p group by 1 create G { n := «‸p».size }", "p: List<Pen>\n\nOne entry for each row of the group."},
		{"from Pen p left join Bird «‸b»", "b: Bird\n\nNull in a row"},
		{"from extends Animal a where a instanceof Bird && «‸a».", "a: Bird"},
		{"param «‸n»: EInt", "param n: int"},
		{"from Pen where animals.exists[ «‸it». ]", "it: Animal"},
		{"from Pen where animals.«‸map»[ name ]", "Here it gives List<String>."},
		{"from Pen where «‸Math».abs(1)", "class java.lang.Math"},
		{"from Pen where it.«‸eContainer»", "eContainer: EObject\n\nThe object that contains"},
		{"from Bird where diet == «‸Diet».MEAT", "enum zoo.Diet {\n    PLANTS\n    MEAT\n}"},
		{"from Bird where diet == Diet.«‸MEAT»", "Diet.MEAT = 1\n\nFiles spell it \"meat\"."},
		{`import «"urn:‸vet"»`, "package vet \"urn:vet\"\n\nDeclared in vet.ecore."},
		{"abstract A { x: «‸EInt» }", "datatype ecore.EInt: int"},
		{"abstract A { x: EInt } abstract B extends «‸A»", "abstract class v.A {\n    x: EInt\n}\n\nA class of the view."},
		{"abstract A { x: EInt [*, «!‸unique»] }", "unique\n\nThe list holds no value twice."},
		{"abstract A { x: EInt [«‸+»] }", "[1..*]"},
	} {
		tip := ide.Hover(open(test[0]))
		if tip == nil {
			t.Errorf("%s: no hover", test[0])
			continue
		}
		checkMarks(t, test[0], []source.Span{tip.Span})
		if got := tip.Text.Plain(); !strings.Contains(got, test[1]) {
			t.Errorf("%s: got\n%s\nwant\n%s", test[0], got, test[1])
		}
	}
	for _, fixture := range []string{"‸from Pen", "from ‸Nothing", "// ‸Pen"} {
		if tip := ide.Hover(open(fixture)); tip != nil {
			t.Errorf("%s: got %s", fixture, tip.Text.Plain())
		}
	}
}

func TestSignatureHelp(t *testing.T) {
	for text, want := range map[string]string{
		"p.id.substring(‸":                "String.substring(«from: int»): String",
		"p.id.substring(1, ‸":             "String.substring(from: int, «to: int»): String",
		"p.id.substring(‸1, 2)":           "String.substring(«from: int», to: int): String",
		"p.id.substring(Math.abs(‸1), 2)": "Math.abs(«x: int»): int",
		"p.id.substring(Math.abs(1)‸, 2)": "String.substring(«from: int», to: int): String",
		"p.id.substring(Math.abs(1)‸":     "String.substring(«from: int»): String",
		"p.id.substring(p.id.leng‸th())":  "String.substring(«from: int»): String",
		"String.format('%d%d', 1, ‸2)":    "String.format(format: String, «arguments: Object...»): String",
		"p.animals.fold(0)[ n, a | ‸n ]":  "Iterable<T>.fold(seed: R, «f: (R, T) => R»): R",
		"new BigInteger('1', ‸2)":         "new BigInteger(s: String, «radix: int»)",
		"p.id.substring(1)‸":              "",
		"p.id.subs‸tring(1)":              "",
		"p.nothing(‸)":                    "",
	} {
		got := ""
		if help := ide.SignatureHelp(open("from Pen p where " + text)); help != nil {
			active := help.Overloads[help.Active]
			param := active.Params[help.Argument]
			got = source.Apply(active.Label, []source.Edit{insert(param.Start, "«"), insert(param.End, "»")})
		}
		if got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}
