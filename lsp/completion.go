package lsp

import (
	"context"
	"fmt"
	"slices"
	"unicode/utf16"

	"go.lsp.dev/protocol"

	"neojoin/analysis/ecore"
	"neojoin/internal/source"
	"neojoin/lsp/internal/ide"
	"neojoin/lsp/internal/markup"
)

var completionKinds = map[ide.Kind]protocol.CompletionItemKind{
	ide.Keyword:   protocol.CompletionItemKindKeyword,
	ide.Snippet:   protocol.CompletionItemKindSnippet,
	ide.Modifier:  protocol.CompletionItemKindKeyword,
	ide.Package:   protocol.CompletionItemKindModule,
	ide.Class:     protocol.CompletionItemKindClass,
	ide.DataType:  protocol.CompletionItemKindStruct,
	ide.Enum:      protocol.CompletionItemKindEnum,
	ide.Literal:   protocol.CompletionItemKindEnumMember,
	ide.Attribute: protocol.CompletionItemKindField,
	ide.Reference: protocol.CompletionItemKindReference,
	ide.Variable:  protocol.CompletionItemKindVariable,
	ide.Parameter: protocol.CompletionItemKindConstant,
	ide.Function:  protocol.CompletionItemKindMethod,
}

func (d *document) completion(_ context.Context, params *protocol.CompletionParams) (any, error) {
	static := d.static()
	static.Importable = func() *ecore.Registry { return d.server.session.Importable(d.snapshot) }
	proposals := ide.Complete(static, d.offset(params.Position))
	if trigger := params.Context.TriggerCharacter; trigger != nil && *trigger == "[" {
		// A list that opens unasked at each lambda would swallow the next Enter.
		proposals = slices.DeleteFunc(proposals, func(p ide.Completion) bool { return p.Kind != ide.Modifier })
	}
	items := make([]protocol.CompletionItem, len(proposals))
	for rank, proposal := range proposals {
		items[rank] = d.completionItem(proposal, rank)
	}
	return &protocol.CompletionList{Items: items}, nil
}

func (d *document) completionItem(proposal ide.Completion, rank int) protocol.CompletionItem {
	edit := &protocol.TextEdit{Range: d.rangeOf(proposal.Replace), NewText: proposal.Text}
	item := protocol.CompletionItem{
		Label:               proposal.Label,
		Kind:                completionKinds[proposal.Kind],
		Documentation:       documentation(proposal.Doc, d.client.completionMarkdown),
		SortText:            protocol.NewOptional(fmt.Sprintf("%05d", rank)),
		FilterText:          protocol.NewOptional(proposal.Label), // without it, Neovim does not narrow items that have an edit
		TextEdit:            edit,
		AdditionalTextEdits: d.textEdits(proposal.Also),
	}
	if proposal.Detail != "" {
		item.Detail.Set(proposal.Detail)
	}
	if proposal.Snippet != "" && d.client.snippets {
		edit.NewText, item.InsertTextFormat = proposal.Snippet, protocol.InsertTextFormatSnippet
	}
	if item.Kind > protocol.CompletionItemKindReference && !d.client.allCompletionKinds {
		item.Kind = protocol.CompletionItemKindValue
	}
	return item
}

func (d *document) signatureHelp(_ context.Context, params *protocol.SignatureHelpParams) (any, error) {
	found := ide.SignatureHelp(d.static(), d.offset(params.Position))
	if found == nil || len(found.Overloads) == 0 {
		return nil, nil
	}
	help := &protocol.SignatureHelp{
		ActiveSignature: new(uint32(found.Active)),
		ActiveParameter: protocol.NewNullable(uint32(found.Argument)),
	}
	for _, overload := range found.Overloads {
		signature := protocol.SignatureInformation{
			Label:         overload.Label,
			Documentation: documentation(overload.Doc, d.client.signatureMarkdown),
		}
		for _, span := range overload.Params {
			signature.Parameters = append(signature.Parameters, protocol.ParameterInformation{Label: d.parameterLabel(overload.Label, span)})
		}
		help.Signatures = append(help.Signatures, signature)
	}
	return help, nil
}

// parameterLabel points into a signature's label. Such offsets count UTF-16 whatever was negotiated.
func (d *document) parameterLabel(label string, span source.Span) protocol.ParameterInformationLabel {
	if !d.client.labelOffsets {
		return protocol.String(label[span.Start:span.End])
	}
	units := func(offset int) uint32 { return uint32(len(utf16.Encode([]rune(label[:offset])))) }
	return protocol.ParameterInformationLabelTuple{units(span.Start), units(span.End)}
}

// documentation returns text in the form of an item's documentation, or nil if it is empty.
func documentation(text markup.Text, markdown bool) protocol.InlayHintTooltip {
	switch plain := text.Plain(); {
	case plain == "":
		return nil
	case markdown:
		return markupContent(text, true)
	default:
		return protocol.String(plain)
	}
}

func markupContent(text markup.Text, markdown bool) *protocol.MarkupContent {
	if markdown {
		return &protocol.MarkupContent{Kind: protocol.MarkupKindMarkdown, Value: text.Markdown()}
	}
	return &protocol.MarkupContent{Kind: protocol.MarkupKindPlainText, Value: text.Plain()}
}
