// Command neojoin checks and runs NeoJoin view definitions, and is their language server.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"syscall"

	"neojoin/internal/base/escape"
)

// An exitStatus is an error that ends the program without a further message.
type exitStatus int

const (
	success    exitStatus = 0
	failure    exitStatus = 1 // errors in the input or the run
	wrongUsage exitStatus = 2
)

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// A usageError is a mistake in the command line that cobra cannot see.
type usageError struct{ error }

func usagef(format string, args ...any) error { return usageError{fmt.Errorf(format, args...)} }

func main() {
	ctx := interruptible()
	status := execute(ctx, os.Args[1:])
	if interrupted, ok := errors.AsType[interruption](context.Cause(ctx)); ok && status != success {
		interrupted.exit()
	}
	os.Exit(int(status))
}

func execute(ctx context.Context, args []string) (status exitStatus) {
	// Left alone, a panic would exit with the status of wrong usage.
	defer func() {
		if cause := recover(); cause != nil {
			fmt.Fprintf(os.Stderr, "neojoin: internal error: %v\n\n%s", cause, debug.Stack())
			status = failure
		}
	}()
	p := &program{color: newChoice("auto", "always", "never")}
	root := p.rootCommand()
	root.SetArgs(args)
	command, err := root.ExecuteContextC(ctx)
	if err == nil {
		return success
	}
	if status, ok := errors.AsType[exitStatus](err); ok {
		return status
	}
	if ctx.Err() != nil || errors.Is(err, syscall.EPIPE) {
		return failure // whoever stopped us wants to hear no more
	}
	complain(err)
	if _, ok := errors.AsType[usageError](err); ok || !p.started {
		fmt.Fprintf(os.Stderr, "Run '%s --help' for usage.\n", command.CommandPath())
		return wrongUsage
	}
	return failure
}

// complain prints an error, unless it only stands for diagnostics that are printed already.
func complain(err error) {
	if !errors.Is(err, failure) {
		fmt.Fprintf(os.Stderr, "neojoin: %s\n", escape.Terminal(err.Error()))
	}
}
