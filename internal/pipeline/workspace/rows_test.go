package workspace

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"neojoin/internal/source"
)

// fairMetamodel has two kinds of files: a Stock holds stalls, and a Layout holds pitches, which refer to them.
var fairMetamodel = metamodel("fair", `
<eClassifiers xsi:type="ecore:EClass" name="Stock">
  <eStructuralFeatures xsi:type="ecore:EReference" name="stalls" upperBound="-1" eType="#//Stall" containment="true"/>
</eClassifiers>
<eClassifiers xsi:type="ecore:EClass" name="Layout">
  <eStructuralFeatures xsi:type="ecore:EReference" name="pitches" upperBound="-1" eType="#//Pitch" containment="true"/>
</eClassifiers>
<eClassifiers xsi:type="ecore:EClass" name="Named" abstract="true">
  <eStructuralFeatures xsi:type="ecore:EAttribute" name="name" eType="ecore:EDataType http://www.eclipse.org/emf/2002/Ecore#//EString"/>
  <eStructuralFeatures xsi:type="ecore:EReference" name="stall" eType="#//Stall"/>
</eClassifiers>
<eClassifiers xsi:type="ecore:EClass" name="Stall" eSuperTypes="#//Named"/>
<eClassifiers xsi:type="ecore:EClass" name="Booth" eSuperTypes="#//Stall"/>
<eClassifiers xsi:type="ecore:EClass" name="Pitch" eSuperTypes="#//Named"/>`)

const (
	fairHeader = "export v to \"urn:v\"\nimport \"urn:fair\"\n"
	stalls     = fairHeader + "from Stall s create { s.name }\n"
	both       = stalls + "from Pitch p create { p.name }\n"
)

// fair returns a file with one object, which links to the first stall of another file unless that is "".
func fair(root, list, name, linked string) string {
	if linked != "" {
		linked = fmt.Sprintf(` stall="%s#//@stalls.0"`, linked)
	}
	return fmt.Sprintf(`<fair:%s xmlns:fair="urn:fair"><%s name=%q%s/></fair:%[1]s>`, root, list, name, linked)
}

func stock(name, linked string) string  { return fair("Stock", "stalls", name, linked) }
func layout(name, linked string) string { return fair("Layout", "pitches", name, linked) }

const mapsLibrary = `<plugin><extension point="org.eclipse.emf.ecore.uri_mapping">
	<mapping source="pathmap://LIB/" target="platform:/plugin/org.lib/models/"/></extension></plugin>`

func TestWhichFilesGiveRows(t *testing.T) {
	const linksToLibrary = fairHeader + "from Pitch p create { name := p.stall.name }"
	library := stock("library", "")
	for name, c := range map[string]struct {
		query, listed string
		files         []string
		rows, code    string
	}{
		"different classes are one model":   {both, "", []string{"a.xmi", layout("gate", ""), "b.xmi", stock("honey", "")}, "honey gate", ""},
		"linked files are one model":        {stalls, "", []string{"a.xmi", stock("a", "b.xmi"), "b.xmi", stock("b", "")}, "a b", ""},
		"the linked rival wins":             {both, "", []string{"a.xmi", layout("gate", "c.xmi"), "b.xmi", stock("b", ""), "c.xmi", stock("c", "")}, "c gate", ""},
		"the rival in the same folder wins": {both, "", []string{"x/b.xmi", stock("b", ""), "y/a.xmi", layout("gate", ""), "y/c.xmi", stock("c", "")}, "c gate", ""},
		"a rival without such objects loses": {
			stalls, "", []string{"a.xmi", `<fair:Stock xmlns:fair="urn:fair"/>`, "b.xmi", stock("b", "")}, "b", "",
		},
		"a nearer empty file gains no rows": {stalls, "", []string{"a.xmi", `<fair:Stock xmlns:fair="urn:fair"/>`, "old/b.xmi", stock("b", "")}, "", ""},
		"a linked file serves a reference": {
			fairHeader + "from Pitch p create { p.name  p.stall }", "", []string{"a.xmi", layout("gate", ".far/b.xmi"), ".far/b.xmi", stock("b", "")}, "gate b", "",
		},
		"a nearer file keeps a linked one out": {stalls, "", []string{"a.xmi", stock("a", "far/b.xmi"), "far/b.xmi", stock("b", "")}, "a", "objects-left-out"},
		"a named file keeps a linked one out":  {stalls, "a.xmi", []string{"a.xmi", layout("gate", "b.xmi"), "b.xmi", stock("b", "")}, "", "objects-left-out"},
		"any root will do": {stalls, "", []string{
			"a.xmi", `<xmi:XMI xmlns:o="urn:other" xmlns:fair="urn:fair"><o:Canvas/><fair:Stall name="second"/></xmi:XMI>`,
		}, "second", "model-class"},
		"a named file counts by its objects": {stalls, "a.xmi", []string{
			"a.xmi", `<xmi:XMI xmlns:o="urn:other"><o:Canvas/><fair:Stall xmlns:fair="urn:fair" name="second"/></xmi:XMI>`,
		}, "second", "model-class"},
		"a library gives no rows": {both, "", []string{
			"org.lib/plugin.xml", mapsLibrary, "org.lib/models/l.xmi", library, "x/y/z/a.xmi", layout("gate", "pathmap://LIB/l.xmi"),
		}, "gate", "objects-left-out"},
		"a library is read": {linksToLibrary, "", []string{
			"org.lib/plugin.xml", mapsLibrary, "org.lib/models/l.xmi", library, "a.xmi", layout("gate", "pathmap://LIB/l.xmi"),
		}, "library", ""},
		"a library in a jar": {linksToLibrary, "", []string{
			"lib/org.lib_1.2.jar", jar(t, "plugin.xml", mapsLibrary, "models/l.stock", library), "a.xmi", layout("gate", "pathmap://LIB/l.stock"),
		}, "library", ""},
		"a bundle by its manifest": {linksToLibrary, "", []string{
			"x/META-INF/MANIFEST.MF", "Bundle-SymbolicName: org.lib;singleton:=true\n", "x/l.xmi", library, "a.xmi", layout("gate", "platform:/plugin/org.lib/l.xmi"),
		}, "library", ""},
		"[paths] wins": {linksToLibrary, "", []string{
			"org.lib/plugin.xml", mapsLibrary, "org.lib/models/l.xmi", library, "a.xmi", layout("gate", "pathmap://LIB/l.xmi"),
			"mine/l.xmi", stock("mine", ""), "neojoin.toml", "[paths]\n\"pathmap://LIB/\" = \"mine\"",
		}, "mine", ""},
		"every object is an EObject": {fairHeader + "import \"http://www.eclipse.org/emf/2002/Ecore\"\nfrom extends EObject o create Row { name := 'x' }", "", []string{"a.xmi", stock("a", "")}, "x x", ""},
		"subclasses are left out":    {stalls, "", []string{"a.xmi", `<fair:Booth xmlns:fair="urn:fair" name="booth"/>`}, "", "subclasses-left-out"},
		"subclasses are taken":       {stalls, "", []string{"a.xmi", `<fair:Booth xmlns:fair="urn:fair" name="booth"/>`, "neojoin.toml", "subclasses = true"}, "booth", ""},
	} {
		t.Run(name, func(t *testing.T) {
			p := newProject(t, append(c.files, "fair.ecore", fairMetamodel)...)
			p.settings.Instances = []string{c.listed}
			e := p.evaluate(c.query)
			p.wantNames(e, strings.Fields(c.rows)...)
			p.wantDiagnostics(slices.DeleteFunc(e.Diagnostics, func(d source.Diagnostic) bool { return d.Severity > source.Warning }), strings.Fields(c.code)...)
			if again := p.evaluate(c.query); again.Model != e.Model {
				t.Error("the models were read again")
			}
		})
	}
}

func TestOtherVersionOnlyWithoutTheRightOne(t *testing.T) {
	versioned := func(text, version string) string { return strings.ReplaceAll(text, "urn:fair", "urn:fair/"+version) }
	p := newProject(t, "fair.ecore", versioned(fairMetamodel, "2.0"), "old.xmi", versioned(stock("old", ""), "1.0"))
	e := p.evaluate(versioned(stalls, "2.0"))
	p.wantNames(e, "old")
	p.wantDiagnostics(e.Diagnostics, "namespace-version")

	p.write("far/new.xmi", versioned(stock("new", ""), "2.0"))
	p.Invalidate(p.path("far"))
	p.wantNames(p.evaluate(versioned(stalls, "2.0")), "new")

	p.write("neojoin.toml", "[namespaces]\n"+regexp.MustCompile(`"[^"]*" = "[^"]*"`).FindString(e.Diagnostics[0].Message))
	e = p.evaluate(versioned(stalls, "2.0"))
	p.wantNames(e, "old")
	p.wantDiagnostics(e.Diagnostics)
}

var (
	adviceForFile = regexp.MustCompile(`with (\w+ = \[.*\]) in (\S*neojoin\.toml)`)
	adviceForFlag = regexp.MustCompile(`with -([im]) "([^"]*)"`)
)

// TestAdviceWorks follows the advice of a diagnostic, in the file that it names and as a flag.
func TestAdviceWorks(t *testing.T) {
	for name, c := range map[string]struct {
		query, rows string
		files       []string
	}{
		"competing models keep the other files": {both, "a gate", []string{
			"fair.ecore", fairMetamodel, "a.xmi", stock("a", ""), "b.xmi", stock("b", ""), "sub/l.xmi", layout("gate", ""),
		}},
		"two competitions at once": {both, "a gate", []string{
			"fair.ecore", fairMetamodel, "neojoin.toml", "", "x/a.xmi", stock("a", ""), "y/b.xmi", stock("b", ""), "x/l.xmi", layout("gate", ""), "y/m.xmi", layout("door", ""),
		}},
		"competing models keep the linked files": {fairHeader + "from Pitch p create { p.name  p.stall }", "gate s", []string{
			"fair.ecore", fairMetamodel, "a.xmi", layout("gate", "sub/s.xmi"), "b.xmi", layout("door", ""), "sub/s.xmi", stock("s", ""),
		}},
		"objects left out": {stalls, "a b", []string{"fair.ecore", fairMetamodel, "a.xmi", stock("a", "far/b.xmi"), "far/b.xmi", stock("b", "")}},
		"competing metamodels keep the others": {selectItems, "Emma", []string{
			"a/shop.ecore", shopMetamodel, "b/shop.ecore", shopMetamodel + " ", "x/y/books.ecore", booksMetamodel("urn:shop"),
			"s.xmi", shopWith(`<items xsi:type="books:Book" name="Emma"/>`),
		}},
	} {
		for _, asFlag := range []bool{false, true} {
			t.Run(name, func(t *testing.T) {
				p := newProject(t, c.files...)
				p.settings.Base, p.settings.FromFlags = p.root, true
				message := p.evaluate(c.query).Diagnostics[0].Message
				switch line, flag := adviceForFile.FindStringSubmatch(message), adviceForFlag.FindStringSubmatch(message); {
				case line == nil || flag == nil:
					t.Fatal(message)
				case !asFlag:
					p.write(line[2], line[1])
				case flag[1] == "i":
					p.settings.Instances = flag[2:]
				default:
					p.settings.Metamodels = flag[2:]
				}
				e := p.evaluate(c.query)
				p.wantDiagnostics(e.Diagnostics)
				p.wantNames(e, strings.Fields(c.rows)...)
			})
		}
	}
}

func TestAdviceForMappingAndSubclassesWorks(t *testing.T) {
	p := newProject(t, "fair.ecore", fairMetamodel, ".lib/l.xmi", stock("library", ""),
		"a.xmi", `<fair:Booth xmlns:fair="urn:fair" name="booth" stall="pathmap://LIB/l.xmi#//@stalls.0"/>`)
	query := fairHeader + "from Stall s create { name := s.stall.name }"
	e := p.evaluate(query)
	p.wantDiagnostics(e.Diagnostics, "[paths]", "leaves out 1 of Booth")
	line := regexp.MustCompile(`"[^"]*" = "FOLDER"`).FindString(e.Diagnostics[0].Message)
	p.write("neojoin.toml", "[paths]\n"+strings.Replace(line, "FOLDER", ".lib", 1))
	e = p.evaluate(source.Apply(query, e.Diagnostics[1].Fixes[0].Edits))
	p.wantDiagnostics(e.Diagnostics)
	p.wantNames(e, "library")
}

func TestPackageInsideAModel(t *testing.T) {
	profile := `<shop:Shop ` + namespaces + ` xmlns:shop="urn:shop" xmlns:ecore="http://www.eclipse.org/emf/2002/Ecore">
		<contents xsi:type="ecore:EPackage" xmi:id="p" name="books" nsURI="urn:books">
		<eClassifiers xsi:type="ecore:EClass" name="Book" eSuperTypes="urn:shop#//Item"/></contents></shop:Shop>`
	model := strings.Replace(shopWith(`<items xsi:type="books:Book" name="Emma"/>`), ">", ` xsi:schemaLocation="urn:books lib/books.profile#p">`, 1)
	p := newProject(t, "shop.ecore", shopMetamodel, "lib/books.profile", profile, "a.xmi", model)
	for _, query := range []string{selectItems, header + "import \"urn:books\"\nfrom Book b create { b.name }"} {
		e := p.evaluate(query)
		p.wantDiagnostics(e.Diagnostics)
		p.wantNames(e, "Emma")
	}
}

func TestTextualMetamodelsAreNamed(t *testing.T) {
	for file, text := range map[string]string{
		"shop.xcore": `@Ecore(nsURI="urn:shop") package shop`, "shop.emf": `@namespace(uri="urn:shop", prefix="s") package shop;`,
		"shop.oclinecore": `package shop : s = 'urn:shop' {}`, "shop.json": `{"nsURI": "urn:shop"}`,
	} {
		p := newProject(t, file, text, "a.json", `{"about": "urn:shop"}`)
		p.wantDiagnostics(p.analyze(selectItems).Diagnostics, file+`" declares it`)
	}
}

func TestUnsavedTextStandsForItsFile(t *testing.T) {
	p := newProject(t, "shop.ecore", shopMetamodel, "shop.xmi", shop("saved"))
	p.Files().SetUnsaved(p.path("shop.xmi"), new(`<?xml version="1.0" encoding="ISO-8859-1"?>`+shop("né")))
	p.wantNames(p.evaluate(selectItems), "né")
	p.Files().SetUnsaved(p.path("shop.xmi"), nil)
	p.wantNames(p.evaluate(selectItems), "saved")
}
