package atomicfile

import (
	"bytes"
	"cmp"
	"crypto/rand"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"strings"

	"github.com/cespare/xxhash/v2"
)

// A Replacement gives a file new bytes, provided that it has the old ones.
type Replacement struct {
	Path     string
	Old, New []byte
}

// A ChangedError says that a file no longer has the bytes that were to be replaced.
type ChangedError struct{ Path string }

func (e *ChangedError) Error() string {
	return filepath.Base(e.Path) + " has changed since it was read"
}

// beforeStep is a variable so that a test can fail or end the process before each step that changes the disk.
var beforeStep = func() error { return nil }

func step(do func() error) error {
	if err := beforeStep(); err != nil {
		return err
	}
	return do()
}

// Commit replaces all the files or none. It calls check, unless that is nil, once no other transaction can touch them.
//
// Beside each file it keeps a journal, which is also its lock, and then both versions. Only when all of these
// are on disk does it touch a file, so after a crash [Recover] can go either way from what it finds.
func Commit(replacements []Replacement, check func() error) error {
	t := &transaction{ID: rand.Text()}
	for _, r := range replacements {
		path, err := filepath.EvalSymlinks(r.Path)
		if err != nil {
			return &ChangedError{r.Path}
		}
		t.Files = append(t.Files, &member{path: path, replacement: r})
	}
	slices.SortFunc(t.Files, func(a, b *member) int { return strings.Compare(a.path, b.path) })
	if err := t.lockUnused(); err != nil {
		return err
	}
	defer t.unlock()
	if err := t.checkOld(); err != nil {
		return err
	}
	if check != nil {
		if err := check(); err != nil {
			return err
		}
	}
	err := t.each((*member).describe)
	if err == nil {
		err = t.each(t.writeJournal)
	}
	if err == nil {
		err = cmp.Or(t.each((*member).keepVersions), t.checkOld()) // a tool that knows no lock may have saved meanwhile
	}
	if err == nil {
		if err = t.each(func(m *member) error { return m.install(newSuffix) }); err != nil {
			if undoErr := t.undo(); undoErr != nil {
				return fmt.Errorf("%w; the next run will finish or undo the change, since undoing it failed too: %w", err, undoErr)
			}
		}
	}
	t.cleanUp()
	return err
}

// A transaction is also the content of its journals.
type transaction struct {
	ID    string
	Files []*member // in the order of their paths, in which they are locked
}

type member struct {
	Name     string // relative to the journal's folder
	Old, New string // hashes

	path        string
	replacement Replacement
	journal     *os.File
	touched     bool
}

const (
	journalSuffix = ".neojoin-journal"
	oldSuffix     = ".neojoin-old"
	newSuffix     = ".neojoin-new"
)

func beside(path, suffix string) string {
	return filepath.Join(filepath.Dir(path), "."+filepath.Base(path)+suffix)
}

func (t *transaction) each(do func(*member) error) error {
	for _, m := range t.Files {
		if err := do(m); err != nil {
			return failure(m.path, err)
		}
	}
	return nil
}

// lockUnused waits for other transactions, and settles those that have crashed.
func (t *transaction) lockUnused() error {
	for {
		if err := t.lock(); err != nil {
			return err
		}
		i := slices.IndexFunc(t.Files, func(m *member) bool { return len(m.readJournal()) > 0 })
		if i < 0 {
			return nil
		}
		t.unlock()
		if _, err := Recover(t.Files[i].path); err != nil {
			return err
		}
	}
}

func (t *transaction) checkOld() error {
	for _, m := range t.Files {
		if !holds(m.path, m.replacement.Old) {
			return &ChangedError{m.path}
		}
	}
	return nil
}

// holds compares piece by piece, which needs no second copy of a large file.
func holds(path string, content []byte) bool {
	file, err := os.Open(path)
	if err != nil {
		return false
	}
	defer func() { _ = file.Close() }()
	for buffer := make([]byte, bufferSize); ; {
		n, err := file.Read(buffer)
		if !bytes.HasPrefix(content, buffer[:n]) || err != nil {
			return errors.Is(err, io.EOF) && len(content) == 0
		}
		content = content[n:]
	}
}

func (m *member) describe() error {
	m.Old, m.New = hashOf(m.replacement.Old), hashOf(m.replacement.New)
	// Opening asks for the permission to write, which a rename would not.
	file, err := os.OpenFile(m.path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return file.Close()
}

func hashOf(content []byte) string {
	return fmt.Sprintf("%d-%016x", len(content), xxhash.Sum64(content))
}

func (t *transaction) writeJournal(m *member) error {
	for _, other := range t.Files {
		if other.Name, _ = filepath.Rel(filepath.Dir(m.path), other.path); other.Name == "" {
			other.Name = other.path // on another drive
		}
	}
	text, _ := json.Marshal(t)
	return step(func() error {
		_, err := m.journal.WriteAt(text, 0)
		return cmp.Or(err, syncFile(m.journal))
	})
}

func (m *member) keepVersions() error {
	old, err := os.Stat(m.path)
	if err != nil {
		return err
	}
	canRename := false
	keep := func(suffix string, content []byte) error {
		file, err := os.OpenFile(beside(m.path, suffix), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
		if err != nil {
			return err
		}
		canRename = standIn(file, m.path, old)
		return cmp.Or(step(func() error { _, err := file.Write(content); return err }), syncFile(file), file.Close())
	}
	m.removeVersions()
	if err := step(func() error { return keep(newSuffix, m.replacement.New) }); err != nil {
		return err
	}
	defer syncFolder(filepath.Dir(m.path))
	return step(func() error {
		if canRename && os.Link(m.path, beside(m.path, oldSuffix)) == nil {
			return nil
		}
		return keep(oldSuffix, m.replacement.Old)
	})
}

// install gives the file one of its versions.
func (m *member) install(suffix string) error {
	defer syncFolder(filepath.Dir(m.path))
	return step(func() error {
		if m.touched = true; canReplace(m.path, beside(m.path, suffix), beside(m.path, oldSuffix)) {
			return os.Rename(beside(m.path, suffix), m.path)
		}
		return overwrite(m.path, beside(m.path, suffix))
	})
}

func (t *transaction) undo() error {
	return t.each(func(m *member) error {
		if !m.touched || holds(m.path, m.replacement.Old) {
			return nil
		}
		return m.install(oldSuffix)
	})
}

func (m *member) removeVersions() {
	_, _ = os.Remove(beside(m.path, newSuffix)), os.Remove(beside(m.path, oldSuffix))
}

// cleanUp empties the journals, which unlock then removes. What fails here is done by the next recovery.
func (t *transaction) cleanUp() {
	for _, m := range t.Files {
		if _ = beforeStep(); !t.isOwnedByAnother(m) {
			m.removeVersions()
			_ = m.journal.Truncate(0)
		}
	}
}
