package main

import (
	"bytes"
	"context"
	"fmt"
	"os/exec"
	"path/filepath"
	"slices"
	"time"
)

// patience is how long a run of the program may take before it counts as hung.
const patience = time.Minute

// A project is a checkout, with the program built from it.
type project struct {
	root, program string
	scratch       string // a folder for temporary files
}

func build(root, scratch string, flags ...string) (*project, error) {
	scratch, err := filepath.EvalSymlinks(scratch) // the program prints resolved paths
	if err != nil {
		return nil, err
	}
	p := &project{root, filepath.Join(scratch, "neojoin"), scratch}
	command := exec.Command("go", slices.Concat([]string{"build", "-o", p.program}, flags, []string{"./cmd/neojoin"})...)
	command.Dir = root
	if out, err := command.CombinedOutput(); err != nil {
		return nil, fmt.Errorf("building %s: %w\n%s", root, err, out)
	}
	return p, nil
}

// An outcome is what came of running the program.
type outcome struct {
	status         int
	stdout, stderr string
}

// execute runs the program in a folder. If it does not start or is killed, the status is -1.
func (p *project) execute(folder string, args ...string) outcome {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	var stdout, stderr bytes.Buffer
	command := exec.CommandContext(ctx, p.program, args...)
	command.Dir, command.Stdout, command.Stderr = folder, &stdout, &stderr
	if err := command.Run(); command.ProcessState.ExitCode() < 0 {
		fmt.Fprintln(&stderr, err)
	}
	return outcome{command.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}
