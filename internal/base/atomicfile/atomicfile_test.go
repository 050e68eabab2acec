package atomicfile_test

import (
	"errors"
	"io"
	"os"
	"runtime"
	"strings"
	"testing"

	"neojoin/internal/base/atomicfile"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// inFolder moves to a new folder in which the file "old" holds "old".
func inFolder(t *testing.T) {
	t.Helper()
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("old", []byte("old"), 0o600))
}

func symlink(t *testing.T, target, name string) {
	t.Helper()
	if err := os.Symlink(target, name); err != nil {
		t.Skipf("needs symbolic links: %v", err)
	}
}

func wantContent(t *testing.T, path, want string) {
	t.Helper()
	if got, err := os.ReadFile(path); err != nil || string(got) != want {
		t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
	}
}

func TestReplacesAndKeepsPermissions(t *testing.T) {
	inFolder(t)
	must(t, atomicfile.WriteBytes("old", nil, []byte("new")))
	wantContent(t, "old", "new")
	info, err := os.Stat("old")
	must(t, err)
	if runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
		t.Errorf("mode is %v, want 0600", info.Mode())
	}
}

func TestFailureLeavesNoTrace(t *testing.T) {
	inFolder(t)
	broken := errors.New("broken")
	for _, path := range []string{"old", "new"} {
		err := atomicfile.Write(path, nil, func(w io.Writer) error {
			_, _ = w.Write(make([]byte, 1<<20))
			return broken
		})
		if !errors.Is(err, broken) {
			t.Errorf("writing %s gives %v, want %v", path, err, broken)
		}
	}
	wantContent(t, "old", "old")
	if entries, _ := os.ReadDir("."); len(entries) != 1 {
		t.Errorf("the folder holds %v, want only the old file", entries)
	}
}

func TestWritesThroughLinks(t *testing.T) {
	inFolder(t)
	must(t, os.Mkdir("links", 0o777))
	for _, target := range []string{"old", "missing"} {
		symlink(t, "../"+target, "links/"+target)
		must(t, atomicfile.WriteBytes("links/"+target, nil, []byte("new")))
		wantContent(t, target, "new")
	}
}

func TestRefusals(t *testing.T) {
	inFolder(t)
	symlink(t, "old", "soft")
	symlink(t, ".", "here")
	must(t, os.Link("old", "hard"))
	const input = "would overwrite the input old"
	for path, want := range map[string]string{
		"old": input, "soft": input, "hard": input, "here/old": input,
		".": "it is a folder", "none/new": "there is no folder none",
	} {
		err := atomicfile.WriteBytes(path, []string{"absent", "old"}, []byte("new"))
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("writing %s gives %v, want %q", path, err, want)
		}
	}
	wantContent(t, "old", "old")
}

func TestKeepsHardLinks(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("links are not counted on Windows")
	}
	inFolder(t)
	must(t, os.Link("old", "twin"))
	must(t, atomicfile.WriteBytes("old", nil, []byte("n")))
	wantContent(t, "twin", "n")
	if entries, _ := os.ReadDir("."); len(entries) != 2 {
		t.Errorf("the folder holds %v", entries)
	}
}
