package neojoin_test

import (
	"os"
	"os/exec"
	"strings"
	"testing"
	"testing/fstest"

	"neojoin/internal/testing/testenv"
)

// TestExamplesRunInAnotherModule shows that they need nothing internal.
func TestExamplesRunInAnotherModule(t *testing.T) {
	dir, copied := t.TempDir(), fstest.MapFS{}
	for _, name := range []string{"go.mod", "go.sum", "example_test.go"} {
		data, err := os.ReadFile(name)
		if err != nil {
			t.Fatal(err)
		}
		copied[name] = &fstest.MapFile{Data: data}
	}
	own := strings.Replace(string(copied["go.mod"].Data), "module neojoin", "module example.org/user", 1)
	copied["go.mod"].Data = []byte(own + "\nrequire neojoin v0.0.0\n\nreplace neojoin => \"" + strings.ReplaceAll(testenv.Root(), `\`, "/") + "\"\n")
	if os.CopyFS(dir, copied) != nil || os.CopyFS(dir+"/examples", os.DirFS("examples")) != nil {
		t.Fatal("cannot set up the module")
	}
	command := exec.Command("go", "test", "-v", "-vet=off", "example_test.go")
	command.Dir = dir
	if out, err := command.CombinedOutput(); err != nil || strings.Count(string(out), "--- PASS: Example") != 4 {
		t.Errorf("%v\n%s", err, out)
	}
}
