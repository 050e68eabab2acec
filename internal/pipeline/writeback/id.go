package writeback

import (
	"cmp"
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"io"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"neojoin/analysis/ecore"
	"neojoin/analysis/value"
	"neojoin/runtime/model"
)

// An idIndex finds objects by their ID attributes, as the draft has them.
type idIndex struct {
	*plan
	byFeature map[*ecore.Feature]*idValues
}

type idValues struct {
	values  value.Index
	objects [][]model.ID // by the number of a value: those that have or once had it
}

func (x *idIndex) of(f *ecore.Feature) *idValues {
	if x.byFeature[f] == nil {
		x.byFeature[f] = &idValues{}
		get := x.draft.Getter(f)
		for _, id := range x.draft.Instances(f.Owner, true) {
			x.note(id, f, get(id))
		}
	}
	return x.byFeature[f]
}

func (x *idIndex) note(id model.ID, f *ecore.Feature, v value.Value) {
	if all := x.byFeature[f]; all != nil && !v.IsNull() {
		number, added := all.values.Add(v)
		if added {
			all.objects = append(all.objects, nil)
		}
		all.objects[number] = append(all.objects[number], id)
	}
}

func (x *idIndex) holders(f *ecore.Feature, v value.Value) (holders []model.ID) {
	if number := x.of(f).values.Find(v); number >= 0 {
		for _, id := range x.of(f).objects[number] {
			if !x.draft.IsDeleted(id) && value.Equal(x.draft.Get(id, f), v) && !slices.Contains(holders, id) {
				holders = append(holders, id)
			}
		}
	}
	return holders
}

// fileOf returns the file that holds an object of the draft, or nil if it has no container yet.
func (p *plan) fileOf(id model.ID) *model.File {
	for id != value.NoID && p.draft.IsNew(id) {
		id = p.draft.Container(id)
	}
	if id == value.NoID {
		return nil
	}
	return p.base.File(id)
}

// fileIDs holds the IDs of one file.
type fileIDs struct {
	taken   map[string]int
	xmiID   string                    // of some object, as a sample
	samples map[*ecore.Feature]string // likewise for each ID attribute
	random  io.Reader
}

// idsIn must not be called before all objects have their containers.
func (p *plan) idsIn(file *model.File) *fileIDs {
	if p.fileIDs[file] != nil {
		return p.fileIDs[file]
	}
	ids := &fileIDs{taken: map[string]int{}, samples: map[*ecore.Feature]string{}, random: p.Random}
	features := map[*ecore.Class]*ecore.Feature{}
	for id := range model.ID(p.draft.Len()) {
		if p.fileOf(id) != file || p.draft.IsDeleted(id) {
			continue
		}
		f, known := features[p.draft.Class(id)]
		if !known {
			f = p.draft.Class(id).IDFeature()
			features[p.draft.Class(id)] = f
		}
		xmiID := ""
		if !p.draft.IsNew(id) {
			if xmiID = p.base.XMIID(id); xmiID != "" {
				ids.xmiID, ids.taken[xmiID] = xmiID, ids.taken[xmiID]+1
			}
		}
		if text := p.idText(id, f); text != "" && text != xmiID {
			if ids.taken[text]++; !p.draft.IsNew(id) {
				ids.samples[f] = text
			}
		}
	}
	p.fileIDs[file] = ids
	return ids
}

func (p *plan) idText(id model.ID, f *ecore.Feature) string {
	if f == nil || f.IsReference() || f.Many() || value.Equal(p.draft.Get(id, f), value.Default(f)) {
		return ""
	}
	return p.draft.Get(id, f).String()
}

// giveIDs gives each new object the kinds of ID that its file has, unless the edit has.
func (p *plan) giveIDs() {
	for id := model.ID(p.base.Len()); int(id) < p.draft.Len(); id++ {
		file := p.fileOf(id)
		if file == nil || p.draft.IsDeleted(id) {
			continue
		}
		ids, f := p.idsIn(file), p.draft.Class(id).IDFeature()
		if ids.xmiID != "" {
			p.xmiIDs[id] = ids.fresh(ids.xmiID)
		}
		if f == nil || !f.IsSaved() || f.Many() || f.IsReference() || p.idText(id, f) != "" || ids.samples[f] == "" && !f.Required() {
			continue
		}
		sample := ids.samples[f]
		if value.KindOf(f.DataType()).IsNumeric() {
			sample = cmp.Or(sample, "0")
		}
		if v, err := value.ParseLiteral(f.DataType(), ids.fresh(sample)); err == nil {
			p.set(id, f, v)
		}
	}
}

var (
	uuidPattern    = regexp.MustCompile(`(?i)^(.*?)([0-9a-f]{8}-(?:[0-9a-f]{4}-){3}[0-9a-f]{12}|[0-9a-f]{32}|[0-9a-f]{8})$`)
	emfIDPattern   = regexp.MustCompile(`^_[\w-]{22}$`)
	counterPattern = regexp.MustCompile(`^(.*?)(\d{1,7})$`)
)

// fresh returns an ID that the file lacks, in the form of a sample: a UUID, a numbered one, or else one as EMF makes them.
func (ids *fileIDs) fresh(sample string) (id string) {
	for id == "" || ids.taken[id] > 0 {
		var random [16]byte
		_, _ = io.ReadFull(ids.random, random[:])
		random[6], random[8] = random[6]&0x0f|0x40, random[8]&0x3f|0x80
		id = "_" + base64.RawURLEncoding.EncodeToString(random[:])
		uuid, counter := uuidPattern.FindStringSubmatch(sample), counterPattern.FindStringSubmatch(sample)
		switch digits := hex.EncodeToString(random[:]); {
		case emfIDPattern.MatchString(sample):
		case uuid != nil && strings.Contains(uuid[2], "-"):
			id = uuid[1] + strings.Join([]string{digits[:8], digits[8:12], digits[12:16], digits[16:20], digits[20:]}, "-")
		case uuid != nil && strings.Trim(uuid[2], "0123456789") != "":
			id = uuid[1] + digits[:len(uuid[2])]
		case counter != nil:
			// The next number may have been that of a deleted object, which other models and old keys still name.
			id = counter[1] + strconv.Itoa(1_000_000+int(binary.BigEndian.Uint32(random[:])%9_000_000))
		}
	}
	ids.taken[id]++
	return id
}
