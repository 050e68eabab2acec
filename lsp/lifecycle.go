package lsp

import (
	"context"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
)

// state is how far the conversation has come.
type state int

const (
	created state = iota
	running
	shutDown
)

// admit refuses a message that the specification forbids in the present state.
func (s *server) admit(method string) error {
	switch {
	case method == protocol.MethodExit:
		return nil
	case s.state == shutDown:
		return jsonrpc2.NewError(jsonrpc2.InvalidRequest, "the server is shut down; only exit may follow")
	case s.state == created && method != protocol.MethodInitialize:
		return jsonrpc2.NewError(jsonrpc2.ServerNotInitialized, "the first request must be initialize")
	case s.state == running && method == protocol.MethodInitialize:
		return jsonrpc2.NewError(jsonrpc2.InvalidRequest, "the server is initialized already")
	}
	return nil
}

// initializeParams is the part of protocol.InitializeParams that matters here.
// It leaves the capabilities untyped, so that a slip in one that the server
// never uses, such as Lua's [] for {}, does not keep a client out.
type initializeParams struct {
	RootPath     string                     `json:"rootPath"`
	RootURI      uri.URI                    `json:"rootUri"`
	Folders      []protocol.WorkspaceFolder `json:"workspaceFolders"`
	Capabilities any                        `json:"capabilities"`
	Options      any                        `json:"initializationOptions"`
}

func (p *initializeParams) folders() []protocol.WorkspaceFolder {
	switch {
	case len(p.Folders) > 0:
		return p.Folders
	case p.RootURI.IsFile() && p.RootURI.Path() != "/":
		return []protocol.WorkspaceFolder{{URI: p.RootURI}}
	case p.RootPath != "":
		return []protocol.WorkspaceFolder{{URI: uri.File(p.RootPath)}}
	}
	return nil
}

func (s *server) initialize(_ context.Context, params *initializeParams) (any, error) {
	s.client = readCapabilities(params.Capabilities)
	s.configure(func(c *clientConfig) {
		c.addFolders(params.folders())
		c.initial = layerOf(params.Options)
	})
	s.state = running
	return &protocol.InitializeResult{
		Capabilities: s.client.offer(),
		ServerInfo:   protocol.ServerInfo{Name: "neojoin", Version: protocol.NewOptional(s.version)},
	}, nil
}

func (s *server) initialized(*any) error {
	if s.client.registerConfiguration {
		s.spawn(func() {
			s.call(s.ctx, protocol.MethodClientRegisterCapability, &protocol.RegistrationParams{
				Registrations: []protocol.Registration{{
					ID:              section,
					Method:          protocol.MethodWorkspaceDidChangeConfiguration,
					RegisterOptions: encode(map[string]string{"section": section}),
				}},
			}, nil)
		})
	}
	s.pullSettings()
	return nil
}

func (s *server) shutdown(context.Context, *any) (any, error) {
	s.state = shutDown
	return nil, nil
}

func (s *server) exit(*any) error { return s.stream.Close() }
