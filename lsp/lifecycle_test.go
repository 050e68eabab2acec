package lsp_test

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
	"testing"

	"go.uber.org/zap"

	"neojoin/lsp"
)

func frame(body string) string { return fmt.Sprintf("Content-Length: %d\r\n\r\n%s", len(body), body) }

func call(id int, method, params string) string {
	return frame(fmt.Sprintf(`{"jsonrpc":"2.0","id":%d,"method":%q,"params":%s}`, id, method, params))
}

func notice(method, params string) string {
	return frame(fmt.Sprintf(`{"jsonrpc":"2.0","method":%q,"params":%s}`, method, params))
}

var (
	initialize = call(1, "initialize", `{"capabilities":{}}`)
	shutdown   = frame(`{"jsonrpc":"2.0","id":9,"method":"shutdown"}`)
	exit       = frame(`{"jsonrpc":"2.0","method":"exit"}`)
)

// responses returns "id:code" for each response in the output, sorted, with 0 for a success.
func responses(t *testing.T, output io.Reader) (got []string) {
	for in := bufio.NewReader(output); ; {
		var length int
		if _, err := fmt.Fscanf(in, "Content-Length: %d\r\n\r\n", &length); errors.Is(err, io.ErrUnexpectedEOF) {
			slices.Sort(got)
			return got
		}
		var message struct {
			ID, Result json.RawMessage
			Method     string
			Error      struct{ Code int }
		}
		body, err := io.ReadAll(io.LimitReader(in, int64(length)))
		must(t, errors.Join(err, json.Unmarshal(body, &message)))
		if message.Method == "" {
			if (message.Result == nil) == (message.Error.Code == 0) {
				t.Errorf("a response needs either a result or an error: %s", body)
			}
			got = append(got, fmt.Sprintf("%s:%d", message.ID, message.Error.Code))
		}
	}
}

func TestConversations(t *testing.T) {
	t.Parallel()
	refused := func(id any, code int) string { return fmt.Sprintf("%v:%d", id, code) }
	const position = `"position":{"line":0,"character":0}`
	open := notice("textDocument/didOpen", `{"textDocument":{"uri":"untitled:a","version":1,"text":"export"}}`)
	hover := call(3, "textDocument/hover", `{"textDocument":{"uri":"untitled:a"},`+position+`}`)

	for _, test := range []struct {
		name   string
		input  []string
		want   []string
		status int
	}{
		{"orderly", []string{initialize, shutdown, exit}, []string{"1:0", "9:0"}, 0},
		{"nothing after exit", []string{initialize, shutdown, exit, hover}, []string{"1:0", "9:0"}, 0},
		{"exit without shutdown", []string{initialize, exit}, []string{"1:0"}, 1},
		{"exit at once", []string{exit}, nil, 1},
		{"no input", nil, nil, 1},
		{"input closed after shutdown", []string{initialize, shutdown}, []string{"1:0", "9:0"}, 0},
		{"input closed with a request open", []string{initialize, open, hover}, []string{"1:0", "3:0"}, 1},
		{"input closed inside a message", []string{initialize, hover[:40]}, []string{"1:0"}, 1},
		{"before initialize", []string{open, hover, initialize}, []string{"1:0", refused(3, notInitialized)}, 1},
		{"initialize twice", []string{initialize, call(2, "initialize", "{}")}, []string{"1:0", refused(2, invalidRequest)}, 1},
		{"after shutdown", []string{initialize, shutdown, hover, exit}, []string{"1:0", refused(3, invalidRequest), "9:0"}, 0},
		{"Lua's empty tables", []string{call(1, "initialize", `{"rootUri":null,"capabilities":{"window":[]},"initializationOptions":[]}`)}, []string{"1:0"}, 1},
	} {
		t.Run(test.name, func(t *testing.T) { converse(t, test.input, test.want, test.status) })
	}

	// After each of these the server goes on.
	for _, test := range []struct{ name, input, want string }{
		{"no JSON", frame(`{"jsonrpc":`), refused("null", parseError)},
		{"empty body", frame(""), refused("null", parseError)},
		{"no length", "Content-Type: text/plain\r\n\r\n", refused("null", parseError)},
		{"negative length", "Content-Length: -2\r\n\r\n{}", refused("null", parseError)},
		{"huge length", "Content-Length: 99999999999999999999\r\n\r\n", refused("null", parseError)},
		{"no object", frame(`42`), refused("null", invalidRequest)},
		{"method no string", frame(`{"jsonrpc":"2.0","id":2,"method":7}`), refused(2, invalidRequest)},
		{"id no integer", frame(`{"jsonrpc":"2.0","id":1.5,"method":"shutdown"}`), refused("null", invalidRequest)},
		{"unknown request", call(2, "$/unknown", "{}"), refused(2, methodNotFound)},
		{"unknown notification", notice("$/unknown", "{}"), ""},
		{"unasked response", frame(`{"jsonrpc":"2.0","id":77,"result":null}`), ""},
		{"notification with an id", call(2, "textDocument/didSave", "{}"), refused(2, invalidRequest)},
		{"wrong parameters", call(2, "textDocument/hover", `{"textDocument":5}`), refused(2, invalidParams)},
		{"no parameters", frame(`{"jsonrpc":"2.0","id":2,"method":"textDocument/hover"}`), refused(2, invalidParams)},
		{"negative position", call(2, "textDocument/hover", `{"textDocument":{"uri":"untitled:a"},"position":{"line":-1,"character":0}}`), refused(2, invalidParams)},
		{"position past the end", call(2, "textDocument/hover", `{"textDocument":{"uri":"untitled:a"},"position":{"line":9,"character":2147483647}}`), "2:0"},
		{"unknown document", call(2, "textDocument/hover", `{"textDocument":{"uri":"untitled:b"},`+position+`}`), refused(2, requestFailed)},
		{"wrong notification", notice("textDocument/didChange", `{"contentChanges":7}`), ""},
		{"change without open", notice("textDocument/didChange", `{"textDocument":{"uri":"untitled:b","version":2},"contentChanges":[]}`), ""},
		{"cancel of nothing", notice("$/cancelRequest", `{"id":"x"}`), ""},
		{"panic", call(2, "test/panic", "{}"), refused(2, internalError)},
		{"panic in the background", call(2, "test/panicLater", "{}"), refused(2, internalError)},
		{"panic in a notification", notice("test/panicQuietly", "{}"), ""},
	} {
		t.Run(test.name, func(t *testing.T) {
			want := append([]string{"1:0", "3:0", "9:0"}, strings.Fields(test.want)...)
			slices.Sort(want)
			converse(t, []string{initialize, open, test.input, hover, shutdown, exit}, want, 0)
		})
	}
}

func converse(t *testing.T, input, want []string, status int) {
	var output bytes.Buffer
	got := lsp.Serve(t.Context(), strings.NewReader(strings.Join(input, "")), &output, zap.NewNop(), "test")
	equal(t, "exit status", got, status)
	equal(t, "responses", responses(t, &output), want)
}

func TestEndsWithItsContext(t *testing.T) {
	t.Parallel()
	in, keepOpen := io.Pipe()
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	equal(t, "exit status", lsp.Serve(ctx, in, io.Discard, zap.NewNop(), "test"), 1)
	must(t, keepOpen.Close())
}

func TestEndsWhenOutputIsClosed(t *testing.T) {
	t.Parallel()
	in, client := io.Pipe()
	closed, out := io.Pipe()
	must(t, closed.Close())
	go func() { _, _ = io.WriteString(client, initialize) }() // the status tells
	equal(t, "exit status", lsp.Serve(t.Context(), in, out, zap.NewNop(), "test"), 1)
	must(t, client.Close())
}
