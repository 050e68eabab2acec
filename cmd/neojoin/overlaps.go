package main

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"neojoin/analysis/operator"
)

func (p *program) overlapsCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "overlaps [flags] QUERY",
		Short: "Show which queries share source elements",
		Long: `Show the queries whose rules can translate the same source elements, and these
elements, which the rules may skip. Where there are instance models, it also
tells how many objects are shared.`,
		Example: `  neojoin overlaps plant.nj
  neojoin overlaps --static --format json plant.nj`,
		Args: oneQuery, ValidArgsFunction: completeQueries,
	}
	class := p.addQueryFlag(command)
	out := newOutput(command, "text", "json")
	static := addStaticFlag(command)
	p.settings.addTo(command)
	p.settings.addLimitsTo(command)
	command.RunE = p.run(func(ctx context.Context, args []string) error {
		return p.newPipeline().overlaps(ctx, args[0], *class, *static, out)
	})
	return command
}

func (p *pipeline) overlaps(ctx context.Context, path, class string, static bool, out *output) error {
	analysis, err := p.analyzeValid(path)
	if err != nil {
		return err
	}
	query, err := queryNamed(analysis, class)
	if err != nil {
		return err
	}
	var observed *operator.Observed
	diagnostics, inputs := analysis.Diagnostics, analysis.Inputs()
	if !static {
		evaluation, err := p.evaluate(ctx, analysis)
		if err != nil {
			return err
		}
		observed, diagnostics, inputs = evaluation.Observed, evaluation.CheckDiagnostics(), evaluation.Inputs()
	}
	if err := p.report(diagnostics); err != nil {
		return err
	}
	return out.write(ctx, inputs, func(w io.Writer) error {
		return analysis.Grammar().WriteOverlaps(w, ruleFormats[out.format.value], observed, query)
	})
}
