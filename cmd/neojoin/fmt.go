package main

import (
	"context"
	"fmt"
	"io"
	"os"

	"github.com/spf13/cobra"

	"neojoin/cmd/neojoin/internal/report"
	"neojoin/grammar"
	"neojoin/internal/base/decode"
	"neojoin/internal/base/escape"
	"neojoin/internal/pipeline/workspace"
	"neojoin/internal/source"
)

// A formatter formats queries as the flags of fmt say.
type formatter struct {
	*program
	write, check bool
}

func (p *program) fmtCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "fmt [-w | --check] FILE|DIR...",
		Short: "Format queries",
		Long: `Format queries, keeping their comments and their meaning, and print them.
A folder stands for all .nj files in and below it. A file with syntax errors
is reported and left alone.`,
		Example: `  neojoin fmt plant.nj
  neojoin fmt -w .
  neojoin fmt --check .`,
		Args: someQueries, ValidArgsFunction: completeQueries,
	}
	f := &formatter{program: p}
	command.Flags().BoolVarP(&f.write, "write", "w", false, "rewrite the files, in their own encoding")
	command.Flags().BoolVar(&f.check, "check", false, "list the files that are not formatted, and fail if there is one")
	command.RunE = p.run(f.formatAll)
	return command
}

// formatAll goes on after a file that fails.
func (f *formatter) formatAll(ctx context.Context, args []string) error {
	if f.write && f.check {
		return usagef("choose either -w or --check")
	}
	queries, diagnostics := findQueries(args)
	result := f.report(diagnostics)
	for _, query := range queries {
		err := f.format(ctx, query)
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			complain(err)
			result = failure
		}
	}
	return result
}

func (f *formatter) format(ctx context.Context, path string) error {
	file, diagnostics := workspace.ReadQuery(path)
	if file == nil {
		return f.report(diagnostics)
	}
	formatted, err := grammar.Format(file)
	if err != nil {
		if _, diagnostics := grammar.Parse(file); source.HasErrors(diagnostics) {
			return f.report(diagnostics)
		}
		return fmt.Errorf("cannot format %s: %w", report.Path(path), err)
	}
	switch {
	case !f.write && !f.check:
		_, err := io.WriteString(os.Stdout, formatted)
		return err
	case formatted == file.Text:
		return nil
	case f.check:
		fmt.Fprintln(os.Stdout, escape.Terminal(report.Path(path)))
		return failure
	}
	return rewrite(ctx, report.Path(path), formatted)
}

// rewrite replaces the text of a file and keeps its encoding.
func rewrite(ctx context.Context, path, text string) error {
	old, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	content, err := decode.Encode(text, decode.Detect(old))
	if err != nil {
		return fmt.Errorf("cannot write %s: %w", path, err)
	}
	return writeFile(ctx, path, nil, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}
