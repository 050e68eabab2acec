package lsp

import (
	"context"
	"maps"
	"slices"
	"strings"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"

	"neojoin/compiler"
	"neojoin/lsp/internal/session"
)

// The commands, which docs/protocol.md describes.
const (
	commandPreview  = "neojoin.previewView"
	commandRules    = "neojoin.showRules"
	commandOverlaps = "neojoin.showOverlaps"
	commandViewType = "neojoin.showViewType"
	commandExport   = "neojoin.exportView"
	commandGenerate = "neojoin.generateViewType"

	commandPage          = "neojoin.pageView"
	commandApplyEdits    = "neojoin.applyEdits"
	commandSetParameters = "neojoin.setParameters"
	commandChooseModels  = "neojoin.chooseModels"
	commandMetamodels    = "neojoin.showMetamodels"
	commandAddQuery      = "neojoin.addQuery"
)

// shownCommands have results that the server keeps fresh. [display.answer] computes those.
var shownCommands = []string{commandPreview, commandRules, commandOverlaps, commandViewType}

// actions has the other commands. Each runs beside later messages, with a hold on its query.
var actions = map[string]func(*server, context.Context, *order, *session.Hold) (any, error){
	commandExport: (*server).write, commandGenerate: (*server).write, commandPage: (*server).pageView, commandApplyEdits: (*server).applyEdits,
	commandSetParameters: (*server).setParameters, commandChooseModels: (*server).chooseModels,
	commandMetamodels: (*server).showMetamodels, commandAddQuery: (*server).addQuery,
}

var commands = slices.Concat(shownCommands, slices.Sorted(maps.Keys(actions)))

var ruleKinds = map[string]compiler.Kind{"": compiler.TGG, "tgg": compiler.TGG, "forward": compiler.Forward, "backward": compiler.Backward}

// An argument is what every command takes.
type argument struct {
	URI   string `json:"uri"`
	Query string `json:"query,omitempty"`
	Kind  string `json:"kind,omitempty"`
	Path  string `json:"path,omitempty"`

	Format string `json:"format,omitempty"`
	pageArgument
	editsArgument
	setupArgument
	browseArgument
}

// An order is a command with its argument.
type order struct {
	argument
	command string
	file    string // the path of the query
}

func (s *server) executeCommand(ctx context.Context, params *protocol.ExecuteCommandParams) (any, error) {
	if params.Command == commandApplyFix && len(params.Arguments) == 1 {
		return nil, s.applyFix(ctx, params.Arguments[0])
	}
	o, err := s.readOrder(params)
	if err != nil {
		return nil, err
	}
	s.session.Revalidate(o.file)
	hold, err := s.session.Hold(o.file) // not that of a display, which may be closed meanwhile
	if err != nil {
		return nil, err
	}
	defer hold.Release()
	if action := actions[o.command]; action != nil {
		jsonrpc2.Async(ctx)
		return action(s, ctx, o, hold)
	}
	return s.show(ctx, o, hold)
}

func (s *server) readOrder(params *protocol.ExecuteCommandParams) (*order, error) {
	if !slices.Contains(commands, params.Command) {
		return nil, invalidParams("there is no command %q; there are %s", params.Command, strings.Join(commands, ", "))
	}
	o := &order{command: params.Command}
	if len(params.Arguments) != 1 || protocol.Unmarshal(params.Arguments[0], &o.argument) != nil || o.URI == "" {
		return nil, invalidParams(`%s takes one argument, such as {"uri": "file:///home/me/query.nj"}`, o.command)
	}
	if _, known := ruleKinds[o.Kind]; !known {
		return nil, invalidParams("the kind of rules must be tgg, forward or backward, not %q", o.Kind)
	}
	var err error
	if o.file, err = parsePath(o.URI); err == nil && !s.isQuery(o.file) {
		err = invalidParams("%s is not a query; %s needs a .nj file", o.file, o.command)
	}
	return o, err
}
