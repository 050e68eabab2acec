package files

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
)

// ErrIrregular refuses folders, and pipes and devices, which might never end.
var ErrIrregular = errors.New("it is not a regular file")

// A SizeError says that a file, or what it unpacks to, is too big to read.
type SizeError struct {
	Limit    int64 // in bytes
	Unpacked bool
}

func (e *SizeError) Error() string {
	if e.Unpacked {
		return fmt.Sprintf("it unpacks to more than the limit of %d MiB", e.Limit>>20)
	}
	return fmt.Sprintf("it is bigger than the limit of %d MiB", e.Limit>>20)
}

// ReadFile returns the bytes of a regular file or a member of an archive, if it has no more than limit.
func ReadFile(path string, limit int64) ([]byte, error) {
	archive, member := SplitMember(path)
	info, err := os.Stat(archive)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, ErrIrregular
	case member != "":
		return readMember(archive, member, limit)
	case info.Size() > limit:
		return nil, &SizeError{Limit: limit}
	}
	return os.ReadFile(path)
}

// IsFile reports whether there is a regular file or a member of an archive at a path.
func IsFile(path string) bool {
	archive, member := SplitMember(path)
	if info, err := os.Stat(archive); err != nil || !info.Mode().IsRegular() {
		return false
	}
	return member == "" || hasMember(archive, member)
}

// Cause returns what went wrong with a file, without its path.
func Cause(err error) string {
	if errors.Is(err, fs.ErrNotExist) {
		return "it does not exist"
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return pathError.Err.Error()
	}
	return err.Error()
}
