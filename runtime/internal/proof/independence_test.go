package proof

import (
	"go/build"
	"go/parser"
	"go/token"
	"path/filepath"
	"strings"
	"testing"
)

// TestOracleIsIndependent follows the imports of the oracle's files through the module.
func TestOracleIsIndependent(t *testing.T) {
	reached := map[string]bool{}
	var reach func(path string)
	reach = func(path string) {
		folder, ours := strings.CutPrefix(path, "neojoin/")
		if !ours || reached[folder] {
			return
		}
		reached[folder] = true
		p, err := build.ImportDir(filepath.Join("../../..", folder), 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, imported := range p.Imports {
			reach(imported)
		}
	}
	for _, name := range []string{"oracle_test.go", "oracle_rows_test.go", "oracle_fold_test.go", "snapshot_test.go", "dice_test.go"} {
		file, err := parser.ParseFile(token.NewFileSet(), name, nil, parser.ImportsOnly)
		if err != nil {
			t.Fatal(err)
		}
		for _, spec := range file.Imports {
			reach(strings.Trim(spec.Path.Value, `"`))
		}
	}
	for folder, want := range map[string]bool{
		"analysis/library": true, "analysis/operator": false, "compiler": false, "runtime/internal/engine": false,
	} {
		if reached[folder] != want {
			t.Errorf("the oracle depends on %s: %t, want %t", folder, reached[folder], want)
		}
	}
}
