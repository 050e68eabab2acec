package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"

	"neojoin/cmd/neojoin/internal/terminal"
	"neojoin/internal/base/cores"
	"neojoin/lsp"
)

func (p *program) lspCommand() *cobra.Command {
	command := &cobra.Command{
		Use:   "lsp [--stdio] [--log FILE]",
		Short: "Run the language server",
		Long: `Speak the Language Server Protocol on standard input and output. An editor
starts this command. Warnings go to standard error.`,
		Example: `  neojoin lsp
  neojoin lsp --log neojoin.log`,
		Args: cobra.NoArgs, ValidArgsFunction: cobra.NoFileCompletions,
	}
	command.Flags().Bool("stdio", false, "use standard input and output, as it always does")
	logPath := command.Flags().String("log", "", "append a detailed log to `FILE`")
	// Some clients add this by themselves. The end of the input already tells that they are gone.
	command.Flags().Int("clientProcessId", 0, "")
	command.Flags().Lookup("clientProcessId").Hidden = true
	command.RunE = p.run(func(ctx context.Context, _ []string) error { return serve(ctx, *logPath) })
	return command
}

func serve(ctx context.Context, logPath string) error {
	log, level := os.Stderr, zap.WarnLevel
	if logPath != "" {
		file, err := os.OpenFile(logPath, os.O_WRONLY|os.O_CREATE|os.O_APPEND, 0o600)
		if err != nil {
			return fmt.Errorf("cannot write the log: %w", err)
		}
		defer func() { _ = file.Close() }()
		log, level = file, zap.DebugLevel
	}
	if terminal.Is(os.Stdin) {
		fmt.Fprintln(os.Stderr, "neojoin: waiting for an editor's messages; Ctrl-C stops the server")
	}
	// A client that goes away must not kill the server before it has removed its temporary files.
	signal.Ignore(syscall.SIGPIPE)
	keepHeapFloor(paceOfServer)
	cores.Spare()
	logger := zap.New(zapcore.NewCore(zapcore.NewConsoleEncoder(zap.NewDevelopmentEncoderConfig()), zapcore.Lock(log), level))
	return exitStatus(lsp.Serve(ctx, os.Stdin, os.Stdout, logger, programVersion()))
}
