package xmi

import (
	"bytes"
	"errors"
	"io"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/internal/decode"
	"neojoin/internal/xmlio"
)

// A Header is what the start of an instance file says about it.
type Header struct {
	NsURI   string // of the first root's class; "" if the file has no root or no namespace
	Class   string
	Schemas []Schema
}

// A Schema is an entry of xsi:schemaLocation: a hint at the file that holds a metamodel.
type Schema struct {
	NsURI    string
	Path     string // may name a file that is long gone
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
		header, err := sniff(path, start.Bytes(), whole)
		if err == nil || whole || size >= most || !bytes.Contains(start.Bytes()[:first], []byte("<")) {
			return header, err
		}
	}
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
			h.NsURI, h.Class = r.Name.Space, r.Name.Local
			return h, nil
		}
		if !isWrapper(r.Name) {
			r.Skip()
		}
	}
	return h, r.Err()
}

// Package returns the metamodel of the first root, or nil if it is not among these.
func (h Header) Package(metamodels *ecore.Registry) *ecore.Package {
	if pkg := metamodels.Package(h.NsURI); pkg != nil {
		return pkg
	}
	if i := slices.IndexFunc(h.Schemas, func(s Schema) bool { return s.NsURI == h.NsURI }); i >= 0 {
		return h.Schemas[i].find(metamodels)
	}
	return nil
}

// schemasOf returns the local files that the current element's xsi:schemaLocation names.
func schemasOf(r *xmlio.Reader, from string) []Schema {
	var schemas []Schema
	locations, _ := r.Attr(xmlio.XSI, "schemaLocation")
	for words := strings.Fields(locations); len(words) >= 2; words = words[2:] {
		uri, fragment, _ := strings.Cut(words[1], "#")
		if path, err := pathOf(uri, from, nil); err == nil {
			schemas = append(schemas, Schema{words[0], path, fragment})
		}
	}
	return schemas
}

// find returns the package that was loaded from the schema's file, or nil.
func (s Schema) find(metamodels *ecore.Registry) *ecore.Package {
	key := fileKey(s.Path)
	for _, pkg := range metamodels.Packages() {
		if pkg.Parent != nil || pkg.Location.Path == "" || fileKey(pkg.Location.Path) != key {
			continue
		}
		for name := range strings.SplitSeq(strings.TrimLeft(s.fragment, "/0"), "/") {
			if name != "" && pkg != nil {
				pkg = pkg.Subpackage(name)
			}
		}
		return pkg
	}
	return nil
}
