//go:build unix

package files

import (
	"io/fs"
	"syscall"
)

func systemIdentity(info fs.FileInfo) (any, bool) {
	if info != nil {
		if stat, ok := info.Sys().(*syscall.Stat_t); ok && stat.Ino != 0 {
			return [2]any{stat.Dev, stat.Ino}, true
		}
	}
	return nil, false
}

// descriptorLimit returns how many files the process may have open.
func descriptorLimit() int {
	var limit syscall.Rlimit
	if syscall.Getrlimit(syscall.RLIMIT_NOFILE, &limit) != nil {
		return 256
	}
	return int(min(limit.Cur, 1<<20))
}
