package workspace

import (
	"context"
	"fmt"
	"path/filepath"
	"runtime/debug"
	"slices"
	"sync"

	"neojoin/internal/source"
	"neojoin/runtime/model"
	"neojoin/runtime/xmi"
)

// A models is a set of instance files, read or being read. Reading goes on when a caller gives
// up, so that edits in quick succession do not start it anew. It ends when no user is left.
type models struct {
	linked        *linked
	files, extras []*file
	extension     *extension

	users  int // queries and waiting callers; Workspace.mu guards it
	cancel context.CancelFunc

	advanced chan struct{} // signals to one waiting caller that progress has changed
	mu       sync.Mutex
	progress Progress
	opened   []*file // also those that references led to, be they there or not

	done        chan struct{} // closed when the fields below are set
	model       *model.Model
	diagnostics []source.Diagnostic
	panicked    any
}

// use makes m, which may be nil, the models of q. The caller holds Workspace.mu.
func (q *query) use(m *models) {
	if q.models == m || q.forgotten {
		return
	}
	if m != nil {
		m.users++
	}
	if q.models != nil {
		q.models.release()
	}
	q.models, q.view = m, nil
}

func (m *models) release() {
	if m.users--; m.users == 0 {
		m.cancel()
	}
}

// load returns the models when they are read, by this call or by another.
func (s *search) load(ctx context.Context, l *linked, files, extras []*file, report func(Progress)) (*models, error) {
	var outdated []*models
	for {
		m, started := s.acquire(l, files, extras, outdated)
		err := m.wait(ctx, report)
		s.w.mu.Lock()
		m.release()
		s.w.mu.Unlock()
		switch {
		case err != nil:
			return nil, err
		case m.panicked != nil:
			panic(m.panicked)
		case started || s.allCurrent(m.opened) && m.extension.holdsFor(s):
			return m, nil
		}
		outdated = append(outdated, m)
	}
}

func (s *search) acquire(l *linked, files, extras []*file, outdated []*models) (m *models, started bool) {
	s.w.mu.Lock()
	defer s.w.mu.Unlock()
	fits := func(m *models) bool {
		return m != nil && m.linked == l && slices.Equal(m.files, files) && slices.Equal(m.extras, extras) && !slices.Contains(outdated, m)
	}
	m = s.q.models
	for _, q := range s.w.queries {
		if !fits(m) {
			m = q.models
		}
	}
	if started = !fits(m); started {
		ctx, cancel := context.WithCancel(context.Background())
		m = &models{
			linked: l, files: files, extras: extras, extension: s.extend(l.registry),
			cancel: cancel, advanced: make(chan struct{}, 1), done: make(chan struct{}),
		}
		go m.read(ctx, s)
	}
	m.users++
	s.q.use(m)
	return m, started
}

func (m *models) read(ctx context.Context, s *search) {
	defer close(m.done)
	defer func() { // the callers fail, not the process
		if cause := recover(); cause != nil {
			m.panicked = fmt.Sprintf("%v\n%s", cause, debug.Stack())
		}
	}()
	stage := fmt.Sprintf("Reading %d models", len(m.files))
	if len(m.files) == 1 {
		stage = "Reading " + filepath.Base(m.files[0].path)
	}
	// Read fails only if it is cancelled, and then nobody is left to ask.
	m.model, m.diagnostics, _ = xmi.Read(ctx, xmi.Config{
		Metamodels:    m.linked.registry,
		FindMetamodel: m.extension.find,
		Extra:         pathsOf(m.extras),
		ReadFile:      func(path string) ([]byte, error) { return m.open(s.file(absolute(path))) },
		Progress:      func(done, total int) { m.advance(Progress{stage, done, total}) },
	}, pathsOf(m.files)...)
}

func (m *models) open(f *file) ([]byte, error) {
	m.mu.Lock()
	m.opened = append(m.opened, f)
	m.mu.Unlock()
	if f.content != nil || f.err != nil {
		return f.content, f.err
	}
	return xmi.ReadFile(f.path) // whose refusal of a big file the reader knows for a limit
}

func (m *models) advance(p Progress) {
	m.mu.Lock()
	m.progress = p
	m.mu.Unlock()
	select {
	case m.advanced <- struct{}{}:
	default:
	}
}

func (m *models) wait(ctx context.Context, report func(Progress)) error {
	for {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-m.done:
			return nil
		case <-m.advanced:
			m.mu.Lock()
			p := m.progress
			m.mu.Unlock()
			report(p)
		}
	}
}
