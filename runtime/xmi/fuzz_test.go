package xmi

import (
	"bytes"
	"io/fs"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"

	"neojoin/internal/testing/testenv"
)

// FuzzRead reads two files that may refer to each other. Each fault must have a place,
// and what is accepted must be readable again once it is written.
func FuzzRead(f *testing.F) {
	testenv.EachArchive(f, "testdata/read", func(_ string, archive *txtar.Archive) {
		f.Add(archive.Files[0].Data, archive.Files[1].Data)
	})
	registry := metamodels(f, townPath)
	f.Fuzz(func(t *testing.T, a, b []byte) {
		files := map[string][]byte{"a.xmi": a, "b.xmi": b}
		cfg := Config{Metamodels: registry, ReadFile: func(path string) ([]byte, error) {
			if data, ok := files[path]; ok {
				return data, nil
			}
			return nil, fs.ErrNotExist
		}}
		m, diagnostics, _ := Read(t.Context(), cfg, "a.xmi")
		for _, d := range diagnostics {
			if d.Location.Path != "" && d.Location.Start.Line == 0 {
				t.Errorf("no place: %v", d)
			}
		}
		checkSplitting(t, cfg, "a.xmi")
		lenient := cfg
		lenient.Lenient = true
		checkSplitting(t, lenient, "a.xmi")
		if m == nil {
			return
		}
		var text bytes.Buffer
		if Write(&text, m, "") != nil || m.Size() < m.Len() {
			return
		}
		files["written.xmi"] = text.Bytes()
		if again, diagnostics, _ := Read(t.Context(), cfg, "written.xmi"); again == nil {
			t.Errorf("%v in\n%s", diagnostics, &text)
		}
	})
}
