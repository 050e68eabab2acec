//go:build linux || darwin

package atomicfile

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"

	"golang.org/x/sys/unix"
)

// standIn gives temp all that the file at path has beside its content, and reports whether it can then take that one's place.
func standIn(temp *os.File, path string, old fs.FileInfo) bool {
	stat, known := old.Sys().(*syscall.Stat_t)
	owned := !known || temp.Chown(int(stat.Uid), int(stat.Gid)) == nil
	if own, err := temp.Stat(); !owned && err == nil { // some file systems have one owner for all
		now, _ := own.Sys().(*syscall.Stat_t)
		owned = now.Uid == stat.Uid && now.Gid == stat.Gid
	}
	_ = temp.Chmod(old.Mode().Perm()) // some file systems have no permissions
	copyAttributes(temp.Name(), path)
	return owned && (!known || stat.Nlink <= 1)
}

// copyAttributes copies the extended attributes that it may. Linux keeps access control lists among them.
func copyAttributes(to, from string) {
	buffer := make([]byte, 64<<10)
	n, err := unix.Listxattr(from, buffer)
	if err != nil {
		return
	}
	for name := range strings.SplitSeq(string(buffer[:n]), "\x00") {
		if n, err := unix.Getxattr(from, name, buffer); err == nil {
			_ = unix.Setxattr(to, name, buffer[:n], 0)
		}
	}
}

// descriptorOf recognises /dev/fd/1 and its like, to which /dev/stdout is a link.
func descriptorOf(path string) (int, bool) {
	folder, name := filepath.Split(path)
	n, err := strconv.ParseUint(name, 10, 31)
	if err != nil {
		return 0, false
	}
	resolved, _ := filepath.EvalSymlinks(folder)
	return int(n), resolved == "/dev/fd" || resolved == "/proc/"+strconv.Itoa(os.Getpid())+"/fd"
}

// writeDescriptor writes at the position that the descriptor shares with the shell. Opening its path would start anew.
func writeDescriptor(descriptor int, write func(io.Writer) error) error {
	own, err := unix.Dup(descriptor)
	if err != nil {
		return err
	}
	file := os.NewFile(uintptr(own), "")
	return cmp.Or(fill(file, write), file.Close())
}

// canReplace reports whether renaming a version over a file keeps its owner and its hard links. One link may be our own.
func canReplace(path, version, ownLink string) bool {
	var file, next, own syscall.Stat_t
	if syscall.Stat(path, &file) != nil || syscall.Stat(version, &next) != nil {
		return true
	}
	if syscall.Stat(ownLink, &own) == nil && own.Ino == file.Ino {
		file.Nlink--
	}
	return file.Nlink <= 1 && file.Uid == next.Uid && file.Gid == next.Gid
}

const noFollow = syscall.O_NOFOLLOW

// lockFile waits until no other descriptor has the lock. The end of the process frees it.
func lockFile(file *os.File) error {
	for {
		if err := unix.Flock(int(file.Fd()), unix.LOCK_EX); !errors.Is(err, unix.EINTR) {
			return err
		}
	}
}

func removeLocked(file *os.File) { _, _ = os.Remove(file.Name()), file.Close() }
