package lsp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"neojoin/analysis/ecore"
	"neojoin/analysis/operator"
	"neojoin/analysis/viewdef"
	"neojoin/compiler"
	"neojoin/internal/base/escape"
	"neojoin/internal/pipeline/workspace"
	"neojoin/internal/source"
	"neojoin/lsp/internal/insight"
	"neojoin/lsp/internal/outline"
	"neojoin/lsp/internal/session"
	"neojoin/runtime/render"
)

// An answer is the result of a command that shows something. docs/protocol.md has the shapes.
type answer interface{ header() *result }

type result struct {
	Command string `json:"command"`
	URI     string `json:"uri"`
	Query   string `json:"query,omitempty"`
	Text    string `json:"text"`
	Stale   bool   `json:"stale"`
	Reason  string `json:"reason,omitempty"`
}

func (r *result) header() *result { return r }

// A job is one run of an order.
type job struct {
	*order
	hold *session.Hold

	// unasked is set for a refresh. Nobody would see its error, so it gives a stale result instead.
	unasked bool
}

// begin returns a result whose text so far is the stale notice, if there is a reason for one.
func (j job) begin(reason string, fallback bool) result {
	r := result{Command: j.command, URI: j.URI, Query: j.Query, Stale: reason != "", Reason: reason}
	switch {
	case r.Stale && fallback:
		r.Text = "This is the last good result, now stale: " + reason + "\n\n"
	case r.Stale:
		r.Text = "There is no result yet: " + reason + "\n"
	}
	return r
}

// staleness returns why a step's outcome cannot be shown, or "" if it can. It fails if the job must.
func (j job) staleness(a *workspace.Analysis, diagnostics []source.Diagnostic, err error) (reason string, _ error) {
	if err == nil {
		if reason = insight.FirstError(diagnostics); reason != "" {
			return reason, nil
		}
		if _, ok := j.part(a); ok {
			return "", nil
		}
		err = unknownClass(a.Result.Definition, j.Query)
	}
	if errors.Is(err, session.ErrStopped) || j.unasked && !errors.Is(err, context.Canceled) {
		return err.Error(), nil
	}
	return "", err
}

// part returns the query that the job is about, which is nil for all, and whether a has it.
func (j job) part(a *workspace.Analysis) (q *viewdef.Query, ok bool) {
	if a == nil || j.Query == "" {
		return nil, a != nil
	}
	q = insight.Find(a.Result.Definition, j.Query)
	return q, q != nil
}

func unknownClass(definition *viewdef.Definition, class string) error {
	var names []string
	for _, q := range definition.Queries {
		names = append(names, q.Class.Name)
	}
	return invalidParams("the view type has no class %q; it has %s", class, strings.Join(names, ", "))
}

// analyze returns the analysis to show, which is nil if there is none, and the start of the result.
func (s *server) analyze(j job) (*workspace.Analysis, *viewdef.Query, result, error) {
	a, err := j.hold.Analyze()
	var diagnostics []source.Diagnostic
	if err == nil {
		diagnostics = a.Diagnostics
	}
	reason, err := j.staleness(a, diagnostics, err)
	if reason != "" {
		a, _ = s.session.LastGood(j.file)
	}
	q, ok := j.part(a)
	if !ok {
		a = nil
	}
	return a, q, j.begin(reason, ok), err
}

type rulesResult struct {
	result
	Queries []queryRules `json:"queries"`
}

type queryRules struct {
	Name     string         `json:"name"`
	Range    protocol.Range `json:"range"`
	Implicit bool           `json:"implicit"`
	Notation string         `json:"notation"`
	Count    int            `json:"count"`
	TGG      drawing        `json:"tgg"`
	Forward  drawing        `json:"forward"`
	Backward drawing        `json:"backward"`
}

type drawing struct {
	Text string `json:"text"`
	DOT  string `json:"dot"`
}

func (s *server) rules(j job) (answer, error) {
	a, part, start, err := s.analyze(j)
	r := &rulesResult{result: start}
	if a == nil || err != nil {
		return r, err
	}
	grammar, m := a.Grammar(), s.mapper(a.File)
	r.Text += insight.RulesText(grammar, compiler.Options{Kind: ruleKinds[j.Kind], Query: part})
	for _, q := range a.Result.Definition.Queries {
		draw := func(kind compiler.Kind) drawing {
			return drawing{
				Text: insight.RulesText(grammar, compiler.Options{Kind: kind, Query: q}),
				DOT:  insight.RulesText(grammar, compiler.Options{Kind: kind, Query: q, Format: compiler.DOT}),
			}
		}
		r.Queries = append(r.Queries, queryRules{
			Name:     q.Class.Name,
			Range:    m.rangeOf(q.Span),
			Implicit: !insight.IsWritten(a, q),
			Notation: a.Plan.Notation(q),
			Count:    len(grammar.RulesOf(q)),
			TGG:      draw(compiler.TGG),
			Forward:  draw(compiler.Forward),
			Backward: draw(compiler.Backward),
		})
	}
	return r, nil
}

type overlapsResult struct {
	result
	Overlaps []overlap     `json:"overlaps"`
	Lines    []previewLine `json:"lines"`
}

type overlap struct {
	Queries  [2]string         `json:"queries"`
	Ranges   [2]protocol.Range `json:"ranges"`
	Rules    [2]string         `json:"rules"`
	Elements []string          `json:"elements"`
	Shared   *int              `json:"shared,omitzero"`
	Objects  []sourceObject    `json:"objects"`
}

func (s *server) overlaps(ctx context.Context, j job) (answer, error) {
	run, _ := j.hold.Evaluate(ctx) // overlaps need no models; a run only adds the counts
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	a, part, start, err := s.analyze(j)
	r := &overlapsResult{result: start}
	if a == nil || err != nil {
		return r, err
	}
	var observed *operator.Observed
	if run != nil && run.Analysis == a {
		observed = run.Observed
	}
	var text strings.Builder
	if err := a.Grammar().WriteOverlaps(&text, compiler.Text, observed, part); err != nil {
		return nil, fmt.Errorf("cannot list the overlaps: %w", err)
	}
	r.Text += text.String()
	m := s.mapper(a.File)
	overlaps := slices.DeleteFunc(slices.Clone(a.Plan.Overlaps()), func(o operator.Overlap) bool { return part != nil && !o.Involves(part) })
	for _, o := range overlaps {
		converted := m.overlap(o, observed)
		if observed != nil {
			for _, id := range run.Shared(o, min(maxShared, maxSharedInAll/len(overlaps))) {
				source := render.Source{Label: escape.Terminal(run.Model.Describe(id)), Location: run.Model.Location(id)}
				converted.Objects = append(converted.Objects, m.sourceObjects([]render.Source{source})...)
			}
		}
		r.Overlaps = append(r.Overlaps, converted)
	}
	r.listShared()
	return r, nil
}

// How many shared objects are listed: for one overlap, and for all.
const (
	maxShared      = 100
	maxSharedInAll = 5000
)

// listShared adds a line to the text for each shared object.
func (r *overlapsResult) listShared() {
	var lines []string
	first := strings.Count(r.Text, "\n")
	for _, o := range r.Overlaps {
		if len(o.Objects) == 0 {
			continue
		}
		lines = append(lines, "\n", fmt.Sprintf("%s and %s share\n", o.Rules[0], o.Rules[1]))
		for _, object := range o.Objects {
			r.Lines, lines = append(r.Lines, previewLine{Line: first + len(lines), Sources: []sourceObject{object}}), append(lines, "  "+object.Label+"\n")
		}
		if more := *o.Shared - len(o.Objects); more > 0 {
			lines = append(lines, fmt.Sprintf("  and %d more\n", more))
		}
	}
	r.Text += strings.Join(lines, "")
}

func (m *mapper) overlap(o operator.Overlap, observed *operator.Observed) overlap {
	converted := overlap{Elements: o.Elements}
	for i, claim := range o.Claims {
		converted.Queries[i] = o.Queries()[i].Class.Name
		converted.Ranges[i] = m.rangeOf(claim.Span())
		converted.Rules[i] = claim.Name
	}
	if observed != nil && observed.Marks != nil {
		converted.Shared = new(observed.Marks.SharedIn(o).Objects)
	}
	return converted
}

type viewTypeResult struct {
	result
	DOT     string      `json:"dot"`
	Classes []viewClass `json:"classes"`
}

type viewClass struct {
	Name     string         `json:"name"`
	Range    protocol.Range `json:"range"`
	Implicit bool           `json:"implicit"`
	DOT      string         `json:"dot"`
}

func (s *server) viewType(j job) (answer, error) {
	a, part, start, err := s.analyze(j)
	r := &viewTypeResult{result: start}
	if a == nil || err != nil {
		return r, err
	}
	viewType := a.Result.Definition.ViewType
	if part == nil {
		r.Text += outline.Package(viewType) + "\n"
	} else {
		r.Text += outline.Class(part.Class) + "\n"
	}
	var dot strings.Builder
	err = ecore.WriteDOT(&dot, viewType)
	r.DOT = dot.String()
	for _, q := range a.Result.Definition.Queries {
		dot.Reset()
		err = cmp.Or(err, ecore.WriteNeighboursDOT(&dot, q.Class))
		r.Classes = append(r.Classes, viewClass{q.Class.Name, s.mapper(a.File).rangeOf(q.Span), !insight.IsWritten(a, q), dot.String()})
	}
	return r, err
}
