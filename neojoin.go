// Package neojoin is the way in for Go programs. It takes the path of a query, and gives its diagnostics,
// its view type and its view, and writes edits of that view back to the models.
//
// Start with [Load].
package neojoin

import (
	"context"
	"errors"
	"io"

	"neojoin/analysis/ecore"
	"neojoin/internal/base/files"
	"neojoin/internal/pipeline/config"
	"neojoin/internal/pipeline/discovery"
	"neojoin/internal/pipeline/workspace"
	"neojoin/internal/source"
)

// A Diagnostic has a Location, a Severity, a Code from docs/diagnostics.md, and a Message.
type Diagnostic = source.Diagnostic

// An Error is that of a query, a model or an edit.
type Error struct {
	Diagnostics []Diagnostic // the errors alone, of which there is at least one

	// Choices has, for the code ambiguous-edit, the members of which one would complete the edit, in JSON.
	Choices []string
}

func (e *Error) Error() string { return e.Diagnostics[0].String() }

func errorOf(diagnostics []Diagnostic) error {
	e := &Error{}
	for _, d := range diagnostics {
		if d.Severity == source.Error {
			e.Diagnostics = append(e.Diagnostics, d)
		}
	}
	if e.Diagnostics == nil {
		return nil
	}
	return e
}

// Options are the flags of the command line, with paths from the working folder. What they leave
// open is decided by the nearest neojoin.toml, and then by the files near the query.
type Options struct {
	Metamodels, Instances        []string
	Parameters                   map[string]string
	Portable, Strict, Subclasses *bool
	MaxObjects, MaxValueSize     int
}

// A Query is a .nj file with its metamodels. It keeps its models between views, and serves one goroutine.
type Query struct {
	workspace *workspace.Workspace
	settings  config.Settings
	analysis  *workspace.Analysis
	run       *workspace.Evaluation // nil until a view is asked for
}

// Load reads and checks a query. It fails with an [*Error] only if the file cannot be read; errors in it are diagnostics.
func Load(ctx context.Context, path string, o Options) (*Query, error) {
	file, diagnostics := workspace.ReadQuery(path)
	if file == nil || ctx.Err() != nil {
		return nil, errors.Join(ctx.Err(), errorOf(diagnostics))
	}
	q := &Query{workspace: workspace.New(), settings: discovery.FromWorkingFolder(file.Path, config.Settings{
		Metamodels: o.Metamodels, Instances: o.Instances, Parameters: o.Parameters,
		Portable: o.Portable, Strict: o.Strict, Subclasses: o.Subclasses, MaxObjects: o.MaxObjects, MaxValueSize: o.MaxValueSize,
	})}
	q.analysis = q.workspace.Analyze(file, q.settings)
	return q, nil
}

// Diagnostics returns those of the query and its metamodels and, after [Query.View], those of the models and the run.
func (q *Query) Diagnostics() []Diagnostic {
	if q.run != nil {
		return q.run.Diagnostics
	}
	return q.analysis.Diagnostics
}

// Inputs returns the paths of the files that have been read.
func (q *Query) Inputs() []string {
	if q.run != nil {
		return q.run.Inputs()
	}
	return q.analysis.Inputs()
}

// ViewType returns the metamodel of the view. It fails with an [*Error] if the query has errors.
func (q *Query) ViewType() (*ecore.Package, error) {
	if err := errorOf(q.analysis.Diagnostics); err != nil {
		return nil, err
	}
	return q.analysis.Result.Definition.ViewType, nil
}

// View returns the view of the models as they are now. After the first, it costs about as much as they have changed.
// It fails with an [*Error], or if ctx ends.
func (q *Query) View(ctx context.Context) (*View, error) {
	q.analysis, q.run = q.workspace.Analyze(q.analysis.File, q.settings), nil
	run, err := q.workspace.Evaluate(ctx, q.analysis, nil)
	if err != nil {
		return nil, err
	}
	if q.run = run; run.View == nil {
		return nil, errorOf(run.Diagnostics)
	}
	return &View{run}, nil
}

// Change makes a text stand for a model or metamodel in later views, as an editor's unsaved text does. With nil, the file counts again.
func (q *Query) Change(path string, text io.Reader) error {
	var unsaved *string
	if text != nil {
		data, err := io.ReadAll(text)
		if err != nil {
			return err
		}
		unsaved = new(string(data))
	}
	q.workspace.Files().SetUnsaved(files.Abs(path), unsaved)
	q.workspace.Invalidate(path)
	return nil
}
