package lsp

import (
	"context"
	"errors"
	"fmt"
	"time"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.uber.org/zap"
)

// requestFailed is LSP's code for a well-formed request that cannot be met.
const requestFailed = jsonrpc2.Code(protocol.LSPErrorCodesRequestFailed)

// A route handles one method. It starts on the goroutine that reads the
// messages, so it sees the effect of all earlier ones and of no later one.
type route struct {
	isCall bool
	handle func(s *server, ctx context.Context, params []byte) (any, error)
}

var routes = map[string]route{
	protocol.MethodInitialize:  request((*server).initialize),
	protocol.MethodInitialized: notification((*server).initialized),
	protocol.MethodShutdown:    request((*server).shutdown),
	protocol.MethodExit:        notification((*server).exit),

	protocol.MethodCancelRequest:                      notification((*server).cancelRequest),
	protocol.MethodWindowWorkDoneProgressCancel:       notification((*server).cancelProgress),
	protocol.MethodWorkspaceDidChangeConfiguration:    notification((*server).didChangeConfiguration),
	protocol.MethodWorkspaceDidChangeWorkspaceFolders: notification((*server).didChangeFolders),
	protocol.MethodWorkspaceDidChangeWatchedFiles:     notification((*server).didChangeWatchedFiles),
	protocol.MethodWorkspaceSymbol:                    request((*server).workspaceSymbols),
	protocol.MethodWorkspaceExecuteCommand:            request((*server).executeCommand),
	methodClosePreview:                                notification((*server).closePreview),

	protocol.MethodTextDocumentDidOpen:   notification((*server).didOpen),
	protocol.MethodTextDocumentDidChange: notification((*server).didChange),
	protocol.MethodTextDocumentDidSave:   notification((*server).didSave),
	protocol.MethodTextDocumentDidClose:  notification((*server).didClose),

	protocol.MethodTextDocumentCodeAction:          onDocument((*document).codeActions),
	protocol.MethodTextDocumentCodeLens:            onDocument((*document).codeLenses),
	protocol.MethodTextDocumentCompletion:          onDocument((*document).completion),
	protocol.MethodTextDocumentDefinition:          onDocument((*document).definition),
	protocol.MethodTextDocumentDocumentHighlight:   onDocument((*document).highlights),
	protocol.MethodTextDocumentDocumentSymbol:      onDocument((*document).symbols),
	protocol.MethodTextDocumentFoldingRange:        onDocument((*document).folds),
	protocol.MethodTextDocumentFormatting:          onDocument((*document).format),
	protocol.MethodTextDocumentHover:               onDocument((*document).hover),
	protocol.MethodTextDocumentInlayHint:           onDocument((*document).inlayHints),
	protocol.MethodTextDocumentPrepareRename:       onDocument((*document).prepareRename),
	protocol.MethodTextDocumentReferences:          onDocument((*document).references),
	protocol.MethodTextDocumentRename:              onDocument((*document).rename),
	protocol.MethodTextDocumentSelectionRange:      onDocument((*document).selectionRanges),
	protocol.MethodTextDocumentSemanticTokensFull:  onDocument((*document).allTokens),
	protocol.MethodTextDocumentSemanticTokensRange: onDocument((*document).rangeTokens),
	protocol.MethodTextDocumentSignatureHelp:       onDocument((*document).signatureHelp),
}

// notification routes a message that changes the server's state. The next one waits for it.
func notification[P any](handle func(*server, *P) error) route {
	return route{handle: func(s *server, _ context.Context, data []byte) (any, error) {
		params, err := decodeParams[P](data)
		if err != nil {
			return nil, err
		}
		return nil, handle(s, params)
	}}
}

// request routes a call. Its handler calls jsonrpc2.Async before any slow work.
func request[P any](handle func(*server, context.Context, *P) (any, error)) route {
	return route{isCall: true, handle: func(s *server, ctx context.Context, data []byte) (any, error) {
		params, err := decodeParams[P](data)
		if err != nil {
			return nil, err
		}
		return handle(s, ctx, params)
	}}
}

// onDocument routes a call about one query. It takes the query's snapshot in
// the order of the messages, and then lets later ones overtake it.
func onDocument[P any](handle func(*document, context.Context, *P) (any, error)) route {
	return route{isCall: true, handle: func(s *server, ctx context.Context, data []byte) (any, error) {
		params, err := decodeParams[P](data)
		if err != nil {
			return nil, err
		}
		about, err := decodeParams[struct {
			TextDocument protocol.TextDocumentIdentifier `json:"textDocument"`
		}](data)
		if err != nil || about.TextDocument.URI == "" {
			return nil, invalidParams("textDocument.uri is missing")
		}
		path := pathOf(about.TextDocument.URI)
		if !s.isQuery(path) {
			return nil, nil
		}
		snapshot, err := s.session.Snapshot(path)
		if err != nil {
			return nil, err
		}
		jsonrpc2.Async(ctx)
		return handle(s.document(snapshot), ctx, params)
	}}
}

func decodeParams[P any](data []byte) (*P, error) {
	params := new(P)
	if len(data) == 0 {
		return params, nil
	}
	if err := protocol.Unmarshal(data, params); err != nil {
		return nil, invalidParams("the parameters are malformed: %v", err)
	}
	return params, nil
}

func invalidParams(format string, args ...any) error {
	return jsonrpc2.Errorf(jsonrpc2.InvalidParams, format, args...)
}

// withOwnContext gives each message a context that ends with it or with the server. That of
// jsonrpc2 is recycled, and crashes the goroutine through which a derived context watches it.
func (s *server) withOwnContext(handle jsonrpc2.Handler) jsonrpc2.Handler {
	return func(ctx context.Context, message *jsonrpc2.Request) (any, error) {
		ctx, cancel := context.WithCancel(context.WithoutCancel(ctx))
		defer cancel()
		defer context.AfterFunc(s.ctx, cancel)()
		return handle(ctx, message)
	}
}

// handle is the connection's handler. Nothing that goes wrong with one message
// gets past it: jsonrpc2 would close the connection.
func (s *server) handle(ctx context.Context, message *jsonrpc2.Request) (result any, err error) {
	method, isCall, start := message.Clone().Method(), message.IsCall(), time.Now()
	defer func() {
		if cause := recover(); cause != nil {
			s.log.Error("panic", zap.String("method", method), zap.Any("cause", cause), zap.Stack("stack"))
			result, err = nil, jsonrpc2.Errorf(jsonrpc2.InternalError, "neojoin has a fault in %s: %v", method, cause)
		}
		s.log.Debug("handled", zap.String("method", method), zap.Duration("took", time.Since(start)), zap.Error(err))
		if !isCall && err != nil {
			s.log.Warn("notification dropped", zap.String("method", method), zap.Error(err))
			err = nil
		}
	}()
	if err := s.admit(method); err != nil {
		return nil, err
	}
	route, known := routes[method]
	switch {
	case !known && !isCall:
		return nil, nil
	case !known:
		return nil, jsonrpc2.Errorf(jsonrpc2.MethodNotFound, "the server has no method %q", method)
	case route.isCall != isCall:
		return nil, jsonrpc2.Errorf(jsonrpc2.InvalidRequest, "%s is used with an id where it has none, or the reverse", method)
	}
	result, err = route.handle(s, ctx, message.Params())
	if isCall && ctx.Err() != nil && method != protocol.MethodWorkspaceExecuteCommand {
		err = ctx.Err() // a command's effects are reported even if they came too late to stop
	}
	return result, withCode(err)
}

// withCode gives every error the code that a client acts on.
func withCode(err error) error {
	var coded *jsonrpc2.Error
	switch {
	case err == nil, errors.As(err, &coded):
		return err
	case errors.Is(err, context.Canceled):
		return protocol.ErrRequestCancelled
	default:
		return jsonrpc2.NewError(requestFailed, err.Error())
	}
}

func (s *server) cancelRequest(params *protocol.CancelParams) error {
	switch id := params.ID.(type) {
	case protocol.Integer:
		s.cancelCall(jsonrpc2.NewNumberID(int64(id)))
	case protocol.String:
		s.cancelCall(jsonrpc2.NewStringID(string(id)))
	default:
		return fmt.Errorf("the id %v is neither a number nor a string", id)
	}
	return nil
}
