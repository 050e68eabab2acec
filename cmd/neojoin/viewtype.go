package main

import (
	"context"
	"io"

	"github.com/spf13/cobra"

	"neojoin/analysis/ecore"
	"neojoin/internal/workspace"
)

func (p *program) viewTypeCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "viewtype [flags] QUERY",
		Short: "Write the metamodel of a query's view",
		Long: `Write the view type: the metamodel that the views of a query conform to.
It follows from the query and its metamodels; no instance model is read.`,
		Example: `  neojoin viewtype -o plant.view.ecore plant.nj
  neojoin viewtype --format dot plant.nj | dot -Tsvg > classes.svg`,
		Args: oneQuery, ValidArgsFunction: completeQueries,
	}
	out := newOutput(command, "ecore", "dot")
	p.settings.addTo(command)
	command.RunE = p.run(func(ctx context.Context, args []string) error {
		analysis, err := p.newPipeline().analyzeStatic(args[0])
		if err != nil {
			return err
		}
		return writeViewType(ctx, analysis, analysis.Inputs(), out)
	})
	return command
}

func writeViewType(ctx context.Context, analysis *workspace.Analysis, inputs []string, out *output) error {
	viewType := analysis.Result.Definition.ViewType
	return out.write(ctx, inputs, func(w io.Writer) error {
		if out.format.value == "dot" {
			return ecore.WriteDOT(w, viewType)
		}
		return ecore.Write(w, viewType)
	})
}
