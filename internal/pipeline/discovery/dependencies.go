package discovery

import (
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"neojoin/internal/base/files"
	"neojoin/runtime/xmi"
)

// Dependencies is what the searches for one query have looked at. Each file and folder is noted
// before it is read, so that no change slips by. The zero value is empty, and is safe for concurrent use.
type Dependencies struct {
	mu      sync.Mutex
	files   files.PathSet
	folders map[string]interest
	// foreign holds the kinds of instance files that the last evaluation had no use for; see namespacesOf.
	foreign map[string]bool
	viewURI string
}

// An interest says what was sought in a folder.
type interest uint8

const (
	inMetamodels interest = 1 << iota
	inInstances
	inBundles
	inBuildFolders // as on a model path, but not in discovery
)

func (i interest) skips(folderName string) bool {
	if i&inBuildFolders != 0 {
		return isHidden(folderName)
	}
	return isHiddenOrBuilt(folderName)
}

func (d *Dependencies) addFile(path string) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.files == nil {
		d.files = files.PathSet{}
	}
	d.files[path] = true
}

func (d *Dependencies) addFolder(dir string, sought interest) {
	d.mu.Lock()
	defer d.mu.Unlock()
	if d.folders == nil {
		d.folders = map[string]interest{}
	}
	d.folders[dir] |= sought
}

// AddTo adds the files and folders to two sets.
func (d *Dependencies) AddTo(paths, folders files.PathSet) {
	d.mu.Lock()
	defer d.mu.Unlock()
	maps.Copy(paths, d.files)
	for dir := range d.folders {
		folders[dir] = true
	}
}

// Has reports whether a file was read or a folder was searched.
func (d *Dependencies) Has(path string) bool {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.files[path] || d.folders[path] != 0
}

// MayBeSought reports whether a search might take an interest in a file or folder that it has not seen yet.
func MayBeSought(path string) bool {
	kind := kindOf(path)
	return kind != otherFile && kind != textualMetamodel || !isHidden(filepath.Base(path)) && files.Stat(path).IsFolder()
}

// An Arrival is a folder or a model that a search might take an interest in.
type Arrival struct {
	path   string
	kind   interest   // zero for a folder
	header xmi.Header // of an instance model
}

// Inspect looks at a path that has changed, and reports whether a search might take an interest in it.
func Inspect(f *files.File) (Arrival, bool) {
	kind := kindOf(f.Path)
	switch {
	case f.IsFolder():
		return Arrival{path: f.Path}, true
	case !f.IsRegular() || kind == otherFile || kind == queryFile || kind == textualMetamodel:
		return Arrival{}, false
	case kind == archiveFile:
		return Arrival{path: f.Path, kind: inMetamodels | inInstances | inBundles}, true
	case kind == metamodelFile:
		return Arrival{path: f.Path, kind: inMetamodels}, true
	case filepath.Base(f.Path) == files.PluginFile || strings.HasSuffix(filepath.ToSlash(f.Path), files.ManifestFile):
		return Arrival{path: f.Path, kind: inBundles | inInstances}, true
	}
	header, _ := headerOf(f)
	a := Arrival{f.Path, inInstances, header}
	if mayEmbedPackages(header) {
		a.kind |= inMetamodels
	}
	return a, header.Class != "" || kind == instanceFile && f.Size() > 0
}

// namespacesOf is equal for the files that discovery cannot tell apart by their start.
func namespacesOf(h xmi.Header) string {
	if h.NsURI == "" {
		return h.Class
	}
	return h.NsURI + " " + strings.Join(h.Namespaces, " ")
}

// wants is false for a view that is written into a searched folder, or watching would never come to rest.
func (d *Dependencies) wants(a Arrival) bool {
	sought := d.folders[filepath.Dir(a.path)]
	if a.kind == 0 {
		return sought != 0 && !sought.skips(filepath.Base(a.path))
	}
	if a.header.Class != "" && (a.header.NsURI == d.viewURI && d.viewURI != "" || a.kind == inInstances && d.foreign[namespacesOf(a.header)]) {
		return false
	}
	return sought&a.kind != 0
}

// AffectedBy returns the changed paths that may change the query's results.
func (d *Dependencies) AffectedBy(changed files.PathSet, arrivals []Arrival) []string {
	d.mu.Lock()
	defer d.mu.Unlock()
	causes := files.PathSet{}
	for path := range d.files {
		causes[changed.Covering(path)] = true
	}
	for path := range d.folders {
		causes[changed.Covering(path)] = true
	}
	delete(causes, "")
	for _, a := range arrivals {
		if d.wants(a) {
			causes[a.path] = true
		}
	}
	return slices.Collect(maps.Keys(causes))
}
