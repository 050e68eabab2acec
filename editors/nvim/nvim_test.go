// Package nvim_test runs the plugin's smoke test in a headless Neovim. .ci/nvim runs its other tests.
package nvim_test

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"neojoin/internal/testing/testenv"
	_ "neojoin/lsp" // so that a change to the server ends a cached result
)

func TestSmoke(t *testing.T) {
	nvim := testenv.Tool(t, "nvim")
	if exec.CommandContext(t.Context(), nvim, "--clean", "--headless", "-c", "execute 'cquit' !has('nvim-0.11')").Run() != nil {
		testenv.Missing(t, "Neovim 0.11")
	}

	// The cache sees the files that this process reads, but not those that Neovim does.
	root := t.TempDir()
	for _, folder := range []string{"editors/nvim", "examples/rover"} {
		if err := os.CopyFS(filepath.Join(root, folder), os.DirFS(testenv.Root(folder))); err != nil {
			t.Fatal(err)
		}
	}
	bin := t.TempDir()
	if out, err := exec.CommandContext(t.Context(), "go", "build", "-o", bin, "neojoin/cmd/neojoin").CombinedOutput(); err != nil {
		t.Fatalf("cannot build the server: %v\n%s", err, out)
	}
	t.Setenv("PATH", bin+string(os.PathListSeparator)+os.Getenv("PATH"))

	run := exec.CommandContext(t.Context(), nvim, "--clean", "-l", "test/run.lua", "test/smoke.lua")
	run.Dir = filepath.Join(root, "editors", "nvim")
	if out, err := run.CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}
