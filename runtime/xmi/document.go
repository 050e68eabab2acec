package xmi

import (
	"errors"
	"fmt"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/internal/base/files"
	"neojoin/internal/source"
	"neojoin/runtime/model"
)

// maxReports bounds the errors of a file, and its warnings: one cause may repeat a million times.
const maxReports = 100

// A document is a file while it is read. Its objects are numbered from 0 until it is adopted.
type document struct {
	*model.File
	text        []byte // in UTF-8
	named       bool   // its objects are instances of the model
	needed      bool   // the caller asked for it, or it holds a part of such a file
	lenient     bool
	plainXMI    bool // its root shows that it ignores the names of an XML Schema
	broken      bool // parsing failed, so positions in it mean nothing
	first, size model.ID
	tables      []*table
	packages    map[string]*ecore.Package // by namespace

	references  []reference
	xmiIDs, ids []label             // values of xmi:id, and of ID attributes
	byID        map[string]identity // built from these when a reference needs it
	others      map[string]opened   // by the URI as written here
	names       *nameIndex          // built when a reference needs it
	qnames      *qnames             // nil unless the file has a target namespace
	siblings    []string            // the files beside it, once a reference needs them

	// A gap is an element that was not read. Paths count gaps, so the objects after one have positions of their own.
	rootsAndGaps []model.ID
	positions    []position

	spoiled  []spoiled
	failures map[*reference]defect // why references lead nowhere
	tallies  map[string]*tally

	diagnostics      []source.Diagnostic
	errors, warnings int
	faults           map[fault]bool
}

// A label is an ID and the object that has it, counted from the document's first.
type label struct {
	text   string
	object model.ID
}

// A position is the place of an object in its list, as the file has it.
type position struct {
	object model.ID
	index  int32
}

// A reference is the text of a link. Links with the same text may share one.
type reference struct {
	text   string
	slot   *slot
	offset uint32
	target model.ID // or one of the states below
}

const (
	dangling   = value.NoID
	unresolved = dangling - 1
	resolving  = dangling - 2
)

func (d *document) errorf(offset int, code source.Code, format string, args ...any) {
	d.report(source.Error, offset, code, format, args...)
}

func (d *document) warnf(offset int, code source.Code, format string, args ...any) {
	d.report(source.Warning, offset, code, format, args...)
}

func (d *document) count(severity source.Severity) *int {
	if severity == source.Error {
		return &d.errors
	}
	return &d.warnings
}

func (d *document) report(severity source.Severity, offset int, code source.Code, format string, args ...any) {
	count := d.count(severity)
	if *count++; *count > maxReports {
		return
	}
	message := fmt.Sprintf(format, args...)
	if *count == maxReports {
		message += fmt.Sprintf(" (the %dth %s in this file; any more are not shown)", maxReports, severity)
	}
	d.diagnostics = append(d.diagnostics, d.Locate(offset).Diagnosticf(severity, code, "%s", message))
}

// abandon reports what ends the reading of a file.
func (d *document) abandon(at source.Location, code source.Code, cause string) {
	d.diagnostics = append(d.diagnostics, at.Diagnosticf(source.Error, code, "%s", cause))
	d.errors++
	d.broken = true
}

func (d *document) unreadable(err error) {
	code := codeUnreadable
	if _, unpacked := errors.AsType[*files.SizeError](err); unpacked || errors.Is(err, errTooBig) {
		code = codeLimit
	}
	d.abandon(source.Location{Path: d.Path}, code, "cannot read the model: "+err.Error())
}

// excused reports whether d cannot be read, and that only spoils the links to it.
func (d *document) excused() bool { return d.broken && d.lenient && !d.needed }

// isMetamodel reports whether d is an .ecore file.
func (d *document) isMetamodel() bool {
	return len(d.tables) > 0 && d.tables[0].Class.Package == ecore.Ecore
}

// renumber changes every ID that d holds.
func (d *document) renumber(renumbered func(model.ID) model.ID) {
	change := func(ids []model.ID) {
		for i, id := range ids {
			if id >= 0 {
				ids[i] = renumbered(id)
			}
		}
	}
	change(d.Roots)
	change(d.rootsAndGaps)
	for i := range d.spoiled {
		d.spoiled[i].object = renumbered(d.spoiled[i].object)
	}
	for i := range d.positions {
		d.positions[i].object = renumbered(d.positions[i].object)
	}
	for _, t := range d.tables {
		change(t.IDs)
		for _, links := range t.Links {
			change(links.Targets)
		}
	}
}

// push is append that always doubles. Append grows big slices by a quarter, and so copies them five times over.
func push[T any](s []T, v T) []T {
	if len(s) == cap(s) {
		s = slices.Grow(s, len(s))
	}
	return append(s, v)
}

// quote shows text from a file in a message.
func quote(text string) string {
	const longest = 120
	if cut := fmt.Sprintf("%.*s", longest, text); len(cut) < len(text) {
		text = cut + "…"
	}
	return fmt.Sprintf("%q", text)
}
