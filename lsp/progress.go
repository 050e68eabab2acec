package lsp

import (
	"context"
	"fmt"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"go.lsp.dev/protocol"

	"neojoin/internal/pipeline/workspace"
)

// progressInterval is the time until work is first shown, and between two reports.
const progressInterval = 200 * time.Millisecond

// progress knows the work that the client is showing.
type progress struct {
	tokens  atomic.Int64
	cancels sync.Map // by token
}

// Working implements session.Listener.
func (s *server) Working(ctx context.Context, path string, cancel func()) func(workspace.Progress) {
	if !s.client.progress {
		return nil
	}
	var latest atomic.Pointer[workspace.Progress]
	latest.Store(&workspace.Progress{})
	s.spawn(func() {
		ticker := time.NewTicker(progressInterval)
		defer ticker.Stop()
		tick := func() bool {
			select {
			case <-ticker.C:
			case <-ctx.Done():
			}
			return ctx.Err() == nil
		}
		if tick() {
			s.showProgress("Computing the view of "+filepath.Base(path), cancel, tick, &latest)
		}
	})
	return func(p workspace.Progress) { latest.Store(&p) }
}

// showProgress reports the latest state of some work for as long as tick says that it goes on.
func (s *server) showProgress(title string, cancel func(), tick func() bool, latest *atomic.Pointer[workspace.Progress]) {
	token := protocol.String(fmt.Sprint("neojoin/view/", s.progress.tokens.Add(1)))
	s.progress.cancels.Store(token, cancel)
	defer s.progress.cancels.Delete(token)
	if !s.call(s.ctx, protocol.MethodWindowWorkDoneProgressCreate, &protocol.WorkDoneProgressCreateParams{Token: token}, nil) {
		return
	}
	send := func(value any) {
		s.notify(protocol.MethodProgress, &protocol.ProgressParams{Token: token, Value: encode(value)})
	}

	shown := latest.Load()
	send(&protocol.WorkDoneProgressBegin{Kind: "begin", Title: title, Cancellable: new(true), Message: describeProgress(shown)})
	for tick() {
		if now := latest.Load(); *now != *shown {
			shown = now
			send(&protocol.WorkDoneProgressReport{Kind: "report", Cancellable: new(true), Message: describeProgress(now)})
		}
	}
	send(&protocol.WorkDoneProgressEnd{Kind: "end"})
}

// describeProgress puts the percentage into the message: it starts anew at
// each stage, and the protocol's own must only rise.
func describeProgress(p *workspace.Progress) *string {
	if p.Total > 0 {
		return new(fmt.Sprintf("%s (%d%%)", p.Stage, int64(p.Done)*100/int64(p.Total)))
	}
	return nonEmpty(p.Stage)
}

func (s *server) cancelProgress(params *protocol.WorkDoneProgressCancelParams) error {
	if cancel, ok := s.progress.cancels.Load(params.Token); ok {
		cancel.(func())()
	}
	return nil
}
