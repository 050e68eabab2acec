package lsp

import (
	"context"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"go.lsp.dev/jsonrpc2"
	"go.lsp.dev/protocol"
	"go.lsp.dev/uri"
	"go.uber.org/zap"

	"neojoin/internal/pipeline/workspace"
	"neojoin/lsp/internal/session"
	"neojoin/runtime/render"
)

// The notifications, which docs/protocol.md describes.
const (
	methodPreview      = "neojoin/preview"
	methodChanged      = "neojoin/changed"
	methodClosePreview = "neojoin/closePreview"
)

// displays holds the display of each query of which something is shown.
type displays struct {
	mu     sync.Mutex
	byPath map[string]*display
}

// A display is what the client shows of one query, and keeps that fresh.
type display struct {
	server *server
	hold   *session.Hold
	orders map[string]*order // the latest for each slot; guarded by the lock of displays

	previews, others chore
	listings         listings

	turn      chan struct{}         // full while a preview is made; guards the rest
	previewed *workspace.Evaluation // the last that was shown with a view
	diff      *render.Diff          // of previewed, against the last different one
}

func (all *displays) find(path string) *display {
	all.mu.Lock()
	defer all.mu.Unlock()
	return all.byPath[path]
}

func (all *displays) all() map[string]*display {
	all.mu.Lock()
	defer all.mu.Unlock()
	return maps.Clone(all.byPath)
}

// slot names the place where an order's result is shown. A later order for the same place replaces it.
func (s *server) slot(o *order) string {
	if s.client.preview {
		return o.command
	}
	return o.fileName()
}

// fileName names the file with the result, for a client that does not show it itself.
func (o *order) fileName() string {
	what := map[string]string{commandPreview: "view", commandRules: "rules", commandOverlaps: "overlaps", commandViewType: "viewtype"}
	parts := slices.DeleteFunc([]string{stem(o.file), o.Query, o.Kind, what[o.command], "txt"}, func(part string) bool { return part == "" })
	return portableName(strings.Join(parts, "."))
}

func stem(path string) string { return strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)) }

// portableName replaces the characters that some system forbids in the name of a file.
func portableName(name string) string {
	return strings.Map(func(r rune) rune {
		if r < ' ' || strings.ContainsRune(`/\:*?"<>|`, r) {
			return '-'
		}
		return r
	}, name)
}

// subscribe notes an order, so that its result stays fresh. It returns how to take that back.
func (s *server) subscribe(o *order) (d *display, undo func(), err error) {
	all := &s.displays
	all.mu.Lock()
	defer all.mu.Unlock()
	if d = all.byPath[o.file]; d == nil {
		hold, err := s.session.Hold(o.file)
		if err != nil {
			return nil, nil, err
		}
		d = &display{server: s, hold: hold, orders: map[string]*order{}, turn: make(chan struct{}, 1)}
		if all.byPath == nil {
			all.byPath = map[string]*display{}
		}
		all.byPath[o.file] = d
	}
	slot := s.slot(o)
	before := d.orders[slot]
	d.orders[slot] = o
	return d, func() {
		all.mu.Lock()
		defer all.mu.Unlock()
		switch {
		case d.orders[slot] != o:
		case before != nil:
			d.orders[slot] = before
		case len(d.orders) > 1:
			delete(d.orders, slot)
		default:
			all.close(o.file)
		}
	}, nil
}

// close needs the lock.
func (all *displays) close(path string) {
	if d := all.byPath[path]; d != nil {
		delete(all.byPath, path)
		clear(d.orders)
		d.hold.Release()
	}
}

func (s *server) closePreview(params *argument) error {
	path, err := parsePath(params.URI)
	s.displays.mu.Lock()
	defer s.displays.mu.Unlock()
	s.displays.close(path)
	return err
}

// show runs one of the commands that show something.
func (s *server) show(ctx context.Context, o *order, hold *session.Hold) (any, error) {
	d, undo, err := s.subscribe(o)
	if err != nil {
		return nil, err
	}
	jsonrpc2.Async(ctx)

	var path string
	answer, err := d.answer(ctx, job{order: o, hold: hold}, func(a answer) (err error) {
		if !s.client.preview {
			path, err = s.scratch.write(o.file, o.fileName(), []byte(a.header().Text))
		}
		return err
	})
	if err != nil {
		undo()
		return nil, err
	}
	if path != "" {
		s.open(path)
	}
	return answer, nil
}

// open shows a file, or else tells its path. It does not wait, since some
// clients answer no request while they wait for a command.
func (s *server) open(path string) {
	tell := func() { s.showMessage(protocol.MessageTypeInfo, "NeoJoin keeps the result up to date in "+path) }
	if !s.client.showDocument {
		tell()
		return
	}
	s.spawn(func() {
		var result protocol.ShowDocumentResult
		params := &protocol.ShowDocumentParams{URI: uri.File(path), TakeFocus: new(true)}
		if !s.call(s.ctx, protocol.MethodWindowShowDocument, params, &result) || !result.Success {
			tell()
		}
	})
}

// refresh brings all that is shown up to date. Rules do not wait for the view.
func (d *display) refresh() {
	d.previews.schedule(d.server, func() {
		d.server.models.awaitQuiet()
		d.update(d.shown(commandPreview))
	})
	d.others.schedule(d.server, func() {
		switch orders := d.shown(commandRules, commandViewType, commandOverlaps); {
		case !d.server.client.preview:
			d.update(orders)
		case len(orders) > 0:
			d.server.notify(methodChanged, argument{URI: orders[0].URI})
		}
	})
}

// shown returns the live orders for the commands, in that order.
func (d *display) shown(commands ...string) (orders []*order) {
	d.server.displays.mu.Lock()
	defer d.server.displays.mu.Unlock()
	for _, command := range commands {
		for o := range maps.Values(d.orders) {
			if o.command == command {
				orders = append(orders, o)
			}
		}
	}
	return orders
}

func (d *display) update(orders []*order) {
	s := d.server
	for _, o := range orders {
		_, err := d.answer(s.ctx, job{order: o, hold: d.hold, unasked: true}, func(a answer) (err error) {
			switch {
			case !slices.Contains(d.shown(o.command), o): // closed or replaced meanwhile
			case s.client.preview:
				s.notify(methodPreview, a)
			default:
				_, err = s.scratch.write(o.file, o.fileName(), []byte(a.header().Text))
			}
			return err
		})
		if err != nil {
			s.log.Info("not refreshed", zap.String("command", o.command), zap.String("query", o.file), zap.Error(err))
		}
	}
}

// answer computes a job's result and delivers it. Previews take turns, since each is compared with the one before.
func (d *display) answer(ctx context.Context, j job, deliver func(answer) error) (a answer, err error) {
	switch j.command {
	case commandPreview:
		select {
		case d.turn <- struct{}{}:
			defer func() { <-d.turn }()
		case <-ctx.Done():
			return nil, ctx.Err()
		}
		a, err = d.preview(ctx, j)
	case commandRules:
		a, err = d.server.rules(j)
	case commandOverlaps:
		a, err = d.server.overlaps(ctx, j)
	default:
		a, err = d.server.viewType(j)
	}
	if err != nil {
		return nil, err
	}
	return a, deliver(a)
}
