package workspace

import (
	"bytes"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"neojoin/internal/pipeline/config"
	"neojoin/internal/source"
	"neojoin/internal/testing/ecoretest"
	"neojoin/internal/testing/testenv"
	"neojoin/runtime/xmi"
)

// TestPublicModels imports only the metamodel of each file's root, and leaves the rest to be found.
func TestPublicModels(t *testing.T) {
	lists, _ := filepath.Glob(filepath.Join(testenv.Shared(t, "corpus", "emf"), "*", "instances.txt"))
	if len(lists) == 0 {
		t.Fatal("no sets")
	}
	for _, list := range lists {
		dir := filepath.Dir(list)
		names, err := os.ReadFile(list)
		if err != nil {
			t.Fatal(err)
		}
		all, _ := ecoretest.Load(dir)
		for name := range strings.FieldsSeq(string(names)) {
			data, _ := os.ReadFile(filepath.Join(dir, name))
			header, err := xmi.Sniff(filepath.Join(dir, name), bytes.NewReader(data))
			if err != nil {
				t.Fatal(err)
			}
			text := fmt.Sprintf("export v to 'urn:v' import %q as m from m.^%s x create Row { n := 1 }", header.Package(all).NsURI, header.Class)
			w := New()
			e, err := w.Evaluate(t.Context(), w.Analyze(source.NewFile("untitled", text), config.Settings{Root: dir, Instances: []string{name}}), nil)
			if err != nil {
				t.Fatal(err)
			}
			if e.View == nil || len(e.View.Objects(e.View.Definition.Queries[0])) == 0 {
				t.Errorf("%s in %s gives no rows: %v", name, dir, e.Diagnostics)
			}
		}
	}
}
