package lsp

import (
	"context"
	"errors"
	"slices"
	"sync"

	"neojoin/lsp/internal/insight"
	"neojoin/lsp/internal/session"
	"neojoin/runtime"
	"neojoin/runtime/render"
)

// maxListings is how many orders of one view are kept: a tree pages through several containments at once.
const maxListings = 4

type pageArgument struct {
	Filter string `json:"filter,omitempty"`
	Sort   struct {
		Feature    string `json:"feature"`
		Descending bool   `json:"descending"`
	} `json:"sort,omitzero"`
	Changed bool   `json:"changed,omitzero"`
	Offset  int    `json:"offset,omitzero"`
	Limit   *int   `json:"limit,omitzero"`
	Parent  string `json:"parent,omitempty"`
	Feature string `json:"feature,omitempty"`
	Find    string `json:"find,omitempty"`
}

type page struct {
	Total int          `json:"total"`
	Rows  []viewObject `json:"rows"`
	Index *int         `json:"index,omitzero"`
}

// listings keeps the latest ones of a view, so that only the first page pays for the filter and the order.
type listings struct {
	mu     sync.Mutex
	view   *runtime.View
	diff   *render.Diff
	recent []keptListing
}

type keptListing struct {
	render.Selection
	*render.Listing
}

// show makes a view the one to page through.
func (l *listings) show(view *runtime.View, diff *render.Diff) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.view != view || l.diff != diff {
		l.view, l.diff, l.recent = view, diff, nil
	}
}

func (l *listings) find(ctx context.Context, o *order) (*render.Listing, error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	selection := render.Selection{
		Parent: o.Parent, Feature: o.Feature, Filter: o.Filter, Changed: o.Changed, SortBy: o.Sort.Feature, Descending: o.Sort.Descending,
	}
	if selection.Query = insight.Find(l.view.Definition, o.Query); selection.Query == nil && o.Query != "" {
		return nil, unknownClass(l.view.Definition, o.Query)
	}
	if i := slices.IndexFunc(l.recent, func(kept keptListing) bool { return kept.Selection == selection }); i >= 0 {
		return l.recent[i].Listing, nil
	}
	listing, err := render.NewListing(ctx, l.view, l.diff, selection)
	if ctx.Err() != nil {
		return nil, ctx.Err()
	} else if err != nil {
		return nil, invalidParams("%v", err)
	}
	l.recent = append(l.recent[max(0, len(l.recent)-maxListings+1):], keptListing{selection, listing})
	return listing, nil
}

// pageView reads the view that was last previewed, so that a page fits those beside it. Without one it takes the present view.
func (s *server) pageView(ctx context.Context, o *order, hold *session.Hold) (any, error) {
	if o.Offset < 0 || o.Limit == nil || *o.Limit < 0 {
		return nil, invalidParams("%s needs an offset and a limit that are not negative", o.command)
	}
	var from *listings
	if d := s.displays.find(o.file); d != nil && d.listings.isShown() {
		from = &d.listings
	} else if run, err := hold.Evaluate(ctx); err != nil {
		return nil, err
	} else if run.View == nil {
		return nil, errors.New("there is no view: " + insight.FirstError(run.Diagnostics))
	} else {
		from = &listings{view: run.View}
	}
	listing, err := from.find(ctx, o)
	if err != nil {
		return nil, err
	}
	p := &page{Total: listing.Total(), Rows: s.mapper(nil).viewObjects(listing.Page(o.Offset, *o.Limit))}
	if o.Find != "" {
		p.Index = new(listing.Index(o.Find))
	}
	return p, nil
}

func (l *listings) isShown() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.view != nil
}
