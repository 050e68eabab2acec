package discovery

import (
	"testing"

	"neojoin/internal/base/files"
)

func TestWalkIsBounded(t *testing.T) {
	listed := 0
	w := &walk{skip: isHidden, list: func(dir string) *files.Folder {
		listed++
		return &files.Folder{RealPath: dir, Folders: []string{dir + "/a", dir + "/b"}}
	}}
	for range w.below("endless") {
	}
	if !w.cut || listed != maxFolders {
		t.Errorf("cut = %v after %d folders", w.cut, listed)
	}
}
