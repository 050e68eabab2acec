package testenv

import (
	"crypto/sha256"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

var emfJar = regexp.MustCompile(`(?m)^/.*java/eclipse-emf-[a-z-]*\.jar$`)

// EMFCheck returns a command that asks Eclipse EMF itself about files. Its arguments are in emf/EmfCheck.java.
func EMFCheck(t testing.TB, args ...string) *exec.Cmd {
	t.Helper()
	compiler := Tool(t, "javac")
	listing, err := exec.Command("dpkg", "-L", "libeclipse-emf-common-java", "libeclipse-emf-ecore-java", "libeclipse-emf-ecore-xmi-java").Output()
	if err != nil {
		Missing(t, "Debian's libeclipse-emf-ecore-xmi-java")
	}
	jars, program := strings.Join(emfJar.FindAllString(string(listing), -1), ":"), Root("internal", "testing", "testenv", "emf", "EmfCheck.java")
	text, err := os.ReadFile(program)
	if err != nil {
		t.Fatal(err)
	}
	classes := filepath.Join(os.TempDir(), fmt.Sprintf("neojoin-emf-%.8x", sha256.Sum256(text)))
	if _, err := os.Stat(classes); err != nil {
		// The tests of several packages may get here at once, so the folder appears whole.
		draft, err := os.MkdirTemp("", "neojoin-emf-")
		if err != nil {
			t.Fatal(err)
		} else if out, err := exec.Command(compiler, "-cp", jars, "-d", draft, program).CombinedOutput(); err != nil {
			t.Fatalf("%v\n%s", err, out)
		} else if os.Rename(draft, classes) != nil {
			_ = os.RemoveAll(draft)
		}
	}
	return exec.Command(Tool(t, "java"), append([]string{"-cp", jars + ":" + classes, "EmfCheck"}, args...)...)
}
