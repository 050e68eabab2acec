package xmi

import (
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/runtime/internal/xmlmap"
	"neojoin/runtime/model"
)

// A table collects the objects of one class in one document.
type table struct {
	*model.Table
	document *document
	slots    []*slot // for the features that the file uses
	byName   map[string]*slot
	unknown  map[string]string // what to say about names that are no feature

	mapping *xmlmap.Class // nil if all features have their plain names
	members map[memberKey]*member
}

// A slot collects the values of one feature in a table.
type slot struct {
	name     string
	feature  *ecore.Feature
	many, id bool
	class    *ecore.Class    // of a reference
	dataType *ecore.DataType // of an attribute
	codec    value.Codec

	column *model.Column // of a single-valued attribute
	given  []uint64      // the rows that have their single value, as bits

	// Lists and links come in the order of the file, in which rows may take turns.
	rows    []int32
	values  []value.Value
	targets []model.ID // ^i stands for the document's i-th reference

	counted  int          // how many places of its lists paths have counted
	renested bool         // it may both nest an object and refer to it
	child    *table       // for contained elements that name no type
	fits     *ecore.Class // the last class that was found to fit
}

// slot returns the slot of the feature with that name, or nil if the class has none.
func (t *table) slot(name string) *slot {
	const few = 8 // up to here, comparing names beats hashing one
	for _, s := range t.slots[:min(len(t.slots), few)] {
		if s.name == name {
			return s
		}
	}
	if s := t.byName[name]; s != nil {
		return s
	}
	if f := t.Class.Feature(name); f != nil {
		return t.slotOf(f)
	}
	return nil
}

// openSlot returns the slot for a global element that a wildcard admits, any number of times.
func (t *table) openSlot(global *ecore.Feature) *slot {
	open := *global
	open.Upper = ecore.Unbounded
	t.Open = append(t.Open, &open)
	return t.slotOf(&open)
}

func (t *table) slotOf(f *ecore.Feature) *slot {
	for _, s := range t.slots {
		if s.feature == f {
			return s
		}
	}
	s := &slot{feature: f, many: f.Many(), id: f == t.Class.IDFeature()}
	if named := t.Class.Feature(f.Name); named == nil || named == f { // else another feature hides it
		s.name, t.byName[f.Name] = f.Name, s
	}
	switch typ := t.Class.TypeOf(f).(type) {
	case *ecore.Class:
		s.class = typ
	case *ecore.DataType:
		s.dataType, s.codec = typ, value.CodecIn(t.Class, f)
	}
	t.slots = append(t.slots, s)
	return s
}

// claim reports whether a row can take one more value.
func (s *slot) claim(row int32) bool {
	if s.many {
		return true
	}
	word, bit := int(row/64), uint64(1)<<(row%64)
	for len(s.given) <= word {
		s.given = append(s.given, 0)
	}
	free := s.given[word]&bit == 0
	s.given[word] |= bit
	return free
}

func (s *slot) link(row int32, target model.ID) {
	s.rows, s.targets = push(s.rows, row), push(s.targets, target)
}

func (s *slot) set(row int32, v value.Value) {
	if s.many {
		s.rows, s.values = push(s.rows, row), push(s.values, v)
		return
	}
	if s.column == nil {
		s.column = model.NewColumn(s.feature)
	}
	s.column.Set(int(row), v)
}

func (s *slot) accepts(c *ecore.Class) bool {
	if c != s.fits && !c.IsSubclassOf(s.class) {
		return false
	}
	s.fits = c
	return true
}

// finish turns the slots into columns and links.
func (t *table) finish() {
	for _, s := range t.slots {
		switch {
		case s.targets != nil:
			offsets, targets := groupByRow(len(t.IDs), s.rows, s.targets)
			t.Links[s.feature] = model.Links{Offsets: offsets, Targets: targets}
		case s.values != nil:
			offsets, values := groupByRow(len(t.IDs), s.rows, s.values)
			s.column = model.NewColumn(s.feature)
			for row := range t.IDs {
				s.column.Append(value.List(slices.Clip(values[offsets[row]:offsets[row+1]])))
			}
		}
		if s.column != nil {
			t.Columns[s.feature] = s.column
		}
		s.rows, s.values, s.targets, s.given = nil, nil, nil, nil
	}
}

// groupByRow sorts items by their rows, keeping their order within each, and returns where each row starts.
func groupByRow[T any](size int, rows []int32, items []T) (offsets []int32, grouped []T) {
	offsets = make([]int32, size+1)
	for _, row := range rows {
		offsets[row+1]++
	}
	for row := range size {
		offsets[row+1] += offsets[row]
	}
	if slices.IsSorted(rows) {
		return offsets, items
	}
	next, grouped := slices.Clone(offsets), make([]T, len(items))
	for i, row := range rows {
		grouped[next[row]] = items[i]
		next[row]++
	}
	return offsets, grouped
}

// replaceReferences puts the resolved targets into the links, and closes the gaps of those that have none.
func (t *table) replaceReferences() {
	d := t.document
	for f, links := range t.Links {
		kept, start, renested := int32(0), int32(0), t.slotOf(f).renested
		for row, end := range links.Offsets[1:] {
			first := kept
			for i, target := range links.Targets[start:end] {
				if target < 0 {
					r := &d.references[^target]
					if target = r.target; target < 0 {
						t.spoilLink(row, f, r)
						continue
					}
				}
				if renested && slices.Contains(links.Targets[first:kept], target) {
					continue
				}
				if int(kept-first) != i && !renested && f.Containment {
					d.positions = append(d.positions, position{target, int32(i)})
				}
				links.Targets[kept] = target
				kept++
			}
			links.Offsets[row+1], start = kept, end
		}
		t.Links[f] = model.Links{Offsets: links.Offsets, Targets: links.Targets[:kept]}
	}
}

// spoilLink notes a link that leads nowhere. A gap has no failure, since the parser has noted it.
func (t *table) spoilLink(row int, f *ecore.Feature, r *reference) {
	d := t.document
	found, failed := d.failures[r]
	if !failed {
		return
	}
	// Equal links share a reference, which has the place of the first.
	found.Offset = max(found.Offset, int(t.Offsets[row]))
	if d.lenient {
		d.spoil(t.IDs[row], f, found)
	} else {
		d.spoiled = append(d.spoiled, spoiled{t.IDs[row], f, &found.Flaw})
	}
}
