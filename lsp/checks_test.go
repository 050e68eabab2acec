package lsp_test

import (
	"cmp"
	"encoding/json"
	"fmt"
	"go/ast"
	"slices"
	"strings"
	"unicode/utf16"

	"neojoin/internal/testing/lsptest"
)

// checks holds what each marker does.
var checks = map[string]func(*marker){
	"loc":              func(*marker) {},
	"clean":            func(m *marker) { m.strict = true },
	"diag":             checkDiagnostic,
	"fixes":            checkFixes,
	"fix":              checkFix,
	"hover":            checkHover,
	"complete":         checkCompletion,
	"item":             checkItem,
	"accept":           checkAccept,
	"signature":        checkSignature,
	"def":              checkLocations("definition"),
	"refs":             checkLocations("references", "context", object{"includeDeclaration": true}),
	"uses":             checkLocations("references", "context", object{"includeDeclaration": false}),
	"highlight":        checkLocations("documentHighlight"),
	"preparerename":    checkPrepareRename,
	"rename":           checkRename,
	"selection":        checkSelection,
	"token":            checkToken,
	"tokens":           checkTokens,
	"hints":            checkHints,
	"folds":            checkFolds,
	"symbols":          checkSymbols,
	"workspacesymbols": checkWorkspaceSymbols,
	"format":           checkFormat,
	"lenses":           checkLenses,
	"command":          checkCommand,
}

// The protocol's names for its numbers, which start at 1.
var (
	severities = strings.Fields("none error warning information hint")
	itemKinds  = strings.Fields(`none text method function constructor field variable class interface module property unit
		value enum keyword snippet color file reference folder enumMember constant struct event operator typeParameter`)
	symbolKinds = strings.Fields(`none file module namespace package class method property field constructor enum interface
		function variable constant`)
)

// content is documentation, whether it is sent as a string or as markup.
type content string

func (c *content) UnmarshalJSON(data []byte) error {
	var markup struct{ Value string }
	if json.Unmarshal(data, &markup) == nil {
		*c = content(markup.Value)
		return nil
	}
	return json.Unmarshal(data, (*string)(c))
}

func words(parts ...string) string { return strings.TrimSpace(strings.Join(parts, " ")) }

func checkDiagnostic(m *marker) {
	m.strict = true
	at, code, all := m.place(), m.text(m.next()), m.unclaimed[m.file]
	i := slices.IndexFunc(all, func(d lsptest.Diagnostic) bool { return d.Code == code && d.Range == at.span() })
	if i < 0 {
		m.errorf("there is no %s on %q", code, at.Slice(at.span()))
		return
	}
	found := all[i]
	m.unclaimed[m.file] = slices.Delete(all, i, i+1)

	var wants, related []ast.Expr
	for _, arg := range m.args {
		if name, args := asCall(arg); name == "related" {
			related = append(related, args...)
		} else {
			wants = append(wants, arg)
		}
	}
	if m.args = wants; len(wants) > 0 {
		m.want(severities[found.Severity] + ": " + found.Message)
	}
	if m.args = related; len(related) > 0 {
		var got []lsptest.Location
		for _, information := range found.RelatedInformation {
			got = append(got, information.Location)
		}
		m.wantPlaces(got)
	}
}

type codeAction struct {
	Title string
	Edit  lsptest.WorkspaceEdit
}

func (m *marker) codeActions(at place) (actions []codeAction) {
	m.call("textDocument/codeAction", at.Params("range", at.span(), "context", object{"diagnostics": []any{}}), &actions)
	return actions
}

func checkFixes(m *marker) {
	var titles []string
	for _, action := range m.codeActions(m.place()) {
		titles = append(titles, action.Title)
	}
	m.wantItems(titles)
}

func checkFix(m *marker) {
	at, title := m.place(), m.text(m.next())
	actions := m.codeActions(at)
	i := slices.IndexFunc(actions, func(a codeAction) bool { return strings.Contains(a.Title, title) })
	if i < 0 {
		m.errorf("there is no %q among %+v", title, actions)
		return
	}
	m.want(at.Edited(actions[i].Edit.Of(at.URI)))
}

func checkHover(m *marker) {
	var hover struct {
		Contents content
		Range    lsptest.Range
	}
	at := m.place()
	m.call("textDocument/hover", at.params(), &hover)
	if hover.Contents != "" && (at.cursor < at.Offset(hover.Range.Start) || at.cursor > at.Offset(hover.Range.End)) {
		m.errorf("its range %q does not touch the cursor", at.Slice(hover.Range))
	}
	m.want(string(hover.Contents))
}

type proposal struct {
	Label, Detail, SortText, FilterText string
	Kind                                int
	Documentation                       content
	TextEdit                            lsptest.TextEdit
	AdditionalTextEdits                 []lsptest.TextEdit
}

func (m *marker) proposals(at place) []proposal {
	var list struct{ Items []proposal }
	m.call("textDocument/completion", at.params(), &list)
	for _, p := range list.Items {
		if p.FilterText == "" {
			m.errorf("%q has no text to filter by", p.Label)
		}
	}
	slices.SortStableFunc(list.Items, func(a, b proposal) int { return cmp.Compare(a.SortText, b.SortText) })
	return list.Items
}

func (m *marker) proposal(at place) proposal {
	label, all := m.text(m.next()), m.proposals(at)
	i := slices.IndexFunc(all, func(p proposal) bool { return p.Label == label })
	if i < 0 {
		m.fatalf("%q is not proposed", label)
	}
	return all[i]
}

func checkCompletion(m *marker) {
	var labels []string
	for _, p := range m.proposals(m.place()) {
		labels = append(labels, p.Label)
	}
	m.wantItems(labels)
}

func checkItem(m *marker) {
	p := m.proposal(m.place())
	m.want(strings.Join([]string{itemKinds[p.Kind], p.Detail, p.TextEdit.NewText, string(p.Documentation)}, "\n"))
}

func checkAccept(m *marker) {
	at := m.place()
	p := m.proposal(at)
	m.want(at.Edited(append(p.AdditionalTextEdits, p.TextEdit)))
}

func checkSignature(m *marker) {
	var help struct {
		ActiveSignature, ActiveParameter int
		Signatures                       []struct {
			Label         string
			Documentation content
			Parameters    []struct{ Label any }
		}
	}
	m.call("textDocument/signatureHelp", m.place().params(), &help)
	var lines, doc []string
	for i, signature := range help.Signatures {
		line := signature.Label
		if i == help.ActiveSignature {
			if help.ActiveParameter < len(signature.Parameters) {
				line = markParameter(line, signature.Parameters[help.ActiveParameter].Label)
			}
			line, doc = "> "+line, []string{string(signature.Documentation)}
		}
		lines = append(lines, line)
	}
	m.want(strings.Join(append(lines, doc...), "\n"))
}

func markParameter(signature string, label any) string {
	offsets, ok := label.([]any)
	if !ok {
		return strings.Replace(signature, label.(string), "«"+label.(string)+"»", 1)
	}
	units := utf16.Encode([]rune(signature))
	units = slices.Insert(units, int(offsets[1].(float64)), '»')
	return string(utf16.Decode(slices.Insert(units, int(offsets[0].(float64)), '«')))
}

func checkLocations(method string, more ...any) func(*marker) {
	return func(m *marker) {
		var got []lsptest.Location
		at := m.place()
		m.call("textDocument/"+method, at.params(more...), &got)
		for i := range got {
			got[i].URI = cmp.Or(got[i].URI, at.URI) // a highlight has none
		}
		m.wantPlaces(got)
	}
}

func checkPrepareRename(m *marker) {
	var got *struct {
		Range       lsptest.Range
		Placeholder string
	}
	at, text := m.place(), ""
	err := m.client.Try("textDocument/prepareRename", at.params(), &got)
	if got != nil {
		text = "«" + at.Slice(got.Range) + "» " + got.Placeholder
	}
	m.wantOrError(text, err)
}

func checkRename(m *marker) {
	var edit *lsptest.WorkspaceEdit
	at, text := m.place(), ""
	err := m.client.Try("textDocument/rename", at.params("newName", m.text(m.next())), &edit)
	if edit != nil {
		text = at.Edited(edit.Of(at.URI))
	}
	m.wantOrError(text, err)
}

func checkSelection(m *marker) {
	type selection struct {
		Range  lsptest.Range
		Parent *selection
	}
	var got [1]*selection
	at := m.place()
	m.call("textDocument/selectionRange", at.Params("positions", []any{at.Position(at.cursor)}), &got)
	var texts []string
	for s := got[0]; s != nil; s = s.Parent {
		texts = append(texts, at.Slice(s.Range))
	}
	m.wantItems(texts)
}

type semanticToken struct {
	at   lsptest.Range
	kind string // with its modifiers
}

func (m *marker) semanticTokens(method string, params object) (tokens []semanticToken) {
	var got struct{ Data []int }
	m.call("textDocument/semanticTokens/"+method, params, &got)
	legend := m.client.Offer["semanticTokensProvider"].(object)["legend"].(object)
	var start lsptest.Position
	for t := range slices.Chunk(got.Data, 5) {
		if t[0] > 0 {
			start.Character = 0
		}
		start = lsptest.Position{Line: start.Line + t[0], Character: start.Character + t[1]}
		kind := legend["tokenTypes"].([]any)[t[3]].(string)
		for bit, modifier := range legend["tokenModifiers"].([]any) {
			if t[4]&(1<<bit) != 0 {
				kind += " " + modifier.(string)
			}
		}
		end := lsptest.Position{Line: start.Line, Character: start.Character + t[2]}
		tokens = append(tokens, semanticToken{lsptest.Range{Start: start, End: end}, kind})
	}
	return tokens
}

func checkToken(m *marker) {
	at, want, got := m.place(), m.text(m.next()), ""
	for _, t := range m.semanticTokens("range", at.Params("range", at.span())) {
		if got = t.kind; t.at != at.span() {
			m.errorf("the token is %q", at.Slice(t.at))
		}
	}
	if got != want {
		m.errorf("got %q, want %q", got, want)
	}
}

func checkTokens(m *marker) {
	var text strings.Builder
	for _, t := range m.semanticTokens("full", m.buffer().Params()) {
		fmt.Fprintln(&text, t.at.Start.Line+1, m.buffer().Slice(t.at), t.kind)
	}
	m.want(text.String())
}

func checkHints(m *marker) {
	var hints []struct {
		Position lsptest.Position
		Label    string
	}
	b := m.buffer()
	m.call("textDocument/inlayHint", b.Params("range", b.Range(0, len(b.Text))), &hints)
	var edits []lsptest.TextEdit
	for _, hint := range hints {
		edits = append(edits, lsptest.TextEdit{Range: lsptest.Range{Start: hint.Position, End: hint.Position}, NewText: "«" + hint.Label + "»"})
	}
	m.want(b.Edited(edits))
}

func checkFolds(m *marker) {
	var folds []struct {
		StartLine, EndLine int
		Kind               string
	}
	m.call("textDocument/foldingRange", m.buffer().Params(), &folds)
	var items []string
	for _, fold := range folds {
		items = append(items, words(fmt.Sprintf("%d-%d", fold.StartLine+1, fold.EndLine+1), fold.Kind))
	}
	m.wantItems(items)
}

type symbol struct {
	Name, Detail string
	Kind         int
	Location     lsptest.Location
	Children     []symbol
}

func outline(symbols []symbol, indent string) (text string) {
	for _, s := range symbols {
		text += indent + words(s.Name, symbolKinds[s.Kind], s.Detail) + "\n" + outline(s.Children, indent+"  ")
	}
	return text
}

func checkSymbols(m *marker) {
	var symbols []symbol
	m.call("textDocument/documentSymbol", m.buffer().Params(), &symbols)
	m.want(outline(symbols, ""))
}

func checkWorkspaceSymbols(m *marker) {
	var symbols []symbol
	m.call("workspace/symbol", object{"query": m.text(m.next())}, &symbols)
	var items []string
	for _, s := range symbols {
		items = append(items, fmt.Sprintf("%s %s:%d", s.Name, m.relative(s.Location.URI), s.Location.Range.Start.Line+1))
	}
	m.wantItems(items)
}

func checkFormat(m *marker) {
	var edits []lsptest.TextEdit
	m.call("textDocument/formatting", m.buffer().Params("options", object{"tabSize": 4, "insertSpaces": true}), &edits)
	m.want(m.buffer().Edited(edits))
}

type lens struct {
	Range   lsptest.Range
	Command struct {
		Title, Command string
		Arguments      []object
	}
}

func checkLenses(m *marker) {
	var lenses []lens
	m.call("textDocument/codeLens", m.buffer().Params(), &lenses)
	var titles []string
	for _, l := range lenses {
		if l.Range.Start.Line != m.buffer().Position(m.start).Line {
			continue
		}
		titles = append(titles, l.Command.Title)
		if offered := m.client.Offer["executeCommandProvider"].(object)["commands"].([]any); !slices.Contains(offered, any(l.Command.Command)) {
			m.errorf("the command %q is not advertised", l.Command.Command)
		}
	}
	m.wantItems(titles)
}

func checkCommand(m *marker) {
	var result struct{ Text string }
	name, class := m.text(m.next()), m.text(m.next())
	err := m.client.Execute("neojoin."+name, object{"uri": m.buffer().URI, "query": class}, &result)
	m.wantOrError(result.Text, err)
}
