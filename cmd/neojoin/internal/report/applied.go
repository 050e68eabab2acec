package report

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/aymanbagabas/go-udiff"

	"neojoin/internal/base/escape"
	"neojoin/internal/pipeline/writeback"
	"neojoin/internal/source"
	"neojoin/runtime/xmi"
)

// Applied is what "neojoin apply" has to tell.
type Applied struct {
	*writeback.Outcome // nil if there is no view to edit
	Diagnostics        []source.Diagnostic
	DryRun             bool
}

func (a *Applied) isAccepted() bool { return a.Outcome != nil && a.Refusal == nil }

// WriteText writes what accepted edits change. For a dry run, a patch program can read it.
func (a *Applied) WriteText(w io.Writer) error {
	if !a.isAccepted() {
		return nil
	}
	out := bufio.NewWriter(w)
	for _, part := range []struct {
		heading string
		notes   []source.Related
	}{{"Changes to the models:", a.Changes}, {"Values of the view that follow:", a.Follows}, {"Side effects:", a.SideEffects}} {
		if len(part.notes) > 0 {
			fmt.Fprintln(out, part.heading)
		}
		for _, note := range part.notes {
			fmt.Fprintf(out, "  %s%s\n", (&Printer{}).place(note.Location), escape.Terminal(note.Message))
		}
	}
	for _, patch := range a.Files {
		if a.DryRun {
			fmt.Fprint(out, forTerminal(diffOf(patch)))
		} else {
			fmt.Fprintf(out, "Wrote %s\n", escape.Terminal(Path(patch.Path)))
		}
	}
	if len(a.Files) == 0 {
		fmt.Fprintln(out, "Nothing to change.")
	}
	return out.Flush()
}

// forTerminal escapes control characters, but for those that lay out a text.
func forTerminal(text string) string {
	var result strings.Builder
	for text != "" {
		end := strings.IndexAny(text, "\t\r\n")
		if end < 0 {
			end = len(text)
		}
		result.WriteString(escape.Terminal(text[:end]) + text[end:min(end+1, len(text))])
		text = text[min(end+1, len(text)):]
	}
	return result.String()
}

func diffOf(patch *xmi.Patch) string {
	edits := make([]udiff.Edit, len(patch.Edits))
	for i, edit := range patch.Edits {
		edits[i] = udiff.Edit{Start: edit.Span.Start, End: edit.Span.End, New: edit.Text}
		// An edit that starts with the line break before an element would count the line above as changed.
		for _, lineBreak := range []string{"\r\n", "\n"} {
			e, rest := &edits[i], string(patch.Text[edit.Span.End:min(len(patch.Text), edit.Span.End+2)])
			old := string(patch.Text[e.Start:min(e.End, e.Start+2)])
			if strings.HasPrefix(rest, lineBreak) && (e.Start == e.End || strings.HasPrefix(old, lineBreak)) && (e.New == "" || strings.HasPrefix(e.New, lineBreak)) &&
				(i == len(edits)-1 || patch.Edits[i+1].Span.Start >= e.End+len(lineBreak)) {
				e.Start, e.End, e.New = e.Start+len(lineBreak), e.End+len(lineBreak), (e.New + lineBreak)[len(lineBreak):]
				break
			}
		}
	}
	name := Path(patch.Path)
	diff, _ := udiff.ToUnified(name, name, string(patch.Text), edits, udiff.DefaultContextLines) // the edits are in order
	return diff
}

// WriteAdvice writes what would make refused edits possible, beyond what the diagnostic says.
func (a *Applied) WriteAdvice(w io.Writer) {
	if a.Outcome == nil || a.Refusal == nil {
		return
	}
	for _, choice := range a.Refusal.Choices {
		fmt.Fprintf(w, "  %s   %s\n", choice.Member, escape.Terminal(choice.Label))
	}
	if a.Refusal.Code == writeback.CodeSideEffect {
		fmt.Fprintln(w, "Nothing is written. To consent, add --allow-side-effects; with --dry-run too, that only prints the diff.")
	}
}

type jsonChoice struct {
	Member jsonText `json:"member"`
	Label  jsonText `json:"label"`
}

type jsonFile struct {
	File jsonText `json:"file"`
	Diff jsonText `json:"diff,omitempty"`
}

// WriteJSON writes all of it as one JSON object.
func (a *Applied) WriteJSON(w io.Writer) error {
	o := cmp.Or(a.Outcome, &writeback.Outcome{})
	document := struct {
		Applied     bool             `json:"applied"`
		Code        source.Code      `json:"code,omitempty"`
		Files       []jsonFile       `json:"files"`
		Changes     []jsonRelated    `json:"changes"`
		Follows     []jsonRelated    `json:"follows"`
		SideEffects []jsonRelated    `json:"sideEffects"`
		Choices     []jsonChoice     `json:"choices"`
		Diagnostics []jsonDiagnostic `json:"diagnostics"`
	}{a.isAccepted() && !a.DryRun, "", []jsonFile{}, relatedOf(o.Changes), relatedOf(o.Follows), relatedOf(o.SideEffects), []jsonChoice{}, diagnosticsOf(a.Diagnostics)}
	for _, patch := range o.Files {
		if document.Files = append(document.Files, jsonFile{File: jsonText(Path(patch.Path))}); a.DryRun {
			document.Files[len(document.Files)-1].Diff = jsonText(diffOf(patch))
		}
	}
	if o.Refusal != nil {
		document.Code = o.Refusal.Code
		for _, choice := range o.Refusal.Choices {
			document.Choices = append(document.Choices, jsonChoice{jsonText(choice.Member), jsonText(choice.Label)})
		}
	}
	return encodeJSON(w, document)
}
