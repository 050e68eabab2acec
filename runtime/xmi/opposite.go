package xmi

import (
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/runtime/model"
)

// A tableFeature is one reference in one table.
type tableFeature struct {
	table   *table
	feature *ecore.Feature
}

// A side is a reference together with the links that its opposite implies.
type side struct {
	tableFeature
	rows    []int32
	targets []model.ID
}

// fillOpposites completes each pair of opposite references from whichever side is written.
func (l *loader) fillOpposites() {
	var written []tableFeature
	for _, t := range l.tables {
		for _, s := range t.slots {
			written = append(written, tableFeature{t, s.feature})
		}
	}
	l.complete(written, false)
}

// complete adds to the opposites of references what those imply.
// If they are computed, they add only to opposites that are computed too.
func (l *loader) complete(references []tableFeature, computed bool) {
	sides := l.impliedLinks(slices.DeleteFunc(references, func(r tableFeature) bool {
		return r.feature.Opposite == nil || computed && !isComputed(r.feature.Opposite)
	}))
	if len(sides) == 0 {
		return
	}
	present := stamps{last: make([]int32, len(l.places))}
	for _, s := range sides {
		if computed {
			s.table.setUnion(s.feature, s.table.Links[s.feature])
		}
		s.merge(&present)
	}
}

func isComputed(f *ecore.Feature) bool { return f.Transient && (f.Derived || f.Volatile) }

func (l *loader) impliedLinks(references []tableFeature) []*side {
	var sides []*side
	known := map[tableFeature]*side{}
	for _, r := range references {
		t, f, links := r.table, r.feature, r.table.Links[r.feature]
		// As in EMF, only containments have an effect on what another file stores. A transient opposite is stored nowhere.
		crossesFiles := f.Containment || f.IsContainer() || f.Opposite.Transient
		var s *side
		for row, id := range t.IDs {
			for _, target := range links.Of(row) {
				other, otherRow := l.find(target)
				if other.document != t.document && !crossesFiles {
					continue
				}
				if s == nil || s.table != other {
					key := tableFeature{other, f.Opposite}
					if s = known[key]; s == nil {
						s = &side{tableFeature: key}
						known[key], sides = s, append(sides, s)
					}
				}
				s.rows, s.targets = push(s.rows, int32(otherRow)), push(s.targets, id)
			}
		}
	}
	return sides
}

// stamps is a set of objects that is emptied in constant time.
type stamps struct {
	last []int32
	now  int32
}

func (s *stamps) clear() { s.now++ }

// add reports whether id is new.
func (s *stamps) add(id model.ID) bool {
	isNew := s.last[id] != s.now
	s.last[id] = s.now
	return isNew
}

// merge appends to each row the implied targets that it lacks, in the order of the file.
func (s *side) merge(present *stamps) {
	t, f := s.table, s.feature
	var implied model.Links
	implied.Offsets, implied.Targets = groupByRow(len(t.IDs), s.rows, s.targets)
	written := t.Links[f]
	merged := model.Links{Offsets: make([]int32, len(t.IDs)+1), Targets: make([]model.ID, 0, max(len(written.Targets), len(s.targets)))}
	for row := range t.IDs {
		present.clear()
		for _, target := range written.Of(row) {
			present.add(target)
			merged.Targets = append(merged.Targets, target)
		}
		slices.Sort(implied.Of(row))
		for _, target := range implied.Of(row) {
			switch {
			case !present.add(target):
			case f.Many() || len(merged.Targets) == int(merged.Offsets[row]):
				merged.Targets = append(merged.Targets, target)
			case !f.IsContainer() && !isComputed(f): // a second container is an error of its own
				t.document.warnf(int(t.Offsets[row]), codeOpposite,
					"%s holds one object, but a second one claims this %s through the opposite %s; the first is kept", f, t.Class, f.Opposite)
			}
		}
		merged.Offsets[row+1] = int32(len(merged.Targets))
	}
	t.Links[f] = merged
}
