//go:build unix

package main

import (
	"bytes"
	"context"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"syscall"
	"testing"
)

// startLongOutput starts a view that is far larger than a pipe holds, and waits for its first byte.
func startLongOutput(t *testing.T) (command *exec.Cmd, stdout io.ReadCloser, stderr *bytes.Buffer) {
	t.Helper()
	query := filepath.Join(hardwareFolder(t, "from Sensor create", manySensors(20_000)), "query.nj")
	command, stderr = exec.CommandContext(t.Context(), "neojoin", "view", "--format", "json", query), new(bytes.Buffer)
	command.Stderr = stderr
	stdout, err := command.StdoutPipe()
	if err == nil {
		err = command.Start()
	}
	if err == nil {
		_, err = stdout.Read(make([]byte, 1))
	}
	if err != nil {
		t.Fatalf("%v\n%s", err, stderr)
	}
	return command, stdout, stderr
}

func checkEndsQuietlyBy(t *testing.T, signal syscall.Signal, command *exec.Cmd, stderr *bytes.Buffer) {
	t.Helper()
	_ = command.Wait()
	status := command.ProcessState.Sys().(syscall.WaitStatus)
	if status.Signal() != signal && status.ExitStatus() != 128+int(signal) || stderr.Len() > 0 {
		t.Errorf("%s, want %q and no message\n%s", command.ProcessState, signal, stderr)
	}
}

func TestClosedPipe(t *testing.T) {
	t.Parallel()
	command, stdout, stderr := startLongOutput(t)
	_ = stdout.Close()
	checkEndsQuietlyBy(t, syscall.SIGPIPE, command, stderr)
}

func TestInterruptWhileStuckOnAPipe(t *testing.T) {
	t.Parallel()
	command, _, stderr := startLongOutput(t)
	if err := command.Process.Signal(os.Interrupt); err != nil {
		t.Fatal(err)
	}
	checkEndsQuietlyBy(t, syscall.SIGINT, command, stderr)
}

func TestInterruptLeavesTheOldFile(t *testing.T) {
	folder := writeFiles(t, map[string]string{"view.xmi": "old"})
	path := filepath.Join(folder, "view.xmi")
	ctx, interrupt := context.WithCancel(t.Context())
	defer interrupt()
	err := writeFile(ctx, path, nil, func(w io.Writer) error {
		_, err := w.Write(make([]byte, 1<<20))
		interrupt()
		return err
	})
	if !errors.Is(err, context.Canceled) || readFile(t, path) != "old" {
		t.Errorf("got the error %v, and %d bytes in the file", err, len(readFile(t, path)))
	}
	if entries, _ := os.ReadDir(folder); len(entries) != 1 {
		t.Errorf("left behind: %v", entries)
	}
}
