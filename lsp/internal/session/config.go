package session

import (
	"path/filepath"
	"reflect"

	"neojoin/internal/workspace"
)

// Settings are the user's choices in the editor.
type Settings struct {
	Metamodels, Instances []string
	Parameters            map[string]string
	Portable              bool
	PreviewOnSave         bool
}

// A Folder is a root of the editor's workspace.
type Folder struct {
	Path string
	Settings
}

// Config is all that the editor has said about its workspace.
type Config struct {
	Folders []Folder
	Outside Settings // for the queries in no folder
}

// folderOf returns the innermost folder that holds a query. A query without a
// file belongs to the first, and one in no folder makes a folder of its own.
func (c Config) folderOf(path string) Folder {
	var best Folder
	for _, folder := range c.Folders {
		if !filepath.IsAbs(path) {
			return folder
		}
		if holds(folder.Path, path) && len(folder.Path) > len(best.Path) {
			best = folder
		}
	}
	if best.Path == "" {
		best.Settings = c.Outside
		if filepath.IsAbs(path) {
			best.Path = filepath.Dir(path)
		}
	}
	return best
}

// holds reports whether path is folder or lies below it.
func holds(folder, path string) bool {
	rest, err := filepath.Rel(folder, path)
	return err == nil && filepath.IsLocal(rest)
}

func (c Config) settingsOf(path string) workspace.Settings {
	folder := c.folderOf(path)
	settings := workspace.Settings{
		Root:       folder.Path,
		Metamodels: folder.Metamodels,
		Instances:  folder.Instances,
		Parameters: folder.Parameters,
	}
	// An editor sends false for a setting that nobody has touched, which must not overrule neojoin.toml.
	if folder.Portable {
		settings.Portable = new(true)
	}
	return settings
}

// Configure replaces the configuration, and starts over with the queries that this affects.
func (s *Session) Configure(config Config) {
	s.mu.Lock()
	s.config = config
	s.mu.Unlock()
	s.renewAll(func(q *query) (Text, bool) {
		return q.current.Text, !reflect.DeepEqual(q.current.settings, s.config.settingsOf(q.path))
	})
}

// Pause holds back diagnostics and views until ready is closed, since the configuration is yet to come.
func (s *Session) Pause(ready <-chan struct{}) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.ready = ready
}

// awaitConfig waits for the end of a pause.
func (s *Session) awaitConfig() {
	s.mu.Lock()
	ready := s.ready
	s.mu.Unlock()
	select {
	case <-ready:
	case <-s.ctx.Done():
	}
}

// PreviewOnSave reports whether what is shown of a query should follow its files.
func (s *Session) PreviewOnSave(path string) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.config.folderOf(path).PreviewOnSave
}
