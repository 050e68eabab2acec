package lsp

import (
	"context"

	"go.lsp.dev/jsonrpc2"
)

// No input is known to make the server panic, so the tests get methods that do.
func init() {
	routes["test/panic"] = request(func(*server, context.Context, *any) (any, error) { panic("in order") })
	routes["test/panicLater"] = request(func(_ *server, ctx context.Context, _ *any) (any, error) {
		jsonrpc2.Async(ctx)
		panic("overtaken")
	})
	routes["test/panicQuietly"] = notification(func(*server, *any) error { panic("unanswered") })
}
