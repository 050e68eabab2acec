package discovery

import (
	"bytes"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"sync"

	"neojoin/analysis/ecore"
	"neojoin/internal/base/files"
	"neojoin/internal/source"
	"neojoin/runtime/xmi"
)

// maxDiscoveredSize is how many bytes of metamodels discovery reads before it gives up.
const maxDiscoveredSize = 256 << 20

// A catalog indexes the metamodel files that a search reaches. It goes only as far as a question needs.
type catalog struct {
	mu sync.Mutex
	pass

	usable   FileList
	unusable []unusableFile
	imported []string // the files of the query's imports
	others   []string // the files that are no .ecore files
	named    files.PathSet
	size     int64

	// Each key has the nearest files, which are equally near.
	byURI, byName map[string]*nearest
	groups        int
	embedded      bool // the packages inside other models are indexed too
}

type unusableFile struct {
	*ecore.Error
	group int
}

type nearest struct {
	group int
	files []*files.File
}

func newCatalog(s *Search) *catalog {
	return &catalog{
		pass:  pass{Search: s, sought: inMetamodels, entries: s.Metamodels, severity: source.Warning},
		byURI: map[string]*nearest{}, byName: map[string]*nearest{}, named: files.PathSet{},
	}
}

type parsedKey struct{}

type parsed struct {
	document *ecore.Document
	fault    *ecore.Error
}

// Metamodel returns the packages in a file, or why it has none.
func Metamodel(f *files.File) (*ecore.Document, *ecore.Error) {
	p := files.Derive(f, parsedKey{}, func() (p parsed) {
		data, err := f.Read(ecore.MaxFileSize)
		if err == nil {
			data, err = files.Unzip(data)
		}
		if err != nil {
			return parsed{fault: &ecore.Error{Location: source.Location{Path: f.Path}, Cause: files.Cause(err)}}
		}
		p.document, p.fault = ecore.Parse(f.Path, data)
		return p
	})
	return p.document, p.fault
}

// Document returns the metamodel in a file that is known to be usable.
func Document(f *files.File) *ecore.Document {
	document, _ := Metamodel(f)
	return document
}

// advance indexes one more group of equally near files, and reports whether there was one.
func (c *catalog) advance() bool {
	group, ok := c.next()
	if !ok {
		return false
	}
	c.groups++
	for _, candidate := range group {
		for _, f := range c.metamodelsIn(candidate) {
			if c.size += f.Size(); c.size > maxDiscoveredSize && len(c.entries) == 0 {
				c.cut = true
				return false
			}
			if _, bad := Metamodel(f); bad != nil {
				c.unusable = append(c.unusable, unusableFile{bad, c.groups})
			} else {
				c.index(f)
			}
		}
	}
	return true
}

func (c *catalog) index(f *files.File) {
	add := func(index map[string]*nearest, key string) {
		if index[key] == nil {
			index[key] = &nearest{group: c.groups}
		}
		if n := index[key]; n.group == c.groups {
			n.files = append(n.files, f)
		}
	}
	if c.usable.Add(f) {
		add(c.byName, filepath.Base(f.Path))
		for _, nsURI := range slices.Compact(slices.Sorted(slices.Values(Document(f).NsURIs()))) {
			add(c.byURI, nsURI)
		}
	}
}

func (c *catalog) metamodelsIn(candidate candidate) []*files.File {
	switch kind := kindOf(candidate.path); {
	case kind == archiveFile:
		members, err := c.store.Members(c.File(candidate.path))
		if err != nil {
			c.unusable = append(c.unusable, unusableFile{&ecore.Error{Location: source.Location{Path: candidate.path}, Cause: files.Cause(err)}, c.groups})
		}
		return slices.DeleteFunc(slices.Clone(members), func(m *files.File) bool { return kindOf(m.Path) != metamodelFile })
	case kind == metamodelFile || candidate.named && kind != textualMetamodel:
		c.named[candidate.path] = c.named[candidate.path] || candidate.named
		return []*files.File{c.File(candidate.path)}
	}
	c.others = append(c.others, candidate.path)
	return nil
}

// find returns the nearest files for a key. More than one means that they compete.
func (c *catalog) find(index map[string]*nearest, key string) []*files.File {
	for index[key] == nil && c.advance() {
	}
	if index[key] == nil {
		return nil
	}
	first, others := index[key].files[0], index[key].files[1:]
	if len(c.entries) == 0 {
		return index[key].files
	}
	// On a path that the user chose, copies do no harm, and a file that is named wins over those in folders.
	return append([]*files.File{first}, slices.DeleteFunc(slices.Clone(others), func(f *files.File) bool {
		return c.named[first.Path] && !c.named[f.Path] || sameContent(f, first)
	})...)
}

func sameContent(a, b *files.File) bool {
	x, errA := a.Read(ecore.MaxFileSize)
	y, errB := b.Read(ecore.MaxFileSize)
	return errA == nil && errB == nil && bytes.Equal(x, y)
}

// indexEmbedded adds the packages that lie inside other models, as those of UML profiles do. All .ecore files are nearer.
func (c *catalog) indexEmbedded() {
	for c.advance() {
	}
	if c.embedded {
		return
	}
	c.embedded = true
	for _, path := range c.others {
		if kind := kindOf(path); kind == instanceFile || kind == maybeInstanceFile {
			if header, _ := headerOf(c.store.File(path)); mayEmbedPackages(header) && Document(c.store.File(path)) != nil {
				c.groups++
				c.index(c.File(path))
			}
		}
	}
}

func mayEmbedPackages(h xmi.Header) bool { return slices.Contains(h.Namespaces, ecore.EcoreURI) }

// maxTextualSize bounds a file in which an nsURI is sought for a message.
const maxTextualSize = 4 << 20

var textualNotations = map[string]struct{ name, advice string }{
	".xcore":      {"Xcore", "export it from Eclipse with File > Export > Ecore Model, or take the .ecore file from its plug-in's jar"},
	".emf":        {"Emfatic", "make an .ecore file of it in Eclipse with Generate Ecore Model"},
	".oclinecore": {"OCLinEcore", "save it from the OCLinEcore editor with Save As > Ecore"},
	".json":       {"JSON", "save it from its tool as XMI, with the extension .ecore"},
}

// ExplainMissing names a file that declares an nsURI in a notation that is not read, or returns "".
func (s *Search) ExplainMissing(nsURI string) string {
	c := s.catalog
	c.mu.Lock()
	defer c.mu.Unlock()
	for c.advance() {
	}
	quoted := `["']` + regexp.QuoteMeta(nsURI) + `["']`
	declares, err := regexp.Compile(`(?i:ns)?(?i:uri)["']?\s*[=:]\s*` + quoted + `|\bpackage\s[^{;]*=\s*` + quoted + `|(?m:^\s*package\s+` + regexp.QuoteMeta(nsURI) + `\s*$)`)
	for _, path := range c.others {
		notation, ok := textualNotations[filepath.Ext(path)]
		if !ok || err != nil {
			continue
		}
		text, _ := c.store.File(path).Read(maxTextualSize) // one that cannot be read declares nothing
		if bytes.Contains(text, []byte(nsURI)) && declares.Match(text) {
			return fmt.Sprintf("%s declares it, but %s is not read; %s", s.Quote(path), notation.name, notation.advice)
		}
	}
	return ""
}
