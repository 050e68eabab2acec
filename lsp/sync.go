package lsp

import (
	"fmt"
	"path/filepath"
	"time"

	"go.lsp.dev/protocol"

	"neojoin/internal/source"
	"neojoin/lsp/internal/session"
)

// didOpenParams is protocol.DidOpenTextDocumentParams with the URI as the client spells it.
type didOpenParams struct {
	TextDocument struct {
		URI     string `json:"uri"`
		Version int32  `json:"version"`
		Text    string `json:"text"`
	} `json:"textDocument"`
}

// didChangeParams is protocol.DidChangeTextDocumentParams without its union,
// which would take a change with a malformed range for the whole text.
type didChangeParams struct {
	TextDocument protocol.VersionedTextDocumentIdentifier `json:"textDocument"`
	Changes      []struct {
		Range *protocol.Range `json:"range"`
		Text  string          `json:"text"`
	} `json:"contentChanges"`
}

func (s *server) didOpen(params *didOpenParams) error {
	opened := params.TextDocument
	path, err := s.uris.learn(opened.URI)
	switch file := source.NewFile(path, opened.Text); {
	case err != nil || s.scratch.holds(path):
	case holdsModel(file):
		s.models.store(file, opened.Version)
	default:
		s.session.Edit(file, opened.Version)
	}
	return err
}

// isQuery tells queries from the other files that a client may attach to the server.
func (s *server) isQuery(path string) bool {
	return !session.IsModel(path) && !s.scratch.holds(path) && s.models.find(path) == nil
}

func (s *server) didChange(params *didChangeParams) error {
	path := pathOf(params.TextDocument.URI)
	file := s.session.Opened(path)
	if model := s.models.find(path); model != nil {
		file = model.File
	} else if !s.isQuery(path) {
		return nil
	}
	if file == nil {
		return fmt.Errorf("%s is not open", path)
	}
	for _, change := range params.Changes {
		text := change.Text
		if change.Range != nil {
			span := s.mapper(file).span(*change.Range)
			text = file.Text[:span.Start] + text + file.Text[span.End:]
		}
		file = source.NewFile(path, text)
	}
	if s.isQuery(path) {
		s.session.Edit(file, params.TextDocument.Version)
		if d := s.displays.find(path); d != nil && s.session.Settings(path).PreviewOnType {
			d.refresh()
		}
		return nil
	}
	s.models.store(file, params.TextDocument.Version)
	s.models.changed.Store(time.Now().UnixNano())
	s.session.EditModel(path, &file.Text)
	for query, d := range s.displays.all() {
		if !s.session.Settings(query).PreviewOnSave { // the others have heard of it
			d.refresh()
		}
	}
	return nil
}

func (s *server) didSave(params *protocol.DidSaveTextDocumentParams) error {
	if path := pathOf(params.TextDocument.URI); s.isQuery(path) {
		s.session.Saved(path)
	} else {
		s.session.EditModel(path, nil)
	}
	return nil
}

func (s *server) didClose(params *protocol.DidCloseTextDocumentParams) error {
	path := pathOf(params.TextDocument.URI)
	if _, ok := s.models.byPath.LoadAndDelete(path); ok {
		s.session.EditModel(path, nil)
	}
	s.session.Closed(path)
	return nil
}

// didChangeWatchedFiles takes what a client offers. The server does not ask
// for it, since it watches the files itself.
func (s *server) didChangeWatchedFiles(params *protocol.DidChangeWatchedFilesParams) error {
	var paths []string
	for _, change := range params.Changes {
		if path := pathOf(change.URI); filepath.IsAbs(path) {
			paths = append(paths, path)
		}
	}
	s.session.Invalidate(paths...)
	return nil
}
