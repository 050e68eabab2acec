package main

import (
	"context"
	"os"

	"neojoin/internal/source"

	"github.com/spf13/cobra"
)

// A program is the state of one command line.
type program struct {
	toldEarly []source.Location // of the warnings that were printed during the last run

	color    *choice
	settings settingsFlags

	// started is set once cobra has accepted the command line. Errors before that are wrong usage.
	started bool
}

// run adapts the work of a command to cobra.
func (p *program) run(work func(ctx context.Context, args []string) error) func(*cobra.Command, []string) error {
	return func(command *cobra.Command, args []string) error {
		p.started = true
		return work(command.Context(), args)
	}
}

func (p *program) rootCommand() *cobra.Command {
	cobra.EnableCommandSorting = false
	root := p.referenceCommand()
	root.Use = "neojoin [-m PATH] [-g OUTPUT] [-i PATH -t OUTPUT] QUERY"
	root.Long = `NeoJoin defines views over EMF models. neojoin checks such queries (.nj files),
turns them into triple graph grammar rules, and computes their views.

The metamodels and models of a query are those named by -m and -i, else by the
nearest neojoin.toml, else those found in and around the query's folder.

Without a command, neojoin takes the options of the Java implementation.
The exit status is 0, or 1 for errors in the input or the run, or 2 for wrong usage.`
	root.Example = `  neojoin view plant.nj                 print the view
  neojoin view -o view.xmi plant.nj     write it as XMI
  neojoin apply plant.nj edits.json     write edits of the view to the models
  neojoin check .                       check every query in a folder
  neojoin rules plant.nj                show the rules that compute the view
  neojoin -m models -g out plant.nj     write the view type, as the Java tool does`
	root.Version = programVersion()
	root.SetVersionTemplate("neojoin {{.Version}}\n")
	root.SetFlagErrorFunc(explainUnknownFlag)
	root.SilenceErrors, root.SilenceUsage = true, true
	root.Flags().BoolP("version", "V", false, "print the version")
	p.color.addTo(root, root.PersistentFlags(), "color", "colour diagnostics; auto does on a terminal, unless NO_COLOR is set")
	root.AddCommand(p.checkCommand(), p.viewCommand(), p.applyCommand(), p.viewTypeCommand(), p.rulesCommand(),
		p.overlapsCommand(), p.fmtCommand(), p.lspCommand())
	for _, command := range append(root.Commands(), root) {
		command.Flags().SortFlags = false
		command.DisableFlagsInUseLine = true
	}
	return root
}

// exists reports whether there is anything at path.
func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
