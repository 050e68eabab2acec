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
	"os"
	"path/filepath"
	"sync"

	"neojoin/analysis/ecore"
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

func (c *Config) metamodel(nsURI string) *ecore.Package {
	if pkg := c.Metamodels.Package(nsURI); pkg != nil || c.FindMetamodel == nil {
		return pkg
	}
	return c.FindMetamodel(nsURI)
}

// Read reads files into one model, whose instances are their objects and all that these contain.
// Other files are read as far as references lead to them; nothing is fetched from a network.
//
// The model is nil if a diagnostic is an error. The error is that of the context, if it ends.
func Read(ctx context.Context, cfg Config, paths ...string) (*model.Model, []source.Diagnostic, error) {
	if cfg.ReadFile == nil {
		cfg.ReadFile = ReadFile
	}
	l := &loader{ctx: ctx, Config: cfg, byKey: map[string]*document{}}
	m := l.load(paths)
	if err := ctx.Err(); err != nil {
		return nil, nil, err
	}
	var diagnostics []source.Diagnostic
	for _, d := range l.documents {
		source.Sort(d.diagnostics)
		diagnostics = append(diagnostics, d.diagnostics...)
	}
	return m, diagnostics, nil
}

// Roots returns the roots of one of the files that m was read from, however its path is spelt.
func Roots(m *model.Model, path string) []model.ID {
	key := fileKey(path)
	for _, f := range m.Files() {
		if f.Path != "" && fileKey(f.Path) == key {
			return f.Roots
		}
	}
	return nil
}

var errTooBig = fmt.Errorf("it is bigger than the limit of %d MiB for a model file", MaxFileSize>>20)

// ReadFile is os.ReadFile for regular files up to MaxFileSize.
// A reference can name any path, and a pipe or device would never end.
func ReadFile(path string) ([]byte, error) {
	info, err := os.Stat(path)
	switch {
	case err != nil:
		return nil, err
	case !info.Mode().IsRegular():
		return nil, errors.New("it is not a regular file")
	case info.Size() > MaxFileSize:
		return nil, errTooBig
	}
	return os.ReadFile(path)
}

// A loader joins documents into a model.
type loader struct {
	Config
	ctx       context.Context
	documents []*document
	byKey     map[string]*document
	tables    []*table
	places    []place // by ID

	indexes map[indexKey]map[string]model.ID
	depth   int  // of references that are being resolved to resolve another
	grafted bool // some containment is written as a reference

	progress struct {
		sync.Mutex
		done, total int
	}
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
		l.add(path).named = true
	}
	for _, path := range l.Extra {
		l.add(path)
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
	m := model.New(contents)
	deriveEcore(m, contents.Tables)
	return m
}

func (l *loader) failed() bool {
	for _, d := range l.documents {
		if d.errors > 0 {
			return true
		}
	}
	return l.ctx.Err() != nil
}

// add returns the document for a path, which is new unless another path led to the same file.
func (l *loader) add(path string) *document {
	key := fileKey(path)
	if l.byKey[key] == nil {
		l.byKey[key] = &document{File: &model.File{Path: path}}
		l.documents = append(l.documents, l.byKey[key])
	}
	return l.byKey[key]
}

func absolute(path string) string {
	if absolute, err := filepath.Abs(path); err == nil {
		return absolute
	}
	return path
}

// fileKey is the same for all paths of one file.
func fileKey(path string) string {
	path = absolute(path)
	if real, err := filepath.EvalSymlinks(path); err == nil {
		return real
	}
	return path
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
	if len(data) > MaxFileSize {
		return nil, errTooBig
	}
	return data, err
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
