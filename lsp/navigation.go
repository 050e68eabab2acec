package lsp

import (
	"context"
	"slices"

	"go.lsp.dev/protocol"

	"neojoin/lsp/internal/ide"
)

func (d *document) definition(_ context.Context, params *protocol.DefinitionParams) (any, error) {
	return d.locations(ide.Definition(d.static(), d.offset(params.Position))), nil
}

func (d *document) references(ctx context.Context, params *protocol.ReferenceParams) (any, error) {
	others := func() (all []*ide.Snapshot) {
		for snapshot := range d.server.session.Queries(ctx) {
			if snapshot.File.Path != d.file.Path {
				d.know(snapshot.File)
				all = append(all, staticOf(snapshot))
			}
		}
		return all
	}
	return d.locations(ide.References(d.static(), d.offset(params.Position), params.Context.IncludeDeclaration, others)), nil
}

func (d *document) highlights(_ context.Context, params *protocol.DocumentHighlightParams) (any, error) {
	var highlights []protocol.DocumentHighlight
	for _, occurrence := range ide.Highlights(d.static(), d.offset(params.Position)) {
		kind := protocol.DocumentHighlightKindRead
		if occurrence.Definition {
			kind = protocol.DocumentHighlightKindWrite
		}
		highlights = append(highlights, protocol.DocumentHighlight{Range: d.rangeOf(occurrence.Span), Kind: kind})
	}
	return highlights, nil
}

func (d *document) selectionRanges(_ context.Context, params *protocol.SelectionRangeParams) (any, error) {
	ranges := make([]*protocol.SelectionRange, len(params.Positions))
	for i, position := range params.Positions {
		for _, span := range slices.Backward(ide.Selections(d.static(), d.offset(position))) {
			ranges[i] = &protocol.SelectionRange{Range: d.rangeOf(span), Parent: ranges[i]}
		}
		if ranges[i] == nil { // every position needs an answer
			ranges[i] = &protocol.SelectionRange{Range: protocol.Range{Start: position, End: position}}
		}
	}
	return ranges, nil
}

var foldKinds = map[ide.FoldKind]protocol.FoldingRangeKind{
	ide.FoldComment: protocol.FoldingRangeKindComment,
	ide.FoldImports: protocol.FoldingRangeKindImports,
}

// folds answers in whole lines, which every client understands.
func (d *document) folds(context.Context, *protocol.FoldingRangeParams) (any, error) {
	var folds []protocol.FoldingRange
	for _, fold := range ide.Folds(d.static()) {
		if r := d.rangeOf(fold.Span); r.End.Line > r.Start.Line {
			folds = append(folds, protocol.FoldingRange{StartLine: r.Start.Line, EndLine: r.End.Line, Kind: foldKinds[fold.Kind]})
		}
	}
	if limit := d.client.foldLimit; limit > 0 && len(folds) > limit {
		folds = folds[:limit]
	}
	return folds, nil
}
