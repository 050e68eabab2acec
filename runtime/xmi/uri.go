package xmi

import (
	"bytes"
	"fmt"
	"path/filepath"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/internal/base/files"
	"neojoin/runtime/model"
)

// opened is the outcome of following a URI.
type opened struct {
	document *document
	err      error
}

// open returns the document that a URI in a reference names, and reads it if it is new.
func (l *loader) open(from *document, uri string, r *reference) (*document, error) {
	known, ok := from.others[uri]
	if !ok {
		if known.document, known.err = l.openURI(from, uri, r); known.err != nil {
			known.err = &kindedError{"file " + uri, known.err}
		}
		if from.others == nil {
			from.others = map[string]opened{}
		}
		from.others[uri] = known
	}
	if known.err == nil && known.document.broken {
		return nil, l.brokenError(known.document, r)
	}
	return known.document, known.err
}

func (l *loader) openURI(from *document, uri string, r *reference) (*document, error) {
	if pkg := l.packageAt(uri); pkg != nil {
		return l.openPackage(pkg.Root())
	}
	path, err := l.Resolver.Resolve(from.Path, uri)
	if err == nil {
		return l.openPath(path)
	}
	if pkg := l.OtherVersion(uri); pkg != nil {
		from.warnOfVersion(int(r.offset), uri, pkg)
		return l.openPackage(pkg.Root())
	}
	return nil, err
}

// brokenError says why a reference cannot lead into d.
func (l *loader) brokenError(d *document, r *reference) error {
	if d.needed = d.needed || r.slot.feature.Containment; !d.excused() {
		return errReported
	}
	cause := d.diagnostics[len(d.diagnostics)-1]
	return &kindedError{"file " + d.Path, fmt.Errorf("cannot read %s: line %d: %s", quote(d.Path), cause.Location.Start.Line, cause.Message)}
}

// packageAt returns the metamodel that a URI names other than by a path, or nil.
func (l *loader) packageAt(uri string) *ecore.Package {
	if pkg := l.Metamodels.Package(uri); pkg != nil {
		return pkg
	}
	// To seek a metamodel for each relative path would take time in proportion to the whole project.
	if files.IsURI(uri) || l.Namespaces[uri] != "" || filepath.Ext(uri) == "" {
		if pkg := l.Package(uri); pkg != nil {
			return pkg
		}
	}
	switch {
	case strings.HasSuffix(uri, "/org.eclipse.emf.ecore/model/Ecore.ecore"):
		return ecore.Ecore
	case strings.HasSuffix(uri, "/org.eclipse.emf.ecore/model/XMLType.ecore"):
		return ecore.XMLType
	}
	return nil
}

func (l *loader) openPath(path string) (*document, error) {
	if d := l.byKey[files.Canonical(path)]; d != nil {
		return d, nil
	}
	data, err := l.read(path)
	if err != nil {
		return nil, fmt.Errorf("cannot read %s: %w", quote(path), err)
	}
	d := l.add(path)
	l.parse(d, data)
	l.adopt(d)
	return d, nil
}

// openPackage returns the elements of a metamodel as objects: those of its file, so that a path
// and an nsURI lead to the same, or for one that is built in or lies in another model, those of its XMI form.
func (l *loader) openPackage(pkg *ecore.Package) (*document, error) {
	if pkg.Location.Path != "" {
		if d, err := l.openPath(pkg.Location.Path); err == nil && (d.broken || d.isMetamodel()) {
			return d, nil
		}
	}
	key := "\x00" + pkg.NsURI // no path starts like this
	if l.byKey[key] == nil {
		var text bytes.Buffer
		if err := ecore.Write(&text, pkg); err != nil {
			return nil, err
		}
		d := &document{File: &model.File{NsURI: pkg.NsURI}, lenient: l.Lenient}
		l.byKey[key], l.documents = d, append(l.documents, d)
		l.parse(d, text.Bytes())
		l.adopt(d)
	}
	return l.byKey[key], nil
}

// knownPaths lists the files that a platform:/ URI may mean.
func (l *loader) knownPaths() []string {
	var paths []string
	for _, d := range l.documents {
		paths = append(paths, d.Path)
	}
	for _, pkg := range l.Metamodels.Packages() {
		paths = append(paths, pkg.Location.Path)
	}
	return paths
}
