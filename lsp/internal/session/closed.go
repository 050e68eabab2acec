package session

import (
	"context"
	"os"
	"reflect"
	"slices"
	"sync"
	"time"

	"neojoin/internal/base/files"
	"neojoin/internal/pipeline/discovery"
	"neojoin/internal/pipeline/workspace"
	"neojoin/internal/source"
)

const (
	// maxClosed bounds the closed queries whose metamodels are kept and watched.
	maxClosed = 500

	// surveyDelay lets the query that the user has opened go first.
	surveyDelay = 300 * time.Millisecond
)

// closedQueries are those of the workspace folders. One that is closed gets diagnostics once a change to a metamodel alters them.
type closedQueries struct {
	turn   sync.Mutex              // of the work on them
	byPath map[string]*closedQuery // guarded by the session's lock
	since  time.Time
}

type closedQuery struct {
	diagnostics []source.Diagnostic
	published   bool
	unwatched   time.Time // since when, until it is first checked
}

// survey finds the queries of the folders, and so has their metamodels watched.
func (s *Session) survey(folders []Folder) {
	select {
	case <-time.After(surveyDelay):
	case <-s.ctx.Done():
		return
	}
	var paths []string
	for _, folder := range folders {
		found, _ := discovery.FindQueries(folder.Path) // what it has found will do
		paths = append(paths, found...)
	}
	s.checkClosed(paths[:min(len(paths), maxClosed)], false)
}

// keepClosed goes on watching the metamodels of a query that is no longer open. It needs the session's lock.
func (s *Session) keepClosed(path string) {
	inFolder := slices.ContainsFunc(s.config.Folders, func(f Folder) bool { return files.Within(f.Path, path) })
	if s.ctx.Err() == nil && (s.closed.byPath[path] != nil || inFolder && len(s.closed.byPath) < maxClosed) {
		s.closed.byPath[path] = &closedQuery{unwatched: time.Now()}
		s.work.Go(func() { s.checkClosed([]string{path}, false) })
	}
}

// followClosed checks again the closed queries that a change concerns.
func (s *Session) followClosed(change workspace.Change) {
	s.mu.Lock()
	defer s.mu.Unlock()
	paths := slices.DeleteFunc(slices.Concat(change.Queries, change.Paths), func(path string) bool { return s.closed.byPath[path] == nil })
	if len(paths) > 0 && s.ctx.Err() == nil {
		s.work.Go(func() { s.checkClosed(paths, len(change.Queries) > 0) })
	}
}

func (s *Session) checkClosed(paths []string, hasChanged bool) {
	s.awaitConfig()
	s.closed.turn.Lock()
	defer s.closed.turn.Unlock()
	for _, path := range paths {
		if s.ctx.Err() == nil {
			_ = s.guard(func() { s.checkOneClosed(path, hasChanged) }) // it is logged
		}
	}
}

func (s *Session) checkOneClosed(path string, hasChanged bool) {
	s.mu.Lock()
	last, isOpen, settings := s.closed.byPath[path], s.queries[path].isOpen(), s.config.settingsOf(path)
	if last == nil {
		last = &closedQuery{unwatched: s.closed.since}
		s.closed.byPath[path] = last
	}
	s.mu.Unlock()
	if isOpen {
		return
	}
	next := &closedQuery{published: last.published}
	if text := read(path); text.err == nil {
		a := s.workspace.Analyze(text.File, settings)
		next.diagnostics = slices.DeleteFunc(slices.Clone(a.Diagnostics), func(d source.Diagnostic) bool {
			return d.Severity > source.Warning || d.Location.Path != path
		})
		if !last.unwatched.IsZero() {
			hasChanged = changedSince(last.unwatched, a)
		}
	}
	if (hasChanged || last.published) && !reflect.DeepEqual(last.diagnostics, next.diagnostics) && len(last.diagnostics)+len(next.diagnostics) > 0 {
		next.published = s.board.tellOfClosed(s.ctx, path, next.diagnostics)
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.closed.byPath[path] == last { // it has not been opened and closed meanwhile
		s.closed.byPath[path] = next
	}
}

// changedSince catches a change from before the metamodels were watched.
func changedSince(since time.Time, a *workspace.Analysis) bool {
	return slices.ContainsFunc(a.Inputs(), func(path string) bool {
		info, err := os.Stat(path)
		return path != a.File.Path && err == nil && info.ModTime().After(since)
	})
}

// tellOfClosed publishes the diagnostics of a query unless it has been opened meanwhile.
func (b *board) tellOfClosed(ctx context.Context, path string, diagnostics []source.Diagnostic) bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.notices[path] != nil || ctx.Err() != nil {
		return false
	}
	b.publish(path, nil, diagnostics)
	return true
}
