// Package lsptest is an editor for tests and benchmarks of the language server.
//
// It talks JSON-RPC over pipes, and has its own message types and its own
// position arithmetic, so that it cannot share a mistake with the server.
package lsptest

import (
	"context"
	"encoding/json"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.uber.org/zap"
	"go.uber.org/zap/zapcore"
	"go.uber.org/zap/zaptest/observer"

	"neojoin/lsp"
)

// patience is how long anything may take before a test counts as hung.
const patience = time.Minute

// Object is a JSON object.
type Object = map[string]any

// Options describe the editor. The zero value is one without a folder or any optional capability.
type Options struct {
	Folders      []string // paths
	Capabilities Object
	Settings     any // the initializationOptions

	// Configuration answers workspace/configuration for a folder's URI, or for "".
	Configuration func(scope string) any
}

// A Client is one editor with its server.
type Client struct {
	// Offer holds the server's capabilities.
	Offer Object

	t       testing.TB
	options Options
	conn    jsonrpc2.Conn
	utf8    bool

	mu          sync.Mutex
	inbox       map[string][]json.RawMessage // the parameters of messages not yet taken, by method
	diagnostics map[string]Published         // the latest, by URI
	arrived     map[string]time.Time
	arrival     chan struct{} // closed and replaced at each message
}

// Start runs a server in this process and initializes it. At the end of the
// test it shuts the server down, and fails if that has logged an error.
func Start(t testing.TB, options Options) *Client {
	t.Helper()
	fromClient, toServer := pipe(t)
	fromServer, toClient := pipe(t)
	core, faults := observer.New(zapcore.ErrorLevel)
	status := make(chan int, 1)
	go func() {
		status <- lsp.Serve(context.Background(), fromClient, toClient, zap.New(core), "test")
		_ = toClient.Close() // the client sees the end of the process
	}()
	t.Cleanup(func() {
		select {
		case code := <-status:
			if code != 0 {
				t.Errorf("the server ended with status %d", code)
			}
		case <-time.After(patience):
			t.Error("the server does not end")
		}
		for _, fault := range faults.All() {
			t.Errorf("the server logged: %s %v", fault.Message, fault.ContextMap())
		}
	})
	return Connect(t, fromServer, toServer, options)
}

func pipe(t testing.TB) (r, w *os.File) {
	r, w, err := os.Pipe()
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = r.Close(), w.Close() })
	return r, w
}

// Connect initializes the server at the other end of the pipes, such as a
// process, and tells it to exit at the end of the test.
func Connect(t testing.TB, fromServer io.Reader, toServer io.WriteCloser, options Options) *Client {
	t.Helper()
	c := &Client{
		t:       t,
		options: options,
		arrived: map[string]time.Time{}, inbox: map[string][]json.RawMessage{},
		diagnostics: map[string]Published{},
		arrival:     make(chan struct{}),
	}
	c.conn = jsonrpc2.NewConn(jsonrpc2.NewHeaderStream(struct {
		io.Reader
		io.WriteCloser
	}{fromServer, toServer}))
	c.conn.Go(context.Background(), c.receive)
	t.Cleanup(func() {
		if err := c.Try("shutdown", nil, nil); err != nil {
			t.Errorf("shutdown: %v", err)
		}
		_ = c.conn.Notify(context.Background(), "exit", nil) // the status tells
	})
	c.initialize()
	return c
}

func (c *Client) initialize() {
	c.t.Helper()
	var folders []Object
	for _, folder := range c.options.Folders {
		folders = append(folders, Folder(folder))
	}
	var result struct{ Capabilities Object }
	c.Call("initialize", Object{
		"processId":             nil,
		"rootUri":               nil,
		"workspaceFolders":      folders,
		"capabilities":          c.options.Capabilities,
		"initializationOptions": c.options.Settings,
	}, &result)
	c.Offer, c.utf8 = result.Capabilities, result.Capabilities["positionEncoding"] == "utf-8"
	c.Notify("initialized", Object{})
}

// Try sends a request and decodes its answer into result, which may be nil.
func (c *Client) Try(method string, params, result any) error {
	ctx, cancel := context.WithTimeout(context.Background(), patience)
	defer cancel()
	var answer jsonrpc2.RawMessage
	if _, err := c.conn.Call(ctx, method, params, &answer); err != nil || result == nil || len(answer) == 0 {
		return err
	}
	return json.Unmarshal(answer, result) // unlike the connection's decoder, it needs no tags
}

// Call is Try for a request that must succeed.
func (c *Client) Call(method string, params, result any) {
	c.t.Helper()
	if err := c.Try(method, params, result); err != nil {
		c.t.Fatalf("%s: %v", method, err)
	}
}

// Notify sends a notification.
func (c *Client) Notify(method string, params any) {
	c.t.Helper()
	if err := c.conn.Notify(context.Background(), method, params); err != nil {
		c.t.Fatalf("%s: %v", method, err)
	}
}

// Execute runs one of the server's commands.
func (c *Client) Execute(command string, argument, result any) error {
	return c.Try("workspace/executeCommand", Object{"command": command, "arguments": []any{argument}}, result)
}

// Folder returns the workspace folder at a path.
func Folder(path string) Object { return Object{"uri": URI(path), "name": filepath.Base(path)} }

// URI returns the URI of an absolute path.
func URI(path string) string {
	return (&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}).String()
}

// Path is the inverse of URI. It returns any other URI as it is.
func Path(uri string) string {
	parsed, err := url.Parse(uri)
	if err != nil || parsed.Scheme != "file" {
		return uri
	}
	if path := strings.TrimPrefix(parsed.Path, "/"); filepath.VolumeName(path) != "" {
		return filepath.FromSlash(strings.ToUpper(path[:1]) + path[1:])
	}
	return filepath.FromSlash(parsed.Path)
}
