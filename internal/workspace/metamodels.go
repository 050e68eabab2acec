package workspace

import (
	"bytes"
	"iter"
	"path/filepath"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/internal/source"
)

// maxDiscoveredSize is how many bytes of metamodels discovery reads before it gives up.
const maxDiscoveredSize = 256 << 20

// A metamodelTour finds .ecore files by what they declare.
type metamodelTour struct {
	tour
	unusable []*ecore.Error
}

func (s *search) metamodelTour() *metamodelTour {
	return &metamodelTour{tour: tour{search: s, sought: inMetamodels, entries: s.metamodels, severity: source.Warning}}
}

// usable yields the metamodels that can be read, in groups of equally near ones.
func (t *metamodelTour) usable() iter.Seq[[]*file] {
	return func(yield func([]*file) bool) {
		var size int64
		for group := range t.groups() {
			var files []*file
			for _, c := range group {
				for _, f := range t.metamodelsIn(c) {
					if size += f.size(); size > maxDiscoveredSize && len(t.entries) == 0 {
						t.cut = true
						return
					}
					if _, bad := f.metamodel(); bad != nil {
						t.unusable = append(t.unusable, bad)
					} else {
						files = append(files, f)
					}
				}
			}
			if !yield(files) {
				return
			}
		}
	}
}

func (t *metamodelTour) metamodelsIn(c candidate) []*file {
	switch kind := kindOf(c.path); {
	case kind == archiveFile:
		members, err := t.file(c.path).members()
		if err != nil {
			t.unusable = append(t.unusable, &ecore.Error{Location: source.Location{Path: c.path}, Cause: causeOf(err)})
		}
		return slices.DeleteFunc(slices.Clone(members), func(m *file) bool { return kindOf(m.path) != metamodelFile })
	case kind == metamodelFile || c.named:
		return []*file{t.file(c.path)}
	}
	return nil
}

// document returns the metamodel in a file that is known to be usable.
func (f *file) document() *ecore.Document {
	doc, _ := f.metamodel()
	return doc
}

// nearest returns the nearest files that fit. More than one means that they compete.
func (t *metamodelTour) nearest(fits func(*file) bool) []*file {
	var found []*file
	for group := range t.usable() {
		for _, f := range group {
			if fits(f) {
				found = appendNew(found, f)
			}
		}
		if len(found) > 0 {
			break
		}
	}
	if len(t.entries) > 0 && len(found) > 1 { // copies on a path that the user chose do no harm
		first := found[0]
		found = append(found[:1], slices.DeleteFunc(found[1:], func(f *file) bool { return sameContent(f, first) })...)
	}
	return found
}

func sameContent(a, b *file) bool {
	x, errA := a.read(ecore.MaxFileSize)
	y, errB := b.read(ecore.MaxFileSize)
	return errA == nil && errB == nil && bytes.Equal(x, y)
}

func (t *metamodelTour) declaring(nsURI string) []*file {
	return t.nearest(func(f *file) bool { return slices.Contains(f.document().NsURIs(), nsURI) })
}

// findImport returns the file for an nsURI, or nil. Its diagnostics that
// have no path belong to the place where the query names the URI.
func (s *search) findImport(nsURI string) (*file, []source.Diagnostic) {
	t := s.metamodelTour()
	found := t.declaring(nsURI)
	for _, bad := range t.unusable {
		// Discovery passes other people's files, whose faults matter only if they may be the one.
		if len(t.entries) > 0 || slices.Contains(bad.NsURIs, nsURI) || len(found) == 0 && len(bad.NsURIs) == 0 {
			t.report(bad.Warning())
		}
	}
	if len(found) == 0 {
		if t.cut {
			t.report(source.Location{}.Diagnosticf(source.Warning, codeSearchLimit,
				"this metamodel was not found %s; name its file %s", t.place(), s.howToName("metamodels", "")))
		}
		return nil, t.diagnostics
	}
	if len(found) > 1 {
		t.report(t.competition(nsURI, found))
	}
	return found[0], t.diagnostics
}

func (t *metamodelTour) competition(nsURI string, rivals []*file) source.Diagnostic {
	var d source.Diagnostic
	if names := t.enumerate(pathsOf(rivals)); len(t.entries) > 0 {
		d = source.Location{}.Diagnosticf(source.Warning, codeCompetingMetamodels,
			"%s all declare %q but differ; the first is used, so take the others off the metamodel path", names, nsURI)
	} else {
		d = source.Location{}.Diagnosticf(source.Error, codeCompetingMetamodels,
			"%s declare %q and are equally near; choose one %s", names, nsURI, t.howToName("metamodels", rivals[0].path))
	}
	for _, f := range rivals {
		d.Related = append(d.Related, source.Related{Location: f.document().Location(), Message: "declared here"})
	}
	return d
}

// findReferenced returns the file that a URI in a metamodel stands for, or nil.
func (s *search) findReferenced(from, uri string) (*file, []source.Diagnostic) {
	for _, path := range ecore.Candidates(from, uri) {
		// A platform URI has candidates all over the disk, which are not worth watching.
		if strings.HasPrefix(uri, "platform:") && !s.w.disk.file(onDisk(path)).isRegular() {
			continue
		}
		if f := s.file(path); f.isRegular() {
			if _, bad := f.metamodel(); bad != nil {
				return nil, []source.Diagnostic{bad.Warning()}
			}
			return f, nil
		}
	}
	t := s.metamodelTour()
	if found := t.declaring(uri); len(found) > 0 {
		if len(found) > 1 {
			d := t.competition(uri, found)
			d.Location.Path = from
			return found[0], []source.Diagnostic{d}
		}
		return found[0], nil
	}
	name := ecore.FileName(uri)
	if found := t.nearest(func(f *file) bool { return f.path != from && filepath.Base(f.path) == name }); len(found) == 1 {
		return found[0], nil
	}
	return nil, nil
}

// importable returns all metamodels that the query could import.
func (s *search) importable() []*ecore.Document {
	var documents []*ecore.Document
	for group := range s.metamodelTour().usable() {
		for _, f := range group {
			documents = append(documents, f.document())
		}
	}
	return documents
}
