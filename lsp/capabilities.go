package lsp

import (
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"neojoin/internal/source"
)

// capabilities are the optional features of a client. Each has a fallback where it is used.
type capabilities struct {
	unit source.Unit // of columns

	hoverMarkdown, completionMarkdown, signatureMarkdown bool

	snippets, labelOffsets                   bool
	allCompletionKinds                       bool
	symbolTree, prepareRename                bool
	actionLiterals, applyEdit, documentEdits bool
	relatedInformation                       bool
	foldLimit                                int

	showDocument, progress               bool
	configuration, registerConfiguration bool

	refreshLenses, refreshHints, refreshTokens bool

	preview bool // it shows the commands' results itself
}

func readCapabilities(all any) capabilities {
	has := func(path string) bool { return member(all, path) == true }
	given := func(path string) bool { return member(all, path) != nil }
	lists := func(path string, item any) bool {
		list, _ := member(all, path).([]any)
		return slices.Contains(list, item)
	}
	foldLimit, _ := member(all, "textDocument.foldingRange.rangeLimit").(float64)
	c := capabilities{
		unit: source.UTF16,

		hoverMarkdown:      lists("textDocument.hover.contentFormat", "markdown"),
		completionMarkdown: lists("textDocument.completion.completionItem.documentationFormat", "markdown"),
		signatureMarkdown:  lists("textDocument.signatureHelp.signatureInformation.documentationFormat", "markdown"),

		snippets:           has("textDocument.completion.completionItem.snippetSupport"),
		labelOffsets:       has("textDocument.signatureHelp.signatureInformation.parameterInformation.labelOffsetSupport"),
		allCompletionKinds: given("textDocument.completion.completionItemKind.valueSet"),
		symbolTree:         has("textDocument.documentSymbol.hierarchicalDocumentSymbolSupport"),
		prepareRename:      has("textDocument.rename.prepareSupport"),
		actionLiterals:     given("textDocument.codeAction.codeActionLiteralSupport"),
		applyEdit:          has("workspace.applyEdit"),
		documentEdits:      has("workspace.workspaceEdit.documentChanges"),
		relatedInformation: has("textDocument.publishDiagnostics.relatedInformation"),
		foldLimit:          int(foldLimit),

		showDocument:          has("window.showDocument.support"),
		progress:              has("window.workDoneProgress"),
		configuration:         has("workspace.configuration"),
		registerConfiguration: has("workspace.didChangeConfiguration.dynamicRegistration"),

		refreshLenses: has("workspace.codeLens.refreshSupport"),
		refreshHints:  has("workspace.inlayHint.refreshSupport"),
		refreshTokens: has("workspace.semanticTokens.refreshSupport"),

		preview: given("experimental.neojoinPreview") && member(all, "experimental.neojoinPreview") != false,
	}
	if lists("general.positionEncodings", "utf-8") {
		c.unit = source.Bytes
	}
	return c
}

// member follows a dotted path through decoded JSON. It returns nil where the path ends early.
func member(value any, path string) any {
	for name := range strings.SplitSeq(path, ".") {
		object, _ := value.(map[string]any)
		value = object[name]
	}
	return value
}

// offer returns what the server can do for this client.
func (c capabilities) offer() protocol.ServerCapabilities {
	const yes = protocol.Boolean(true)
	offer := protocol.ServerCapabilities{
		PositionEncoding: protocol.PositionEncodingKindUTF16,
		TextDocumentSync: &protocol.TextDocumentSyncOptions{
			OpenClose: new(true),
			Change:    new(protocol.TextDocumentSyncKindIncremental),
			Save:      &protocol.SaveOptions{IncludeText: new(false)},
		},
		CompletionProvider:         &protocol.CompletionOptions{TriggerCharacters: []string{".", `"`, "["}},
		SignatureHelpProvider:      &protocol.SignatureHelpOptions{TriggerCharacters: []string{"(", ","}},
		HoverProvider:              yes,
		DefinitionProvider:         yes,
		ReferencesProvider:         yes,
		DocumentHighlightProvider:  yes,
		DocumentSymbolProvider:     yes,
		WorkspaceSymbolProvider:    yes,
		CodeActionProvider:         yes,
		CodeLensProvider:           &protocol.CodeLensOptions{},
		DocumentFormattingProvider: yes,
		RenameProvider:             yes,
		FoldingRangeProvider:       yes,
		SelectionRangeProvider:     yes,
		InlayHintProvider:          yes,
		SemanticTokensProvider:     &protocol.SemanticTokensOptions{Legend: legend, Range: yes, Full: yes},
		ExecuteCommandProvider:     protocol.ExecuteCommandOptions{Commands: slices.Clone(commands)},
		Workspace: &protocol.WorkspaceOptions{
			WorkspaceFolders: &protocol.WorkspaceFoldersServerCapabilities{Supported: new(true), ChangeNotifications: yes},
		},
	}
	if c.unit == source.Bytes {
		offer.PositionEncoding = protocol.PositionEncodingKindUTF8
	}
	if c.prepareRename {
		offer.RenameProvider = &protocol.RenameOptions{PrepareProvider: new(true)}
	}
	if c.actionLiterals {
		offer.CodeActionProvider = &protocol.CodeActionOptions{CodeActionKinds: []protocol.CodeActionKind{protocol.CodeActionKindQuickFix}}
	} else if c.applyEdit {
		offer.ExecuteCommandProvider.Commands = append(offer.ExecuteCommandProvider.Commands, commandApplyFix)
	}
	return offer
}
