package value

// An Index numbers distinct values in the order in which they are added. The zero Index is empty.
type Index struct {
	values []Value
	slots  []slot // an open hash table; nil while a scan is as quick
}

type slot struct {
	hash   uint32
	number int32 // counted from 1; 0 marks a free slot
}

const maxScanned = 8

// Len returns the number of values.
func (x *Index) Len() int { return len(x.values) }

// Values returns the values by their numbers. The caller must not change them.
func (x *Index) Values() []Value { return x.values }

// Find returns the number of v, or -1.
func (x *Index) Find(v Value) int {
	if x.slots != nil {
		return int(x.probe(v, uint32(hashOf(v))).number) - 1
	}
	for i := range x.values {
		if Equal(x.values[i], v) {
			return i
		}
	}
	return -1
}

// Add returns the number of v, and whether v is new.
func (x *Index) Add(v Value) (number int, added bool) {
	if x.slots == nil && len(x.values) < maxScanned {
		if i := x.Find(v); i >= 0 {
			return i, false
		}
		x.values = append(x.values, v)
		return len(x.values) - 1, true
	}
	if 2*len(x.values) >= len(x.slots) {
		x.grow()
	}
	hash := uint32(hashOf(v))
	s := x.probe(v, hash)
	if added = s.number == 0; added {
		x.values = append(x.values, v)
		*s = slot{hash, int32(len(x.values))}
	}
	return int(s.number) - 1, added
}

// probe returns the slot that holds v, or else the one that would.
func (x *Index) probe(v Value, hash uint32) *slot {
	for i := hash; ; i++ {
		s := &x.slots[int(i)&(len(x.slots)-1)]
		if s.number == 0 || s.hash == hash && Equal(x.values[s.number-1], v) {
			return s
		}
	}
}

func (x *Index) grow() {
	old := x.slots
	if old == nil {
		for i, v := range x.values {
			old = append(old, slot{uint32(hashOf(v)), int32(i + 1)})
		}
	}
	x.slots = make([]slot, 4*len(x.values))
	for _, s := range old {
		if s.number == 0 {
			continue
		}
		i := int(s.hash) & (len(x.slots) - 1)
		for x.slots[i].number != 0 {
			i = (i + 1) & (len(x.slots) - 1)
		}
		x.slots[i] = s
	}
}
