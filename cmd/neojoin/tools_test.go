package main

import (
	"os/exec"
	"path/filepath"
	"testing"

	"neojoin/internal/testing/testenv"
)

// TestModelsOfRealTools runs queries on models as Palladio, UML2, Capella and others have saved them.
func TestModelsOfRealTools(t *testing.T) {
	t.Parallel()
	script, corpus := testenv.Shared(t, "tools", "try-case"), testenv.Shared(t, "corpus")
	cases := append(glob(t, filepath.Join(corpus, "tools", "*", "*.json")), glob(t, filepath.Join(corpus, "saved", "*", "q.json"))...)
	if out, err := exec.Command(testenv.Tool(t, "python3"), append([]string{script, "neojoin"}, cases...)...).CombinedOutput(); err != nil {
		t.Errorf("%v\n%s", err, out)
	}
}
