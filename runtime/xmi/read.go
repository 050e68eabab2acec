// Package xmi reads and writes instance models in the XMI of Eclipse EMF.
//
// Reading has three stages. Each file is parsed into tables on its own, with its references
// left as text. These are then resolved, which opens the files that they name. Last, opposites
// are filled in and the objects are put in order.
package xmi

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"sync"

	"neojoin/analysis/ecore"
	"neojoin/internal/base/files"
	"neojoin/internal/source"
	"neojoin/runtime/model"
)

// The limits of one file. Elements may nest up to xmlio.MaxDepth.
const (
	MaxFileSize    = 1 << 30
	MaxObjects     = 20_000_000
	MaxListEntries = 20_000_000 // in all its many-valued attributes and cross-references
)

// Config says how to read.
type Config struct {
	Metamodels *ecore.Registry

	// FindMetamodel, unless nil, is asked for an nsURI that Metamodels lacks, and may return nil.
	// It is called concurrently.
	FindMetamodel func(nsURI string) *ecore.Package

	// FindMetamodelIn, unless nil, is asked for an nsURI that xsi:schemaLocation places in a file,
	// which may be another model. It may return nil, and is called concurrently.
	FindMetamodelIn func(path, nsURI string) *ecore.Package

	// FindableURIs, unless nil, lists the nsURIs that FindMetamodel knows. ExplainMissing,
	// unless nil, may say what to do about one that it does not. Both are called concurrently.
	FindableURIs   func() []string
	ExplainMissing func(nsURI string) string

	// Namespaces gives the nsURI of the metamodel for a namespace in files.
	Namespaces map[string]string

	// Resolver finds the files that URIs name. If it has no Known, those are the files in use.
	Resolver files.Resolver

	// ListFolder gives the paths of the files in a folder. The default asks the system.
	ListFolder func(dir string) []string

	// Lenient makes a value, link or element that cannot be read a warning and a [model.Flaw], not an error.
	Lenient bool

	// Extra names files whose objects are needed, but are not instances of the model
	// unless they are named as well. Their roots are found with [Roots].
	Extra []string

	// ReadFile gives the bytes of a file, which must not change afterwards. It is called
	// concurrently, once for each file that the result depends on. The default is [ReadFile].
	ReadFile func(path string) ([]byte, error)

	// Progress, unless nil, is told now and then how many bytes are parsed, one call at a time.
	// The total grows as files are opened.
	Progress func(done, total int)

	forcedParts int // lets tests split small files
}

// Read reads files into one model, whose instances are their objects and all that these contain.
// Other files are read as far as references lead to them; nothing is fetched from a network.
//
// The model is nil if a diagnostic is an error. The error is that of the context, if it ends.
func Read(ctx context.Context, cfg Config, paths ...string) (*model.Model, []source.Diagnostic, error) {
	r, err := ReadRevisable(ctx, cfg, paths...)
	return r.Model, r.Diagnostics, err
}

// ReadRevisable is [Read] for a caller that will see the files change.
func ReadRevisable(ctx context.Context, cfg Config, paths ...string) (Reading, error) {
	l := newLoader(ctx, cfg)
	m := l.load(paths)
	if err := ctx.Err(); err != nil {
		return Reading{}, err
	}
	var diagnostics []source.Diagnostic
	for _, d := range l.documents {
		if !d.excused() {
			d.reportTallies()
			source.Sort(d.diagnostics)
			diagnostics = append(diagnostics, d.diagnostics...)
		}
	}
	return l.reading(m, diagnostics), nil
}

// Roots returns the roots of one of the files that m was read from, however its path is spelt.
func Roots(m *model.Model, path string) []model.ID {
	key := files.Canonical(path)
	for _, f := range m.Files() {
		if f.Path != "" && files.Canonical(f.Path) == key {
			return f.Roots
		}
	}
	return nil
}

var errTooBig = fmt.Errorf("it is bigger than the limit of %d MiB for a model file", MaxFileSize>>20)

// ReadFile is os.ReadFile for regular files and members of archives, up to MaxFileSize.
// A reference can name any path, and a pipe or device would never end.
func ReadFile(path string) ([]byte, error) { return files.ReadFile(path, MaxFileSize) }

// A loader joins documents into a model.
type loader struct {
	Config
	ctx       context.Context
	documents []*document
	byKey     map[string]*document
	tables    []*table
	places    []place // by ID

	consulted map[string]bool // the names of the attributes by which references have been resolved

	indexes map[indexKey]map[string]model.ID
	depth   int  // of references that are being resolved to resolve another
	grafted bool // some containment is written as a reference

	progress struct {
		sync.Mutex
		done, total int
	}
}

func newLoader(ctx context.Context, cfg Config) *loader {
	l := &loader{ctx: ctx, Config: cfg, byKey: map[string]*document{}, consulted: map[string]bool{}}
	if l.ReadFile == nil {
		l.ReadFile = ReadFile
	}
	if l.Resolver.Known == nil {
		l.Resolver.Known = l.knownPaths
	}
	return l
}

func (l *loader) advance(done, total int) {
	if l.Progress != nil {
		l.progress.Lock()
		defer l.progress.Unlock()
		l.progress.done += done
		l.progress.total += total
		l.Progress(min(l.progress.done, l.progress.total), l.progress.total)
	}
}

type place struct{ table, row int32 }

func (l *loader) load(paths []string) *model.Model {
	for _, path := range paths {
		d := l.add(path)
		d.named, d.needed = true, true
	}
	for _, path := range l.Extra {
		l.add(path).needed = true
	}
	l.parseAll()
	for i := 0; i < len(l.documents); i++ { //nolint:intrange // resolving adds documents
		l.resolveAll(l.documents[i])
	}
	if l.failed() {
		return nil
	}
	for _, t := range l.tables {
		t.replaceReferences()
	}
	l.fillOpposites()
	contents := l.arrange()
	if l.failed() {
		return nil
	}
	flaws := l.collectFlaws()
	l.unite(flaws)
	contents.Flaws, contents.Positions = flaws, l.collectPositions()
	m := model.New(contents)
	deriveEcore(m, contents.Tables, flaws)
	return m
}

func (l *loader) failed() bool {
	for _, d := range l.documents {
		if d.errors > 0 && !d.excused() {
			return true
		}
	}
	return l.ctx.Err() != nil
}

// add returns the document for a path, which is new unless another path led to the same file.
func (l *loader) add(path string) *document {
	key := files.Canonical(path)
	if l.byKey[key] == nil {
		l.byKey[key] = &document{File: &model.File{Path: path}, lenient: l.Lenient}
		l.documents = append(l.documents, l.byKey[key])
	}
	return l.byKey[key]
}

func (l *loader) parseAll() {
	eachInParallel(l.documents, func(d *document) {
		if data, err := l.read(d.Path); err != nil {
			d.unreadable(err)
		} else {
			l.parse(d, data)
		}
	})
	l.adopt(l.documents...)
}

func (l *loader) read(path string) ([]byte, error) {
	data, err := l.ReadFile(path)
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, pathError.Err // messages name the file themselves
	}
	if _, tooBig := errors.AsType[*files.SizeError](err); tooBig && files.OnDisk(path) == path || len(data) > MaxFileSize {
		return nil, errTooBig
	}
	if err != nil {
		return nil, err
	}
	return files.Unzip(data)
}

// adopt numbers the objects of parsed documents after all earlier ones.
func (l *loader) adopt(documents ...*document) {
	first, size := model.ID(len(l.places)), 0
	for _, d := range documents {
		size += int(d.size)
	}
	l.places = append(l.places, make([]place, size)...)
	for _, d := range documents {
		if d.first = first; first > 0 {
			d.renumber(func(id model.ID) model.ID { return id + first })
		}
		for _, t := range d.tables {
			for row, id := range t.IDs {
				l.places[id] = place{int32(len(l.tables)), int32(row)}
			}
			l.tables = append(l.tables, t)
		}
		first += d.size
	}
}

// find returns the table and row of an object.
func (l *loader) find(id model.ID) (*table, int) {
	p := l.places[id]
	return l.tables[p.table], int(p.row)
}

func (l *loader) document(id model.ID) *document { return l.tables[l.places[id].table].document }
