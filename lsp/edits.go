package lsp

import (
	"context"
	"errors"
	"slices"
	"strings"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"neojoin/internal/base/expectation"
	"neojoin/internal/source"
	"neojoin/lsp/internal/ide"
)

// commandApplyFix carries a quick fix to a client that knows only commands as code actions.
const commandApplyFix = "neojoin.applyFix"

func (d *document) prepareRename(_ context.Context, params *protocol.PrepareRenameParams) (any, error) {
	span, placeholder, err := ide.PrepareRename(d.static(), d.offset(params.Position))
	if err != nil || span.Start == span.End {
		return nil, err
	}
	return &protocol.PrepareRenamePlaceholder{Range: d.rangeOf(span), Placeholder: placeholder}, nil
}

func (d *document) rename(_ context.Context, params *protocol.RenameParams) (any, error) {
	edits, err := ide.Rename(d.static(), d.offset(params.Position), params.NewName)
	if err != nil || len(edits) == 0 {
		return nil, err
	}
	return d.workspaceEdit(edits), nil
}

// format leaves text with syntax errors alone. It reports no error for it, as
// the diagnostics tell already, and editors format at every save.
func (d *document) format(context.Context, *protocol.DocumentFormattingParams) (any, error) {
	return d.textEdits(ide.Format(d.file)), nil
}

func (d *document) codeActions(ctx context.Context, params *protocol.CodeActionParams) (any, error) {
	only := params.Context.Only
	if len(only) > 0 && !slices.Contains(only, protocol.CodeActionKindQuickFix) && !slices.Contains(only, "") {
		return nil, nil
	}
	var actions []any
	span := d.span(params.Range)
	for _, diagnostic := range d.diagnostics(ctx) {
		at := d.file.Span(diagnostic.Location)
		if diagnostic.Location.Path != d.file.Path || at.End < span.Start || at.Start > span.End {
			continue
		}
		fixes := diagnostic.Fixes
		if fix, ok := expectation.Fix(d.file, diagnostic); ok {
			fixes = append(slices.Clip(fixes), fix)
		}
		for i, fix := range fixes {
			switch edit := d.workspaceEdit(fix.Edits); {
			case d.client.actionLiterals:
				actions = append(actions, &protocol.CodeAction{
					Title:       fix.Title,
					Kind:        new(protocol.CodeActionKindQuickFix),
					Diagnostics: []protocol.Diagnostic{d.diagnostic(diagnostic)},
					IsPreferred: new(len(diagnostic.Fixes) == 1 && i == 0),
					Edit:        edit,
				})
			case d.client.applyEdit:
				argument := encode(&protocol.ApplyWorkspaceEditParams{Label: &fix.Title, Edit: *edit})
				actions = append(actions, &protocol.Command{Title: fix.Title, Command: commandApplyFix, Arguments: []protocol.LSPAny{argument}})
			}
		}
	}
	return append(actions, d.setupActions(ctx, span)...), nil
}

func (s *server) applyFix(ctx context.Context, argument protocol.LSPAny) error {
	params, err := decodeParams[protocol.ApplyWorkspaceEditParams](argument)
	if err != nil {
		return err
	}
	jsonrpc2.Async(ctx)
	var result protocol.ApplyWorkspaceEditResult
	if !s.call(ctx, protocol.MethodWorkspaceApplyEdit, params, &result) || !result.Applied {
		return errors.New("the editor did not apply the fix")
	}
	return nil
}

func (d *document) workspaceEdit(edits []source.Edit) *protocol.WorkspaceEdit {
	var version *int32
	if d.snapshot.Open {
		version = new(d.snapshot.Version)
	}
	edit := &protocol.WorkspaceEdit{}
	d.addEdits(edit, edits, version)
	return edit
}

// addEdits names the version that the edits are for where the client can check it, so that it refuses them after further typing.
func (m *mapper) addEdits(to *protocol.WorkspaceEdit, edits []source.Edit, version *int32) {
	converted := m.textEdits(edits)
	if !m.client.documentEdits {
		if to.Changes == nil {
			to.Changes = map[uri.URI][]protocol.TextEdit{}
		}
		to.Changes[m.uri()] = converted
		return
	}
	change := &protocol.TextDocumentEdit{}
	change.TextDocument.URI, change.TextDocument.Version = m.uri(), version
	for i := range converted {
		change.Edits = append(change.Edits, &converted[i])
	}
	to.DocumentChanges = append(to.DocumentChanges, change)
}

// textEdits converts edits, and gives new lines the line ends of the file.
func (m *mapper) textEdits(edits []source.Edit) []protocol.TextEdit {
	var converted []protocol.TextEdit
	for _, edit := range edits {
		if strings.Contains(edit.Text, "\n") && !strings.Contains(edit.Text, "\r") && strings.Contains(m.file.Text, "\r\n") {
			edit.Text = strings.ReplaceAll(edit.Text, "\n", "\r\n")
		}
		converted = append(converted, protocol.TextEdit{Range: m.rangeOf(edit.Span), NewText: edit.Text})
	}
	return converted
}
