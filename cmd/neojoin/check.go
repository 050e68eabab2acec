package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"neojoin/cmd/neojoin/internal/report"
	"neojoin/internal/pipeline/discovery"
	"neojoin/internal/source"
)

func (p *program) checkCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "check [flags] FILE|DIR...",
		Short: "Report errors in queries and their models",
		Long: `Check queries against their metamodels, and run them on their instance models
where there are any. A folder stands for all .nj files in and below it.

The diagnostics go to standard output. The exit status is 1 if one is an error.`,
		Example: `  neojoin check .
  neojoin check --static --portable queries
  neojoin check --format json -m "models;lib/uml.jar" plant.nj`,
		Args: someQueries, ValidArgsFunction: completeQueries,
	}
	format := newChoice("text", "json")
	format.addTo(command, command.Flags(), "format", "the format of the diagnostics")
	static := addStaticFlag(command)
	p.settings.addTo(command)
	p.settings.addLimitsTo(command)
	command.RunE = p.run(func(ctx context.Context, args []string) error {
		p.settings.strictByDefault = true
		diagnostics, err := p.newPipeline().check(ctx, args, *static)
		if err != nil {
			return err
		}
		write := p.printer(os.Stdout).Print
		if format.value == "json" {
			write = report.WriteJSON
		}
		if err := writeStdout(ctx, func(w io.Writer) error { return write(w, diagnostics) }); err != nil {
			return err
		}
		switch summary := report.Summary(diagnostics); {
		case format.value == "json":
		case summary == "":
			reassure("no errors or warnings")
		default:
			fmt.Fprintln(os.Stderr, summary)
		}
		return verdict(diagnostics)
	})
	return command
}

func addStaticFlag(command *cobra.Command) *bool {
	return command.Flags().Bool("static", false, "read no instance models")
}

// check returns the diagnostics of all queries that the arguments stand for.
func (p *pipeline) check(ctx context.Context, args []string, static bool) ([]source.Diagnostic, error) {
	queries, all := findQueries(args)
	previous := ""
	for _, query := range queries {
		analysis, diagnostics := p.analyze(query)
		if analysis != nil && !static {
			evaluation, err := p.evaluate(ctx, analysis)
			if err != nil {
				return nil, err
			}
			diagnostics = evaluation.CheckDiagnostics()
		}
		all = append(all, diagnostics...)
		// Only now, so that neighbours read the models that they share once.
		if previous != "" {
			p.workspace.Forget(previous)
		}
		previous = query
		if err := ctx.Err(); err != nil {
			return nil, err
		}
	}
	return withoutRepeats(all), nil
}

// withoutRepeats sorts diagnostics, and keeps one of each that several queries found in a shared model.
func withoutRepeats(diagnostics []source.Diagnostic) []source.Diagnostic {
	source.Sort(diagnostics)
	seen := map[string]bool{}
	return slices.DeleteFunc(diagnostics, func(d source.Diagnostic) bool {
		text := d.String()
		repeated := seen[text]
		seen[text] = true
		return repeated
	})
}

// findQueries returns the absolute paths of the files that the arguments stand for, once each.
func findQueries(args []string) (queries []string, diagnostics []source.Diagnostic) {
	seen := map[string]bool{}
	for _, path := range args {
		if absolute, err := filepath.Abs(path); err == nil {
			path = absolute
		}
		found, err := []string{path}, error(nil)
		if isFolder(path) {
			found, err = discovery.FindQueries(path)
		}
		if place := (source.Location{Path: path}); err != nil {
			diagnostics = append(diagnostics, place.Diagnosticf(source.Error, codeUnreadableFolder, "%v", err))
		} else if len(found) == 0 {
			diagnostics = append(diagnostics, place.Diagnosticf(source.Error, codeNoQueries, "there is no .nj file in or below this folder"))
		}
		for _, query := range found {
			if !seen[query] {
				seen[query], queries = true, append(queries, query)
			}
		}
	}
	return queries, diagnostics
}
