// Package atomicfile writes a file whole or not at all, and never over an input.
package atomicfile

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
)

const (
	bufferSize = 256 << 10
	maxLinks   = 40
)

// Write makes path hold what write produces. If anything fails, an existing
// file stays as it was. A replaced file keeps its permissions, and a symbolic
// link keeps pointing at it. A device or a pipe is written directly.
//
// Write refuses a path that is one of inputs, by whatever name or link.
func Write(path string, inputs []string, write func(io.Writer) error) error {
	if err := Check(path, inputs); err != nil {
		return err
	}
	if err := replace(path, write); err != nil {
		return failure(path, err)
	}
	return nil
}

// WriteBytes is Write for content that is at hand.
func WriteBytes(path string, inputs []string, content []byte) error {
	return Write(path, inputs, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// Check returns the error that Write would give for a path that is an input,
// a folder, or in a missing folder. It changes nothing.
func Check(path string, inputs []string) error {
	info, err := os.Stat(path)
	if errors.Is(err, fs.ErrNotExist) {
		if _, err := os.Stat(filepath.Dir(path)); err != nil {
			return failure(path, fmt.Errorf("there is no folder %s", filepath.Dir(path)))
		}
		return nil
	}
	if err != nil {
		return failure(path, err)
	}
	if info.IsDir() {
		return failure(path, errors.New("it is a folder"))
	}
	for _, input := range inputs {
		if other, err := os.Stat(input); err == nil && os.SameFile(info, other) {
			return failure(path, fmt.Errorf("that would overwrite the input %s; choose another name", filepath.Base(input)))
		}
	}
	return nil
}

// failure names the user's path and hides that of the temporary file.
func failure(path string, err error) error {
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	} else if linkError, ok := errors.AsType[*os.LinkError](err); ok {
		err = linkError.Err
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}

func replace(path string, write func(io.Writer) error) error {
	old, err := os.Stat(path)
	exists := err == nil
	if exists {
		// Opening also asks for the permission to write, which a rename would not.
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		if !old.Mode().IsRegular() {
			return fill(file, write)
		}
		_ = file.Close()
	}
	path = followLinks(path)
	folder, _ := filepath.Split(path)
	temp, err := os.OpenFile(folder+".neojoin-"+rand.Text()+".tmp", os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer func() { _ = os.Remove(temp.Name()) }()
	if exists {
		_ = temp.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	if err := fill(temp, write); err != nil {
		return err
	}
	return os.Rename(temp.Name(), path)
}

// fill writes and closes file.
func fill(file *os.File, write func(io.Writer) error) error {
	w := bufio.NewWriterSize(file, bufferSize)
	err := write(w)
	if err == nil {
		err = w.Flush()
	}
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	return err
}

// followLinks returns where path leads, even if nothing is there yet. It
// cleans no path, since ".." after a linked folder is for the system to resolve.
func followLinks(path string) string {
	for range maxLinks {
		target, err := os.Readlink(path)
		if err != nil {
			break
		}
		if !filepath.IsAbs(target) {
			folder, _ := filepath.Split(path)
			target = folder + target
		}
		path = target
	}
	return path
}
