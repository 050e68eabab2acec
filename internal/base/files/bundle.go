package files

import (
	"path/filepath"
	"slices"
	"strings"

	"neojoin/internal/base/decode"
	"neojoin/internal/base/xmlio"
)

// The files that describe a bundle, relative to its folder.
const (
	PluginFile   = "plugin.xml"
	ProjectFile  = ".project"
	ManifestFile = "META-INF/MANIFEST.MF"
)

// maxDescriptorSize bounds each of the files that describe a bundle.
const maxDescriptorSize = 16 << 20

// A Bundle is an Eclipse plug-in or project, as a folder or a jar.
type Bundle struct {
	Dir      string    // for a jar, its path and "!"
	IDs      []string  // by its manifest, its .project, its plugin.xml and its own name
	Mappings []Mapping // from the extension org.eclipse.emf.ecore.uri_mapping
}

// Is reports whether a platform URI may call the bundle by that name.
func (b *Bundle) Is(id string) bool { return slices.Contains(b.IDs, id) }

// ReadBundle reads what a folder says about itself, through read unless that is nil.
// A descriptor that is missing or damaged says nothing, or only what stands before the damage.
func ReadBundle(dir string, read func(path string) ([]byte, error)) *Bundle {
	if read == nil {
		read = func(path string) ([]byte, error) { return ReadFile(path, maxDescriptorSize) }
	}
	b := &Bundle{Dir: dir}
	if data, err := read(filepath.Join(dir, ManifestFile)); err == nil {
		b.addID(symbolicName(string(data)))
	}
	if data, err := read(filepath.Join(dir, ProjectFile)); err == nil {
		b.addID(projectName(data))
	}
	if data, err := read(filepath.Join(dir, PluginFile)); err == nil {
		b.readPlugin(data)
	}
	name := strings.TrimSuffix(filepath.Base(Abs(dir)), ".jar!")
	b.addID(name)
	// An installed bundle has its version in its name, as in org.eclipse.uml2.uml_5.5.0.
	if i := strings.LastIndex(name, "_"); i > 0 && strings.IndexAny(name[i+1:], "0123456789") == 0 {
		b.addID(name[:i])
	}
	return b
}

func (b *Bundle) addID(id string) {
	if id != "" && !b.Is(id) {
		b.IDs = append(b.IDs, id)
	}
}

func symbolicName(manifest string) string {
	unfolded := strings.NewReplacer("\r\n ", "", "\n ", "").Replace(manifest)
	for line := range strings.Lines(unfolded) {
		if value, ok := strings.CutPrefix(line, "Bundle-SymbolicName:"); ok {
			name, _, _ := strings.Cut(value, ";")
			return strings.TrimSpace(name)
		}
	}
	return ""
}

func xmlReader(data []byte) *xmlio.Reader {
	text, _ := decode.XML(data)
	return xmlio.NewReader("", text)
}

func projectName(data []byte) string {
	r := xmlReader(data)
	for kind := r.Next(); kind != xmlio.Done; kind = r.Next() {
		if kind == xmlio.Start && r.Depth() == 2 && r.Name.Local == "name" && r.Next() == xmlio.Text {
			return strings.TrimSpace(r.Text)
		}
	}
	return ""
}

func (b *Bundle) readPlugin(data []byte) {
	r, point := xmlReader(data), ""
	for kind := r.Next(); kind != xmlio.Done; kind = r.Next() {
		switch {
		case kind != xmlio.Start:
		case r.Depth() == 1:
			id, _ := r.Attr("", "id")
			b.addID(id)
		case r.Depth() == 2:
			point, _ = r.Attr("", "point")
		case point == "org.eclipse.emf.ecore.uri_mapping" && r.Name.Local == "mapping":
			prefix, _ := r.Attr("", "source")
			if target, ok := r.Attr("", "target"); ok && prefix != "" {
				b.Mappings = append(b.Mappings, Mapping{prefix, target, filepath.Join(b.Dir, PluginFile)})
			}
		}
	}
}
