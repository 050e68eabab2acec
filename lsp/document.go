package lsp

import (
	"context"
	"fmt"
	"time"

	"go.lsp.dev/protocol"

	"neojoin/internal/source"
	"neojoin/lsp/internal/ide"
	"neojoin/lsp/internal/insight"
	"neojoin/lsp/internal/session"
)

const (
	// briefWait is how long a request waits for a view before it answers without one.
	briefWait = 100 * time.Millisecond

	// longWait is that time for lenses that nobody can ask the client to fetch again.
	longWait = 5 * time.Second
)

// A document is the version of a query that one request is about.
type document struct {
	*mapper
	snapshot *session.Snapshot
}

func (s *server) document(snapshot *session.Snapshot) *document {
	return &document{s.mapper(snapshot.File), snapshot}
}

func (d *document) static() *ide.Snapshot { return staticOf(d.snapshot) }

func staticOf(snapshot *session.Snapshot) *ide.Snapshot {
	a := snapshot.Analysis()
	return &ide.Snapshot{File: a.File, Tree: a.Tree, Result: a.Result, Metamodels: a.Metamodels, ImportURIs: a.ImportURIs}
}

// facts returns what is known about the query after waiting at most so long for its view.
func (d *document) facts(ctx context.Context, wait time.Duration) insight.Facts {
	facts := insight.Facts{Analysis: d.snapshot.Analysis()}
	facts.Run, facts.Pending = d.snapshot.Evaluation(ctx, wait)
	facts.Valid, facts.Earlier = d.server.session.LastGood(d.file.Path)
	return facts
}

// lastingFacts is facts for an answer that stays on the screen. If that comes
// before the view, the client is told when to ask again.
func (d *document) lastingFacts(ctx context.Context, wait time.Duration) insight.Facts {
	if _, pending := d.snapshot.Evaluation(ctx, 0); pending {
		d.server.refresh.owed.Store(d.file.Path, true)
	}
	return d.facts(ctx, wait)
}

func (d *document) diagnostics(ctx context.Context) []source.Diagnostic {
	if run, _ := d.snapshot.Evaluation(ctx, briefWait); run != nil {
		return run.CheckDiagnostics()
	}
	return d.snapshot.Analysis().Diagnostics
}

// encode returns the JSON of one of the server's own values.
func encode(value any) protocol.LSPAny {
	data, err := protocol.Marshal(value)
	if err != nil {
		panic(fmt.Sprintf("cannot encode a %T: %v", value, err))
	}
	return data
}
