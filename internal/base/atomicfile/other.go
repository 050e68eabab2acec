//go:build !linux && !darwin

package atomicfile

import (
	"errors"
	"io"
	"io/fs"
	"os"
)

func standIn(temp *os.File, _ string, old fs.FileInfo) bool {
	_ = temp.Chmod(old.Mode().Perm()) // some file systems have no permissions
	return true
}

func descriptorOf(string) (int, bool) { return 0, false }

func writeDescriptor(int, func(io.Writer) error) error { return errors.ErrUnsupported }

func canReplace(_, _, _ string) bool { return true }

const noFollow = 0

// removeLocked cannot remove an open file here. If another process has it open by then, it stays for that one.
func removeLocked(file *os.File) { _, _ = file.Close(), os.Remove(file.Name()) }
