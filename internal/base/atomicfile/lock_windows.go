package atomicfile

import (
	"os"

	"golang.org/x/sys/windows"
)

// lockFile locks a byte far past the end, since Windows keeps others from reading what is locked.
func lockFile(file *os.File) error {
	return windows.LockFileEx(windows.Handle(file.Fd()), windows.LOCKFILE_EXCLUSIVE_LOCK, 0, 1, 0, &windows.Overlapped{OffsetHigh: 1})
}
