package ide_test

import (
	"slices"
	"strings"
	"testing"

	"neojoin/analysis"
	"neojoin/internal/source"
	"neojoin/internal/testing/ecoretest"
	"neojoin/lsp/internal/ide"
)

// openChoir is open for a metamodel with a derived feature.
func openChoir(fixture string) (*ide.Snapshot, int) {
	registry, _ := ecoretest.Load("testdata/choir.ecore.txt")
	fixture = export + "import \"urn:choir\"\n" + fixture
	return analyze(unmarked(fixture), analysis.Config{Metamodels: registry}), strings.Index(fixture, cursor)
}

func TestCompleteDerive(t *testing.T) {
	for _, test := range [][2]string{
		{"‸", "+derive"},
		{"derive ‸", "Voice, -Song"},
		{"derive Voice.‸", "name, ."},
		{"derive Voice.‸\nfrom Voice create", "name, ."},
		{"derive Voice.n‸ := first", "name, ."},
		{"derive choir.‸", "Voice, ."},
		{"derive Voice.name := ‸", "first, +it"},
		{"derive Voice.name := first.‸", "+length"},
		{"derive Voice.name := first\n‸", "derive, +from, -param"},
		{"from Voice v create\n‸", "-derive"},
		{"from Voice v ‸", "+order by, +limit"},
		{"from Voice v order by ‸", "v"},
		{"from Voice v order by v.first ‸", "desc, asc, +limit, +create, -where, -order by"},
		{"param n: EInt\nfrom Voice v limit ‸", "n, -v"},
		{"from Voice v limit 3 ‸", "create, -where, -order by, -limit"},
		{"from Voice v create Singer ‸", "+if referenced"},
		{"from Voice v create Singer if ‸", "referenced, ."},
	} {
		checkLabels(t, test[0], ide.Complete(openChoir(test[0])), test[1])
	}
	for definition, marked := range map[string]bool{"": true, "derive Voice.name := first\n": false} {
		items := ide.Complete(openChoir(definition + "from Voice v where v.‸"))
		name := items[slices.IndexFunc(items, func(c ide.Completion) bool { return c.Label == "name" })]
		if strings.Contains(name.Detail, "not computed") != marked {
			t.Errorf("after %q the detail is %q", definition, name.Detail)
		}
	}
}

func TestHoverAndDefinitionOfDerived(t *testing.T) {
	const use = "from Voice v where v.‸name.empty create"
	if got := ide.Hover(openChoir(use)).Text.Plain(); !strings.Contains(got, "nothing computes it") {
		t.Error(got)
	}
	s, offset := openChoir("derive Voice.name := first.trim\n" + use)
	if got := ide.Hover(s, offset).Text.Plain(); !strings.Contains(got, "derive Voice.name := first.trim") {
		t.Error(got)
	}
	if got := ide.Definition(s, offset); len(got) != 2 || got[0].Start.Line != 3 {
		t.Errorf("the definitions are at %v", got)
	}
}

func TestRenameInDerive(t *testing.T) {
	s, offset := openChoir("param ‸mark: EString\nderive Voice.name := first + mark\nfrom Voice create { first }")
	edits, err := ide.Rename(s, offset, "sign")
	if got := source.Apply(s.File.Text, edits); err != nil || !strings.Contains(got, "first + sign") {
		t.Errorf("got %s, %v", got, err)
	}
	if _, err := ide.Rename(s, offset, "first"); err == nil {
		t.Error("a parameter could hide the feature that a definition reads")
	}
}
