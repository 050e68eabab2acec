package lsp

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"go.lsp.dev/protocol"

	"neojoin/analysis/ecore"
	"neojoin/grammar/ast"
	"neojoin/internal/base/keyword"
	"neojoin/internal/pipeline/workspace"
	"neojoin/internal/source"
	"neojoin/lsp/internal/insight"
	"neojoin/lsp/internal/session"
)

type browseArgument struct {
	Metamodel string `json:"metamodel,omitempty"`
	Class     string `json:"class,omitempty"`
}

type metamodelsResult struct {
	result
	Metamodels []metamodel `json:"metamodels"`
	Classes    []class     `json:"classes"`
	Uncounted  string      `json:"uncounted,omitempty"`
}

type metamodel struct {
	URI      string `json:"uri"`
	Imported bool   `json:"imported"`
}

type class struct {
	Name           string `json:"name"`
	Abstract       bool   `json:"abstract"`
	Instances      *int   `json:"instances,omitzero"`
	WithSubclasses *int   `json:"withSubclasses,omitzero"`
}

func imports(a *workspace.Analysis, nsURI string) bool {
	return slices.ContainsFunc(a.Tree.Imports, func(i *ast.Import) bool { return i.URI != nil && i.URI.Value == nsURI })
}

func (s *server) showMetamodels(ctx context.Context, o *order, hold *session.Hold) (any, error) {
	a, err := hold.Analyze()
	if err != nil {
		return nil, err
	}
	r := &metamodelsResult{result: result{Command: o.command, URI: o.URI}}
	for _, imported := range []bool{true, false} {
		for _, nsURI := range a.ImportURIs() {
			if imports(a, nsURI) == imported && nsURI != ecore.XMLTypeURI && (imported || nsURI != ecore.EcoreURI) {
				r.Metamodels, r.Text = append(r.Metamodels, metamodel{nsURI, imported}), r.Text+nsURI+"\n"
			}
		}
	}
	if o.Metamodel == "" {
		return r, nil
	}
	return r, s.countInstances(ctx, o, r)
}

func (s *server) loadMetamodel(ctx context.Context, o *order) (p *ecore.Package, header string, err error) {
	header = fmt.Sprintf("export browsed to \"urn:neojoin:browsed\"\nimport %q as m\n", o.Metamodel)
	run, err := s.session.Neighbour(ctx, o.file, header, false)
	if err != nil {
		return nil, "", err
	} else if p = run.Analysis.Metamodels.Package(o.Metamodel); p == nil {
		return nil, "", invalidParams("no metamodel %q is in reach of the query", o.Metamodel)
	}
	return p, header, nil
}

// countInstances reads the models that a query on all classes of a metamodel would.
func (s *server) countInstances(ctx context.Context, o *order, r *metamodelsResult) error {
	p, text, err := s.loadMetamodel(ctx, o)
	if err != nil {
		return err
	}
	for i, c := range p.Classes() {
		text += fmt.Sprintf("from extends m.%s create Row%d { n := 1 }\n", keyword.Escape(c.Name), i)
	}
	run, err := s.session.Neighbour(ctx, o.file, text, true)
	if err != nil {
		return err
	}
	if i := slices.IndexFunc(run.Diagnostics, func(d source.Diagnostic) bool { return d.Severity == source.Error }); run.Model == nil && i >= 0 {
		r.Uncounted = choiceOf(o.file, run.Diagnostics[i]).Message
	}
	r.Text = ""
	for _, c := range run.Analysis.Metamodels.Package(o.Metamodel).Classes() {
		listed := class{Name: c.Name, Abstract: c.Abstract}
		if r.Text += c.Name; run.Model != nil {
			listed.Instances, listed.WithSubclasses = new(len(run.Model.Instances(c, false))), new(len(run.Model.Instances(c, true)))
			r.Text += fmt.Sprint("  ", *listed.WithSubclasses)
		}
		r.Classes, r.Text = append(r.Classes, listed), r.Text+"\n"
	}
	return nil
}

// addQuery appends a query on a class, in the fullest form that brings no new error.
func (s *server) addQuery(ctx context.Context, o *order, hold *session.Hold) (any, error) {
	a, err := hold.Analyze()
	if err != nil {
		return nil, err
	}
	p, _, err := s.loadMetamodel(ctx, o)
	if err != nil {
		return nil, err
	} else if p.Class(o.Class) == nil {
		return nil, invalidParams("the metamodel %s has no class %q", o.Metamodel, o.Class)
	}
	for _, edits := range insight.NewQuery(a, p.Class(o.Class), imports(a, o.Metamodel)) {
		tried, err := s.session.Neighbour(ctx, o.file, source.Apply(a.File.Text, edits), false)
		if err != nil {
			return nil, err
		} else if countErrors(tried.Diagnostics) <= countErrors(a.Diagnostics) {
			return s.insertQuery(ctx, o, a.File, edits)
		}
	}
	return nil, fmt.Errorf("a query on %s would bring errors into this file", o.Class)
}

func countErrors(diagnostics []source.Diagnostic) int {
	return len(slices.DeleteFunc(slices.Clone(diagnostics), func(d source.Diagnostic) bool { return d.Severity != source.Error }))
}

type addedQuery struct {
	Text string `json:"text"`
	Line int    `json:"line"`
}

func (s *server) insertQuery(ctx context.Context, o *order, file *source.File, edits []source.Edit) (any, error) {
	params := &protocol.ApplyWorkspaceEditParams{Label: new("Add a query on " + o.Class)}
	s.mapper(file).addEdits(&params.Edit, edits, nil)
	var result protocol.ApplyWorkspaceEditResult
	if !s.client.applyEdit || !s.call(ctx, protocol.MethodWorkspaceApplyEdit, params, &result) || !result.Applied {
		return nil, errors.New("the editor did not add the query")
	}
	line := strings.Count(file.Text, "\n")
	for _, edit := range edits {
		before, _, _ := strings.Cut(edit.Text, "from ")
		line += strings.Count(before, "\n")
	}
	return addedQuery{"Added a query on " + o.Class + ".", line}, nil
}
