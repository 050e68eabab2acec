package session

import (
	"context"
	"errors"

	"neojoin/internal/pipeline/workspace"
)

// A Hold keeps a query and its view in the session, whether it is open or not.
type Hold struct {
	session *Session
	query   *query
}

// Hold holds a query until Release. It fails if the query is not open and cannot be read.
func (s *Session) Hold(path string) (*Hold, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	q := s.queries[path]
	if !q.isOpen() {
		text := read(path)
		if text.err != nil {
			return nil, text.err
		}
		if q = s.track(path); q.current == nil || !q.current.equal(text) {
			s.renew(q, text)
		}
	}
	s.resume(q)
	q.holds++
	return &Hold{s, q}, nil
}

// Release ends the hold. It must be called once.
func (h *Hold) Release() {
	h.session.mu.Lock()
	defer h.session.mu.Unlock()
	if h.query.holds--; h.query.holds == 0 && !h.query.isOpen() {
		h.session.retire(h.query)
	}
}

func (h *Hold) current() (*Snapshot, error) {
	h.session.awaitConfig()
	h.session.mu.Lock()
	defer h.session.mu.Unlock()
	if h.query.current == nil {
		return nil, context.Canceled // released meanwhile
	}
	return h.query.current, h.query.current.err
}

// Analyze returns the static analysis of the query's newest version.
func (h *Hold) Analyze() (*workspace.Analysis, error) {
	snapshot, err := h.current()
	if err != nil {
		return nil, err
	}
	h.session.rememberAnalysis(h.query, snapshot) // the worker may skip a version that has been shown
	return snapshot.Analysis(), nil
}

// Evaluate waits for the view. If the query changes meanwhile, it waits for that of the new version.
func (h *Hold) Evaluate(ctx context.Context) (*workspace.Evaluation, error) {
	for {
		snapshot, err := h.current()
		if err != nil {
			return nil, err
		}
		if evaluation, err := snapshot.wait(ctx); !errors.Is(err, errSuperseded) {
			return evaluation, err
		}
	}
}
