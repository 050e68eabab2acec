package grammar_test

import (
	"io/fs"
	"os"
	"path/filepath"
	"testing"

	"neojoin/grammar"
	"neojoin/internal/source"
	"neojoin/internal/testing/testenv"
)

// filesIn returns the view definitions below a folder.
func filesIn(t testing.TB, folder string) []*source.File {
	t.Helper()
	var files []*source.File
	err := filepath.WalkDir(folder, func(path string, _ fs.DirEntry, err error) error {
		if err != nil || filepath.Ext(path) != ".nj" {
			return err
		}
		text, err := os.ReadFile(path)
		files = append(files, source.NewFile(path, string(text)))
		return err
	})
	if err != nil || len(files) == 0 {
		t.Fatalf("%d files in %s: %v", len(files), folder, err)
	}
	return files
}

func TestCorpusParses(t *testing.T) {
	for _, file := range filesIn(t, testenv.Shared(t, "corpus")) {
		if tree, errors := grammar.Parse(file); len(errors) > 0 || len(tree.Queries) == 0 {
			t.Errorf("%s: %d queries, errors %v", file.Path, len(tree.Queries), errors)
		}
	}
}
