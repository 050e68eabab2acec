// Package architecture has no code but the test that holds imports to the design.
package architecture

import (
	"go/parser"
	"go/token"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"

	"neojoin/internal/testing/testenv"
)

// layers lists the project's folders. Each may import itself and those before
// it. A package belongs to the longest entry that it lies in.
var layers = []string{
	"internal/source", "internal/base", "grammar", "analysis", "compiler", "runtime", "internal/objects", "runtime/render",
	"internal/pipeline", "lsp", ".", "cmd", "internal/release", "internal/compat", "internal/testing",
}

// strangers lists what a folder never knows, beyond what the order of layers forbids.
var strangers = []struct{ folder, imported, what string }{
	{"analysis/ecore", "neojoin/grammar", "syntax"},
	{"analysis/operator", "neojoin/grammar", "syntax"},
	{"analysis/viewdef", "neojoin/grammar", "syntax"},
	{"compiler", "neojoin/grammar", "syntax"},
	{"runtime", "neojoin/grammar", "syntax"},
	{"lsp/internal/ide", "go.lsp.dev/protocol", "the protocol"},
	{"lsp/internal/ide", "go.lsp.dev/jsonrpc2", "the protocol"},
}

// keepers lists the libraries that only one folder knows.
var keepers = map[string]string{
	"github.com/antlr4-go":   "grammar",
	"go.lsp.dev":             "lsp",
	"github.com/spf13/cobra": "cmd",
}

func within(name, folder string) bool { return name == folder || strings.HasPrefix(name, folder+"/") }

func layerOf(pkg string) int {
	layer := -1
	for i, folder := range layers {
		if within(pkg, folder) && (layer < 0 || len(folder) > len(layers[layer])) {
			layer = i
		}
	}
	return layer
}

// objection says why the package in folder pkg must not import imported, or is empty.
func objection(pkg, imported string) string {
	switch {
	case layerOf(pkg) < 0:
		return "the package is in none of the project's folders"
	case imported == "C":
		return "the program is built without cgo"
	case imported == "neojoin/analysis" && (within(pkg, "compiler") || within(pkg, "runtime")):
		return "the checker's API is syntax"
	}
	if own, ok := strings.CutPrefix(imported+"/.", "neojoin/"); ok && layerOf(path.Clean(own)) > layerOf(pkg) {
		return "imports point towards " + layers[0] + " in " + strings.Join(layers, ", ")
	}
	for _, rule := range strangers {
		if within(pkg, rule.folder) && within(imported, rule.imported) {
			return rule.folder + " never knows " + rule.what
		}
	}
	for library, keeper := range keepers {
		if within(imported, library) && !within(pkg, keeper) && !within(pkg, "internal/testing") {
			return "only " + keeper + " knows it"
		}
	}
	return ""
}

func TestImports(t *testing.T) {
	project := os.DirFS(testenv.Root())
	seen := make([]bool, len(layers))
	err := fs.WalkDir(project, ".", func(name string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if slices.Contains([]string{".git", "node_modules", "testdata"}, entry.Name()) && entry.IsDir() {
			return fs.SkipDir
		}
		if !strings.HasSuffix(name, ".go") || strings.HasSuffix(name, "_test.go") {
			return nil
		}
		file, err := parser.ParseFile(token.NewFileSet(), testenv.Root(name), nil, parser.ImportsOnly)
		if err != nil {
			return err
		}
		if layer := layerOf(path.Dir(name)); layer >= 0 {
			seen[layer] = true
		}
		for _, spec := range file.Imports {
			imported, _ := strconv.Unquote(spec.Path.Value)
			if why := objection(path.Dir(name), imported); why != "" {
				t.Errorf("%s must not import %s: %s", name, imported, why)
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	if i := slices.Index(seen, false); i >= 0 {
		t.Errorf("found no code in %s", layers[i])
	}
}

func TestObjections(t *testing.T) {
	for _, test := range []struct {
		pkg, imported string
		allowed       bool
	}{
		{"analysis", "neojoin/grammar/ast", true},
		{"internal/pipeline/workspace", "neojoin/runtime/xmi", true},
		{"runtime/render", "neojoin/analysis/viewdef", true},
		{"grammar", "neojoin/analysis/ecore", false},
		{"analysis/operator", "neojoin/runtime/model", false},
		{"analysis", "go.lsp.dev/protocol", false},
		{"compiler", "neojoin/grammar/ast", false},
		{"compiler", "neojoin/runtime/model", false},
		{"runtime", "neojoin/analysis", false},
		{"runtime", "neojoin/internal/pipeline/workspace", false},
		{"internal/source", "neojoin/grammar", false},
		{"lsp", "github.com/antlr4-go/antlr/v4", false},
		{"lsp/internal/ide", "go.lsp.dev/protocol", false},
		{"util", "fmt", false},
		{"internal/util", "fmt", false},
		{"internal/base/files", "neojoin/internal/pipeline/config", false},
		{"lsp", "neojoin/internal/testing/testenv", false},
		{"lsp", "neojoin", false},
		{"cmd/neojoin", "neojoin", true},
	} {
		if why := objection(test.pkg, test.imported); (why == "") != test.allowed {
			t.Errorf("%s importing %s: objection %q, want allowed = %v", test.pkg, test.imported, why, test.allowed)
		}
	}
}
