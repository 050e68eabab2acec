package main

import (
	"context"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"
)

// grace is how long interrupted work has to tidy up. It may be stuck on a pipe.
const grace = 2 * time.Second

// An interruption is the signal that cancelled the work.
type interruption struct{ signal os.Signal }

func (i interruption) Error() string { return i.signal.String() }

// interruptible returns a context that Ctrl-C or a request to terminate
// cancels, with an interruption as its cause. A second signal ends the process.
func interruptible() context.Context {
	ctx, cancel := context.WithCancelCause(context.Background())
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signal.Notify(signals, syscall.SIGHUP)
	}
	go func() {
		first := interruption{<-signals}
		cancel(first)
		select {
		case <-signals:
		case <-time.After(grace):
		}
		first.exit()
	}()
	return ctx
}

// exit ends the process by the signal itself where the system can, since only
// that makes a shell stop the script around it.
func (i interruption) exit() {
	signal.Reset(i.signal)
	if self, err := os.FindProcess(os.Getpid()); err == nil && self.Signal(i.signal) == nil {
		time.Sleep(200 * time.Millisecond) // delivery is not immediate
	}
	number, _ := i.signal.(syscall.Signal)
	os.Exit(128 + int(number))
}

// A cancellableWriter fails once its context is done.
type cancellableWriter struct {
	ctx context.Context
	io.Writer
}

func (w cancellableWriter) Write(p []byte) (int, error) {
	if err := w.ctx.Err(); err != nil {
		return 0, err
	}
	return w.Writer.Write(p)
}
