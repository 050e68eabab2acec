package session

import (
	"context"
	"errors"
	"sync"
	"time"

	"neojoin/internal/base/files"
	"neojoin/internal/pipeline/config"
	"neojoin/internal/pipeline/workspace"
	"neojoin/internal/source"
)

// ErrStopped is the outcome of a view whose computation the user has cancelled.
var ErrStopped = errors.New("the computation of the view was cancelled")

// errSuperseded is the outcome of a snapshot that a newer one has replaced.
var errSuperseded = errors.New("the query has changed")

// Text is one version of a query's text.
type Text struct {
	File    *source.File
	Version int32 // the editor's, if Open
	Open    bool

	err error // why the file cannot be read; File is then empty
}

func (t Text) equal(other Text) bool {
	return t.File.Text == other.File.Text && (t.err == nil) == (other.err == nil)
}

// A Snapshot is a text under fixed settings and models. It computes its
// analysis on first use, and receives its evaluation from the background.
type Snapshot struct {
	Text

	// Analysis returns the outcome of the static step.
	Analysis func() *workspace.Analysis

	settings config.Settings
	ctx      context.Context // of its model step
	cancel   context.CancelCauseFunc

	awaited chan struct{} // closed once somebody waits for the evaluation
	hurry   func()

	done       chan struct{} // closed when the rest is set
	evaluation *workspace.Evaluation
	failure    error
	stamps     map[string]*files.File // by path
}

// newSnapshot needs the session's lock.
func (s *Session) newSnapshot(text Text) *Snapshot {
	snapshot := &Snapshot{
		Text:     text,
		settings: s.config.settingsOf(text.File.Path),
		awaited:  make(chan struct{}),
		done:     make(chan struct{}),
	}
	snapshot.ctx, snapshot.cancel = context.WithCancelCause(s.ctx)
	snapshot.hurry = sync.OnceFunc(func() { close(snapshot.awaited) })
	snapshot.Analysis = sync.OnceValue(func() *workspace.Analysis {
		defer s.forgetUntracked(text.File.Path)
		return s.workspace.Analyze(text.File, snapshot.settings)
	})
	return snapshot
}

func (s *Snapshot) finish(evaluation *workspace.Evaluation, failure error) {
	s.evaluation, s.failure = evaluation, failure
	close(s.done)
	s.cancel(nil)
}

// wait returns the evaluation, after its diagnostics have been published.
func (s *Snapshot) wait(ctx context.Context) (*workspace.Evaluation, error) {
	s.hurry()
	select {
	case <-s.done:
		return s.evaluation, s.failure
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

// Evaluation returns the outcome of the model step if there is one within the
// given time, else nil. It also reports whether there may yet be one.
func (s *Snapshot) Evaluation(ctx context.Context, within time.Duration) (evaluation *workspace.Evaluation, pending bool) {
	if s.finishes(ctx, within) {
		return s.evaluation, errors.Is(s.failure, errSuperseded)
	}
	return nil, true
}

func (s *Snapshot) finishes(ctx context.Context, within time.Duration) bool {
	ctx, cancel := context.WithTimeout(ctx, within)
	defer cancel()
	select {
	case <-s.done:
	case <-ctx.Done():
	}
	return isClosed(s.done)
}

func isClosed(signal <-chan struct{}) bool {
	select {
	case <-signal:
		return true
	default:
		return false
	}
}
