package xmi

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/internal/base/decode"
	"neojoin/internal/base/files"
	"neojoin/internal/base/xmlio"
	"neojoin/runtime/internal/xmlmap"
)

// A Header is what the start of an instance file says about it.
type Header struct {
	NsURI   string // of the first root's class; "" if the file has no root or no namespace
	Class   string
	Schemas []Schema

	// Namespaces are those declared up to the first root. EMF declares there all that a file uses.
	Namespaces []string
	ManyRoots  bool // there may be further roots
}

// A Schema is an entry of xsi:schemaLocation: a hint at the file that holds a metamodel.
type Schema struct {
	NsURI    string
	Path     string // may name a file that is long gone; "" if only a mapping or a search can tell
	uri      string
	fragment string
}

// Sniff reads as little of a file as it takes to find its first root. The path only serves
// messages and relative schema locations. What is not XML gives an *xmlio.Error or a *decode.Error.
func Sniff(path string, r io.Reader) (Header, error) {
	const first, most = 4 << 10, 1 << 20
	var start bytes.Buffer
	for size := first; ; size *= 4 {
		_, err := io.CopyN(&start, r, int64(size-start.Len()))
		whole := errors.Is(err, io.EOF)
		if err != nil && !whole {
			return Header{}, err
		}
		if files.IsZipped(start.Bytes()) {
			return sniffZipped(path, io.MultiReader(&start, r))
		}
		header, err := sniff(path, start.Bytes(), whole)
		if err == nil || whole || size >= most || !bytes.Contains(start.Bytes()[:first], []byte("<")) {
			return header, err
		}
	}
}

// sniffZipped reads the whole archive, since its table of contents is at its end.
func sniffZipped(path string, r io.Reader) (Header, error) {
	data, err := io.ReadAll(io.LimitReader(r, files.MaxUnpackedSize))
	if err == nil {
		data, err = files.Unzip(data)
	}
	if err != nil {
		return Header{}, err
	}
	return sniff(path, data, true)
}

func sniff(path string, data []byte, whole bool) (Header, error) {
	if !whole {
		data = decode.Whole(data)
	}
	text, err := decode.XML(data)
	if err != nil {
		return Header{}, err
	}
	var h Header
	r := xmlio.NewReader(path, text)
	for kind := r.Next(); kind != xmlio.Done; kind = r.Next() {
		if kind != xmlio.Start {
			continue
		}
		h.Schemas = append(h.Schemas, schemasOf(r, path)...)
		if !xmlio.IsXMI(r.Name.Space) {
			h.NsURI, h.Class, h.Namespaces = r.Name.Space, r.Name.Local, r.Declared()
			return h, nil
		}
		if isWrapper(r.Name) {
			h.ManyRoots = true
		} else {
			r.Skip()
		}
	}
	return h, r.Err()
}

// Package returns the metamodel of the first root, or nil if it is not among these.
func (h Header) Package(metamodels *ecore.Registry) *ecore.Package {
	for _, nsURI := range xmlmap.NsURIs(h.NsURI) {
		if pkg := metamodels.Package(nsURI); pkg != nil {
			return pkg
		}
	}
	if i := slices.IndexFunc(h.Schemas, func(s Schema) bool { return s.NsURI == h.NsURI }); i >= 0 {
		return h.Schemas[i].find(metamodels)
	}
	if h.NsURI == "" && h.Class != "" {
		return xmlmap.Unqualified(metamodels.Packages(), h.Class)
	}
	return nil
}

// RootClass returns the class of the first root in its package, or nil. For a global element it is the DocumentRoot.
func (h Header) RootClass(pkg *ecore.Package) *ecore.Class {
	if global := xmlmap.Global(pkg, xmlio.Name{Space: h.NsURI, Local: h.Class}); global != nil {
		return global.Owner
	}
	return xmlmap.ClassNamed(pkg, h.Class)
}

// schemasOf returns the entries of the current element's xsi:schemaLocation.
func schemasOf(r *xmlio.Reader, from string) []Schema {
	var schemas []Schema
	locations, _ := r.Attr(xmlio.XSI, "schemaLocation")
	for words := strings.Fields(locations); len(words) >= 2; words = words[2:] {
		s := Schema{NsURI: words[0]}
		s.uri, s.fragment, _ = strings.Cut(words[1], "#")
		if paths := files.Candidates(from, s.uri); s.uri == "" {
			s.Path = from
		} else if len(paths) == 1 {
			s.Path = paths[0]
		}
		schemas = append(schemas, s)
	}
	return schemas
}

// find returns the package that was loaded from the schema's file, or nil.
func (s Schema) find(metamodels *ecore.Registry) *ecore.Package {
	if s.Path == "" {
		return nil
	}
	key := files.Canonical(s.Path)
	for _, pkg := range metamodels.Packages() {
		if pkg.Parent == nil && pkg.Location.Path != "" && files.Canonical(pkg.Location.Path) == key {
			return s.within(pkg)
		}
	}
	return nil
}

// within returns the package that the schema's fragment names below a root package, or nil.
func (s Schema) within(pkg *ecore.Package) *ecore.Package {
	for name := range strings.SplitSeq(strings.TrimLeft(s.fragment, "/0"), "/") {
		if name != "" && pkg != nil {
			pkg = pkg.Subpackage(name)
		}
	}
	return pkg
}
