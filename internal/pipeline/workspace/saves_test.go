package workspace

import (
	"bytes"
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"neojoin/internal/testing/testenv"
	"neojoin/runtime/model"
	"neojoin/runtime/render"
)

// TestSavesOfRealModels renames the sources of a view's objects one by one, and compares with a new workspace each time.
func TestSavesOfRealModels(t *testing.T) {
	t.Parallel()
	cases, _ := filepath.Glob(filepath.Join(testenv.Shared(t, "corpus", "tools"), "*", "*.json"))
	revised, saves := map[string]int{}, 0
	for _, path := range cases {
		var c struct{ Flags []string }
		text, _ := os.ReadFile(path)
		p := &project{T: t, Workspace: New(), root: t.TempDir()}
		p.must(json.Unmarshal(text, &c))
		p.must(os.CopyFS(p.root, os.DirFS(filepath.Dir(path))))
		p.settings.Root = p.root
		for i, flag := range c.Flags {
			if flag == "-i" {
				p.settings.Instances = append(p.settings.Instances, p.path(c.Flags[i+1]))
			}
		}
		query, _ := ReadQuery(p.path(strings.TrimSuffix(filepath.Base(path), "json") + "nj"))
		run := func(w *Workspace) (*Evaluation, string) {
			e, err := w.Evaluate(t.Context(), w.Analyze(query, p.settings), nil)
			p.must(err)
			shown := bytes.NewBufferString(fmt.Sprint(e.Diagnostics))
			if e.View != nil {
				p.must(render.WriteJSON(shown, e.View, filepath.Base))
			}
			return e, shown.String()
		}
		last, _ := run(p.Workspace)
		for round := 0; round < 2 && last.View != nil && p.rename(last, round); round++ {
			e, got := run(p.Workspace)
			if _, want := run(New()); got != want {
				t.Errorf("%s differs from a fresh run", path)
			}
			if saves++; e.Model != nil && model.NewDraft(last.Model).Follow(last.Model, e.Model, func([]model.Change) {}) {
				revised[filepath.Base(filepath.Dir(path))]++
			}
			last = e
		}
	}
	t.Logf("of %d saves, these are followed without reading anew: %v", saves, revised)
	for _, tool := range []string{"palladio", "uml", "capella"} {
		if revised[tool] == 0 {
			t.Errorf("each save of a model of %s is read anew", tool)
		}
	}
}

// rename changes the first value in the element of a source object, and reports whether it has found one.
func (p *project) rename(e *Evaluation, skipped int) bool {
	for _, object := range slices.Backward(slices.Collect(e.View.Model.Objects())) {
		sources, name := e.View.Sources(object), e.View.Model.Name(object)
		if len(sources) == 0 || name == "" {
			continue
		}
		path, offset := e.Model.File(sources[0]).Path, e.Model.Offset(sources[0])
		text, _ := os.ReadFile(path)
		at := bytes.Index(text[min(offset, len(text)):], []byte(`ame="`+name))
		if skipped--; at >= 0 && skipped < 0 {
			p.must(os.WriteFile(path, slices.Insert(text, offset+at+len(`ame="`), []byte("renamed")...), 0o644))
			return true
		}
	}
	return false
}
