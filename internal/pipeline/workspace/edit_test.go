package workspace

import (
	"encoding/json"
	"fmt"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"neojoin/internal/objects/identity"
	"neojoin/internal/source"
	"neojoin/internal/testing/testenv"
)

// A toolModel is a copy of the models that some tool has saved, with a query on them.
type toolModel struct {
	*project
	query string
}

func openToolModel(t *testing.T, tool, instances, query string) toolModel {
	p := &project{T: t, Workspace: New(), root: t.TempDir()}
	p.must(os.CopyFS(p.root, os.DirFS(testenv.Shared(t, "corpus", "tools", tool))))
	if p.settings.Root = p.root; instances != "" {
		p.settings.Instances = []string{p.path(instances)}
	}
	return toolModel{p, "export v to 'urn:v' " + query}
}

func (m toolModel) run() *Evaluation {
	m.Helper()
	w := New()
	e, err := w.Evaluate(m.Context(), w.Analyze(source.NewFile(m.path("q.nj"), m.query), m.settings), nil)
	if err != nil || e.View == nil {
		m.Fatal(err, e.Diagnostics)
	}
	return e
}

// keyOf returns that of the first row with a name.
func (m toolModel) keyOf(name string) string {
	m.Helper()
	view := m.run().View
	for _, object := range view.Objects(view.Definition.Queries[0]) {
		if view.Model.Name(object) == name {
			return identity.NewKeys(identity.Of(view)).Of(object)
		}
	}
	m.Fatalf("no row has the name %q", name)
	return ""
}

// edit takes the first choice that a refusal offers.
func (m toolModel) edit(allowSideEffects bool, format string, args ...any) {
	m.Helper()
	for i, arg := range args {
		args[i], _ = json.Marshal(arg)
	}
	run := m.run()
	try := func(more string) *Edit {
		edit, err := run.TryEdits(m.Context(), "edits.json", []byte(`{"edits": [{`+fmt.Sprintf(format, args...)+more+"}]}"), allowSideEffects)
		m.must(err)
		return edit
	}
	edit := try("")
	if edit.Refusal != nil && edit.Refusal.Choices != nil {
		edit = try(", " + edit.Refusal.Choices[0].Member)
	}
	if edit.Refusal != nil {
		m.Fatal(edit.Refusal.Diagnostic, edit.Refusal.Related)
	}
	m.must(edit.Write())
}

func (m toolModel) contents() map[string]string {
	all := map[string]string{}
	m.must(fs.WalkDir(os.DirFS(m.root), ".", func(name string, entry fs.DirEntry, err error) error {
		if err == nil && !entry.IsDir() {
			data, _ := os.ReadFile(m.path(name))
			all[name] = string(data)
		}
		return err
	}))
	return all
}

func (m toolModel) changedSince(before map[string]string) (names []string) {
	after := m.contents()
	for _, name := range slices.Sorted(maps.Keys(after)) {
		if was, known := before[name]; !known || was != after[name] {
			names = append(names, name)
		}
	}
	return names
}

const (
	palladioRepository = `import "http://palladiosimulator.org/PalladioComponentModel/Repository/5.2" `
	uml                = `import "http://www.eclipse.org/uml2/5.0.0/UML" `
	umlModels          = "Vitruv-CaseStudies/umljava/src/test/resources/"
)

// TestRenamingInRealModels renames an object and back. In between, the files differ in that name alone.
func TestRenamingInRealModels(t *testing.T) {
	t.Parallel()
	for name, c := range map[string]struct{ instances, query string }{
		"amalthea":  {"", `import "http://app4mc.eclipse.org/amalthea/0.9.5" from Task t create Row { t.name }`},
		"archimate": {"", `import "http://www.archimatetool.com/archimate" from BusinessActor a create Row { a.name }`},
		"bpmn":      {"bpmn2/org.eclipse.bpmn2.tests/res/qname_prefixNs_normal.bpmn2", `import "http://www.omg.org/spec/BPMN/20100524/MODEL-XMI" from Process p create Row { name := p.^id }`},
		"capella":   {"", `import "http://www.polarsys.org/capella/core/la/7.0.0" from LogicalComponent c create Row { c.name }`},
		"palladio":  {"", palladioRepository + "from BasicComponent c create Row { name := c.entityName }"},
		"reqif":     {"", `import "http://www.omg.org/spec/ReqIF/20110401/reqif.xsd" from SpecObject o create Row { name := o.identifier }`},
		"simulink":  {"", `import "http://hu.bme.mit.massif/simulink/1.0" from extends Block b create Row { name := b.simulinkRef.name }`},
		"uml":       {umlModels + "synthetic/model1.uml", uml + "from Class c create Row { c.name }"},
		"uml/paths": {"Vitruv-CaseStudies/pcmumlclass/src/test/resources/model/ms_repository_noSEFF_unedited.uml", uml + "from Interface i create Row { i.name }"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			m := openToolModel(t, strings.TrimSuffix(name, "/paths"), c.instances, c.query)
			view, before := m.run().View, m.contents()
			const fresh = "Zq_renamed"
			old := view.Model.Name(view.Objects(view.Definition.Queries[0])[0])
			m.edit(false, `"op": "set", "object": %s, "feature": "name", "value": %s`, m.keyOf(old), fresh)

			after, places := m.contents(), 0
			for _, file := range m.changedSince(before) {
				places += strings.Count(after[file], fresh)
				pattern := strings.ReplaceAll(regexp.QuoteMeta(old), " ", `( |\+|%20)`)
				if spelled := regexp.MustCompile(pattern); spelled.ReplaceAllString(before[file], fresh) != spelled.ReplaceAllString(after[file], fresh) {
					t.Errorf("%s differs in more than the name", file)
				}
			}
			if t.Logf("%q is rewritten in %d places", old, places); places == 0 || places == 1 && (name == "amalthea" || name == "uml/paths") {
				t.Error("that is too few")
			}
			m.edit(false, `"op": "set", "object": %s, "feature": "name", "value": %s`, m.keyOf(fresh), old)
			if changed := m.changedSince(before); changed != nil {
				t.Errorf("%q are not restored", changed)
			}
		})
	}
}

// TestCreatingAndDeletingInRealModels wants the files back as they were, and then deletes an object that others link to.
func TestCreatingAndDeletingInRealModels(t *testing.T) {
	t.Parallel()
	for tool, c := range map[string]struct{ instances, query, element string }{
		"palladio": {"", palladioRepository + "from OperationInterface i create Row { name := i.entityName }",
			`(?m)^  <interfaces__Repository xsi:type="repository:OperationInterface" id="_[\w-]{22}" entityName="Fresh &amp; new"/>\r?$`},
		"uml": {umlModels + "suresh519/uml/MyProject.uml", uml + "from Class c create Row { c.name }",
			`(?m)^ +<packagedElement (xmi|xsi):type="uml:Class" xmi:id="_[\w-]{22}" name="Fresh &amp; new"/>\r?$`},
	} {
		t.Run(tool, func(t *testing.T) {
			t.Parallel()
			m := openToolModel(t, tool, c.instances, c.query)
			before, first := m.contents(), m.run()
			m.edit(false, `"op": "create", "class": "Row", "values": {"name": %s}`, "Fresh & new")
			changed := m.changedSince(before)
			if len(changed) != 1 || !regexp.MustCompile(c.element).MatchString(m.contents()[changed[0]]) {
				t.Fatalf("%q have changed: %q", changed, regexp.MustCompile(`.*Fresh.*`).FindString(m.contents()[changed[0]]))
			}
			m.edit(false, `"op": "delete", "object": %s`, m.keyOf("Fresh & new"))
			if changed := m.changedSince(before); changed != nil {
				t.Errorf("%q are not restored", changed)
			}

			rows := first.View.Objects(first.View.Definition.Queries[0])
			id := first.Model.UniqueID(first.View.Sources(rows[1])[0])
			m.edit(true, `"op": "delete", "object": %s`, m.keyOf(first.View.Model.Name(rows[1])))
			for name, text := range m.contents() {
				if filepath.Dir(m.path(name)) == filepath.Dir(first.Model.File(first.View.Sources(rows[1])[0]).Path) && strings.Contains(text, id) {
					t.Errorf("%s still has the ID %s", name, id)
				}
			}
			if last := m.run(); last.View.Model.Size() != first.View.Model.Size()-1 || len(last.Diagnostics) > len(first.Diagnostics) {
				t.Errorf("%d objects are left of %d, with %v", last.View.Model.Size(), first.View.Model.Size(), last.Diagnostics)
			}
		})
	}
}

func TestValuesOfXMLSchemaKeepTheirForm(t *testing.T) {
	t.Parallel()
	m := openToolModel(t, "reqif", "", `import "http://www.omg.org/spec/ReqIF/20110401/reqif.xsd" from SpecObject o create Row { name := o.identifier  o.lastChange }`)
	run := m.run()
	key := m.keyOf(run.View.Model.Name(run.View.Objects(run.View.Definition.Queries[0])[0]))
	for _, c := range []struct {
		feature, value string
		accepted       bool
	}{{"lastChange", "2026-12-24T18:30:00+01:00", true}, {"lastChange", "garbage", false}, {"name", "REQ-1", true}, {"name", "REQ 1", false}} {
		edit, err := run.TryEdits(t.Context(), "edits.json", fmt.Appendf(nil, `{"edits": [{"op": "set", "object": %q, "feature": %q, "value": %q}]}`, key, c.feature, c.value), false)
		if m.must(err); (edit.Refusal == nil) != c.accepted {
			t.Errorf("%s = %q gets %v", c.feature, c.value, edit.Refusal)
		}
	}
}
