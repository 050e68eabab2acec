// Package wire carries JSON-RPC messages between the server and its client.
//
// The stream of package jsonrpc2 ends the connection at the first malformed
// message, and drops the answers that are still being computed when the input
// closes. The stream here answers the former and waits for the latter.
package wire

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"io"
	"sync"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
)

// drainTimeout bounds the wait for open requests after the input has ended.
const drainTimeout = 2 * time.Second

// A Stream is a jsonrpc2.Stream with LSP's framing.
type Stream struct {
	out    jsonrpc2.Stream
	frames chan frame

	ended   chan struct{}
	end     func()
	drained chan struct{}

	mu       sync.Mutex
	open     int           // requests read and not yet answered
	answered chan struct{} // signals that open went down
}

// NewStream starts reading from in. It closes neither in nor out.
func NewStream(in io.Reader, out io.Writer) *Stream {
	s := &Stream{
		out:      jsonrpc2.NewHeaderStream(writeOnly{Writer: out}),
		frames:   make(chan frame),
		ended:    make(chan struct{}),
		drained:  make(chan struct{}),
		answered: make(chan struct{}, 1),
	}
	s.end = sync.OnceFunc(func() { close(s.ended) })
	go s.pump(bufio.NewReader(in))
	return s
}

// NewConn returns a connection over stream that can encode LSP's union types.
func NewConn(stream jsonrpc2.Stream) jsonrpc2.Conn {
	return jsonrpc2.NewConn(stream, jsonrpc2.WithCodec(codec{}))
}

// pump reads on a goroutine of its own, since a read of standard input cannot be interrupted.
func (s *Stream) pump(in *bufio.Reader) {
	defer s.end()
	for {
		body, err := readFrame(in)
		if err != nil && !errors.Is(err, errHeader) {
			return
		}
		select {
		case s.frames <- frame{body, err}:
		case <-s.ended:
			return
		}
	}
}

// Read returns the next well-formed message, after answering any others with an error.
func (s *Stream) Read(ctx context.Context) (jsonrpc2.Message, int64, error) {
	for {
		next, ok := s.next()
		if !ok {
			s.drain()
			close(s.drained)
			return nil, 0, io.EOF
		}
		message, refusal := next.decode()
		if refusal != nil {
			if _, err := s.out.Write(ctx, refusal); err != nil {
				return nil, 0, err
			}
			continue
		}
		if _, isCall := message.(*jsonrpc2.Call); isCall {
			s.count(+1)
		}
		return message, int64(len(next.body)), nil
	}
}

func (s *Stream) next() (frame, bool) {
	select {
	case <-s.ended: // it wins over a frame that is waiting
		return frame{}, false
	default:
	}
	select {
	case <-s.ended:
		return frame{}, false
	case next := <-s.frames:
		return next, true
	}
}

// Write sends one message. Unlike jsonrpc2's, it does so even if ctx is done,
// since a cancelled request still needs its answer.
func (s *Stream) Write(ctx context.Context, message jsonrpc2.Message) (int64, error) {
	body, err := jsonrpc2.EncodeMessage(message)
	if err != nil {
		return 0, err
	}
	n, err := s.out.(frameWriter).WriteFrame(context.WithoutCancel(ctx), body)
	if isResponse(body) {
		s.count(-1)
	}
	return n, err
}

// Close ends the input: Read waits for the open requests, then reports io.EOF.
func (s *Stream) Close() error {
	s.end()
	return nil
}

// Drained is closed when Read has reported io.EOF, after which it must not be called again.
func (s *Stream) Drained() <-chan struct{} { return s.drained }

func (s *Stream) count(change int) (open int) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.open += change
	if change < 0 {
		select {
		case s.answered <- struct{}{}:
		default:
		}
	}
	return s.open
}

func (s *Stream) drain() {
	timeout := time.After(drainTimeout)
	for s.count(0) > 0 {
		select {
		case <-s.answered:
		case <-timeout:
			return
		}
	}
}

type frameWriter interface {
	WriteFrame(ctx context.Context, body []byte) (int64, error)
}

// writeOnly fits a writer to jsonrpc2's stream, of which only the writing half is used.
type writeOnly struct {
	io.Writer
	io.ReadCloser
}

type codec struct{}

func (codec) Marshal(v any) ([]byte, error)      { return protocol.Marshal(v) }
func (codec) Unmarshal(data []byte, v any) error { return protocol.Unmarshal(data, v) }

// isResponse tells by its first members whether an encoded message is a response.
// The connection hands its messages over in types that it does not export.
func isResponse(body []byte) bool {
	members := json.NewDecoder(bytes.NewReader(body))
	for {
		switch token, err := members.Token(); {
		case err != nil, token == "method":
			return false
		case token == "result", token == "error":
			return true
		}
	}
}
