package atomicfile

import (
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Recover settles the transaction that has left a journal beside a file, and says what it has done, or "" if there was none.
// It waits for one that is under way. It touches nothing, and fails, if a file has neither its old nor its new bytes.
func Recover(path string) (outcome string, err error) {
	if path, err = filepath.EvalSymlinks(path); err != nil {
		return "", nil //nolint:nilerr // a missing file has no journal
	}
	for {
		if _, err := os.Lstat(beside(path, journalSuffix)); err != nil {
			return "", nil //nolint:nilerr // as usual
		}
		own := &transaction{Files: []*member{{path: path}}}
		if err := own.lock(); err != nil {
			return "", err
		}
		t := own.Files[0].recorded()
		if t == nil { // its writer has not got as far as any version
			own.cleanUp()
		}
		if own.unlock(); t == nil {
			return "", nil
		}
		if outcome, err := t.settle(path); outcome != "" || err != nil {
			return outcome, err
		}
	}
}

func (m *member) readJournal() []byte {
	text, _ := io.ReadAll(io.NewSectionReader(m.journal, 0, math.MaxInt32))
	return text
}

// recorded returns the transaction in a member's journal, or nil if that is not whole or does not name the member.
func (m *member) recorded() *transaction {
	t := &transaction{}
	if json.Unmarshal(m.readJournal(), t) != nil || slices.Contains(t.Files, nil) {
		return nil
	}
	for _, other := range t.Files {
		if other.path = other.Name; !filepath.IsAbs(other.Name) {
			other.path = filepath.Join(filepath.Dir(m.path), other.Name)
		}
	}
	slices.SortFunc(t.Files, func(a, b *member) int { return strings.Compare(a.path, b.path) })
	t.Files = slices.CompactFunc(t.Files, func(a, b *member) bool { return a.path == b.path })
	if !slices.ContainsFunc(t.Files, func(other *member) bool { return other.path == m.path }) {
		return nil
	}
	return t
}

func (t *transaction) isOwnedByAnother(m *member) bool {
	recorded := m.recorded()
	return recorded != nil && recorded.ID != t.ID
}

// settle returns "" if another process has come first. Found is the file whose journal has led here.
func (t *transaction) settle(found string) (outcome string, err error) {
	if err := t.lock(); err != nil {
		return "", fmt.Errorf("an interrupted change has left %s: %w", beside(found, journalSuffix), err)
	}
	defer t.unlock()
	var names []string
	hashes, journals := map[*member]string{}, 0
	for _, m := range t.Files {
		if recorded := m.recorded(); recorded != nil && recorded.ID == t.ID {
			journals++
		} else if m.path == found {
			return "", nil
		}
		names, hashes[m] = append(names, filepath.Base(m.path)), hashOfFile(m.path)
	}
	change := "the interrupted change to " + strings.Join(names, " and ")
	isNew := func(m *member) bool { return hashes[m] == m.New }
	forward := slices.ContainsFunc(t.Files, isNew)
	// With a journal missing, no file has been touched yet or all are done.
	if journals == len(t.Files) {
		if i := slices.IndexFunc(t.Files, func(m *member) bool { return hashes[m] != m.Old && !isNew(m) }); i >= 0 {
			return "", t.conflict(change, t.Files[i])
		}
		forward = forward && !slices.ContainsFunc(t.Files, func(m *member) bool { return !isNew(m) && hashOfFile(beside(m.path, newSuffix)) != m.New })
		if i := slices.IndexFunc(t.Files, func(m *member) bool { return !forward && isNew(m) && hashOfFile(beside(m.path, oldSuffix)) != m.Old }); i >= 0 {
			return "", t.conflict(change, t.Files[i])
		}
		if err := t.each(func(m *member) error { return m.bring(forward, isNew(m)) }); err != nil {
			return "", err
		}
	}
	if t.cleanUp(); forward {
		return "finished " + change, nil
	}
	return "undid " + change, nil
}

func (m *member) bring(forward, isNew bool) error {
	switch {
	case forward == isNew:
		return nil
	case forward:
		return m.install(newSuffix)
	}
	return m.install(oldSuffix)
}

func hashOfFile(path string) string {
	if info, err := os.Lstat(path); err != nil || !info.Mode().IsRegular() {
		return ""
	}
	content, err := os.ReadFile(path)
	if err != nil {
		return ""
	}
	return hashOf(content)
}

func (t *transaction) conflict(change string, changed *member) error {
	var kept []string
	for _, m := range t.Files {
		for _, suffix := range []string{oldSuffix, newSuffix} {
			if _, err := os.Stat(beside(m.path, suffix)); err == nil {
				kept = append(kept, beside(m.path, suffix))
			}
		}
	}
	advice := "check the files"
	if kept != nil {
		advice = "take what you need from " + strings.Join(kept, ", ")
	}
	return fmt.Errorf("%s can be neither finished nor undone, since %s has changed; %s, and then delete %s",
		change, filepath.Base(changed.path), advice, beside(changed.path, journalSuffix))
}

// lock takes the journals, and makes those that are missing.
func (t *transaction) lock() error {
	for _, m := range t.Files {
		for path := beside(m.path, journalSuffix); m.journal == nil; {
			file, err := os.OpenFile(path, os.O_RDWR|os.O_CREATE|noFollow, 0o666)
			if err == nil {
				err = lockFile(file)
			}
			if err != nil {
				t.unlock()
				return failure(m.path, err)
			}
			// The last holder may have removed it while we waited.
			held, _ := file.Stat()
			if there, err := os.Lstat(path); err == nil && os.SameFile(held, there) {
				m.journal = file
			} else {
				_ = file.Close()
			}
		}
	}
	return nil
}

// unlock removes the journals that are empty.
func (t *transaction) unlock() {
	for _, m := range t.Files {
		if m.journal != nil && len(m.readJournal()) == 0 {
			removeLocked(m.journal)
		} else if m.journal != nil {
			_ = m.journal.Close()
		}
		m.journal = nil
	}
}
