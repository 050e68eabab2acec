package lsp

import (
	"cmp"
	"context"
	"slices"

	"go.lsp.dev/protocol"

	"neojoin/internal/source"
	"neojoin/lsp/internal/ide"
	"neojoin/lsp/internal/insight"
	"neojoin/lsp/internal/markup"
)

func (d *document) hover(ctx context.Context, params *protocol.HoverParams) (any, error) {
	offset := d.offset(params.Position)
	tip := ide.Hover(d.static(), offset)
	if subject := insight.SubjectAt(d.snapshot.Analysis(), offset); subject != nil && (tip == nil || tip.Span.Start <= subject.Span.Start) {
		text := subject.Describe(d.facts(ctx, briefWait))
		if subject.Shared && tip != nil {
			text = slices.Concat(tip.Text, markup.Text{markup.Heading("In the view")}, text)
		}
		tip = &ide.Tip{Span: subject.Span, Text: text}
	}
	if tip == nil {
		return nil, nil
	}
	return &protocol.Hover{Contents: markupContent(tip.Text, d.client.hoverMarkdown), Range: new(d.rangeOf(tip.Span))}, nil
}

var lensCommands = map[insight.Action]string{
	insight.Preview:  commandPreview,
	insight.Rules:    commandRules,
	insight.Overlaps: commandOverlaps,
	insight.ViewType: commandViewType,
	insight.Export:   commandExport,
}

func (d *document) codeLenses(ctx context.Context, _ *protocol.CodeLensParams) (any, error) {
	wait := briefWait
	if !d.client.refreshLenses {
		wait = longWait
	}
	var lenses []protocol.CodeLens
	for _, lens := range insight.Lenses(d.lastingFacts(ctx, wait)) {
		lenses = append(lenses, protocol.CodeLens{
			Range: d.rangeOf(source.Span{Start: lens.Offset, End: lens.Offset}),
			Command: protocol.Command{
				Title:     lens.Title,
				Command:   lensCommands[lens.Action],
				Arguments: []protocol.LSPAny{encode(argument{URI: string(d.uri()), Query: lens.Class})},
			},
		})
	}
	return lenses, nil
}

func (d *document) inlayHints(ctx context.Context, params *protocol.InlayHintParams) (any, error) {
	var hints []protocol.InlayHint
	within := d.span(params.Range)
	for _, hint := range ide.TypeHints(d.static()) {
		if within.Touches(hint.Offset) {
			hints = append(hints, d.typeHint(hint))
		}
	}
	if len(d.snapshot.Analysis().Plan.Joins) == 0 {
		return hints, nil // nothing here is worth waiting for a view
	}
	for _, hint := range insight.JoinHints(d.lastingFacts(ctx, briefWait)) {
		if within.Touches(hint.Offset) {
			hints = append(hints, protocol.InlayHint{
				Position:    d.position(hint.Offset),
				Label:       protocol.String(hint.Label),
				Tooltip:     documentation(hint.Tooltip, d.client.hoverMarkdown),
				PaddingLeft: new(true),
			})
		}
	}
	slices.SortStableFunc(hints, func(a, b protocol.InlayHint) int {
		return cmp.Or(cmp.Compare(a.Position.Line, b.Position.Line), cmp.Compare(a.Position.Character, b.Position.Character))
	})
	return hints, nil
}

func (d *document) typeHint(hint ide.Hint) protocol.InlayHint {
	at := d.position(hint.Offset)
	converted := protocol.InlayHint{Position: at, Label: protocol.String(hint.Label), Kind: protocol.InlayHintKindType}
	if hint.Insert {
		converted.TextEdits = []protocol.TextEdit{{Range: protocol.Range{Start: at, End: at}, NewText: hint.Label}}
	}
	return converted
}
