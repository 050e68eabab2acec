package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"neojoin/internal/base/suggest"
	"neojoin/internal/pipeline/workspace"
)

// referenceCommand returns the command without a name, which has the options of the Java implementation.
func (p *program) referenceCommand() *cobra.Command {
	command := &cobra.Command{ValidArgsFunction: completeCommandOrQuery}
	p.settings.addTo(command)
	generate := command.Flags().StringP("generate", "g", "", "write the view type to `OUTPUT`, a file or a folder")
	transform := command.Flags().StringP("transform", "t", "", "write the view to `OUTPUT`, a file or a folder")
	p.settings.addLimitsTo(command)
	command.Args = func(command *cobra.Command, args []string) error {
		flags := command.Flags()
		switch {
		case len(args) == 0 && flags.NFlag() == 0:
			fmt.Fprintf(os.Stderr, "%s\n\n%s", command.Long, command.UsageString())
			return wrongUsage
		case len(args) > 0 && looksLikeCommand(args[0]):
			return unknownCommand(command, args[0])
		case flags.Changed("generate") && *generate == "" || flags.Changed("transform") && *transform == "":
			return errors.New("the name of the output is empty")
		case *transform != "" && len(p.settings.instances) == 0:
			return errors.New("-t needs the instance models: name them with -i, or let 'neojoin view' find them")
		}
		return oneQuery(command, args)
	}
	command.RunE = p.run(func(ctx context.Context, args []string) error {
		return p.newPipeline().reference(ctx, args[0], outputFor(args[0], *generate, "ecore"), outputFor(args[0], *transform, "xmi"))
	})
	return command
}

func looksLikeCommand(arg string) bool { return !strings.ContainsAny(arg, `./\`) && !exists(arg) }

func unknownCommand(root *cobra.Command, name string) error {
	var names []string
	for _, command := range root.Commands() {
		if command.IsAvailableCommand() {
			names = append(names, command.Name())
		}
	}
	hint := suggest.Hint(name, append(names, "help", "--version"))
	return fmt.Errorf("unknown command %q%s", name, cmp.Or(hint, "; there are "+strings.Join(names, ", ")))
}

// completeCommandOrQuery leaves the first word to cobra, which offers the commands.
func completeCommandOrQuery(command *cobra.Command, args []string, typed string) ([]string, cobra.ShellCompDirective) {
	if command.Flags().NFlag() == 0 {
		return nil, cobra.ShellCompDirectiveNoFileComp
	}
	return completeQueries(command, args, typed)
}

// outputFor returns the output that -g or -t names, or nil for none. In a folder it is named like the query.
func outputFor(query, path, format string) *output {
	if path == "" {
		return nil
	}
	if isFolder(path) || os.IsPathSeparator(path[len(path)-1]) {
		name := filepath.Base(query)
		path = filepath.Join(path, strings.TrimSuffix(name, filepath.Ext(name))+"."+format)
	}
	return &output{path: path, format: newChoice(format)}
}

// reference checks a query, and writes its view type and its view where asked.
// After an error in the input or the run it writes neither.
func (p *pipeline) reference(ctx context.Context, path string, viewType, view *output) error {
	if viewType != nil && view != nil && sameFile(viewType.path, view.path) {
		return usagef("-g and -t name the same file, %s", view.path)
	}
	analysis, err := p.analyzeValid(path)
	if err != nil {
		return err
	}
	var evaluation *workspace.Evaluation
	diagnostics, inputs := analysis.Diagnostics, analysis.Inputs()
	if len(p.settings.instances) > 0 {
		if evaluation, err = p.evaluate(ctx, analysis); err != nil {
			return err
		}
		if diagnostics, inputs = evaluation.Diagnostics, evaluation.Inputs(); view == nil {
			diagnostics = evaluation.CheckDiagnostics()
		}
	}
	if err := p.report(diagnostics); err != nil {
		return err
	}
	if viewType == nil && view == nil {
		reassure("no errors; 'neojoin view' prints the view, and -g and -t write files")
	}
	if err := makeFolders(viewType, view); err != nil {
		return err
	}
	if viewType != nil {
		if err := viewType.check(inputs); err != nil {
			return err
		}
	}
	if view != nil {
		if err := p.writeView(ctx, evaluation, view); err != nil {
			return err
		}
	}
	if viewType == nil {
		return nil
	}
	return writeViewType(ctx, analysis.Result.Definition.ViewType, inputs, viewType)
}

// makeFolders creates the folders of the outputs that are not nil, as EMF does when it saves a file.
func makeFolders(outputs ...*output) error {
	for _, out := range outputs {
		if out == nil {
			continue
		}
		if err := os.MkdirAll(filepath.Dir(out.path), 0o777); err != nil {
			return fmt.Errorf("cannot write %s: %w", out.path, err)
		}
	}
	return nil
}

// sameFile reports whether two paths name one file, which need not exist yet.
func sameFile(a, b string) bool {
	if !exists(a) && !exists(b) && filepath.Base(a) == filepath.Base(b) {
		return filepath.Dir(a) == filepath.Dir(b) || filepath.Dir(a) != a && sameFile(filepath.Dir(a), filepath.Dir(b))
	}
	first, errFirst := os.Stat(a)
	second, errSecond := os.Stat(b)
	return errFirst == nil && errSecond == nil && os.SameFile(first, second)
}
