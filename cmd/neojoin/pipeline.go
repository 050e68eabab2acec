package main

import (
	"context"

	"neojoin/internal/pipeline/workspace"
	"neojoin/internal/source"
)

// A pipeline runs queries with the settings of the command line.
type pipeline struct {
	*program
	workspace *workspace.Workspace
}

func (p *program) newPipeline() *pipeline {
	keepHeapFloor(paceOfRun)
	return &pipeline{p, workspace.New()}
}

// analyze returns the analysis of the query at path, or nil if that cannot be read.
func (p *pipeline) analyze(path string) (*workspace.Analysis, []source.Diagnostic) {
	file, diagnostics := workspace.ReadQuery(path)
	if file == nil {
		return nil, diagnostics
	}
	progress := startProgress("Reading the metamodels")
	defer progress.Stop()
	analysis := p.workspace.Analyze(file, p.settings.of(file.Path))
	return analysis, analysis.Diagnostics
}

// analyzeValid is analyze for a command that stops at an error. Warnings are left to the caller.
func (p *pipeline) analyzeValid(path string) (*workspace.Analysis, error) {
	analysis, diagnostics := p.analyze(path)
	if source.HasErrors(diagnostics) {
		return nil, p.report(diagnostics)
	}
	return analysis, nil
}

// analyzeStatic is analyze for a command that reads no instance models: it reports all there is.
func (p *pipeline) analyzeStatic(path string) (*workspace.Analysis, error) {
	analysis, diagnostics := p.analyze(path)
	return analysis, p.report(diagnostics)
}

// evaluate reads the instance models and computes the view. It fails only if ctx ends.
func (p *pipeline) evaluate(ctx context.Context, analysis *workspace.Analysis) (*workspace.Evaluation, error) {
	progress := startProgress("Reading the models")
	defer func() { progress.Stop() }()
	p.toldEarly = nil
	return p.workspace.Evaluate(ctx, analysis, func(now workspace.Progress) {
		if now.Warning != nil {
			progress.Stop()
			_ = p.report([]source.Diagnostic{*now.Warning})
			p.toldEarly, progress = append(p.toldEarly, now.Warning.Location), startProgress("Computing the view")
		} else if progress != nil {
			progress.Set(now.Stage, now.Done, now.Total)
		}
	})
}

// computeView is evaluate for a command that needs the view. It reports errors and warnings.
func (p *pipeline) computeView(ctx context.Context, analysis *workspace.Analysis) (*workspace.Evaluation, error) {
	evaluation, err := p.evaluate(ctx, analysis)
	if err != nil {
		return nil, err
	}
	return evaluation, p.report(evaluation.Diagnostics)
}
