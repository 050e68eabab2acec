package xmi

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/internal/base/files"
	"neojoin/internal/source"
	"neojoin/runtime/model"
)

// maxIndirection is how many references a path may lead through whose paths do the same.
const maxIndirection = 1000

// errReported is the failure of a reference whose cause has a diagnostic of its own.
var errReported = errors.New("reported elsewhere")

var errGap = errors.New("it leads to an element that is not read")

func (l *loader) resolveAll(d *document) {
	for i := range d.references {
		if d.broken || d.errors >= maxReports || i%4096 == 0 && l.ctx.Err() != nil {
			return
		}
		if r := &d.references[i]; r.target == unresolved {
			l.resolve(d, r)
		}
	}
}

func (l *loader) resolve(d *document, r *reference) {
	r.target = resolving
	l.depth++
	target, err := l.lookUp(d, r)
	l.depth--
	f := r.slot.feature
	if err == nil {
		if t, _ := l.find(target); !r.slot.accepts(t.Class) {
			err = fmt.Errorf("its class is %s, where %s is needed", t.Class, r.slot.class)
		}
	}
	if r.target = target; err == nil {
		l.grafted = l.grafted || f.Containment || f.IsContainer()
		return
	}
	r.target = dangling
	if errors.Is(err, errReported) {
		return
	}
	found := d.defectf(int(r.offset), codeReference, kindOf(err, f.String()), "%s cannot refer to %s: %v", f, quote(r.text), err)
	if d.failures == nil {
		d.failures = map[*reference]defect{}
	}
	d.failures[r] = found
	switch {
	case d.lenient: // each link is counted when it is replaced
	case d.isMetamodel() || f.Unresolved != "":
		d.reportOnce(source.Warning, r, codeReference, found.Cause) // a type that cannot be found spoils only the features that use it
	default:
		d.reportOnce(source.Error, r, codeReference, found.Cause)
	}
}

// reportOnce reports a fault at the first of the links that have the text and feature of r.
func (d *document) reportOnce(severity source.Severity, r *reference, code source.Code, message string) {
	key := fault{r.slot.feature, r.text, code}
	if d.faults[key] || *d.count(severity) >= maxReports {
		return
	}
	if d.faults == nil {
		d.faults = map[fault]bool{}
	}
	d.faults[key] = true
	first := slices.IndexFunc(d.references, func(other reference) bool { return other.serves(r.slot, r.text) })
	d.report(severity, int(d.references[first].offset), code, "%s", message)
}

type fault struct {
	feature *ecore.Feature
	text    string
	code    source.Code
}

// follow returns the object of an entry in the links of d, which a path leads through.
func (l *loader) follow(d *document, entry model.ID) (model.ID, error) {
	if entry >= 0 {
		return entry, nil
	}
	r := &d.references[^entry]
	switch {
	case r.target == resolving:
		return 0, errors.New("the references form a cycle, each leading through the next")
	case r.target == unresolved && l.depth >= maxIndirection:
		return 0, fmt.Errorf("it leads through more than the limit of %d other references", maxIndirection)
	case r.target == unresolved:
		l.resolve(d, r)
	}
	if r.target == dangling && d.errors > 0 {
		return 0, errReported
	}
	if r.target == dangling && r.text == "" {
		return 0, errGap
	}
	if r.target == dangling {
		return 0, errors.New("it leads through a reference that leads nowhere")
	}
	return r.target, nil
}

func (l *loader) lookUp(from *document, r *reference) (model.ID, error) {
	d := from
	uri, fragment, found := strings.Cut(r.text, "#")
	switch {
	case !found:
		fragment = r.text
	case isAnyFile(uri):
		return l.lookUpInAnyFile(from, r, fragment)
	case uri != "":
		var err error
		if d, err = l.open(from, uri, r); err != nil {
			return 0, err
		}
	}
	if strings.HasPrefix(fragment, "/") {
		return l.walk(d, trimQuery(fragment))
	}
	id, err := l.lookUpID(from, d, r, fragment)
	if err != nil && !found && from.qnames != nil {
		return l.lookUpQName(from, r)
	}
	return id, err
}

// lookUpID finds the object of d that has an ID, or a name with its type.
func (l *loader) lookUpID(from, d *document, r *reference, fragment string) (model.ID, error) {
	known, ok := d.identify(fragment)
	what := "ID"
	if !ok {
		name, isTyped := parseTypedName(fragment)
		if !isTyped {
			return 0, fmt.Errorf("no object in %s has that ID", d.nameFor(from))
		}
		matches := l.matches(d, name)
		if len(matches) == 0 {
			return 0, fmt.Errorf("no object in %s has that name and class", d.nameFor(from))
		}
		known, what = identity{object: matches[0] - d.first, repeated: len(matches) > 1}, "name"
	}
	if known.repeated {
		t, row := l.find(d.first + known.object)
		from.reportOnce(source.Warning, r, codeAmbiguousID, fmt.Sprintf("several objects in %s have the %s %s; the first, on line %d, is taken",
			d.nameFor(from), what, quote(fragment), d.Locate(int(t.Offsets[row])).Start.Line))
	}
	return d.first + known.object, nil
}

// trimQuery drops the "?...?" that some tools append to a fragment as a comment.
func trimQuery(fragment string) string {
	if rest, ok := strings.CutSuffix(fragment, "?"); ok {
		if i := strings.LastIndexByte(rest, '?'); i > 0 {
			return rest[:i]
		}
	}
	return fragment
}

func (d *document) nameFor(from *document) string {
	switch {
	case d == from:
		return "this file"
	case d.Path == "":
		return quote(d.NsURI)
	}
	return quote(d.Path)
}

// An identity is the first object of a document with some ID.
type identity struct {
	object          model.ID
	byXMI, repeated bool
}

// identify finds an object by its xmi:id, or else by its ID attribute.
func (d *document) identify(id string) (identity, bool) {
	if d.byID == nil {
		d.byID = make(map[string]identity, len(d.xmiIDs)+len(d.ids))
		d.index(d.xmiIDs, true)
		d.index(d.ids, false)
	}
	known, ok := d.byID[id]
	if !ok {
		known, ok = d.byID[files.Unescape(trimQuery(id))]
	}
	return known, ok
}

func (d *document) index(labels []label, byXMI bool) {
	for _, l := range labels {
		if known, ok := d.byID[l.text]; !ok {
			d.byID[l.text] = identity{object: l.object, byXMI: byXMI}
		} else if known.byXMI == byXMI {
			known.repeated = true
			d.byID[l.text] = known
		}
	}
}
