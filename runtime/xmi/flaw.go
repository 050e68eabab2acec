package xmi

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/internal/source"
	"neojoin/runtime/model"
)

// A defect is a flaw together with what it has in common with others.
type defect struct {
	model.Flaw
	// kind is equal for the flaws that get one warning together, such as all links into one missing file.
	kind string
}

// A kindedError is a cause that several flaws have in common, whatever their features and classes.
type kindedError struct {
	kind string
	error
}

func kindOf(err error, fallback string) string {
	if kinded, ok := errors.AsType[*kindedError](err); ok {
		return kinded.kind
	}
	return fallback
}

// A spoiled is a feature of an object that has no value because of a flaw.
type spoiled struct {
	object  model.ID
	feature *ecore.Feature
	flaw    *model.Flaw
}

// A tally counts the flaws of one kind in a file.
type tally struct {
	first *model.Flaw
	count int
}

func (d *document) defectf(offset int, code source.Code, kind, format string, args ...any) defect {
	return defect{model.Flaw{Code: code, Cause: fmt.Sprintf(format, args...), File: d.File, Offset: offset}, kind}
}

// note reports a flaw: as an error, or if reading is lenient, as one more of its kind.
func (d *document) note(found defect) *model.Flaw {
	if !d.lenient {
		d.errorf(found.Offset, found.Code, "%s", found.Cause)
		return &found.Flaw
	}
	key := string(found.Code) + " " + found.kind
	t := d.tallies[key]
	if t == nil {
		if d.tallies == nil {
			d.tallies = map[string]*tally{}
		}
		t = &tally{first: &found.Flaw}
		d.tallies[key] = t
	}
	if t.count++; found.Offset < t.first.Offset {
		t.first = &found.Flaw
	}
	return &found.Flaw
}

// spoil notes a flaw in a feature of an object.
func (d *document) spoil(object model.ID, f *ecore.Feature, found defect) {
	d.spoiled = append(d.spoiled, spoiled{object, f, d.note(found)})
}

// reportTallies gives each kind of flaw its warning.
// A metamodel that is only linked gets none, since its faults are reported where it is loaded as one.
func (d *document) reportTallies() {
	if d.isMetamodel() && !d.needed {
		return
	}
	for _, t := range slices.SortedFunc(maps.Values(d.tallies), func(a, b *tally) int {
		return cmp.Or(cmp.Compare(a.first.Offset, b.first.Offset), cmp.Compare(a.first.Cause, b.first.Cause))
	}) {
		more := ""
		if t.count > 1 {
			more = fmt.Sprintf(" (the first of %d such flaws in this file)", t.count)
		}
		d.warnf(t.first.Offset, t.first.Code, "%s%s", t.first.Cause, more)
	}
}

// A flawTable has the first flaw in each feature of each object.
type flawTable map[*ecore.Feature]map[model.ID]*model.Flaw

func (t flawTable) add(object model.ID, f *ecore.Feature, flaw *model.Flaw) {
	if flaw == nil {
		return
	}
	if t[f] == nil {
		t[f] = map[model.ID]*model.Flaw{}
	}
	if first := t[f][object]; first == nil || flaw.File == first.File && flaw.Offset < first.Offset {
		t[f][object] = flaw
	}
}

func (l *loader) collectFlaws() flawTable {
	flaws := flawTable{}
	for _, d := range l.documents {
		for _, s := range d.spoiled {
			flaws.add(s.object, s.feature, s.flaw)
		}
	}
	return flaws
}

func (l *loader) collectPositions() map[model.ID]int32 {
	positions := map[model.ID]int32{}
	for _, d := range l.documents {
		for _, p := range d.positions {
			positions[p.object] = p.index
		}
	}
	return positions
}

// IsFlaw reports whether a diagnostic is an error that lenient reading would make a warning.
func IsFlaw(d source.Diagnostic) bool {
	return d.Severity == source.Error && slices.Contains([]source.Code{codeClass, codeFeature, codeValue, codeReference}, d.Code)
}
