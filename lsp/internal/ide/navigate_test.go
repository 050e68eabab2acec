package ide_test

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"neojoin/analysis"
	"neojoin/internal/source"
	"neojoin/internal/testing/ecoretest"
	"neojoin/lsp/internal/ide"
)

func TestDefinitionInQuery(t *testing.T) {
	for _, fixture := range []string{
		"from Pen «p» where ‸p.open create",
		"from Pen «p» group by p.area create G { n := p‸.size }",
		"from Pen «p» where p‸.",
		"from «Pen» where i‸t.open create",
		"from Pen p create { x := p.animals.map[«» i‸t.name ] }",
		"from Pen p create { x := p.animals.map[ «p» | ‸p.name ] }",
		"param «n»: EInt from Pen where area > n‸ create",
		"abstract «A» {} abstract B extends ‸A {}",
		"from Keeper «create» from Pen p create { k: ‸Keeper = p.keeper }",
		"abstract A { «x»: EInt } create B extends A { ‸x := 1 }",
		`import "urn:vet" as «w» from ‸w.Visit create`,
		"from Pen p where p.id.‸empty create",
		"abstract A { x: ‸EInt }",
		"fr‸om Pen create",
	} {
		s, offset := open(fixture)
		var spans []source.Span
		for _, at := range ide.Definition(s, offset) {
			spans = append(spans, s.File.Span(at))
		}
		checkMarks(t, fixture, spans)
	}
}

func TestDefinitionInMetamodel(t *testing.T) {
	for fixture, want := range map[string][]string{
		"from ‸Pen create":                                 {`zoo.ecore EClass" name="Pen"`},
		"from Pen p where p.getAr‸ea >":                    {`zoo.ecore name="area"`},
		"from Bird create { ‸name }":                       {`zoo.ecore name="name"`},
		"from Bird where diet == Diet.‸MEAT":               {`zoo.ecore name="MEAT"`},
		"from zoo.‸shop.Toy create":                        {`zoo.ecore <eSubpackages`},
		`import "urn:‸vet"`:                                {`vet.ecore nsURI="urn:vet"`},
		`import "urn:vet" from Pen join Visit using ‸area`: {`vet.ecore name="area"`, `zoo.ecore name="area"`},
	} {
		locations := ide.Definition(open(fixture))
		if len(locations) != len(want) {
			t.Errorf("%s: got %v", fixture, locations)
			continue
		}
		for i, at := range locations {
			data, err := os.ReadFile(at.Path)
			if err != nil {
				t.Fatal(err)
			}
			name, text, _ := strings.Cut(want[i], " ")
			if line := source.NewFile("", string(data)).Line(at.Start.Line); filepath.Base(at.Path) != name || !strings.Contains(line, text) {
				t.Errorf("%s: got %s: %s", fixture, at, line)
			}
		}
	}
}

func TestHighlights(t *testing.T) {
	for _, fixture := range []string{
		"from Pen «‸p» group by «p».area create G { n := «p».map[ p | p.id ] } from Bird p create",
		"from Bird b where b.«‸name».empty create { b.«name» x := b.pen.keeper.name }",
		"abstract N { «‸name»: EString } from Bird b create B extends N { b.«name» } create C extends N { «name» := '' }",
		"from Bird b join Keeper k using «‸name» where b.«name» == k.«name»",
		"from «‸Pen» create Pen { k: Pen := null } from zoo.«Pen»",
		"from Pen create ‸ ",
	} {
		var spans []source.Span
		for _, o := range ide.Highlights(open(fixture)) {
			spans = append(spans, o.Span)
		}
		checkMarks(t, fixture, spans)
	}
}

func TestReferences(t *testing.T) {
	relinked, _ := ecoretest.Load("testdata")
	other := analyze(header+"import \"urn:vet\"\nfrom Visit v join Pen p\non v.area ==\np.area", analysis.Config{Metamodels: relinked})
	other.File.Path = "other.nj"
	for _, test := range []struct {
		fixture         string
		withDeclaration bool
		want            []string
	}{
		{"from Pen p\nwhere p.‸area > 1", true, []string{"zoo.ecore:9", "query.nj:4", "other.nj:6"}},
		{"from Pen p\nwhere p.‸area > 1", false, []string{"query.nj:4", "other.nj:6"}},
		{"from Pen p\nwhere ‸p.area > 1", true, []string{"query.nj:3", "query.nj:4"}},
		{"from Pen p\nwhere ‸p.area > 1", false, []string{"query.nj:4"}},
		{"export ‸v to 'urn:v'", true, []string{"query.nj:1"}},
	} {
		s, offset := open(test.fixture)
		var got []string
		for _, at := range ide.References(s, offset, test.withDeclaration, func() []*ide.Snapshot { return []*ide.Snapshot{other} }) {
			got = append(got, fmt.Sprintf("%s:%d", filepath.Base(at.Path), at.Start.Line))
		}
		if !slices.Equal(got, test.want) {
			t.Errorf("%s: got %v, want %v", test.fixture, got, test.want)
		}
	}
}
