package files

import (
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"
)

func TestFilesInUseGetTheWatches(t *testing.T) {
	for name, budget := range map[string]Budget{"by folder": {Total: 8}, "by file": {Total: 16, PerFile: true}} {
		root, store := t.TempDir(), NewStore(nil)
		w := store.Watch(WatchOptions{MayMatter: func(string) bool { return true }, Changed: func([]string) {}, Budget: budget, PollEvery: time.Hour})
		t.Cleanup(w.Close)
		var last string
		for i := range 20 {
			last = filepath.Join(root, fmt.Sprint(i))
			if err := os.MkdirAll(filepath.Join(last, "entry"), 0o755); err != nil {
				t.Fatal(err)
			}
			store.Folder(last)
		}
		store.Use(filepath.Join(last, "model.xmi"))
		if len(w.costs) != 5 || w.spent > budget.Total || w.folders[last].realPath == "" {
			t.Errorf("%s: %d subscriptions cost %d, and that of the file in use is %q", name, len(w.costs), w.spent, w.folders[last].realPath)
		}
	}
}

func TestPathOfURI(t *testing.T) {
	if filepath.Separator != '/' {
		t.Skip("the paths are those of Unix")
	}
	host, _ := os.Hostname()
	for _, uri := range []string{"file:///a%20b/q.nj", "file:/a%20b/q.nj", "FILE://localhost/a b/q.nj", "file://" + host + "/a%20b/./q.nj", "file:///%61%20b/q.nj#L3"} {
		if path, ok := PathOfURI(uri); !ok || path != "/a b/q.nj" {
			t.Errorf("%s is %q, %v", uri, path, ok)
		}
	}
	for _, uri := range []string{"untitled:q.nj", "file:q.nj", "file://elsewhere.invalid/q.nj"} {
		if path, ok := PathOfURI(uri); ok {
			t.Errorf("%s is %q", uri, path)
		}
	}
}
