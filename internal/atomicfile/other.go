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
