package lsptest

import (
	"bytes"
	"context"
	"encoding/json"
	"time"

	"go.lsp.dev/jsonrpc2"
)

// receive files a message from the server, and agrees to whatever it asks.
func (c *Client) receive(ctx context.Context, message *jsonrpc2.Request) (any, error) {
	method, params := message.Clone().Method(), bytes.Clone(message.Params())
	c.file(method, params)
	if !message.IsCall() {
		return nil, nil
	}
	jsonrpc2.Async(ctx)
	switch method {
	case "workspace/configuration":
		return c.configuration(params)
	case "window/showDocument":
		return Object{"success": true}, nil
	case "workspace/applyEdit":
		return Object{"applied": true}, nil
	}
	return nil, nil
}

func (c *Client) configuration(params []byte) ([]any, error) {
	var asked struct{ Items []struct{ ScopeURI string } }
	if err := json.Unmarshal(params, &asked); err != nil {
		return nil, err
	}
	answers := make([]any, len(asked.Items))
	for i, item := range asked.Items {
		if c.options.Configuration != nil {
			answers[i] = c.options.Configuration(item.ScopeURI)
		}
	}
	return answers, nil
}

// maxInbox bounds the messages kept of one method, so that a long session measures the server's memory alone.
const maxInbox = 100

func (c *Client) file(method string, params []byte) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.arrived[method] = time.Now(); method == "textDocument/publishDiagnostics" {
		c.fileDiagnostics(params)
	}
	kept := c.inbox[method]
	c.inbox[method] = append(kept[max(len(kept)-maxInbox, 0):], params)
	close(c.arrival)
	c.arrival = make(chan struct{})
}

// fileDiagnostics holds every test to the rules of publishing.
func (c *Client) fileDiagnostics(params []byte) {
	var next Published
	if err := json.Unmarshal(params, &next); err != nil || next.Diagnostics == nil {
		c.t.Errorf("malformed diagnostics %s: %v", params, err)
	}
	path := Path(next.URI)
	if last := c.diagnostics[path]; next.Version != 0 && next.Version < last.Version {
		c.t.Errorf("the diagnostics of %s went back from version %d to %d", next.URI, last.Version, next.Version)
	}
	c.diagnostics[path] = next
}

// await waits until done, which it calls with the lock held.
func (c *Client) await(done func() bool) bool {
	timeout := time.NewTimer(patience)
	defer timeout.Stop()
	for {
		c.mu.Lock()
		ok, arrival := done(), c.arrival
		c.mu.Unlock()
		if ok {
			return true
		}
		select {
		case <-arrival:
		case <-timeout.C:
			return false
		}
	}
}

// Next waits for the oldest message of a method that has not been taken yet,
// and decodes its parameters into params, which may be nil.
func (c *Client) Next(method string, params any) {
	c.t.Helper()
	var data json.RawMessage
	if !c.await(func() bool {
		queue := c.inbox[method]
		if len(queue) > 0 {
			data, c.inbox[method] = queue[0], queue[1:]
		}
		return len(queue) > 0
	}) {
		c.t.Fatalf("the server sends no %s", method)
	}
	if params != nil {
		if err := json.Unmarshal(data, params); err != nil {
			c.t.Fatalf("%s: %v", method, err)
		}
	}
}

// Drop forgets the messages of a method that have not been taken, and returns how many there were.
func (c *Client) Drop(method string) int {
	c.mu.Lock()
	defer c.mu.Unlock()
	defer delete(c.inbox, method)
	return len(c.inbox[method])
}

// Diagnostics returns what was last published for a URI.
func (c *Client) Diagnostics(uri string) Published {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.diagnostics[Path(uri)]
}

// ArrivedAt returns when the latest message of a method arrived, before the client decoded it.
func (c *Client) ArrivedAt(method string) time.Time {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.arrived[method]
}

// AwaitDiagnostics waits until the diagnostics of a URI are as wanted, and returns them.
func (c *Client) AwaitDiagnostics(uri string, wanted func(Published) bool) (latest Published) {
	c.t.Helper()
	if !c.await(func() bool {
		latest = c.diagnostics[Path(uri)]
		return latest.URI != "" && wanted(latest)
	}) {
		c.t.Fatalf("the diagnostics of %s stay at %+v", uri, latest)
	}
	return latest
}
