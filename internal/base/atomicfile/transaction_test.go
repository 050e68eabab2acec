package atomicfile

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"sync"
	"syscall"
	"testing"
)

// A pair is two files in two folders, which a transaction takes from "old" to "new".
type pair struct {
	*testing.T
	dir string
}

func (p pair) paths() []string {
	return []string{filepath.Join(p.dir, "a", "one.xmi"), filepath.Join(p.dir, "b", "two.xmi")}
}

func newPair(t *testing.T, hardLinked bool) pair {
	p := pair{t, t.TempDir()}
	for _, path := range p.paths() {
		if err := errors.Join(os.Mkdir(filepath.Dir(path), 0o755), os.WriteFile(path, []byte("old"), 0o640)); err != nil {
			t.Fatal(err)
		}
	}
	if hardLinked {
		if err := os.Link(p.paths()[1], filepath.Join(p.dir, "link")); err != nil {
			t.Skip(err)
		}
	}
	return p
}

func (p pair) commit(text string) error {
	return Commit([]Replacement{{p.paths()[1], []byte("old"), []byte(text)}, {p.paths()[0], []byte("old"), []byte(text)}}, nil)
}

// state returns the contents of all files in the two folders.
func (p pair) state() string {
	all, _ := filepath.Glob(filepath.Join(p.dir, "?", "*"))
	for i, path := range all {
		content, _ := os.ReadFile(path)
		all[i] = string(content)
	}
	return strings.Join(all, " ")
}

// crashed runs the transaction in a process that is killed before a step, and reports whether it got that far.
func (p pair) crashed(step int) bool {
	command := exec.Command(os.Args[0], "-test.run=^TestCrashingProcess$")
	command.Env = append(os.Environ(), "CRASH_IN="+p.dir, fmt.Sprint("CRASH_AT=", step))
	return command.Run() != nil
}

func TestCrashingProcess(t *testing.T) {
	left, err := strconv.Atoi(os.Getenv("CRASH_AT"))
	if err != nil {
		t.Skip("other tests run this one")
	}
	beforeStep = func() error {
		if left--; left < 0 {
			self, _ := os.FindProcess(os.Getpid())
			_ = self.Kill()
			select {}
		}
		return nil
	}
	if err := (pair{t, os.Getenv("CRASH_IN")}).commit("new"); err != nil {
		t.Fatal(err)
	}
}

func TestKillAtEachStep(t *testing.T) {
	outcomes := map[string]int{}
	for variant := range 4 {
		for step, crashed := 0, true; crashed; step++ {
			p := newPair(t, variant > 1)
			crashed = p.crashed(step)
			// The next run may come by either file, and says what it has done if the files were not both old.
			said, err := Recover(p.paths()[variant%2])
			first, _ := os.ReadFile(p.paths()[0])
			second, _ := os.ReadFile(p.paths()[1])
			_, otherErr := Recover(p.paths()[1-variant%2])
			verb, _, _ := strings.Cut(said, " ")
			outcomes[verb]++
			if want := map[string]string{"finished": "new new", "undid": "old old", "": string(first) + " " + string(first)}[verb]; err != nil || otherErr != nil ||
				string(first) != string(second) || p.state() != want {
				t.Errorf("variant %d, step %d: %q, %v, %v, and the files are %q", variant, step, said, err, otherErr, p.state())
			}
		}
	}
	if outcomes["finished"] < 4 || outcomes["undid"] < 4 {
		t.Errorf("the outcomes are %v", outcomes)
	}
}

func TestRecoveryKeepsALaterChange(t *testing.T) {
	refusals := 0
	for step, crashed := 0, true; crashed; step++ {
		p := newPair(t, false)
		crashed = p.crashed(step)
		if err := WriteBytes(p.paths()[1], nil, []byte("theirs")); err != nil {
			t.Fatal(err)
		}
		before := p.state()
		_, err := Recover(p.paths()[0])
		if theirs, _ := os.ReadFile(p.paths()[1]); string(theirs) != "theirs" || err != nil && p.state() != before {
			t.Fatalf("step %d: %v, and the files are %q", step, err, p.state())
		} else if err == nil {
			continue
		}
		refusals++
		if err := os.Remove(err.Error()[strings.LastIndexByte(err.Error(), ' ')+1:]); err != nil {
			t.Fatal(err)
		}
		if _, err := Recover(p.paths()[0]); err != nil || len(strings.Fields(p.state())) != 2 {
			t.Errorf("step %d, after following the advice: %v, and the files are %q", step, err, p.state())
		}
	}
	if refusals < 4 {
		t.Errorf("only %d refusals", refusals)
	}
}

func TestFullDiskAtEachStep(t *testing.T) {
	defer func(usual func() error) { beforeStep = usual }(beforeStep)
	for variant := range 4 {
		staysFull := variant%2 == 1
		for step, reached := 0, true; reached; step++ {
			p, left := newPair(t, variant > 1), step
			beforeStep = func() error {
				if left--; left == -1 || left < 0 && staysFull {
					return syscall.ENOSPC
				}
				return nil
			}
			err := p.commit("new")
			reached, beforeStep = left < 0, func() error { return nil }
			if err != nil && strings.Contains(err.Error(), "the next run") {
				_, err = Recover(p.paths()[0])
			}
			if want := map[bool]string{true: "new new", false: "old old"}[err == nil]; p.state() != want {
				t.Errorf("variant %d, step %d: %v, and the files are %q", variant, step, err, p.state())
			}
		}
	}
}

func TestOnlyOneTransactionWins(t *testing.T) {
	for range 20 {
		p, errs := newPair(t, false), make([]error, 4)
		var all sync.WaitGroup
		for i := range errs {
			all.Go(func() { errs[i] = p.commit(fmt.Sprint(i)) })
		}
		all.Wait()
		for i, err := range errs {
			if _, stale := errors.AsType[*ChangedError](err); (p.state() == fmt.Sprint(i, i)) != (err == nil) || err != nil && !stale || p.state() == "old old" {
				t.Fatalf("the files are %q after %v", p.state(), errs)
			}
		}
	}
}

func TestCommitKeepsModeAndLinks(t *testing.T) {
	p := newPair(t, true)
	before, _ := os.Stat(p.paths()[0])
	if err := p.commit("new"); err != nil {
		t.Fatal(err)
	}
	linked, _ := os.ReadFile(filepath.Join(p.dir, "link"))
	if after, _ := os.Stat(p.paths()[0]); string(linked) != "new" || after.Mode() != before.Mode() {
		t.Errorf("the link has %q, and the mode is %v", linked, after.Mode())
	}
}
