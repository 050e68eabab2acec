package workspace

import (
	"context"
	"slices"
	"sync"

	"neojoin/analysis/operator"
	"neojoin/analysis/value"
	"neojoin/analysis/viewdef"
	"neojoin/internal/base/atomicfile"
	"neojoin/internal/base/files"
	"neojoin/internal/pipeline/discovery"
	"neojoin/internal/source"
	"neojoin/runtime"
	"neojoin/runtime/model"
)

// An Evaluation is the outcome of running a query on its instance models. It never changes.
type Evaluation struct {
	Analysis *Analysis
	Model    *model.Model       // nil if the models were not read
	View     *runtime.View      // nil if there are errors
	Observed *operator.Observed // nil if the rules did not run

	// Diagnostics replace those of the Analysis: they hold the static ones too. They are sorted.
	Diagnostics []source.Diagnostic

	files  []*files.File
	chosen []string // the instance models that discovery has found
	models *models
	search *discovery.Search
	params map[string]value.Value
}

// Progress tells how far an evaluation is. Total is zero where it is not known.
type Progress struct {
	Stage       string // such as "Reading simulation.xmi"
	Done, Total int

	// Warning, unless nil, explains the wait to come, and is all that there is to tell. The evaluation will have it too.
	Warning *source.Diagnostic
}

// Evaluate reads the instance models and parameters and computes the view, unless the analysis has
// errors. It reuses models and parts of the query's last view. It fails only if ctx ends.
// Progress may be nil; it is called from any goroutine, one call at a time, and not after the return.
func (w *Workspace) Evaluate(ctx context.Context, a *Analysis, progress func(Progress)) (*Evaluation, error) {
	return w.evaluateUpTo(ctx, a, progress, true)
}

// ReadModels is Evaluate without computing the view.
func (w *Workspace) ReadModels(ctx context.Context, a *Analysis) (*Evaluation, error) {
	return w.evaluateUpTo(ctx, a, nil, false)
}

func (w *Workspace) evaluateUpTo(ctx context.Context, a *Analysis, progress func(Progress), view bool) (*Evaluation, error) {
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	e := &Evaluation{Analysis: a}
	if !source.HasErrors(a.Diagnostics) {
		var reporting sync.Mutex
		err := w.evaluateSettled(ctx, e, view, func(p Progress) {
			if progress != nil {
				reporting.Lock()
				defer reporting.Unlock()
				progress(p)
			}
		})
		if err != nil {
			return nil, err
		}
	}
	e.conclude()
	return e, nil
}

// conclude adds the diagnostics of the analysis to those of the run.
func (e *Evaluation) conclude() {
	a := e.Analysis
	if e.Observed == nil {
		e.Diagnostics = merge(a.Diagnostics, e.Diagnostics)
	} else {
		observed := *e.Observed
		if e.Model != nil {
			observed.HasRows = e.hasRows
		}
		e.Diagnostics = merge(a.settled, a.Plan.Diagnostics(&observed), e.Diagnostics)
	}
	if source.HasErrors(e.Diagnostics) {
		e.View = nil
	}
}

// evaluateSettled starts again if it has read a file that a crash left in the middle of a transaction.
func (w *Workspace) evaluateSettled(ctx context.Context, e *Evaluation, view bool, report func(Progress)) error {
	var notes []source.Diagnostic
	for settled := false; !settled; {
		*e, settled = Evaluation{Analysis: e.Analysis}, true
		if err := w.evaluate(ctx, e, view, report); err != nil {
			return err
		}
		for _, path := range sortedSet(discovery.PathsOf(e.files)) {
			if outcome, err := atomicfile.Recover(path); err != nil {
				notes = append(notes, source.Location{Path: path}.Diagnosticf(source.Error, codeInterrupted, "%v", err))
				break
			} else if outcome != "" {
				notes, settled = append(notes, source.Location{Path: path}.Diagnosticf(source.Warning, codeInterrupted, "%s", outcome)), false
			}
		}
	}
	e.Diagnostics = append(e.Diagnostics, notes...)
	return nil
}

// evaluate goes as far as it can without an error.
func (w *Workspace) evaluate(ctx context.Context, e *Evaluation, view bool, report func(Progress)) error {
	a := e.Analysis
	s := a.search.Again()
	b := a.bind()
	extras := b.objectFiles()
	choice := s.ChooseInstances(ctx, a.Result.Definition, a.Metamodels, extras, &a.scope.summaries)
	if err := ctx.Err(); err != nil {
		return err
	}
	e.files, e.chosen = slices.Concat(choice.Files(), extras), discovery.PathsOf(choice.Files())
	if e.Diagnostics = slices.Concat(b.diagnostics, choice.Diagnostics()); source.HasErrors(e.Diagnostics) {
		return nil
	}

	m, err := w.load(ctx, a, s, choice, extras, report)
	if err != nil {
		return err
	}
	metamodels, faults := m.extension.Results()
	e.models, e.search = m, s
	e.Model, e.files = m.model, slices.Concat(e.files, m.opened, metamodels)
	if e.Model != nil {
		b.bindObjects(e.Model)
		e.params = b.values
		e.Diagnostics = slices.Concat(e.Diagnostics, choice.LeftOut(e.Model), subclassesLeftOut(a.Result.Definition, e.Model))
	}
	if e.Diagnostics = slices.Concat(e.Diagnostics, b.diagnostics, faults, m.diagnostics); source.HasErrors(e.Diagnostics) || !view {
		return nil
	}

	result, err := w.run(ctx, a, m, b.values, report)
	if err != nil {
		return err
	}
	e.View, e.Observed, e.Diagnostics = result.View, result.Observed, append(e.Diagnostics, result.Diagnostics...)
	return nil
}

func (a *Analysis) options(params map[string]value.Value) runtime.Options {
	return runtime.Options{Params: params, MaxObjects: a.settings.MaxObjects, MaxValueSize: a.settings.MaxValueSize}
}

func (w *Workspace) run(ctx context.Context, a *Analysis, m *models, params map[string]value.Value, report func(Progress)) (*runtime.Result, error) {
	options := a.options(params)
	options.Progress = func(done, total int) { report(Progress{Stage: "Computing the view", Done: done, Total: total}) }
	options.Warn = func(d source.Diagnostic) { report(Progress{Warning: &d}) }
	q := a.query
	w.mu.Lock()
	options.Previous = q.view
	w.mu.Unlock()

	result, err := runtime.Run(ctx, a.Grammar(), m.model, options)

	w.mu.Lock()
	defer w.mu.Unlock()
	if err == nil && result.View != nil && slices.Contains(q.models, m) {
		q.view = result.View
	}
	return result, err
}

// Explain returns the plan of q, or of all queries if q is nil, for the models that were read. See [runtime.Explain].
func (e *Evaluation) Explain(ctx context.Context, q *viewdef.Query) string {
	return runtime.Explain(ctx, e.Analysis.Grammar(), e.Model, e.params, q)
}

// CheckDiagnostics returns the diagnostics for a user who has not asked for the view. To them it
// is no error that an instance model or a parameter's value is yet to be supplied or chosen.
func (e *Evaluation) CheckDiagnostics() []source.Diagnostic {
	var diagnostics []source.Diagnostic
	for _, d := range e.Diagnostics {
		switch {
		case d.Code == discovery.CodeMissingModel && len(e.Analysis.search.Instances) == 0:
			continue // many queries are written against metamodels alone
		case d.Code == discovery.CodeMissingModel, d.Code == discovery.CodeCompetingModels:
			d.Severity = source.Warning
		case d.Code == codeMissingParameter:
			d.Severity = source.Hint
		}
		diagnostics = append(diagnostics, d)
	}
	return diagnostics
}

// Inputs returns the files that the evaluation was made from, those of the analysis included.
func (e *Evaluation) Inputs() []string {
	return inputs(append(discovery.PathsOf(e.files), e.Analysis.Inputs()...))
}
