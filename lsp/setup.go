package lsp

import (
	"context"
	"path/filepath"
	"slices"
	"strings"

	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"

	"neojoin/analysis/ecore"
	"neojoin/analysis/viewdef"
	"neojoin/internal/base/files"
	"neojoin/internal/pipeline/config"
	"neojoin/internal/pipeline/workspace"
	"neojoin/internal/source"
	"neojoin/lsp/internal/session"
)

// maxOffered bounds the quick fixes for one competition of models.
const maxOffered = 10

type setupArgument struct {
	Parameters map[string]any `json:"parameters,omitempty"`
	Models     []string       `json:"models,omitempty"`
}

type parameter struct {
	Name     string   `json:"name"`
	Type     string   `json:"type"`
	IsFile   bool     `json:"isFile"`
	Literals []string `json:"literals"`
	Value    *string  `json:"value,omitzero"`
}

type modelChoice struct {
	Message    string      `json:"message"`
	Candidates []candidate `json:"candidates"`
}

type candidate struct {
	URI   uri.URI `json:"uri"`
	Label string  `json:"label"`
}

func parametersOf(a *workspace.Analysis) (parameters []parameter) {
	for _, p := range a.Result.Definition.Params {
		if p.Type == nil {
			continue
		}
		converted := parameter{Name: p.Var.Name, Type: p.Type.String(), Literals: literalsOf(p.Type)}
		_, converted.IsFile = p.Type.(*ecore.Class)
		if text, given := a.Argument(p.Var.Name); given {
			converted.Value = &text
		}
		parameters = append(parameters, converted)
	}
	return parameters
}

// literalsOf returns all values of a type that has few.
func literalsOf(t ecore.Classifier) (literals []string) {
	if t == ecore.EBoolean || t == ecore.EBooleanObject {
		return []string{"false", "true"}
	} else if enum, ok := t.(*ecore.DataType); ok {
		for _, literal := range enum.Literals {
			literals = append(literals, literal.Literal)
		}
	}
	return literals
}

func choiceOf(query string, d source.Diagnostic) modelChoice {
	var choice modelChoice
	choice.Message, _, _ = strings.Cut(d.Message, "; choose one")
	choice.Message, _, _ = strings.Cut(choice.Message, "; name one")
	for _, rival := range d.Related {
		label, err := filepath.Rel(filepath.Dir(query), rival.Location.Path)
		if err != nil {
			label = rival.Location.Path
		}
		choice.Candidates = append(choice.Candidates, candidate{uri.File(rival.Location.Path), filepath.ToSlash(label)})
	}
	return choice
}

func (s *server) setParameters(_ context.Context, o *order, hold *session.Hold) (any, error) {
	values, err := readParameters(o.Parameters)
	if err != nil || len(values) == 0 {
		return nil, invalidParams(`%s needs "parameters", such as {"limit": 3}`, o.command)
	}
	a, err := hold.Analyze()
	if err != nil {
		return nil, err
	}
	for name, text := range values {
		if !slices.ContainsFunc(a.Result.Definition.Params, func(p *viewdef.Param) bool { return p.Var.Name == name }) {
			return nil, invalidParams("the query has no parameter %q", name)
		} else if path, ok := files.PathOfURI(text); ok && a.TakesFile(name) {
			values[name] = path
		}
	}
	return s.configured(o)(a.SetParameters(values))
}

func (s *server) chooseModels(ctx context.Context, o *order, hold *session.Hold) (any, error) {
	var paths []string
	for _, model := range o.Models {
		path, ok := files.PathOfURI(model)
		if !ok || files.Stat(path).Err != nil {
			return nil, invalidParams("%q is not the URI of a file or folder", model)
		}
		paths = append(paths, path)
	}
	if paths == nil {
		return nil, invalidParams(`%s needs "models", a list of URIs`, o.command)
	}
	run, err := hold.Evaluate(ctx)
	if err != nil {
		return nil, err
	}
	return s.configured(o)(run.ChooseModels(paths))
}

// configured returns what answers a command that has written the configuration.
func (s *server) configured(o *order) func(path string, err error) (any, error) {
	return func(path string, err error) (any, error) {
		if err != nil {
			return nil, err
		}
		s.session.Invalidate(path)
		return &written{o.command, o.URI, uri.File(path), path, "Wrote " + path + "."}, nil
	}
}

// setupActions offers a choice of models. A client with its own preview asks for the files that the command lacks.
func (d *document) setupActions(ctx context.Context, within source.Span) (actions []any) {
	run, _ := d.snapshot.Evaluation(ctx, briefWait)
	if run == nil {
		return nil
	}
	for _, open := range run.OpenChoices() {
		if at := d.file.Span(open.Location); at.End < within.Start || at.Start > within.End {
			continue
		}
		offer := func(title string, models ...string) {
			argument := encode(struct {
				URI uri.URI `json:"uri"`
				setupArgument
			}{d.uri(), setupArgument{Models: models}})
			command := protocol.Command{Title: title, Command: commandChooseModels, Arguments: []protocol.LSPAny{argument}}
			if actions = append(actions, &command); d.client.actionLiterals {
				actions[len(actions)-1] = &protocol.CodeAction{Title: title, Kind: new(protocol.CodeActionKindQuickFix), Command: command}
			}
		}
		candidates := choiceOf(d.file.Path, open).Candidates
		for _, c := range candidates[:min(len(candidates), maxOffered)] {
			offer("Use "+c.Label+", in "+config.FileName, string(c.URI))
		}
		if d.client.preview {
			offer("Choose the instance models…")
		}
	}
	return actions
}
