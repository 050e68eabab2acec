// Package testenv finds the files and tools that tests need, and skips a test where one from outside is missing.
package testenv

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"
)

// requireTools is the environment variable that turns a skip for a missing tool into a failure.
const requireTools = "NEOJOIN_REQUIRE_TOOLS"

// root is found before a test can change the working folder. The paths of source files
// would not do, since -trimpath removes them.
var root = findRoot()

func findRoot() string {
	dir, _ := os.Getwd()
	for ; dir != filepath.Dir(dir); dir = filepath.Dir(dir) {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			break
		}
	}
	return dir
}

// Root returns a path below the project's root folder.
func Root(elem ...string) string { return filepath.Join(append([]string{root}, elem...)...) }

// Shared returns a path in the folder "shared" beside the project, which
// holds other people's test data. It skips the test if the path is absent.
func Shared(t testing.TB, elem ...string) string {
	t.Helper()
	path := filepath.Join(append([]string{Root("..", "shared")}, elem...)...)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("needs %s, which is not part of the project", path)
	}
	return path
}

// Tool returns the path of a program on the PATH.
func Tool(t testing.TB, name string) string {
	t.Helper()
	path, err := exec.LookPath(name)
	if err != nil {
		Missing(t, name)
	}
	return path
}

// Missing ends a test that lacks a tool: with a skip, or a failure where all tools are required.
func Missing(t testing.TB, tool string) {
	t.Helper()
	if os.Getenv(requireTools) != "" {
		t.Fatalf("needs %s, and %s is set", tool, requireTools)
	}
	t.Skipf("needs %s, which is not installed", tool)
}

// SameView fails the test if two views or two view types differ in more than their order.
func SameView(t testing.TB, want, got string) {
	t.Helper()
	script := Shared(t, "tools", "same-view")
	if out, err := exec.Command(Tool(t, "python3"), script, want, got).CombinedOutput(); err != nil {
		t.Errorf("%s differs from %s: %v\n%s", got, want, err, out)
	}
}
