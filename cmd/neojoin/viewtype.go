package main

import (
	"context"
	"errors"
	"io"

	"github.com/spf13/cobra"

	"neojoin"
	"neojoin/analysis/ecore"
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
		keepHeapFloor(paceOfRun)
		query, err := neojoin.Load(ctx, args[0], p.settings.options())
		if unreadable, ok := errors.AsType[*neojoin.Error](err); ok {
			return p.report(unreadable.Diagnostics)
		} else if err != nil {
			return err
		} else if err := p.report(query.Diagnostics()); err != nil {
			return err
		}
		viewType, err := query.ViewType()
		if err != nil {
			return err
		}
		return writeViewType(ctx, viewType, query.Inputs(), out)
	})
	return command
}

func writeViewType(ctx context.Context, viewType *ecore.Package, inputs []string, out *output) error {
	return out.write(ctx, inputs, func(w io.Writer) error {
		if out.format.value == "dot" {
			return ecore.WriteDOT(w, viewType)
		}
		return ecore.Write(w, viewType)
	})
}
