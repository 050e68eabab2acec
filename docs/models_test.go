package docs_test

import (
	"path/filepath"
	"strings"
	"testing"

	"neojoin/internal/pipeline/config"
	"neojoin/internal/pipeline/workspace"
	"neojoin/internal/source"
	"neojoin/internal/testing/testenv"
)

// TestFirstQueries runs the query for each tool on a public model that this tool has saved.
func TestFirstQueries(t *testing.T) {
	named := map[string]string{
		"uml":  "Vitruv-CaseStudies/umljava/src/test/resources/synthetic/model2.uml",
		"bpmn": "bpmn2/org.eclipse.bpmn2.tests/res/qname_prefixNs_referenced.bpmn2",
	}
	for _, section := range strings.Split(read(t, "models.md"), "\n### ")[1:] {
		tool := strings.ToLower(strings.Fields(section)[0])
		t.Run(tool, func(t *testing.T) {
			dir, w := testenv.Shared(t, "corpus", "tools", tool), workspace.New()
			file := source.NewFile(filepath.Join(dir, "first.nj"), "export v to \"urn:v\"\n"+blocks(section)[0].text)
			e, err := w.Evaluate(t.Context(), w.Analyze(file, config.Settings{Root: dir, Instances: []string{named[tool]}}), nil)
			check(t, err)
			if e.View == nil || len(e.Diagnostics) > 0 || e.View.Model.Size() < 2 {
				t.Errorf("no rows, or %v", e.Diagnostics)
			}
		})
	}
}
