package workspace

import (
	"archive/zip"
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"neojoin/internal/pipeline/config"
	"neojoin/internal/source"
)

// A project is a folder with a workspace over it. Its query is queries/q.nj.
type project struct {
	*testing.T
	*Workspace
	root     string
	settings config.Settings
}

// newProject takes pairs of a path and its content.
func newProject(t *testing.T, files ...string) *project {
	root := filepath.Join(t.TempDir(), "mon projét")
	p := &project{T: t, Workspace: New(), root: root, settings: config.Settings{Root: root}}
	p.write("queries/q.nj", selectItems)
	p.write(files...)
	return p
}

func (p *project) path(name string) string { return filepath.Join(p.root, filepath.FromSlash(name)) }

func (p *project) must(err error) {
	p.Helper()
	if err != nil {
		p.Fatal(err)
	}
}

func (p *project) write(files ...string) {
	p.Helper()
	for i := 0; i < len(files); i += 2 {
		p.must(os.MkdirAll(filepath.Dir(p.path(files[i])), 0o755))
		p.must(os.WriteFile(p.path(files[i]), []byte(files[i+1]), 0o644))
	}
}

func (p *project) symlink(target, name string) {
	if err := os.Symlink(p.path(target), p.path(name)); err != nil {
		p.Skip(err)
	}
}

func (p *project) analyze(text string) *Analysis {
	return p.Analyze(source.NewFile(p.path("queries/q.nj"), text), p.settings)
}

func (p *project) evaluate(text string) *Evaluation {
	p.Helper()
	e, err := p.Evaluate(p.Context(), p.analyze(text), nil)
	p.must(err)
	return e
}

// short spells text without the project's folder.
func (p *project) short(text string) string {
	return strings.ReplaceAll(filepath.ToSlash(text), filepath.ToSlash(p.root)+"/", "")
}

func (p *project) wantPaths(got []string, want ...string) {
	p.Helper()
	if got := p.short(strings.Join(got, ", ")); got != strings.Join(want, ", ") {
		p.Errorf("got %s, want %q", got, want)
	}
}

func (p *project) wantDiagnostics(got []source.Diagnostic, want ...string) {
	p.Helper()
	if len(got) != len(want) {
		p.Fatalf("got %s, want %q", p.short(fmt.Sprint(got)), want)
	}
	for i, d := range got {
		if text := p.short(d.String()); !strings.Contains(text, want[i]) {
			p.Errorf("got  %s\nwant %s", text, want[i])
		}
	}
}

// wantNames checks the names of a view's objects, in order.
func (p *project) wantNames(e *Evaluation, want ...string) {
	p.Helper()
	if e.View == nil {
		p.Fatalf("no view: %s", p.short(fmt.Sprint(e.Diagnostics)))
	}
	var got []string
	for id := range e.View.Model.Objects() {
		if name := e.View.Model.Name(id); name != "" {
			got = append(got, name)
		}
	}
	if !slices.Equal(got, want) {
		p.Errorf("the view has %q, want %q", got, want)
	}
}

const (
	header      = "export v to \"urn:v\"\nimport \"urn:shop\"\n"
	selectItems = header + "from extends Item i create Row { i.name }\n"
	namespaces  = `xmlns:xmi="http://www.omg.org/XMI" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"`
)

func metamodel(name, body string) string {
	return fmt.Sprintf(`<ecore:EPackage %s xmlns:ecore="http://www.eclipse.org/emf/2002/Ecore" name=%q nsURI="urn:%[2]s" nsPrefix=%[2]q>`+
		"\n%s</ecore:EPackage>", namespaces, name, body)
}

var shopMetamodel = metamodel("shop", `
<eClassifiers xsi:type="ecore:EClass" name="Shop">
  <eStructuralFeatures xsi:type="ecore:EReference" name="items" upperBound="-1" eType="#//Item" containment="true"/>
</eClassifiers>
<eClassifiers xsi:type="ecore:EClass" name="Item">
  <eStructuralFeatures xsi:type="ecore:EAttribute" name="name" eType="ecore:EDataType http://www.eclipse.org/emf/2002/Ecore#//EString"/>
  <eStructuralFeatures xsi:type="ecore:EReference" name="like" eType="#//Item"/>
</eClassifiers>`)

// booksMetamodel extends Item, which it finds by uri.
func booksMetamodel(uri string) string {
	return metamodel("books", `<eClassifiers xsi:type="ecore:EClass" name="Book" eSuperTypes="`+uri+`#//Item"/>`)
}

func shopWith(body string) string {
	return `<shop:Shop ` + namespaces + ` xmlns:shop="urn:shop" xmlns:books="urn:books">` + "\n" + body + `</shop:Shop>`
}

func shop(names ...string) string {
	var items string
	for _, name := range names {
		items += fmt.Sprintf("<items name=%q/>", name)
	}
	return shopWith(items)
}

func jar(t *testing.T, files ...string) string {
	var b bytes.Buffer
	w := zip.NewWriter(&b)
	for i := 0; i < len(files); i += 2 {
		entry, err := w.Create(files[i])
		if err != nil {
			t.Fatal(err)
		}
		if _, err := entry.Write([]byte(files[i+1])); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return b.String()
}
