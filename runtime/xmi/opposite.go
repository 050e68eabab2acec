package xmi

import (
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/runtime/model"
)

// A side is one reference in one table, together with the links that its opposite implies.
type side struct {
	table   *table
	feature *ecore.Feature
	rows    []int32
	targets []model.ID
}

// fillOpposites completes each pair of opposite references from whichever side is written.
// As in EMF, only containments have an effect on another file.
func (l *loader) fillOpposites() {
	sides := l.impliedLinks()
	if len(sides) == 0 {
		return
	}
	present := stamps{last: make([]int32, len(l.places))}
	for _, s := range sides {
		s.merge(&present)
	}
}

func (l *loader) impliedLinks() []*side {
	type sideKey struct {
		table   *table
		feature *ecore.Feature
	}
	var sides []*side
	known := map[sideKey]*side{}
	for _, t := range l.tables {
		for _, slot := range t.slots {
			f, links := slot.feature, t.Links[slot.feature]
			if f.Opposite == nil || links.Offsets == nil {
				continue
			}
			crossesFiles := f.Containment || f.IsContainer()
			var s *side
			for row, id := range t.IDs {
				for _, target := range links.Of(row) {
					other, otherRow := l.find(target)
					if other.document != t.document && !crossesFiles {
						continue
					}
					if s == nil || s.table != other {
						key := sideKey{other, f.Opposite}
						if s = known[key]; s == nil {
							s = &side{table: other, feature: f.Opposite}
							known[key], sides = s, append(sides, s)
						}
					}
					s.rows, s.targets = push(s.rows, int32(otherRow)), push(s.targets, id)
				}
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
			case !f.IsContainer(): // a second container is an error of its own
				t.document.warnf(int(t.Offsets[row]), codeOpposite,
					"%s holds one object, but a second one claims this %s through the opposite %s; the first is kept", f, t.Class, f.Opposite)
			}
		}
		merged.Offsets[row+1] = int32(len(merged.Targets))
	}
	t.Links[f] = merged
}
