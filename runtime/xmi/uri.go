package xmi

import (
	"bytes"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/runtime/model"
)

// opened is the outcome of following a URI.
type opened struct {
	document *document
	err      error
}

// open returns the document that a URI in from names, and reads it if it is new.
func (l *loader) open(from *document, uri string) (*document, error) {
	known, ok := from.others[uri]
	if !ok {
		if pkg := l.packageAt(uri); pkg != nil {
			known.document, known.err = l.openPackage(pkg.Root())
		} else {
			known.document, known.err = l.openFile(from, uri)
		}
		if from.others == nil {
			from.others = map[string]opened{}
		}
		from.others[uri] = known
	}
	return known.document, known.err
}

// packageAt returns the metamodel that a URI names other than by a path, or nil.
func (l *loader) packageAt(uri string) *ecore.Package {
	if pkg := l.metamodel(uri); pkg != nil {
		return pkg
	}
	switch {
	case strings.HasSuffix(uri, "/org.eclipse.emf.ecore/model/Ecore.ecore"):
		return ecore.Ecore
	case strings.HasSuffix(uri, "/org.eclipse.emf.ecore/model/XMLType.ecore"):
		return ecore.XMLType
	}
	return nil
}

func (l *loader) openFile(from *document, uri string) (*document, error) {
	path, err := pathOf(uri, from.Path, l.knownPaths)
	if err != nil {
		return nil, err
	}
	return l.openPath(path)
}

func (l *loader) openPath(path string) (*document, error) {
	if d := l.byKey[fileKey(path)]; d != nil {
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
// and an nsURI lead to the same, or for one that is built in or archived, those of its XMI form.
func (l *loader) openPackage(pkg *ecore.Package) (*document, error) {
	if pkg.Location.Path != "" {
		if d, err := l.openPath(pkg.Location.Path); err == nil {
			return d, nil
		}
	}
	key := "\x00" + pkg.NsURI // no path starts like this
	if l.byKey[key] == nil {
		var text bytes.Buffer
		if err := ecore.Write(&text, pkg); err != nil {
			return nil, err
		}
		d := &document{File: &model.File{NsURI: pkg.NsURI}}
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

// pathOf returns the local file that a URI in the file from names. Known may be nil.
func pathOf(uri, from string, known func() []string) (string, error) {
	scheme, rest, found := strings.Cut(uri, ":")
	if !found || len(scheme) == 1 || strings.ContainsAny(scheme, `/\`) { // one letter is a Windows drive
		scheme, rest = "file", uri
	} else if scheme == "file" {
		rest = trimLocalHost(rest)
	}
	path := strings.ReplaceAll(unescape(rest), `\`, "/")
	switch {
	case scheme == "platform":
		return platformPath(path, from, known)
	case scheme != "file" || strings.HasPrefix(path, "//"):
		return "", fmt.Errorf("%s is neither a local file nor the nsURI of a known metamodel, and nothing is fetched", quote(uri))
	}
	if filepath.VolumeName(strings.TrimPrefix(path, "/")) != "" {
		path = strings.TrimPrefix(path, "/")
	}
	if filepath.IsAbs(path) {
		return filepath.Clean(path), nil
	}
	return filepath.Join(filepath.Dir(from), path), nil
}

func trimLocalHost(rest string) string {
	for _, prefix := range []string{"///", "//localhost/"} {
		if path, ok := strings.CutPrefix(rest, prefix); ok {
			return "/" + path
		}
	}
	return rest
}

// unescape undoes percent-encoding. Text that is not properly encoded is taken as it is.
func unescape(text string) string {
	if plain, err := url.PathUnescape(text); err == nil {
		return plain
	}
	return text
}

// platformPath finds "/resource/PROJECT/PATH" without Eclipse's workspace. The project is a folder
// of that name beside one above the referring file, or is one of those under another name.
func platformPath(uri, from string, known func() []string) (string, error) {
	parts := strings.SplitN(uri, "/", 4)
	if len(parts) < 4 {
		return "", errors.New("a platform URI has the form platform:/resource/PROJECT/PATH")
	}
	project, path := parts[2], parts[3]
	var paths []string
	if known != nil {
		paths = known()
	}
	for _, tail := range []string{project + "/" + path, path} {
		if found := fileAbove(from, tail); found != "" {
			return found, nil
		}
		for _, candidate := range paths {
			if strings.HasSuffix("/"+filepath.ToSlash(candidate), "/"+tail) {
				return candidate, nil
			}
		}
	}
	return "", fmt.Errorf("no folder above this file holds %s; put that project beside this one, or use a relative path", quote(project+"/"+path))
}

// fileAbove looks for a relative path from each folder above a file, and returns "" if none has it.
func fileAbove(from, tail string) string {
	for dir := filepath.Dir(from); ; dir = filepath.Join(dir, "..") {
		if info, err := os.Stat(filepath.Join(dir, tail)); err == nil && info.Mode().IsRegular() {
			return filepath.Join(dir, tail)
		}
		if top := absolute(dir); !filepath.IsAbs(top) || top == filepath.Dir(top) {
			return ""
		}
	}
}
