//go:build linux || darwin

package atomicfile

import (
	"cmp"
	"fmt"
	"os"
	"slices"
	"syscall"
	"testing"
)

func TestKeepsOwner(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := cmp.Or(os.WriteFile("file", nil, 0o600), os.Chown("file", 1234, 4321)); err != nil {
		t.Skipf("needs the right to give a file away: %v", err)
	}
	var stat syscall.Stat_t
	if err := cmp.Or(WriteBytes("file", nil, []byte("new")), syscall.Stat("file", &stat)); err != nil || stat.Uid != 1234 || stat.Gid != 4321 {
		t.Errorf("the owner is %d:%d, %v", stat.Uid, stat.Gid, err)
	}
}

func TestWritesADescriptorWhereItStands(t *testing.T) {
	t.Chdir(t.TempDir())
	log, err := os.Create("log")
	if err != nil {
		t.Fatal(err)
	}
	_, _ = log.WriteString("before ")
	err = cmp.Or(os.Symlink(fmt.Sprint("/dev/fd/", log.Fd()), "out"), WriteBytes("out", nil, []byte("view ")))
	_, _ = log.WriteString("after")
	if got, _ := os.ReadFile("log"); cmp.Or(err, log.Close()) != nil || string(got) != "before view after" {
		t.Errorf("the log holds %q, %v", got, err)
	}
}

func TestSyncsAroundTheRename(t *testing.T) {
	t.Chdir(t.TempDir())
	var steps []string
	defer func(old func(*os.File) error) { syncFile = old }(syncFile)
	syncFile = func(file *os.File) error {
		info, err := file.Stat()
		_, missing := os.Stat("file")
		steps = append(steps, fmt.Sprintf("folder %t, filled %t, renamed %t", info.IsDir(), info.IsDir() || info.Size() == 3, missing == nil))
		return err
	}
	want := []string{"folder false, filled true, renamed false", "folder true, filled true, renamed true"}
	if err := WriteBytes("file", nil, []byte("new")); err != nil || !slices.Equal(steps, want) {
		t.Errorf("synced %q, %v; want %q", steps, err, want)
	}
}
