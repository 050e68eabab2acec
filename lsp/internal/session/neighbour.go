package session

import (
	"context"
	"fmt"
	"sync/atomic"

	"neojoin/internal/pipeline/workspace"
	"neojoin/internal/source"
)

var neighbours atomic.Int64

// Neighbour analyses a text as if it lay beside a query. It finds the same files, and leaves alone what the
// workspace keeps for the query.
func (s *Session) Neighbour(ctx context.Context, query, text string, withModels bool) (*workspace.Evaluation, error) {
	s.mu.Lock()
	settings := s.config.settingsOf(query)
	s.mu.Unlock()
	file := source.NewFile(fmt.Sprint(query, "~", neighbours.Add(1)), text)
	defer s.forgetUntracked(file.Path)
	a := s.workspace.Analyze(file, settings)
	if !withModels {
		return &workspace.Evaluation{Analysis: a, Diagnostics: a.Diagnostics}, nil
	}
	return s.workspace.ReadModels(ctx, a)
}
