// Package session holds the server's state: the queries that are open or shown,
// each as a series of immutable snapshots, and the work on them in the background.
// It knows nothing of the protocol.
package session

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"sync"
	"time"

	"go.uber.org/zap"

	"neojoin/internal/base/files"
	"neojoin/internal/pipeline/discovery"
	"neojoin/internal/pipeline/workspace"
	"neojoin/internal/source"
)

// A Listener hears what a session does. It is called without the session's lock.
type Listener interface {
	// Publish replaces the diagnostics of a file. The snapshot is nil unless
	// the file is an open query. Calls come one at a time, and in order.
	Publish(path string, snapshot *Snapshot, diagnostics []source.Diagnostic)

	// Working tells that a view is being computed until ctx ends, and how to stop that.
	Working(ctx context.Context, path string, cancel func()) (report func(workspace.Progress))

	// Evaluated tells that the model step of an open query has ended.
	Evaluated(snapshot *Snapshot)

	// Changed tells that a query's models, settings or file are new. It must not block.
	Changed(path string)
}

// A Session is safe for concurrent use. None of its methods waits for a model.
type Session struct {
	ctx       context.Context
	listener  Listener
	log       *zap.Logger
	workspace *workspace.Workspace
	watcher   *files.Watcher
	board     board
	closed    closedQueries
	work      sync.WaitGroup

	mu      sync.Mutex
	queries map[string]*query // by path
	config  Config
	ready   <-chan struct{} // no work starts before it is closed
}

// New returns a session whose work ends with ctx.
func New(ctx context.Context, listener Listener, log *zap.Logger) *Session {
	ready := make(chan struct{})
	close(ready)
	s := &Session{
		ctx:       ctx,
		listener:  listener,
		log:       log,
		workspace: workspace.New(),
		board:     board{publish: listener.Publish},
		closed:    closedQueries{byPath: map[string]*closedQuery{}, since: time.Now()},
		queries:   map[string]*query{},
		ready:     ready,
	}
	s.watcher = s.workspace.Watch(s.changed)
	return s
}

// Close waits for the work to end. The session's context must be done.
func (s *Session) Close() {
	s.watcher.Close()
	s.work.Wait()
}

// IsModel reports whether path names a file that queries read, rather than a query.
func IsModel(path string) bool {
	return slices.Contains([]string{".ecore", ".xmi", ".toml", ".jar"}, strings.ToLower(filepath.Ext(path)))
}

// Edit makes text the editor's version of a query, which is open from now on.
func (s *Session) Edit(file *source.File, version int32) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.renew(s.track(file.Path), Text{File: file, Version: version, Open: true})
}

// Opened returns the editor's text of a query, or nil if it is not open.
func (s *Session) Opened(path string) *source.File {
	s.mu.Lock()
	defer s.mu.Unlock()
	if q := s.queries[path]; q.isOpen() {
		return q.current.File
	}
	return nil
}

// File returns the present version of a file that queries may read.
func (s *Session) File(path string) *files.File { return s.workspace.Files().File(path) }

// EditModel makes an editor's text stand for a file that queries read, or with nil the file on disk again.
func (s *Session) EditModel(path string, text *string) {
	s.workspace.Files().SetUnsaved(path, text)
	s.Invalidate(path)
}

// Closed tells that the editor no longer has a query. One that is held falls back to its file.
func (s *Session) Closed(path string) {
	discarded := false
	s.mu.Lock()
	switch q := s.queries[path]; {
	case !q.isOpen():
	case q.holds > 0:
		text := read(path)
		discarded = !text.equal(q.current.Text)
		s.renew(q, text)
		s.keepClosed(path)
	default:
		s.retire(q)
	}
	s.mu.Unlock()
	if discarded {
		s.listener.Changed(path)
	}
}

// Saved tells that the editor has written a query, which is a wish for a fresh view.
func (s *Session) Saved(path string) {
	s.Revalidate(path)
	s.mu.Lock()
	if q := s.queries[path]; q.isOpen() {
		s.resume(q)
	}
	s.mu.Unlock()
	s.listener.Changed(path)
}

// Invalidate tells that files were changed, made or removed.
func (s *Session) Invalidate(paths ...string) {
	change := s.workspace.Invalidate(paths...)
	change.Paths = paths
	s.changed(change)
}

func (s *Session) changed(change workspace.Change) {
	s.followClosed(change)
	s.renewAll(func(q *query) (Text, bool) {
		text, outdated := q.current.Text, slices.Contains(change.Queries, q.path)
		if !text.Open && slices.ContainsFunc(change.Paths, func(path string) bool { return files.Within(path, q.path) }) {
			text = read(q.path)
		}
		return text, outdated || !text.equal(q.current.Text)
	})
}

// renewAll starts over with each query that outdated selects, and with the text that it gives.
func (s *Session) renewAll(outdated func(*query) (Text, bool)) {
	var renewed []string
	s.mu.Lock()
	for _, q := range s.queries {
		if q.current == nil {
			continue
		}
		if text, ok := outdated(q); ok {
			s.renew(q, text)
			renewed = append(renewed, q.path)
		}
	}
	s.mu.Unlock()
	for _, path := range renewed {
		s.listener.Changed(path)
	}
}

// Snapshot returns the present version of a query: the editor's, else that on disk.
func (s *Session) Snapshot(path string) (*Snapshot, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if q := s.queries[path]; q.isOpen() {
		return q.current, nil
	}
	text := read(path)
	if text.err != nil {
		return nil, text.err
	}
	snapshot := s.newSnapshot(text)
	snapshot.finish(nil, errors.ErrUnsupported) // a passing question is not worth a view
	return snapshot, nil
}

// Queries yields the open queries, and then the others in the workspace folders.
func (s *Session) Queries(ctx context.Context) iter.Seq[*Snapshot] {
	s.mu.Lock()
	paths, folders := slices.Sorted(maps.Keys(s.queries)), s.config.Folders
	s.mu.Unlock()
	return func(yield func(*Snapshot) bool) {
		for folder := range slices.Values(folders) {
			found, err := discovery.FindQueries(folder.Path)
			if err != nil {
				s.log.Warn("the search for queries is incomplete", zap.Error(err))
			}
			paths = append(paths, found...)
		}
		seen := map[string]bool{}
		for _, path := range paths {
			if seen[path] || ctx.Err() != nil {
				continue
			}
			seen[path] = true
			if snapshot, err := s.Snapshot(path); err == nil && !yield(snapshot) {
				return
			}
		}
	}
}

// read returns the text of a query on disk.
func read(path string) Text {
	if !filepath.IsAbs(path) {
		return Text{File: source.NewFile(path, ""), err: fmt.Errorf("%s is not open, and is no file", path)}
	}
	file, problems := workspace.ReadQuery(path)
	if file == nil {
		return Text{File: source.NewFile(path, ""), err: fmt.Errorf("%s: %s", problems[0].Location, problems[0].Message)}
	}
	return Text{File: file}
}

// guard runs work, and turns a panic into an error, so that it ends that work alone.
func (s *Session) guard(work func()) (err error) {
	defer func() {
		if cause := recover(); cause != nil {
			s.log.Error("panic", zap.Any("cause", cause), zap.Stack("stack"))
			err = fmt.Errorf("neojoin has a fault: %v", cause)
		}
	}()
	work()
	return nil
}
