package lsptest

import "slices"

// A Position has its column in the negotiated encoding.
type Position struct {
	Line      int `json:"line"`
	Character int `json:"character"`
}

// A Range is half-open.
type Range struct {
	Start Position `json:"start"`
	End   Position `json:"end"`
}

// A Location is a range in a file.
type Location struct {
	URI   string
	Range Range
}

// A TextEdit replaces a range.
type TextEdit struct {
	Range   Range
	NewText string
}

// A WorkspaceEdit has one of the protocol's two forms.
type WorkspaceEdit struct {
	Changes         map[string][]TextEdit
	DocumentChanges []struct {
		TextDocument struct {
			URI     string
			Version int
		}
		Edits []TextEdit
	}
}

// Of returns the edits of one file.
func (w WorkspaceEdit) Of(uri string) []TextEdit {
	for _, change := range w.DocumentChanges {
		if change.TextDocument.URI == uri {
			return change.Edits
		}
	}
	return w.Changes[uri]
}

// Published is one textDocument/publishDiagnostics. Version is 0 if it has none.
type Published struct {
	URI         string
	Version     int
	Diagnostics []Diagnostic
}

// Has reports whether one of the diagnostics has the code.
func (p Published) Has(code string) bool {
	return slices.ContainsFunc(p.Diagnostics, func(d Diagnostic) bool { return d.Code == code })
}

// HasErrors reports whether one of the diagnostics is an error.
func (p Published) HasErrors() bool {
	return slices.ContainsFunc(p.Diagnostics, func(d Diagnostic) bool { return d.Severity == 1 })
}

// A Diagnostic is the protocol's.
type Diagnostic struct {
	Range              Range
	Severity           int
	Code               string
	Message            string
	RelatedInformation []struct {
		Location Location
		Message  string
	}
}

// Rich returns the capabilities of an editor that has every optional feature
// that the server uses, and shows previews itself. It counts columns in UTF-16.
func Rich() Object {
	markdown := []string{"markdown", "plaintext"}
	refresh := Object{"refreshSupport": true}
	return Object{
		"experimental": Object{"neojoinPreview": true},
		"window":       Object{"workDoneProgress": true, "showDocument": Object{"support": true}},
		"workspace": Object{
			"applyEdit":              true,
			"configuration":          true,
			"workspaceFolders":       true,
			"workspaceEdit":          Object{"documentChanges": true},
			"didChangeConfiguration": Object{"dynamicRegistration": true},
			"codeLens":               refresh,
			"inlayHint":              refresh,
			"semanticTokens":         refresh,
		},
		"textDocument": Object{
			"hover": Object{"contentFormat": markdown},
			"completion": Object{
				"completionItem":     Object{"snippetSupport": true, "documentationFormat": markdown},
				"completionItemKind": Object{"valueSet": []int{1, 25}},
			},
			"signatureHelp": Object{"signatureInformation": Object{
				"documentationFormat":  markdown,
				"parameterInformation": Object{"labelOffsetSupport": true},
			}},
			"documentSymbol":     Object{"hierarchicalDocumentSymbolSupport": true},
			"rename":             Object{"prepareSupport": true},
			"codeAction":         Object{"codeActionLiteralSupport": Object{"codeActionKind": Object{"valueSet": []string{"quickfix"}}}},
			"publishDiagnostics": Object{"relatedInformation": true, "versionSupport": true},
		},
	}
}
