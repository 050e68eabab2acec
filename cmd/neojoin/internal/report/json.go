package report

import (
	"encoding/json"
	"io"

	"neojoin/internal/base/escape"
	"neojoin/internal/source"
)

// jsonText is a string in which more is escaped than JSON demands, for the sake of terminals.
type jsonText string

func (t jsonText) MarshalJSON() ([]byte, error) { return escape.AppendJSON(nil, string(t)), nil }

type jsonPlace struct {
	File   jsonText `json:"file"`
	Line   int      `json:"line"`
	Column int      `json:"column"`
}

type jsonDiagnostic struct {
	jsonPlace
	EndLine   int           `json:"endLine"`
	EndColumn int           `json:"endColumn"`
	Severity  string        `json:"severity"`
	Code      source.Code   `json:"code"`
	Message   jsonText      `json:"message"`
	Related   []jsonRelated `json:"related"`
}

type jsonRelated struct {
	jsonPlace
	Message jsonText `json:"message"`
}

// placeOf puts what concerns a whole file at its start, since lines and columns start at 1.
func placeOf(l source.Location) jsonPlace {
	return jsonPlace{jsonText(Path(l.Path)), max(l.Start.Line, 1), max(l.Start.Column, 1)}
}

// WriteJSON writes the diagnostics as one JSON object.
func WriteJSON(w io.Writer, diagnostics []source.Diagnostic) error {
	return encodeJSON(w, map[string]any{"diagnostics": diagnosticsOf(diagnostics)})
}

func relatedOf(notes []source.Related) []jsonRelated {
	related := make([]jsonRelated, len(notes))
	for i, r := range notes {
		related[i] = jsonRelated{placeOf(r.Location), jsonText(r.Message)}
	}
	return related
}

func diagnosticsOf(diagnostics []source.Diagnostic) []jsonDiagnostic {
	list := make([]jsonDiagnostic, len(diagnostics))
	for i, d := range diagnostics {
		start := placeOf(d.Location)
		end := d.Location.End
		if end.Line == 0 {
			end = source.Position{Line: start.Line, Column: start.Column}
		}
		list[i] = jsonDiagnostic{start, end.Line, end.Column, d.Severity.String(), d.Code, jsonText(d.Message), relatedOf(d.Related)}
	}
	return list
}

func encodeJSON(w io.Writer, document any) error {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", "  ")
	return encoder.Encode(document)
}
