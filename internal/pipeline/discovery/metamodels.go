package discovery

import (
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/internal/base/files"
	"neojoin/internal/source"
)

// An Import is what a search has found for an nsURI in a query.
type Import struct {
	File *files.File // nil if there is none

	// Diagnostics that have no path belong to the place where the query names the URI.
	Diagnostics []source.Diagnostic
}

// FindImports returns the file for each nsURI.
func (s *Search) FindImports(nsURIs []string) map[string]Import {
	c := s.catalog
	c.mu.Lock()
	defer c.mu.Unlock()
	found := map[string][]*files.File{}
	for _, nsURI := range nsURIs {
		if c.find(c.byURI, nsURI) == nil {
			c.indexEmbedded()
		}
		if found[nsURI] = c.find(c.byURI, nsURI); found[nsURI] != nil {
			c.imported = append(c.imported, found[nsURI][0].Path)
		}
	}
	imports := map[string]Import{}
	for nsURI, rivals := range found {
		imports[nsURI] = c.judge(nsURI, rivals)
	}
	return imports
}

func (c *catalog) judge(nsURI string, found []*files.File) Import {
	i := Import{Diagnostics: slices.Clone(c.diagnostics)}
	for _, bad := range c.unusable {
		// Discovery passes other people's files, whose faults matter only if they may be the one.
		if len(c.entries) > 0 || slices.Contains(bad.NsURIs, nsURI) && (found == nil || bad.group <= c.byURI[nsURI].group) || found == nil && len(bad.NsURIs) == 0 {
			i.Diagnostics = append(i.Diagnostics, bad.Warning())
		}
	}
	switch {
	case len(found) > 1:
		i.File, i.Diagnostics = found[0], append(i.Diagnostics, c.competition(nsURI, found))
	case len(found) == 1:
		i.File = found[0]
	case c.cut:
		i.Diagnostics = append(i.Diagnostics, source.Location{}.Diagnosticf(source.Warning, codeSearchLimit,
			"this metamodel was not found %s; name its file %s", c.place(), c.howToName()))
	}
	return i
}

func (c *catalog) competition(nsURI string, rivals []*files.File) source.Diagnostic {
	var d source.Diagnostic
	if names := c.enumerate(PathsOf(rivals)); len(c.entries) > 0 {
		d = source.Location{}.Diagnosticf(source.Warning, codeCompetingMetamodels,
			"%s all declare %q but differ; the first is used, so take the others off the metamodel path", names, nsURI)
	} else {
		d = source.Location{}.Diagnosticf(source.Error, codeCompetingMetamodels,
			"%s declare %q and are equally near; choose one %s", names, nsURI, c.howToName(c.pathWith(rivals[0])...))
	}
	for _, f := range rivals {
		d.Related = append(d.Related, source.Related{Location: Document(f).Location(), Message: "declared here"})
	}
	return d
}

// pathWith returns a metamodel path that has the choice, and still all else that the query and its models may need.
func (c *catalog) pathWith(choice *files.File) []string {
	paths := append([]string{choice.Path}, c.imported...)
	for c.advance() {
	}
	for _, n := range c.byURI {
		if !slices.Contains(paths, n.files[0].Path) {
			return append(paths, c.root())
		}
	}
	return paths
}

// FindReferenced returns the file that a URI in the metamodel at from stands for, or nil.
func (s *Search) FindReferenced(from, uri string) (*files.File, []source.Diagnostic) {
	near := s.Resolver()
	near.Bundles = nil // to find them takes a search of all folders
	if f, diagnostics := s.resolveMetamodel(near, from, uri); f != nil || diagnostics != nil {
		return f, diagnostics
	}
	if f, diagnostics := s.catalog.declaring(from, uri); f != nil {
		return f, diagnostics
	}
	if f, diagnostics := s.resolveMetamodel(s.Resolver(), from, uri); f != nil || diagnostics != nil {
		return f, diagnostics
	}
	return s.catalog.onlyNamed(from, ecore.FileName(uri)), nil
}

func (s *Search) resolveMetamodel(r files.Resolver, from, uri string) (*files.File, []source.Diagnostic) {
	path, err := r.Resolve(from, uri)
	if err != nil || path == from || !s.File(path).IsRegular() {
		return nil, nil
	}
	f := s.File(path)
	if _, bad := Metamodel(f); bad != nil {
		return nil, []source.Diagnostic{bad.Warning()}
	}
	return f, nil
}

func (c *catalog) declaring(from, nsURI string) (*files.File, []source.Diagnostic) {
	c.mu.Lock()
	defer c.mu.Unlock()
	switch found := c.find(c.byURI, nsURI); len(found) {
	case 0:
		return nil, nil
	case 1:
		return found[0], nil
	default:
		d := c.competition(nsURI, found)
		d.Location.Path = from
		return found[0], []source.Diagnostic{d}
	}
}

// onlyNamed returns the one other file of that name, since projects get moved about.
func (c *catalog) onlyNamed(from, name string) *files.File {
	c.mu.Lock()
	defer c.mu.Unlock()
	if found := slices.DeleteFunc(slices.Clone(c.find(c.byName, name)), func(f *files.File) bool { return f.Path == from }); len(found) == 1 {
		return found[0]
	}
	return nil
}

// onlyDeclaring returns the file for an nsURI, or nil if there is none or discovery cannot choose.
func (s *Search) onlyDeclaring(nsURI string) *files.File {
	f, diagnostics := s.catalog.declaring("", nsURI)
	if source.HasErrors(diagnostics) {
		return nil
	}
	return f
}

// Importable returns all metamodels that the query could import.
func (s *Search) Importable() []*ecore.Document {
	c := s.catalog
	c.mu.Lock()
	defer c.mu.Unlock()
	for c.advance() {
	}
	var documents []*ecore.Document
	for _, f := range c.usable.Files {
		documents = append(documents, Document(f))
	}
	return documents
}

func (s *Search) importableURIs() []string {
	var nsURIs []string
	for _, doc := range s.Importable() {
		nsURIs = append(nsURIs, doc.NsURIs()...)
	}
	return nsURIs
}
