package xmi

import (
	"slices"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/runtime/model"
)

// A table collects the objects of one class in one document.
type table struct {
	*model.Table
	document *document
	slots    []*slot // for the features that the file uses
	byName   map[string]*slot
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

	child *table       // for contained elements that name no type
	fits  *ecore.Class // the last class that was found to fit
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
	f := t.Class.Feature(name)
	if f == nil {
		return nil
	}
	s := &slot{name: f.Name, feature: f, many: f.Many(), id: f == t.Class.IDFeature()}
	switch typ := t.Class.TypeOf(f).(type) {
	case *ecore.Class:
		s.class = typ
	case *ecore.DataType:
		s.dataType, s.codec = typ, value.CodecOf(typ)
	}
	t.slots, t.byName[f.Name] = append(t.slots, s), s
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
	references := t.document.references
	for f, links := range t.Links {
		kept, start := int32(0), int32(0)
		for row, end := range links.Offsets[1:] {
			for _, target := range links.Targets[start:end] {
				if target < 0 {
					target = references[^target].target
				}
				if target >= 0 {
					links.Targets[kept] = target
					kept++
				}
			}
			links.Offsets[row+1], start = kept, end
		}
		t.Links[f] = model.Links{Offsets: links.Offsets, Targets: links.Targets[:kept]}
	}
}
