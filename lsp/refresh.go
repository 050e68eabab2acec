package lsp

import (
	"sync"
	"sync/atomic"

	"go.lsp.dev/protocol"

	"neojoin/lsp/internal/session"
)

// A refresher asks the client to fetch again what it shows in the text.
type refresher struct {
	owed                  sync.Map // the paths of queries whose lenses or hints were given before their view
	lenses, hints, tokens chore
}

// Evaluated implements session.Listener.
func (s *server) Evaluated(snapshot *session.Snapshot) {
	if _, owed := s.refresh.owed.LoadAndDelete(snapshot.File.Path); owed {
		s.refreshAnnotations()
	}
}

// Changed implements session.Listener.
func (s *server) Changed(path string) {
	s.refreshAnnotations()
	s.askToRefresh(s.client.refreshTokens, &s.refresh.tokens, protocol.MethodWorkspaceSemanticTokensRefresh)
	if d := s.displays.find(path); d != nil && s.session.Settings(path).PreviewOnSave {
		d.refresh()
	}
}

func (s *server) refreshAnnotations() {
	s.askToRefresh(s.client.refreshLenses, &s.refresh.lenses, protocol.MethodWorkspaceCodeLensRefresh)
	s.askToRefresh(s.client.refreshHints, &s.refresh.hints, protocol.MethodWorkspaceInlayHintRefresh)
}

func (s *server) askToRefresh(supported bool, c *chore, method string) {
	if supported {
		c.schedule(s, func() { s.call(s.ctx, method, nil, nil) })
	}
}

// A chore is background work of which one run serves all the wishes made before its start.
type chore struct {
	running sync.Mutex
	waiting atomic.Bool
}

// schedule makes sure that a run starts after this call. Runs do not overlap.
func (c *chore) schedule(s *server, run func()) {
	if c.waiting.Swap(true) {
		return
	}
	s.spawn(func() {
		c.running.Lock()
		defer c.running.Unlock()
		c.waiting.Store(false)
		run()
	})
}
