package session

import (
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"

	"neojoin/internal/base/files"
	"neojoin/internal/pipeline/config"
	"neojoin/internal/pipeline/discovery"
)

// Settings are the user's choices in the editor.
type Settings struct {
	Metamodels, Instances        []string
	Parameters                   map[string]string
	Paths, Namespaces            map[string]string
	Portable, Strict, Subclasses bool
	PreviewOnSave, PreviewOnType bool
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
		if files.Within(folder.Path, path) && len(folder.Path) > len(best.Path) {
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

func (c Config) settingsOf(path string) config.Settings {
	folder := c.folderOf(path)
	settings := config.Settings{
		Root:       folder.Path,
		Base:       folder.Path,
		Paths:      c.expandValues(folder, folder.Paths),
		Namespaces: folder.Namespaces,
		Metamodels: c.expandAll(folder, folder.Metamodels),
		Instances:  c.expandAll(folder, folder.Instances),
		Parameters: c.expandValues(folder, folder.Parameters),
	}
	settings.Portable, settings.Strict, settings.Subclasses = ifSet(folder.Portable), ifSet(folder.Strict), ifSet(folder.Subclasses)
	// The command line searches the whole repository, also where the editor has opened only a part of it.
	if filepath.IsAbs(path) {
		if root := discovery.Root(path, folder.Path); files.Within(root, folder.Path) {
			settings.Root = root
		}
	}
	return settings
}

// expand replaces the variables for folders that VS Code knows.
func (c Config) expand(own Folder, text string) string {
	home, _ := os.UserHomeDir()
	pairs := []string{"${workspaceFolder}", own.Path, "${workspaceRoot}", own.Path, "${userHome}", home}
	for _, folder := range c.Folders {
		pairs = append(pairs, "${workspaceFolder:"+filepath.Base(folder.Path)+"}", folder.Path)
	}
	return strings.NewReplacer(pairs...).Replace(text)
}

func (c Config) expandAll(own Folder, texts []string) []string {
	texts = slices.Clone(texts)
	for i, text := range texts {
		texts[i] = c.expand(own, text)
	}
	return texts
}

func (c Config) expandValues(own Folder, texts map[string]string) map[string]string {
	texts = maps.Clone(texts)
	for key, text := range texts {
		texts[key] = c.expand(own, text)
	}
	return texts
}

// ifSet leaves a flag open unless it is true. An editor sends false for a setting
// that nobody has touched, which must not overrule neojoin.toml.
func ifSet(flag bool) *bool {
	if flag {
		return &flag
	}
	return nil
}

// Configure replaces the configuration, and starts over with the queries that this affects.
func (s *Session) Configure(c Config) {
	s.mu.Lock()
	if !reflect.DeepEqual(s.config.Folders, c.Folders) && s.ctx.Err() == nil {
		s.work.Go(func() { s.survey(c.Folders) })
	}
	s.config = c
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

// Settings returns those that hold for a query.
func (s *Session) Settings(path string) Settings {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.config.folderOf(path).Settings
}
