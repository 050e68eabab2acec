package main

import (
	"cmp"
	"context"
	"io"

	"github.com/spf13/cobra"

	"neojoin/cmd/neojoin/internal/report"
	"neojoin/internal/pipeline/workspace"
	"neojoin/internal/source"
	"neojoin/runtime/render"
	"neojoin/runtime/xmi"
)

func (p *program) viewCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "view [flags] QUERY",
		Short: "Compute a query's view",
		Long: `Compute the view that a query defines over its instance models.

The tree is for people: each object is on one line under its container, with
"name = value" for an attribute and "name → target" for a reference.`,
		Example: `  neojoin view plant.nj
  neojoin view --watch plant.nj
  neojoin view -i runs/monday -p limit=16 -o monday.xmi plant.nj
  neojoin view --format csv --query Block plant.nj
  neojoin view --format dot plant.nj | dot -Tsvg > plant.svg`,
		Args: oneQuery, ValidArgsFunction: completeQueries,
	}
	out := newOutput(command, "tree", "xmi", "json", "dot", "csv")
	out.class = p.addQueryFlag(command)
	watch := command.Flags().Bool("watch", false, "compute the view again whenever the query or a model changes")
	command.Flags().BoolVar(&out.editable, "editable", false, `write XMI that "neojoin apply" takes back after you have changed it`)
	p.settings.addTo(command)
	p.settings.addLimitsTo(command)
	command.RunE = p.run(func(ctx context.Context, args []string) error {
		if out.editable && out.format.given && out.format.value != "xmi" {
			return usagef("--editable has only the format xmi")
		} else if out.editable {
			out.format.value = "xmi"
		}
		if (out.format.value == "csv") != (*out.class != "") {
			return usagef("--format csv and --query CLASS go together: a CSV file has the objects of one class")
		}
		pipeline := p.newPipeline()
		if *watch {
			return pipeline.watch(ctx, args[0], out)
		}
		evaluation, err := pipeline.view(ctx, args[0], out)
		if err != nil {
			return err
		}
		return pipeline.writeView(ctx, evaluation, out)
	})
	return command
}

// view computes the view of the query at path, unless out could not take it.
func (p *pipeline) view(ctx context.Context, path string, out *output) (*workspace.Evaluation, error) {
	analysis, err := p.analyzeValid(path)
	if err != nil {
		return nil, err
	}
	if err := out.check(analysis.Inputs()); err != nil {
		return nil, err
	} else if _, err := queryNamed(analysis, *cmp.Or(out.class, new(""))); err != nil {
		return nil, err
	}
	return p.computeView(ctx, analysis)
}

func (p *pipeline) writeView(ctx context.Context, evaluation *workspace.Evaluation, out *output) error {
	view := evaluation.View
	if out.format.value == "xmi" {
		warnings := xmi.Objections(view.Model)
		for _, d := range evaluation.Diagnostics {
			if d.Severity = source.Warning; d.Code == "transient-copy" { // now that values go missing, it is more than information
				warnings = append(warnings, d)
			}
		}
		_ = p.report(warnings)
	}
	return out.write(ctx, evaluation.Inputs(), func(w io.Writer) error {
		switch out.format.value {
		case "xmi":
			if out.editable {
				return xmi.Write(w, evaluation.Editable(), out.file())
			}
			return xmi.Write(w, view.Model, out.file())
		case "json":
			return render.WriteJSON(w, view, report.Path)
		case "csv":
			q, err := queryNamed(evaluation.Analysis, *out.class)
			if err != nil {
				return err
			}
			return render.WriteCSV(w, view, q)
		case "dot":
			return render.WriteDOT(w, view)
		}
		return render.WriteTree(w, view)
	})
}
