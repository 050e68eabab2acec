package workspace

import (
	"reflect"
	"slices"
	"strings"
	"sync"

	"neojoin/analysis/ecore"
	"neojoin/internal/base/files"
	"neojoin/internal/pipeline/config"
	"neojoin/internal/pipeline/discovery"
)

// A scope is the metamodels of a query. It lasts until its imports, settings or files change.
type scope struct {
	key   scopeKey
	epoch int

	*discovery.Linked
	imports    map[string]discovery.Import // by nsURI
	importable func() []*ecore.Document
	explain    func(nsURI string) string
	summaries  discovery.Summaries
}

type scopeKey struct {
	nsURIs     []string
	place      discovery.Place
	path       []config.Entry
	mappings   map[string]files.Mapping
	namespaces map[string]string
}

func (w *Workspace) scope(q *query, s *discovery.Search, nsURIs []string) *scope {
	key := scopeKey{nsURIs, s.Place, s.Metamodels, s.Mappings, s.Namespaces}
	w.mu.Lock()
	last, epoch := q.scope, q.epoch
	w.mu.Unlock()
	if last != nil && last.epoch == epoch && reflect.DeepEqual(last.key, key) && s.AllCurrent(last.Files()) {
		return last
	}

	next := &scope{key: key, epoch: epoch, imports: s.FindImports(nsURIs), importable: sync.OnceValue(s.Importable), explain: s.ExplainMissing}
	var roots discovery.FileList
	for _, uri := range nsURIs {
		if f := next.imports[uri].File; f != nil {
			roots.Add(f)
		}
	}
	slices.SortFunc(roots.Files, func(a, b *files.File) int { return strings.Compare(a.Path, b.Path) })

	w.linking.Lock()
	defer w.linking.Unlock()
	if next.Linked = w.sharedLink(s, roots.Files); next.Linked == nil {
		next.Linked = s.Link(nil, roots.Files)
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	q.scope = next
	return next
}

// sharedLink returns a registry in use that is what linking the roots would give, or nil.
func (w *Workspace) sharedLink(s *discovery.Search, roots []*files.File) *discovery.Linked {
	var inUse []*discovery.Linked
	w.mu.Lock()
	for _, q := range w.queries {
		for _, m := range q.models { // they outlast a passing typo in an import
			inUse = append(inUse, m.linked)
		}
		if q.scope != nil {
			inUse = append(inUse, q.scope.Linked)
		}
	}
	w.mu.Unlock()
	for _, l := range inUse {
		if slices.Equal(l.Roots, roots) && l.HoldsFor(s) {
			return l
		}
	}
	return nil
}
