package lsp_test

import (
	"path/filepath"
	"testing"

	"neojoin/internal/testing/lsptest"
	"neojoin/internal/testing/testenv"
)

// A user opens the folder with a tool's files, and has set nothing.
func TestPreviewOfToolsModels(t *testing.T) {
	t.Parallel()
	for _, c := range []struct{ tool, query, folder string }{
		{"palladio", "allocation", ""}, {"palladio", "components", ""}, {"palladio", "resources", ""},
		// These are several projects, so the query lies beside the model that it is for.
		{"uml", "library", "Vitruv-CaseStudies/umljava/src/test/resources/suresh519/uml"},
		{"uml", "name-paths", "Vitruv-CaseStudies/pcmumlclass/src/test/resources/model"},
	} {
		dir := t.TempDir()
		copyFolder(t, dir, testenv.Shared(t, "corpus", "tools", c.tool))
		client := lsptest.Start(t, rich(dir))
		b := create(t, client, filepath.Join(dir, c.folder), read(t, filepath.Join(dir, c.query+".nj")))
		if p := previewOf(t, client, b.URI, ""); p.Total < 2 || p.Stale {
			t.Errorf("%s of %s has %d objects:\n%s", c.query, c.tool, p.Total, p.Text)
		}
	}
}
