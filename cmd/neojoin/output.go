package main

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"neojoin/cmd/neojoin/internal/report"
	"neojoin/cmd/neojoin/internal/terminal"
	"neojoin/internal/base/atomicfile"
	"neojoin/internal/base/escape"
	"neojoin/internal/source"
)

// An output is where a command's result goes, and in which format.
type output struct {
	path     string // "-" is standard output
	format   *choice
	editable bool
	class    *string // the one that a table is of
}

func newOutput(command *cobra.Command, formats ...string) *output {
	o := &output{format: newChoice(formats...)}
	o.format.addTo(command, command.Flags(), "format", "the result's format, unless the extension of -o tells it")
	command.Flags().StringVarP(&o.path, "output", "o", "-", "write to `FILE`, whole or not at all; - is standard output")
	command.PreRunE = func(*cobra.Command, []string) error { return o.resolve() }
	return o
}

// resolve takes the format from the file's extension, unless the user chose one.
func (o *output) resolve() error {
	if o.path == "" {
		return usagef("the name after -o is empty")
	}
	extension := strings.TrimPrefix(strings.ToLower(filepath.Ext(o.path)), ".")
	if extension == "gv" {
		extension = "dot"
	}
	switch {
	case o.format.given || o.editable:
	case slices.Contains(o.format.options, extension):
		o.format.value = extension
	case slices.Contains(tellingExtensions, extension):
		fmt.Fprintf(os.Stderr, "neojoin: warning: %s gets the format %q, whatever its name; choose with --format %s\n",
			escape.Terminal(o.path), o.format.value, o.format.Type())
	}
	return nil
}

// tellingExtensions promise a format, which a command may not have.
var tellingExtensions = []string{"ecore", "xmi", "xml", "model", "json", "yaml", "csv", "dot", "svg", "png", "pdf", "html"}

// file returns the path to write to, or "" for standard output.
func (o *output) file() string {
	if o.path == "-" {
		return ""
	}
	return o.path
}

// check refuses a file that could not be written, before long work is done for it.
func (o *output) check(inputs []string) error {
	if o.file() == "" {
		return nil
	}
	return atomicfile.Check(o.path, inputs)
}

func (o *output) write(ctx context.Context, inputs []string, write func(io.Writer) error) error {
	if o.file() == "" {
		return writeStdout(ctx, write)
	}
	return writeFile(ctx, o.path, inputs, write)
}

func writeStdout(ctx context.Context, write func(io.Writer) error) error {
	out := bufio.NewWriterSize(cancellableWriter{ctx, os.Stdout}, 64<<10)
	if err := write(out); err != nil {
		return err
	}
	return out.Flush()
}

func writeFile(ctx context.Context, path string, inputs []string, write func(io.Writer) error) error {
	progress := startProgress("Writing " + filepath.Base(path))
	defer progress.Stop()
	return atomicfile.Write(path, inputs, func(w io.Writer) error {
		if err := write(cancellableWriter{ctx, w}); err != nil {
			return err
		}
		return ctx.Err()
	})
}

// startProgress returns nil, which shows nothing, unless messages go to a terminal.
func startProgress(activity string) *terminal.Progress {
	if !terminal.Is(os.Stderr) {
		return nil
	}
	return terminal.StartProgress(os.Stderr, activity)
}

func (p *program) printer(file *os.File) *report.Printer {
	return &report.Printer{Color: p.color.value == "always" || p.color.value == "auto" && terminal.WantsColor(file)}
}

// report prints the errors and warnings beside a command's result, and fails if there is an error.
func (p *program) report(diagnostics []source.Diagnostic) error {
	grave := slices.DeleteFunc(slices.Clone(diagnostics), func(d source.Diagnostic) bool {
		return d.Severity > source.Warning || d.Code == "every-pair" && slices.Contains(p.toldEarly, d.Location)
	})
	_ = p.printer(os.Stderr).Print(os.Stderr, grave) // there is nowhere left to tell of a failure
	return verdict(diagnostics)
}

// reassure tells a person, but no script, that silence means success.
func reassure(message string) {
	if terminal.Is(os.Stderr) {
		fmt.Fprintln(os.Stderr, message)
	}
}

func verdict(diagnostics []source.Diagnostic) error {
	if source.HasErrors(diagnostics) {
		return failure
	}
	return nil
}
