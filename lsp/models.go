package lsp

import (
	"path/filepath"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"neojoin/internal/source"
	"neojoin/lsp/internal/session"
)

// openModels holds the editor's texts of the files that are no queries.
type openModels struct {
	byPath  sync.Map
	changed atomic.Int64 // when one last did, in Unix nanoseconds
}

// burstPause is the time within which changes to several models count as one edit.
const burstPause = 40 * time.Millisecond

// awaitQuiet keeps a preview from showing half of such an edit.
func (m *openModels) awaitQuiet() {
	time.Sleep(time.Until(time.Unix(0, m.changed.Load()).Add(burstPause)))
}

type openModel struct {
	*source.File
	version int32
}

func (m *openModels) find(path string) *openModel {
	found, _ := m.byPath.Load(path)
	document, _ := found.(*openModel)
	return document
}

func (m *openModels) store(file *source.File, version int32) {
	m.byPath.Store(file.Path, &openModel{file, version})
}

// holdsModel also knows XML under the extension of a tool, such as .repository.
func holdsModel(file *source.File) bool {
	return session.IsModel(file.Path) ||
		filepath.IsAbs(file.Path) && !strings.EqualFold(filepath.Ext(file.Path), ".nj") && strings.HasPrefix(strings.TrimLeft(file.Text, "\uFEFF \t\r\n"), "<")
}
