package analysis_test

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"neojoin/analysis"
	"neojoin/analysis/symbol"
	"neojoin/grammar/ast"
	"neojoin/internal/source"
)

// at checks queries on the zoo, and returns the offset of the cursor "‸" in them.
func at(queries string) (*analysis.Result, int) {
	before, after, _ := strings.Cut(zooHeader+queries, "‸")
	return check(before+after, analysis.Config{}), len(before)
}

func TestVariablesAt(t *testing.T) {
	for queries, want := range map[string]string{
		"from Pen p where ‸":                                           "p:Pen",
		"from Pen where ‸ create":                                      "it:Pen",
		"param n: EInt from Pen p create { x := ‸ }":                   "p:Pen n:int",
		"from Pen p join Keeper k on ‸ join Fish f create { }":         "p:Pen k:Keeper",
		"from Pen p join Keeper k join Fish f where ‸":                 "p:Pen k:Keeper f:Fish",
		"from Pen join Keeper k where ‸":                               "k:Keeper",
		"from Pen p group by ‸ create { }":                             "p:Pen",
		"from Pen p group by p.area create {‸}":                        "p:List<Pen>",
		"from Pen p create { p.keeper create { ‸ } }":                  "it:Keeper",
		"from Pen p create { p.keeper create { name } ‸ }":             "p:Pen",
		"from Pen p create { x := create X { ‸ } }":                    "p:Pen",
		"from Pen p create { x := p.animals.map[ a | a.name‸ ] }":      "a:Animal p:Pen",
		"from Pen create { x := animals.map[ name‸ ] }":                "it:Animal",
		"from Pen p create {\n‸\nfrom Fish f create { }":               "p:Pen",
		"from Pen p create { } ‸":                                      "",
		"from Pen p create\ncreate Other { x := ‸ }":                   "",
		"from Pen p create { p.keeper create { name }‸ }":              "p:Pen",
		"from Pen p create { p.animals create { pen create { } ‸ } } ": "it:Animal",
	} {
		result, offset := at(queries)
		var got []string
		for _, v := range result.VariablesAt(offset) {
			got = append(got, fmt.Sprintf("%s:%s", v.Name, v.Type))
		}
		if strings.Join(got, " ") != want {
			t.Errorf("%s: got %v, want %s", queries, got, want)
		}
	}
}

func TestClassifiersHaveTheirShortestNames(t *testing.T) {
	result, _ := at(`import "urn:vet" as clinic`)
	for place, want := range map[analysis.Place]struct{ has, lacks []string }{
		analysis.AsSource:     {[]string{"Pen", "Toy", "zoo.Keeper", "clinic.Keeper"}, []string{"Keeper", "Money", "EClass"}},
		analysis.AsType:       {[]string{"Money", "zoo.Diet", "EString", "EObject"}, []string{"Pen", "Diet"}},
		analysis.InExpression: {[]string{"Pen", "clinic.Diet", "EInt"}, []string{"EClass"}},
	} {
		names := map[string]bool{}
		for _, visible := range result.Classifiers(place) {
			names[visible.Name] = true
		}
		for _, name := range slices.Concat(want.has, want.lacks) {
			if names[name] != slices.Contains(want.has, name) {
				t.Errorf("place %d: visibility of %s is %t", place, name, names[name])
			}
		}
	}
	if imports := result.Imports(); len(imports) != 2 || imports[1].Alias != "clinic" || imports[1].Package.Name != "vet" {
		t.Errorf("imports are %v", imports)
	}
	if edit := result.ImportEdit("urn:guide"); edit.Text != "\nimport \"urn:guide\"" || edit.Span.Start != len(result.Definition.File.Text) {
		t.Errorf("the edit for an import is %v", edit)
	}
	if p := result.Qualifier([]*ast.Ident{{Name: "zoo"}, {Name: "shop"}}); p == nil || p.Name != "shop" {
		t.Errorf("zoo.shop is %v", p)
	}
}

func TestUsingCandidates(t *testing.T) {
	result, offset := at(`import "urn:vet" from Pen p join Fish f join Visit v‸ using `)
	join := result.QuerySyntax(result.QueryAt(offset)).(*ast.Query).Source.Joins[1]
	for with, want := range map[string]string{"": "[Visit.code Visit.name]", "p": "[Visit.code]", "f": "[Visit.name]", "v": "[]"} {
		if got := fmt.Sprint(result.UsingCandidates(join, with)); got != want {
			t.Errorf("with %q: got %s, want %s", with, got, want)
		}
	}
}

func TestSyntaxAndDefinitionLeadToEachOther(t *testing.T) {
	result, offset := at("from Pen p join Keeper k on true create { p.animals create Beast { title = na‸me } }")
	file := result.Definition.File
	q, f := result.QueryAt(offset), result.FeatureAt(offset)
	got := []string{
		q.Class.Name, file.Slice(result.QuerySyntax(q).Span()),
		f.Target.String(), file.Slice(result.FeatureSyntax(f).Span()),
		file.Slice(q.Parent.Sources[1].Span), file.Slice(q.Parent.Sources[0].Span),
	}
	want := []string{
		"Beast", "create Beast { title = name }", "Beast.title", "title = name", "join Keeper k on true", "from Pen p",
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	if result.QuerySyntax(result.Definition.Root) != nil || result.QueryAt(0) != nil {
		t.Error("found what is not there")
	}
}

// TestEveryNameIsRecorded needs each name of a valid file to be an occurrence, apart from flags.
func TestEveryNameIsRecorded(t *testing.T) {
	for _, f := range fixtures(t) {
		result := check(f.text, f.cfg)
		if source.HasErrors(result.Diagnostics) {
			continue
		}
		recorded := map[source.Span]bool{}
		for _, o := range result.Symbols.Occurrences {
			recorded[o.Span] = true
		}
		ast.Inspect(parse(f.text), func(node ast.Node) bool {
			if name, ok := node.(*ast.Ident); ok && !recorded[name.Span()] {
				t.Errorf("%s: %s at %v is not recorded", f.name, name.Name, result.Definition.File.Location(name.Span()))
			}
			_, isModifier := node.(*ast.Modifier)
			return !isModifier
		})
	}
}

func TestOccurrencesShareTheirSymbol(t *testing.T) {
	for queries, want := range map[string]int{
		"from Pen ‸p where p.area > 1 group by p.code create { n := p.size }":                 4,
		"from Keeper ‸k join Fish f with k using name create { k.badge }":                     3,
		"abstract ‸A { } create B extends A { x: A := null }":                                 3,
		"abstract A { ‸x: EInt } create B extends A { x := 1 } create C extends B { x := 2 }": 3,
		"param ‸n: EInt create A { x := n + n }":                                              3,
		"import \"urn:vet\" as ‸c from c.Keeper create A from c.Visit v create { v.name }":    3,
	} {
		result, offset := at(queries)
		var defined symbol.Symbol
		counts := map[symbol.Symbol]int{}
		for _, o := range result.Symbols.Occurrences {
			if counts[o.Symbol]++; o.Span.Start == offset && o.Definition {
				defined = o.Symbol
			}
		}
		if counts[defined] != want {
			t.Errorf("%s: %d occurrences, want %d", queries, counts[defined], want)
		}
	}
}

func TestSuggestionsReachMetamodelsThatAreNotLoaded(t *testing.T) {
	cfg := analysis.Config{
		KnownURIs: func() []string { return []string{"urn:aquarium"} },
		Declaring: func(name string) []string { return map[string][]string{"Tank": {"urn:aquarium"}}[name] },
	}
	for text, want := range map[string]string{
		"export v to \"urn:v\"\r\nimport \"urn:zoo\"\r\nfrom Tank create": "export v to \"urn:v\"\r\nimport \"urn:zoo\"\r\nimport \"urn:aquarium\"\r\nfrom Tank create",
		`export v to "urn:v" import "urn:aquarum"`:                        `export v to "urn:v" import "urn:aquarium"`,
	} {
		if got := firstFix(text, check(text, cfg).Diagnostics); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
