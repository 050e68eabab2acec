//go:build !linux && !darwin && !windows

package atomicfile

import (
	"errors"
	"os"
)

func lockFile(*os.File) error { return errors.ErrUnsupported }
