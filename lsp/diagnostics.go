package lsp

import (
	"fmt"

	"go.lsp.dev/protocol"

	"neojoin/internal/source"
	"neojoin/lsp/internal/insight"
	"neojoin/lsp/internal/session"
)

// Publish implements session.Listener.
func (s *server) Publish(path string, snapshot *session.Snapshot, diagnostics []source.Diagnostic) {
	m := s.mapper(nil)
	params := &protocol.PublishDiagnosticsParams{Diagnostics: make([]protocol.Diagnostic, len(diagnostics))}
	if snapshot != nil {
		m.file = snapshot.File
		params.Version.Set(snapshot.Version)
	}
	params.URI = m.location(source.Location{Path: path}).URI
	for i, diagnostic := range diagnostics {
		params.Diagnostics[i] = m.diagnostic(diagnostic)
	}
	s.notify(protocol.MethodTextDocumentPublishDiagnostics, params)
}

// diagnostic converts d. For a client that shows no related locations, they become lines of the message.
func (m *mapper) diagnostic(d source.Diagnostic) protocol.Diagnostic {
	var related []protocol.DiagnosticRelatedInformation
	for _, r := range d.Related {
		if m.client.relatedInformation {
			related = append(related, protocol.DiagnosticRelatedInformation{Location: m.location(r.Location), Message: r.Message})
		} else {
			d.Message += fmt.Sprintf("\n%s: %s", insight.ShortPlace(r.Location), r.Message)
		}
	}
	return protocol.Diagnostic{
		Range:              m.location(d.Location).Range,
		Severity:           protocol.DiagnosticSeverity(d.Severity),
		Code:               protocol.String(d.Code),
		Source:             protocol.NewOptional("neojoin"),
		Message:            protocol.String(d.Message),
		RelatedInformation: related,
	}
}
