package lsp

import (
	"slices"
	"sync"
	"time"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"neojoin/lsp/internal/session"
)

// configTimeout bounds how long the first diagnostics wait for the client's settings.
const configTimeout = time.Second

// clientConfig collects the workspace folders, and the settings from their three sources.
type clientConfig struct {
	mu      sync.Mutex
	folders []uri.URI
	initial layer             // from initialize
	pushed  layer             // from didChangeConfiguration
	pulled  map[uri.URI]layer // from workspace/configuration, by folder; "" is for no folder
	pulls   int               // only the answer to the last one counts
	told    []string          // the problems that the user knows of
}

// configure changes the configuration, and hands the outcome to the session.
func (s *server) configure(change func(*clientConfig)) {
	c := &s.config
	c.mu.Lock()
	defer c.mu.Unlock()
	change(c)

	outside, problems := readSettings(c.initial, c.pushed, c.pulled[""])
	result := session.Config{Outside: outside}
	for _, folder := range c.folders {
		settings, more := readSettings(c.initial, c.pushed, c.pulled[""], c.pulled[folder])
		result.Folders = append(result.Folders, session.Folder{Path: pathOf(folder), Settings: settings})
		problems = append(problems, more...)
	}
	s.session.Configure(result)

	slices.Sort(problems)
	problems = slices.Compact(problems)
	for _, problem := range problems {
		if !slices.Contains(c.told, problem) {
			s.showMessage(protocol.MessageTypeWarning, problem)
		}
	}
	c.told = problems
}

func (c *clientConfig) addFolders(folders []protocol.WorkspaceFolder) {
	for _, folder := range folders {
		if isFile := pathOf(folder.URI) != string(folder.URI); isFile && !slices.Contains(c.folders, folder.URI) {
			c.folders = append(c.folders, folder.URI)
		}
	}
}

func (s *server) didChangeFolders(params *protocol.DidChangeWorkspaceFoldersParams) error {
	s.configure(func(c *clientConfig) {
		for _, removed := range params.Event.Removed {
			c.folders = slices.DeleteFunc(c.folders, func(folder uri.URI) bool { return pathOf(folder) == pathOf(removed.URI) })
		}
		c.addFolders(params.Event.Added)
	})
	s.pullSettings()
	return nil
}

type didChangeConfigurationParams struct {
	Settings any `json:"settings"`
}

func (s *server) didChangeConfiguration(params *didChangeConfigurationParams) error {
	if params.Settings != nil {
		s.configure(func(c *clientConfig) { c.pushed = layerOf(params.Settings) })
	}
	s.pullSettings()
	return nil
}

// pullSettings asks the client for the settings of each folder. Work waits for
// the answer, since it would report imports as unknown that the settings find.
func (s *server) pullSettings() {
	if !s.client.configuration {
		return
	}
	s.config.mu.Lock()
	s.config.pulls++
	pull, scopes := s.config.pulls, append([]uri.URI{""}, s.config.folders...)
	s.config.mu.Unlock()

	items := make([]protocol.ConfigurationItem, len(scopes))
	for i, scope := range scopes {
		if items[i].Section = new(section); scope != "" {
			items[i].ScopeURI = &scope
		}
	}
	ready := make(chan struct{})
	resume := sync.OnceFunc(func() { close(ready) })
	timeout := time.AfterFunc(configTimeout, resume)
	s.session.Pause(ready)
	s.spawn(func() {
		defer timeout.Stop()
		defer resume()
		var answers []any
		if !s.call(s.ctx, protocol.MethodWorkspaceConfiguration, &protocol.ConfigurationParams{Items: items}, &answers) {
			return
		}
		pulled := map[uri.URI]layer{}
		for i := range min(len(scopes), len(answers)) {
			pulled[scopes[i]] = layerOf(answers[i])
		}
		s.configure(func(c *clientConfig) {
			if pull == c.pulls {
				c.pulled = pulled
			}
		})
	})
}
