package ecore_test

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/fstest"

	"github.com/google/go-cmp/cmp"

	"neojoin/analysis/ecore"
	"neojoin/internal/base/decode"
	"neojoin/internal/source"
	"neojoin/internal/testing/ecoretest"
)

const (
	namespaces = `xmlns:xmi="http://www.omg.org/XMI" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance" ` +
		`xmlns:ecore="http://www.eclipse.org/emf/2002/Ecore"`
	eString = `ecore:EDataType http://www.eclipse.org/emf/2002/Ecore#//EString`
)

// pkg returns a file whose nsURI is "urn:" and its name. The body starts on line 2.
func pkg(name string, body ...string) string {
	return fmt.Sprintf("<ecore:EPackage %s name=%q nsURI=\"urn:%[2]s\">\n%s</ecore:EPackage>", namespaces, name, strings.Join(body, "\n"))
}

func class(name, attributes string, body ...string) string {
	return fmt.Sprintf(`<eClassifiers xsi:type="ecore:EClass" name=%q %s>%s</eClassifiers>`, name, attributes, strings.Join(body, ""))
}

func reference(name, attributes string, body ...string) string {
	return fmt.Sprintf(`<eStructuralFeatures xsi:type="ecore:EReference" name=%q %s>%s</eStructuralFeatures>`, name, attributes, strings.Join(body, ""))
}

func attribute(name, attributes string, body ...string) string {
	return strings.Replace(reference(name, attributes, body...), "EReference", "EAttribute", 1)
}

// load takes pairs of a path and its text.
func load(files ...string) (*ecore.Registry, []source.Diagnostic) {
	fsys := fstest.MapFS{}
	for i := 0; i < len(files); i += 2 {
		fsys[files[i]] = &fstest.MapFile{Data: []byte(files[i+1])}
	}
	return ecoretest.LoadFS(fsys)
}

func mustLoad(t *testing.T, files ...string) *ecore.Registry {
	t.Helper()
	r, diagnostics := load(files...)
	if len(diagnostics) > 0 {
		t.Fatal(diagnostics)
	}
	return r
}

func wantDiagnostics(t *testing.T, got []source.Diagnostic, want ...string) {
	t.Helper()
	if len(got) != len(want) {
		t.Fatalf("got %v, want %q", got, want)
	}
	for i, d := range got {
		if !strings.Contains(d.String(), want[i]) {
			t.Errorf("got %s\nwant %s", d, want[i])
		}
	}
}

func zooText(t testing.TB) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join("testdata", "zoo.ecore"))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestReadsEveryPart(t *testing.T) {
	r := mustLoad(t, "zoo.ecore", zooText(t))
	zoo := r.Package("http://example.org/zoo")
	enclosure, animal, diet := zoo.Class("Enclosure"), zoo.Class("Animal"), zoo.DataType("Diet")
	animals, size := enclosure.Feature("animals"), enclosure.Feature("größe")
	for what, ok := range map[string]bool{
		"interface":    zoo.Class("Named").Abstract && zoo.Class("Named").Interface,
		"ID":           animal.IDFeature() == zoo.Class("Named").Feature("name"),
		"containment":  animals.Containment && animals.Many() && !animals.Ordered && animals.Class() == animal,
		"opposite":     animals.Opposite == animal.Feature("home") && animal.Feature("home").IsContainer(),
		"keys":         len(animals.Keys) == 1 && animals.Keys[0] == animal.IDFeature(),
		"XMLType":      size.DataType() == ecore.XMLType.DataType("Int") && size.DefaultLiteral == "12" && size.Unsettable,
		"default":      enclosure.Feature("sign").DefaultLiteral == "<Café & \"Bär\">\n",
		"bounds":       enclosure.Feature("keepers").Bounds() == "1..3",
		"subpackage":   enclosure.Feature("keepers").Class().Package == r.Package("http://example.org/zoo/staff"),
		"Ecore super":  zoo.Subpackage("staff").Class("Keeper").Feature("eAnnotations").Class() == ecore.Ecore.Class("EAnnotation"),
		"literals":     diet.LiteralByText("meat+").Name == "MEAT" && diet.LiteralByText("").Value == -1 && diet.Literals[0].Literal == "PLANTS",
		"data type":    zoo.DataType("Chip").InstanceClass == "java.util.UUID" && zoo.DataType("Chip").Unserializable,
		"subclasses":   len(r.Subclasses(zoo.Class("Named"))) == 3,
		"derived flag": animal.Feature("chip").Derived && !animal.Feature("chip").Changeable,
	} {
		if !ok {
			t.Errorf("wrong: %s", what)
		}
	}
	file := source.NewFile("zoo.ecore", zooText(t))
	for want, at := range map[string]source.Location{"zoo": zoo.Location, "Animal": animal.Location, "größe": size.Location, "MEAT": diet.Literals[1].Location} {
		if got := file.Slice(file.Span(at)); got != want {
			t.Errorf("%s is located at %q", want, got)
		}
	}
}

func TestEncodingsAndLineEnds(t *testing.T) {
	want := zooText(t)
	for _, charset := range []decode.Charset{decode.UTF8, decode.UTF16LE, decode.UTF16BE, decode.Windows1252} {
		for _, bom := range []bool{false, charset != decode.Windows1252} {
			for _, end := range []string{"\n", "\r\n", "\r"} {
				data, err := decode.Encode(strings.ReplaceAll(want, "\n", end), decode.Encoding{Charset: charset, BOM: bom})
				if err != nil {
					t.Fatal(err)
				}
				zoo := mustLoad(t, "zoo.ecore", string(data)).Package("http://example.org/zoo")
				if diff := cmp.Diff(want, written(t, zoo)); diff != "" || zoo.Class("Named").Location.Start.Line != 4 {
					t.Errorf("%v, BOM %v, %q: %v\n%s", charset, bom, end, zoo.Class("Named").Location, diff)
				}
			}
		}
	}
}

func TestDocumentation(t *testing.T) {
	const details = `<details key="body" value="x"/><details key="documentation" value=" One.&#xD;&#xA;Two. "/>`
	c := mustLoad(t, "a.ecore", pkg("a", class("A", "",
		`<eAnnotations source="http://www.eclipse.org/emf/2002/GenModel">`+details+`</eAnnotations>`,
		`<eAnnotations source="other"><details key="documentation" value="no"/><contents xsi:type="ecore:EClass"/></eAnnotations>`,
		`<eOperations name="op" eType="missing.ecore#//X"/>`))).Package("urn:a").Class("A")
	if c.Doc != "One.\nTwo." {
		t.Errorf("Doc = %q", c.Doc)
	}
}

func TestFormsOfReferences(t *testing.T) {
	other := pkg("b", class("First", ""), class("B", `xmi:id="_b"`), class("B", `abstract="true"`), class("A b", ""),
		`<eSubpackages name="sub" nsURI="urn:b/sub">`+class("S", "")+`</eSubpackages>`)
	for _, test := range []struct{ uri, want string }{
		{"../../my%20lib/model/b.ecore#//B", "b.B"},
		{`..\..\my%20lib\model\b.ecore#//B`, "b.B"},
		{"urn:b#//B", "b.B"},
		{"urn:b#/0/B", "b.B"},
		{"urn:b#_b", "b.B"},
		{"urn:b#//@eClassifiers.1", "b.B"},
		{"urn:b#//B.1", "abstract b.B"},
		{"urn:b#//A%20b", "b.A b"},
		{"urn:b#//sub/S", "b.sub.S"},
		{"urn:b/sub#//S", "b.sub.S"},
		{"urn:b/sub#//sub/S", "b.sub.S"},
		{"platform:/resource/my%20lib/model/b.ecore#//B", "b.B"},
		{"platform:/plugin/org.renamed/model/b.ecore#//B", "b.B"},
		{"../moved/b.ecore#//B", "b.B"},
		{"platform:/plugin/org.eclipse.emf.ecore/model/Ecore.ecore#//EClass", "ecore.EClass"},
		{"../../org.eclipse.emf.ecore/model/Ecore.ecore#//EObject", "ecore.EObject"},
		{"urn:a#//A", "a.A"},
		{"a.ecore#//A", "a.A"},
		{"//A", "a.A"},
	} {
		forms := []string{reference("r", `eType="ecore:EClass `+test.uri+`"`)}
		if strings.Contains(test.uri, "#") {
			forms = append(forms, reference("r", "", `<eType xsi:type="ecore:EClass" href="`+test.uri+`"/>`))
		}
		for _, form := range forms {
			r := mustLoad(t, "app/model/a.ecore", pkg("a", class("A", "", form)), "my lib/model/b.ecore", other)
			c := r.Package("urn:a").Class("A").Feature("r").Class()
			got := ecore.QualifiedName(c)
			if c.Abstract {
				got = "abstract " + got
			}
			if got != test.want {
				t.Errorf("%s gives %s, want %s", form, got, test.want)
			}
		}
	}
}

func TestOnePackageByTwoRoutes(t *testing.T) {
	b := pkg("b", class("B", ""))
	r := mustLoad(t, "b.ecore", b, "copy/b.ecore", b, "Ecore.ecore", written(t, ecore.Ecore), "a.ecore", pkg("a", class("A", "",
		reference("byPath", `eType="copy/b.ecore#//B"`), reference("byURI", `eType="urn:b#//B"`), reference("meta", `eType="Ecore.ecore#//EClass"`))))
	a, want := r.Package("urn:a").Class("A"), r.Package("urn:b").Class("B")
	if a.Feature("byPath").Class() != want || a.Feature("byURI").Class() != want || a.Feature("meta").Class() != ecore.Ecore.Class("EClass") {
		t.Error("a package exists twice")
	}
}

func TestLinkExtendsWithoutChanging(t *testing.T) {
	base := mustLoad(t, "a.ecore", pkg("a", class("A", "", reference("any", `eType="#//A"`))))
	doc, err := ecore.Parse("b.ecore", []byte(pkg("b", class("B", `eSuperTypes="a.ecore#//A"`, reference("back", `eType="urn:a#//A" eOpposite="urn:a#//A/any"`)))))
	if err != nil {
		t.Fatal(err)
	}
	extended, diagnostics := ecore.Link(base, []*ecore.Document{doc}, nil)
	wantDiagnostics(t, diagnostics, "the opposite of B.back is ignored")
	a := base.Package("urn:a").Class("A")
	if !extended.Package("urn:b").Class("B").IsSubclassOf(a) || base.Package("urn:b") != nil || a.Feature("any").Opposite != nil {
		t.Error("the registries do not share their packages, or the first has changed")
	}
}

func TestGenerics(t *testing.T) {
	generic := func(attributes string) string { return `<eGenericType ` + attributes + `/>` }
	p := mustLoad(t, "a.ecore", pkg("a",
		class("Animal", ""), class("Cat", `eSuperTypes="#//Animal"`),
		class("Box", "", `<eTypeParameters name="T"><eBounds eClassifier="#//Animal"/></eTypeParameters><eTypeParameters name="V"/>`,
			reference("item", "", generic(`eTypeParameter="#//Box/T"`)), attribute("label", "", generic(`eTypeParameter="#//Box/V"`)),
			reference("next", "", `<eGenericType eClassifier="#//Box"><eTypeArguments/><eTypeArguments/></eGenericType>`)),
		class("Crate", "", `<eTypeParameters name="U"/>`, `<eGenericSuperTypes eClassifier="#//Box">`+
			`<eTypeArguments eTypeParameter="#//Crate/U"/><eTypeArguments eClassifier="`+eString+`"/></eGenericSuperTypes>`),
		class("CatCrate", "", `<eGenericSuperTypes eClassifier="#//Crate"><eTypeArguments eClassifier="#//Cat"/></eGenericSuperTypes>`),
		class("Loop", "", `<eTypeParameters name="T"><eBounds eTypeParameter="#//Loop/T"/></eTypeParameters>`,
			reference("item", "", generic(`eTypeParameter="#//Loop/T"`))),
		`<eClassifiers xsi:type="ecore:EDataType" name="Names" instanceTypeName="java.util.List&lt;java.lang.String>"/>`,
	)).Package("urn:a")
	for _, test := range [][3]string{
		{"Box", "item", "Animal"}, {"Box", "label", "EJavaObject"}, {"Box", "next", "Box"},
		{"Crate", "item", "Animal"}, {"Crate", "label", "EString"},
		{"CatCrate", "item", "Cat"}, {"CatCrate", "label", "EString"}, {"Loop", "item", "EObject"},
	} {
		c := p.Class(test[0])
		if got := c.TypeOf(c.Feature(test[1])).String(); got != test[2] {
			t.Errorf("%s.%s has type %s, want %s", c, test[1], got, test[2])
		}
	}
	if got := p.DataType("Names").InstanceClass; got != "java.util.List" {
		t.Errorf("Names has instance class %s", got)
	}
}

func TestUnresolvedTypesSpoilOnlyTheirFeatures(t *testing.T) {
	r, diagnostics := load("a.ecore", pkg("a",
		class("A", "", attribute("fine", `eType="`+eString+`"`), reference("far", `eType="gone.ecore#//X"`), attribute("text", `eType="gone.ecore#//T"`)),
		class("B", "", reference("typo", `eType="#//AA"`)),
		class("C", "", attribute("untyped", "")),
		class("D", "", attribute("wrong", `eType="#//A"`))))
	wantDiagnostics(t, diagnostics,
		`a.ecore:2:264: warning: the metamodel "gone.ecore" was not found; add it to the metamodel path (the first of 2 such references)`,
		`"#//AA" names nothing`, "C.untyped has no type", "the attribute D.wrong has the class A as its type")
	a := r.Package("urn:a").Class("A")
	if far, text := a.Feature("far"), a.Feature("text"); a.Feature("fine").Unresolved != "" ||
		far.Unresolved == "" || !far.Class().FitsAll() || text.Unresolved == "" || text.DataType().Name != "T" {
		t.Errorf("far = %+v, text = %+v", far, text)
	}
}

func TestOpposites(t *testing.T) {
	r, diagnostics := load("a.ecore", pkg("a",
		class("A", "", reference("b", `eType="#//B" eOpposite="#//B/a"`), reference("rival", `eType="#//B" eOpposite="#//B/a"`),
			reference("friends", `eType="#//A" eOpposite="#//A/friends"`), reference("owns", `eType="#//B" containment="true" eOpposite="#//B/owns"`)),
		class("B", "", reference("a", `eType="#//A"`), reference("owns", `eType="#//A" containment="true"`))))
	wantDiagnostics(t, diagnostics, "the opposite of B.a is A.b", "cannot both be containments")
	a, b := r.Package("urn:a").Class("A"), r.Package("urn:a").Class("B")
	if b.Feature("a").Opposite != a.Feature("b") || a.Feature("rival").Opposite != nil ||
		a.Feature("friends").Opposite != a.Feature("friends") || a.Feature("owns").Opposite != nil {
		t.Error("opposites do not name each other")
	}
}

func TestCycles(t *testing.T) {
	r, diagnostics := load("a.ecore", pkg("a", class("A", `eSuperTypes="b.ecore#//B"`), class("Self", `eSuperTypes="#//Self"`)),
		"b.ecore", pkg("b", class("B", `eSuperTypes="a.ecore#//A"`)))
	wantDiagnostics(t, diagnostics, "a.ecore:3:45: error: class Self is its own supertype (Self extends Self)",
		"b.ecore:2:45: error: class B is its own supertype (B extends A extends B)")
	if supers := r.Package("urn:b").Class("B").Supers; len(supers) > 0 {
		t.Errorf("B still extends %v", supers)
	}

	r, diagnostics = load("a.ecore", pkg("a", `<eSubpackages href="b.ecore#/"/>`), "b.ecore", pkg("b", `<eSubpackages href="a.ecore#/"/>`))
	wantDiagnostics(t, diagnostics, "error: package a contains itself")
	if r.Package("urn:a").Subpackage("b") != r.Package("urn:b") {
		t.Error("the subpackage in a file of its own is missing")
	}
}

func TestSupertypeLimit(t *testing.T) {
	classes := []string{class("C0", ""), class("C1", `eSuperTypes="#//C0"`)}
	for i := 2; i <= ecore.MaxSupertypes+1; i++ {
		classes = append(classes, class(fmt.Sprint("C", i), fmt.Sprintf(`eSuperTypes="#//C%d #//C%d"`, i-1, i-2)))
	}
	_, diagnostics := load("a.ecore", pkg("a", classes...))
	wantDiagnostics(t, diagnostics, "error: class C1001 has more supertypes than the limit of 1000")
}

func TestSeveralRoots(t *testing.T) {
	r := mustLoad(t, "a.ecore", `<xmi:XMI `+namespaces+`><xmi:Documentation/>`+
		pkg("a", class("A", `eSuperTypes="/1/B"`), `<xmi:Extension><x/></xmi:Extension>`)+pkg("b", `<eClassifiers xmi:type="ecore:EClass"><name>B</name></eClassifiers>`)+`</xmi:XMI>`)
	if !r.Package("urn:a").Class("A").IsSubclassOf(r.Package("urn:b").Class("B")) {
		t.Error("A does not extend B")
	}
}

func TestUnusableFiles(t *testing.T) {
	for _, test := range []struct{ text, want string }{
		{"", "holds no XML element"},
		{"<html/>", `a.ecore:1:1: warning: this metamodel is skipped: it starts with <html>`},
		{`<xmi:XMI ` + namespaces + `/>`, "holds no package"},
		{pkg("a", "<eClassifiers"), "a.ecore:2:"},
		{pkg("a") + "<more/>", "second root"},
		{pkg("a", class("A", `abstrakt="true"`)), `a.ecore:2:48: warning: this metamodel is skipped: an EClass has no "abstrakt"; did you mean "abstract"?`},
		{pkg("a", class("A", `abstract="yes"`)), `abstract must be "true" or "false", not "yes"`},
		{pkg("a", class("A", "", reference("r", `upperBound="*"`))), `(-1 for any number of values), not "*"`},
		{pkg("a", `<eClassifiers name="A"/>`), `needs an xsi:type: "ecore:EClass" or "ecore:EDataType" or "ecore:EEnum"`},
		{pkg("a", `<eClassifiers xsi:type="ecore:EReference"/>`), `not "ecore:EReference"`},
		{pkg("a", class("A", "", `<eSuperTypes/>`)), "needs an href"},
		{pkg("a", strings.Repeat("<eSubpackages>", 50_000)), "nest deeper than the limit of 100"},
		{`<!DOCTYPE x [<!ENTITY e SYSTEM "secret.txt">]>` + pkg("a", class("&e;", "")), "a.ecore:2:"},
	} {
		r, diagnostics := load("a.ecore", test.text, "b.ecore", pkg("b"))
		wantDiagnostics(t, diagnostics, test.want)
		if r.Package("urn:a") != nil || r.Package("urn:b") == nil {
			t.Errorf("%.80q: the wrong file was skipped", test.text)
		}
	}
}

func TestCandidatesAreLocal(t *testing.T) {
	for _, uri := range []string{"http://example.org/a.ecore", "file://host/a.ecore", "//host/a.ecore", `\\host\a.ecore`, "pathmap://X/a.ecore"} {
		if got := ecore.Candidates("a.ecore", uri); got != nil {
			t.Errorf("Candidates(%q) = %q", uri, got)
		}
	}
	path := filepath.Join(t.TempDir(), "é.ecore")
	uri := "file:///" + strings.TrimPrefix(filepath.ToSlash(filepath.Dir(path)), "/") + "/%C3%A9.ecore"
	if diff := cmp.Diff([]string{path}, ecore.Candidates("a.ecore", uri)); diff != "" {
		t.Error(diff)
	}
}
