package workspace

import (
	"bytes"
	"context"
	"crypto/rand"
	"errors"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/internal/base/atomicfile"
	"neojoin/internal/base/decode"
	"neojoin/internal/base/files"
	"neojoin/internal/base/xmlio"
	"neojoin/internal/pipeline/discovery"
	"neojoin/internal/pipeline/writeback"
	"neojoin/internal/source"
	"neojoin/runtime"
	"neojoin/runtime/model"
	"neojoin/runtime/xmi"
)

// An Edit is some edits of an evaluation's view, tried but not yet written.
type Edit struct {
	*writeback.Outcome
	evaluation *Evaluation
	edits      *writeback.Edits
}

// Editable returns the model of the view as "view --editable" writes it. The evaluation must have a view.
func (e *Evaluation) Editable() *model.Model { return writeback.Editable(e.View, e.params) }

// TryEdits finds out what the edits in a file would do: JSON, or an editable view. The evaluation must have a view. It fails only if ctx ends.
func (e *Evaluation) TryEdits(ctx context.Context, path string, data []byte, allowSideEffects bool) (*Edit, error) {
	s := e.subject()
	edit := &Edit{evaluation: e, edits: e.readEdits(ctx, s, path, data)}
	var err error
	edit.Outcome, err = writeback.Apply(ctx, s, edit.edits, allowSideEffects)
	return edit, err
}

// Write writes the files of accepted edits, all or none. A file that has changed meanwhile makes that a refusal.
func (e *Edit) Write() error {
	var replacements []atomicfile.Replacement
	for _, patch := range e.Files {
		replacements = append(replacements, atomicfile.Replacement{Path: patch.Path, Old: patch.Old, New: patch.New})
	}
	if replacements == nil {
		return nil
	}
	err := atomicfile.Commit(replacements, e.CheckCurrent)
	if _, changed := errors.AsType[*atomicfile.ChangedError](err); changed {
		e.RefuseAsStale(err)
		return nil
	}
	return err
}

// Refuse takes back the acceptance of edits.
func (e *Edit) Refuse(code source.Code, message string) {
	e.Outcome = &writeback.Outcome{Refusal: e.edits.Refusal(code, message)}
}

// RefuseAsStale is for a file that has changed while the edits were tried.
func (e *Edit) RefuseAsStale(cause error) {
	e.Refuse(writeback.CodeStale, cause.Error()+"; nothing is written, so make the edits again on the view as it is now")
}

// CheckCurrent fails if a model that the edits were tried on has changed.
func (e *Edit) CheckCurrent() error {
	for _, f := range e.evaluation.models.opened {
		if !e.evaluation.search.Peek(f.Path).SameVersion(f) {
			return &atomicfile.ChangedError{Path: f.Path}
		}
	}
	return nil
}

func (e *Evaluation) subject() writeback.Subject {
	metamodels := discovery.PathsOf(e.Analysis.scope.Files())
	return writeback.Subject{
		View: e.View, Grammar: e.Analysis.Grammar(), Reading: e.models.reading, Try: e.try, Random: rand.Reader,
		Files: xmi.PatchConfig{
			Others:   func() ([]string, string) { return e.search.Linkers(discovery.PathsOf(e.models.files)) },
			ReadFile: func(path string) ([]byte, error) { return e.search.Peek(path).Read(xmi.MaxFileSize) },
			WhyReadOnly: func(path string) string {
				if slices.Contains(metamodels, path) {
					return "it is a metamodel of the query"
				}
				return e.search.WhyReadOnly(path)
			},
			Resolver: e.search.Resolver(),
		},
	}
}

func (e *Evaluation) readEdits(ctx context.Context, s writeback.Subject, path string, data []byte) *writeback.Edits {
	at := source.Location{Path: path}
	fail := func(at source.Location, cause string) *writeback.Edits {
		return writeback.Refused(&writeback.Refusal{Diagnostic: at.Diagnosticf(source.Error, writeback.CodeBadEdit, "%s", cause)})
	}
	text, err := decode.XML(data)
	if bad, ok := errors.AsType[*decode.Error](err); ok {
		at.Start = bad.Position
		return fail(at, bad.Cause)
	} else if !bytes.HasPrefix(bytes.TrimSpace(text), []byte("<")) {
		return writeback.ParseEdits(s, source.NewFile(path, string(text)))
	}
	// The file may not fit the view type if the query has changed, so its origin comes first.
	if root := xmlio.NewReader(path, text); root.Next() == xmlio.Start {
		id, _ := root.Attr(xmlio.XMI, "id")
		if refusal := writeback.CheckOrigin(s, e.params, at, id); refusal != nil {
			return writeback.Refused(refusal)
		}
	}
	cfg := e.models.extension.ReaderConfig()
	roots, read := []*ecore.Package{e.View.Definition.ViewType}, cfg.ReadFile
	for _, p := range cfg.Metamodels.Packages() {
		if p.Root() == p && !p.IsBuiltin() {
			roots = append(roots, p)
		}
	}
	cfg.Metamodels, cfg.Lenient = ecore.NewRegistry(roots...), true
	cfg.ReadFile = func(name string) ([]byte, error) {
		if name == path {
			return data, nil
		}
		return read(name)
	}
	edited, diagnostics, _ := xmi.Read(ctx, cfg, path)
	if i := slices.IndexFunc(diagnostics, func(d source.Diagnostic) bool { return d.Location.Path == path || d.Severity == source.Error }); i >= 0 {
		return fail(diagnostics[i].Location, diagnostics[i].Message)
	} else if edited == nil {
		return fail(at, "it was not read")
	}
	return writeback.DiffEditable(s, path, edited)
}

// try computes the view of patched files.
func (e *Evaluation) try(ctx context.Context, patches []*xmi.Patch) (*model.Model, *runtime.View, []source.Diagnostic, error) {
	a, patched := e.Analysis, map[string][]byte{}
	for _, patch := range patches {
		patched[patch.Path] = patch.New
	}
	reading, revised := e.models.reading, true
	for _, f := range e.models.opened {
		if data := patched[f.Path]; data != nil && revised {
			reading, revised = reading.Revise(f.Path, data)
		}
	}
	if !revised {
		cfg := e.models.extension.ReaderConfig()
		read := cfg.ReadFile
		cfg.Extra, cfg.ReadFile = discovery.PathsOf(e.models.extras), func(path string) ([]byte, error) {
			if data := patched[files.Abs(path)]; data != nil {
				return data, nil
			}
			return read(path)
		}
		var err error
		if reading, err = xmi.ReadRevisable(ctx, cfg, discovery.PathsOf(e.models.files)...); err != nil {
			return nil, nil, nil, err
		}
	}
	trial, b := &Evaluation{Analysis: a, Diagnostics: reading.Diagnostics}, a.bind()
	if reading.Model != nil {
		b.bindObjects(reading.Model)
	}
	if trial.Diagnostics = slices.Concat(trial.Diagnostics, b.diagnostics); !source.HasErrors(trial.Diagnostics) {
		options := a.options(b.values)
		options.Previous = e.View
		result, err := runtime.Run(ctx, a.Grammar(), reading.Model, options)
		if err != nil {
			return nil, nil, nil, err
		}
		trial.View, trial.Observed, trial.Diagnostics = result.View, result.Observed, result.Diagnostics
	}
	trial.conclude()
	return reading.Model, trial.View, trial.Diagnostics, nil
}
