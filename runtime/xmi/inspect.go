package xmi

import (
	"context"
	"maps"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/runtime/model"
)

// A Summary says what one file holds.
type Summary struct {
	Classes map[*ecore.Class]int // the number of objects of each; nil if the file is malformed
	Links   []string             // the paths of the files that it refers to, which need not exist
}

// Inspect reads one file leniently, without following its references.
func Inspect(ctx context.Context, cfg Config, path string) Summary {
	cfg.Lenient, cfg.Progress = true, nil
	l := newLoader(ctx, cfg)
	d := &document{File: &model.File{Path: path}, lenient: true}
	data, err := l.read(path)
	if err != nil {
		return Summary{}
	}
	if l.parse(d, data); d.broken {
		return Summary{}
	}
	s := Summary{Classes: map[*ecore.Class]int{}}
	for _, t := range d.tables {
		s.Classes[t.Class] += len(t.IDs)
	}
	uris := map[string]bool{}
	for _, r := range d.references {
		if uri, _, found := strings.Cut(r.text, "#"); found && uri != "" {
			uris[uri] = true
		}
	}
	if d.qnames != nil {
		for _, locations := range d.qnames.imports {
			for _, uri := range locations {
				uris[uri] = true
			}
		}
	}
	for _, uri := range slices.Sorted(maps.Keys(uris)) {
		if isAnyFile(uri) {
			s.Links = append(s.Links, l.siblingsOf(d)...)
		} else if target, err := l.Resolver.Resolve(path, uri); err == nil {
			s.Links = append(s.Links, target)
		}
	}
	return s
}
