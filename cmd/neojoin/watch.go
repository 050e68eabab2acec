package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"time"

	"neojoin/cmd/neojoin/internal/report"
	"neojoin/cmd/neojoin/internal/terminal"
	"neojoin/internal/base/escape"
	"neojoin/internal/pipeline/workspace"
	"neojoin/runtime"
	"neojoin/runtime/render"
)

// A watch shows the view of one query again and again.
type watch struct {
	*pipeline
	query string
	out   *output

	// onScreen is set if a tree goes to a terminal. It then replaces the last
	// one, is cut if it is huge, and has its changes marked.
	onScreen bool
	last     *runtime.View
}

// watch runs until ctx ends, which is no failure. Errors in the query and its models do not end it.
func (p *pipeline) watch(ctx context.Context, path string, out *output) error {
	file, diagnostics := workspace.ReadQuery(path)
	if file == nil {
		return p.report(diagnostics)
	}
	if err := out.check([]string{file.Path}); err != nil {
		return err
	}
	w := &watch{pipeline: p, query: file.Path, out: out}
	w.onScreen = out.file() == "" && out.format.value == "tree" && terminal.Is(os.Stdout)
	changes := make(chan struct{}, 1)
	watcher := p.workspace.Watch(func(change workspace.Change) {
		if w.concerns(change) {
			select {
			case changes <- struct{}{}:
			default:
			}
		}
	})
	defer watcher.Close()
	for ctx.Err() == nil {
		w.round(ctx, changes)
	}
	return nil
}

func (w *watch) concerns(change workspace.Change) bool {
	// Writing the view must not set off another round.
	if len(change.Paths) == 1 && w.out.file() != "" && sameFile(change.Paths[0], w.out.path) {
		return false
	}
	return len(change.Queries) > 0 || slices.Contains(change.Paths, w.query)
}

// round shows the view, and returns at the next change, which also cuts the computation short.
func (w *watch) round(ctx context.Context, changes <-chan struct{}) {
	current, outdate := context.WithCancel(ctx)
	go func() {
		defer outdate()
		select {
		case <-changes:
		case <-ctx.Done():
		}
	}()
	if w.onScreen {
		fmt.Fprint(os.Stdout, terminal.Clear)
	}
	outcome, err := w.refresh(ctx, current)
	if current.Err() != nil {
		return
	}
	if err != nil {
		complain(err)
		outcome = "no new view"
	}
	fmt.Fprintf(os.Stderr, "[%s] %s: %s; watching for changes, Ctrl-C stops\n",
		time.Now().Format(time.TimeOnly), escape.Terminal(report.Path(w.query)), outcome)
	<-current.Done()
}

// refresh computes the view within current, writes it within ctx, so that no
// change leaves half a document in a pipe, and says what came of it.
func (w *watch) refresh(ctx, current context.Context) (outcome string, err error) {
	evaluation, err := w.view(current, w.query, w.out)
	if err != nil {
		return "", err
	}
	view := evaluation.View
	var diff *render.Diff
	outcome = "first view"
	if w.last != nil {
		if diff, err = render.Compare(current, w.last, view); err != nil {
			return "", err
		}
		outcome = diff.String()
	}
	if w.onScreen {
		_, err = io.WriteString(os.Stdout, render.NewPreview(view, nil, diff).Text)
	} else {
		err = w.writeView(ctx, evaluation, w.out)
	}
	if err == nil {
		w.last = view
	}
	return outcome, err
}
