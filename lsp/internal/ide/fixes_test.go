package ide_test

import (
	"testing"

	"neojoin/internal/source"
)

// The checker attaches the quick fixes. Each fixture has one problem, and each of its fixes must leave none.
func TestQuickFixes(t *testing.T) {
	for _, test := range []struct{ what, fixture, first string }{
		{"misspelt class", "from Kepeer create", "from Keeper create"},
		{"misspelt feature", "from Pen p create { p.aera }", "from Pen p create { p.area }"},
		{"misspelt alias", "from Pen pen create { pne.area }", "from Pen pen create { pen.area }"},
		{"misspelt function", "from Pen create { n := animals.szie }", "from Pen create { n := animals.size }"},
		{"misspelt literal", "from Bird where diet == Diet.MAET create {}", "from Bird where diet == Diet.MEAT create {}"},
		{"misspelt parent", "abstract Base {} abstract A extends Bsae {}", "abstract Base {} abstract A extends Base {}"},
		{"misspelt type", "abstract A { x: EStirng }", "abstract A { x: EString }"},
		{"misspelt modifier", "abstract A { x: EInt [*, ordred] }", "abstract A { x: EInt [*, ordered] }"},
		{"misspelt keyword", "from Pen p wehre p.open create {}", "from Pen p where p.open create {}"},
		{"misspelt URI", `import "urn:vte"`, `import "urn:vet"`},
		{"misspelt name after using", "from Bird b join Keeper k using nmae create X {}", "from Bird b join Keeper k using name create X {}"},
		{"missing import", "from Visit create", "import \"urn:vet\"\nfrom Visit create"},
		{"= for :=", "from Pen create { n = area + 1 }", "from Pen create { n := area + 1 }"},
		{"no := at all", "from Pen create { animals.size }", "from Pen create { size := animals.size }"},
		{"missing extends", "from Animal create {}", "from extends Animal create {}"},
		{
			"missing extends for a reference", `import "urn:vet" from Visit create V {} from Surgery s join Pen on true create X { x: V := s }`,
			`import "urn:vet" from extends Visit create V {} from Surgery s join Pen on true create X { x: V := s }`,
		},
		{
			"missing overrides", "abstract N { name: EString } from Bird b create extends N {\n    b.diet\n}",
			"abstract N { name: EString } from Bird b create extends N {\n    b.diet\n    b.name\n}",
		},
		{"ambiguous class", `import "urn:vet" from Keeper create`, `import "urn:vet" from zoo.Keeper create`},
		{
			"ambiguous class of a reference", "from Keeper create A from Keeper create B from Pen create { keeper }",
			"from Keeper create A from Keeper create B from Pen create { keeper: A = keeper }",
		},
	} {
		s, _ := open(test.fixture)
		found := problems(s)
		if len(found) != 1 || len(found[0].Fixes) == 0 {
			t.Errorf("%s: want one problem with a fix, got %v", test.what, found)
			continue
		}
		for i, fix := range found[0].Fixes {
			fixed, _ := open(source.Apply(s.File.Text, fix.Edits))
			if left := problems(fixed); len(left) > 0 || i == 0 && fixed.File.Text != header+test.first {
				t.Errorf("%s: %q leaves %v in\n%s", test.what, fix.Title, left, fixed.File.Text)
			}
		}
	}
}
