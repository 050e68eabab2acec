package session

import (
	"context"
	"errors"
	"slices"
	"time"

	"neojoin/internal/pipeline/workspace"
	"neojoin/internal/source"
)

const (
	// quickRun is the time in which a model step counts as part of the static
	// one, so that an edit gets its diagnostics in one message.
	quickRun = 3 * time.Millisecond

	// firstRun is quickRun for a query that has just been opened.
	firstRun = 50 * time.Millisecond

	// typingPause is how long a slower model step waits for the next keystroke.
	typingPause = 100 * time.Millisecond
)

// A query is a file that is open or held. The session's lock guards its fields.
type query struct {
	path    string
	current *Snapshot // nil once it is neither open nor held
	started bool      // whether the worker has taken up current
	holds   int
	working bool // whether it has a worker

	lastValid *workspace.Analysis   // without errors
	lastView  *workspace.Evaluation // with a view
	lastRun   *workspace.Evaluation // of an analysis without errors
	lastTook  time.Duration         // by lastRun
}

func (q *query) isOpen() bool { return q != nil && q.current != nil && q.current.Open }

// track, renew, resume and retire need the session's lock.
func (s *Session) track(path string) *query {
	if s.queries[path] == nil {
		s.queries[path] = &query{path: path}
	}
	return s.queries[path]
}

func (s *Session) renew(q *query, text Text) { s.replace(q, s.newSnapshot(text)) }

// resume starts a view again that the user has cancelled, and wants after all.
func (s *Session) resume(q *query) {
	if errors.Is(context.Cause(q.current.ctx), ErrStopped) {
		s.renew(q, q.current.Text)
	}
}

func (s *Session) retire(q *query) { s.replace(q, nil) }

func (s *Session) replace(q *query, next *Snapshot) {
	if old := q.current; old != nil {
		old.cancel(errSuperseded)
		if !q.started {
			old.finish(nil, errSuperseded)
		}
	}
	q.current, q.started = next, false
	if !q.working {
		q.working = true
		s.work.Go(func() { s.serve(q) })
	}
}

// forgetUntracked frees what the workspace keeps for a query that the session does not.
func (s *Session) forgetUntracked(path string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.queries[path] == nil && s.closed.byPath[path] == nil {
		s.workspace.Forget(path)
	}
}

// serve is a query's worker. It always takes up the newest snapshot, so a burst
// of edits costs two analyses, and a single edit waits for nothing.
func (s *Session) serve(q *query) {
	s.awaitConfig()
	for {
		s.mu.Lock()
		if q.started {
			if q.working = false; q.current == nil {
				delete(s.queries, q.path)
				s.workspace.Forget(q.path)
				s.keepClosed(q.path)
			}
			s.mu.Unlock()
			return
		}
		q.started = true
		seen := *q
		s.mu.Unlock()

		if !seen.isOpen() {
			s.board.withdraw(q.path)
		}
		if seen.current != nil {
			s.check(q, seen)
		}
	}
}

// check does the static step of seen.current, and starts its model step.
func (s *Session) check(q *query, seen query) {
	snapshot := seen.current
	if snapshot.err != nil {
		snapshot.finish(nil, snapshot.err)
		return
	}
	var analysis *workspace.Analysis
	if err := s.guard(func() { analysis = snapshot.Analysis() }); err != nil {
		s.board.settle(snapshot, []source.Diagnostic{fault(snapshot, err)})
		snapshot.finish(nil, err)
		return
	}

	s.rememberAnalysis(q, snapshot)

	var pause, grace time.Duration
	switch valid := !source.HasErrors(analysis.Diagnostics); {
	case valid && seen.lastRun == nil:
		grace = firstRun
	case !valid, seen.lastTook < quickRun:
		grace = quickRun
	default:
		pause = typingPause
	}
	s.work.Go(func() { s.evaluate(q, snapshot, pause) })
	if !snapshot.finishes(snapshot.ctx, grace) {
		s.board.announce(snapshot, provisional(analysis, seen.lastRun))
	}
}

// evaluate does the model step of a snapshot.
func (s *Session) evaluate(q *query, snapshot *Snapshot, pause time.Duration) {
	select {
	case <-time.After(pause):
	case <-snapshot.awaited:
	case <-snapshot.ctx.Done():
	}
	start, analysis := time.Now(), snapshot.Analysis()
	evaluation, err := s.run(snapshot)
	s.rememberRun(q, snapshot, evaluation, time.Since(start))
	switch {
	case err == nil:
		snapshot.stampInputs(evaluation.Inputs())
		s.board.settle(snapshot, evaluation.CheckDiagnostics())
	case errors.Is(err, ErrStopped):
		s.board.settle(snapshot, analysis.Diagnostics)
	case snapshot.ctx.Err() == nil:
		s.board.settle(snapshot, append([]source.Diagnostic{fault(snapshot, err)}, analysis.Diagnostics...))
	}
	snapshot.finish(evaluation, err)
	if err == nil && snapshot.Open {
		_ = s.guard(func() { s.listener.Evaluated(snapshot) }) // it is logged
	}
}

func (s *Session) run(snapshot *Snapshot) (evaluation *workspace.Evaluation, err error) {
	ctx, path := snapshot.ctx, snapshot.File.Path
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	working, early := s.listener.Working(ctx, path, func() { snapshot.cancel(ErrStopped) }), snapshot.Analysis().Diagnostics
	report := func(p workspace.Progress) {
		if p.Warning != nil {
			early = append(slices.Clip(early), *p.Warning)
			s.board.announce(snapshot, early)
		} else if working != nil {
			working(p)
		}
	}
	if fault := s.guard(func() { evaluation, err = s.workspace.Evaluate(ctx, snapshot.Analysis(), report) }); fault != nil {
		return nil, fault
	}
	if err != nil && ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return evaluation, err
}

// rememberAnalysis and rememberRun keep the good results of a query for the times when it is broken.
func (s *Session) rememberAnalysis(q *query, snapshot *Snapshot) {
	analysis := snapshot.Analysis()
	s.mu.Lock()
	defer s.mu.Unlock()
	if (q.current == snapshot || q.lastValid == nil) && !source.HasErrors(analysis.Diagnostics) {
		q.lastValid = analysis
	}
}

func (s *Session) rememberRun(q *query, snapshot *Snapshot, evaluation *workspace.Evaluation, took time.Duration) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if q.current != snapshot || evaluation == nil || source.HasErrors(evaluation.Analysis.Diagnostics) {
		return
	}
	q.lastRun, q.lastTook = evaluation, took
	if evaluation.View != nil {
		q.lastView = evaluation
	}
}

// LastGood returns a query's newest analysis without errors and its newest
// evaluation with a view. Either may be nil.
func (s *Session) LastGood(path string) (*workspace.Analysis, *workspace.Evaluation) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if q := s.queries[path]; q != nil {
		return q.lastValid, q.lastView
	}
	return nil, nil
}

func fault(snapshot *Snapshot, err error) source.Diagnostic {
	return source.Location{Path: snapshot.File.Path}.Diagnosticf(source.Error, codeFault, "%v; please report it with this query", err)
}
