package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"neojoin/analysis/viewdef"
	"neojoin/compiler"
	"neojoin/internal/base/suggest"
	"neojoin/internal/pipeline/workspace"
)

var (
	ruleKinds   = map[string]compiler.Kind{"tgg": compiler.TGG, "forward": compiler.Forward, "backward": compiler.Backward}
	ruleFormats = map[string]compiler.Format{"text": compiler.Text, "json": compiler.JSON, "dot": compiler.DOT}
)

func (p *program) rulesCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "rules [flags] QUERY",
		Short: "Show the triple graph grammar rules of a query",
		Long: `Show each query of a file as operators (σ φ π ρ α), and the rules that they
become. The forward rules are those that "neojoin view" applies.`,
		Example: `  neojoin rules plant.nj
  neojoin rules --kind forward --query Block plant.nj
  neojoin rules --plan plant.nj
  neojoin rules --format dot plant.nj | dot -Tsvg > rules.svg`,
		Args: oneQuery, ValidArgsFunction: completeQueries,
	}
	kind := newChoice("tgg", "forward", "backward")
	kind.addTo(command, command.Flags(), "kind", "the grammar's own rules, or their operational forms")
	plan := command.Flags().Bool("plan", false, "show how the matches of the rules are found in the models")
	class := p.addQueryFlag(command)
	out := newOutput(command, "text", "json", "dot")
	p.settings.addTo(command)
	command.RunE = p.run(func(ctx context.Context, args []string) error {
		if *plan && out.format.value != "text" {
			return usagef("--plan has only the format text")
		}
		pipeline := p.newPipeline()
		analysis, err := pipeline.analyzeStatic(args[0])
		if err != nil {
			return err
		}
		query, err := queryNamed(analysis, *class)
		if err != nil {
			return err
		}
		if *plan {
			return pipeline.writePlan(ctx, analysis, query, out)
		}
		options := compiler.Options{Kind: ruleKinds[kind.value], Format: ruleFormats[out.format.value], Query: query}
		return out.write(ctx, analysis.Inputs(), func(w io.Writer) error { return analysis.Grammar().WriteRules(w, options) })
	})
	return command
}

// writePlan does without the models if they cannot be read.
func (p *pipeline) writePlan(ctx context.Context, analysis *workspace.Analysis, query *viewdef.Query, out *output) error {
	evaluation, err := p.workspace.ReadModels(ctx, analysis)
	if err != nil {
		return err
	}
	if evaluation.Model == nil {
		fmt.Fprintln(os.Stderr, `The plan has no estimates, since the models were not read; "neojoin view" tells why.`)
	}
	return out.write(ctx, evaluation.Inputs(), func(w io.Writer) error {
		_, err := io.WriteString(w, evaluation.Explain(ctx, query))
		return err
	})
}

// addQueryFlag adds --query, which completes to the classes of the file on the command line.
func (p *program) addQueryFlag(command *cobra.Command) *string {
	class := command.Flags().String("query", "", "only the query for this `CLASS` of the view type")
	completeFlag(command, "query", func(_ *cobra.Command, args []string, _ string) ([]string, cobra.ShellCompDirective) {
		if len(args) > 0 {
			if analysis, _ := p.newPipeline().analyze(args[0]); analysis != nil {
				return classNames(analysis), cobra.ShellCompDirectiveNoFileComp
			}
		}
		return nil, cobra.ShellCompDirectiveNoFileComp
	})
	return class
}

// queryNamed returns the query for a class of the view type, or nil for "".
func queryNamed(analysis *workspace.Analysis, class string) (*viewdef.Query, error) {
	if class == "" {
		return nil, nil
	}
	for _, q := range analysis.Result.Definition.Queries {
		if q.Class.Name == class {
			return q, nil
		}
	}
	names := classNames(analysis)
	hint := suggest.Hint(class, names)
	if hint == "" {
		hint = "; it has " + strings.Join(names, ", ")
	}
	return nil, usagef("the view type has no class %q%s", class, hint)
}

func classNames(analysis *workspace.Analysis) []string {
	var names []string
	for _, q := range analysis.Result.Definition.Queries {
		names = append(names, q.Class.Name)
	}
	return names
}
