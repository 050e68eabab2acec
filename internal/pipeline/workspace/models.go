package workspace

import (
	"context"
	"fmt"
	"path/filepath"
	"reflect"
	"runtime/debug"
	"slices"
	"sync"

	"neojoin/internal/base/files"
	"neojoin/internal/pipeline/discovery"
	"neojoin/internal/source"
	"neojoin/runtime/model"
	"neojoin/runtime/xmi"
)

// A models is a set of instance files, read or being read. Reading goes on when a caller gives
// up, so that edits in quick succession do not start it anew. It ends when no user is left.
type models struct {
	request
	extension *discovery.Extension

	users  int // queries and waiting callers; Workspace.mu guards it
	cancel context.CancelFunc

	advanced chan struct{} // signals to one waiting caller that progress has changed
	mu       sync.Mutex
	progress Progress
	opened   []*files.File // also those that references led to, be they there or not

	done        chan struct{} // closed when the fields below are set
	reading     xmi.Reading
	model       *model.Model
	diagnostics []source.Diagnostic
	panicked    any
}

// A request is all that decides what reading gives, apart from what the files refer to.
type request struct {
	linked        *discovery.Linked
	files, extras []*files.File
	settings      readerSettings
}

type readerSettings struct {
	strict     bool
	mappings   map[string]files.Mapping
	namespaces map[string]string
}

func (r request) equal(other request) bool {
	return r.linked == other.linked && slices.Equal(r.files, other.files) && slices.Equal(r.extras, other.extras) && reflect.DeepEqual(r.settings, other.settings)
}

// use makes m the models of a round of q. The caller holds Workspace.mu.
func (q *query) use(round int, m *models) {
	if q.forgotten || round < len(q.models) && q.models[round] == m {
		return
	}
	m.users++
	view := q.view // it may serve a revision of its models
	q.keepRounds(round)
	q.view = view
	q.models = append(q.models, m)
}

// keepRounds releases the models of the later rounds. The caller holds Workspace.mu.
func (q *query) keepRounds(n int) {
	if n < len(q.models) {
		for _, m := range q.models[n:] {
			m.release()
		}
		q.models, q.view = slices.Delete(q.models, n, len(q.models)), nil
	}
}

func (m *models) release() {
	if m.users--; m.users == 0 {
		m.cancel()
	}
}

// load reads the chosen files, and again with more of them for as long as the choice widens.
func (w *Workspace) load(ctx context.Context, a *Analysis, s *discovery.Search, choice *discovery.Choice, extras []*files.File, report func(Progress)) (*models, error) {
	for round := 0; ; round++ {
		wanted := request{a.scope.Linked, choice.Files(), extras, readerSettings{s.Strict(), s.Mappings, s.Namespaces}}
		m, err := w.loadRound(ctx, a.query, round, s, wanted, report)
		if err != nil {
			return nil, err
		}
		if m.model == nil || !choice.Widen(m.model) {
			w.mu.Lock()
			a.query.keepRounds(round + 1)
			w.mu.Unlock()
			return m, nil
		}
	}
}

// loadRound returns the models when they are read, by this call or by another.
func (w *Workspace) loadRound(ctx context.Context, q *query, round int, s *discovery.Search, wanted request, report func(Progress)) (*models, error) {
	var outdated []*models
	for {
		w.mu.Lock()
		var previous *models
		if round < len(q.models) {
			previous = q.models[round]
		}
		m, started := w.acquire(s, wanted, outdated, previous)
		q.use(round, m)
		w.mu.Unlock()
		err := m.wait(ctx, report)
		w.mu.Lock()
		m.release()
		w.mu.Unlock()
		switch {
		case err != nil:
			return nil, err
		case m.panicked != nil:
			panic(m.panicked)
		case started || s.AllCurrent(m.opened) && m.extension.HoldsFor(s):
			return m, nil
		}
		outdated = append(outdated, m)
	}
}

// acquire finds the models among those of all queries, or starts to read them. The caller holds Workspace.mu.
func (w *Workspace) acquire(s *discovery.Search, wanted request, outdated []*models, previous *models) (m *models, started bool) {
	for _, q := range w.queries {
		for _, m := range q.models {
			if m.equal(wanted) && !slices.Contains(outdated, m) {
				m.users++
				return m, false
			}
		}
	}
	ctx, cancel := context.WithCancel(context.Background())
	m = &models{
		request: wanted, extension: s.Extend(wanted.linked.Registry), users: 1,
		cancel: cancel, advanced: make(chan struct{}, 1), done: make(chan struct{}),
	}
	go m.read(ctx, s, previous)
	return m, true
}

func (m *models) read(ctx context.Context, s *discovery.Search, previous *models) {
	defer close(m.done)
	defer func() { // the callers fail, not the process
		if cause := recover(); cause != nil {
			m.panicked = fmt.Sprintf("%v\n%s", cause, debug.Stack())
		}
	}()
	if previous != nil && m.revise(s, previous) {
		return
	}
	stage := fmt.Sprintf("Reading %d models", len(m.files))
	if len(m.files) == 1 {
		stage = "Reading " + filepath.Base(m.files[0].Path)
	}
	cfg := m.extension.ReaderConfig()
	cfg.Extra = discovery.PathsOf(m.extras)
	cfg.ReadFile = func(path string) ([]byte, error) { return m.open(s.File(files.Abs(path))) }
	cfg.Progress = func(done, total int) { m.advance(Progress{Stage: stage, Done: done, Total: total}) }
	// Read fails only if it is cancelled, and then nobody is left to ask.
	m.reading, _ = xmi.ReadRevisable(ctx, cfg, discovery.PathsOf(m.files)...)
	m.model, m.diagnostics = m.reading.Model, m.reading.Diagnostics
	if i := slices.IndexFunc(m.diagnostics, xmi.IsFlaw); i >= 0 && m.settings.strict {
		m.diagnostics[i].Message += "; with --strict=false, or strict = false, a flaw fails only a query that reads it"
	}
}

// revise makes m from the models before a save, and reports whether that was possible.
func (m *models) revise(s *discovery.Search, previous *models) bool {
	select {
	case <-previous.done:
	default:
		return false
	}
	samePaths := func(a, b []*files.File) bool { return slices.Equal(discovery.PathsOf(a), discovery.PathsOf(b)) }
	if previous.model == nil || previous.linked != m.linked || !reflect.DeepEqual(previous.settings, m.settings) ||
		!samePaths(previous.files, m.files) || !samePaths(previous.extras, m.extras) || !previous.extension.HoldsFor(s) {
		return false
	}
	reading, opened := previous.reading, slices.Clone(previous.opened)
	for i, f := range opened {
		if s.AllCurrent(opened[i : i+1]) {
			continue
		}
		opened[i] = s.File(f.Path)
		data, err := opened[i].Read(xmi.MaxFileSize)
		revised := err == nil
		if revised {
			reading, revised = reading.Revise(f.Path, data)
		}
		if !revised {
			return false
		}
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	m.extension, m.opened, m.reading, m.model, m.diagnostics = previous.extension, opened, reading, reading.Model, reading.Diagnostics
	return true
}

func (m *models) open(f *files.File) ([]byte, error) {
	m.mu.Lock()
	m.opened = append(m.opened, f)
	m.mu.Unlock()
	return f.Read(xmi.MaxFileSize)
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
