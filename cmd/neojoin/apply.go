package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"neojoin/cmd/neojoin/internal/report"
	"neojoin/internal/base/files"
	"neojoin/internal/pipeline/workspace"
	"neojoin/internal/pipeline/writeback"
	"neojoin/internal/source"
	"neojoin/runtime/xmi"
)

func (p *program) applyCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "apply [flags] QUERY EDITS",
		Short: "Write edits of a view back to its models",
		Long: `Change the models of a query so that its view shows some edits.

EDITS is a view from "neojoin view --editable" that you have changed, or a JSON
file of edits, or - for standard input. All files are written, or none. If the
edits are refused, the exit status is 1.`,
		Example: `  neojoin view --editable -o edited.xmi plant.nj
  neojoin apply --dry-run plant.nj edited.xmi
  neojoin apply --allow-side-effects plant.nj edits.json`,
		Args: func(_ *cobra.Command, args []string) error {
			if len(args) != 2 {
				return fmt.Errorf("apply takes a query and a file of edits, but is given %d arguments", len(args))
			}
			return nil
		},
		ValidArgsFunction: func(command *cobra.Command, args []string, start string) ([]string, cobra.ShellCompDirective) {
			if len(args) == 0 {
				return completeQueries(command, args, start)
			}
			return nil, cobra.ShellCompDirectiveDefault
		},
	}
	dryRun := command.Flags().Bool("dry-run", false, "print a diff, and write nothing")
	allow := command.Flags().Bool("allow-side-effects", false, "consent to what the edits do beyond what they name")
	format := newChoice("text", "json")
	format.addTo(command, command.Flags(), "format", "the format of the report")
	p.settings.addTo(command)
	p.settings.addLimitsTo(command)
	command.RunE = p.run(func(ctx context.Context, args []string) error {
		applied, err := p.newPipeline().apply(ctx, args[0], args[1], *allow, *dryRun)
		if err != nil {
			return err
		}
		// What has been written is told even after an interruption.
		if format.value == "json" {
			err = applied.WriteJSON(os.Stdout)
		} else {
			_ = p.report(applied.Diagnostics)
			applied.WriteAdvice(os.Stderr)
			err = applied.WriteText(os.Stdout)
		}
		return cmp.Or(err, verdict(applied.Diagnostics))
	})
	return command
}

func (p *pipeline) apply(ctx context.Context, query, editsPath string, allowSideEffects, dryRun bool) (*report.Applied, error) {
	applied := &report.Applied{DryRun: dryRun}
	path, data, err := readEdits(editsPath)
	if err != nil {
		applied.Diagnostics = []source.Diagnostic{source.Location{Path: path}.Diagnosticf(source.Error, writeback.CodeBadEdit, "cannot read the edits: %s", files.Cause(err))}
		return applied, nil
	}
	var analysis *workspace.Analysis
	if analysis, applied.Diagnostics = p.analyze(query); source.HasErrors(applied.Diagnostics) {
		return applied, nil
	}
	evaluation, err := p.evaluate(ctx, analysis)
	if err != nil {
		return nil, err
	} else if applied.Diagnostics = evaluation.Diagnostics; evaluation.View == nil {
		return applied, nil
	}
	edit, err := evaluation.TryEdits(ctx, path, data, allowSideEffects)
	if err == nil && !dryRun {
		err = edit.Write()
	}
	if err != nil {
		return nil, err
	}
	if applied.Outcome = edit.Outcome; edit.Refusal != nil {
		applied.Diagnostics = append(slices.Clip(applied.Diagnostics), edit.Refusal.Diagnostic)
	}
	return applied, nil
}

func readEdits(name string) (path string, data []byte, err error) {
	if name == "-" {
		data, err = io.ReadAll(io.LimitReader(os.Stdin, xmi.MaxFileSize))
		return "standard input", data, err
	}
	path = files.Abs(name)
	data, err = xmi.ReadFile(path)
	return path, data, err
}
