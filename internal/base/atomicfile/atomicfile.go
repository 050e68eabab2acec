// Package atomicfile writes a file whole or not at all, and never over an input.
package atomicfile

import (
	"bufio"
	"cmp"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"syscall"
)

const (
	bufferSize = 256 << 10
	maxLinks   = 40
)

// Write makes path hold what write produces. If anything fails, an existing
// file stays as it was, and once Write returns, the new one survives a crash. A replaced file keeps
// its permissions, owner and links. A device, a pipe or a descriptor such as /dev/stdout is written directly.
//
// No rename can keep hard links, or an owner that we may not give away. Such a file is overwritten from
// a finished copy beside it, which a crash or a failure leaves behind.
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
	target, descriptor := followLinks(path)
	if descriptor >= 0 {
		return writeDescriptor(descriptor, write)
	}
	old, err := os.Stat(path)
	exists := err == nil
	if exists {
		// Opening also asks for the permission to write, which a rename would not.
		file, err := os.OpenFile(path, os.O_WRONLY, 0)
		if err != nil {
			return err
		}
		if !old.Mode().IsRegular() {
			return cmp.Or(fill(file, write), file.Close())
		}
		_ = file.Close()
	}
	folder, _ := filepath.Split(target)
	temp, err := os.OpenFile(folder+".neojoin-"+rand.Text()+".tmp", os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	canRename := !exists || standIn(temp, target, old)
	if err = cmp.Or(fill(temp, write), syncFile(temp), temp.Close()); err == nil && !canRename {
		if err := overwrite(target, temp.Name()); err != nil {
			return fmt.Errorf("%s; the new content is in %s", err.Error(), temp.Name())
		}
	} else if err == nil {
		err = os.Rename(temp.Name(), target)
	}
	_ = os.Remove(temp.Name())
	syncFolder(folder)
	return err
}

func fill(file *os.File, write func(io.Writer) error) error {
	eager := &eagerWriter{file: file}
	w := bufio.NewWriterSize(eager, bufferSize)
	err := write(w)
	if err == nil {
		err = w.Flush()
	}
	return cmp.Or(err, eager.wait())
}

// overwrite gives the file at path the content of another.
func overwrite(path, from string) error {
	folder, _ := filepath.Split(from)
	syncFolder(folder)
	source, err := os.Open(from)
	if err != nil {
		return err
	}
	defer func() { _ = source.Close() }()
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	size, err := io.Copy(file, source)
	if err == nil {
		err = file.Truncate(size)
	}
	return cmp.Or(err, syncFile(file), file.Close())
}

// syncFile is a variable so that a test can see the order of the steps.
var syncFile = func(file *os.File) error {
	if err := file.Sync(); !errors.Is(err, errors.ErrUnsupported) && !errors.Is(err, syscall.EINVAL) {
		return err
	}
	return nil // some file systems cannot
}

// syncFolder makes new names last, where the system can open a folder.
func syncFolder(path string) {
	if folder, err := os.Open(cmp.Or(path, ".")); err == nil {
		_, _ = syncFile(folder), folder.Close()
	}
}

// followLinks returns where path leads, even if nothing is there yet. It
// cleans no path, since ".." after a linked folder is for the system to resolve.
// If the way leads through a descriptor of this process, it returns that too, and else -1.
func followLinks(path string) (target string, descriptor int) {
	for range maxLinks {
		if n, ok := descriptorOf(path); ok {
			return path, n
		}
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
	return path, -1
}
