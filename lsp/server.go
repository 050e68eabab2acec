// Package lsp is the language server. Its handlers only route and convert: the
// state is in internal/session, and the answers come from internal/ide and
// internal/insight. docs/protocol.md describes what it adds to the protocol.
package lsp

import (
	"context"
	"io"
	"sync"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.uber.org/zap"

	"neojoin/lsp/internal/session"
	"neojoin/lsp/internal/wire"
)

// A server talks to one client.
type server struct {
	ctx     context.Context // ends with the server
	stop    context.CancelFunc
	log     *zap.Logger
	version string

	stream     *wire.Stream
	conn       jsonrpc2.Conn
	cancelCall func(jsonrpc2.ID)

	// Only the goroutine that reads messages writes these, and client only once.
	state  state
	client capabilities

	session  *session.Session
	uris     uris
	config   clientConfig
	models   openModels
	router   editRouter
	displays displays
	scratch  scratch
	progress progress
	refresh  refresher

	background sync.WaitGroup
}

// Serve speaks the Language Server Protocol on in and out, until the client
// says exit, in ends or ctx is done. It returns the exit status of the
// process: 0 if the client asked for a shutdown first, else 1.
func Serve(ctx context.Context, in io.Reader, out io.Writer, logger *zap.Logger, version string) (exitCode int) {
	s := &server{log: logger, version: version, stream: wire.NewStream(in, out)}
	s.ctx, s.stop = context.WithCancel(ctx)
	s.conn = wire.NewConn(s.stream)
	s.session = session.New(s.ctx, s, logger)

	var handler jsonrpc2.Handler
	handler, s.cancelCall = jsonrpc2.CancelHandler(s.handle)
	s.conn.Go(s.ctx, s.withOwnContext(handler))
	select {
	case <-s.stream.Drained():
	case <-s.conn.Done():
	case <-ctx.Done():
	}

	s.stop()
	_ = s.stream.Close() // it cannot fail
	<-s.conn.Done()
	s.session.Close()
	s.background.Wait()
	if err := s.scratch.remove(); err != nil {
		logger.Warn("temporary files remain", zap.Error(err))
	}
	if s.state != shutDown {
		logger.Info("ending without a shutdown request", zap.Error(s.conn.Err()))
		return 1
	}
	return 0
}

// spawn runs work in the background, where a panic ends that work alone.
func (s *server) spawn(work func()) {
	s.background.Go(func() {
		defer func() {
			if cause := recover(); cause != nil {
				s.log.Error("panic", zap.Any("cause", cause), zap.Stack("stack"))
			}
		}()
		work()
	})
}

func (s *server) notify(method string, params any) {
	if err := s.conn.Notify(s.ctx, method, params); err != nil {
		s.log.Debug("not sent", zap.String("method", method), zap.Error(err))
	}
}

// call asks the client and reports whether it answered. It must not run on the
// goroutine that reads messages, which would never see the answer.
func (s *server) call(ctx context.Context, method string, params, result any) bool {
	_, err := s.conn.Call(ctx, method, params, result)
	if err != nil {
		s.log.Debug("not answered", zap.String("method", method), zap.Error(err))
	}
	return err == nil
}

func (s *server) showMessage(kind protocol.MessageType, message string) {
	s.notify(protocol.MethodWindowShowMessage, &protocol.ShowMessageParams{Type: kind, Message: message})
}
