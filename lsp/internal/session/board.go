package session

import (
	"context"
	"errors"
	"maps"
	"reflect"
	"slices"
	"sync"

	"neojoin/internal/source"
)

// A board knows which diagnostics the client has. Those in a model file are the
// union of what the open queries have found there.
type board struct {
	publish func(path string, snapshot *Snapshot, diagnostics []source.Diagnostic)

	mu      sync.Mutex
	notices map[string]*notice             // by the query's path
	models  map[string][]source.Diagnostic // by the model's path
}

// A notice is what one open query has put on the board.
type notice struct {
	snapshot  *Snapshot
	settled   bool
	own       []source.Diagnostic
	elsewhere map[string][]source.Diagnostic
}

// announce shows provisional diagnostics of a query's own text, unless the final ones came first.
func (b *board) announce(snapshot *Snapshot, diagnostics []source.Diagnostic) {
	b.post(snapshot, diagnostics, false)
}

// settle shows the final diagnostics of a snapshot, in all files.
func (b *board) settle(snapshot *Snapshot, diagnostics []source.Diagnostic) {
	b.post(snapshot, diagnostics, true)
}

func (b *board) post(snapshot *Snapshot, diagnostics []source.Diagnostic, settled bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	// A snapshot is cancelled before the next one exists, so this keeps versions from going back.
	if !snapshot.Open || errors.Is(context.Cause(snapshot.ctx), errSuperseded) {
		return
	}
	path := snapshot.File.Path
	last := b.notices[path]
	if last == nil {
		last = &notice{}
	}
	if last.snapshot == snapshot && last.settled {
		return
	}

	byFile := map[string][]source.Diagnostic{}
	for _, d := range diagnostics {
		if d.Location.Path == "" {
			d.Location.Path = path
		}
		byFile[d.Location.Path] = append(byFile[d.Location.Path], d)
	}
	next := &notice{snapshot: snapshot, settled: settled, own: byFile[path], elsewhere: last.elsewhere}
	if b.notices == nil {
		b.notices = map[string]*notice{}
	}
	b.notices[path] = next
	if settled {
		delete(byFile, path)
		next.elsewhere = byFile
		b.updateModels()
	}
	if last.snapshot == nil || last.snapshot.Text != snapshot.Text || !reflect.DeepEqual(last.own, next.own) {
		b.publish(path, snapshot, next.own)
	}
}

// withdraw clears all that a query has put on the board.
func (b *board) withdraw(path string) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.notices[path] != nil {
		delete(b.notices, path)
		b.updateModels()
		b.publish(path, nil, nil)
	}
}

func (b *board) updateModels() {
	type key struct {
		at      source.Location
		message string
	}
	models, seen := map[string][]source.Diagnostic{}, map[key]bool{}
	for _, query := range slices.Sorted(maps.Keys(b.notices)) {
		for path, diagnostics := range b.notices[query].elsewhere {
			for _, d := range diagnostics {
				if k := (key{d.Location, d.Message}); !seen[k] {
					seen[k], models[path] = true, append(models[path], d)
				}
			}
		}
	}
	for path := range b.models {
		if models[path] == nil {
			b.publish(path, nil, nil)
		}
	}
	for path, diagnostics := range models {
		if !reflect.DeepEqual(diagnostics, b.models[path]) {
			b.publish(path, nil, diagnostics)
		}
	}
	b.models = models
}
