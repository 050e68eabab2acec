package lsp

import (
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"neojoin/internal/source"
)

// A mapper converts between our positions and the protocol's, for one message.
type mapper struct {
	server *server
	client *capabilities
	file   *source.File // that offsets refer to; nil if there are none

	queries map[string]*source.File // other texts that need not be as on disk
	widths  map[string]widths       // of the files on disk that were met so far
}

func (s *server) mapper(file *source.File) *mapper {
	return &mapper{server: s, client: &s.client, file: file}
}

// know makes locations in another query refer to that version of it.
func (m *mapper) know(file *source.File) {
	if m.queries == nil {
		m.queries = map[string]*source.File{}
	}
	m.queries[file.Path] = file
}

func (m *mapper) uri() uri.URI { return m.server.uris.of(m.file.Path) }

func (m *mapper) offset(p protocol.Position) int {
	return m.file.Offset(source.Position{Line: int(p.Line) + 1, Column: int(p.Character) + 1}, m.client.unit)
}

func (m *mapper) span(r protocol.Range) source.Span {
	start, end := m.offset(r.Start), m.offset(r.End)
	return source.Span{Start: min(start, end), End: max(start, end)}
}

func (m *mapper) position(offset int) protocol.Position {
	return fromOne(m.file.Position(offset, m.client.unit))
}

func (m *mapper) rangeOf(span source.Span) protocol.Range {
	return protocol.Range{Start: m.position(span.Start), End: m.position(span.End)}
}

func fromOne(p source.Position) protocol.Position {
	return protocol.Position{Line: uint32(max(p.Line-1, 0)), Character: uint32(max(p.Column-1, 0))}
}

// location converts a place in any file.
func (m *mapper) location(l source.Location) protocol.Location {
	if l.End.Line == 0 {
		l.End = l.Start
	}
	file := m.queries[l.Path]
	if m.file != nil && (l.Path == m.file.Path || l.Path == "") {
		file = m.file
	}
	if file != nil {
		in := m.server.mapper(file)
		return protocol.Location{URI: in.uri(), Range: in.rangeOf(file.Span(l))}
	}

	path := m.server.scratch.unpack(m.server.session, l.Path)
	w, known := m.widths[path]
	if !known && l.Start.Line > 0 {
		if m.widths == nil {
			m.widths = map[string]widths{}
		}
		w = widthsOf(m.server.session.File(l.Path), m.client.unit)
		m.widths[path] = w
	}
	return protocol.Location{
		URI:   m.server.uris.of(path),
		Range: protocol.Range{Start: fromOne(w.convert(l.Start)), End: fromOne(w.convert(l.End))},
	}
}

func (m *mapper) locations(locations []source.Location) []protocol.Location {
	var converted []protocol.Location
	for _, l := range locations {
		converted = append(converted, m.location(l))
	}
	return converted
}
