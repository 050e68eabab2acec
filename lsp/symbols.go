package lsp

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"
	"strings"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"

	"neojoin/grammar"
	"neojoin/lsp/internal/ide"
)

// maxWorkspaceSymbols keeps the answer to an empty search small.
const maxWorkspaceSymbols = 500

var symbolKinds = map[ide.Kind]protocol.SymbolKind{
	ide.Package:   protocol.SymbolKindPackage,
	ide.Class:     protocol.SymbolKindClass,
	ide.Enum:      protocol.SymbolKindEnum,
	ide.Attribute: protocol.SymbolKindField,
	ide.Reference: protocol.SymbolKindProperty,
	ide.Parameter: protocol.SymbolKindConstant,
}

// symbolKind keeps to the kinds that every client has.
func symbolKind(kind ide.Kind) protocol.SymbolKind {
	return cmp.Or(symbolKinds[kind], protocol.SymbolKindVariable)
}

func (d *document) symbols(context.Context, *protocol.DocumentSymbolParams) (any, error) {
	outline := ide.Symbols(d.static())
	if d.client.symbolTree {
		return d.symbolTree(outline), nil
	}
	return d.symbolList(outline, ""), nil
}

func (m *mapper) symbolTree(symbols []ide.Symbol) []protocol.DocumentSymbol {
	var tree []protocol.DocumentSymbol
	for _, symbol := range symbols {
		tree = append(tree, protocol.DocumentSymbol{
			Name:           symbol.Name,
			Detail:         nonEmpty(symbol.Detail),
			Kind:           symbolKind(symbol.Kind),
			Range:          m.rangeOf(symbol.Span),
			SelectionRange: m.rangeOf(symbol.NameSpan),
			Children:       m.symbolTree(symbol.Children),
		})
	}
	return tree
}

func (m *mapper) symbolList(symbols []ide.Symbol, container string) []protocol.SymbolInformation {
	var list []protocol.SymbolInformation
	for _, symbol := range symbols {
		list = append(list, protocol.SymbolInformation{
			BaseSymbolInformation: protocol.BaseSymbolInformation{
				Name:          symbol.Name,
				Kind:          symbolKind(symbol.Kind),
				ContainerName: nonEmpty(container),
			},
			Location: protocol.Location{URI: m.uri(), Range: m.rangeOf(symbol.NameSpan)},
		})
		list = append(list, m.symbolList(symbol.Children, symbol.Name)...)
	}
	return list
}

// workspaceSymbols searches all queries, open or not. It only parses them.
func (s *server) workspaceSymbols(ctx context.Context, params *protocol.WorkspaceSymbolParams) (any, error) {
	queries := s.session.Queries(ctx)
	jsonrpc2.Async(ctx)
	var byRank [noMatch][]protocol.SymbolInformation
	for snapshot := range queries {
		file := snapshot.File
		tree, _ := grammar.Parse(file)
		outline := ide.Symbols(&ide.Snapshot{File: file, Tree: tree})
		for _, symbol := range s.mapper(file).symbolList(outline, filepath.Base(file.Path)) {
			if rank := match(symbol.Name, params.Query); rank != noMatch {
				byRank[rank] = append(byRank[rank], symbol)
			}
		}
	}
	found := slices.Concat(byRank[:]...)
	return found[:min(len(found), maxWorkspaceSymbols)], nil
}

// How well a name fits a search, best first.
const (
	equalMatch = iota
	prefixMatch
	partMatch
	scatteredMatch
	noMatch
)

func match(name, search string) int {
	name, search = strings.ToLower(name), strings.ToLower(strings.TrimSpace(search))
	switch {
	case name == search:
		return equalMatch
	case strings.HasPrefix(name, search):
		return prefixMatch
	case strings.Contains(name, search):
		return partMatch
	}
	for _, letter := range search {
		var found bool
		if _, name, found = strings.Cut(name, string(letter)); !found {
			return noMatch
		}
	}
	return scatteredMatch
}

func nonEmpty(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}
